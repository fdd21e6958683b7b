"""A team's rules for one instance, and the calls that must come to Python for them."""

from __future__ import annotations

from collections.abc import Iterable

from ..vuids.api.registration import CHECK, CHECK_RESULT, Rule
from ..vuids.generated.commands import COMMAND_OF_ENTRY
from . import rule_files
from .numbering import structure_number

# As pv_mode.
_MODES = {"on": 0, "off": 1, "verify": 2}
_WATCHING, _TEAMS_RULES = 4, 8


class TeamRules(dict[tuple[str, int], list[Rule]]):
    """By owner and phase. Another instance of this process may have loaded other files."""

    def __init__(self, paths: Iterable[str]) -> None:
        rules = {rule for path in paths for rule in rule_files.load(path)}
        for rule in sorted(rules, key=lambda each: each.order):
            self.setdefault((rule.owner, rule.phase), []).append(rule)
        self.structures = {structure_number(owner): owner for owner, _ in self if not owner.startswith("vk")}

    @property
    def has_trackers(self) -> bool:
        return any(phase not in (CHECK, CHECK_RESULT) for _, phase in self)

    def modes(self, guards: str) -> bytes:
        """The bits of pv_mode for each entry point."""
        holding = rule_files.commands_holding(self.structures.values()) if self.structures else ()
        bits = dict.fromkeys(holding, _WATCHING)
        for owner, phase in self:
            bits[owner] = bits.get(owner, 0) | _TEAMS_RULES << phase
        return bytes(_MODES[guards] | bits.get(command, 0) for command in COMMAND_OF_ENTRY)
