"""What the parts of this package share."""

import re
import struct

from .... import Findings, limits, named
from ....generated.spirv import ExecutionModel, Op
from ....knowledge.comparisons import at_most
from ....models.spirv.constants import constituent, value_of
from ....models.spirv.wording import in_shader, name_in
from ....state.shaders import UNKNOWN, Shader, Spirv

WORD = 0xFFFFFFFF
ONE = 0x3F800000  # as the bits of a float
INFINITY = 0x7F800000
MAGNITUDE = 0x7FFFFFFF


def opcodes(pattern: str) -> tuple[int, ...]:
    return tuple(sorted({opcode for name, opcode in vars(Op).items() if re.fullmatch(pattern, name)}))


def declares(shader: Shader, capability: int) -> bool:
    """Where a module has several entry points, the capability may be meant for another."""
    module = shader.spirv
    return capability in module.capabilities and len(module.places[Op.EntryPoint]) == 1


def constant_at(shader: Shader, place: int, word: int) -> int:
    return value_of(shader, shader.spirv.operand(place, word))


def component_at(shader: Shader, place: int, word: int, axis: int) -> int:
    module = shader.spirv
    return value_of(shader, constituent(module, module.operand(place, word), axis))


def product(x: int, y: int, z: int) -> int:
    """UNKNOWN if a factor is."""
    if UNKNOWN in (x, y, z):
        return UNKNOWN
    return min((x & WORD) * (y & WORD) * (z & WORD), UNKNOWN - 1) & UNKNOWN


def is_number(bits: int) -> bool:
    """Whether a 32-bit float is known, and no NaN."""
    return bits != UNKNOWN and bits & MAGNITUDE <= INFINITY


def rank_of(bits: int) -> int:
    """An integer that is ordered as the 32-bit float is."""
    return -(bits & MAGNITUDE) if bits >> 31 & 1 else bits & MAGNITUDE


def float_of(bits: int) -> float:
    """Exact for magnitudes from 2 ** -39 to 2 ** 23, which is where the limits lie. Others are moved towards those."""
    if not bits & MAGNITUDE:
        return 0.0
    shift = min(max(150 - (bits >> 23 & 0xFF), 0), 62)
    magnitude = (bits & 0x7FFFFF | 0x800000) / (1 << (shift & 63))
    return -magnitude if bits >> 31 & 1 else magnitude


def fits(identifier: str, value: int, limit: str, shown: object) -> Findings:
    if value != UNKNOWN:
        yield from at_most(identifier, value, limit, shown)


def suits_stage(identifier: str, shader: Shader, limit: str, shown: object) -> Findings:
    if not getattr(limits, limit) & shader.stage:
        yield (
            identifier,
            f"{shown} is in a stage outside {limit} ({named('VkShaderStageFlags', getattr(limits, limit))})",
        )


# For messages


def where(shader: Shader, variable: int = 0, place: int = 0) -> str:
    return f"{in_shader(shader, variable, place)} of the {name_in(ExecutionModel, shader.model)} stage"


def instruction(shader: Shader, place: int) -> str:
    return f"{opcode_name(shader.spirv, place)} in {where(shader, 0, place)}"


def opcode_name(module: Spirv, place: int) -> str:
    return f"Op{name_in(Op, module.opcode(place))}"


def float_text(bits: int) -> str:
    return f"{struct.unpack('f', struct.pack('I', bits & WORD))[0]:g}"
