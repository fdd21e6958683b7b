"""Sets the rules' claims and the reasons against the specification's list, and counts."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ...vuids.generated.claims import IMPLICIT_IDENTIFIERS, NEED_DEBUG_INFORMATION
from . import checkers, identifiers, reasons, validator
from .identifiers import Identifier
from .reasons import Subject

_NEEDS_DEBUG_INFORMATION = (
    "A structure in a pNext chain is recognised without its sType only if it is a local variable of a program with "
    "debug information. Any other is reported under the chain's head, or passes if its sType is allowed there."
)


class Count(NamedTuple):
    checked: int
    total: int


@dataclass
class Coverage:
    listed: Mapping[str, Identifier]
    checked: set[str]
    reasons: Mapping[Subject, str]
    invented: set[str]  # as the rules write them: no owner completes these to a listed identifier
    gaps: Mapping[Subject, list[str]] = field(default_factory=dict)
    delegated: set[str] = field(default_factory=set)  # to SPIRV-Tools, and not checked by a rule of ours

    def unchecked(self) -> dict[str, str]:
        """With the reason, which is empty where none is given."""
        given = {vuid: self.reasons.get(subject, "") for vuid, subject in self._explained_by().items()}
        return given | dict.fromkeys(self.delegated, validator.REASON)

    def partial(self) -> dict[str, str]:
        """The checked identifiers that are decided only in part, with what is missed."""
        return {
            vuid: " ".join(missed for subject in subjects for missed in self.gaps[subject])
            for vuid, subjects in self._limited_by().items()
        }

    def stale(self) -> list[Subject]:
        """Reasons for what is checked, gaps in what is not, and either for what does not exist."""
        limiting = {subject for subjects in self._limited_by().values() for subject in subjects}
        return sorted((self.reasons.keys() - set(self._explained_by().values())) | (self.gaps.keys() - limiting))

    def _limited_by(self) -> dict[str, list[Subject]]:
        return {
            vuid: subjects
            for vuid, each in self.listed.items()
            if vuid in self.checked and (subjects := [one for one in reasons.subjects_of(each) if one in self.gaps])
        }

    def _explained_by(self) -> dict[str, Subject]:
        return {
            vuid: next((subject for subject in reasons.subjects_of(each) if subject in self.reasons), Subject())
            for vuid, each in self.listed.items()
            if vuid not in self.checked
        }

    def within(self, chapters: Collection[str]) -> list[Identifier]:
        return [each for each in self.listed.values() if each.chapter in chapters]

    def implicit(self, rows: Iterable[Identifier]) -> Count:
        return _count([each.vuid in self.checked for each in rows if each.is_implicit])

    def numbered(self, rows: Iterable[Identifier], context: Iterable[Identifier]) -> Count:
        """A statement of `rows` counts if it is checked under every owner that it has in `context`."""
        return self._statements({each.kind for each in rows if not each.is_implicit}, context)

    def core(self, rows: Iterable[Identifier], context: Iterable[Identifier]) -> Count:
        """As `numbered`, for the core statements and their core owners."""
        numbers = {each.kind for each in rows if each.core and not each.is_implicit}
        return self._statements(numbers, (each for each in context if each.core_owner or each.core))

    def _statements(self, numbers: set[str], context: Iterable[Identifier]) -> Count:
        everywhere: dict[str, bool] = defaultdict(lambda: True)
        for each in context:
            everywhere[each.kind] &= each.vuid in self.checked
        return _count([everywhere[number] for number in numbers])


def _count(verdicts: list[bool]) -> Count:
    return Count(sum(verdicts), len(verdicts))


def generated(given: Mapping[Subject, str]) -> set[str]:
    """Rules are generated for every platform and argument. Some can never fire behind the loader, and have a reason."""
    listed = identifiers.load()
    stated = (listed[vuid] for vuid in IMPLICIT_IDENTIFIERS if vuid in listed)
    return {each.vuid for each in stated if given.keys().isdisjoint(reasons.subjects_of(each))}


def measure() -> Coverage:
    listed, given = identifiers.load(), reasons.load()
    written = [pair for each in checkers.load() for pair in zip(each.literals, each.identifiers, strict=True)]
    checked = {vuid for _, vuid in written if vuid in listed}
    invented = {literal for literal, _ in written} - {literal for literal, vuid in written if vuid in listed}
    checked, gaps = checked | generated(given), reasons.load_gaps()
    for vuid in checked.intersection(NEED_DEBUG_INFORMATION):
        gaps.setdefault(Subject("identifiers", vuid), []).append(_NEEDS_DEBUG_INFORMATION)
    delegated = validator.cited().intersection(listed) - checked
    return Coverage(listed, checked, given, invented | set(IMPLICIT_IDENTIFIERS) - listed.keys(), gaps, delegated)
