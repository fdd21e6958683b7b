"""`pyvalidation rules`."""

from __future__ import annotations

import fnmatch

from ...layer.text import suggestion
from ...vuids.api.registration import load_all
from ...vuids.generated.layouts import IMPLICIT_MODULES
from ...vuids.generated.obstacles import OBSTACLES
from ..run.errors import Refusal
from ._parser import Parser

_PHASES = ("checks", "tracks before", "checks result", "tracks", "tracks failure")


def declare(parser: Parser) -> None:
    text = "A glob for a command, a structure or a rule, such as 'vkCmdCopy*' or 'copies.*'."
    parser.add_argument("pattern", nargs="?", default="*", metavar="PATTERN", help=text)
    parser.add_flag("--interpreted", "List only the rules that are not compiled whole.")


def command(pattern: str, interpreted: bool) -> None:
    """List each rule: compiled, or the line at which it needs Python."""
    rules = [(owner, "implicit", "checks", f"implicit_{owner}") for owner in IMPLICIT_MODULES]
    for rule in load_all():
        module = "generated" if rule.is_generated else rule.function.__module__.partition(".rules.")[2]
        rules.append((rule.owner, f"{module}.{rule.function.__name__}", _PHASES[rule.phase], rule.symbol))
    matching = [rule for rule in rules if any(fnmatch.fnmatch(name, pattern) for name in rule[:2])]
    if not matching:
        raise Refusal(f"no rule matches '{pattern}'{suggestion(pattern, {rule[0] for rule in rules}, cutoff=0.85)}")
    for owner, name, phase, symbol in sorted(matching):
        obstacles = OBSTACLES.get(symbol, ())
        if obstacles or not interpreted:
            print(f"{owner}: {name} ({phase}): {'needs Python' if obstacles else 'compiled'}")
            for file, line, reason in obstacles:
                print(f"    {file}:{line}: {reason}")
