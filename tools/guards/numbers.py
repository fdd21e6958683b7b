"""Arrays of numbers in C, as vuids/api/numbers.py has them in Python."""

from __future__ import annotations

from ...vuids.api import driver, numbers
from .code import Code
from .intrinsics import intrinsic
from .questions import bits_of, blank_array
from .values import Dynamic, Static, Value


@intrinsic(numbers.numbers)
def _numbers(code: Code, count: Value) -> Value:
    return blank_array(code, *driver.element_of(int), count)


@intrinsic(numbers.put)
def _put(code: Code, array: Dynamic, index: Value, number: Value) -> Value:
    def build() -> Value:
        kept, place = code.keep_dynamic(array, "numbers").code, code.word(code.keep(index))
        code.emit(f"if ({place} >= {kept}.count) SKIP;")
        code.emit(f"((uint32_t *){kept}.data)[{place}] = (uint32_t){bits_of(code, number)};")
        return Static(None)

    return code.inline(build)
