"""Copies between a buffer and an image: an upload writes the image, and a download reads it."""

from typing import NamedTuple

from ... import Findings, checks, features, show, vk
from ...knowledge.comparisons import is_multiple
from ...knowledge.formats import DEPTH_STENCIL
from ...knowledge.operands import (
    READ,
    WRITE,
    Operand,
    buffer_is_usable,
    image_is_usable,
    layout_suits,
    may_read,
    may_write,
)
from ...knowledge.queue_families import has_graphics, only_transfers
from ...knowledge.subresources import format_of
from ...state import Buffer, CommandPool, Image
from .boxes import IMAGE_2D, Bounds, Box, ByAxis, aspects_in, has_blocks, type_of
from .overlaps import boxes_are_apart, distinct_pairs, occupies, share_memory
from .packing import FROM_IMAGE, TO_IMAGE, block_size, bytes_are_apart, footprint, image_box, region_fits
from .queues import DepthCopy, copies_depth, respects_granularity

Upload = vk.vkCmdCopyBufferToImage | vk.VkCopyBufferToImageInfo2
Download = vk.vkCmdCopyImageToBuffer | vk.VkCopyImageToBufferInfo2

TARGET = Operand(
    WRITE,
    memory="dstImage-07966",
    usage="dstImage-00177",
    feature="dstImage-01997",
    single_sample="dstImage-07973",
    subsampled="dstImage-07969",
)
SOURCE = Operand(
    READ,
    memory="srcImage-07966",
    usage="srcImage-00186",
    feature="srcImage-01998",
    single_sample="srcImage-07973",
    subsampled="srcImage-07969",
)

BOUNDS = {
    vk.vkCmdCopyBufferToImage: TO_IMAGE,
    vk.vkCmdCopyImageToBuffer: FROM_IMAGE,
    vk.VkCopyBufferToImageInfo2: TO_IMAGE._replace(
        inside=ByAxis(x="pRegions-06223", y="pRegions-06224", z="imageOffset-09104"), contained="pRegions-04565"
    ),
    vk.VkCopyImageToBufferInfo2: FROM_IMAGE._replace(
        inside=ByAxis(x="imageOffset-00197", y="imageOffset-00198", z="imageOffset-09104"), contained="pRegions-04566"
    ),
}


class Alignment(NamedTuple):
    """The identifiers for where a region starts in memory, by kind of format."""

    color: str
    plane: str
    depth_stencil: str


class BufferSide(NamedTuple):
    size: str
    aliases_image: str
    alignment: Alignment


FROM_BUFFER = BufferSide(
    size="pRegions-00171",
    aliases_image="pRegions-00173",
    alignment=Alignment(color="dstImage-07975", plane="dstImage-07976", depth_stencil="dstImage-07978"),
)
TO_BUFFER = BufferSide(
    size="pRegions-00183",
    aliases_image="pRegions-00184",
    alignment=Alignment(color="srcImage-07975", plane="srcImage-07976", depth_stencil="srcImage-07978"),
)


class Rotation(NamedTuple):
    bounds: Bounds
    single_texels: str
    two_dimensions: str
    one_plane: str


def rotated(bounds: Bounds, contained: str) -> Bounds:
    """A rotated region has one statement for its place, and no blocks."""
    return bounds._replace(inside=ByAxis(z=bounds.inside.z), contained=contained, starts_at_block=ByAxis())


ROTATIONS = {
    vk.VkCopyBufferToImageInfo2: Rotation(
        rotated(TO_IMAGE, "VUID-VkCopyBufferToImageInfo2KHR-pRegions-04554"),
        single_texels="VUID-VkCopyBufferToImageInfo2KHR-pRegions-04555",
        two_dimensions="VUID-VkCopyBufferToImageInfo2KHR-pRegions-06203",
        one_plane="VUID-VkCopyBufferToImageInfo2KHR-pRegions-06204",
    ),
    vk.VkCopyImageToBufferInfo2: Rotation(
        rotated(FROM_IMAGE, "VUID-VkCopyImageToBufferInfo2KHR-pRegions-04557"),
        single_texels="VUID-VkCopyImageToBufferInfo2KHR-pRegions-04558",
        two_dimensions="VUID-VkCopyImageToBufferInfo2KHR-pRegions-06205",
        one_plane="VUID-VkCopyImageToBufferInfo2KHR-pRegions-06206",
    ),
}


class OnQueue(NamedTuple):
    word_offset: str
    granularity: str
    depth: DepthCopy


UPLOAD_QUEUE = OnQueue(
    word_offset="commandBuffer-07737",
    granularity="imageOffset-07738",
    depth=DepthCopy(
        forbidden="commandBuffer-07739",
        depth_on_compute="commandBuffer-11778",
        depth_on_transfer="commandBuffer-11779",
        stencil_on_compute="commandBuffer-11780",
        stencil_on_transfer="commandBuffer-11781",
    ),
)
DOWNLOAD_QUEUE = OnQueue(
    word_offset="commandBuffer-07746",
    granularity="imageOffset-07747",
    depth=DepthCopy(
        forbidden="commandBuffer-10216",
        depth_on_compute="commandBuffer-11790",
        depth_on_transfer="commandBuffer-11791",
        stencil_on_compute="commandBuffer-11792",
        stencil_on_transfer="commandBuffer-11793",
    ),
)


@checks
def upload_queue(call: vk.vkCmdCopyBufferToImage | vk.vkCmdCopyBufferToImage2) -> Findings:
    copy = call if isinstance(call, vk.vkCmdCopyBufferToImage) else call.pCopyBufferToImageInfo
    yield from may_read("commandBuffer-01828", copy.srcBuffer)
    yield from may_write(protected="commandBuffer-01829", unprotected="commandBuffer-01830", resource=copy.dstImage)
    if not has_graphics(pool := call.commandBuffer.pool):
        yield from _without_graphics(UPLOAD_QUEUE, copy, copy.dstImage, pool)


@checks
def download_queue(call: vk.vkCmdCopyImageToBuffer | vk.vkCmdCopyImageToBuffer2) -> Findings:
    copy = call if isinstance(call, vk.vkCmdCopyImageToBuffer) else call.pCopyImageToBufferInfo
    yield from may_read("commandBuffer-01831", copy.srcImage)
    yield from may_write(protected="commandBuffer-01832", unprotected="commandBuffer-01833", resource=copy.dstBuffer)
    if not has_graphics(pool := call.commandBuffer.pool):
        yield from _without_graphics(DOWNLOAD_QUEUE, copy, copy.srcImage, pool)


def _without_graphics(ids: OnQueue, copy: Upload | Download, image: Image, pool: CommandPool) -> Findings:
    for region in copy.pRegions:
        box = image_box(image, region)
        yield from copies_depth(ids.depth, pool, box)
        yield from respects_granularity(ids.granularity, pool, box)
        if region.bufferOffset % 4 and only_transfers(pool) and not features.maintenance11:
            yield (
                ids.word_offset,
                f"{show(region).bufferOffset} must be a multiple of 4 on queue family {pool.family}, "
                "which has neither graphics nor compute",
            )


@checks
def upload(copy: Upload) -> Findings:
    buffer, image = copy.srcBuffer, copy.dstImage
    yield from buffer_is_usable(
        memory="srcBuffer-00176", usage="srcBuffer-00174", direction=READ, buffer=buffer, shown=show(copy).srcBuffer
    )
    yield from image_is_usable(TARGET, image, aspects_in(copy.pRegions, "imageSubresource"), show(copy).dstImage)
    yield from _regions(FROM_BUFFER, copy, buffer, image)
    for first, second in distinct_pairs(copy.pRegions):
        yield from boxes_are_apart("pRegions-12483", image_box(image, first), image_box(image, second))
    yield from layout_suits("dstImageLayout-01396", WRITE, copy.dstImageLayout, show(copy).dstImageLayout)


@checks
def download(copy: Download) -> Findings:
    buffer, image = copy.dstBuffer, copy.srcImage
    yield from buffer_is_usable(
        memory="dstBuffer-00192", usage="dstBuffer-00191", direction=WRITE, buffer=buffer, shown=show(copy).dstBuffer
    )
    yield from image_is_usable(SOURCE, image, aspects_in(copy.pRegions, "imageSubresource"), show(copy).srcImage)
    yield from _regions(TO_BUFFER, copy, buffer, image)
    for first, second in distinct_pairs(copy.pRegions):
        yield from bytes_are_apart("pRegions-12485", image, first, second, second.bufferOffset - first.bufferOffset)
    yield from layout_suits("srcImageLayout-01397", READ, copy.srcImageLayout, show(copy).srcImageLayout)


def _regions(ids: BufferSide, copy: Upload | Download, buffer: Buffer, image: Image) -> Findings:
    is_aliased = share_memory(buffer, image)
    for region in copy.pRegions:
        box, offset = image_box(image, region), region.bufferOffset
        if isinstance(region, vk.VkBufferImageCopy2) and region.find(vk.VkCopyCommandTransformInfoQCOM):
            yield from can_rotate(ROTATIONS[type(copy)], image, show(region))
            yield from region_fits(ROTATIONS[type(copy)].bounds, box, region)
        else:
            yield from region_fits(BOUNDS[type(copy)], box, region)
        yield from start_suits_format(ids.alignment, box, offset, show(region).bufferOffset)
        size = footprint(box, region).size
        if size and offset + size > buffer.size:
            yield (
                ids.size,
                f"{show(region)} takes {size} bytes from offset {offset}, "
                f"which exceeds the size of {buffer} ({buffer.size})",
            )
        if is_aliased and occupies(image, buffer.memory_offset + offset, size):
            yield ids.aliases_image, f"{show(region)} takes bytes of {buffer} that lie in the memory of {image}"


def start_suits_format(ids: Alignment, box: Box, offset: int, shown: object) -> Findings:
    if box.image.aspects & DEPTH_STENCIL:
        yield from is_multiple(ids.depth_stencil, offset, 4, shown)
    elif (size := block_size(box)) and offset % size and box.exists:  # an external format has no size
        yield (
            ids.plane if box.image.plane_count > 1 else ids.color,
            f"{shown} is not a multiple of {size}, the size of a block of {format_of(box.image)}",
        )


def can_rotate(ids: Rotation, image: Image, shown: object) -> Findings:
    if has_blocks(image):
        yield ids.single_texels, f"{shown} has a transform, but {image} has the blocks of {format_of(image)}"
    if image.type != IMAGE_2D:
        yield ids.two_dimensions, f"{shown} has a transform, but {image} is {type_of(image)}"
    if image.plane_count > 1:
        yield ids.one_plane, f"{shown} has a transform, but {image} is multi-planar"
