"""How each structure comes to a command: as an input or an output, and as a member or in a pNext chain."""

from __future__ import annotations

import re
from collections import defaultdict

from ..registry import Member, Registry

# Members of input structures through which the driver writes.
_WRITTEN_THROUGH = re.compile(r"pResults?|.*Feedbacks?|pDstSize|address")
# These are passed as pointers to their common beginning.
_PASSED_BY_CAST = re.compile(r"VkObjectTable\w+EntryNVX")


def is_written_through(member: Member) -> bool:
    return member.is_output and bool(_WRITTEN_THROUGH.fullmatch(member.name))


def chainable(registry: Registry, head: str) -> list[str]:
    """What extends a structure, and what extends those in turn, since all share one chain."""
    found = list(registry.structs[head].extended_by)
    for link in found:
        found += [name for name in registry.structs[link].extended_by if name not in found]
    return found


class Usage:
    def __init__(self, registry: Registry) -> None:
        self.registry = registry
        self.unchained: set[str] = set()
        self._written: dict[str, set[bool]] = defaultdict(set)
        for command in registry.commands.values():
            for param in command.params:
                for name in param.valid_structs or (param.type,):
                    self._reach(name, written=param.is_output)
        for name in filter(_PASSED_BY_CAST.fullmatch, registry.structs):
            self._reach(name, written=False)

    def is_passed(self, name: str) -> bool:
        return bool(self._written[name])

    def is_only_output(self, name: str) -> bool:
        return self._written[name] == {True}

    def _reach(self, name: str, written: bool, chained: bool = False) -> None:
        if name not in self.registry.structs:
            return
        if not chained:
            self.unchained.add(name)
        if written not in self._written[name]:
            self._written[name].add(written)
            for member in self.registry.structs[name].members:
                self._reach(member.type, written or is_written_through(member))
            for link in self.registry.structs[name].extended_by:
                self._reach(link, written, chained=True)
