"""`pyvalidation coverage`."""

from __future__ import annotations

import json
from collections.abc import Collection, Sequence

import click

from ...layer.text import suggestion
from ...vuids.generated.claims import NEED_DEBUG_INFORMATION
from ..coverage import identifiers
from ..coverage.measure import Count, Coverage, measure

NO_REASON = "No reason is recorded."


def _table(heading: Sequence[str], rows: Sequence[tuple[str, Sequence[Count]]]) -> str:
    cells = [[name, *(f"{each.checked} / {each.total}" if each.total else "-" for each in row)] for name, row in rows]
    widths = [max(map(len, column)) for column in zip(heading, *cells, strict=True)]
    return "\n".join(
        "  ".join([name.ljust(widths[0]), *map(str.rjust, rest, widths[1:])]) for name, *rest in (heading, *cells)
    )


def _by_kind(coverage: Coverage, chapters: Collection[str]) -> str:
    rows = [each for each in coverage.within(chapters) if each.is_implicit]
    kinds = sorted({each.kind for each in rows}, key=str.lower)
    counts = [(kind, [coverage.implicit(each for each in rows if each.kind == kind)]) for kind in kinds]
    table = _table(("implicit kind", "checked"), [*counts, ("all", [coverage.implicit(rows)])])
    chained = len(coverage.checked.intersection(NEED_DEBUG_INFORMATION, (each.vuid for each in rows)))
    return table + bool(chained) * (
        f"\n\n{chained} of kind sType are of structures that occur only in pNext chains. A mistake is reported under"
        "\nthese identifiers only for a local variable of a program with debug information."
    )


def _by_chapter(coverage: Coverage, chapters: Collection[str], together: bool) -> str:
    def counts(these: Collection[str]) -> list[Count]:
        rows, context = coverage.within(these), coverage.within(chapters if together else these)
        return [coverage.implicit(rows), coverage.numbered(rows, context), coverage.core(rows, context)]

    rows = [(chapter, counts([chapter])) for chapter in chapters]
    return _table(("chapter", "implicit", "numbered", "numbered, core"), [*rows, ("all", counts(chapters))])


def _list(coverage: Coverage, unchecked: dict[str, str]) -> None:
    for vuid in sorted(unchecked, key=lambda vuid: (coverage.listed[vuid].kind, vuid)):
        click.echo(f"{vuid}\t{'core' if coverage.listed[vuid].core else 'extension'}\t{unchecked[vuid]}")


@click.command("coverage")
@click.argument("chapters", nargs=-1)
@click.option("--json", "as_json", is_flag=True, help="Print every identifier, checked or not, as JSON.")
@click.option("--unchecked", "list_all", is_flag=True, help="List what is not checked, with the reasons.")
@click.option("--unexplained", is_flag=True, help="List what is neither checked nor has a reason.")
def command(chapters: tuple[str, ...], as_json: bool, list_all: bool, unexplained: bool) -> None:
    """Count the valid usage statements that the layer checks.

    A numbered statement counts if it is checked under every command and structure that it stands under in its chapter,
    or in all the CHAPTERS that are given.
    """
    known = dict.fromkeys(each.chapter for each in identifiers.load().values())
    if unknown := next((chapter for chapter in chapters if chapter not in known), None):
        raise click.UsageError(f"there is no chapter '{unknown}'{suggestion(unknown, known)}")
    coverage, chosen = measure(), dict.fromkeys(chapters) or known
    wanted = {each.vuid for each in coverage.within(chosen)}
    unchecked = {vuid: reason or NO_REASON for vuid, reason in coverage.unchecked().items() if vuid in wanted}
    if as_json:
        click.echo(json.dumps({"checked": sorted(coverage.checked & wanted), "unchecked": unchecked}, indent=1))
    elif list_all or unexplained:
        _list(coverage, {vuid: reason for vuid, reason in unchecked.items() if list_all or reason == NO_REASON})
    else:
        current = [chapter for chapter in chosen if chapters or chapter != identifiers.RETIRED]
        click.echo(f"Vulkan {identifiers.version()}\n\n{_by_kind(coverage, current)}\n")
        click.echo(_by_chapter(coverage, current, together=bool(chapters)))
        if not chapters:
            click.echo(f"\nRetired from the specification:\n{_by_chapter(coverage, [identifiers.RETIRED], False)}")
