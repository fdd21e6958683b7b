"""What a shader may do with a binding whose immutable samplers convert from Y'CbCr."""

from ... import Findings, checks, show, tracks, vk
from ...api.caching import only_if
from ...knowledge.descriptor_kinds import COMBINED, SAMPLED_IMAGE, SAMPLER
from ...knowledge.descriptor_sets import definition_of
from ...knowledge.pipeline_gates import has_extras
from ...knowledge.pipeline_state import HEAPS, AnyInfo, flags_of
from ...models.spirv.questions import stages_with_code
from ...models.spirv.stages import shader_of
from ...models.spirv.wording import in_shader
from ...state.descriptors import Binding, Definition
from ...state.shaders import FETCHED, GATHERED, OFFSET, SAMPLED, UNKNOWN, Shader, ShaderDescriptor
from .objects import USES_HEAPS

APART = {
    SAMPLER: "VUID-RuntimeSpirv-OpTypeSampler-12203",
    SAMPLED_IMAGE: "VUID-RuntimeSpirv-OpTypeImage-12204",
}
# The uses that are ruled out, if the shader has all of these bits.
FORBIDDEN = (
    ("VUID-RuntimeSpirv-OpTypeSampledImage-12206", GATHERED, "gathers from"),
    ("VUID-RuntimeSpirv-OpTypeImage-12207", FETCHED, "fetches from"),
    ("VUID-RuntimeSpirv-ConstOffset-10718", SAMPLED | OFFSET, "samples with an offset from"),
)


def _converts(definition: Definition, binding: Binding, element: int) -> bool:
    """An element that is not constant converts only if all do."""
    first, end = (
        (0, binding.count) if element == UNKNOWN else (min(element, binding.count), min(element + 1, binding.count))
    )
    return first < end and all(definition.conversions[binding.first_sampler + each] for each in range(first, end))


def _is_only_sampled(shader: Shader, wanted: ShaderDescriptor, number: int, stage: object) -> Findings:
    definition = definition_of(number)
    binding = definition.binding(wanted.binding) if definition else None
    if not definition or not binding or not binding.immutable or binding.type != COMBINED:
        return
    shown = f"{in_shader(shader, wanted.variable)}, whose sampler has a Y'CbCr conversion"
    for element, uses in wanted.elements.items():
        if not _converts(definition, binding, element):
            continue
        if wanted.type in APART:
            yield APART[wanted.type], f"{stage} must declare as a combined image sampler {shown}"
        if element == UNKNOWN:
            yield "VUID-RuntimeSpirv-None-12205", f"{stage} indexes, by a value that is not constant, {shown}"
        for identifier, bits, doing in FORBIDDEN:
            if wanted.type == COMBINED and uses & bits == bits:
                yield identifier, f"{stage} {doing} {shown}"


@tracks
def layout_created(call: vk.vkCreatePipelineLayout) -> None:
    layout = call.pPipelineLayout[0]
    for slot in layout.sets:
        if (definition := definition_of(slot.definition)) and any(definition.conversions):
            layout.has_conversions = True


def _may_convert(info: AnyInfo) -> bool:
    return has_extras(info) or ((layout := info.layout) is not None and layout.has_conversions)


@checks
@only_if(_may_convert)
def in_pipeline(info: AnyInfo) -> Findings:
    if flags_of(info) & HEAPS:
        return
    for stage in stages_with_code(info):
        if (shader := shader_of(stage)) and (layout := info.layout):
            for wanted in shader.descriptors.values():
                if wanted.type in (SAMPLER, COMBINED, SAMPLED_IMAGE) and wanted.set < len(layout.sets):
                    yield from _is_only_sampled(shader, wanted, layout.sets[wanted.set].definition, show(stage))


@checks
def in_object(info: vk.VkShaderCreateInfoEXT) -> Findings:
    if info.flags & USES_HEAPS or not (shader := shader_of(info)):
        return
    for wanted in shader.descriptors.values():
        if wanted.set < len(info.pSetLayouts) and (layout := info.pSetLayouts[wanted.set]):
            yield from _is_only_sampled(shader, wanted, layout.definition, show(info))
