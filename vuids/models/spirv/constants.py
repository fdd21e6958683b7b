"""The values of constants, once a shader is specialized. A value is its bits, and UNKNOWN where it cannot be told."""

from __future__ import annotations

from ... import vk
from ...api.containers import Map, scratch
from ...api.views import number_at
from ...generated.spirv import Decoration, Op
from ...state.shaders import UNKNOWN, Shader, Spirv
from .index import decoration, instructions
from .types import opcode_of, operand_of, type_of, width_of

SPECIALIZABLE = (Op.SpecConstant, Op.SpecConstantTrue, Op.SpecConstantFalse)

BOOLEAN_SIZE = 4
_UNARY = (Op.UConvert, Op.SConvert, Op.SNegate, Op.Not, Op.LogicalNot)


def value_of(shader: Shader, constant: int) -> int:
    module = shader.spirv
    place = module.definition(constant)
    match module.opcode(place):
        case Op.Constant:
            return _literal(module, place)
        case Op.ConstantTrue:
            return 1
        case Op.ConstantFalse | Op.ConstantNull:
            return 0
    return shader.constants.get(constant, UNKNOWN)


def constituent(module: Spirv, composite: int, position: int) -> int:
    """The id of one part of a constant, or 0."""
    match opcode_of(module, composite):
        case Op.ConstantComposite | Op.SpecConstantComposite:
            return operand_of(module, composite, 3 + position)
        case Op.ConstantCompositeReplicateEXT | Op.SpecConstantCompositeReplicateEXT:
            return operand_of(module, composite, 3)
    return 0


def length_of(shader: Shader, array: int) -> int:
    """0 for a runtime array, and for what is no array."""
    module = shader.spirv
    return value_of(shader, operand_of(module, array, 3)) if opcode_of(module, array) == Op.TypeArray else 0


def signed(value: int, width: int) -> int:
    largest = _truncated(UNKNOWN, width)
    return value - largest - 1 if value > largest >> 1 else value


def size_of_constant(module: Spirv, place: int) -> int:
    """The bytes that a VkSpecializationMapEntry must give for it."""
    return width_of(module, module.operand(place, 1)) // 8 if module.opcode(place) == Op.SpecConstant else BOOLEAN_SIZE


def has_specialization(module: Spirv) -> bool:
    return any(opcode in module.places for opcode in SPECIALIZABLE)


def specialize(shader: Shader, info: vk.VkSpecializationInfo | None) -> None:
    module = shader.spirv
    entries = scratch(Map[int, int])  # their positions, by constantID
    if info:
        for position, entry in enumerate(info.pMapEntries):
            entries[entry.constantID] = position
    for opcode in SPECIALIZABLE:
        for place in instructions(module, opcode):
            _set(shader, place, _chosen(shader, place, info, entries))
    for place in instructions(module, Op.SpecConstantOp):
        _set(shader, place, _computed(shader, place))


def _truncated(value: int, width: int) -> int:
    return value & (UNKNOWN >> 64 - min(width, 64) & UNKNOWN)


def _literal(module: Spirv, place: int) -> int:
    bits = module.operand(place, 3) | module.operand(place, 4) << 32
    return _truncated(bits, width_of(module, module.operand(place, 1)))


def _set(shader: Shader, place: int, value: int) -> None:
    if value != UNKNOWN:
        shader.constants[shader.spirv.operand(place, 2)] = value


def _chosen(shader: Shader, place: int, info: vk.VkSpecializationInfo | None, entries: Map[int, int]) -> int:
    """What the application gives for a constant, or else its default."""
    module = shader.spirv
    number = decoration(module, module.operand(place, 2), Decoration.SpecId)
    is_boolean = module.opcode(place) != Op.SpecConstant
    if not info or number not in entries:
        return int(module.opcode(place) == Op.SpecConstantTrue) if is_boolean else _literal(module, place)
    entry = info.pMapEntries[entries[number]]
    if entry.size != size_of_constant(module, place) or entry.offset + entry.size > info.dataSize:
        shader.misfits[entries[number]] = place
        return UNKNOWN
    value = 0
    for byte in range(entry.size & 0xF):
        value |= number_at(info.raw.pData + entry.offset + byte, "B") << 8 * byte & UNKNOWN
    return min(value, 1) if is_boolean else value


def _computed(shader: Shader, place: int) -> int:
    """Of an OpSpecConstantOp that gives an integer or a boolean."""
    module = shader.spirv
    operation, first = module.operand(place, 3), module.operand(place, 4)
    if not (width := width_of(module, module.operand(place, 1))):
        return UNKNOWN
    if operation == Op.CompositeExtract:
        part = first
        for word in range(5, module.length(place)):
            part = constituent(module, part, module.operand(place, word))
        return value_of(shader, part)
    a = value_of(shader, first)
    if operation == Op.Select and a != UNKNOWN:
        return value_of(shader, module.operand(place, 5 if a else 6))
    b = 0 if operation in _UNARY else value_of(shader, module.operand(place, 5))
    if UNKNOWN in (a, b):
        return UNKNOWN
    known, result = _operation(operation, a & UNKNOWN, b & UNKNOWN, width_of(module, type_of(module, first)))
    return _truncated(result, width) if known else UNKNOWN


def _operation(operation: int, a: int, b: int, width: int) -> tuple[bool, int]:
    """Whether SPIR-V defines the result, and that result before it is cut to its width."""
    match operation:
        case Op.UConvert:
            return True, a
        case Op.SConvert:
            return True, signed(a, width)
        case Op.SNegate:
            return True, -a
        case Op.Not | Op.LogicalNot:
            return True, ~a
        case Op.IAdd:
            return True, a + b
        case Op.ISub:
            return True, a - b
        case Op.IMul:
            return not (a | b) >> 32, (a & 0xFFFFFFFF) * (b & 0xFFFFFFFF)
        case Op.BitwiseAnd | Op.LogicalAnd:
            return True, a & b
        case Op.BitwiseOr | Op.LogicalOr:
            return True, a | b
        case Op.BitwiseXor:
            return True, a ^ b
        case Op.ShiftLeftLogical:
            return b < width, a << (b & 63)
        case Op.ShiftRightLogical:
            return b < width, a >> (b & 63)
        case Op.ShiftRightArithmetic:
            return b < width, signed(a, width) >> (b & 63)
        case Op.UDiv | Op.UMod:
            return _division(operation, a, b)
        case Op.SDiv | Op.SMod | Op.SRem:
            return _division(operation, signed(a, width), signed(b, width))
        case Op.SLessThan | Op.SLessThanEqual | Op.SGreaterThan | Op.SGreaterThanEqual:
            return _comparison(operation, signed(a, width), signed(b, width))
    return _comparison(operation, a, b)


def _division(operation: int, a: int, b: int) -> tuple[bool, int]:
    if not b:
        return False, 0
    match operation:
        case Op.UMod | Op.SMod:
            return True, a % b
        case Op.SRem:
            return True, abs(a) % abs(b) * (-1 if a < 0 else 1)
    return True, abs(a) // abs(b) * (-1 if (a < 0) != (b < 0) else 1)


def _comparison(operation: int, a: int, b: int) -> tuple[bool, int]:
    match operation:
        case Op.IEqual | Op.LogicalEqual:
            return True, a == b
        case Op.INotEqual | Op.LogicalNotEqual:
            return True, a != b
        case Op.ULessThan | Op.SLessThan:
            return True, a < b
        case Op.ULessThanEqual | Op.SLessThanEqual:
            return True, a <= b
        case Op.UGreaterThan | Op.SGreaterThan:
            return True, a > b
        case Op.UGreaterThanEqual | Op.SGreaterThanEqual:
            return True, a >= b
    return False, 0
