"""Emits the descriptions of records and containers by which the runtime resets and copies them."""

from __future__ import annotations

from collections.abc import Iterator

from ...vuids.api.records import CLASSES, FieldType, Row, Tracked, layout_of, object_class
from ...vuids.generated.commands import HANDLES

_TEXT = FieldType("list", value=FieldType("int"))


def _containers(field: FieldType, word: int) -> Iterator[tuple[int, FieldType]]:
    if field.form == "row":
        for inner in layout_of(field.record).fields.values():
            yield from _containers(inner.type, word + inner.word)
    elif field.form in ("list", "set", "map", "text"):
        yield word, _TEXT if field.form == "text" else field


def emit() -> str:
    definitions: dict[str, str] = {}

    def define(name: str, words: int, containers: list[tuple[int, FieldType]], key: FieldType | None) -> None:
        fields = ", ".join(f"{{{word}, &shape_{each.name}}}" for word, each in containers)
        listed = f"(const struct pv_container_field[]){{{fields}}}" if fields else "NULL"
        keys = f"{int(key is not None)}, {int(key is not None and key.form == 'object')}"
        definitions[name] = f'const pv_shape shape_{name} = {{"{name}", {words}, {keys}, {len(containers)}, {listed}}};'
        for _, each in containers:
            if each.name not in definitions:
                nested = list(_containers(each.value, int(each.key is not None))) if each.value else []
                define(each.name, each.element_words, nested, each.key)

    for _, cls in sorted(CLASSES.items()):
        if cls not in (Row, Tracked):
            define(layout_of(cls).name, layout_of(cls).words, list(_containers(FieldType("row", cls), 0)), None)
    return "\n".join([
        '#include "records.h"',
        *(f"extern const pv_shape shape_{name};" for name in definitions),
        *definitions.values(),
        "const pv_shape *const pv_shapes[] = {", *(f"    &shape_{name}," for name in definitions), "    NULL};",
        "const pv_shape *const pv_object_shapes[] = {",
        *(f"    &shape_{layout_of(object_class(handle)).name}," for handle in HANDLES), "};", "",
    ])  # fmt: skip
