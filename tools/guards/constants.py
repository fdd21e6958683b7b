"""Looking things up in constant tables with keys that are only known at run time."""

from __future__ import annotations

import itertools
from collections.abc import Mapping
from typing import Any

from ...vuids.api.tables import Table
from . import arithmetic, texts
from .code import Code
from .values import BOOL, U64, Choice, Dynamic, Int, Static, Untranslatable, Value, identity


def _position(code: Code, table: Mapping[Any, Any], key: Dynamic) -> tuple[tuple[Any, ...], str]:
    """A mapping's distinct values, and the code for a key's position among them: one past the end if missing."""
    memo = id(table), key.type.widened
    if memo not in code.unit.memo:
        values = Choice.distinct(table.values())
        positions = values.positions()
        cases = {each: positions[identity(value)] for each, value in table.items() if isinstance(each, int)}
        code.unit.memo[memo] = table, values.values, code.unit.switch(cases, len(values.values), key.type.widened)
    _, distinct, function = code.unit.memo[memo]
    return distinct, f"{function}({key.code})"


def _below(index: str, count: str | int, otherwise: str) -> str:
    return f"({{ uint64_t position_ = {index}; if (position_ >= {count}) {otherwise}; position_; }})"


def _tabular(code: Code, table: Any, key: Value) -> Value:
    if texts.is_text(key) and isinstance(table, str):
        raise Untranslatable("searching within a string needs Python")
    return texts.among(code, key, table) if texts.is_text(key) else key


def get(code: Code, table: Mapping[Any, Any], key: Value, default: Any) -> Value:
    key = _tabular(code, table, key)
    if isinstance(key, Static) or isinstance(getattr(key, "type", None), Choice):
        return code.tabulate(key, lambda each: table.get(each, default))
    values, index = _position(code, table, code.integer(key))
    return code.choose((*values, default), index)


def item(code: Code, table: Any, key: Value) -> Value:
    key = _tabular(code, table, key)
    if isinstance(key, Static) or isinstance(getattr(key, "type", None), Choice):
        return code.tabulate(key, table.__getitem__)
    if not table:
        raise Untranslatable("the table is empty")
    if isinstance(table, Mapping):
        values, index = _position(code, table, code.integer(key))
        return code.choose(values, _below(index, len(values), "SKIP" if isinstance(table, Table) else "HAND_OVER"))
    return code.choose(table, _below(code.word(key), len(table), "HAND_OVER"))


def contains(code: Code, table: Any, key: Value) -> Value:
    key = _tabular(code, table, key)
    if isinstance(key, Static) or isinstance(getattr(key, "type", None), Choice):
        return code.tabulate(key, table.__contains__)
    number = code.integer(key)
    if isinstance(table, range) and table.step == 1:

        def build() -> Value:
            kept = code.keep(number)
            low, high = (
                arithmetic.compare(code, ">=", kept, Static(table.start)),
                arithmetic.compare(code, "<", kept, Static(table.stop)),
            )
            return Dynamic(BOOL, f"({low.code} && {high.code})")

        return code.inline(build)
    cases = {each: 1 for each in table if isinstance(each, int)}
    return Dynamic(BOOL, f"{code.unit.switch(cases, 0, number.type.widened)}({number.code})")


def nested_item(code: Code, rows: Dynamic, index: Value) -> Value:
    """An element of whichever tuple a Choice is."""
    if not all(isinstance(row, tuple | None) for row in rows.type.values):
        raise Untranslatable("only tuples can be indexed once they were looked up themselves")
    flat = [each for row in rows.type.values for each in row or ()]
    if not flat:
        raise Untranslatable("the table is empty")
    lengths = [len(row or ()) for row in rows.type.values]
    starts = code.unit.table([0, *itertools.accumulate(lengths)])

    def build() -> Value:
        row = code.keep_dynamic(rows).code
        position = _below(code.word(index), f"{code.unit.table(lengths)}[{row}]", "HAND_OVER")
        return code.choose(flat, f"({starts}[{row}] + {position})")

    return code.inline(build)


def same(code: Code, left: Dynamic, right: Dynamic) -> Dynamic:
    """Whether two Choices are equal."""
    numbers: dict[Any, int] = {}
    a, b = (code.integer(code.tabulate(each, lambda v: numbers.setdefault(v, len(numbers)))) for each in (left, right))
    return arithmetic.compare(code, "==", a, b)


def bounds_of(struct_code: str) -> Int:
    bits = {"b": 8, "h": 16, "i": 32, "q": 64}[struct_code.lower()]
    return Int(-(2 ** (bits - 1)), 2 ** (bits - 1) - 1) if struct_code.islower() else Int(0, U64.high >> 64 - bits)
