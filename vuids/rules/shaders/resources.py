"""A shader's descriptors and push constants, against the layout of its pipeline or shader object."""

from typing import NamedTuple

from ... import Findings, checks, named, show, vk
from ...api.caching import may_use_cache, rare
from ...api.containers import List, scratch
from ...knowledge import descriptor_kinds as kinds
from ...knowledge.descriptor_sets import definition_of, keep_set_layouts
from ...knowledge.pipeline_state import HEAPS, AnyInfo, flags_of
from ...knowledge.push_ranges import keep_push_ranges
from ...knowledge.tolerance import tolerated
from ...models.spirv.descriptors import WHOLE_VARIABLE, member_key
from ...models.spirv.questions import stages_with_code
from ...models.spirv.stages import shader_of
from ...models.spirv.wording import in_shader
from ...state.descriptors import Binding, PushRange, SetSlot
from ...state.pipelines import Layout
from ...state.shaders import NEWER, UNKNOWN, Shader, ShaderDescriptor
from .objects import USES_HEAPS


class Statements(NamedTuple):
    declared: str
    type: str
    too_few: str
    inline_array: str
    no_range: str
    outside_range: str


PIPELINE = Statements(
    declared="layout-07988",
    type="layout-07990",
    too_few="layout-07991",
    inline_array="None-10391",
    no_range="layout-07987",
    outside_range="layout-10069",
)
OBJECT = Statements(
    declared="codeType-10383",
    type="codeType-10384",
    too_few="codeType-10385",
    inline_array="codeType-10386",
    no_range="codeType-10064",
    outside_range="codeType-10065",
)

_PROCESSED = (kinds.WEIGHT_IMAGE, kinds.BLOCK_MATCH_IMAGE)
# The types that may back a variable besides the plainest.
_ALSO_BACKED_BY = {
    kinds.SAMPLER: (kinds.COMBINED,),
    kinds.SAMPLED_IMAGE: (kinds.COMBINED, *_PROCESSED),
    kinds.COMBINED: _PROCESSED,
    kinds.UNIFORM: (kinds.UNIFORM_DYNAMIC, kinds.INLINE),
    kinds.STORAGE: (kinds.STORAGE_DYNAMIC,),
    kinds.ACCELERATION: (kinds.ACCELERATION_NV, kinds.PARTITIONED),
}


@checks
def pipeline_layout_provides(info: AnyInfo) -> Findings:
    if flags_of(info) & HEAPS:
        return
    for stage in stages_with_code(info):
        shader = shader_of(stage)
        if shader and (layout := info.layout) and not (shader.suits_layout is layout and may_use_cache()):
            yield from _descriptors(PIPELINE, shader, layout.sets, show(stage), show(info).layout)
            yield from _push_constants(PIPELINE, shader, layout.push_ranges, show(stage), show(info).layout)
            if may_use_cache():
                shader.suits_layout = layout


@checks
def object_layout_provides(info: vk.VkShaderCreateInfoEXT) -> Findings:
    if info.flags & USES_HEAPS or not (shader := shader_of(info)):
        return
    layout = scratch(Layout)
    keep_push_ranges(layout.push_ranges, info)
    yield from _push_constants(OBJECT, shader, layout.push_ranges, show(info), "pPushConstantRanges")
    keep_set_layouts(layout.sets, info)
    yield from _descriptors(OBJECT, shader, layout.sets, show(info), "pSetLayouts")


@rare
def _descriptors(
    statements: Statements, shader: Shader, sets: List[SetSlot], stage: object, layout: object
) -> Findings:
    for wanted in shader.descriptors.values():
        shown = f"{stage} uses {in_shader(shader, wanted.variable)} at set {wanted.set}, binding {wanted.binding}"
        if wanted.set >= len(sets) or not sets[wanted.set].present:
            yield statements.declared, f"{shown}, but {layout} has no set {wanted.set}"
        elif definition := definition_of(sets[wanted.set].definition):
            if binding := definition.binding(wanted.binding):
                yield from _binding_suits(statements, shader, wanted, binding, shown, layout)
            else:
                yield statements.declared, f"{shown}, but that set of {layout} has no such binding"


def _can_back(given: int, wanted: int) -> bool:
    if given in (wanted, kinds.MUTABLE) or wanted == UNKNOWN:
        return True
    return any(given == other for other in _ALSO_BACKED_BY.get(wanted, ()))


def _binding_suits(
    statements: Statements, shader: Shader, wanted: ShaderDescriptor, binding: Binding, shown: object, layout: object
) -> Findings:
    if not binding.count:
        identifier = statements.too_few if wanted.is_array else statements.declared
        yield identifier, f"{shown}, but its descriptorCount in {layout} is 0"
        return
    if not binding.stages & shader.stage:
        yield (
            statements.declared,
            f"{shown}, but its stageFlags in {layout} are {named('VkShaderStageFlags', binding.stages)}, without "
            f"{named('VkShaderStageFlags', shader.stage)}",
        )
    if not _can_back(binding.type, wanted.type):
        yield (
            statements.type,
            f"{shown} as {named('VkDescriptorType', wanted.type)}, but in {layout} it is "
            f"{named('VkDescriptorType', binding.type)}",
        )
    elif wanted.is_array and binding.type == kinds.INLINE:
        yield statements.inline_array, f"{shown} as an array, but in {layout} it is an inline uniform block"
    elif wanted.count != UNKNOWN and wanted.count > binding.count:
        yield (
            statements.too_few,
            f"{shown} as an array of {wanted.count}, but its descriptorCount in {layout} is {binding.count}",
        )


@rare
def _push_constants(
    statements: Statements, shader: Shader, ranges: List[PushRange], stage: object, layout: object
) -> Findings:
    if not shader.push_variable:
        return
    for given in ranges:
        if given.stages & shader.stage:
            yield from _members_lie_within(statements.outside_range, shader, given, stage, layout)
            return
    yield (
        statements.no_range,
        f"{stage} uses the push constants {in_shader(shader, shader.push_variable)}, but {layout} has no range for "
        f"{named('VkShaderStageFlags', shader.stage)}",
    )


def _members_lie_within(identifier: str, shader: Shader, given: PushRange, stage: object, layout: object) -> Findings:
    if shader.spirv.verdict == NEWER:  # decorations that the grammar lacks may move the block
        return
    worst = len(shader.pushed)  # the first member outside the range, or the first such that is used
    for position, member in enumerate(shader.pushed):
        is_outside = member.offset < given.start or member.offset + member.size > given.end
        if is_outside and (worst == len(shader.pushed) or (member.used and not shader.pushed[worst].used)):
            worst = position
    if worst < len(shader.pushed):
        member = shader.pushed[worst]
        yield (
            identifier,
            tolerated(
                identifier,
                f"{stage} has {member.size} bytes at offset {member.offset} of the push constants "
                f"{_at_member(shader, worst)}, but the range of {layout} for that stage has "
                f"{given.end - given.start} bytes at offset {given.start}",
                harmless=not member.used,
            ),
        )


def _at_member(shader: Shader, member: int) -> str:
    variable = shader.push_variable
    usage = shader.members.get(member_key(variable, member)) or shader.members.get(member_key(variable, WHOLE_VARIABLE))
    return in_shader(shader, variable, usage.place if usage else 0)
