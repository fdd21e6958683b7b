import json

import pytest

from pyvalidation.tools.run.specification import Statements, link
from tests.support.command_line import WRONG_TYPE


@pytest.fixture
def validusage(tmp_path):
    path = tmp_path / "sdk/share/vulkan/registry/validusage.json"
    path.parent.mkdir(parents=True)
    statement = {"vuid": WRONG_TYPE, "text": " Keep <code>sType</code>\n &lt; 2<sup>8</sup>"}
    path.write_text(json.dumps({"version info": {"api version": "1.9"}, "validation": {"A": {"core": [statement]}}}))
    return path


@pytest.mark.parametrize(
    ("options", "variables"),
    [
        (["--validusage", "sdk/share/vulkan/registry/validusage.json"], {}),
        ([], {"VULKAN_SDK": "sdk"}),
        ([], {"XDG_DATA_DIRS": "/nowhere:sdk/share"}),
    ],
)
def test_the_statement_is_quoted(run, offender, validusage, options, variables):
    result = run(*options, "--", offender, "wrong-type", env=variables)
    assert result.findings[0]["statement"] == "Keep sType < 2^8 (Vulkan 1.9)"
    assert "  spec: Keep sType < 2^8" in result.err


def test_a_damaged_file_is_refused_only_if_it_was_asked_for(run, offender, validusage):
    validusage.write_text("[]")
    (finding,) = run("--", offender, "wrong-type", env={"VULKAN_SDK": "sdk"}).findings
    assert finding["statement"] is None
    assert finding["link"].endswith(f"/VkBufferCreateInfo.html#{WRONG_TYPE}")
    assert run("--validusage", validusage, "--", offender).status == 2


def test_links_of_identifiers_without_a_page():
    assert link("VUID-vkUnregisterObjectsNVX-pObjectIndices-01373").endswith("v1.2.134")
    assert "vkCreateCuModuleNVX.html" in link("VUID-vkCreateCuModuleNVX-device-parameter")
    assert link("UNASSIGNED-Threading-MultipleThreads-Write").endswith("threadingbehavior")
    assert link("PY-limit") is None
    assert link('VUID-vkA-"><script>') is None


def test_an_old_files_markup_is_not_quoted(validusage):
    validusage.write_text(validusage.read_text().replace("Keep", "In fname:vkA, keep A::pname:b {times}"))
    assert Statements(validusage).quote(WRONG_TYPE) == "In vkA, keep A::b * sType < 2^8 (Vulkan 1.9)"
