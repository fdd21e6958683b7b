"""Whether the regions of one transfer touch the same memory. Only an overlap that is certain is reported."""

from collections.abc import Iterator
from typing import Any

from ... import Array, Findings, show, vk
from ...knowledge.comparisons import intersect
from ...knowledge.operands import ANY_ACCESS_LAYOUTS
from ...state import Buffer, Image
from .boxes import AXES, Box

# A region is compared only with those this near in the array, so that a call with thousands stays linear.
REACH = 16


def distinct_pairs(regions: Array[Any]) -> Iterator[tuple[Any, Any]]:
    for later in range(1, len(regions)):
        for earlier in range(max(later - REACH, 0), later):
            yield regions[earlier], regions[later]


def all_pairs(regions: Array[Any]) -> Iterator[tuple[Any, Any]]:
    """In both orders, and each region with itself."""
    for first in range(len(regions)):
        for second in range(max(first - REACH, 0), min(first + REACH + 1, len(regions))):
            yield regions[first], regions[second]


def share_layers(first: Box, second: Box) -> bool:
    return first.part.mipLevel == second.part.mipLevel and intersect(
        first.part.baseArrayLayer, first.layers, second.part.baseArrayLayer, second.layers
    )


def boxes_are_apart(identifier: str, first: Box, second: Box) -> Findings:
    """Both are in the same image."""
    if (
        share_layers(first, second)
        and first.part.aspectMask & second.part.aspectMask
        and all(intersect(first.start[axis], first.size[axis], second.start[axis], second.size[axis]) for axis in AXES)
    ):
        yield identifier, f"the regions at {first.shown} and {second.shown} overlap in {first.image}"


def share_memory(first: Buffer | Image, second: Buffer | Image) -> bool:
    """With an instance on each device of a group, the two may be bound to different ones."""
    memory = first.memory
    return memory is not None and memory is second.memory and not memory.multi_instance


def occupies(image: Image, offset: int, size: int) -> bool:
    """Whether a range of the image's memory may hold any of its texels, as all of an opaque image's does."""
    return image.tiling == vk.VK_IMAGE_TILING_OPTIMAL and intersect(image.memory_offset, _bytes(image), offset, size)


def _bytes(image: Image) -> int:
    return image.requirements.size if image.requirements.known else 1


def images_are_apart(identifier: str, source: Image, target: Image) -> Findings:
    """For two images. Aliases that may agree on where each texel lies are not judged."""
    if not share_memory(source, target):
        return
    may_agree = source.flags & target.flags & vk.VK_IMAGE_CREATE_ALIAS_BIT or source.external_types
    is_opaque = target.tiling == vk.VK_IMAGE_TILING_OPTIMAL
    if is_opaque and not may_agree and occupies(source, target.memory_offset, _bytes(target)):
        yield identifier, f"{source} and {target} are bound to overlapping ranges of {source.memory}"


def one_layout_serves(identifier: str, source: Box, target: Box, source_layout: int, target_layout: int) -> Findings:
    """For a region that reads and writes the same image."""
    if share_layers(source, target) and not (
        source_layout in ANY_ACCESS_LAYOUTS and target_layout in ANY_ACCESS_LAYOUTS
    ):
        yield (
            identifier,
            f"{show(source.part)} and {show(target.part)} share a subresource of {source.image}, "
            "so both layouts must be general or shared present",
        )
