"""Emits where in each kind of object a field lies, or the container that holds it, for layer/runtime/trust.c."""

from __future__ import annotations

import functools
from collections.abc import Iterator
from typing import Any

from ...vuids.api.fields import FieldType, declarer, layout_of, token_of
from ...vuids.api.records import object_class
from ...vuids.generated.commands import HANDLES
from ...vuids.state.trust import TRUSTED_CLASSES, TRUSTED_FIELDS


def _tokens(cls: Any, name: str) -> Iterator[int]:
    owner = declarer(cls, name) if name else cls
    if owner not in TRUSTED_CLASSES and name not in TRUSTED_FIELDS.get(owner, ()):
        yield token_of(cls, name)


@functools.cache
def _within(of: FieldType | None) -> frozenset[int]:
    """The tokens of all that a container's elements hold."""
    if of is None or of.form != "row":
        return _within(of.value) if of else frozenset()
    fields = layout_of(of.record).fields
    own = (token for name in ("", *fields) for token in _tokens(of.record, name))
    return frozenset(own).union(*(_within(each.type) for each in fields.values()))


def _places(cls: Any, start: int) -> Iterator[tuple[int, int, int]]:
    """Tokens, each with an offset and a size."""
    for name, (offset, of) in layout_of(cls).fields.items():
        tokens = set(_tokens(cls, name))
        if of.form == "row":
            tokens.update(_tokens(of.record, ""))
            yield from _places(of.record, start + offset)
        elif tokens:
            tokens |= _within(of)
        yield from ((token, start + offset, of.size * of.words) for token in tokens)


def emit() -> str:
    places = {
        (token, kind, offset, size)
        for kind, handle in enumerate(HANDLES)
        for token, offset, size in _places(object_class(handle), 0)
    }
    rows = "".join(
        f"    {{{token:#x}u, {kind}, {offset}, {size}}},\n" for token, kind, offset, size in sorted(places) if size
    )
    count = "const size_t pv_holding_count = sizeof pv_holdings / sizeof *pv_holdings - 1;"
    return f'#include "records.h"\nconst pv_holding pv_holdings[] = {{\n{rows}    {{0}}}};\n{count}\n'
