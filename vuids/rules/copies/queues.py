"""What a queue family without graphics cannot copy."""

from typing import NamedTuple

from ... import Findings, current, features, show, vk
from ...knowledge.formats import DEPTH, DEPTH_STENCIL, STENCIL, is_compressed
from ...knowledge.queue_families import only_transfers
from ...knowledge.resources import has_feature
from ...state import CommandPool
from .boxes import AXES, SIDES, Box, block_of


class DepthCopy(NamedTuple):
    """The identifiers for copying depth or stencil: without maintenance10, then by aspect and kind of queue."""

    forbidden: str
    depth_on_compute: str
    depth_on_transfer: str
    stencil_on_compute: str
    stencil_on_transfer: str


def copies_depth(ids: DepthCopy, pool: CommandPool, box: Box) -> Findings:
    """For a family without graphics."""
    aspects, shown = box.part.aspectMask, f"{show(box.part).aspectMask} is copied on queue family {pool.family}"
    if not features.maintenance10:
        if aspects & DEPTH_STENCIL:
            yield ids.forbidden, f"{shown}, which has no graphics; that needs maintenance10"
        return
    on_transfer = only_transfers(pool)
    for identifier, aspect, transfer, feature in (
        (ids.depth_on_compute, DEPTH, False, vk.VK_FORMAT_FEATURE_2_DEPTH_COPY_ON_COMPUTE_QUEUE_BIT_KHR),
        (ids.depth_on_transfer, DEPTH, True, vk.VK_FORMAT_FEATURE_2_DEPTH_COPY_ON_TRANSFER_QUEUE_BIT_KHR),
        (ids.stencil_on_compute, STENCIL, False, vk.VK_FORMAT_FEATURE_2_STENCIL_COPY_ON_COMPUTE_QUEUE_BIT_KHR),
        (ids.stencil_on_transfer, STENCIL, True, vk.VK_FORMAT_FEATURE_2_STENCIL_COPY_ON_TRANSFER_QUEUE_BIT_KHR),
    ):
        if aspects == aspect and on_transfer == transfer:
            yield from has_feature(identifier, box.image, feature, f"{shown}, but {box.image}")


def respects_granularity(identifier: str, pool: CommandPool, box: Box) -> Findings:
    if not only_transfers(pool) or not box.exists:
        return
    family = current.device.physical_device.queue_families[pool.family]
    granularity = family.granularity_width, family.granularity_height, family.granularity_depth
    level, block, compressed = box.level, block_of(box.image), is_compressed(box.image.format)
    for axis in AXES:
        start, size = max(box.start[axis], 0), box.size[axis]
        grain = granularity[axis] * block[axis] if compressed else granularity[axis]
        if grain == 0 and (start != 0 or size != level[axis]):
            yield (
                identifier,
                f"{box.span(axis)}, but queue family {pool.family} copies whole levels, and {box.side(axis)}",
            )
        if grain > 1 and (start % grain or (size % grain and start + size != level[axis])):
            yield (
                identifier,
                f"{box.span(axis)}, but queue family {pool.family} copies in steps of {grain}, "
                f"or up to the level's {SIDES[axis]} of {level[axis]}",
            )
