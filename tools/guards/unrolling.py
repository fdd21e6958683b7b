"""Resets and copies of rows, written out for one shape. The runtime's own go through its description word by word."""

from __future__ import annotations

import re
from collections.abc import Iterator

from ...vuids.api.records import Tracked, object_class
from ...vuids.generated.commands import HANDLES
from . import shapes

_USE = re.compile(r"\bpv_(reset|copy)_row\(")
_PARENTHESIS = re.compile(r"[()]")
_SHAPE = ", &shape_"


def _runs(shape: str) -> Iterator[tuple[int, int, str]]:
    """The first word and the length of each run of plain words, and the shape of the container after it, if any."""
    first = 0
    for word, container in [*shapes.containers(shape), (shapes.words(shape), "")]:
        yield first, word - first, container
        first = word + 1


def _clearing(shape: str, kept: int = 0) -> Iterator[str]:
    yield "    uint64_t *row = address;"
    for first, length, container in _runs(shape):
        start = max(first, kept)
        yield from [f"    pv_zero_words(row + {start}, {first + length - start});"] * (first + length > start)
        yield from [f"    pv_clear((pv_block *)row[{first + length}]);"] * bool(container)


def _reset(shape: str) -> Iterator[str]:
    yield f"static inline void reset_{shape}(void *address) {{"
    yield from _clearing(shape)
    yield f"    if (UNLIKELY(pv_wary)) pv_trust(row, {shapes.words(shape)} * sizeof *row);"
    yield "}"


def object_resets() -> str:
    """The file that clears the fields of a new object."""
    classes = [object_class(handle).__name__ for handle in HANDLES]
    functions = (
        "\n".join([f"static void clear_{name}(void *address) {{", *_clearing(name, Tracked._header_words), "}"])
        for name in dict.fromkeys(classes)
    )
    table = ["void (*const pv_clear_fields[])(void *) = {", *(f"    clear_{name}," for name in classes), "};"]
    return "\n".join(['#include "shortcuts.h"', *functions, *table, ""])


def _copy(shape: str) -> Iterator[str]:
    yield from (f"extern const pv_shape shape_{container};" for _, container in shapes.containers(shape))
    yield f"static inline void copy_{shape}(uint64_t *row, const uint64_t *source) {{"
    for first, length, container in _runs(shape):
        yield from [f"    pv_copy_words(row + {first}, source + {first}, {length});"] * bool(length)
        field = f"(pv_block **)&row[{first + length}], (pv_block *)source[{first + length}]"
        yield from [f"    pv_copy_any({field}, &shape_{container});"] * bool(container)
    yield "}"


def _closing(text: str, start: int) -> int:
    depth = 1
    for found in _PARENTHESIS.finditer(text, start):
        if not (depth := depth + (1 if found[0] == "(" else -1)):
            return found.start()
    raise ValueError(f"a parenthesis is not closed: {text[start:][:80]}")


def unrolled(text: str) -> str:
    """A file of C that includes shortcuts.h in its second line."""
    used = set()
    for use in reversed(list(_USE.finditer(text))):
        end = _closing(text, use.end())
        arguments, _, shape = text[use.end() : end].rpartition(_SHAPE)
        text = f"{text[: use.start()]}{use[1]}_{shape}({arguments}{text[end:]}"
        used.add((use[1], shape))
    definitions = (line for verb, shape in sorted(used) for line in (_reset if verb == "reset" else _copy)(shape))
    banner, include, code = text.split("\n", 2)
    return "\n".join([banner, include, *definitions, code])
