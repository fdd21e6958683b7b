"""The push constants, and the words of push data, that have a value."""

from .. import tracks, vk
from ..api.containers import List
from ..knowledge.digests import SEED, mixed
from ..state.descriptors import PushRange
from .bound_sets import pipeline_layout_of

MOST_WORDS = 64  # those beyond are not followed
MOST_PUSHES = 32  # of different ranges or stages


def key_of_ranges(ranges: List[PushRange]) -> int:
    """Their order does not matter."""
    key = 0
    for each in ranges:
        key ^= mixed(mixed(mixed(SEED, each.stages), each.start), each.end)
    return key


def words_of(offset: int, size: int) -> int:
    """A bit for each 4 bytes that these touch."""
    first, end = min(offset // 4, MOST_WORDS), min((offset + size + 3) // 4, MOST_WORDS)
    return ((1 << end) - 1) >> first << first & (1 << MOST_WORDS) - 1


@tracks
def constants_pushed(call: vk.vkCmdPushConstants | vk.vkCmdPushConstants2) -> None:
    push = call if isinstance(call, vk.vkCmdPushConstants) else call.pPushConstantsInfo
    descriptors, layout = call.commandBuffer.recording.descriptors, pipeline_layout_of(push.raw.layout)
    if not layout or len(descriptors.constants) >= MOST_PUSHES:
        descriptors.constants_unknown = True
        return
    stages, words = push.raw.stageFlags, words_of(push.offset, push.size)
    place = spare = len(descriptors.constants)
    for position, earlier in enumerate(descriptors.constants):
        if earlier.ranges == layout.ranges and earlier.stages == stages:
            place = position
        elif earlier.ranges != layout.ranges and not earlier.stages & ~stages:
            earlier.words &= ~words
        if not earlier.words:
            spare = position
    if place == len(descriptors.constants):
        place = spare
    kept = descriptors.constants[place] if place < len(descriptors.constants) else descriptors.constants.add()
    kept.ranges, kept.stages, kept.layout_flags = layout.ranges, stages, layout.flags
    kept.words |= words


@tracks
def data_pushed(call: vk.vkCmdPushDataEXT) -> None:
    info = call.pPushDataInfo
    call.commandBuffer.recording.descriptors.data_words |= words_of(info.offset, min(info.data.size, 4 * MOST_WORDS))
