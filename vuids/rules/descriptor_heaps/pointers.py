"""Variable pointers that choose between mapped buffers."""

from ... import Findings, named, vk
from ...api.containers import scratch
from ...generated.spirv import Capability, Op
from ...models.spirv.constants import value_of
from ...models.spirv.mappings import ADDRESSES, DATA, covers, resource_types
from ...models.spirv.reach import reached
from ...models.spirv.sources import Walk, source_of
from ...models.spirv.types import opcode_of
from ...models.spirv.wording import in_shader, name_of
from ...state.shaders import UNKNOWN, Shader

Mappings = vk.VkShaderDescriptorSetAndBindingMappingInfoEXT

POINTERS = (Op.TypePointer, Op.TypeUntypedPointerKHR)
WITHOUT_DESCRIPTORS = DATA + ADDRESSES


def pointers_suit(shader: Shader, mappings: Mappings) -> Findings:
    module = shader.spirv
    if Capability.VariablePointers not in module.capabilities:
        return
    walk = scratch(Walk)
    walk.shader = shader
    for place in reached(shader, Op.Select):
        if (
            opcode_of(module, module.operand(place, 1)) in POINTERS
            and value_of(shader, module.operand(place, 3)) == UNKNOWN
        ):
            one, other = source_of(walk, 0, module.operand(place, 4)), source_of(walk, 0, module.operand(place, 5))
            yield from _can_be_chosen(shader, mappings, place, one.variable, other.variable)
    for place in reached(shader, Op.Phi):
        if opcode_of(module, module.operand(place, 1)) in POINTERS:
            yield from _can_be_merged(walk, mappings, place)


def _can_be_merged(walk: Walk, mappings: Mappings, phi: int) -> Findings:
    shader, module, first = walk.shader, walk.shader.spirv, 0
    for word in range(3, module.length(phi), 2):
        if module.definition(module.operand(phi, word + 1)) in shader.blocks:
            variable = source_of(walk, 0, module.operand(phi, word)).variable
            first = first or variable
            yield from _can_be_chosen(shader, mappings, phi, first, variable)


def _mapped_by(shader: Shader, mappings: Mappings, variable: int) -> int:
    """The VkDescriptorMappingSourceEXT, or UNKNOWN."""
    if wanted := shader.descriptors.get(variable):
        types = resource_types(shader, wanted)
        for mapping in mappings.pMappings:
            if covers(mapping, wanted) and mapping.resourceMask & types == types:
                return mapping.source & UNKNOWN
    return UNKNOWN


def _can_be_chosen(shader: Shader, mappings: Mappings, place: int, one: int, other: int) -> Findings:
    first, second = _mapped_by(shader, mappings, one), _mapped_by(shader, mappings, other)
    if one == other or UNKNOWN in (first, second):
        return
    shown = (
        f"a pointer in {in_shader(shader, 0, place)} chooses between {name_of(shader.spirv, one)}, mapped by "
        f"{named('VkDescriptorMappingSourceEXT', first)}, and {name_of(shader.spirv, other)}, mapped by "
        f"{named('VkDescriptorMappingSourceEXT', second)}"
    )
    if first != second:
        yield "VUID-RuntimeSpirv-source-11387", shown
    elif first in WITHOUT_DESCRIPTORS:
        yield "VUID-RuntimeSpirv-DescriptorSet-11388", f"{shown}, which gives it no descriptors to choose from"
