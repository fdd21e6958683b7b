"""The accesses of copies, blits, resolves and clears."""

from ... import tracks, vk
from ...knowledge.formats import DEPTH, FORMATS, STENCIL, plane_format
from ...knowledge.spans import part_of
from ...knowledge.subresources import layer_count
from ...state import Buffer, Image
from ...state.hazards import QUIET, VAGUE, WRITES, Log
from .log import Region, Use, log_of, touch_bytes, touch_part, touch_region

READ, WRITE = vk.VK_ACCESS_2_TRANSFER_READ_BIT, vk.VK_ACCESS_2_TRANSFER_WRITE_BIT
COPY, CLEAR = vk.VK_PIPELINE_STAGE_2_COPY_BIT, vk.VK_PIPELINE_STAGE_2_CLEAR_BIT
BLIT, RESOLVE = vk.VK_PIPELINE_STAGE_2_BLIT_BIT, vk.VK_PIPELINE_STAGE_2_RESOLVE_BIT

BufferImageCopy = vk.VkBufferImageCopy | vk.VkBufferImageCopy2

_DEPTH_SIZES = {number: 2 if described.depth_bits == 16 else 4 for number, described in FORMATS.items()}


def _reading(stage: int) -> Use:
    return Use(stage, READ, 0)


def _writing(stage: int) -> Use:
    return Use(stage, WRITE, WRITES)


def _blocks(texels: int, side: int) -> int:
    return (texels + side - 1) // side


def _region(image: Image, offset: vk.VkOffset3D, width: int, height: int, depth: int) -> Region:
    return Region(offset.x, offset.y, offset.z, width, height, depth if image.type == vk.VK_IMAGE_TYPE_3D else 1)


@tracks
def buffer_copied(call: vk.vkCmdCopyBuffer | vk.vkCmdCopyBuffer2) -> None:
    if log := log_of(call.commandBuffer):
        info = call if isinstance(call, vk.vkCmdCopyBuffer) else call.pCopyBufferInfo
        for region in info.pRegions:
            touch_bytes(log, _reading(COPY), info.srcBuffer, region.srcOffset, region.size)
            touch_bytes(log, _writing(COPY), info.dstBuffer, region.dstOffset, region.size)


@tracks
def buffer_filled(call: vk.vkCmdFillBuffer | vk.vkCmdUpdateBuffer) -> None:
    """They are clear commands, which programs also take for copies."""
    if log := log_of(call.commandBuffer):
        size = call.size if isinstance(call, vk.vkCmdFillBuffer) else call.dataSize
        size = min(size, call.dstBuffer.size - call.dstOffset) // 4 * 4
        touch_bytes(log, _writing(CLEAR | COPY), call.dstBuffer, call.dstOffset, size)


@tracks
def image_cleared(call: vk.vkCmdClearColorImage | vk.vkCmdClearDepthStencilImage) -> None:
    if log := log_of(call.commandBuffer):
        for part in call.pRanges:
            touch_part(log, _writing(CLEAR), call.image, part_of(part))


def _copy_image(log: Log, source: Image, target: Image, region: vk.VkImageCopy | vk.VkImageCopy2) -> None:
    """The extent is in the source's texels, and as many blocks arrive."""
    width, height, depth = region.extent.width, region.extent.height, region.extent.depth
    read = _region(source, region.srcOffset, width, height, depth)
    touch_region(log, _reading(COPY), source, part_of(region.srcSubresource), read)
    given, taken = FORMATS.get(source.format), FORMATS.get(target.format)
    if given and taken:
        width = _blocks(width, given.block_width) * taken.block_width
        height = _blocks(height, given.block_height) * taken.block_height
    written = _region(target, region.dstOffset, width, height, depth)
    touch_region(log, _writing(COPY), target, part_of(region.dstSubresource), written)


@tracks
def image_copied(call: vk.vkCmdCopyImage | vk.vkCmdCopyImage2) -> None:
    if log := log_of(call.commandBuffer):
        info = call if isinstance(call, vk.vkCmdCopyImage) else call.pCopyImageInfo
        for region in info.pRegions:
            _copy_image(log, info.srcImage, info.dstImage, region)


@tracks
def image_resolved(call: vk.vkCmdResolveImage | vk.vkCmdResolveImage2) -> None:
    if log := log_of(call.commandBuffer):
        info = call if isinstance(call, vk.vkCmdResolveImage) else call.pResolveImageInfo
        for region in info.pRegions:
            width, height, depth = region.extent.width, region.extent.height, region.extent.depth
            read = _region(info.srcImage, region.srcOffset, width, height, depth)
            written = _region(info.dstImage, region.dstOffset, width, height, depth)
            touch_region(log, _reading(RESOLVE), info.srcImage, part_of(region.srcSubresource), read)
            touch_region(log, _writing(RESOLVE), info.dstImage, part_of(region.dstSubresource), written)


def _between(one: vk.VkOffset3D, other: vk.VkOffset3D) -> Region:
    x, y, z = min(one.x, other.x), min(one.y, other.y), min(one.z, other.z)
    return Region(x, y, z, abs(one.x - other.x), abs(one.y - other.y), abs(one.z - other.z))


@tracks
def image_blitted(call: vk.vkCmdBlitImage | vk.vkCmdBlitImage2) -> None:
    if log := log_of(call.commandBuffer):
        info = call if isinstance(call, vk.vkCmdBlitImage) else call.pBlitImageInfo
        for region in info.pRegions:
            read = _between(region.srcOffsets[0], region.srcOffsets[1])
            written = _between(region.dstOffsets[0], region.dstOffsets[1])
            touch_region(log, _reading(BLIT), info.srcImage, part_of(region.srcSubresource), read)
            touch_region(log, _writing(BLIT), info.dstImage, part_of(region.dstSubresource), written)


def _touch_texels(log: Log, use: Use, buffer: Buffer, image: Image, region: BufferImageCopy) -> None:
    """Where rows or slices have gaps between them, the whole stretch counts as touched somewhere."""
    aspects, extent = region.imageSubresource.aspectMask, region.imageExtent
    described = FORMATS.get(plane_format(image.format, aspects))
    if not described:
        return
    size = 1 if aspects == STENCIL else _DEPTH_SIZES.get(image.format, 0) if aspects == DEPTH else described.block_size
    columns, rows = _blocks(extent.width, described.block_width), _blocks(extent.height, described.block_height)
    slices = max(_blocks(extent.depth, described.block_depth), layer_count(image.layers, region.imageSubresource))
    row_pitch = _blocks(region.bufferRowLength, described.block_width) or columns
    slice_pitch = _blocks(region.bufferImageHeight, described.block_height) or rows
    lines = min((slices - 1) * slice_pitch + rows - 1, buffer.size)
    blocks = min(max(lines, 0) * row_pitch + columns, buffer.size)
    traits = use.traits | (VAGUE | QUIET if blocks > min(columns * rows, buffer.size) * min(slices, 0xFFFFFFFF) else 0)
    touch_bytes(log, Use(use.stages, use.accesses, traits), buffer, region.bufferOffset, blocks * size)


def _touch_image(log: Log, use: Use, image: Image, region: BufferImageCopy) -> None:
    extent = region.imageExtent
    touched = _region(image, region.imageOffset, extent.width, extent.height, extent.depth)
    touch_region(log, use, image, part_of(region.imageSubresource), touched)


@tracks
def uploaded(call: vk.vkCmdCopyBufferToImage | vk.vkCmdCopyBufferToImage2) -> None:
    if log := log_of(call.commandBuffer):
        info = call if isinstance(call, vk.vkCmdCopyBufferToImage) else call.pCopyBufferToImageInfo
        for region in info.pRegions:
            _touch_texels(log, _reading(COPY), info.srcBuffer, info.dstImage, region)
            _touch_image(log, _writing(COPY), info.dstImage, region)


@tracks
def downloaded(call: vk.vkCmdCopyImageToBuffer | vk.vkCmdCopyImageToBuffer2) -> None:
    if log := log_of(call.commandBuffer):
        info = call if isinstance(call, vk.vkCmdCopyImageToBuffer) else call.pCopyImageToBufferInfo
        for region in info.pRegions:
            _touch_image(log, _reading(COPY), info.srcImage, region)
            _touch_texels(log, _writing(COPY), info.dstBuffer, info.srcImage, region)


@tracks
def results_copied(call: vk.vkCmdCopyQueryPoolResults) -> None:
    if (log := log_of(call.commandBuffer)) and call.queryCount:
        extras = call.flags & (vk.VK_QUERY_RESULT_WITH_AVAILABILITY_BIT | vk.VK_QUERY_RESULT_WITH_STATUS_BIT_KHR)
        size = (call.queryPool.values + (extras != 0)) * (8 if call.flags & vk.VK_QUERY_RESULT_64_BIT else 4)
        use = Use(COPY, WRITE, WRITES | (VAGUE | QUIET if call.queryCount > 1 and call.stride > size else 0))
        touch_bytes(log, use, call.dstBuffer, call.dstOffset, call.stride * (call.queryCount - 1) + size)
