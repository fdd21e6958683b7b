"""Asking how a subresource lies in memory."""

from typing import NamedTuple

from ... import Findings, checks, named, show, vk
from ...knowledge.allocations import ANDROID_BUFFER, handle_type_names
from ...knowledge.create_infos import DRM_TILING, LINEAR, OPTIMAL
from ...knowledge.formats import (
    ASPECTS,
    COLOR,
    DEPTH,
    DEPTH_STENCIL,
    MEMORY_PLANE_0,
    MEMORY_PLANES,
    STENCIL,
    is_plane_of,
    plane_count,
)
from ...state import Image

Query = vk.vkGetImageSubresourceLayout | vk.vkGetImageSubresourceLayout2


class Identifiers(NamedTuple):
    unbound_hardware_buffer: str
    wrong_plane: str


IDENTIFIERS = {
    vk.vkGetImageSubresourceLayout: Identifiers(unbound_hardware_buffer="image-09432", wrong_plane="tiling-09433"),
    vk.vkGetImageSubresourceLayout2: Identifiers(unbound_hardware_buffer="image-09434", wrong_plane="tiling-09435"),
}


def known_memory_planes(image: Image) -> int:
    """As aspects. None are known where the driver's choice of a modifier decides."""
    return MEMORY_PLANE_0 * ((1 << min(image.memory_planes, 4)) - 1)


def is_memory_plane(identifier: str, image: Image, aspect: int, shown: object) -> Findings:
    existing = known_memory_planes(image) or MEMORY_PLANES
    if aspect.bit_count() != 1 or not aspect & existing:
        yield identifier, f"{shown} must be one memory plane of {image}: {named('VkImageAspectFlags', existing)}"


def is_laid_out(identifier: str, image: Image, handle_type: int, shown: object) -> Findings:
    if image.external_types & handle_type and not image.was_bound and not len(image.planes):
        kind = handle_type_names(handle_type)
        yield identifier, f"{shown} is for {kind}, so it has no layout until it is bound to memory"


def _subresource(part: vk.VkImageSubresource, vk_format: int, tiling: int, levels: int, layers: int) -> Findings:
    aspect = part.aspectMask
    if aspect.bit_count() != 1:
        yield "aspectMask-00997", f"{show(part).aspectMask} must have one bit"
    if part.mipLevel >= levels:
        yield "mipLevel-01716", f"{show(part).mipLevel} must be less than the image's {levels} mip levels"
    if part.arrayLayer >= layers:
        yield "arrayLayer-01717", f"{show(part).arrayLayer} must be less than the image's {layers} layers"
    if vk_format == vk.VK_FORMAT_UNDEFINED or tiling not in (LINEAR, OPTIMAL):
        return
    present = ASPECTS[vk_format]
    if present == COLOR and aspect != COLOR:
        yield "format-08886", f"{show(part).aspectMask} must be colour for {named('VkFormat', vk_format)}"
    # Only one bit may be set, so where a format has both depth and stencil either will do.
    if present & DEPTH and not aspect & present:
        yield "format-04462", f"{show(part).aspectMask} lacks the depth of {named('VkFormat', vk_format)}"
    if present & STENCIL and not aspect & present:
        yield "format-04463", f"{show(part).aspectMask} lacks the stencil of {named('VkFormat', vk_format)}"
    if not present & DEPTH_STENCIL and aspect & DEPTH_STENCIL:
        yield "format-04464", f"{show(part).aspectMask} has depth or stencil, unlike {named('VkFormat', vk_format)}"
    if tiling == LINEAR and plane_count(vk_format) > 1 and not is_plane_of(vk_format, aspect):
        yield "tiling-08717", f"{show(part).aspectMask} must be one plane of {named('VkFormat', vk_format)}"


@checks
def of_image(call: Query) -> Findings:
    image = call.image
    unbound, wrong_plane = IDENTIFIERS[type(call)]
    if isinstance(call, vk.vkGetImageSubresourceLayout):
        part = call.pSubresource
        if image.tiling == OPTIMAL:
            yield "image-07790", f"{show(call).image} has optimal tiling, whose layout is the driver's secret"
    else:
        part = call.pSubresource.imageSubresource
    yield from is_laid_out(unbound, image, ANDROID_BUFFER, show(call).image)
    if image.tiling == DRM_TILING:
        yield from is_memory_plane(wrong_plane, image, part.aspectMask, show(part).aspectMask)
    yield from _subresource(part, image.format, image.tiling, image.levels, image.layers)


@checks
def of_create_info(query: vk.VkDeviceImageSubresourceInfo) -> Findings:
    info, part = query.pCreateInfo, query.pSubresource.imageSubresource
    yield from _subresource(part, info.format, info.tiling, info.mipLevels, info.arrayLayers)


@checks
def has_a_modifier(call: vk.vkGetImageDrmFormatModifierPropertiesEXT) -> Findings:
    if call.image.tiling != DRM_TILING:
        yield "image-02272", f"{show(call).image} has no modifier, being {named('VkImageTiling', call.image.tiling)}"
