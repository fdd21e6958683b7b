"""The limits that the driver sets for each kind of image."""

from collections.abc import Iterator
from typing import NamedTuple

from ... import Findings, checks, current, named, show, vk
from ...api.driver import ask, blank, linked
from ...api.native import Skip
from ...api.views import View
from ...knowledge.allocations import handle_type_names
from ...knowledge.bits import each_bit
from ...knowledge.create_infos import (
    DRM_TILING,
    external_format,
    external_types,
    image_flags,
    image_usage,
    modifiers,
    shown_flags,
    shown_usage,
)
from ...knowledge.formats import known_support

# The members of the chain that bear on the driver's answer.
FORWARDED = (
    vk.VkImageFormatListCreateInfo,
    vk.VkImageStencilUsageCreateInfo,
    vk.VkImageStencilUsage2CreateInfoKHR,
    vk.VkImageUsageFlags2CreateInfoKHR,
    vk.VkImageCreateFlags2CreateInfoKHR,
    vk.VkImageCompressionControlEXT,
    vk.VkVideoProfileListInfoKHR,
    vk.VkOpticalFlowImageFormatInfoNV,
    vk.VkDataGraphOpticalFlowImageFormatInfoARM,
)


class Answer(NamedTuple):
    width: int
    height: int
    depth: int
    levels: int
    layers: int
    samples: int
    types_go_together: bool  # the handle types that the image is to have


def _question_chain(info: vk.VkImageCreateInfo, handle_type: int, modifier: int | None) -> View | None:
    chain: View | None = None
    for structure in FORWARDED:
        if found := info.find(structure):
            chain = linked(found, chain)
    if handle_type:
        chain = blank(vk.VkPhysicalDeviceExternalImageFormatInfo, pNext=chain, handleType=handle_type)
    if modifier is not None:
        concurrent = info.sharingMode == vk.VK_SHARING_MODE_CONCURRENT
        chain = blank(
            vk.VkPhysicalDeviceImageDrmFormatModifierInfoEXT,
            pNext=chain,
            drmFormatModifier=modifier,
            sharingMode=info.sharingMode,
            queueFamilyIndexCount=len(info.pQueueFamilyIndices) if concurrent else 0,
            pQueueFamilyIndices=info.raw.pQueueFamilyIndices if concurrent else 0,
        )
    return chain


def _ask(info: vk.VkImageCreateInfo, handle_type: int, modifier: int | None) -> Answer | None:
    """None if the driver does not support such an image."""
    gpu, chain = current.device.physical_device, _question_chain(info, handle_type, modifier)
    kind = info.format, info.imageType, info.tiling, info.usage, info.flags
    external = blank(vk.VkExternalImageFormatProperties)
    answer = blank(vk.VkImageFormatProperties2, pNext=external if handle_type else None)
    most = answer.imageFormatProperties
    if chain:
        question = blank(
            vk.VkPhysicalDeviceImageFormatInfo2,
            pNext=chain,
            format=info.format,
            type=info.imageType,
            tiling=info.tiling,
            usage=info.usage,
            flags=info.flags,
        )
        result = ask(vk.vkGetPhysicalDeviceImageFormatProperties2, gpu, question, answer)
    else:
        result = ask(vk.vkGetPhysicalDeviceImageFormatProperties, gpu, *kind, most)
    if result == vk.VK_ERROR_FORMAT_NOT_SUPPORTED:
        return None
    if result != vk.VK_SUCCESS:
        raise Skip
    extent, compatible = most.maxExtent, external.externalMemoryProperties.compatibleHandleTypes
    sizes = extent.width, extent.height, extent.depth, most.maxMipLevels, most.maxArrayLayers
    return Answer(*sizes, most.sampleCounts, not external_types(info) & ~compatible)


def _strictest(a: Answer, b: Answer) -> Answer:
    extent = min(a.width, b.width), min(a.height, b.height), min(a.depth, b.depth)
    counts = min(a.levels, b.levels), min(a.layers, b.layers)
    return Answer(*extent, *counts, a.samples & b.samples, a.types_go_together and b.types_go_together)


def _cases(info: vk.VkImageCreateInfo) -> Iterator[tuple[int, int | None]]:
    """Each handle type with each modifier."""
    wanted = external_types(info)
    for bit in each_bit(wanted or 1):
        if info.tiling == DRM_TILING:
            yield from ((bit & wanted, modifier) for modifier in modifiers(info))
        else:
            yield bit & wanted, None


def _is_plain(info: vk.VkImageCreateInfo) -> bool:
    """Whether the answer for another image of the same format, type, tiling, usage and flags will do."""
    return info.tiling != DRM_TILING and not external_types(info) and not info.find(vk.VkVideoProfileListInfoKHR)


def _is_known_to_fit(info: vk.VkImageCreateInfo) -> bool:
    supported, usage, flags = known_support(info.format), image_usage(info), image_flags(info)
    return supported is not None and any(
        (most.type, most.tiling, most.usage, most.flags) == (info.imageType, info.tiling, usage, flags)
        and info.extent.width <= most.width
        and info.extent.height <= most.height
        and info.extent.depth <= most.depth
        and info.mipLevels <= most.levels
        and info.arrayLayers <= most.layers
        and info.samples & most.samples
        for most in supported.images
    )


def _remember(info: vk.VkImageCreateInfo, answer: Answer) -> None:
    if supported := known_support(info.format):
        most = supported.images.add()
        most.type, most.tiling, most.usage, most.flags = (
            info.imageType,
            info.tiling,
            image_usage(info),
            image_flags(info),
        )
        most.width, most.height, most.depth, most.levels, most.layers, most.samples, _ = answer


def _about_unsupported(info: vk.VkImageCreateInfo, handle_type: int, modifier: int | None) -> str:
    details = [f"{show(info).format}", f"{show(info).imageType}", f"{show(info).tiling}", f"{shown_usage(info)}"]
    details += [f"{shown_flags(info)}"]
    details += [handle_type_names(handle_type)] if handle_type else []
    details += [] if modifier is None else [f"modifier {modifier:#x}"]
    return f"the driver supports no image with {', '.join(details)}"


def _excesses(info: vk.VkImageCreateInfo, most: Answer) -> Findings:
    for identifier, owner, member, bound in (
        ("extent-02252", info.extent, "width", most.width),
        ("extent-02253", info.extent, "height", most.height),
        ("extent-02254", info.extent, "depth", most.depth),
        ("mipLevels-02255", info, "mipLevels", most.levels),
        ("arrayLayers-02256", info, "arrayLayers", most.layers),
    ):
        if getattr(owner, member) > bound:
            yield identifier, f"{getattr(show(owner), member)} exceeds the driver's limit ({bound}) for such an image"
    if not most.samples & info.samples:
        yield (
            "samples-02258",
            f"{show(info).samples} is not in the driver's {named('VkSampleCountFlags', most.samples)} for this image",
        )
    wanted = external_types(info)
    if wanted.bit_count() > 1 and not most.types_go_together:
        yield (
            "pNext-00990",
            f"the chain of {show(info).pNext!s} has handle types "
            f"({handle_type_names(wanted)}) that this image cannot have together",
        )


def _judge(info: vk.VkImageCreateInfo) -> Findings:
    most: Answer | None = None
    for handle_type, modifier in _cases(info):
        answer = _ask(info, handle_type, modifier)
        if not answer:
            yield "imageCreateMaxMipLevels-02251", _about_unsupported(info, handle_type, modifier)
            return
        most = _strictest(most, answer) if most else answer
    if not most:
        return
    fits = True
    for finding in _excesses(info, most):
        fits = False
        yield finding
    if fits and _is_plain(info) and not _is_known_to_fit(info):
        _remember(info, most)


@checks
def within_driver_limits(info: vk.VkImageCreateInfo) -> Findings:
    """The driver is asked about the first image of each kind. Later ones pass by its answer."""
    if info.format == vk.VK_FORMAT_UNDEFINED or external_format(info):
        return
    if not (_is_plain(info) and _is_known_to_fit(info)):
        yield from _judge(info)
