"""The functions and objects whose C is written here, not translated: built-ins and the core of the rule API."""

from __future__ import annotations

import ast
import functools
import math
from collections.abc import Callable
from typing import Any

from ...vuids.api import caching, containers, context, facts, inspection, lifetime, views, wording
from ...vuids.api.records import KINDS, Tracked, field_type
from ...vuids.generated import capabilities
from ...vuids.generated.commands import COMMAND_OF_ENTRY
from . import arguments, arithmetic, state
from .caches import IS_CLEAN
from .code import Code
from .constants import bounds_of
from .values import (
    BOOL,
    FLOAT,
    LOCAL_SET,
    NONE,
    U32,
    U64,
    Choice,
    Container,
    Dynamic,
    Elements,
    Group,
    Int,
    Maybe,
    Record,
    Static,
    Structure,
    Untranslatable,
    Value,
    type_of,
)

Intrinsic = Callable[..., Value]
INTRINSICS: dict[object, Intrinsic] = {}

# Their arguments are never evaluated, as they only shape findings.
WORDING_FUNCTIONS = (
    wording.show,
    wording.named,
    wording.located,
    wording.warning,
    inspection.ignore,
    str,
    hex,
    repr,
    format,
)

_COMMANDS = Choice(COMMAND_OF_ENTRY)
_SUBJECTS = {"physical_device": "VkPhysicalDevice", "queue": "VkQueue", "command_buffer": "VkCommandBuffer"}
_MISUSE = Int(lifetime.USABLE, lifetime.TAKEN)


def intrinsic(*functions: object) -> Callable[[Intrinsic], Intrinsic]:
    def register(translation: Intrinsic) -> Intrinsic:
        INTRINSICS.update(dict.fromkeys(functions, translation))
        return translation

    return register


def constant(value: Value) -> Any:
    if not isinstance(value, Static):
        raise Untranslatable("this argument must be a constant")
    return value.value


def _effect(text: str) -> Dynamic:
    return Dynamic(NONE, f"({text}, 0)")


def _flag(code: Code, value: Value) -> str:
    return code.integer(code.truth(value)).code


# The ambient objects


def is_ambient(value: object) -> bool:
    return isinstance(value, context.Current | facts.Switches | facts.Limits)


def ambient_attribute(code: Code, owner: object, name: Value) -> Value:
    if isinstance(owner, facts.Switches):
        return Dynamic(BOOL, f"call->facts[{code.word(code.tabulate(name, owner._slots.__getitem__))}]")
    if isinstance(owner, facts.Limits):
        return _limit(code, name)
    return _current(code, constant(name))


def _limit(code: Code, name: Value) -> Value:
    shape = code.tabulate(name, lambda each: capabilities.LIMITS[each][1:])
    codes = {shape.value} if isinstance(shape, Static) else set(shape.type.values)
    if len(codes) > 1:
        raise Untranslatable("limits that are looked up together must be of one type")
    ((struct_code, count),) = codes
    slot = code.word(code.tabulate(name, lambda each: capabilities.LIMITS[each][0]))

    def part(position: int) -> Dynamic:
        known = f"({{ uint64_t slot_ = {slot}; OR_SKIP(call->facts[slot_]); slot_ + {1 + position}; }})"
        if struct_code in "fd":
            return Dynamic(FLOAT, f"pv_float_fact(call, {known})")
        return Dynamic(bounds_of(struct_code), f"({bounds_of(struct_code).c})call->facts[{known}]")

    return Group(tuple(map(part, range(count)))) if count else part(0)


def _current(code: Code, name: str) -> Value:
    if name == "command":
        return Dynamic(_COMMANDS, "call->entry")
    if name == "site":
        return Dynamic(U64, "(call->return_address | (call->entry + 1) << 48)")
    owners = {
        "instance": ("VkInstance", "pv_deref(call->domain->instance->owner)"),
        "device": ("VkDevice", "pv_deref(call->domain->owner)"),
    }
    handle, pointer = owners.get(name) or (_SUBJECTS.get(name, ""), "pv_subject(call)")
    cls = code.unit.layouts.class_of(handle)
    return state.any_object(code, f"OR_SKIP({state.of_class(code, pointer, cls).code})", cls, nullable=False)


@intrinsic(context.entry)
def _entry(code: Code) -> Value:
    return Dynamic(Int(0, len(COMMAND_OF_ENTRY) - 1), "call->entry")


@intrinsic(caching.may_use_cache)
def _may_use_cache(code: Code) -> Value:
    return Dynamic(BOOL, f"({IS_CLEAN})")


@intrinsic(caching.note)
def _note(code: Code, structure: Dynamic, number: Value) -> Value:
    return _effect(f"({IS_CLEAN} ? pv_note(call, {code.present(structure)}, {code.word(number)}) : (void)0)")


@intrinsic(caching.noted)
def _noted(code: Code, structure: Dynamic) -> Value:
    return code.keep(Dynamic(U64, f"({IS_CLEAN} ? pv_noted(call, {code.present(structure)}) : 0)"))


@intrinsic(facts.fact)
def _fact(code: Code, slot: Value) -> Value:
    return Dynamic(U64, f"call->facts[{code.word(slot)}]")


@intrinsic(facts.instance_fact)
def _instance_fact(code: Code, slot: Value) -> Value:
    return Dynamic(U64, f"call->domain->instance->facts[{code.word(slot)}]")


@intrinsic(facts.set_fact)
def _set_fact(code: Code, slot: Value, value: Value) -> Value:
    if type_of(code.number(value)) == FLOAT:
        return _effect(f"((double *)call->domain->facts)[{code.word(slot)}] = {arithmetic.as_float(code, value)}")
    return _effect(f"call->domain->facts[{code.word(slot)}] = (uint64_t){code.integer(value).code}")


# Memory and structures


@intrinsic(views.address_of)
def _address_of(code: Code, structure: Dynamic) -> Value:
    return Dynamic(U64, f"(uint64_t){code.present(structure)}")


@intrinsic(views.number_at)
def _number_at(code: Code, address: Value, struct_code: Value) -> Value:
    c_type = arguments.C_TYPES[constant(struct_code)]
    place = f"(*(const {c_type} *)OR_SKIP(pv_view(call, (const void *){code.word(address)}, sizeof({c_type}))))"
    return arguments.read(code, ("number", constant(struct_code), ""), place)


def _accessible(code: Code, address: Value, size: Value, write: str) -> Value:
    return Dynamic(BOOL, f"pv_readable(call, {code.integer(address).code}, {code.integer(size).code}, {write})")


INTRINSICS[inspection.readable] = functools.partial(_accessible, write="false")
INTRINSICS[inspection.writable] = functools.partial(_accessible, write="true")


@intrinsic(inspection.is_mapped)
def _is_mapped(code: Code, address: Value, size: Value) -> Value:
    return Dynamic(BOOL, f"pv_is_mapped(call, {code.word(address)}, {code.word(size)})")


@intrinsic(inspection.is_text)
def _is_text(code: Code, address: Value) -> Value:
    return Dynamic(BOOL, f"pv_is_text(call, {code.word(address)})")


@intrinsic(inspection.inspect)
def _inspect(code: Code, structure: Value, role: Value | None = None) -> Value:
    if not isinstance(structure, Dynamic) or not isinstance(structure.type, Structure):
        raise Untranslatable("only a structure can be inspected")
    code.effects.ask(structure.type.name, type)
    name = f"inspect_{structure.type.name}"
    code.unit.declare(name, f"void {name}(pv_call *call, const void *structure, uint64_t role);")
    return _effect(f"{name}(call, {code.present(structure)}, {code.word(role) if role else inspection.INPUT})")


@intrinsic(inspection.inspect_link)
def _inspect_link(code: Code, head: Value, address: Value, stype: Value, role: Value) -> Value:
    link = f"(const void *){code.word(address)}, {code.integer(stype).code}"
    return _effect(f"pv_inspect_link(call, {link}, {code.word(role)} | {inspection.CHAINED})")


@intrinsic(views.array_at)
def _array_at(code: Code, structure: Value, address: Value, count: Value, path: Value) -> Value:
    name = constant(structure).__name__
    array = f"pv_array_of(call, (const void *){code.word(address)}, {code.word(count)}, sizeof({name}), sizeof({name}))"
    return Dynamic(Elements(("struct", name)), f"TRY({array})")


@intrinsic(inspection.file_identity)
def _file_identity(code: Code, descriptor: Value) -> Value:
    identity = f"int64_t identity_ = os_file_identity({code.integer(descriptor).code});"
    return Dynamic(Maybe(U64), f"({{ {identity} identity_ < 0 ? PV_NONE : identity_; }})")


@intrinsic(containers.scratch)
def _scratch(code: Code, kind: Value) -> Value:
    return state.standalone(code, field_type(constant(kind)), "pv_scratch_take(call, {})")


@intrinsic(containers.of_process)
def _of_process(code: Code, kind: Value) -> Value:
    return state.standalone(code, field_type(constant(kind)), "pv_process_row({})")


# Objects


def _kind(code: Code, handle_type: Value) -> str:
    return (
        f"KIND_{handle_type.value}"
        if isinstance(handle_type, Static)
        else code.word(code.tabulate(handle_type, KINDS.__getitem__))
    )


@intrinsic(lifetime.lookup)
def _lookup(code: Code, handle_type: Value, handle: Value) -> Value:
    return state.any_object(code, f"pv_find(call, {_kind(code, handle_type)}, {code.word(handle)})")


@intrinsic(lifetime.create)
def _create(code: Code, handle_type: Value, handle: Value, parent: Value, retrieved: Value) -> Value:
    details = f"{code.word(handle)}, {state.pointer_to(code, parent)}, {_flag(code, retrieved)}"
    return state.any_object(code, f"pv_create(call, {_kind(code, handle_type)}, {details})")


@intrinsic(lifetime.own_domain)
def _own_domain(code: Code, owner: Value) -> Value:
    return _effect(f"call->domain->owner = pv_ref_of({state.pointer_to(code, owner)})")


@intrinsic(lifetime.destroy)
def _destroy(code: Code, doomed: Value) -> Value:
    return _effect(f"pv_destroy({state.pointer_to(code, doomed)})")


@intrinsic(lifetime.destroy_children)
def _destroy_children(code: Code, parent: Value) -> Value:
    return _effect(f"pv_destroy_children(OR_HAND_OVER({state.pointer_to(code, parent)}))")


@intrinsic(lifetime.misuse)
def _misuse(code: Code, handle_type: Value, handle: Value, exclusive: Value) -> Value:
    return Dynamic(
        _MISUSE, f"pv_misuse(call, {_kind(code, handle_type)}, {code.word(handle)}, {_flag(code, exclusive)})"
    )


@intrinsic(lifetime.contention)
def _contention(code: Code, subject: Value, exclusive: Value) -> Value:
    return Dynamic(
        _MISUSE, f"pv_contention(call, OR_HAND_OVER({state.pointer_to(code, subject)}), {_flag(code, exclusive)})"
    )


# Built-ins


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
