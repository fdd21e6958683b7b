"""Reads vuids/unchecked/*.toml, which say why a statement is not checked, or what its check misses."""

from __future__ import annotations

import functools
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from ...vuids.generated.claims import IMPLICIT_GAPS
from ..run.errors import Refusal
from .identifiers import Identifier

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

FOLDER = Path(__file__).parents[2] / "vuids" / "unchecked"
# For each kind of entry, the key of its text and the lists that say what it is about.
_TABLES = {
    "unchecked": ("reason", ("identifiers", "statements", "chapters", "classes", "owners")),
    "partial": ("missed", ("identifiers", "statements")),
}


class Subject(NamedTuple):
    """What a reason is given for."""

    list_name: str = ""
    name: str = ""
    chapter: str = ""  # of a numbered statement, whose reason holds in its file's chapter only

    def __str__(self) -> str:
        return f"{self.name} in {self.list_name}" + f" of {self.chapter}" * bool(self.chapter)


def subjects_of(identifier: Identifier) -> list[Subject]:
    """The most specific first. Owners and classes stand for implicit statements, chapters for numbered ones."""
    if identifier.is_implicit:
        wider = Subject("owners", identifier.owner), Subject("classes", IMPLICIT_GAPS.get(identifier.vuid, ""))
    else:
        wider = Subject("statements", identifier.kind, identifier.chapter), Subject("chapters", identifier.chapter)
    return [Subject("identifiers", identifier.vuid), *wider]


@functools.cache
def _parsed(text: str) -> dict[str, Any]:
    return tomllib.loads(text)


def _entries(file: Path, table: str) -> Iterator[tuple[Subject, str]]:
    try:
        document = _parsed(file.read_text(encoding="utf-8"))
    except tomllib.TOMLDecodeError as error:
        raise Refusal(f"{file}: {error}") from None
    if unknown := document.keys() - _TABLES.keys():
        raise Refusal(f"{file}: an entry is an [[unchecked]] or a [[partial]], not {', '.join(sorted(unknown))}")
    key, lists = _TABLES[table]
    for entry in document.get(table, []):
        text = " ".join(entry.get(key, "").split())
        if not text or entry.keys() - {key, "within", *lists}:
            raise Refusal(f"{file}: each [[{table}]] has `{key}` and {' or '.join(lists)}, not {', '.join(entry)}")
        for list_name in lists:
            for chapter in entry.get("within", [file.stem]) if list_name == "statements" else [""]:
                yield from ((Subject(list_name, name, chapter), text) for name in entry.get(list_name, ()))


def load(folder: Path = FOLDER) -> dict[Subject, str]:
    reasons: dict[Subject, str] = {}
    for file in sorted(folder.glob("*.toml")):
        for subject, reason in _entries(file, "unchecked"):
            if subject in reasons:
                raise Refusal(f"{file}: {subject} has two reasons")
            reasons[subject] = reason
    return reasons


def load_gaps(folder: Path = FOLDER) -> dict[Subject, list[str]]:
    """What the check of a statement misses. One statement can have several gaps."""
    gaps: dict[Subject, list[str]] = {}
    for file in sorted(folder.glob("*.toml")):
        for subject, missed in _entries(file, "partial"):
            gaps.setdefault(subject, []).append(missed)
    return gaps
