"""The sets and push constants that the bound shaders use must be there, from layouts that are compatible."""

from collections.abc import Iterator

from ... import Findings, checks, current, vk
from ...api.caching import cached, may_use_cache
from ...api.containers import List
from ...api.wording import located
from ...knowledge.bind_points import GRAPHICS
from ...knowledge.bound import MESH_STAGES, VERTEX_STAGES, bit, is_certain, shaders_of, why_unbound
from ...knowledge.descriptor_sets import INDEPENDENT_SETS, definition_of
from ...knowledge.pipeline_state import HEAPS
from ...knowledge.tolerance import tolerated
from ...knowledge.work import Draw, GraphDispatch, MeshDraw, Work
from ...models.push_constants import MOST_WORDS, key_of_ranges, words_of
from ...models.spirv.descriptors import WHOLE_VARIABLE, member_key
from ...models.spirv.wording import in_shader
from ...models.used_descriptors import (
    BUFFER_PIPELINE,
    Generated,
    Rays,
    has_its_sets,
    is_compatible,
    point_of,
    program_at,
    shaders_with_layouts,
    slots_at,
)
from ...state import Pipeline, Shader, ShaderObject
from ...state.bound import Program
from ...state.bound_sets import BOUND, DISTURBED, IN_BUFFER, PUSHED, UNBOUND, BoundSet, PushedConstants
from ...state.pipelines import Layout
from ...state.shaders import PushedMember
from .binding import difference

NO_TASK_LAYOUT = vk.VK_PIPELINE_LAYOUT_CREATE_NO_TASK_SHADER_BIT_KHR
NOT_INDEPENDENT = "a layout without VK_PIPELINE_LAYOUT_CREATE_INDEPENDENT_SETS_BIT_EXT"

# Sets


def _user(shader: Shader, number: int) -> str:
    variable = next(each for each in shader.descriptors.values() if each.set == number)
    return f"{in_shader(shader, variable.variable)} uses binding {variable.binding} of set {number}"


def _why_incompatible(slot: BoundSet, layout: Layout, number: int) -> str:
    actual, expected = definition_of(slot.definition), definition_of(layout.sets[number].definition)
    if actual and expected and actual.signature != expected.signature:
        return difference(actual, expected)
    return "a lower set or the push constant ranges differ"


def _is_missing(shader: Shader, number: int) -> Findings:
    bound = current.command_buffer.recording.bound
    if is_certain(bound):
        yield (
            "None-08600",
            f"{_user(shader, number)}, but vkCmdBindDescriptorSets has bound none at this bind point"
            f"{why_unbound(bound)}",
        )


def _set_fits(program: Program, shader: Shader, layout: Layout, slot: BoundSet, number: int) -> Findings:
    pipeline = program.pipeline
    wants_buffers = pipeline is not None and pipeline.flags & BUFFER_PIPELINE != 0
    if slot.state == UNBOUND:
        yield from _is_missing(shader, number)
    elif slot.state == DISTURBED:
        yield (
            "None-08600",
            located(
                f"{_user(shader, number)}, which was disturbed when another was bound with an incompatible layout",
                related={"it was disturbed here": slot.site},
            ),
        )
    elif slot.state == BOUND and wants_buffers:
        yield "None-08115", f"{_user(shader, number)}, which is {slot.set}, but {pipeline} is for descriptor buffers"
    elif slot.state == IN_BUFFER and pipeline and not wants_buffers:
        yield (
            "None-08117",
            f"{_user(shader, number)}, which is in a descriptor buffer, "
            f"but {pipeline} lacks VK_PIPELINE_CREATE_DESCRIPTOR_BUFFER_BIT_EXT",
        )
    elif not is_compatible(slot, layout, number):
        yield (
            "None-08600",
            located(
                f"{_user(shader, number)}, which was bound with a layout that is not compatible with the shader's: "
                f"{_why_incompatible(slot, layout, number)}",
                related={"it was bound here": slot.site},
            ),
        )


def _sets_fit(point: int) -> Findings:
    if not (program := program_at(point)):
        return
    slots, judged = slots_at(point), 0
    if may_use_cache() and has_its_sets(program, slots):
        return
    for shader, layout in shaders_with_layouts(program):
        for number in range(min(shader.used_sets.bit_length(), len(layout.sets))):
            if not shader.used_sets & ~judged & bit(number) or not layout.sets[number].present:
                continue
            judged |= bit(number)
            if number < len(slots):
                yield from _set_fits(program, shader, layout, slots[number], number)
            else:
                yield from _is_missing(shader, number)


@checks
@cached
def sets(call: Work | Rays | GraphDispatch) -> Findings:
    yield from _sets_fit(point_of(call))


@checks
def sets_of_generated(call: Generated) -> Findings:
    yield from _sets_fit(point_of(call))


# Push constants


def _unset_member(shader: Shader, words: int) -> PushedMember | None:
    """Part of an array or a structure may be all that is read, and so may part of a block that is loaded whole."""
    if words and member_key(shader.push_variable, WHOLE_VARIABLE) in shader.members:
        return None
    for member in shader.pushed:
        is_followed = member.size > 0 and member.offset + member.size <= 4 * MOST_WORDS
        if member.used and is_followed and not words & words_of(member.offset, member.size):
            return member
    return None


def _reads(shader: Shader, member: PushedMember) -> str:
    span = f"[{member.offset}, {member.offset + member.size})"
    return f"{in_shader(shader, shader.push_variable)} uses the bytes {span} of the push constants"


def _constants_are_set(shader: Shader, layout: Layout, supplied: int) -> Findings:
    ranges, words, others = key_of_ranges(layout.push_ranges), supplied, 0
    for pushed in current.command_buffer.recording.descriptors.constants:
        is_independent = (pushed.layout_flags | layout.flags) & INDEPENDENT_SETS != 0
        if pushed.stages & shader.stage and (pushed.ranges == ranges or is_independent):
            words |= pushed.words
        elif pushed.stages & shader.stage:
            others |= pushed.words
    member = _unset_member(shader, words)
    if member and others & words_of(member.offset, member.size):
        yield (
            "None-08601",
            f"{_reads(shader, member)}, but vkCmdPushConstants has set them with a layout of other ranges",
        )
    elif member:
        cause = f"{why_unbound(current.command_buffer.recording.bound)}"
        message = f"{_reads(shader, member)}, but vkCmdPushConstants has not set them for its stage{cause}"
        yield "None-08601", tolerated("None-08601", message, harmless=words != 0)


def _has_its_constants(pipeline: Pipeline, constants: List[PushedConstants]) -> bool:
    """Whether one push has plainly set all that each shader uses."""
    needs = pipeline.drawing.needs
    for need in needs.pushes:
        if not any(
            pushed.ranges == needs.ranges and pushed.stages & need.stage and not need.words & ~pushed.words
            for pushed in constants
        ):
            return False
    return needs.are_known and pipeline.layout.given


def _constants(point: int, supplied: int) -> Findings:
    """`supplied` has a bit for each word that the device pushes for itself."""
    recording, program = current.command_buffer.recording, program_at(point)
    if not program or not is_certain(recording.bound) or recording.descriptors.constants_unknown:
        return
    pipeline = program.pipeline
    if pipeline and may_use_cache() and _has_its_constants(pipeline, recording.descriptors.constants):
        return
    for shader, layout in shaders_with_layouts(program):
        if not shader.push_variable:
            continue
        if layout.given:
            yield from _constants_are_set(shader, layout, supplied)
        elif (not pipeline or pipeline.flags & HEAPS) and (
            member := _unset_member(shader, recording.descriptors.data_words | supplied)
        ):
            yield "None-11376", f"{_reads(shader, member)}, but vkCmdPushDataEXT has not set them"


@checks
@cached
def constants(call: Work | Rays) -> Findings:
    yield from _constants(point_of(call), 0)


@checks
def constants_of_graphs(call: GraphDispatch) -> Findings:
    """An execution graph cannot have descriptor heaps."""
    recording, program = call.commandBuffer.recording, program_at(point_of(call))
    if program and is_certain(recording.bound) and not recording.descriptors.constants_unknown:
        for shader, layout in shaders_with_layouts(program):
            if shader.push_variable and layout.given:
                yield from _constants_are_set(shader, layout, 0)


@checks
def constants_of_generated(call: Generated) -> Findings:
    yield from _constants(point_of(call), call.pGeneratedCommandsInfo.indirectCommandsLayout.pushed_words)


# Shader objects with independent sets


def _independent_object(flags: int) -> ShaderObject | None:
    """One that is bound, with independent sets and these flags."""
    program, wanted = program_at(GRAPHICS), flags | vk.VK_SHADER_CREATE_INDEPENDENT_SETS_BIT_KHR
    if program:
        for shader in program.objects.values():
            if shader.flags & wanted == wanted:
                return shader
    return None


def _sets_of_objects() -> Iterator[tuple[int, BoundSet]]:
    """Those that the graphics shaders use. Others may be left over from earlier draws."""
    numbers = 0
    for shader in shaders_of(current.command_buffer.recording.bound.graphics):
        numbers |= shader.used_sets
    for number, slot in enumerate(slots_at(GRAPHICS)):
        if numbers & bit(number) and slot.state in (BOUND, PUSHED) and slot.compatibility:
            yield number, slot


def _is_pushed_dependently(stage: int) -> bool:
    found = False
    for pushed in current.command_buffer.recording.descriptors.constants:
        if pushed.stages & stage and pushed.words:
            if pushed.layout_flags & INDEPENDENT_SETS:
                return False
            found = True
    return found


def _sets_are_independent() -> Findings:
    if not (shader := _independent_object(0)):
        return
    for number, slot in _sets_of_objects():
        subject = f"{shader} has independent sets, but set {number} was bound with"
        if len(shader.layout.sets) and not slot.layout_flags & INDEPENDENT_SETS:
            yield "flags-13362", f"{subject} {NOT_INDEPENDENT}"
        if slot.layout_stages & VERTEX_STAGES and slot.layout_stages & MESH_STAGES:
            yield "flags-13363", f"{subject} a layout that has bindings for both vertex and mesh shading"
    for code in shaders_of(current.command_buffer.recording.bound.graphics):
        if code.push_variable and len(shader.layout.push_ranges) and _is_pushed_dependently(code.stage):
            yield "flags-12491", f"{shader} has independent sets, but its constants were pushed with {NOT_INDEPENDENT}"


def _sets_have_no_task() -> Findings:
    if shader := _independent_object(vk.VK_SHADER_CREATE_NO_TASK_SHADER_BIT_EXT):
        for number, slot in _sets_of_objects():
            if slot.layout_flags & INDEPENDENT_SETS and not slot.layout_flags & NO_TASK_LAYOUT:
                yield (
                    "flags-13364",
                    f"{shader} has no task shader, but set {number} was bound with a layout "
                    "without VK_PIPELINE_LAYOUT_CREATE_NO_TASK_SHADER_BIT_KHR",
                )


@checks
@cached
def independent_sets(call: Draw) -> Findings:
    yield from _sets_are_independent()


@checks
@cached
def independent_sets_without_task(call: MeshDraw) -> Findings:
    yield from _sets_have_no_task()


@checks
def independent_sets_of_generated(call: Generated) -> Findings:
    if point_of(call) == GRAPHICS:
        yield from _sets_are_independent()
        if not call.pGeneratedCommandsInfo.indirectCommandsLayout.draws_vertices:
            yield from _sets_have_no_task()
