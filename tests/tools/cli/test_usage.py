"""How the command line is read."""

import subprocess

import pytest

from pyvalidation import layer
from pyvalidation.tools.cli import main, run
from pyvalidation.tools.cli._parser import Parser
from tests.support.command_line import PYVALIDATION


def test_each_subcommand_has_a_summary_that_fits_a_line_and_its_own_help(capsys):
    assert main(["--help"]) == 0
    summaries = capsys.readouterr().out.partition("subcommands:\n")[2].splitlines()
    assert len(summaries) == 10 and max(map(len, summaries)) <= 80
    for name, summary in (line.split(maxsplit=1) for line in summaries):
        with pytest.raises(SystemExit, match="0"):
            main([name, "-h"])
        assert f"\n{summary}\n" in capsys.readouterr().out


def test_the_version(capsys):
    assert (main(["--version"]), capsys.readouterr().out) == (0, f"pyvalidation, version {layer.VERSION}\n")


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        ("", "subcommands:"),
        ("docter", "did you mean 'doctor'?"),
        ("doctor now", "`pyvalidation doctor` does not take 'now'"),
        ("run --hazard true", "did you mean '--hazards'?"),
        ("run --jsno=a -- true", "did you mean '--json'?"),
        ("run --json", "--json: expected one argument"),
        ("run --strict --", "the command to run is missing"),
        ("run --timeout 0 true", "above 0, not 0"),
        ("explain", "required: VUID"),
        ("benchmark cals", "there is no part 'cals'"),
        ("benchmark --rounds 0", "at least 1, not 0"),
    ],
)
def test_a_mistake_is_named(capsys, line, complaint):
    assert main(line.split()) == 2
    assert complaint in capsys.readouterr().err


@pytest.mark.parametrize("separator", [[], ["--"]])
@pytest.mark.parametrize("command", ["game", "game -h --json a --strict", "game -- --js - -- -x"])
def test_the_command_keeps_its_own_words(separator, command):
    run.declare(parser := Parser("run", ""))
    given = parser.read(["--driver=NULL", "--ignore", "-a", "--no-strict", "--ignore=b", *separator, *command.split()])
    chosen = {name: given[name] for name in ("driver", "ignore", "strict", "json", "hazards")}
    assert chosen == {"driver": "null", "ignore": ["-a", "b"], "strict": False, "json": None, "hazards": None}
    assert given["arguments"] == command.split()


def test_a_reader_that_leaves_causes_no_traceback():
    with subprocess.Popen([*PYVALIDATION, "--version"], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert process.stderr.read() == b""
