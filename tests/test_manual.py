"""The manual against the product."""

import re
from pathlib import Path

import pytest

from pyvalidation import vuids
from pyvalidation.tools.null_driver.hardware import MemoryType
from pyvalidation.vuids.knowledge.identifiers import OWN
from tests.support import compile_c

CHECKOUT = Path(__file__).parents[1]
PAGES = sorted(page for pattern in ("*.md", "docs/*.md", "tests/*/README.md") for page in CHECKOUT.glob(pattern))
RULES_PAGE = CHECKOUT / "docs/rules.md"
MAPS = f"""
#include "setup.h"
int main(void) {{
    start();
    for (VkDeviceSize megabytes = 1; megabytes <= 300; megabytes += 299) {{
        VkMemoryAllocateInfo info = {{VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, .allocationSize = megabytes << 20,
                                     .memoryTypeIndex = {MemoryType.HOST_COHERENT:d}}};
        VkDeviceMemory memory;
        void *data;
        REQUIRE(vkAllocateMemory(device, &info, NULL, &memory) == VK_SUCCESS);
        vkMapMemory(device, memory, 0, VK_WHOLE_SIZE, 0, &data);
        vkFreeMemory(device, memory, NULL);
    }}
    stop();
}}
"""


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(CHECKOUT)))
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists()
        assert not anchor or anchor in anchors(target)


def test_each_identifier_of_our_own_is_explained():
    sources = [file for folder in ("layer", "vuids", "tools/generators") for file in (CHECKOUT / folder).rglob("*.py")]
    text = "".join(file.read_text() for file in sources if file.name not in ("identifiers.py", "khronos.py"))
    assert set(re.findall(r'"((?:PY|SYNC|UNASSIGNED)-[\w-]+)"', text)) == set(OWN)
    rows = re.findall(r"^\| `((?:PY|UNASSIGNED)-[\w-]+)` \|", (CHECKOUT / "docs/coverage.md").read_text(), re.MULTILINE)
    assert rows == [each for each in OWN if not each.startswith("SYNC-")]
    hazards = (CHECKOUT / "docs/hazards.md").read_text()
    assert all(f"`{each.removeprefix('SYNC-HAZARD-')}`" in hazards for each in OWN if each.startswith("SYNC-"))


def test_the_rule_api_is_what_the_page_promises():
    promised = RULES_PAGE.read_text().partition("The names in `pyvalidation.vuids`:")[2].partition(".")[0]
    assert re.findall(r"`(\w+)`", promised) == vuids.__all__


def test_the_sample_rules_find_what_they_describe(run, tmp_path):
    (tmp_path / "team.py").write_text("".join(re.findall(r"```python\n(.*?)```", RULES_PAGE.read_text(), re.DOTALL)))
    result = run("--rules", "team.py", "--", compile_c(MAPS, tmp_path))
    assert result.counts == {"TEAM-allocation-too-large": 1, "TEAM-large-map": 1}
