"""The C of vuids/api/shader_code.py, which lies in layer/runtime/shaders.c."""

from __future__ import annotations

from ...vuids.api import shader_code
from .code import Code
from .intrinsics import intrinsic
from .values import I64, NONE, U32, U64, Container, Dynamic, Untranslatable, Value


def _call(code: Code, function: str, *arguments: str) -> str:
    code.unit.declare("shaders.h", '#include "shaders.h"')
    return f"{function}({', '.join(['call', *arguments])})"


def _field(value: Value) -> str:
    if isinstance(value, Dynamic) and isinstance(value.type, Container):
        return value.code
    raise Untranslatable("a list of a record is needed here")


@intrinsic(shader_code.digest_at)
def _digest_at(code: Code, address: Value, size: Value) -> Value:
    return Dynamic(U64, f"OR_SKIP({_call(code, 'pv_digest_at', code.word(address), code.word(size))})")


@intrinsic(shader_code.copy_memory)
def _copy_memory(code: Code, target: Value, address: Value, size: Value) -> Value:
    copied = _call(code, "pv_copy_memory", _field(target), code.word(address), code.word(size))
    return Dynamic(NONE, f"((void)OR_SKIP({copied}), 0)")


@intrinsic(shader_code.lock_device)
def _lock_device(code: Code) -> Value:
    return Dynamic(NONE, f"({_call(code, 'pv_lock_device')}, 0)")


@intrinsic(shader_code.add_to)
def _add_to(code: Code, counter: Value, step: Value) -> Value:
    if not isinstance(counter, Dynamic):
        raise Untranslatable("a counter of a record is needed here")
    code.unit.declare("shaders.h", '#include "shaders.h"')
    return Dynamic(U64, f"pv_add_to({counter.code}, {code.convert(step, I64)})")


@intrinsic(shader_code.validate)
def _validate(code: Code, words: Value, count: Value, options: Value) -> Value:
    return Dynamic(U32, _call(code, "pv_validate", _field(words), code.word(count), code.word(options), "NULL", "0"))
