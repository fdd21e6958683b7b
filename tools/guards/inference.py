"""Finds the type of a variable, which must hold all that is assigned to it."""

from __future__ import annotations

import functools
from collections import Counter
from dataclasses import dataclass, field, replace

from ...vuids.api.records import Tracked
from .values import (
    FLOAT,
    NONE,
    AnyStructure,
    Choice,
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
    type_of,
)

_MOST_GROWTHS = 200


def join(a: Type, b: Type) -> Type:
    """The type that can hold values of both."""
    if a == b:
        return a
    for first, second in ((a, b), (b, a)):
        match first, second:
            case Int(), Int():
                return Int(min(first.low, second.low), max(first.high, second.high))
            case Int(), Plain("float") if first.within(Int(-(2**53), 2**53)):
                return FLOAT
            case Int(), Plain("None"):
                return Maybe(first)
            case Maybe(number), Int(low, high) | Maybe(Int(low, high)):
                return Maybe(Int(min(number.low, low), max(number.high, high)))
            case Maybe() | MaybeTuple() | AnyStructure(), Plain("None"):
                return first
            case Tuple(), Plain("None"):
                return MaybeTuple(first)
            case Tuple(), Choice(values) if any(each is None for each in values):
                return join(join(first, Choice(tuple(each for each in values if each is not None))), NONE)
            case MaybeTuple(given), Tuple() | MaybeTuple() | Choice():
                return join(join(given, second.given if isinstance(second, MaybeTuple) else second), NONE)
            case Int() | Maybe(), Choice(values) if all(isinstance(each, int | None) for each in values):
                return functools.reduce(join, [first, *(type_of(Static(each)) for each in values)])
            case Plain("string"), Choice(values) if all(isinstance(each, str) for each in values):
                return first
            case Structure() | Record(), Plain("None"):
                return replace(first, nullable=True)
            case Structure(), Structure() if first.name == second.name:
                return replace(first, nullable=True)
            case Structure() | AnyStructure(), Structure():
                return AnyStructure()
            case Record(), Record():
                common = next(cls for cls in first.cls.__mro__ if issubclass(second.cls, cls))
                if common is first.cls or issubclass(common, Tracked):
                    return Record(common, first.nullable or second.nullable)
            case Choice(), Choice():
                return Choice.distinct((*first.values, *second.values))
            case Choice(), Plain("None"):
                return Choice.distinct((*first.values, None))
            case Tuple(), Tuple() if len(first.parts) == len(second.parts):
                return Tuple(tuple(map(join, first.parts, second.parts)), first.cls)
            case Tuple(), Choice() if all(
                isinstance(each, tuple) and len(each) == len(first.parts) for each in second.values
            ):
                joined: Type = first
                for each in second.values:
                    joined = join(joined, type_of(Group(tuple(map(Static, each)))))
                return joined
    raise Untranslatable("one value may be of two different types")


def widened(of: Type) -> Type:
    """Rounds integer bounds up to a few classes, so that loops settle and helpers have few versions."""
    if isinstance(of, Tuple):
        return Tuple(tuple(map(widened, of.parts)), of.cls)
    if isinstance(of, MaybeTuple):
        return join(widened(of.given), NONE)
    if isinstance(of, Maybe):
        return Maybe(of.number.widened)
    return of.widened if isinstance(of, Int) else of


class Retry(Exception):
    """More has been learnt about a variable, so the function is translated again."""


@dataclass
class Knowledge:
    """What survives a Retry. A name that is assigned in one place keeps its exact value, constants included."""

    first_assignments: dict[object, int] = field(default_factory=dict)
    variables: dict[object, Type | None] = field(default_factory=dict)  # those assigned in several places
    growths: Counter[object] = field(default_factory=Counter)

    def accommodate(self, key: object, of: Type) -> Type:
        known = self.variables.get(key)
        grown = widened(join(known, of) if known else of)
        if not known or grown == known:
            self.variables[key] = grown
            return grown
        if self.growths[key] == _MOST_GROWTHS:
            raise Untranslatable("there is no end to the constants that this may be")
        self.variables[key] = grown
        self.growths[key] += 1
        raise Retry
