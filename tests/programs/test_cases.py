"""Small C programs, each with one mistake or none, under `pyvalidation run`. A first line gives the verdict."""

import re
from pathlib import Path

import pytest

from tests.programs.building import build, embed

FOLDER = Path(__file__).with_name("cases")
CASES = sorted(source.stem for source in FOLDER.glob("*.c"))


def build_case(source, folder):
    for shader in FOLDER.glob("*.comp") if '"compute.h"' in source.read_text() else ():
        embed(shader, folder / f"{shader.stem}.h", f"{shader.stem}_spv")
    return build(source, folder)


@pytest.mark.parametrize("name", CASES)
def test_verdict(run, tmp_path, name):
    source = FOLDER / f"{name}.c"
    verdict = re.match(r"/\* expect: (\S+) \*/", source.read_text())[1]
    result = run("--", build_case(source, tmp_path))
    errors = {finding["vuid"] for finding in result.findings if finding["severity"] == "error"}
    assert (result.status, errors) == ((0, set()) if verdict == "clean" else (1, {verdict})), result.err


def test_a_layout_is_reported_at_the_lines_that_needed_and_set_it(run, tmp_path):
    def text_at(place):
        return Path(place["source"]["file"]).read_text().splitlines()[place["source"]["line"] - 1]

    (finding,) = run("--", build_case(FOLDER / "layout_across_submits.c", tmp_path)).findings
    assert "vkCmdCopyImageToBuffer(" in text_at(finding)
    setter, submission = finding["related"]
    assert "vkCmdPipelineBarrier(" in text_at(setter) and "vkQueueSubmit(" in text_at(submission)
