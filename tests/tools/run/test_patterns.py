import pytest

from tests.support.command_line import PROMOTED, WRONG_TYPE


@pytest.mark.parametrize(
    "pattern",
    [
        PROMOTED,
        f" {PROMOTED.lower()} ",
        "*Requirements*",
        "VUID-VkBufferMemoryRequirementsInfo2KHR-sType-sType",
        "*Info2KHR*",
    ],
)
def test_ignore_drops_only_what_it_matches(run, offender, pattern):
    result = run("--ignore", pattern, "--", offender, "wrong-type", "promoted")
    assert (result.status, result.counts, result.report["notes"]) == (1, {WRONG_TYPE: 1}, [])
    assert [(each["vuid"], each["by"]) for each in result.report["suppressed"]] == [(PROMOTED, "ignore")]


def test_a_run_passes_when_all_is_ignored_and_says_how_much(run, offender):
    result = run("--ignore", WRONG_TYPE, "--ignore", "VUID-vkCmdCopyBuffer2KHR-*", "--", offender, "wrong-type")
    assert (result.status, result.report["notes"]) == (0, [])
    assert "1 ignored" in result.err


@pytest.mark.parametrize(
    ("pattern", "suggested"),
    [
        ("VUID-VkBuferCreateInfo-sType-sType", WRONG_TYPE),
        ("VUID-vkCmdDrw-commandBuffer-recording", "VUID-vkCmdDraw-commandBuffer-recording"),
        ("07564", "*07564*"),
    ],
)
def test_an_unknown_identifier_gets_a_suggestion(run, offender, pattern, suggested):
    result = run("--ignore", pattern, "--", offender, "wrong-type")
    assert result.status == 1
    assert f"did you mean '{suggested}'" in result.err
