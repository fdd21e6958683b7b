"""Atomic operations on floats and 64-bit integers, and the scopes of memory operations."""

from .... import Findings, features
from ....generated.spirv import Op, Scope, StorageClass
from ....knowledge.comparisons import needs
from ....models.spirv.accesses import ACCESSES
from ....models.spirv.reach import reached
from ....models.spirv.types import numeric_type_of, operand_of, scalar_of, type_of, width_of
from ....state.shaders import FLOAT, Shader
from .common import constant_at, instruction, opcodes

# With the word of the pointer, which the scope follows.
_ATOMICS = tuple((opcode, ACCESSES[opcode].word) for opcode in opcodes("Atomic.*"))
_SCOPE_WORDS = ((Op.ControlBarrier, 2), (Op.MemoryBarrier, 1), *((opcode, word + 1) for opcode, word in _ATOMICS))


def _float_features(memories: str, widths: str) -> tuple[str, ...]:
    return tuple(
        f"shader{memory}Float{width}{operation}"
        for memory in memories.split()
        for width in widths.split()
        for operation in ("Atomics", "AtomicAdd", "AtomicMinMax")
    )


_IN_BUFFERS = "VUID-RuntimeSpirv-None-06278", "shaderBufferInt64Atomics"
_WIDE_INTEGERS = {
    StorageClass.StorageBuffer: _IN_BUFFERS,
    StorageClass.Uniform: _IN_BUFFERS,
    StorageClass.Workgroup: ("VUID-RuntimeSpirv-None-06279", "shaderSharedInt64Atomics"),
}
_VECTORS = "shaderFloat16VectorAtomics"
# One of the features is enough.
_FLOATS_BY_STORAGE = {
    StorageClass.StorageBuffer: ("VUID-RuntimeSpirv-None-06284", (*_float_features("Buffer", "32 64 16"), _VECTORS)),
    StorageClass.Workgroup: ("VUID-RuntimeSpirv-None-06285", (*_float_features("Shared", "32 64 16"), _VECTORS)),
    StorageClass.Image: ("VUID-RuntimeSpirv-None-06286", _float_features("Image", "32")),
}
_FLOATS_BY_WIDTH = {
    16: ("VUID-RuntimeSpirv-None-06337", _float_features("Buffer Shared", "16")),
    32: ("VUID-RuntimeSpirv-None-06338", _float_features("Buffer Shared Image", "32")),
    64: ("VUID-RuntimeSpirv-None-06339", _float_features("Buffer Shared", "64")),
}


def atomics(shader: Shader) -> Findings:
    for opcode, word in _ATOMICS:
        for place in reached(shader, opcode):
            yield from _atomic(shader, place, word)


def _atomic(shader: Shader, place: int, word: int) -> Findings:
    module = shader.spirv
    storage = operand_of(module, type_of(module, module.operand(place, word)), 2)
    is_store = module.opcode(place) == Op.AtomicStore
    value = type_of(module, module.operand(place, 4)) if is_store else module.operand(place, 1)
    width = width_of(module, value)  # 0 for a vector
    if numeric_type_of(module, scalar_of(module, value)) != FLOAT:
        if width == 64 and storage in _WIDE_INTEGERS:
            identifier, feature = _WIDE_INTEGERS[storage]
            yield from needs(identifier, True, feature, f"{instruction(shader, place)}, on a 64-bit integer,")
        return
    if storage in _FLOATS_BY_STORAGE and (storage != StorageClass.Image or width == 32):
        identifier, enabling = _FLOATS_BY_STORAGE[storage]
        if not any(getattr(features, each) for each in enabling):
            yield identifier, f"{instruction(shader, place)}, on a float, needs one of {', '.join(enabling)}"
    if width in _FLOATS_BY_WIDTH:
        identifier, enabling = _FLOATS_BY_WIDTH[width]
        if not any(getattr(features, each) for each in enabling):
            yield identifier, f"{instruction(shader, place)}, on {width} bits, needs one of {', '.join(enabling)}"


def memory_scopes(shader: Shader) -> Findings:
    if not features.vulkanMemoryModel or features.vulkanMemoryModelDeviceScope:
        return
    for opcode, word in _SCOPE_WORDS:
        for place in reached(shader, opcode):
            if constant_at(shader, place, word) == Scope.Device:
                yield (
                    "VUID-RuntimeSpirv-vulkanMemoryModel-06265",
                    f"{instruction(shader, place)} has the memory scope Device. With the vulkanMemoryModel feature, "
                    "that needs vulkanMemoryModelDeviceScope too",
                )
                return
