"""The codec operations, and the structures that each of them needs in a chain."""

from typing import Any, NamedTuple

from ... import Findings, current, named, show, vk
from ...api.native import Skip
from ...state import VideoSession

Structure = type[Any]

DECODE_H264 = vk.VK_VIDEO_CODEC_OPERATION_DECODE_H264_BIT_KHR
DECODE_H265 = vk.VK_VIDEO_CODEC_OPERATION_DECODE_H265_BIT_KHR
DECODE_AV1 = vk.VK_VIDEO_CODEC_OPERATION_DECODE_AV1_BIT_KHR
DECODE_VP9 = vk.VK_VIDEO_CODEC_OPERATION_DECODE_VP9_BIT_KHR
ENCODE_H264 = vk.VK_VIDEO_CODEC_OPERATION_ENCODE_H264_BIT_KHR
ENCODE_H265 = vk.VK_VIDEO_CODEC_OPERATION_ENCODE_H265_BIT_KHR
ENCODE_AV1 = vk.VK_VIDEO_CODEC_OPERATION_ENCODE_AV1_BIT_KHR
# The registry gives the lower half of the bits to decoding, so these also cover the codecs that are yet to come.
DECODING, ENCODING = 0x0000FFFF, 0xFFFF0000


class Chained(NamedTuple):
    """Any of the operations needs the structure."""

    operations: int
    structure: Structure
    identifier: str


def about_operation(operation: int) -> str:
    return named("VkVideoCodecOperationFlagBitsKHR", operation)


def chain_has(table: tuple[Chained, ...], operation: int, head: Any) -> Findings:
    for each in table:
        if operation & each.operations and not head.find(each.structure):
            yield (
                each.identifier,
                f"{show(head).pNext!s} has no {each.structure.__name__}, which {about_operation(operation)} needs",
            )


def session_in_use() -> VideoSession:
    return current.command_buffer.recording.video.session


def bound_session(operations: int) -> VideoSession:
    """The rule is skipped if the session is for another operation, which is a mistake of its own."""
    session = session_in_use()
    if not session.operation & operations:
        raise Skip
    return session


def is_for(operations: int) -> bool:
    return session_in_use().operation & operations != 0


def lacks(identifier: str, flags: int, capability: int, kind: str, shown: object) -> Findings:
    """For what is in use. `kind` names the type of the profile's `flags`."""
    if not flags & capability:
        yield identifier, f"{shown} needs {named(kind, capability)}, which the video profile lacks"


def fits(identifier: str, value: int, most: int, limit: str, shown: object) -> Findings:
    if value > most:
        yield identifier, f"{shown} exceeds the video profile's {limit} ({most})"


def is_below(identifier: str, value: int, bound: int, limit: str, shown: object) -> Findings:
    if value >= bound:
        yield identifier, f"{shown} is not below the video profile's {limit} ({bound})"


def is_between(identifier: str, value: int, least: int, most: int, shown: object) -> Findings:
    if not least <= value <= most:
        yield identifier, f"{shown} is outside the video profile's range of {least} to {most}"


def is_among(identifier: str, value: int, supported: int, kind: str, shown: object) -> Findings:
    if value & ~supported:
        yield identifier, f"{shown} is not within the video profile's {named(kind, supported)}"


def blocks(length: int, side: int) -> int:
    """How many it takes to cover a length."""
    return (length + side - 1) // side if side else 0
