import re
from pathlib import Path

CHECKOUT = Path(__file__).parents[3]


def test_each_rule_of_a_command_is_listed_as_compiled(pyvalidation):
    lines = pyvalidation("rules", "vkCmdCopyBuffer").stdout.splitlines()
    assert "vkCmdCopyBuffer: implicit (checks): compiled" in lines
    assert len(lines) > 2 and all(line.endswith(": compiled") for line in lines)


def test_a_rule_that_needs_python_is_listed_with_its_line(pyvalidation):
    listing = pyvalidation("rules", "--interpreted").stdout
    places = re.findall(r"^    (vuids/\S+):(\d+): ", listing, re.MULTILINE)
    assert places and "): compiled" not in listing
    assert all((CHECKOUT / file).read_text().splitlines()[int(line) - 1].strip() for file, line in places)


def test_a_pattern_that_matches_nothing_gets_a_suggestion(pyvalidation):
    done = pyvalidation("rules", "vkCmdCopyBufer")
    assert done.returncode == 2 and "did you mean 'vkCmdCopyBuffer'" in done.stderr
