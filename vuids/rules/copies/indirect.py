"""Copies whose regions the device reads from a buffer. Only what the command itself says can be checked."""

from typing import NamedTuple

from ... import Findings, checks, current, features, limits, named, show, vk
from ...knowledge.address_ranges import range_has_usage
from ...knowledge.comparisons import is_multiple, stride_fits
from ...knowledge.formats import DEPTH_STENCIL
from ...knowledge.operands import WRITE, Operand, image_is_usable, layout_suits
from ...knowledge.queue_families import has_graphics
from ...knowledge.resources import has_feature
from ...knowledge.subresources import format_of, last_layer_exists
from ...state import Image
from .boxes import IMAGE_3D, block_of

# The sizes of VkCopyMemoryIndirectCommandKHR and VkCopyMemoryToImageIndirectCommandKHR
TO_MEMORY, TO_IMAGE = 24, 56


class Command(NamedTuple):
    feature: str
    disabled: str
    family: str
    protected: str


COMMANDS = {
    vk.vkCmdCopyMemoryIndirectKHR: Command(
        feature="indirectMemoryCopy",
        disabled="indirectMemoryCopy-10935",
        family="commandBuffer-10936",
        protected="commandBuffer-10937",
    ),
    vk.vkCmdCopyMemoryToImageIndirectKHR: Command(
        feature="indirectMemoryToImageCopy",
        disabled="indirectMemoryToImageCopy-10947",
        family="commandBuffer-10948",
        protected="commandBuffer-10949",
    ),
    vk.vkCmdCopyMemoryIndirectNV: Command(
        feature="indirectCopy", disabled="None-07653", family="commandBuffer-07656", protected=""
    ),
    vk.vkCmdCopyMemoryToImageIndirectNV: Command(
        feature="indirectCopy", disabled="None-07660", family="commandBuffer-10956", protected=""
    ),
}


class InRange(NamedTuple):
    region_size: int
    address: str
    stride: str
    region_count: str
    usage: str


RANGES = {
    vk.VkCopyMemoryIndirectInfoKHR: InRange(
        region_size=TO_MEMORY,
        address="copyAddressRange-10942",
        stride="copyAddressRange-10943",
        region_count="copyCount-10944",
        usage="copyAddressRange-12210",
    ),
    vk.VkCopyMemoryToImageIndirectInfoKHR: InRange(
        region_size=TO_IMAGE,
        address="copyAddressRange-10952",
        stride="copyAddressRange-10953",
        region_count="copyCount-10951",
        usage="copyAddressRange-12213",
    ),
}


class AtAddress(NamedTuple):
    region_size: int
    address: str
    stride: str


ADDRESSES = {
    vk.vkCmdCopyMemoryIndirectNV: AtAddress(
        region_size=TO_MEMORY, address="copyBufferAddress-07654", stride="stride-07655"
    ),
    vk.vkCmdCopyMemoryToImageIndirectNV: AtAddress(region_size=TO_IMAGE, address="offset-07676", stride="stride-07677"),
}
TARGET = Operand(
    WRITE,
    memory="dstImage-07665",
    usage="dstImage-07664",
    feature="dstImage-10974",
    single_sample="dstImage-07973",
    subsampled="dstImage-07673",
)


@checks
def support(
    call: vk.vkCmdCopyMemoryIndirectKHR
    | vk.vkCmdCopyMemoryToImageIndirectKHR
    | vk.vkCmdCopyMemoryIndirectNV
    | vk.vkCmdCopyMemoryToImageIndirectNV,
) -> Findings:
    feature, disabled, family, protected = COMMANDS[type(call)]
    commands = call.commandBuffer
    if not getattr(features, feature):
        yield disabled, f"the {feature} feature is not enabled"
    if protected and commands.protected:
        yield protected, f"{commands} is protected"
    if not commands.pool.capabilities & limits.supportedQueuesKHR:
        yield family, f"{commands.pool} has none of {named('VkQueueFlags', limits.supportedQueuesKHR)}"


@checks
def regions_in_range(info: vk.VkCopyMemoryIndirectInfoKHR | vk.VkCopyMemoryToImageIndirectInfoKHR) -> Findings:
    size, address, stride, count, usage = RANGES[type(info)]
    area = info.copyAddressRange
    yield from is_multiple(address, area.address, 4, show(area).address)
    yield from stride_fits(stride, area.stride, size, show(area).stride)
    yield from range_has_usage(usage, vk.VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT, area)
    if info.copyCount * area.stride > area.size:
        yield count, f"{show(info).copyCount} regions at {show(area).stride} exceed {show(area).size}"


@checks
def regions_at_address(call: vk.vkCmdCopyMemoryIndirectNV | vk.vkCmdCopyMemoryToImageIndirectNV) -> Findings:
    size, address, stride = ADDRESSES[type(call)]
    yield from is_multiple(address, call.copyBufferAddress, 4, show(call).copyBufferAddress)
    yield from stride_fits(stride, call.stride, size, show(call).stride)


@checks
def unprotected_memory(info: vk.VkCopyMemoryIndirectInfoKHR) -> Findings:
    for identifier, member in (("srcCopyFlags-10940", "srcCopyFlags"), ("dstCopyFlags-10941", "dstCopyFlags")):
        if getattr(info, member) & vk.VK_ADDRESS_COPY_PROTECTED_BIT_KHR:
            yield identifier, f"{getattr(show(info), member)} must not name protected memory"


@checks
def target_image(copy: vk.VkCopyMemoryToImageIndirectInfoKHR | vk.vkCmdCopyMemoryToImageIndirectNV) -> Findings:
    image, layout, aspects = copy.dstImage, copy.dstImageLayout, 0
    for part in copy.pImageSubresources:
        aspects |= part.aspectMask
        yield from _subresource(image, part)
    yield from image_is_usable(TARGET, image, aspects, show(copy).dstImage)
    if image.protected:
        yield "dstImage-07661", f"{show(copy).dstImage} is protected"
    if isinstance(copy, vk.VkCopyMemoryToImageIndirectInfoKHR):
        feature = vk.VK_FORMAT_FEATURE_2_COPY_IMAGE_INDIRECT_DST_BIT_KHR
        yield from has_feature("dstImage-10955", image, feature, show(copy).dstImage)
    yield from layout_suits("dstImageLayout-07669", WRITE, layout, show(copy).dstImageLayout)


def _subresource(image: Image, part: vk.VkImageSubresourceLayers) -> Findings:
    pool = current.command_buffer.pool
    if part.aspectMask.bit_count() > 1:
        yield "aspectMask-07662", f"{show(part).aspectMask} must be a single aspect"
    if part.aspectMask & ~image.aspects:
        yield "aspectMask-12287", f"{show(part).aspectMask} has an aspect that {image} of {format_of(image)} lacks"
    if part.aspectMask & DEPTH_STENCIL and not has_graphics(pool):
        yield "commandBuffer-07674", f"{show(part).aspectMask} needs graphics, which {pool} lacks"
    if part.mipLevel >= image.levels:
        yield "mipLevel-07670", f"{show(part).mipLevel} must be less than the {image.levels} mip levels of {image}"
    elif image.type == IMAGE_3D:
        yield from _slices(image, part)
    if image.type != IMAGE_3D:
        yield from last_layer_exists("dstImage-12288", image, part, image.layers)


def _slices(image: Image, part: vk.VkImageSubresourceLayers) -> Findings:
    """The layers of the subresource stand for slices of a 3D image."""
    depth, block, first, count = (
        image.extent(part.mipLevel).depth,
        block_of(image).depth,
        part.baseArrayLayer,
        part.layerCount,
    )
    yield from last_layer_exists("dstImage-12289", image, part, depth)
    yield from is_multiple("dstImage-12291", first, block, show(part).baseArrayLayer)
    if count != vk.VK_REMAINING_ARRAY_LAYERS and first + count != depth:
        yield from is_multiple("dstImage-12290", count, block, show(part).layerCount)
    if first > depth:
        yield "dstImage-12292", f"{show(part).baseArrayLayer} is past the {depth} slices of {image}"
