"""The implicit statements that the generated rules check, and the class of each that they cannot."""

from __future__ import annotations

from . import source

# vuids/unchecked/implicit.toml gives the reason for each.
NESTED = "nested"
NEVER_PASSED = "never-passed"
OPTIONAL_ADDRESS = "optional-address"
UNION = "union"
WRITTEN_BY_DRIVER = "written-by-driver"


class Ledger:
    def __init__(self) -> None:
        self.checked: set[str] = set()
        self.need_debug_information: set[str] = set()  # see layer/declarations.py
        self.gaps: dict[str, str] = {}  # not all of these have a statement

    def enter(self, vuid: str, gap: str = "") -> None:
        if gap:
            self.gaps.setdefault(vuid, gap)
        else:
            self.checked.add(vuid)

    def emit(self) -> str:
        gaps = {vuid: gap for vuid, gap in sorted(self.gaps.items()) if vuid not in self.checked}
        return source.module(
            "The identifiers that the implicit rules can report, and the class of those that they cannot.",
            source.sequence("IMPLICIT_IDENTIFIERS", "tuple[str, ...]", sorted(self.checked)),
            source.sequence("NEED_DEBUG_INFORMATION", "tuple[str, ...]", sorted(self.need_debug_information)),
            source.table("IMPLICIT_GAPS", "dict[str, str]", gaps),
        )
