"""How an image's texels are packed in a buffer or in host memory, and the regions that copy them."""

from typing import NamedTuple

from ... import Findings, checks, show, vk
from ...knowledge.formats import FORMATS
from ...knowledge.subresources import format_of
from ...state import Image
from .boxes import (
    Bounds,
    Box,
    ByAxis,
    X,
    Y,
    Z,
    block_of,
    blocks,
    box_at,
    copied_format,
    fits,
    is_not_empty,
)

Region = (
    vk.VkBufferImageCopy
    | vk.VkBufferImageCopy2
    | vk.VkMemoryToImageCopy
    | vk.VkImageToMemoryCopy
    | vk.VkDeviceMemoryImageCopyKHR
)

LONGEST_ROW = 2**31 - 1  # in bytes


class Pitches(NamedTuple):
    """A region's two members that give the pitches, and the identifiers of the statements about them."""

    members: tuple[str, str]
    cover_extent: ByAxis
    whole_blocks: ByAxis
    longest_row: str


IN_BUFFER = Pitches(
    members=("bufferRowLength", "bufferImageHeight"),
    cover_extent=ByAxis(x="bufferRowLength-09101", y="bufferImageHeight-09102"),
    whole_blocks=ByAxis(x="bufferRowLength-09106", y="bufferImageHeight-09107"),
    longest_row="bufferRowLength-09108",
)
ON_HOST = Pitches(
    members=("memoryRowLength", "memoryImageHeight"),
    cover_extent=ByAxis(x="memoryRowLength-09101", y="memoryImageHeight-09102"),
    whole_blocks=ByAxis(x="memoryRowLength-09106", y="memoryImageHeight-09107"),
    longest_row="memoryRowLength-09108",
)
AT_ADDRESS = Pitches(
    members=("addressRowLength", "addressImageHeight"),
    cover_extent=ByAxis(x="addressRowLength-09101", y="addressImageHeight-09102"),
    whole_blocks=ByAxis(x="addressRowLength-09106", y="addressImageHeight-09107"),
    longest_row="addressRowLength-09108",
)
PITCHES = {
    vk.VkBufferImageCopy: IN_BUFFER,
    vk.VkBufferImageCopy2: IN_BUFFER,
    vk.VkMemoryToImageCopy: ON_HOST,
    vk.VkImageToMemoryCopy: ON_HOST,
    vk.VkDeviceMemoryImageCopyKHR: AT_ADDRESS,
}

TO_IMAGE = Bounds(
    level="imageSubresource-07967",
    layers="imageSubresource-07968",
    aspects="imageSubresource-09105",
    inside=ByAxis(x="imageSubresource-07971", y="imageSubresource-07972", z="imageOffset-09104"),
    plane="dstImage-07981",
    layers_of_3d="dstImage-07983",
    flat_y="dstImage-07979",
    flat_z="dstImage-07980",
    starts_at_block=ByAxis(x="dstImage-07274", y="dstImage-07275", z="dstImage-07276"),
    ends_at_block=ByAxis(x="dstImage-00207", y="dstImage-00208", z="dstImage-00209"),
)
FROM_IMAGE = TO_IMAGE._replace(
    plane="srcImage-07981",
    layers_of_3d="srcImage-07983",
    flat_y="srcImage-07979",
    flat_z="srcImage-07980",
    starts_at_block=ByAxis(x="srcImage-07274", y="srcImage-07275", z="srcImage-07276"),
    ends_at_block=ByAxis(x="srcImage-00207", y="srcImage-00208", z="srcImage-00209"),
)


def image_box(image: Image, region: Region) -> Box:
    """Rotated about its offset, if the region asks for that."""
    box = box_at(image, region.imageSubresource, region.imageOffset, region.imageExtent, show(region).imageOffset)
    if isinstance(region, vk.VkBufferImageCopy) or not (turn := region.find(vk.VkCopyCommandTransformInfoQCOM)):
        return box
    (x, y, z), (width, height, depth) = box.start, box.size
    match turn.transform:
        case vk.VK_SURFACE_TRANSFORM_ROTATE_90_BIT_KHR:
            return Box(image, box.part, (x - height, y, z), (height, width, depth), box.shown)
        case vk.VK_SURFACE_TRANSFORM_ROTATE_180_BIT_KHR:
            return Box(image, box.part, (x - width, y - height, z), box.size, box.shown)
        case vk.VK_SURFACE_TRANSFORM_ROTATE_270_BIT_KHR:
            return Box(image, box.part, (x, y - width, z), (height, width, depth), box.shown)
    return box


def pitch(region: Region, axis: int) -> int:
    """In texels, or 0 where they are packed tightly."""
    texels: int = getattr(region, PITCHES[type(region)].members[axis])
    return texels


def block_size(box: Box) -> int:
    return FORMATS[copied_format(box.image, box.part.aspectMask)].block_size


class Footprint(NamedTuple):
    """The bytes that a region takes up: slices of rows, with gaps between them."""

    row_size: int
    row_pitch: int
    rows: int
    slice_pitch: int
    size: int  # from the first byte to the last


def footprint(box: Box, region: Region) -> Footprint:
    """Empty where the region names nothing that the image has."""
    block, unit, extent = block_of(box.image), block_size(box), region.imageExtent
    row_size, rows = blocks(extent.width, block[X]) * unit, blocks(extent.height, block[Y])
    slices = blocks(extent.depth, block[Z]) * box.layers
    row_pitch = max(blocks(pitch(region, X), block[X]) * unit, row_size)
    slice_pitch = max(blocks(pitch(region, Y), block[Y]), rows) * row_pitch
    if not (row_size and rows and slices and box.exists):
        return Footprint(0, 0, 0, 0, 0)
    size = (slices - 1) * slice_pitch + (rows - 1) * row_pitch + row_size
    return Footprint(row_size, row_pitch, rows, slice_pitch, size)


def _holds(image: Image, region: Region, byte: int) -> bool:
    if byte < 0:
        return False
    taken = footprint(image_box(image, region), region)
    if byte >= taken.size:
        return False
    in_slice = byte % taken.slice_pitch
    return in_slice // taken.row_pitch < taken.rows and in_slice % taken.row_pitch < taken.row_size


def bytes_are_apart(identifier: str, image: Image, first: Region, second: Region, distance: int) -> Findings:
    """The second region starts `distance` bytes after the first. Rows may interleave, so only the starts are judged."""
    if _holds(image, first, distance) or _holds(image, second, -distance):
        yield identifier, f"{show(second)} writes to bytes that {show(first)} writes to as well"


def region_fits(ids: Bounds, box: Box, region: Region) -> Findings:
    yield from fits(ids, box)
    if not pitch(region, X) and not pitch(region, Y):
        return
    pitches, block = PITCHES[type(region)], block_of(box.image)
    for axis in (X, Y):
        if pitch(region, axis) % block[axis]:
            shown = getattr(show(region), pitches.members[axis])
            yield pitches.whole_blocks[axis], f"{shown} must be a multiple of {block[axis]} in {format_of(box.image)}"
    if (row := pitch(region, X) // block[X] * block_size(box)) > LONGEST_ROW:
        shown = getattr(show(region), pitches.members[X])
        yield pitches.longest_row, f"{shown} makes rows of {row} bytes, but the most is {LONGEST_ROW}"


@checks
def region_alone(region: Region) -> Findings:
    pitches, extent, part = PITCHES[type(region)], region.imageExtent, region.imageSubresource
    yield from is_not_empty(ByAxis(x="imageExtent-06659", y="imageExtent-06660", z="imageExtent-06661"), extent)
    for axis, side, shown in ((X, extent.width, show(extent).width), (Y, extent.height, show(extent).height)):
        if 0 < pitch(region, axis) < side:
            yield pitches.cover_extent[axis], f"{getattr(show(region), pitches.members[axis])} is less than {shown}"
    if part.aspectMask.bit_count() > 1:
        yield "aspectMask-09103", f"{show(part).aspectMask} must be a single aspect"


@checks
def rotation(info: vk.VkCopyCommandTransformInfoQCOM) -> Findings:
    if info.transform > vk.VK_SURFACE_TRANSFORM_ROTATE_270_BIT_KHR:
        yield "transform-04560", f"{show(info).transform} must be the identity or a plain rotation"
