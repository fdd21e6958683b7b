"""Python's arithmetic in C. Bounds on every integer pick a type in which the result cannot wrap."""

from __future__ import annotations

import ast
import operator
from collections.abc import Callable
from typing import Any

from .code import Code
from .inference import join
from .values import BOOL, FLOAT, U64, WIDE, Dynamic, Int, Static, Untranslatable, Value, literal, type_of

OPERATORS: dict[type[ast.AST], tuple[str, Callable[[Any, Any], Any]]] = {
    ast.Add: ("+", operator.add),
    ast.Sub: ("-", operator.sub),
    ast.Mult: ("*", operator.mul),
    ast.Div: ("/", operator.truediv),
    ast.FloorDiv: ("//", operator.floordiv),
    ast.Mod: ("%", operator.mod),
    ast.Pow: ("**", operator.pow),
    ast.LShift: ("<<", operator.lshift),
    ast.RShift: (">>", operator.rshift),
    ast.BitAnd: ("&", operator.and_),
    ast.BitOr: ("|", operator.or_),
    ast.BitXor: ("^", operator.xor),
}

_EXACT = Int(-(2**53), 2**53)  # the integers that a double holds
_CHECKED = {"+": "add", "-": "sub", "*": "mul"}
_LONGEST_SHIFT = 63


def _cast(value: Dynamic, to: Int) -> str:
    return f"({to.c}){value.code}"


def _covering(*bounds: Int) -> Int:
    return Int(min(each.low for each in bounds), max(each.high for each in bounds))


def as_float(code: Code, value: Value, exactly: bool = False) -> str:
    number = code.number(value)
    of = type_of(number)
    if exactly and isinstance(of, Int) and not of.within(_EXACT):
        bound = literal(_EXACT.high)
        check = f"if (exact_ > (pv_wide){bound} || -exact_ > (pv_wide){bound}) HAND_OVER;"
        return f"({{ pv_wide exact_ = {code.convert(number, of)}; {check} (double)exact_; }})"
    return code.convert(number, FLOAT)


def binary(code: Code, node_type: type[ast.AST], left: Value, right: Value) -> Value:
    symbol, function = OPERATORS[node_type]
    left, right = code.number(left), code.number(right)
    if symbol == "/":
        return Dynamic(FLOAT, f"({as_float(code, left, True)} / OR_HAND_OVER({as_float(code, right, True)}))")
    if FLOAT in (type_of(left), type_of(right)):
        if symbol not in _CHECKED:
            raise Untranslatable(f"`{symbol}` on a float")
        return Dynamic(FLOAT, f"({as_float(code, left)} {symbol} {as_float(code, right)})")
    a, b = code.integer(left), code.integer(right)
    if symbol in _CHECKED:
        return _ring(symbol, function, a, b)
    if symbol in ("//", "%"):
        return _division(symbol, a, b)
    if symbol == "**" and a.type == Int(2, 2):
        return _shift("<<", Dynamic(Int(1, 1), "1"), b)
    if symbol == "**":
        raise Untranslatable("`**` with another base than 2")
    return _shift(symbol, a, b) if symbol in ("<<", ">>") else _bitwise(symbol, a, b)


def _ring(symbol: str, function: Callable[[int, int], int], a: Dynamic, b: Dynamic) -> Dynamic:
    corners = [function(x, y) for x in (a.type.low, a.type.high) for y in (b.type.low, b.type.high)]
    result = Int(min(corners), max(corners))
    if not result.within(WIDE):
        return Dynamic(WIDE, f"CHECKED({_CHECKED[symbol]}, {a.code}, {b.code})")
    working = _covering(a.type, b.type, result)
    return _narrowed(result, working, f"({_cast(a, working)} {symbol} {_cast(b, working)})")


def _narrowed(result: Int, working: Int, text: str) -> Dynamic:
    return Dynamic(result, text if result.c == working.c else f"({result.c}){text}")


def _division(symbol: str, a: Dynamic, b: Dynamic) -> Dynamic:
    divisor = b if b.type.low > 0 else Dynamic(b.type, f"OR_HAND_OVER({b.code})")
    if a.type.low >= 0 and b.type.low >= 0:
        working = _covering(a.type, b.type)
        result = Int(0, a.type.high // max(b.type.low, 1)) if symbol == "//" else Int(0, max(b.type.high - 1, 0))
        return _narrowed(result, working, f"({_cast(a, working)} {symbol[0]} {_cast(divisor, working)})")
    largest = min(max(-a.type.low, a.type.high) if symbol == "//" else max(-b.type.low, b.type.high), WIDE.high)
    result = Int(0 if symbol == "%" and b.type.low >= 0 else -largest, largest)
    return _narrowed(result, WIDE, f"{'pv_floor_divide' if symbol == '//' else 'pv_modulo'}({a.code}, {divisor.code})")


def _shift(symbol: str, a: Dynamic, b: Dynamic) -> Dynamic:
    if b.type.low == b.type.high and 0 <= b.type.low < 127:
        if symbol == "<<":
            return _ring("*", operator.mul, a, Dynamic(Int(1 << b.type.low, 1 << b.type.low), literal(1 << b.type.low)))
        working = a.type if b.type.low <= _LONGEST_SHIFT else WIDE
        return _narrowed(
            Int(a.type.low >> b.type.low, a.type.high >> b.type.low), working, f"({_cast(a, working)} >> {b.code})"
        )
    if symbol == ">>":
        amount = f"({{ pv_wide shift_ = {b.code}; if (shift_ < 0) HAND_OVER; shift_ < 127 ? (int)shift_ : 127; }})"
        return _narrowed(_covering(a.type, Int(0, 0)), WIDE, f"({_cast(a, WIDE)} >> {amount})")
    amount = f"({{ pv_wide shift_ = {b.code}; if (shift_ < 0 || shift_ > {_LONGEST_SHIFT}) HAND_OVER; (int)shift_; }})"
    power = Dynamic(Int(1, 1 << max(min(b.type.high, _LONGEST_SHIFT), 0)), f"((uint64_t)1 << {amount})")
    return _ring("*", operator.mul, a, power)


def _bitwise(symbol: str, a: Dynamic, b: Dynamic) -> Dynamic:
    masks = [each.type.high for each in (a, b) if each.type.within(U64)]
    if symbol == "&" and masks:  # the other's bits above 64 do not matter, so `a & ~b` stays narrow
        return Dynamic(Int(0, min(masks)), f"({_cast(a, U64)} & {_cast(b, U64)})")
    both = _covering(a.type, b.type)
    size = 1 << max(both.high, ~both.low, 0).bit_length()
    result = Int(-size if both.low < 0 else 0, size - 1)
    return Dynamic(result, f"({_cast(a, result)} {symbol} {_cast(b, result)})")


def unary(code: Code, node_type: type[ast.AST], operand: Value) -> Value:
    number = code.number(operand)
    if node_type is ast.UAdd:
        return number
    if node_type is ast.USub and type_of(number) == FLOAT:
        return Dynamic(FLOAT, f"(-{as_float(code, number)})")
    return binary(code, ast.Sub, Static(-1 if node_type is ast.Invert else 0), code.integer(number))


def compare(code: Code, symbol: str, left: Value, right: Value) -> Dynamic:
    left, right = code.number(left), code.number(right)
    if FLOAT in (type_of(left), type_of(right)):
        return Dynamic(BOOL, f"({as_float(code, left, True)} {symbol} {as_float(code, right, True)})")
    a, b = code.integer(left), code.integer(right)
    working = _covering(a.type, b.type)
    return Dynamic(BOOL, f"({_cast(a, working)} {symbol} {_cast(b, working)})")


def extreme(code: Code, symbol: str, left: Value, right: Value) -> Value:
    """`min` or `max`, which keep the first of two that do not compare, as with NaN."""

    def build() -> Value:
        a, b = code.keep(code.number(left)), code.keep(code.number(right))
        first, second = type_of(a), type_of(b)
        both = result = join(first, second)
        if isinstance(first, Int) and isinstance(second, Int):
            pick = min if symbol == "<" else max
            result = Int(pick(first.low, second.low), pick(first.high, second.high))
        test = compare(code, symbol, b, a).code
        return Dynamic(result, f"({result.c})({test} ? {code.convert(b, both)} : {code.convert(a, both)})")

    return code.inline(build)
