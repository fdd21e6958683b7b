"""`pyvalidation coverage`."""

from __future__ import annotations

import json
from collections.abc import Collection, Sequence

from ...layer.text import suggestion
from ..coverage import identifiers
from ..coverage.identifiers import Identifier
from ..coverage.measure import Count, Coverage, measure
from ..run.errors import Refusal
from ._parser import Parser

NO_REASON = "No reason is recorded."


def _cell(count: Count | int) -> str:
    if isinstance(count, int):
        return str(count or "-")
    return f"{count.checked} / {count.total}" if count.total else "-"


def _table(heading: Sequence[str], rows: Sequence[tuple[str, Sequence[Count | int]]]) -> str:
    cells = [[name, *map(_cell, row)] for name, row in rows]
    widths = [max(map(len, column)) for column in zip(heading, *cells, strict=True)]
    return "\n".join(
        "  ".join([name.ljust(widths[0]), *map(str.rjust, rest, widths[1:])]) for name, *rest in (heading, *cells)
    )


def _by_kind(coverage: Coverage, chapters: Collection[str], partial: Collection[str]) -> str:
    def counts(these: list[Identifier]) -> list[Count | int]:
        return [coverage.implicit(these), sum(each.vuid in partial for each in these)]

    implicit = [each for each in coverage.within(chapters) if each.is_implicit]
    kinds = sorted({each.kind for each in implicit}, key=str.lower)
    rows = [(kind, counts([each for each in implicit if each.kind == kind])) for kind in kinds]
    return _table(("implicit kind", "checked", "in part"), [*rows, ("all", counts(implicit))])


def _by_chapter(coverage: Coverage, chapters: Collection[str], partial: Collection[str], together: bool) -> str:
    def counts(these: Collection[str]) -> list[Count | int]:
        rows, context = coverage.within(these), coverage.within(chapters if together else these)
        in_part = coverage.numbered((each for each in rows if each.vuid in partial), context).checked
        ours = coverage.implicit(rows), coverage.numbered(rows, context), coverage.core(rows, context)
        return [*ours, in_part, len({each.kind for each in rows if each.vuid in coverage.delegated})]

    rows = [(chapter, counts([chapter])) for chapter in chapters]
    heading = ("chapter", "implicit", "numbered", "numbered, core", "numbered, in part", "SPIRV-Tools")
    return _table(heading, [*rows, ("all", counts(chapters))])


def _list(coverage: Coverage, remarks: dict[str, str]) -> None:
    for vuid in sorted(remarks, key=lambda vuid: (coverage.listed[vuid].kind, vuid)):
        print(f"{vuid}\t{'core' if coverage.listed[vuid].core else 'extension'}\t{remarks[vuid]}")


def declare(parser: Parser) -> None:
    parser.add_argument("chapters", nargs="*", metavar="CHAPTER", help="By default all.")
    parser.add_flag("--json", "Print every identifier, checked or not, as JSON.", dest="as_json")
    parser.add_flag("--unchecked", "List what is not checked, with the reasons.", dest="list_all")
    parser.add_flag("--unexplained", "List what is neither checked nor has a reason.")
    parser.add_flag("--partial", "List what is decided only in part, with what is missed.", dest="list_partial")


def command(chapters: list[str], as_json: bool, list_all: bool, unexplained: bool, list_partial: bool) -> None:
    """Count the valid usage statements that the layer checks.

    A numbered statement counts if it is checked under every command and structure that it stands under in its chapter,
    or in all the chapters that are given. "In part" says how many of those that count can also be broken unnoticed.
    "SPIRV-Tools" counts further statements, which that validator decides.
    """
    known = dict.fromkeys(each.chapter for each in identifiers.load().values())
    if unknown := next((chapter for chapter in chapters if chapter not in known), None):
        raise Refusal(f"there is no chapter '{unknown}'{suggestion(unknown, known)}")
    coverage, chosen = measure(), dict.fromkeys(chapters) or known
    wanted = {each.vuid for each in coverage.within(chosen)}
    unchecked = {vuid: reason or NO_REASON for vuid, reason in coverage.unchecked().items() if vuid in wanted}
    partial = {vuid: missed for vuid, missed in coverage.partial().items() if vuid in wanted}
    if as_json:
        document = {"checked": sorted(coverage.checked & wanted), "partial": partial, "unchecked": unchecked}
        print(json.dumps(document | {"spirv-tools": sorted(coverage.delegated & wanted)}, indent=1))
    elif list_partial:
        _list(coverage, partial)
    elif list_all or unexplained:
        _list(coverage, {vuid: reason for vuid, reason in unchecked.items() if list_all or reason == NO_REASON})
    else:
        current = [chapter for chapter in chosen if chapters or chapter != identifiers.RETIRED]
        print(f"Vulkan {identifiers.version()}\n\n{_by_kind(coverage, current, partial)}\n")
        print(_by_chapter(coverage, current, partial, together=bool(chapters)))
        if not chapters:
            retired = _by_chapter(coverage, [identifiers.RETIRED], partial, together=False)
            print(f"\nRetired from the specification:\n{retired}")
