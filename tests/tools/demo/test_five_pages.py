from pathlib import Path

from tests.support import compile_c
from tests.support.command_line import Runner

SOURCE = Path(__file__).parents[3] / "tools" / "demo" / "five_pages.c"
MISTAKES = {
    "VUID-vkCopyMemoryToMicromapEXT-pInfo-07564": "vkCopyMemoryToMicromapEXT",
    "VUID-vkGetMemoryWin32HandleNV-handleType-01326": "vkGetMemoryWin32HandleNV",
    "VUID-vkUnregisterObjectsNVX-pObjectIndices-01373": "vkUnregisterObjectsNVX",
    "VUID-VkMemoryUnmapInfo-flags-09579": "vkUnmapMemory2KHR",
    "VUID-VkBufferUsageFlags2CreateInfo-usage-parameter": "vkCreateBuffer",
}


def test_each_page_gives_one_finding_at_its_line(tmp_path):
    result = Runner(tmp_path)("--", compile_c(SOURCE, tmp_path))
    assert (result.status, result.counts) == (1, dict.fromkeys(MISTAKES, 1)), result.err
    lines = SOURCE.read_text().splitlines()
    for finding in result.findings:
        assert finding["command"] == MISTAKES[finding["vuid"]]
        assert finding["command"] in lines[finding["source"]["line"] - 1]
