"""Emits the descriptions of records and containers by which the runtime resets and copies them."""

from __future__ import annotations

import functools
from collections.abc import Iterator
from typing import NamedTuple

from ...vuids.api.native import WORD
from ...vuids.api.records import CLASSES, FieldType, Row, Tracked, layout_of, object_class
from ...vuids.generated.commands import HANDLES
from .layouts import symbol

_TEXT = FieldType("list", value=FieldType("int"))


def _containers(field: FieldType, word: int) -> Iterator[tuple[int, FieldType]]:
    if field.form == "row":
        for inner in layout_of(field.record).fields.values():
            yield from _containers(inner.type, word + inner.word)
    elif field.form in ("list", "set", "map", "text"):
        yield word, _TEXT if field.form == "text" else field


class _Shape(NamedTuple):
    name: str  # by which Python asks for it
    words: int
    containers: list[tuple[int, FieldType]]
    key: FieldType | None


@functools.cache
def _shapes() -> dict[str, _Shape]:
    """By their symbols."""
    rows = (FieldType("row", cls) for _, cls in sorted(CLASSES.items()) if cls not in (Row, Tracked))
    found = {symbol(row): _Shape(row.name, row.words, list(_containers(row, 0)), None) for row in rows}
    pending = [each for shape in found.values() for _, each in shape.containers]
    while pending:
        if symbol(each := pending.pop()) not in found:
            nested = list(_containers(each.value, int(each.key is not None))) if each.value else []
            found[symbol(each)] = _Shape(each.name, each.element_words, nested, each.key)
            pending += (inner for _, inner in nested)
    return found


@functools.cache
def words() -> dict[str, int]:
    return {name: shape.words for name, shape in _shapes().items()}


def _definition(name: str, shape: _Shape) -> str:
    fields = ", ".join(f"{{{word}, &shape_{symbol(each)}}}" for word, each in shape.containers)
    listed = f"(const struct pv_container_field[]){{{fields}}}" if fields else "NULL"
    keys = f"{int(shape.key is not None)}, {int(shape.key is not None and shape.key.form == 'object')}"
    return (
        f'const pv_shape shape_{name} = {{"{shape.name}", {shape.words}, {keys}, {len(shape.containers)}, {listed}}};'
    )


def _offsets() -> Iterator[str]:
    for owner, cls in sorted(CLASSES.items()):
        for name, field in layout_of(cls).fields.items():
            yield f"const uint32_t at_{owner}_{name} = {field.word * WORD};"


def emit(quick: bool) -> str:
    return "\n".join([
        '#include "records.h"',
        *(f"extern const pv_shape shape_{name};" for name in _shapes()),
        *(_definition(*each) for each in _shapes().items()),
        "const pv_shape *const pv_shapes[] = {", *(f"    &shape_{name}," for name in _shapes()), "    NULL};",
        "const pv_shape *const pv_object_shapes[] = {",
        *(f"    &shape_{object_class(handle).__name__}," for handle in HANDLES), "};",
        *(_offsets() if quick else ()), "",
    ])  # fmt: skip
