"""The functions and objects whose C is written here, not translated: the core of the rule API."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any

from ...vuids.api import caching, containers, context, facts, inspection, lifetime, views, wording
from ...vuids.api.fields import field_type
from ...vuids.api.records import KINDS
from ...vuids.generated import capabilities
from ...vuids.generated.commands import COMMAND_OF_ENTRY
from . import arguments, arithmetic, state
from .caches import IS_CLEAN
from .code import Code
from .constants import bounds_of
from .values import (
    BOOL,
    FLOAT,
    NONE,
    U64,
    Choice,
    Dynamic,
    Elements,
    Group,
    Int,
    Maybe,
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
    str,
    hex,
    repr,
    format,
)

_COMMANDS = Choice(COMMAND_OF_ENTRY)
_SUBJECTS = {"physical_device": "VkPhysicalDevice", "queue": "VkQueue"}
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
    if name == "command_buffer":
        cls = code.unit.layouts.class_of("VkCommandBuffer")
        return state.any_object(code, "OR_SKIP(pv_current_commands(call))", cls, nullable=False)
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


@intrinsic(lifetime.borrow)
def _borrow(code: Code, handle_type: Value, handle: Value, parent: Value) -> Value:
    details = f"{_kind(code, handle_type)}, {code.word(handle)}, {state.pointer_to(code, parent)}"
    return state.any_object(code, f"pv_borrow(call, {details})")


@intrinsic(lifetime.share)
def _share(code: Code, shared: Value) -> Value:
    return _effect(f"pv_share(OR_HAND_OVER({state.pointer_to(code, shared)}))")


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
