"""Emits the descriptions of records and containers by which the runtime resets and copies them."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ...vuids.api.fields import CLASSES, FieldType, layout_of
from ...vuids.api.native import WORD
from ...vuids.api.records import Row, Tracked, object_class
from ...vuids.generated.commands import HANDLES
from .layouts import symbol

_NUMBER, _OBJECT = FieldType("int"), FieldType("object")
_TEXT = FieldType("list", value=_NUMBER)


def _containers(field: FieldType, word: int) -> Iterator[tuple[int, FieldType]]:
    if field.form == "row":
        for inner in layout_of(field.record).fields.values():
            yield from _containers(inner.type, word + inner.offset // WORD)
    elif field.form == "text" or field.key or field.value:
        yield word, _TEXT if field.form == "text" else field


def _of_scratch(values: Iterable[FieldType]) -> Iterator[FieldType]:
    """Any rule may ask for these, translated or not."""
    yield from (FieldType("set", key=key) for key in (_NUMBER, _OBJECT))
    for value in (_NUMBER, _TEXT, *values):
        yield from (FieldType(form, value=value) for form in ("list", "ranges"))
        yield from (FieldType("map", key=key, value=value) for key in (_NUMBER, _OBJECT))


class _Shape(NamedTuple):
    name: str  # by which Python asks for it
    words: int
    form: str
    containers: list[tuple[int, FieldType]]


def _form(container: FieldType) -> str:
    if container.key:
        return "PV_OBJECT_MAP" if container.key.form == "object" else "PV_MAP"
    return f"PV_{container.form.upper()}"


@functools.cache
def _shapes(names: tuple[str, ...]) -> dict[str, _Shape]:
    """By their symbols."""
    rows = [FieldType("row", cls) for cls in (CLASSES[name] for name in sorted(names)) if cls not in (Row, Tracked)]
    found = {symbol(row): _Shape(row.name, row.words, "PV_ROW", list(_containers(row, 0))) for row in rows}
    pending = [each for shape in found.values() for _, each in shape.containers]
    pending += _of_scratch(row for row in rows if issubclass(row.record, Row))
    while pending:
        if symbol(each := pending.pop()) not in found:
            nested = list(_containers(each.value, each.head_words)) if each.value else []
            found[symbol(each)] = _Shape(each.name, each.element_words, _form(each), nested)
            pending += (inner for _, inner in nested)
    return found


def words(name: str) -> int:
    return _shapes(tuple(CLASSES))[name].words


def containers(name: str) -> list[tuple[int, str]]:
    """The word and the shape of each that a shape holds."""
    return [(word, symbol(each)) for word, each in _shapes(tuple(CLASSES))[name].containers]


def _definition(name: str, shape: _Shape) -> str:
    fields = ", ".join(f"{{{word}, &shape_{symbol(each)}}}" for word, each in shape.containers)
    listed = f"(const struct pv_container_field[]){{{fields}}}" if fields else "NULL"
    spares = "NULL" if shape.form == "PV_ROW" else "(pv_block *[PV_CAPACITY_BITS + 1]){0}"
    members = f'"{shape.name}", {shape.words}, {shape.form}, {len(shape.containers)}, {listed}, {spares}'
    return f"const pv_shape shape_{name} = {{{members}}};"


def _offsets() -> Iterator[str]:
    for owner, cls in sorted(CLASSES.items()):
        for name, field in layout_of(cls).fields.items():
            yield f"const uint32_t at_{owner}_{name} = {field.offset};"


def emit(quick: bool) -> str:
    shapes = _shapes(tuple(CLASSES))
    return "\n".join([
        '#include "records.h"',
        *(f"extern const pv_shape shape_{name};" for name in shapes),
        *(_definition(*each) for each in shapes.items()),
        "const pv_shape *const pv_shapes[] = {", *(f"    &shape_{name}," for name in shapes), "    NULL};",
        "const pv_shape *const pv_object_shapes[] = {",
        *(f"    &shape_{object_class(handle).__name__}," for handle in HANDLES), "};",
        *(_offsets() if quick else ()), "",
    ])  # fmt: skip
