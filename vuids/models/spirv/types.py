"""Questions about types, which are given by their ids. Every loop is bounded, as garbage may hold a cycle."""

from __future__ import annotations

from ...generated.spirv import RESULT_WORD, Op
from ...state.shaders import FLOAT, SINT, UINT, Spirv

DEEPEST_TYPE = 256

_ARRAYS = (Op.TypeArray, Op.TypeRuntimeArray)
_OF_ONE_ELEMENT_TYPE = (*_ARRAYS, Op.TypeVector, Op.TypeMatrix)


def opcode_of(module: Spirv, identifier: int) -> int:
    return module.opcode(module.definition(identifier))


def operand_of(module: Spirv, identifier: int, number: int) -> int:
    return module.operand(module.definition(identifier), number)


def type_of(module: Spirv, value: int) -> int:
    place = module.definition(value)
    return module.operand(place, 1) if RESULT_WORD.get(module.opcode(place), 0) == 2 else 0


def type_of_variable(module: Spirv, variable: int) -> int:
    """What it holds, not the pointer to that."""
    place = module.definition(variable)
    if module.opcode(place) == Op.UntypedVariableKHR:
        return module.operand(place, 4)
    return operand_of(module, module.operand(place, 1), 3)


def is_array(module: Spirv, of_type: int) -> bool:
    return opcode_of(module, of_type) in _ARRAYS


def without_arrays(module: Spirv, of_type: int) -> int:
    for _ in range(DEEPEST_TYPE):
        if not is_array(module, of_type):
            break
        of_type = operand_of(module, of_type, 2)
    return of_type


def scalar_of(module: Spirv, of_type: int) -> int:
    """What an array, matrix or vector is made of in the end."""
    for _ in range(DEEPEST_TYPE):
        if opcode_of(module, of_type) not in _OF_ONE_ELEMENT_TYPE:
            break
        of_type = operand_of(module, of_type, 2)
    return of_type


def numeric_type_of(module: Spirv, scalar: int) -> int:
    match opcode_of(module, scalar):
        case Op.TypeFloat:
            return FLOAT
        case Op.TypeInt:
            return SINT if operand_of(module, scalar, 3) else UINT
        case Op.TypePointer | Op.TypeUntypedPointerKHR:
            return UINT
    return 0


def width_of(module: Spirv, scalar: int) -> int:
    """In bits, up to 64: 1 for a boolean, and 0 for what is no scalar. A pointer counts as a device address."""
    match opcode_of(module, scalar):
        case Op.TypeFloat | Op.TypeInt:
            return min(operand_of(module, scalar, 2), 64)
        case Op.TypeBool:
            return 1
        case Op.TypePointer | Op.TypeUntypedPointerKHR:
            return 64
    return 0


def vector_size_of(module: Spirv, of_type: int) -> int:
    """1 for a scalar, and 0 for what is neither that nor a vector."""
    if opcode_of(module, of_type) == Op.TypeVector:
        return operand_of(module, of_type, 3)
    return 1 if width_of(module, of_type) else 0


def member_count(module: Spirv, of_type: int) -> int:
    """0 for what is no structure."""
    place = module.definition(of_type)
    return max(module.length(place), 2) - 2 if module.opcode(place) == Op.TypeStruct else 0


def member_type(module: Spirv, structure: int, member: int) -> int:
    return operand_of(module, structure, 2 + member)
