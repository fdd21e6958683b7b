"""What commands are generated from, and the memory that they are generated into."""

from typing import NamedTuple

from .... import Findings, checks, current, features, limits, show, tracks, vk
from ....api.driver import ask, blank
from ....knowledge import bind_points, tokens
from ....knowledge.address_ranges import address_has_usage
from ....knowledge.addresses import buffer_at, buffers_at
from ....knowledge.comparisons import at_most, is_multiple
from ....knowledge.shader_stages import shader_stage_names
from ....state.generated_commands import CommandsLayoutEXT, ExecutionSet
from ....state.pipelines import Layout
from ..common import INDIRECT
from .compatibility import difference, holds_bytes, is_compatible

Info = vk.VkGeneratedCommandsInfoEXT
Question = vk.VkGeneratedCommandsMemoryRequirementsInfoEXT

PREPROCESS = vk.VK_BUFFER_USAGE_2_PREPROCESS_BUFFER_BIT_EXT
DRAW_BOUND = 1 << 24


class Statements(NamedTuple):
    """Those that the commands and the question for their memory have alike."""

    set_is_missing: str
    set_is_unwanted: str
    shaders_are_missing: str
    stages_differ: str
    sequences: str
    draws: str


OF_COMMANDS = Statements(
    set_is_missing="indirectCommandsLayout-11083",
    set_is_unwanted="indirectCommandsLayout-10241",
    shaders_are_missing="indirectExecutionSet-11080",
    stages_differ="indirectCommandsLayout-11002",
    sequences="maxSequenceCount-11067",
    draws="maxDrawCount-11078",
)
OF_QUESTION = Statements(
    set_is_missing="indirectCommandsLayout-11010",
    set_is_unwanted="indirectCommandsLayout-11011",
    shaders_are_missing="indirectExecutionSet-11012",
    stages_differ="indirectCommandsLayout-11151",
    sequences="maxSequencesCount-11009",
    draws="maxDrawCount-11146",
)


def _names_shaders(info: Info | Question) -> bool:
    return (
        info.find(vk.VkGeneratedCommandsPipelineInfoEXT) is not None
        or info.find(vk.VkGeneratedCommandsShaderInfoEXT) is not None
    )


def _has_too_many_draws(info: Info | Question) -> bool:
    is_counted = info.indirectCommandsLayout.action in tokens.COUNTED_DRAWS
    return is_counted and info.maxDrawCount * info.maxSequenceCount >= DRAW_BOUND


def _suits_layout(statements: Statements, info: Info | Question) -> Findings:
    layout, chosen, shown = info.indirectCommandsLayout, info.indirectExecutionSet, show(info)
    if layout.chooses_shaders and not chosen:
        yield (
            statements.set_is_missing,
            f"{layout} has an execution set token, but {shown.indirectExecutionSet} is none",
        )
    elif chosen and not layout.chooses_shaders:
        yield statements.set_is_unwanted, f"{shown.indirectExecutionSet} is given, but {layout} has no token for it"
    elif not chosen and not _names_shaders(info):
        yield (
            statements.shaders_are_missing,
            f"{shown} has no execution set, so its chain needs a VkGeneratedCommandsPipelineInfoEXT or a "
            "VkGeneratedCommandsShaderInfoEXT",
        )
    elif chosen and chosen.described and chosen.stages != layout.chosen_stages:
        yield (
            statements.stages_differ,
            f"{shown.indirectExecutionSet} is for {shader_stage_names(chosen.stages)}, "
            f"but the token of {layout} is for {shader_stage_names(layout.chosen_stages)}",
        )
    yield from at_most(
        statements.sequences, info.maxSequenceCount, "maxIndirectSequenceCountEXT", shown.maxSequenceCount
    )
    if _has_too_many_draws(info):
        yield statements.draws, f"{shown.maxDrawCount} times {shown.maxSequenceCount} is not below {DRAW_BOUND}"


@checks
def question(info: Question) -> Findings:
    yield from _suits_layout(OF_QUESTION, info)


@checks
def commands(info: Info) -> Findings:
    if not info.maxSequenceCount:
        yield "maxSequenceCount-10246", f"{show(info).maxSequenceCount} must be at least 1"
    yield from _suits_layout(OF_COMMANDS, info)


@checks
def one_shader_a_stage(info: vk.VkGeneratedCommandsShaderInfoEXT) -> Findings:
    stages = 0
    for position, shader in enumerate(info.pShaders):
        if shader.stage & stages:
            yield (
                "pShaders-11127",
                f"{show(info).pShaders[position]} is the second for {shader_stage_names(shader.stage)}",
            )
        stages |= shader.stage


# The execution set against the pipeline layout of the tokens


def _layouts_agree(layout: CommandsLayoutEXT, chosen: ExecutionSet, own: Layout) -> Findings:
    fits = True
    for update in layout.updates:
        if update.token in tokens.CONSTANTS and not holds_bytes(own, update.start, update.end):
            fits, is_index = False, update.token == tokens.SEQUENCE_INDEX
            yield (
                "indirectCommandsLayout-11066" if is_index else "indirectCommandsLayout-11065",
                f"{layout} pushes the bytes [{update.start}, {update.end}), which are not within the push constant "
                f"ranges of {chosen}",
            )
    if fits and not is_compatible(layout.pipeline_layout, own):
        yield (
            "indirectCommandsLayout-11144",
            f"the pipeline layouts of {layout} and {chosen} are not compatible: "
            f"{difference(layout.pipeline_layout, own)}",
        )


@checks
def execution_set(info: Info) -> Findings:
    layout, chosen = info.indirectCommandsLayout, info.indirectExecutionSet
    if not chosen or not chosen.described or not layout.chooses_shaders:
        return
    if not layout.pipeline_layout.given:
        if not chosen.uses_heaps and features.descriptorHeap:  # before that feature, the layout was optional
            yield (
                "indirectCommandsLayout-11330" if chosen.holds_shaders else "indirectCommandsLayout-11328",
                f"{layout} was created without a pipeline layout, but {chosen} is not for descriptor heaps",
            )
    elif chosen.uses_heaps:
        yield (
            "indirectCommandsLayout-11331" if chosen.holds_shaders else "indirectCommandsLayout-11329",
            f"{layout} was created with a pipeline layout, but {chosen} is for descriptor heaps",
        )
    elif not chosen.holds_shaders:
        yield from _layouts_agree(layout, chosen, chosen.layout)
    elif initial := chosen.shaders.get(chosen.stages & ~(chosen.stages - 1)):
        yield from _layouts_agree(layout, chosen, initial.layout)


# Addresses


@checks
def addresses(info: Info) -> Findings:
    shown = show(info)
    if not info.indirectAddressSize:
        yield "indirectAddressSize-11077", f"{shown.indirectAddressSize} must be greater than 0"
    yield from is_multiple("sequenceCountAddress-11073", info.sequenceCountAddress, 4, shown.sequenceCountAddress)
    yield from address_has_usage(
        "sequenceCountAddress-11072", info.sequenceCountAddress, INDIRECT, shown.sequenceCountAddress
    )
    yield from address_has_usage("preprocessAddress-11069", info.preprocessAddress, PREPROCESS, shown.preprocessAddress)
    if info.preprocessAddress and info.preprocessSize and not buffer_at(info.preprocessAddress):
        yield "preprocessAddress-11069", f"{shown.preprocessAddress} is in no buffer"
    yield from is_multiple("indirectAddress-11074", info.indirectAddress, 4, shown.indirectAddress)
    yield from address_has_usage("indirectAddress-12407", info.indirectAddress, INDIRECT, shown.indirectAddress)


@tracks
def measured(call: vk.vkGetGeneratedCommandsMemoryRequirementsEXT) -> None:
    if chosen := call.pInfo.indirectExecutionSet:
        chosen.was_measured = True


def _may_ask(info: Info) -> bool:
    """Not with inputs that could crash the driver, nor where it may have given the application another answer."""
    layout, chosen = info.indirectCommandsLayout, info.indirectExecutionSet
    if chosen:
        has_shaders = layout.chooses_shaders and chosen.stages == layout.chosen_stages and not chosen.has_changed
    elif named := info.find(vk.VkGeneratedCommandsPipelineInfoEXT):
        has_shaders = not layout.chooses_shaders and named.pipeline.bind_point == layout.bind_point
    elif objects := info.find(vk.VkGeneratedCommandsShaderInfoEXT):
        has_shaders = (
            not layout.chooses_shaders and objects.shaderCount > 0 and all(each.stage != 0 for each in objects.pShaders)
        )
    else:
        has_shaders = False
    return (
        has_shaders
        and features.deviceGeneratedCommandsEXT
        and layout.bind_point != bind_points.NO_POINT
        and 0 < info.maxSequenceCount <= limits.maxIndirectSequenceCountEXT
        and not _has_too_many_draws(info)
    )


def requirements_of(info: Info) -> tuple[int, int]:
    """The size and the memory types of the preprocess buffer. The size is 0 also if it is not known."""
    if not _may_ask(info):
        return 0, 0
    answer = blank(vk.VkMemoryRequirements2)
    asked = blank(
        vk.VkGeneratedCommandsMemoryRequirementsInfoEXT,
        pNext=info.raw.pNext,
        indirectExecutionSet=info.raw.indirectExecutionSet,
        indirectCommandsLayout=info.raw.indirectCommandsLayout,
        maxSequenceCount=info.maxSequenceCount,
        maxDrawCount=info.maxDrawCount,
    )
    ask(vk.vkGetGeneratedCommandsMemoryRequirementsEXT, current.device, asked, answer)
    return answer.memoryRequirements.size, answer.memoryRequirements.memoryTypeBits


def _is_in_other_memory(address: int, types: int) -> bool:
    found = False
    for buffer in buffers_at(address):
        memory = buffer.memory
        if not memory or types >> memory.type_index % 32 & 1:
            return False
        found = True
    return found


@checks
def preprocess_buffer(info: Info) -> Findings:
    (size, types), shown = requirements_of(info), show(info)
    if not size:
        return
    if not info.preprocessAddress:
        yield "preprocessAddress-11063", f"{shown.preprocessAddress} must be given, as these commands need {size} bytes"
    elif info.preprocessSize < size:
        yield (
            "preprocessSize-11071",
            f"{shown.preprocessSize} is less than the {size} bytes that the device needs for {shown.maxSequenceCount}",
        )
    if _is_in_other_memory(info.preprocessAddress, types):
        yield (
            "preprocessAddress-11064",
            f"{shown.preprocessAddress} is in {buffer_at(info.preprocessAddress)}, whose memory type is not in the "
            f"memoryTypeBits ({types:#x}) of vkGetGeneratedCommandsMemoryRequirementsEXT",
        )
