"""Transfers that name memory by device address instead of by buffer."""

from ... import Findings, checks, current, features, show, vk
from ...knowledge import address_flags, stages
from ...knowledge.address_ranges import (
    PROTECTED,
    flags_keep_protection,
    flags_may_read,
    flags_may_write,
    range_has_usage,
)
from ...knowledge.addresses import buffer_at, buffers_at
from ...knowledge.comparisons import intersect, is_multiple
from ...knowledge.formats import DEPTH_STENCIL
from ...knowledge.operands import READ, WRITE, Direction, Operand, image_is_usable, layout_suits, may_read, may_write
from ...knowledge.queue_families import has_graphics, only_transfers
from ...knowledge.resources import has_usage
from ...knowledge.single_stages import STAGE_GATES
from ...state import Image
from .boxes import Box, ByAxis, aspects_in
from .buffer_images import Alignment, Rotation, can_rotate, rotated, start_suits_format
from .markers import MARKER_SIZE
from .overlaps import all_pairs, boxes_are_apart, distinct_pairs, occupies, share_memory
from .packing import TO_IMAGE, bytes_are_apart, footprint, image_box, region_fits
from .queues import respects_granularity

ImageCopy = vk.vkCmdCopyMemoryToImageKHR | vk.vkCmdCopyImageToMemoryKHR


SOURCE_FLAGS = address_flags.statements("srcRange", "srcFlags")
TARGET_FLAGS = address_flags.statements("dstRange", "dstFlags")
REGION_FLAGS = address_flags.statements("addressRange", "addressFlags")

IMAGE = Operand(READ, memory="image-07966", single_sample="image-07973", subsampled="image-07969")
BOX = TO_IMAGE._replace(
    inside=ByAxis(z="imageOffset-09104"),
    contained="pRegions-13032",
    plane="image-07981",
    layers_of_3d="image-07983",
    flat_y="image-07979",
    flat_z="image-07980",
    starts_at_block=ByAxis(x="image-07274", y="image-07275", z="image-07276"),
    ends_at_block=ByAxis(x="image-00207", y="image-00208", z="image-00209"),
)
ROTATION = Rotation(
    rotated(BOX, "pRegions-13033"),
    single_texels="pRegions-13034",
    two_dimensions="pRegions-13035",
    one_plane="pRegions-13036",
)
ALIGNMENT = Alignment(color="image-13029", plane="image-13030", depth_stencil="image-13031")


# Between ranges


@checks
def copy_protection(call: vk.vkCmdCopyMemoryKHR) -> Findings:
    if copy := call.pCopyMemoryInfo:
        for region in copy.pRegions:
            yield from flags_may_read("commandBuffer-13012", region.srcFlags, show(region).srcFlags)
            yield from flags_may_write(
                protected="commandBuffer-13013",
                unprotected="commandBuffer-13014",
                flags=region.dstFlags,
                shown=show(region).dstFlags,
            )


@checks
def copy_overlaps(copy: vk.VkCopyDeviceMemoryInfoKHR) -> Findings:
    for read, written in all_pairs(copy.pRegions):
        if intersect(read.srcRange.address, read.srcRange.size, written.dstRange.address, written.dstRange.size):
            yield "srcRange-13015", f"{show(read).srcRange} overlaps {show(written).dstRange}"


@checks
def copy_region(region: vk.VkDeviceMemoryCopyKHR) -> Findings:
    source, target = region.srcRange, region.dstRange
    if target.size < source.size:
        yield "size-13016", f"{show(target).size} is less than {show(source).size}"
    yield from range_has_usage("srcRange-13017", READ.buffer_usage, source)
    yield from range_has_usage("dstRange-13018", WRITE.buffer_usage, target)
    yield from address_flags.describe_range(SOURCE_FLAGS, source.address, region.srcFlags, show(region).srcFlags)
    yield from address_flags.describe_range(TARGET_FLAGS, target.address, region.dstFlags, show(region).dstFlags)


# Between a range and an image


@checks
def image_queue(call: ImageCopy) -> Findings:
    if not (copy := call.pCopyMemoryInfo):
        return
    pool = call.commandBuffer.pool
    for region in copy.pRegions:
        box, address = image_box(copy.image, region), region.addressRange.address
        yield from respects_granularity("imageOffset-13105", pool, box)
        if only_transfers(pool) and not features.maintenance11:
            yield from is_multiple("commandBuffer-13104", address, 4, show(region).addressRange.address)
        if box.part.aspectMask & DEPTH_STENCIL and not has_graphics(pool) and not features.maintenance10:
            yield "commandBuffer-13106", f"{show(box.part).aspectMask} needs graphics, which {pool} lacks"
        yield from flags_may_read("commandBuffer-13102", region.addressFlags, show(region).addressFlags)


def _direction(
    layout: str, image: str, memory: str, ways: tuple[Direction, Direction], copy: vk.VkCopyDeviceMemoryImageInfoKHR
) -> Findings:
    of_image, of_memory = ways
    yield from has_usage(image, copy.image, of_image.image_usage, show(copy).image)
    for region in copy.pRegions:
        yield from layout_suits(layout, of_image, region.imageLayout, show(region).imageLayout)
        yield from range_has_usage(memory, of_memory.buffer_usage, region.addressRange)


@checks
def upload(call: vk.vkCmdCopyMemoryToImageKHR) -> Findings:
    if copy := call.pCopyMemoryInfo:
        yield from _direction(
            layout="imageLayout-13019",
            image="pCopyMemoryInfo-13020",
            memory="addressRange-13128",
            ways=(WRITE, READ),
            copy=copy,
        )
        yield from may_write(protected="commandBuffer-13103", unprotected="commandBuffer-13021", resource=copy.image)


@checks
def download(call: vk.vkCmdCopyImageToMemoryKHR) -> Findings:
    if copy := call.pCopyMemoryInfo:
        yield from _direction(
            layout="imageLayout-13023",
            image="pCopyMemoryInfo-13024",
            memory="addressRange-13129",
            ways=(READ, WRITE),
            copy=copy,
        )
        yield from may_read("commandBuffer-13103", copy.image)
        for region in copy.pRegions:
            yield from flags_keep_protection("commandBuffer-13025", region.addressFlags, show(region).addressFlags)


@checks
def image_regions(copy: vk.VkCopyDeviceMemoryImageInfoKHR) -> Findings:
    image = copy.image
    yield from image_is_usable(IMAGE, image, aspects_in(copy.pRegions, "imageSubresource"), show(copy).image)
    for region in copy.pRegions:
        box = image_box(image, region)
        if region.find(vk.VkCopyCommandTransformInfoQCOM):
            yield from can_rotate(ROTATION, image, show(region))
            yield from region_fits(ROTATION.bounds, box, region)
        else:
            yield from region_fits(BOX, box, region)
        yield from _range_holds(box, region)
    for first, second in distinct_pairs(copy.pRegions):
        yield from _written_once(image, first, second)


def _range_holds(box: Box, region: vk.VkDeviceMemoryImageCopyKHR) -> Findings:
    area, size = region.addressRange, footprint(box, region).size
    yield from start_suits_format(ALIGNMENT, box, area.address, show(area).address)
    if size > area.size:
        yield "VUID-VkDeviceMemoryImageCopyKHR-size-13037", f"{show(area).size} is less than the {size} bytes copied"
    buffer = buffer_at(area.address)
    if not buffer or not share_memory(buffer, box.image):
        return
    if occupies(box.image, buffer.memory_offset + area.address - buffer.address, size):
        yield "addressRange-13027", f"{show(area)} lies in the memory of {box.image}"


def _written_once(
    image: Image, first: vk.VkDeviceMemoryImageCopyKHR, second: vk.VkDeviceMemoryImageCopyKHR
) -> Findings:
    if current.command == "vkCmdCopyMemoryToImageKHR":
        yield from boxes_are_apart("pRegions-12473", image_box(image, first), image_box(image, second))
    else:
        distance = second.addressRange.address - first.addressRange.address
        yield from bytes_are_apart("pRegions-12473", image, first, second, distance)


@checks
def region_flags(region: vk.VkDeviceMemoryImageCopyKHR) -> Findings:
    address, flags = region.addressRange.address, region.addressFlags
    yield from address_flags.describe_range(REGION_FLAGS, address, flags, show(region).addressFlags)


# Markers


@checks
def marker(info: vk.VkMemoryMarkerInfoAMD) -> Findings:
    area = info.dstRange
    if info.stage.bit_count() > 1:
        yield "stage-13038", f"{show(info).stage} must be a single stage"
    if area.size < MARKER_SIZE:
        yield "dstRange-13041", f"{show(area).size} is less than {MARKER_SIZE}"
    yield from stages.are_enabled(STAGE_GATES, info.stage, show(info).stage)
    yield from range_has_usage("dstRange-13039", WRITE.buffer_usage, area)
    yield from is_multiple("dstRange-13040", area.address, MARKER_SIZE, show(area).address)
    yield from address_flags.describe_range(TARGET_FLAGS, area.address, info.dstFlags, show(info).dstFlags)


@checks
def marker_queue(call: vk.vkCmdWriteMarkerToMemoryAMD) -> Findings:
    info = call.pInfo
    if not features.synchronization2:
        yield "synchronization2-13042", "the synchronization2 feature is not enabled"
    yield from stages.suit_queue("pInfo-13043", info.stage, call.commandBuffer.pool.capabilities, show(info).stage)
    found = agrees = False
    for buffer in buffers_at(info.dstRange.address):
        found, agrees = True, agrees or buffer.protected == (info.dstFlags & PROTECTED != 0)
    if found and not agrees:
        yield (
            "pInfo-13046" if info.dstFlags & PROTECTED else "pInfo-13047",
            f"{show(info).dstFlags} is wrong about whether the buffer at {show(info).dstRange.address} is protected",
        )
    yield from flags_may_write(
        protected="commandBuffer-13044",
        unprotected="commandBuffer-13045",
        flags=info.dstFlags,
        shown=show(info).dstFlags,
    )
