"""Reads vuids/unchecked/*.toml, which say why a statement is not checked."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from ..run.errors import Refusal
from .identifiers import Identifier

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

FOLDER = Path(__file__).parents[2] / "vuids" / "unchecked"
_LISTS = ("identifiers", "statements", "chapters")


class Subject(NamedTuple):
    """What a reason is given for: an identifier, a numbered statement of one chapter, or all those of a chapter."""

    chapter: str = ""
    name: str = ""

    def __str__(self) -> str:
        return ": ".join(filter(None, self))


def subjects_of(identifier: Identifier) -> list[Subject]:
    """The most specific first."""
    wider = [Subject(identifier.chapter, identifier.kind), Subject(identifier.chapter)]
    return [Subject(name=identifier.vuid), *([] if identifier.is_implicit else wider)]


def _entries(file: Path) -> Iterator[tuple[Subject, str]]:
    try:
        document = tomllib.loads(file.read_text(encoding="utf-8"))
    except tomllib.TOMLDecodeError as error:
        raise Refusal(f"{file}: {error}") from None
    for entry in document.get("unchecked", []):
        reason = " ".join(entry.get("reason", "").split())
        if not reason or entry.keys() - {"reason", *_LISTS}:
            raise Refusal(f"{file}: an [[unchecked]] has a reason and {' or '.join(_LISTS)}, not {', '.join(entry)}")
        yield from ((Subject(name=vuid), reason) for vuid in entry.get("identifiers", ()))
        yield from ((Subject(file.stem, number), reason) for number in entry.get("statements", ()))
        yield from ((Subject(chapter), reason) for chapter in entry.get("chapters", ()))


def load(folder: Path = FOLDER) -> dict[Subject, str]:
    reasons: dict[Subject, str] = {}
    for file in sorted(folder.glob("*.toml")):
        for subject, reason in _entries(file):
            if subject in reasons:
                raise Refusal(f"{file}: {subject} has two reasons")
            reasons[subject] = reason
    return reasons
