"""Questions to the driver in C, as vuids/api/driver.py has them in Python."""

from __future__ import annotations

from typing import Any

from ...vuids.api import driver
from ...vuids.api.views import Form, view_class
from ...vuids.generated.capabilities import FIRST_ENTRY_SLOT
from ...vuids.generated.commands import ENTRIES_OF_COMMAND, INSTANCE_COMMANDS
from . import arguments, arithmetic, state
from .code import Code
from .constants import bounds_of
from .intrinsics import constant, intrinsic
from .values import BOOL, NONE, U64, AnyStructure, Dynamic, Elements, Record, Static, Structure, Value, type_of


def bits_of(code: Code, value: Value) -> str:
    of = type_of(value)
    if isinstance(of, Record):
        return f"pv_handle_of({state.pointer_to(code, value)})"
    if isinstance(of, Structure | AnyStructure) or of == NONE:
        return f"(uint64_t){code.convert(value, of)}"
    if isinstance(of, Elements):
        return f"(uint64_t){code.convert(value, of)}.data"
    return f"(uint64_t){code.integer(value).code}"


def blank_array(code: Code, form: Form, size: int, count: Value) -> Dynamic:
    stype = driver.stype_of(form)
    return Dynamic(
        Elements(form), f"TRY(pv_blanks(call, {code.word(count)}, {size}, {-1 if stype is None else stype}))"
    )


@intrinsic(driver.blanks)
def _array_of_blanks(code: Code, element: Value, count: Value) -> Value:
    return blank_array(code, *driver.element_of(constant(element)), count)


@intrinsic(driver.chained_blanks)
def _chained_blanks(code: Code, structure: Value, link: Value, count: Value) -> Value:
    def build() -> Value:
        kept = code.keep(count)
        heads = code.keep_dynamic(blank_array(code, *driver.element_of(constant(structure)), kept), "heads")
        links = code.keep_dynamic(blank_array(code, *driver.element_of(constant(link)), kept), "links")
        head = f"(({constant(structure).__name__} *){heads.code}.data)[nth]"
        following = f"({constant(link).__name__} *){links.code}.data + nth"
        code.emit(f"for (uint64_t nth = 0; nth < {heads.code}.count; nth++) {head}.pNext = {following};")
        return heads

    return code.inline(build)


def _fill(code: Code, view: Dynamic, members: dict[str, Value]) -> Dynamic:
    for name, value in members.items():
        form, place = arguments.form_of(view, name), f"(({view.type.name} *){view.code})->{name}"
        if form[0] == "struct":
            code.emit(f"{place} = *OR_HAND_OVER({code.convert(value, Structure(form[1], nullable=True))});")
        elif form[0] == "number" and form[1] in "fd":
            code.emit(f"{place} = {arithmetic.as_float(code, value)};")
        else:
            code.emit(f"{place} = (__typeof__({place})){bits_of(code, value)};")
    return view


def _new(code: Code, name: str) -> Dynamic:
    array = blank_array(code, *driver.element_of(view_class(name)), Static(1))
    return code.keep_dynamic(Dynamic(Structure(name), f"(const {name} *){array.code}.data"), "blank")


@intrinsic(driver.blank)
def _blank(code: Code, structure: Value, /, **members: Value) -> Value:
    return code.inline(lambda: _fill(code, _new(code, constant(structure).__name__), members))


@intrinsic(driver.blank_link)
def _blank_link(code: Code, stype: Value, size: Value, following: Value) -> Value:
    def build() -> Value:
        memory = f"(const VkBaseOutStructure *)OR_SKIP(pv_scratch_memory(call, {code.word(size)}))"
        link = code.keep_dynamic(Dynamic(Structure("VkBaseOutStructure"), memory), "link")
        return Dynamic(U64, f"(uint64_t){_fill(code, link, {'sType': stype, 'pNext': following}).code}")

    return code.inline(build)


@intrinsic(driver.linked)
def _linked(code: Code, original: Dynamic, following: Value) -> Value:
    def build() -> Value:
        copy = _new(code, original.type.name)
        code.emit(f"*({original.type.name} *){copy.code} = *{code.present(original)};")
        return _fill(code, copy, {"pNext": following})

    return code.inline(build)


def _callee(command: Any) -> str:
    of_instance = int(command.__name__ in INSTANCE_COMMANDS)
    entries = ENTRIES_OF_COMMAND[command.__name__]
    return f"({' ?: '.join(f'pv_callee(call, {of_instance}, {each}, {FIRST_ENTRY_SLOT + each})' for each in entries)})"


@intrinsic(driver.can_ask)
def _can_ask(code: Code, command: Value) -> Value:
    return Dynamic(BOOL, f"({_callee(constant(command))} != NULL)")


def _ask(code: Code, command: Value, *given: Value) -> Dynamic:
    asked = constant(command)
    text = f"ASK(OR_SKIP({_callee(asked)}), {', '.join(bits_of(code, each) for each in given)})"
    if "result" not in asked._members:
        return Dynamic(U64, f"({text}, (uint64_t)0)")
    struct_code = asked._members["result"][1][1]
    bounds = bounds_of(struct_code)
    return Dynamic(bounds, f"({bounds.c})({arguments.C_TYPES[struct_code]}){text}")


intrinsic(driver.ask)(_ask)


@intrinsic(driver.ask_all)
def _ask_all(code: Code, command: Value, *given: Value, element: Value) -> Value:
    def build() -> Value:
        kept = [code.keep(each) for each in given]
        count = code.keep_dynamic(blank_array(code, *driver.element_of(int), Static(1)), "count")
        counted = arguments.element(code, count, "0")
        code.emit(f"if ((int64_t){_ask(code, command, *kept, count, Static(None)).code} < 0) SKIP;")
        found = code.keep_dynamic(blank_array(code, *driver.enumerated_by(constant(command)), counted), "found")
        code.emit(f"if ({found.code}.count && (int64_t){_ask(code, command, *kept, count, found).code} < 0) SKIP;")
        return arguments.part(code, found, Static(0), counted)

    return code.inline(build)
