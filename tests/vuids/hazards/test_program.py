"""The switch, and what a run shows of a hazard."""

import json
import re
from pathlib import Path

import pytest

from tests.support import libraries
from tests.support.programs import compile_c

from .scenes import RAW

SOURCE = Path(__file__).with_name("program.c")


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    return compile_c(SOURCE, tmp_path_factory.mktemp("hazards"), "-g")


def line(command):
    return next(number for number, text in enumerate(SOURCE.read_text().splitlines(), 1) if f"{command}(" in text)


def test_each_report_shows_the_lines(run, program, tmp_path):
    result = run("--hazards", "--sarif", tmp_path / "s", "--html", tmp_path / "h", "--", program)
    assert (result.status, list(result.counts)) == (1, [RAW]), result.err
    steps = "vkCmdFillBuffer", "vkCmdPipelineBarrier", "vkCmdCopyBuffer"
    assert all(f"program.c:{line(each)} " in result.err for each in steps)
    (found,) = json.loads((tmp_path / "s").read_text())["runs"][0]["results"]
    places = found["locations"][0], found["relatedLocations"][0]
    assert [each["physicalLocation"]["region"]["startLine"] for each in places] == [line(steps[2]), line(steps[0])]
    time_line = re.search(r'<ol class="time-line".*?</ol>', (tmp_path / "h").read_text(), re.DOTALL)[0]
    assert re.findall(r"vk\w+", time_line) == list(steps)


def test_a_valid_program_starts_no_python(run, program, tmp_path):
    result = run("--hazards", "--", *libraries.logging_to(tmp_path), program, "mended")
    assert result.status == 0 and not libraries.loaded_python(tmp_path), result.err


@pytest.mark.parametrize(
    ("file", "text", "flags", "found"),
    [
        ("pyproject.toml", "", [], []),
        ("pyproject.toml", "[tool.pyvalidation]\nhazards = true", [], [RAW]),
        ("pyproject.toml", "[tool.pyvalidation]\nhazards = true", ["--no-hazards"], []),
        ("vk_layer_settings.txt", "py_validation.validate_sync = true", [], [RAW]),
    ],
)
def test_the_switch(run, program, tmp_path, file, text, flags, found):
    (tmp_path / file).write_text(text)
    assert list(run(*flags, "--", program).counts) == found
