from pyvalidation.tools.cli import rules


def test_each_rule_of_a_command_is_listed_as_compiled(pyvalidation):
    lines = pyvalidation("rules", "vkCmdCopyBuffer").stdout.splitlines()
    assert "vkCmdCopyBuffer: implicit (checks): compiled" in lines
    assert len(lines) > 2 and all(line.endswith(": compiled") for line in lines)


def test_no_rule_of_ours_needs_python(pyvalidation):
    done = pyvalidation("rules", "--interpreted")
    assert (done.returncode, done.stdout) == (0, "")


def test_one_that_did_would_be_listed_with_its_line(monkeypatch, capsys):
    monkeypatch.setitem(rules.OBSTACLES, "implicit_vkCmdDraw", (("vuids/a.py", 7, "a reason"),))
    rules.command("*", interpreted=True)
    listing = capsys.readouterr().out
    assert listing == "vkCmdDraw: implicit (checks): needs Python\n    vuids/a.py:7: a reason\n"


def test_a_pattern_that_matches_nothing_gets_a_suggestion(pyvalidation):
    done = pyvalidation("rules", "vkCmdCopyBufer")
    assert done.returncode == 2 and "did you mean 'vkCmdCopyBuffer'" in done.stderr
