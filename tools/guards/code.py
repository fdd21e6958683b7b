"""The body of one C function while it is being written, and the conversions between values."""

from __future__ import annotations

import contextlib
import itertools
import operator
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from .effects import Effects
from .unit import Unit
from .values import (
    BOOL,
    FLOAT,
    NONE,
    TEXT,
    AnyStructure,
    Attribute,
    Choice,
    Container,
    Dynamic,
    Elements,
    Group,
    Int,
    Maybe,
    MaybeTuple,
    Plain,
    Record,
    Static,
    Structure,
    Tuple,
    Type,
    Untranslatable,
    Value,
    declare,
    identity,
    literal,
    quoted,
    type_of,
)

_FAILS = object()


class Code:
    def __init__(self, unit: Unit) -> None:
        self.unit = unit
        self.lines: list[str] = []
        self.variables: list[str] = []
        self.uses_floats = False
        self.effects = Effects()
        self._numbers = itertools.count(1)

    # Text

    def emit(self, line: str) -> None:
        self.lines.append(line)

    @contextlib.contextmanager
    def captured(self) -> Iterator[list[str]]:
        outer, self.lines = self.lines, []
        try:
            yield self.lines
        finally:
            self.lines = outer

    def emit_block(self, head: str, body: list[str]) -> None:
        self.lines += [f"{head} {{", *(f"    {line}" for line in body), "}"]

    def fresh(self, stem: str) -> str:
        return f"{stem}_{next(self._numbers)}"

    def variable(self, of: Type, stem: str) -> Dynamic:
        name = self.fresh(stem)
        self.variables.append(f"{declare(self.unit.c_type(of), name)} = {{0}};")
        return Dynamic(of, name)

    def keep(self, value: Value, stem: str = "value", copy: bool = False) -> Value:
        """Evaluate a value now, so that it can be used any number of times."""
        if isinstance(value, Group):
            return Group(tuple(self.keep(item, stem, copy) for item in value.items), value.cls)
        if isinstance(value, Attribute):
            return Attribute(self.keep_dynamic(value.receiver, stem), value.name)
        if isinstance(value, Static):
            return value
        if copy or not value.code.isidentifier():
            kept = self.variable(value.type, stem)
            self.emit(f"{kept.code} = {value.code};")
            value = kept
        return self.unpacked(value)

    def keep_dynamic(self, value: Dynamic, stem: str = "value", copy: bool = False) -> Dynamic:
        kept = self.keep(value, stem, copy)
        assert isinstance(kept, Dynamic)
        return kept

    def unpacked(self, value: Dynamic) -> Value:
        if not isinstance(value.type, Tuple):
            return value
        parts = (self.unpacked(Dynamic(part, f"{value.code}.part{i}")) for i, part in enumerate(value.type.parts))
        return Group(tuple(parts), value.type.cls)

    def inline(self, build: Callable[[], Value]) -> Value:
        """Make one expression of the statements that `build` emits and the value that it returns."""
        with self.captured() as lines:
            value = build()
            if not lines:
                return value
            of = type_of(value)
            result = self.convert(value, of)
        return Dynamic(of, "({ " + " ".join(line.strip() for line in lines) + f" {result}; }})")

    # Conversions

    def convert(self, value: Value, target: Type) -> str:
        """The code of a value as a type that can hold it."""
        source = type_of(value)
        if isinstance(target, Tuple):
            return self._convert_tuple(value, target)
        if isinstance(target, MaybeTuple) and source != target:
            return self._tuple_or_none(value, target)
        if isinstance(target, Choice):
            positions = target.positions()
            if isinstance(value, Static):
                return str(positions[identity(value.value)])
            assert isinstance(value, Dynamic)
            if source == NONE:
                return f"((void){value.code}, {positions[identity(None)]})"
            indices = [positions[identity(each)] for each in value.type.values]
            return value.code if indices == list(range(len(indices))) else f"{self.unit.table(indices)}[{value.code}]"
        if target == TEXT and source != TEXT:
            return self._constant_text(value)
        if isinstance(target, Maybe) and not isinstance(source, Int | Maybe):
            return self._number_or_none(value)
        if isinstance(value, Static):
            return "0" if value.value is None else literal(float(value.value) if target == FLOAT else value.value)
        assert isinstance(value, Dynamic)
        if source == NONE and target != NONE:
            return f"((void){value.code}, NULL)"
        return value.code if source.c == target.c else f"({self.unit.c_type(target)}){value.code}"

    def _constant_text(self, value: Value) -> str:
        if isinstance(value, Static):
            return f"((pv_text){{{quoted(value.value)}, {len(value.value.encode())}}})"
        if not (isinstance(value, Dynamic) and isinstance(value.type, Choice)):
            raise Untranslatable("a string is needed here")
        chosen = f"{self.unit.strings(value.type.values)}[{value.code}]"
        return f"({{ const char *text_ = {chosen}; (pv_text){{text_, strlen(text_)}}; }})"

    def _number_or_none(self, value: Value) -> str:
        if not isinstance(value, Dynamic):
            return "PV_NONE"
        if value.type == NONE:
            return f"((void){value.code}, PV_NONE)"
        missing = self.unit.table([each is None for each in value.type.values])
        numbers = self.unit.table([each or 0 for each in value.type.values])
        return f"({{ uint64_t index_ = {value.code}; {missing}[index_] ? PV_NONE : (pv_wide){numbers}[index_]; }})"

    def _tuple_or_none(self, value: Value, target: MaybeTuple) -> str:
        c_type, source = self.unit.c_type(target), type_of(value)
        if source == NONE:
            return f"((void){self.convert(value, NONE)}, ({c_type}){{0}})"
        if isinstance(source, MaybeTuple) and isinstance(value, Dynamic):
            return self.convert(Dynamic(source.pair, value.code), target.pair)

        def build() -> Value:
            kept = self.keep(value)
            is_given = (
                self.tabulate(kept, lambda each: each is not None) if isinstance(source, Choice) else Static(True)
            )
            given = f"({c_type}){{1, {self.convert(kept, target.given)}}}"
            return Dynamic(target, f"({self.integer(is_given).code} ? {given} : ({c_type}){{0}})")

        return self.convert(self.inline(build), target)

    def without_none(self, value: Value) -> Value:
        if not (isinstance(value, Dynamic) and isinstance(value.type, MaybeTuple)):
            return value
        given = f"__auto_type pair_ = {value.code}; if (!pair_.part0) HAND_OVER;"
        return Dynamic(value.type.given, f"({{ {given} pair_.part1; }})")

    def _convert_tuple(self, value: Value, target: Tuple) -> str:
        if isinstance(value, Dynamic) and value.type == target:
            return value.code

        def build() -> Value:
            parts = ", ".join(map(self.convert, self.parts(value, len(target.parts)), target.parts))
            return Dynamic(target, f"(({self.unit.c_type(target)}){{{parts}}})")

        return self.inline(build).code  # type: ignore[union-attr]

    def parts(self, value: Value, count: int) -> Sequence[Value]:
        """Unpack a tuple."""
        value = value if isinstance(value, Group) else self.keep(self.without_none(value))
        if isinstance(value, Group) and len(value.items) == count:
            return value.items
        if isinstance(value, Static) or isinstance(type_of(value), Choice):
            return [self.tabulate(value, lambda row, i=i: _exactly(row, count)[i]) for i in range(count)]  # type: ignore[misc]
        raise Untranslatable("only tuples can be unpacked")

    def number(self, value: Value) -> Static | Dynamic:
        if isinstance(value, Static) and isinstance(value.value, int | float):
            return value
        if isinstance(value, Dynamic) and isinstance(value.type, Choice):
            return self.tabulate(value, operator.pos)
        if isinstance(value, Dynamic) and isinstance(value.type, Maybe):
            given = f"pv_wide given_ = {value.code}; if (given_ == PV_NONE) HAND_OVER;"
            return Dynamic(value.type.number, f"({{ {given} ({value.type.number.c})given_; }})")
        if isinstance(value, Dynamic) and (isinstance(value.type, Int) or value.type == FLOAT):
            return value
        raise Untranslatable("a number is needed here")

    def integer(self, value: Value) -> Dynamic:
        number = self.number(value)
        of = type_of(number)
        if not isinstance(of, Int):
            raise Untranslatable("an integer is needed here")
        return Dynamic(of, self.convert(number, of))

    def word(self, value: Value) -> str:
        """A count, position or address. One that does not fit is left to Python."""
        number = self.integer(value)
        if number.type.c == "uint64_t":
            return number.code
        return f"({{ pv_wide word_ = {number.code}; if (word_ >> 64) HAND_OVER; (uint64_t)word_; }})"

    def position(self, value: Value, count: str) -> str:
        """An index as Python reads it. The result may be out of range."""
        index = self.integer(value)
        return index.code if index.type.c == "uint64_t" else f"pv_position({index.code}, {count})"

    def truth(self, value: Value) -> Static | Dynamic:
        if isinstance(value, Group):
            return Static(bool(value.items))
        if isinstance(value, Static) or (isinstance(value, Dynamic) and isinstance(value.type, Choice)):
            return self.tabulate(value, bool)
        if isinstance(value, Dynamic):
            match value.type:
                case Int(0, 1):
                    return value
                case MaybeTuple():
                    return Dynamic(BOOL, f"{value.code}.part0")
                case Maybe():
                    return Dynamic(BOOL, f"(({value.code} & ~PV_NONE) != 0)")
                case Plain("string"):
                    return Dynamic(BOOL, f"({value.code}.length != 0)")
                case Int() | Structure() | AnyStructure() | Record() | Plain("float" | "None"):
                    return Dynamic(BOOL, f"({value.code} != 0)")
                case Elements():
                    return Dynamic(BOOL, f"({value.code}.count != 0)")
                case Container() | Plain("set"):
                    return Dynamic(BOOL, f"(pv_count(*{value.code}) != 0)")
        raise Untranslatable("a guard cannot tell whether this is true")

    def tabulate(self, value: Value, function: Callable[[Any], Any]) -> Static | Dynamic:
        """Apply a Python function to a constant, or to each that a Choice may be. Where it raises, Python decides."""
        if isinstance(value, Static):
            try:
                return Static(function(value.value))
            except Untranslatable:
                raise
            except Exception as error:
                raise Untranslatable(f"{type(error).__name__}: {error}") from None
        assert isinstance(value, Dynamic)
        results = [_attempt(function, each) for each in value.type.values]
        possible = [result for result in results if result is not _FAILS]
        if not possible:
            raise Untranslatable("this fails for every value that it can have")
        index = value.code
        if len(possible) < len(results):
            valid = self.unit.table([result is not _FAILS for result in results])
            index = f"({{ uint64_t index_ = {index}; if (!{valid}[index_]) HAND_OVER; index_; }})"
        return self.choose([possible[0] if result is _FAILS else result for result in results], index)

    def choose(self, values: Sequence[Any], index: str) -> Static | Dynamic:
        """The constant at a position that is known to be in range."""
        distinct = Choice.distinct(values)
        if len(distinct.values) == 1 and index.isidentifier():
            return Static(values[0])
        if all(isinstance(each, int) for each in values):
            bounds = Int(min(values), max(values))
            return Dynamic(bounds, f"({bounds.c}){self.unit.table(values)}[{index}]")
        if all(isinstance(each, float) for each in values):
            return Dynamic(FLOAT, f"{self.unit.table(values)}[{index}]")
        return Dynamic(distinct, self.convert(Dynamic(Choice(tuple(values)), index), distinct))

    def present(self, value: Dynamic) -> str:
        """Python raises on an attribute of None, and must get the chance to."""
        return f"OR_HAND_OVER({value.code})" if value.type.nullable else value.code


def _attempt(function: Callable[[Any], Any], argument: Any) -> Any:
    try:
        return function(argument)
    except Exception:
        return _FAILS


def _exactly(row: Any, count: int) -> Any:
    if len(row) != count:
        raise ValueError(f"{len(row)} values cannot be unpacked into {count}")
    return row
