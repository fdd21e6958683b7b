"""Exit statuses, merging, and runs that must not pass."""

import signal
from pathlib import Path

import pytest

from tests.support.command_line import PROMOTED, WRONG_TYPE


def test_a_clean_program_passes(run, offender):
    result = run("--", offender)
    assert (result.status, result.findings, result.out) == (0, [], "")
    assert result.report["schema"] == 1
    assert result.report["calls"]["vkCreateDevice"] == 1
    assert result.err.startswith("pyvalidation: passed: 0 errors, 0 warnings;")


def test_an_error_fails_it_and_is_told_once(run, offender):
    result = run("--", offender, "wrong-type")
    assert (result.status, result.report["status"], result.counts) == (1, 1, {WRONG_TYPE: 1})
    assert result.err.count(f"error: {WRONG_TYPE}") == 1


def test_the_commands_own_status_comes_first(run, offender):
    result = run("--", offender, "wrong-type", "exit", "7")
    assert (result.status, result.counts) == (7, {WRONG_TYPE: 1})


def test_processes_and_threads_are_merged(run, offender):
    result = run("--", "sh", "-c", f"{offender} threads & {offender} threads promoted & {offender} wrong-type; wait")
    assert result.counts == {WRONG_TYPE: 201, PROMOTED: 1}
    assert (result.report["processes"], result.report["calls"]["vkCreateBuffer"]) == (3, 202)
    assert "(201 times)" in result.err


def test_a_process_that_went_to_the_background_is_awaited(run, offender):
    assert run("--", offender, "background", "threads").counts == {WRONG_TYPE: 100}


@pytest.mark.parametrize("number", [signal.SIGSEGV, signal.SIGKILL])
def test_a_death_keeps_the_findings_and_names_the_call(run, offender, number):
    result = run("--", offender, "threads", "die", str(int(number)), driver="system")
    assert (result.status, result.counts) == (128 + number, {WRONG_TYPE: 100})
    assert [(each["program"], each["command"]) for each in result.report["in_progress"]] == [
        ("offender", "vkCreateSampler")
    ]
    assert "ended during vkCreateSampler" in result.err
    assert f"killed by {number.name}" in result.err


def test_a_command_that_makes_no_vulkan_call_does_not_pass(run):
    result = run("--", "true")
    assert result.status == 3
    assert "created no Vulkan instance" in result.report["problems"][0]


def test_a_command_that_clears_its_environment_does_not_pass(run, offender):
    result = run("--", "env", "-u", "VK_INSTANCE_LAYERS", offender, "wrong-type")
    assert result.status == 3
    assert "without the VK_* variables" in result.err


def test_a_missing_driver_is_named_as_the_cause(run, offender):
    result = run("--", offender, driver="system", env={"VK_ICD_FILENAMES": "/no/driver.json"})
    assert result.status == 3
    assert "finds no driver" in result.err


def test_a_run_with_no_device_says_so(run, offender):
    result = run("--", offender, env={"NO_DEVICE": 1})
    assert result.status == 0
    assert result.report["notes"] == ["no process created a device"]
    assert "use --driver null" in run("--", offender, driver="system", env={"NO_DEVICE": 1}).err


@pytest.mark.parametrize(
    "variables", [{"VK_LAYER_PATH": "/elsewhere"}, {"VK_LAYER_PATH": ""}, {"VK_LOADER_LAYERS_DISABLE": "~all~"}]
)
def test_variables_that_would_hide_the_layer_do_not(run, offender, variables):
    assert run("--", offender, "wrong-type", env=variables).counts == {WRONG_TYPE: 1}


def test_the_users_layers_are_kept(run, offender):
    variables = {"VK_INSTANCE_LAYERS": "VK_LAYER_KHRONOS_validation"}
    result = run("--", offender, "wrong-type", driver="system", env=variables)
    assert result.counts == {WRONG_TYPE: 1}
    assert "Validation Error" in result.out


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        ("truncate -s 100 *.counts", "could not record everything"),
        ("rm *.counts", "could not record everything"),
        ("truncate -s 0 *.jsonl", "could not start its journal"),
        ("truncate -s -9 *.jsonl", "could not record 1 of the findings"),
        ('rm -r "$PWD"', "deleted the journal"),
    ],
)
def test_a_journal_with_holes_does_not_pass(run, offender, damage, cause):
    script = f'{offender} wrong-type && cd "${{VK_PY_VALIDATION_JOURNAL:?}}" && {damage}'
    result = run("--ignore", "*", "--", "sh", "-c", script)
    assert result.status == 3
    assert cause in result.err


def test_a_layer_that_cannot_write_its_journal_does_not_pass(run, offender):
    result = run("--", "sh", "-c", f"trap '' XFSZ; ulimit -f 1; {offender}")
    assert (result.status, result.report["command_status"]) == (3, 0)
    assert "TMPDIR" in result.err


@pytest.mark.parametrize(("folder", "script"), [(".", "true"), (".", "mkdir -p a/b"), ("missing", "true")])
def test_the_journal_is_removed(run, offender, tmp_path, folder, script):
    command = "sh", "-c", f'{offender} && cd "$VK_PY_VALIDATION_JOURNAL" && {script} && pwd'
    result = run("--", *command, env={"TMPDIR": tmp_path / folder})
    assert (result.status, Path(result.out.strip()).exists()) == (0, False)
    assert result.out.startswith(f"{tmp_path}/") == (folder == ".")


def test_a_program_that_cannot_start(run, tmp_path):
    (tmp_path / "data").touch()
    missing, forbidden = run("--", "no-such-program"), run("--", "./data")
    assert (missing.status, forbidden.status) == (127, 126)
    assert missing.report["problems"] == ["there is no program 'no-such-program'"]
    assert "did you mean './data'" in run("--", "data").err


@pytest.mark.parametrize(
    "arguments", [(), ("--timeout", "nan", "true"), ("--driver", "nul", "true"), ("--update-baseline", "true")]
)
def test_wrong_usage(run, arguments):
    result = run(*arguments)
    assert (result.status, result.report) == (2, None)
