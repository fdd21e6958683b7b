"""Small C programs, each with one mistake or none, under `pyvalidation run`. A first line gives the verdict."""

import re
import subprocess
from pathlib import Path

import pytest

from tests.support import compile_c

FOLDER = Path(__file__).with_name("cases")
LENIENT = "-Wno-missing-field-initializers", "-Wno-unused-parameter"

# The folder also holds cases whose rules are not written yet.
CASES = [
    "acquire_semaphore_pending",
    "begin_twice",
    "descriptor_never_written",
    "destroy_described_buffer",
    "event_set_twice",
    "features_without_extension",
    "freed_twice_in_one_call",
    "layout_across_submits",
    "present_semaphore_reuse",
    "spirv_capability",
    "swapchain_extent",
    "whole_blocks_into_edge",
]


def build(source, folder):
    for shader in FOLDER.glob("*.comp") if '"compute.h"' in source.read_text() else ():
        header = folder / f"{shader.stem}.h"
        subprocess.run(["glslangValidator", "-V", "--vn", f"{shader.stem}_spv", "-o", header, shader], check=True)
    return compile_c(source, folder, f"-I{folder}", *LENIENT)


@pytest.mark.parametrize("name", CASES)
def test_verdict(run, tmp_path, name):
    source = FOLDER / f"{name}.c"
    verdict = re.match(r"/\* expect: (\S+) \*/", source.read_text())[1]
    result = run("--", build(source, tmp_path))
    errors = {finding["vuid"] for finding in result.findings if finding["severity"] == "error"}
    assert (result.status, errors) == ((0, set()) if verdict == "clean" else (1, {verdict})), result.err


def test_a_layout_is_reported_at_the_lines_that_needed_and_set_it(run, tmp_path):
    def text_at(place):
        return Path(place["source"]["file"]).read_text().splitlines()[place["source"]["line"] - 1]

    (finding,) = run("--", build(FOLDER / "layout_across_submits.c", tmp_path)).findings
    assert "vkCmdCopyImageToBuffer(" in text_at(finding)
    setter, submission = finding["related"]
    assert "vkCmdPipelineBarrier(" in text_at(setter) and "vkQueueSubmit(" in text_at(submission)
