"""The shader objects that one call creates, and how those that it links go together."""

from typing import NamedTuple

from ... import Findings, checks, named, show, vk
from ...generated.spirv import BuiltIn, ExecutionMode
from ...knowledge.bound import COMPUTE, CONTROL, EVALUATION, FRAGMENT, MESH, TASK
from ...knowledge.pipeline_state import MESH_STAGES, PRIMITIVE_STAGES, TESSELLATION
from ...models.spirv.questions import ORIENTATIONS, SPACINGS, SUBDIVISIONS, at_built_in, mode_among
from ...models.spirv.stages import mode_operand, shader_of
from ...models.spirv.wording import name_in
from ...state.shaders import UNKNOWN, Shader
from .objects import FLAGS, GRAPHICS_STAGES, LINKED, NO_TASK_SHADER, STAGES, USES_HEAPS, Info

Creation = vk.vkCreateShadersEXT


class Choice(NamedTuple):
    """Execution modes of which the two tessellation stages choose one."""

    what: str
    modes: tuple[int, ...]
    differs: str
    missing: str = ""


CHOICES = (
    Choice("subdivision", SUBDIVISIONS, differs="pCreateInfos-08867"),
    Choice("orientation", ORIENTATIONS, differs="pCreateInfos-08868", missing="pCreateInfos-12224"),
    Choice("spacing", SPACINGS, differs="pCreateInfos-08870", missing="pCreateInfos-12225"),
)
QUEUES = (
    ("stage-09670", COMPUTE, vk.VK_QUEUE_COMPUTE_BIT),
    ("stage-09671", GRAPHICS_STAGES, vk.VK_QUEUE_GRAPHICS_BIT),
)


@checks
def device_can_run_them(call: Creation) -> Findings:
    families = call.device.physical_device.queue_families
    for info in call.pCreateInfos:
        for identifier, stages, queues in QUEUES:
            if info.stage & stages and len(families) and not any(each.capabilities & queues for each in families):
                yield identifier, f"{show(info).stage} needs a queue family with {named('VkQueueFlags', queues)}"


@checks
def draw_index_needs_no_task(call: Creation) -> Findings:
    for info in call.pCreateInfos:
        if info.stage != MESH or info.flags & NO_TASK_SHADER:
            continue
        if (shader := shader_of(info)) and BuiltIn.DrawIndex in shader.built_in_inputs:
            yield (
                "pCreateInfos-09632",
                f"{show(info)}: {at_built_in(shader, BuiltIn.DrawIndex)} declares DrawIndex, which needs "
                f"{named(FLAGS, NO_TASK_SHADER)}",
            )


def _first_linked(call: Creation, stages: int, flags: int = 0) -> Info | None:
    for info in call.pCreateInfos:
        if info.flags & (LINKED | flags) == LINKED | flags and info.stage & stages:
            return info
    return None


def _linked_stages(call: Creation) -> int:
    stages = 0
    for info in call.pCreateInfos:
        stages |= info.stage if info.flags & LINKED else 0
    return stages & GRAPHICS_STAGES


@checks
def all_are_linked_alike(call: Creation) -> Findings:
    if not (first := _first_linked(call, GRAPHICS_STAGES)):
        return
    with_heaps, seen = _first_linked(call, GRAPHICS_STAGES, USES_HEAPS), 0
    for info in call.pCreateInfos:
        if not info.stage & GRAPHICS_STAGES:
            continue
        if with_heaps and not info.flags & USES_HEAPS:
            yield "flags-11472", f"{show(info).flags} lacks {named(FLAGS, USES_HEAPS)}, which {show(with_heaps)} has"
        if not info.flags & LINKED:
            identifier = "pCreateInfos-08403" if info.stage & MESH_STAGES else "pCreateInfos-08402"
            yield identifier, f"{show(info).flags} lacks {named(FLAGS, LINKED)}, which {show(first)} has"
            continue
        if info.stage & seen:
            yield "pCreateInfos-08410", f"{show(info).stage} is also the stage of an earlier linked shader"
        if info.codeType != first.codeType:
            yield "pCreateInfos-08411", f"{show(info).codeType} differs from {show(first).codeType}"
        seen |= info.stage


def _successor(stage: int, linked: int) -> int:
    """Before the fragment stage, the bits of stages are in their logical order."""
    later = linked & ~FRAGMENT & ~(2 * stage - 1)
    return later & -later if later else linked & FRAGMENT


@checks
def linked_stages_follow(call: Creation) -> Findings:
    linked, shown = _linked_stages(call), show(call).pCreateInfos
    if linked & MESH_STAGES and linked & PRIMITIVE_STAGES:
        yield (
            "pCreateInfos-08404",
            f"{shown!s} links {named(STAGES, linked & MESH_STAGES)} with {named(STAGES, linked & PRIMITIVE_STAGES)}",
        )
        return
    if linked & TASK and (mesh := _first_linked(call, MESH, NO_TASK_SHADER)):
        yield "pCreateInfos-08405", f"{show(mesh).flags!s} has {named(FLAGS, NO_TASK_SHADER)}, but one is linked"
    for info in call.pCreateInfos:
        if info.flags & LINKED and info.stage & linked & ~FRAGMENT:
            successor = _successor(info.stage, linked)
            if successor and info.nextStage != successor:
                yield (
                    "pCreateInfos-08409",
                    f"{show(info).nextStage} must be {named(STAGES, successor)}, the next of the linked stages",
                )


@checks
def linked_tessellation_agrees(call: Creation) -> Findings:
    if _linked_stages(call) & TESSELLATION != TESSELLATION:
        return
    if (control := _linked_shader(call, CONTROL)) and (evaluation := _linked_shader(call, EVALUATION)):
        yield from _modes_agree(control, evaluation, f"the tessellation shaders of {show(call).pCreateInfos!s}")


def _linked_shader(call: Creation, stage: int) -> Shader | None:
    for info in call.pCreateInfos:
        if info.flags & LINKED and info.stage == stage:
            return shader_of(info)
    return None


def _modes_agree(control: Shader, evaluation: Shader, shown: object) -> Findings:
    for choice in CHOICES:
        one, other = mode_among(control, choice.modes), mode_among(evaluation, choice.modes)
        if one == other:
            if choice.missing and one == UNKNOWN:
                yield choice.missing, f"{shown} are linked, but neither has an execution mode for the {choice.what}"
        elif UNKNOWN not in (one, other):
            yield (
                choice.differs,
                f"{shown} differ in their {choice.what}: {name_in(ExecutionMode, one)} and "
                f"{name_in(ExecutionMode, other)}",
            )
    one = mode_operand(control, ExecutionMode.OutputVertices)
    other = mode_operand(evaluation, ExecutionMode.OutputVertices)
    if one != other and UNKNOWN not in (one, other):
        yield "pCreateInfos-08871", f"{shown} differ in the size of their output patches: {one} and {other}"
