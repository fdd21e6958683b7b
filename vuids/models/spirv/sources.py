"""Follows a pointer or an image back to the variable that it comes from.

A *frame* stands for one function and the variables that it was called with, so that a helper which is called with
two textures uses each in its own way. In frame 0 nothing is known of the parameters.
"""

from __future__ import annotations

from typing import NamedTuple

from ...api.containers import List, Map, Set
from ...api.records import Row
from ...generated.spirv import Op, StorageClass
from ...state.shaders import UNKNOWN, Shader
from .constants import value_of

NO_INDEX = UNKNOWN - 1

OPAQUE_STORAGE = (StorageClass.UniformConstant, StorageClass.TileAttachmentQCOM)
_LONGEST_TRAIL = 32


class Source(NamedTuple):
    variable: int  # outside functions; 0 if there is none, or it cannot be told
    first: int  # the first two indices into it: each a constant, UNKNOWN or NO_INDEX
    second: int
    sampler: int  # the variable of the sampler that it was combined with; 0 if it was not, or UNKNOWN
    sampler_index: int


class Argument(Row):
    """A `Source` that was passed to a function."""

    variable: int
    first: int
    second: int
    sampler: int
    sampler_index: int


class Visit(Row):
    place: int  # of a label
    frame: int


class Walk(Row):
    """Sets and maps are keyed by a frame and an id, joined by `^`."""

    shader: Shader
    steps: int
    glsl: int  # the id of GLSL.std.450
    pending: List[Visit]
    seen: Set[int]  # functions and labels
    arguments: Map[int, Argument]  # by parameter


def source_of(walk: Walk, frame: int, value: int) -> Source:
    module = walk.shader.spirv
    place = module.definition(value)
    if module.opcode(place) == Op.CopyObject:  # as compilers write NonUniform
        place = module.definition(module.operand(place, 3))
    found = _follow(walk, frame, value)
    if module.opcode(place) != Op.SampledImage:
        return found
    sampler = _follow(walk, frame, module.operand(place, 4))
    return Source(found.variable, found.first, found.second, sampler.variable or UNKNOWN, sampler.first)


def _follow(walk: Walk, frame: int, value: int) -> Source:
    shader, module = walk.shader, walk.shader.spirv
    first, second, sampler, sampler_index, loaded = NO_INDEX, NO_INDEX, 0, NO_INDEX, False
    for _ in range(_LONGEST_TRAIL):
        place = module.definition(value)
        match module.opcode(place):
            case Op.Variable | Op.UntypedVariableKHR:
                # What is loaded from anything but a descriptor is data, such as a device address.
                storage = module.operand(place, 3)
                if storage not in OPAQUE_STORAGE and (loaded or storage == StorageClass.Function):
                    break
                return Source(value, first, second, sampler, sampler_index)
            case Op.FunctionParameter:
                if not (passed := walk.arguments.get(frame ^ value)):
                    break
                first, second = _before(passed.first, passed.second, first, second)
                if not sampler:
                    sampler, sampler_index = passed.sampler, passed.sampler_index
                value = passed.variable
                continue
            case Op.AccessChain | Op.InBoundsAccessChain:
                first, second = _before(_index(shader, place, 4), _index(shader, place, 5), first, second)
            case Op.PtrAccessChain | Op.InBoundsPtrAccessChain | Op.RawAccessChainNV:
                first, second = UNKNOWN, UNKNOWN
            case Op.UntypedAccessChainKHR | Op.UntypedInBoundsAccessChainKHR | Op.UntypedPtrAccessChainKHR:
                first, second, value = UNKNOWN, UNKNOWN, module.operand(place, 4)
                continue
            case Op.Load:
                loaded = True
            case Op.SampledImage:
                sampler = UNKNOWN
            case Op.CopyObject | Op.Image | Op.ImageTexelPointer:
                pass
            case _:
                break
        value = module.operand(place, 3)
    return Source(0, NO_INDEX, NO_INDEX, 0, NO_INDEX)


def _index(shader: Shader, chain: int, word: int) -> int:
    module = shader.spirv
    return value_of(shader, module.operand(chain, word)) if word < module.length(chain) else NO_INDEX


def _before(outer_first: int, outer_second: int, first: int, second: int) -> tuple[int, int]:
    """The first two indices, once others have been put in front."""
    if outer_first == NO_INDEX:
        return first, second
    return outer_first, first if outer_second == NO_INDEX else outer_second
