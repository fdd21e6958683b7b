"""Reserving space for generated commands, and generating them."""

from ... import Findings, checks, limits, named, show, tracks, vk
from ...knowledge.resources import has_usage

INDIRECT = vk.VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT

SEQUENCE_BUFFERS = (
    (
        "sequencesCountBuffer",
        "sequencesCountBuffer-01338",
        "sequencesCountOffset",
        "sequencesCountBuffer-01339",
        "minSequenceCountBufferOffsetAlignment",
    ),
    (
        "sequencesIndexBuffer",
        "sequencesIndexBuffer-01340",
        "sequencesIndexOffset",
        "sequencesIndexBuffer-01341",
        "minSequenceIndexBufferOffsetAlignment",
    ),
)


@checks
def one_reservation(call: vk.vkCmdReserveSpaceForCommandsNVX) -> Findings:
    if call.commandBuffer.recording.reservation.made:
        yield "commandBuffer-01329", f"{show(call).commandBuffer} has already reserved space since it was last reset"


@tracks
def reserved(call: vk.vkCmdReserveSpaceForCommandsNVX) -> None:
    reservation, info = call.commandBuffer.recording.reservation, call.pReserveSpaceInfo
    reservation.made, reservation.max_sequences = True, info.maxSequencesCount
    reservation.table, reservation.layout = info.objectTable, info.indirectCommandsLayout


def _aligned(identifier: str, offset: int, alignment: int, shown: object, limit: object) -> Findings:
    if alignment and offset % alignment:
        yield identifier, f"{shown} is not a multiple of {limit} ({alignment})"


@checks
def token_buffer(token: vk.VkIndirectCommandsTokenNVX) -> Findings:
    yield from has_usage("buffer-01345", token.buffer, INDIRECT, show(token).buffer)
    alignment = limits.minCommandsTokenBufferOffsetAlignment
    yield from _aligned(
        "offset-01346", token.offset, alignment, show(token).offset, "minCommandsTokenBufferOffsetAlignment"
    )


@checks
def sequence_buffers(info: vk.VkCmdProcessCommandsInfoNVX) -> Findings:
    for member, unusable, offset, misaligned, limit in SEQUENCE_BUFFERS:
        if buffer := getattr(info, member):
            yield from has_usage(unusable, buffer, INDIRECT, getattr(show(info), member))
            shown = getattr(show(info), offset)
            yield from _aligned(misaligned, getattr(info, offset), getattr(limits, limit), shown, limit)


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
