"""What `pyvalidation explain` says about an identifier."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Mapping
from dataclasses import replace

from ...layer.text import suggestion
from ...vuids.knowledge.identifiers import OWN, spellings
from ...vuids.knowledge.tolerance import tolerance
from ..run.errors import Refusal
from ..run.specification import Statements, link
from . import checkers
from .identifiers import version
from .measure import Coverage, measure

_WIDTH = 110
_MOST_OWNERS = 6  # that a remark names


def explain(asked: str, statements: Statements | None) -> str:
    asked = asked.strip("[]: \t\n")  # as it stands in a log
    if own := next((name for name in OWN if name.lower() == asked.lower()), None):
        return _section(own, [OWN[own]])
    coverage = measure()
    wanted = spellings(asked)[0]
    number = asked.zfill(5) if asked.isdigit() else None
    found = [vuid for vuid, each in coverage.listed.items() if vuid.lower() == wanted or each.kind == number]
    if not found and statements and (quotation := statements.quote(asked)):  # as an older Khronos layer reports
        return _section(asked, [quotation, f"not checked: Vulkan {version()} has no statement with this identifier."])
    if not found:
        hint = suggestion(asked, [*coverage.listed, *OWN], cutoff=0.85)
        raise Refusal(f"'{asked}' is no identifier of today's specification{_renumbered(asked, coverage) or hint}")
    title = found[0] if len(found) == 1 else f"{found[0]}, and {len(found) - 1} more with that number"
    narrowed = replace(coverage, listed={vuid: coverage.listed[vuid] for vuid in found})
    return _section(title, list(_facts(found, narrowed, statements)))


def _renumbered(asked: str, coverage: Coverage) -> str:
    number = asked.rpartition("-")[2]
    exists = number.isdigit() and any(each.kind == number for each in coverage.listed.values())
    return f", but its number is: try `pyvalidation explain {number}`" if exists else ""


def _facts(found: list[str], coverage: Coverage, statements: Statements | None) -> Iterator[str]:
    """Of one identifier, or of one statement under all its owners."""
    if quotation := statements and next(filter(None, map(statements.quote, found)), None):
        yield quotation
    else:
        yield "Its text is not on this machine: --validusage takes the validusage.json of a recent Vulkan SDK."
    if len(found) > 1:
        yield f"stands under: {', '.join(_owners(found, coverage))}"
    yield f"chapter: {', '.join(dict.fromkeys(coverage.listed[vuid].chapter for vuid in found))}"
    if checked := coverage.checked.intersection(found):
        yield f"checked by: {', '.join(_checkers(checked)) or 'a rule generated from vk.xml'}"
    if checked and (reason := tolerance(found[0])):
        yield f"a warning where it is harmless: {reason}"
    yield from _remarks("checked in part", coverage.partial(), found, coverage)
    yield from _remarks("not checked", coverage.unchecked(), found, coverage)
    yield str(link(found[0]))


def _owners(vuids: list[str], coverage: Coverage) -> list[str]:
    return list(dict.fromkeys(coverage.listed[vuid].owner for vuid in vuids))


def _remarks(label: str, texts: Mapping[str, str], found: list[str], coverage: Coverage) -> Iterator[str]:
    """Each text once, with its owners unless it holds for all."""
    for text in dict.fromkeys(texts[vuid] for vuid in found if vuid in texts):
        concerned = [vuid for vuid in found if texts.get(vuid) == text]
        owners = _owners(concerned, coverage)
        more = f" and {len(owners) - _MOST_OWNERS} more" * (len(owners) > _MOST_OWNERS)
        where = f" under {', '.join(owners[:_MOST_OWNERS])}{more}" * (concerned != found)
        yield f"{label}{where}: {text}"


def _checkers(vuids: set[str]) -> list[str]:
    return sorted({each.place for each in checkers.load() if not vuids.isdisjoint(each.identifiers)})


def _section(title: str, paragraphs: list[str]) -> str:
    wrapper = textwrap.TextWrapper(
        _WIDTH, initial_indent="  ", subsequent_indent="  ", break_long_words=False, break_on_hyphens=False
    )
    return "\n".join([title, *map(wrapper.fill, paragraphs)])
