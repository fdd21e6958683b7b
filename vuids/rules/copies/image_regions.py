"""The two boxes of a copy between images. Where an image is not 3D, its layers take the place of the depth."""

from ... import show, vk
from ...state import Image
from .boxes import IMAGE_3D, Box, X, Y, Z, block_of, blocks, has_blocks

Region = vk.VkImageCopy | vk.VkImageCopy2


def source_box(source: Image, region: Region) -> Box:
    offset, extent = region.srcOffset, region.extent
    size = extent.width, extent.height, extent.depth if source.type == IMAGE_3D else 1
    return Box(source, region.srcSubresource, (offset.x, offset.y, offset.z), size, show(region).srcOffset)


def target_box(source: Image, target: Image, region: Region) -> Box:
    offset, extent = region.dstOffset, region.extent
    size = extent.width, extent.height, extent.depth
    box = Box(target, region.dstSubresource, (offset.x, offset.y, offset.z), size, show(region).dstOffset)
    if has_blocks(source) or has_blocks(target):
        size = _rescaled(source, box, X), _rescaled(source, box, Y), _rescaled(source, box, Z)
    return Box(target, box.part, box.start, (size[X], size[Y], size[Z] if target.type == IMAGE_3D else 1), box.shown)


def _rescaled(source: Image, box: Box, axis: int) -> int:
    """The extent counts the source's texels, and is copied block for block. The last block may be cut by the edge."""
    side, room = block_of(box.image)[axis], box.level[axis] - box.start[axis]
    size = blocks(box.size[axis], block_of(source)[axis]) * side
    return min(room if size - side < room < size else size, 0xFFFFFFFF)
