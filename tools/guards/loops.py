"""Loops over everything that can be iterated. Those over short constant tables are unrolled."""

from __future__ import annotations

import ast
from collections.abc import Callable, Sequence

from . import arguments, arithmetic, constants, state
from .code import Code
from .values import (
    U32,
    U64,
    Choice,
    Container,
    Dynamic,
    Elements,
    Group,
    Int,
    Static,
    Untranslatable,
    Value,
    Wording,
    type_of,
)

# Emits the body of a loop for one value. It may be called many times.
Body = Callable[[Value], None]

LONGEST_UNROLLED = 48


def counted(code: Code, start: Value, stop: Value, step: int, body: Callable[[Dynamic], None]) -> None:
    first, last = (
        code.keep_dynamic(code.integer(start), "start"),
        code.keep_dynamic(code.integer(stop), "stop", copy=True),
    )
    low, high = min(first.type.low, last.type.low), max(first.type.high, last.type.high)
    index = code.variable(Int(low, high + step - 1) if step > 0 else Int(low + step + 1, high), "i")
    inside = Int(first.type.low, max(last.type.high - 1, first.type.low)) if step > 0 else Int(low, high)
    with code.captured() as lines:
        body(Dynamic(inside, index.code if inside.c == index.type.c else f"({inside.c}){index.code}"))
    test = arithmetic.compare(code, "<" if step > 0 else ">", index, last).code
    code.emit_block(f"for ({index.code} = {first.code}; {test}; {index.code} += {step})", lines)


def over(code: Code, iterable: Value, body: Body, part: str = "") -> None:
    """`part` is "items" or "values" for a Map."""
    iterable = code.keep(iterable, "items")
    match iterable:
        case Group(items):
            for item in items:
                body(item)
        case Static(table) if not isinstance(table, Wording):
            rows = sorted(table) if isinstance(table, set | frozenset) else code.tabulate(iterable, list).value  # type: ignore[union-attr]
            if len(rows) > LONGEST_UNROLLED:
                counted(code, Static(0), Static(len(rows)), 1, lambda i: body(code.choose(rows, i.code)))
            else:
                over(code, Group(tuple(map(Static, rows))), body)
        case Dynamic(Choice()):
            counted(
                code,
                Static(0),
                code.tabulate(iterable, len),
                1,
                lambda i: body(constants.nested_item(code, iterable, i)),
            )
        case Dynamic(Elements(), array):
            counted(
                code,
                Static(0),
                Dynamic(U64, f"{array}.count"),
                1,
                lambda i: body(arguments.element(code, iterable, i.code)),
            )
        case Dynamic(Container()):
            _over_container(code, state.Elements(code, iterable), part, body)
        case _:
            raise Untranslatable("a guard cannot loop over this")


def _over_container(code: Code, elements: state.Elements, part: str, body: Body) -> None:
    index, element = code.variable(U32, "i").code, code.variable(U64, "element").code
    with code.captured() as lines:
        wants_value = bool(part) or elements.key is None
        for destroyed in (elements.is_destroyed(element, False), wants_value and elements.is_destroyed(element, True)):
            if destroyed:
                code.emit(f"if ({destroyed}) continue;")
        loaded = []
        if elements.key and part != "values":
            loaded.append(state.load(code, elements.place(element, False), elements.key))
        if wants_value:
            loaded.append(state.load(code, elements.place(element), elements.value))
        body(Group(tuple(loaded)) if part == "items" else loaded[0])
    code.emit_block(f"for ({index} = 0; ({element} = (uint64_t){elements.at(index)}); {index}++)", lines)


def over_children(code: Code, parent: Dynamic, cls: type, body: Body) -> None:
    owner = state.pointer_to(code, code.keep(Dynamic(parent.type, code.present(parent)), "parent"))
    child = code.variable(U64, "child").code
    with code.captured() as lines:
        code.emit(f"if (!{state.of_class(code, f'(void *){child}', cls).code}) continue;")
        body(state.any_object(code, child, cls, nullable=False))
    step = f"{child} = (uint64_t)pv_next_child({owner}, (void *){child})"
    code.emit_block(f"for ({child} = 0; ({step});)", lines)


def enumerated(code: Code, start: Value, iterate: Callable[[Body], None], body: Body, unrolled: bool) -> None:
    if unrolled and isinstance(start, Static):
        numbers = iter(range(start.value, start.value + LONGEST_UNROLLED + 1))
        iterate(lambda item: body(Group((Static(next(numbers)), item))))
        return
    counter = code.variable(Int(0, 2**62), "count")
    code.emit(f"{counter.code} = 0;")

    def step(item: Value) -> None:
        number = code.keep(Dynamic(counter.type, f"{counter.code}++"), "number")
        is_zero = isinstance(start, Static) and start.value == 0
        body(Group((number if is_zero else arithmetic.binary(code, ast.Add, number, start), item)))

    iterate(step)


def zipped(code: Code, iterables: Sequence[Value], strict: bool, body: Body) -> None:
    kept = [code.keep(each, "items") for each in iterables]
    if all(isinstance(each, Group | Static) for each in kept):
        columns = [each.items if isinstance(each, Group) else tuple(map(Static, each.value)) for each in kept]  # type: ignore[union-attr]
        over(code, Group(tuple(Group(row) for row in zip(*columns, strict=strict))), body)
        return
    arrays = [each for each in kept if isinstance(each, Dynamic) and isinstance(type_of(each), Elements)]
    if len(arrays) != len(kept):
        raise Untranslatable("`zip` takes either arrays or tuples")
    shortest: Value = Dynamic(U64, f"{arrays[0].code}.count")
    for array in arrays[1:]:
        if strict:
            code.emit(f"if ({array.code}.count != {arrays[0].code}.count) HAND_OVER;")
        shortest = arithmetic.extreme(code, "<", shortest, Dynamic(U64, f"{array.code}.count"))
    counted(
        code, Static(0), shortest, 1, lambda i: body(Group(tuple(arguments.element(code, a, i.code) for a in arrays)))
    )
