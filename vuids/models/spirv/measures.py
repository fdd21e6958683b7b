"""The size of each type without padding, and the kinds of numbers that it holds."""

from __future__ import annotations

from ...api.containers import Map, scratch
from ...api.records import Row
from ...generated.spirv import Op
from ...state.shaders import UNKNOWN, Shader, Spirv
from .constants import BOOLEAN_SIZE, value_of
from .index import HEADER_WORDS

# A number of so many bits is bit `width // 8` of `Measure.widths`.
BITS_8, BITS_16, BITS_32, BITS_64 = 1, 2, 4, 8

_LARGEST = 0xFFFFFFFFFFFF


class Measure(Row):
    size: int  # in bytes. An array whose length is not known counts as empty
    widths: int
    integer_widths: int


def measure_types(shader: Shader) -> Map[int, Measure]:
    """By id. One pass is enough, as a type is declared after its parts."""
    module, measures = shader.spirv, scratch(Map[int, Measure])
    place = HEADER_WORDS
    while module.length(place) and module.opcode(place) != Op.Function:
        match module.opcode(place):
            case Op.TypeInt | Op.TypeFloat | Op.TypeBool | Op.TypePointer | Op.TypeUntypedPointerKHR:
                _measure_scalar(module, place, measures.add(module.operand(place, 1)))
            case Op.TypeVector | Op.TypeMatrix:
                _include(measures, module.operand(place, 1), module.operand(place, 2), module.operand(place, 3))
            case Op.TypeArray | Op.TypeRuntimeArray:
                length = value_of(shader, module.operand(place, 3))
                _include(measures, module.operand(place, 1), module.operand(place, 2), length)
            case Op.TypeStruct:
                for word in range(2, module.length(place)):
                    _include(measures, module.operand(place, 1), module.operand(place, word), 1)
        place = (place + module.length(place)) & UNKNOWN
    return measures


def size_of(measures: Map[int, Measure], of_type: int) -> int:
    return measures[of_type].size & _LARGEST if of_type in measures else 0


def _measure_scalar(module: Spirv, place: int, measure: Measure) -> None:
    match module.opcode(place):
        case Op.TypeBool:
            measure.size = BOOLEAN_SIZE
        case Op.TypeInt:
            measure.size = measure.widths = measure.integer_widths = module.operand(place, 2) // 8
        case Op.TypeFloat:
            measure.size = measure.widths = module.operand(place, 2) // 8
        case _:
            measure.size = measure.widths = BITS_64


def _include(measures: Map[int, Measure], whole: int, part: int, count: int) -> None:
    if not (inner := measures.get(part)):
        return
    size, widths, integer_widths = inner.size & _LARGEST, inner.widths, inner.integer_widths
    outer = measures.add(whole)  # which may move `inner`
    outer.size = min(outer.size + (0 if count == UNKNOWN else size * count), _LARGEST)
    outer.widths |= widths
    outer.integer_widths |= integer_widths
