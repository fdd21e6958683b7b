"""The C of Python's built-in functions."""

from __future__ import annotations

import ast
import functools
import math

from ...vuids.api import views
from ...vuids.api.records import Tracked
from . import arithmetic, state
from .code import Code
from .intrinsics import INTRINSICS, constant, intrinsic
from .values import (
    BOOL,
    FLOAT,
    LOCAL_SET,
    U32,
    U64,
    Choice,
    Container,
    Dynamic,
    Elements,
    Group,
    Int,
    Record,
    Static,
    Structure,
    Untranslatable,
    Value,
    type_of,
)


@intrinsic(len)
def _len(code: Code, value: Value) -> Value:
    match value:
        case Group(items):
            return Static(len(items))
        case Dynamic(Elements(), array):
            return Dynamic(U64, f"{array}.count")
        case Dynamic(Container()):
            return state.Elements(code, value).length()
        case Dynamic(Choice()):
            return code.tabulate(value, len)
        case Dynamic(of, local_set) if of == LOCAL_SET:
            return Dynamic(U32, f"pv_count(*{local_set})")
    raise Untranslatable("a guard cannot tell this length")


@intrinsic(bool)
def _bool(code: Code, value: Value) -> Value:
    return code.truth(value)


@intrinsic(float)
def _float(code: Code, value: Value) -> Value:
    return Dynamic(FLOAT, arithmetic.as_float(code, value))


def _rounded(code: Code, value: Value, function: str) -> Value:
    if type_of(code.number(value)) != FLOAT:
        return value
    rounded = (
        f"double whole_ = {function}({arithmetic.as_float(code, value)}); if (!(fabs(whole_) < 0x1p62)) HAND_OVER;"
    )
    return Dynamic(Int(-(2**62), 2**62), f"({{ {rounded} (int64_t)whole_; }})")


def _classified(code: Code, value: Value, function: str) -> Value:
    return Dynamic(BOOL, f"({function}({arithmetic.as_float(code, value)}) != 0)")


for _function, _name in ((int, "trunc"), (math.floor, "floor"), (math.ceil, "ceil")):
    INTRINSICS[_function] = functools.partial(_rounded, function=_name)
for _test in (math.isnan, math.isinf, math.isfinite):
    INTRINSICS[_test] = functools.partial(_classified, function=_test.__name__)


@intrinsic(abs)
def _abs(code: Code, value: Value) -> Value:
    if type_of(code.number(value)) == FLOAT:
        return Dynamic(FLOAT, f"fabs({arithmetic.as_float(code, value)})")

    def build() -> Value:
        kept = code.keep(code.number(value))
        return arithmetic.extreme(code, ">", kept, arithmetic.unary(code, ast.USub, kept))

    return code.inline(build)


@intrinsic(type)
def _type(code: Code, value: Value) -> Value:
    if isinstance(value, Dynamic) and isinstance(value.type, Structure) and not value.type.nullable:
        code.effects.ask(value.type.name, type)
        return Static(views.view_class(value.type.name))
    raise Untranslatable("`type` only works on structures")


@intrinsic(isinstance)
def _isinstance(code: Code, value: Value, classes: Value) -> Value:
    wanted = constant(classes)
    if isinstance(value, Dynamic) and isinstance(value.type, Structure):
        code.effects.ask(value.type.name, wanted)
        matches = issubclass(views.view_class(value.type.name), wanted)
        return code.truth(value) if matches and value.type.nullable else Static(matches)
    if isinstance(value, Dynamic) and isinstance(value.type, Record) and isinstance(wanted, type):
        if issubclass(value.type.cls, wanted):
            return code.truth(value) if value.type.nullable else Static(True)
        if not issubclass(wanted, value.type.cls) or not issubclass(wanted, Tracked):
            return Static(False)
        return code.truth(state.of_class(code, value.code, wanted))
    raise Untranslatable("`isinstance` only works on structures and records")


def method_of_integer(code: Code, name: str, value: Value) -> Value:
    functions = {"bit_count": "(uint64_t)__builtin_popcountll", "bit_length": "pv_bit_length"}
    if name not in functions:
        raise Untranslatable(f"`{name}` of an integer needs Python")
    return Dynamic(Int(0, 64), f"{functions[name]}({code.word(value)})")
