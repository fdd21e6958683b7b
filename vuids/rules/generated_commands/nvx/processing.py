"""Reserving space for generated commands, and generating them."""

from typing import NamedTuple

from .... import Findings, checks, features, named, show, tracks, vk
from ....knowledge.bound import MASK_BITS, fetches_of, is_certain, program_on, why_unbound
from ....knowledge.comparisons import is_aligned
from ....knowledge.fetches import buffer_of
from ....knowledge.resources import has_usage
from ....state import IndirectCommandsLayout
from ....state.bound import Bound
from ..common import INDIRECT
from .layouts import WORK

INDEX_BUFFER, VERTEX_BUFFER = (
    vk.VK_INDIRECT_COMMANDS_TOKEN_TYPE_INDEX_BUFFER_NVX,
    vk.VK_INDIRECT_COMMANDS_TOKEN_TYPE_VERTEX_BUFFER_NVX,
)


class SequenceBuffer(NamedTuple):
    member: str
    unusable: str
    offset: str
    misaligned: str
    limit: str


SEQUENCE_BUFFERS = (
    SequenceBuffer(
        member="sequencesCountBuffer",
        unusable="sequencesCountBuffer-01338",
        offset="sequencesCountOffset",
        misaligned="sequencesCountBuffer-01339",
        limit="minSequenceCountBufferOffsetAlignment",
    ),
    SequenceBuffer(
        member="sequencesIndexBuffer",
        unusable="sequencesIndexBuffer-01340",
        offset="sequencesIndexOffset",
        misaligned="sequencesIndexBuffer-01341",
        limit="minSequenceIndexBufferOffsetAlignment",
    ),
)


@checks
def one_reservation(call: vk.vkCmdReserveSpaceForCommandsNVX) -> Findings:
    if call.commandBuffer.recording.reservation.made:
        yield "commandBuffer-01329", f"{show(call).commandBuffer} has already reserved space since it was last reset"


def _has_token(layout: IndirectCommandsLayout, wanted: int) -> bool:
    return any(each == wanted for each in layout.token_types)


def _is_not_supplied(layout: IndirectCommandsLayout, bound: Bound, thing: str) -> Findings:
    yield "commandBuffer-01330", f"{layout} needs {thing}, which is neither bound{why_unbound(bound)} nor in its tokens"


def _state_suits(layout: IndirectCommandsLayout, bound: Bound, work: int) -> Findings:
    program, chooses = (
        program_on(bound, WORK[work]),
        _has_token(layout, vk.VK_INDIRECT_COMMANDS_TOKEN_TYPE_PIPELINE_NVX),
    )
    if not chooses and not program.has_pipeline and not program.stages:
        yield from _is_not_supplied(layout, bound, "a pipeline")
    is_indexed = work == vk.VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_INDEXED_NVX and not features.maintenance6
    if is_indexed and not bound.indices.index_size and not _has_token(layout, INDEX_BUFFER):
        yield from _is_not_supplied(layout, bound, "an index buffer")
    if chooses or WORK[work] != vk.VK_PIPELINE_BIND_POINT_GRAPHICS or _has_token(layout, VERTEX_BUFFER):
        return
    if any(fetch.binding < MASK_BITS and not buffer_of(bound, fetch) for fetch in fetches_of(bound)):
        yield from _is_not_supplied(layout, bound, "a vertex buffer")


@checks
def state_is_complete(call: vk.vkCmdReserveSpaceForCommandsNVX) -> Findings:
    layout, bound = call.pReserveSpaceInfo.indirectCommandsLayout, call.commandBuffer.recording.bound
    for token_type in layout.token_types:
        if token_type in WORK and is_certain(bound):
            yield from _state_suits(layout, bound, token_type)


@tracks
def reserved(call: vk.vkCmdReserveSpaceForCommandsNVX) -> None:
    reservation, info = call.commandBuffer.recording.reservation, call.pReserveSpaceInfo
    reservation.made, reservation.max_sequences = True, info.maxSequencesCount
    reservation.table, reservation.layout = info.objectTable, info.indirectCommandsLayout


@checks
def token_buffer(token: vk.VkIndirectCommandsTokenNVX) -> Findings:
    yield from has_usage("buffer-01345", token.buffer, INDIRECT, show(token).buffer)
    yield from is_aligned("offset-01346", token.offset, "minCommandsTokenBufferOffsetAlignment", show(token).offset)


@checks
def sequence_buffers(info: vk.VkCmdProcessCommandsInfoNVX) -> Findings:
    for member, unusable, offset, misaligned, limit in SEQUENCE_BUFFERS:
        if buffer := getattr(info, member):
            yield from has_usage(unusable, buffer, INDIRECT, getattr(show(info), member))
            shown = getattr(show(info), offset)
            yield from is_aligned(misaligned, getattr(info, offset), limit, shown)


@checks
def tokens_fit_layout(info: vk.VkCmdProcessCommandsInfoNVX) -> Findings:
    layout = info.indirectCommandsLayout
    if info.indirectCommandsTokenCount != len(layout.token_types):
        yield (
            "indirectCommandsTokenCount-01332",
            f"{show(info).indirectCommandsTokenCount} differs from the {len(layout.token_types)} tokens of {layout}",
        )
        return
    for i, token in enumerate(info.pIndirectCommandsTokens):
        if token.tokenType != layout.token_types[i]:
            expected = named("VkIndirectCommandsTokenTypeNVX", layout.token_types[i])
            yield "tokenType-01333", f"{show(token).tokenType} differs from token {i} of {layout}, which is {expected}"


@checks
def target_has_room(info: vk.VkCmdProcessCommandsInfoNVX) -> Findings:
    target = info.targetCommandBuffer
    if not target:
        return
    reservation = target.recording.reservation
    if not reservation.made:
        yield (
            "targetCommandBuffer-01334",
            f"{show(info).targetCommandBuffer} has reserved no space with vkCmdReserveSpaceForCommandsNVX",
        )
        return
    if info.objectTable is not reservation.table:
        yield (
            "targetCommandBuffer-01335",
            f"{show(info).objectTable} is not the table that {target} reserved space for "
            f"({reservation.table or 'now destroyed'})",
        )
    if info.indirectCommandsLayout is not reservation.layout:
        yield (
            "targetCommandBuffer-01336",
            f"{show(info).indirectCommandsLayout} is not the layout that {target} reserved space for "
            f"({reservation.layout or 'now destroyed'})",
        )
    if info.maxSequencesCount > reservation.max_sequences:
        yield (
            "targetCommandBuffer-01337",
            f"{show(info).maxSequencesCount} exceeds the {reservation.max_sequences} sequences that {target} reserved "
            "space for",
        )
