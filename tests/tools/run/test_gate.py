"""--rules and --khronos."""

import pytest
from junitparser import JUnitXml

from tests.support.command_line import WRONG_TYPE, line_of

RULES = """from pyvalidation.vuids import Findings, checks, show, vk, warning

@checks
def small_allocations(info: vk.VkMemoryAllocateInfo) -> Findings:
    if info.allocationSize > 256 << 20:
        yield "PY-huge", f"{show(info).allocationSize} is more than 256 MB"
    elif info.allocationSize > 16 << 20:
        yield "PY-large", warning(f"{show(info).allocationSize} is more than 16 MB")
"""


@pytest.fixture
def rules(tmp_path):
    (tmp_path / "team.py").write_text(RULES)
    return tmp_path / "team.py"


def test_own_rules_reach_a_command_that_changes_its_folder(run, offender, rules):
    result = run("--rules", "team.py", "--", "sh", "-c", f"cd / && {offender} allocate 1 allocate 300")
    assert (result.status, result.counts) == (1, {"PY-huge": 1})
    assert result.findings[0]["source"]["line"] == line_of("ALLOCATE")


def test_a_warning_is_reported_and_does_not_fail(run, offender, rules, tmp_path):
    result = run("--rules", rules, "--junit", "junit", "--github", "--", offender, "allocate", "20")
    assert (result.status, result.findings[0]["severity"]) == (0, "warning")
    assert "\nwarning: PY-large\n" in result.err
    assert "\n::warning file=" in result.err
    assert JUnitXml.fromfile(str(tmp_path / "junit")).failures == 0


def test_rule_files_from_the_setting_and_the_table_add_up(run, offender, rules, tmp_path):
    (tmp_path / "more.py").write_text(RULES.replace("PY-huge", "PY-more"))
    (tmp_path / "pyproject.toml").write_text('[tool.pyvalidation]\nrules = ["more.py"]')
    result = run("--", offender, "allocate", "300", env={"VK_PY_VALIDATION_RULES": rules})
    assert result.counts == {"PY-huge": 1, "PY-more": 1}


@pytest.mark.parametrize("mistake", ["256 <<", "256 // 0"])
def test_an_error_in_a_rule_file_is_named_with_its_line(run, offender, rules, mistake):
    rules.write_text(RULES.replace("256 << 20", mistake))
    result = run("--rules", rules, "--", offender, "allocate", "1")
    assert result.status == 3
    assert "team.py:5" in result.report["problems"][0]


INFO = "def rule(info: vk.VkMemoryAllocateInfo):"
BEGINNERS_MISTAKES = [
    (1, "the rule API is in pyvalidation.vuids", "from pyvalidation import checks"),
    (1, "takes no arguments", f"@checks('vkAllocateMemory')\n{INFO} yield"),
    (1, "must take one parameter", "@checks\ndef rule(): yield"),
    (1, "annotate the parameter", "@checks\ndef rule(info): yield"),
    (1, "mark it with @checks", "@tracks\ndef rule(call: vk.vkAllocateMemory): yield 'TEAM-a', 'b'"),
    (1, "it returned False", f"@checks\n{INFO} return info.allocationSize < 5"),
    (3, "it yielded 'no'", f"@checks\n{INFO}\n yield 'no'"),
    (3, "write show(info).size", f"@checks\n{INFO}\n yield 'TEAM-a', show(info.allocationSize)"),
    (3, "did you mean 'allocationSize'", f"@checks\n{INFO}\n yield 'TEAM-a', info.allocationsize"),
]


def test_a_beginners_mistake_is_explained(run, offender, tmp_path):
    options = []
    for number, (_, _, source) in enumerate(BEGINNERS_MISTAKES):
        (tmp_path / f"{number}.py").write_text(f"from pyvalidation.vuids import *\n{source}")
        options += ["--rules", f"{number}.py"]
    result = run(*options, "--", offender, "allocate", "1")
    assert result.status == 3
    for number, (line, words, _) in enumerate(BEGINNERS_MISTAKES):
        (problem,) = (each for each in result.report["problems"] if f"/{number}.py:{line + 1}: " in each)
        assert words in problem


def test_only_an_identifier_of_the_specification_is_completed(run, offender, rules):
    rules.write_text(RULES.replace("PY-huge", "TEAM-huge").replace("PY-large", "allocationSize-07897"))
    result = run("--rules", rules, "--", offender, "allocate", "20", "allocate", "300")
    links = {finding["vuid"]: bool(finding["link"]) for finding in result.findings}
    assert links == {"TEAM-huge": False, "VUID-VkMemoryAllocateInfo-allocationSize-07897": True}


def test_ignoring_a_teams_identifier_that_did_not_arise_gets_no_note(run, offender, rules):
    result = run("--rules", rules, "--ignore", "TEAM-huge", "--", offender)
    assert (result.status, result.report["notes"]) == (0, [])


def test_a_missing_rule_file_is_refused(run):
    result = run("--rules", "team.py", "--", "echo", "started")
    assert (result.status, result.out, result.err) == (2, "", "pyvalidation: there is no rule file team.py\n")


def test_khronos_findings_are_folded_in_with_sites_and_without_doubles(run, offender):
    variables = {"VK_INSTANCE_LAYERS": "VK_LAYER_KHRONOS_validation:VK_LAYER_PY_validation"}
    result = run("--khronos", "--", offender, "threads", *["far-overlap"] * 12, driver="system", env=variables)
    ours, theirs = result.findings
    assert (result.status, result.out) == (1, "")
    assert (ours["vuid"], ours["layer"], ours["count"]) == (WRONG_TYPE, "pyvalidation", 100)
    assert (theirs["vuid"][-5:], theirs["layer"], theirs["count"]) == ("00117", "khronos", 12)
    assert theirs["command"] == "vkCmdCopyBuffer"
    assert theirs["source"]["line"] == line_of("FAR_OVERLAP")
    assert "overlap" in theirs["message"]
    assert "MessageID" not in theirs["message"]


def test_khronos_passes_a_clean_program(run, offender):
    assert run("--khronos", "--", offender, driver="system").status == 0


def test_khronos_that_is_not_installed_does_not_pass(run):
    result = run("--khronos", "--", "echo", "started", env={"VK_LAYER_PATH": "/nowhere"})
    assert (result.status, result.out) == (3, "")
    assert "cannot find or load VK_LAYER_KHRONOS_validation" in result.err
