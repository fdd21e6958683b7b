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


def test_a_missing_rule_file_is_refused(run):
    result = run("--rules", "team.py", "--", "echo", "started")
    assert (result.status, result.out, result.err) == (2, "", "pyvalidation: there is no rule file team.py\n")


def test_khronos_findings_are_folded_in_with_sites_and_without_doubles(run, offender):
    variables = {"VK_INSTANCE_LAYERS": "VK_LAYER_KHRONOS_validation:VK_LAYER_PY_validation"}
    result = run("--khronos", "--", offender, "threads", *["bad-shader"] * 12, driver="system", env=variables)
    ours, theirs = result.findings
    assert (result.status, result.out) == (1, "")
    assert (ours["vuid"], ours["layer"], ours["count"]) == (WRONG_TYPE, "pyvalidation", 100)
    assert (theirs["command"], theirs["layer"], theirs["count"]) == ("vkCreateShaderModule", "khronos", 12)
    assert theirs["source"]["line"] == line_of("BAD_SHADER")
    assert "OpMemoryModel" in theirs["message"]
    assert "MessageID" not in theirs["message"]


def test_khronos_passes_a_clean_program(run, offender):
    assert run("--khronos", "--", offender, driver="system").status == 0


def test_khronos_that_is_not_installed_does_not_pass(run):
    result = run("--khronos", "--", "echo", "started", env={"VK_LAYER_PATH": "/nowhere"})
    assert (result.status, result.out) == (3, "")
    assert "cannot find or load VK_LAYER_KHRONOS_validation" in result.err
