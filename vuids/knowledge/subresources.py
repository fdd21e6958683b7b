"""Mip levels, array layers and planes of an image."""

from .. import Findings, features, named, show, vk
from ..state import Image
from ..state.resources import Extent
from .formats import (
    COLOR,
    DEPTH_STENCIL,
    FORMATS,
    MEMORY_PLANES,
    PLANES,
    is_plane_of,
    plane_index,
)

Layered = vk.VkImageSubresourceRange | vk.VkImageSubresourceLayers


def slices_are_layers(image: Image) -> bool:
    """Whether barriers address the slices of a 3D image, each of which then has a layout of its own."""
    return (
        image.flags & vk.VK_IMAGE_CREATE_2D_ARRAY_COMPATIBLE_BIT != 0
        and image.type == vk.VK_IMAGE_TYPE_3D
        and features.maintenance9
    )


def level_count(image: Image, part: vk.VkImageSubresourceRange) -> int:
    if part.levelCount == vk.VK_REMAINING_MIP_LEVELS:
        return max(image.levels - part.baseMipLevel, 0)
    return part.levelCount


def layer_count(layers: int, part: Layered) -> int:
    """`layers` is how many there are: the image's, or its depth where slices count as layers."""
    return max(layers - part.baseArrayLayer, 0) if part.layerCount == vk.VK_REMAINING_ARRAY_LAYERS else part.layerCount


def extent_of(image: Image, level: int, aspects: int) -> Extent:
    """In texels of the plane, if the aspects are one."""
    whole = image.extent(level)
    if aspects & PLANES and is_plane_of(image.format, aspects):
        plane = FORMATS[image.format].planes[plane_index(aspects)]
        return Extent(whole.width // plane.width_divisor, whole.height // plane.height_divisor, whole.depth)
    return whole


def levels_exist(base: str, count: str, image: Image, part: vk.VkImageSubresourceRange) -> Findings:
    """`base` and `count` are the identifiers for a first level, and for a last one, that the image lacks."""
    if part.baseMipLevel >= image.levels:
        yield base, f"{show(part).baseMipLevel} must be less than the {image.levels} mip levels of {image}"
    if part.levelCount != vk.VK_REMAINING_MIP_LEVELS and part.baseMipLevel + part.levelCount > image.levels:
        yield (
            count,
            f"{show(part).levelCount} from level {part.baseMipLevel} exceeds the {image.levels} mip levels of {image}",
        )


def layers_exist(base: str, count: str, image: Image, part: Layered, layers: int) -> Findings:
    """As `levels_exist`, with `layers` as in `layer_count`."""
    if part.baseArrayLayer >= layers:
        yield base, f"{show(part).baseArrayLayer} must be less than the {layers} layers of {image}"
    yield from last_layer_exists(count, image, part, layers)


def last_layer_exists(identifier: str, image: Image, part: Layered, layers: int) -> Findings:
    if part.layerCount != vk.VK_REMAINING_ARRAY_LAYERS and part.baseArrayLayer + part.layerCount > layers:
        yield (
            identifier,
            f"{show(part).layerCount} from layer {part.baseArrayLayer} exceeds the {layers} layers of {image}",
        )


def format_of(image: Image) -> str:
    return named("VkFormat", image.format)


def aspects_are_plain(mixed: str, metadata: str, memory_plane: str, aspects: int, shown: object) -> Findings:
    if aspects & COLOR and aspects & DEPTH_STENCIL:
        yield mixed, f"{shown} mixes colour with depth or stencil"
    if aspects & vk.VK_IMAGE_ASPECT_METADATA_BIT:
        yield metadata, f"{shown} must not have the metadata aspect"
    if aspects & MEMORY_PLANES:
        yield memory_plane, f"{shown} must not have a memory plane"
