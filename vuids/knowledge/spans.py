"""Numbers the subresources of an image: layer by layer, then level by level, then plane by plane."""

from collections.abc import Iterator
from typing import NamedTuple

from .. import vk
from ..state import Image, ImageView, Object
from .formats import COLOR, DEPTH, DEPTH_STENCIL, PLANE_0, STENCIL
from .subresources import Layered

REMAINING = vk.VK_REMAINING_ARRAY_LAYERS


class Part(NamedTuple):
    """The counts may reach past the image."""

    aspects: int
    base_level: int
    levels: int
    base_layer: int
    layers: int


def part_of(given: Layered) -> Part:
    if isinstance(given, vk.VkImageSubresourceLayers):
        return Part(given.aspectMask, given.mipLevel, 1, given.baseArrayLayer, given.layerCount)
    return Part(given.aspectMask, given.baseMipLevel, given.levelCount, given.baseArrayLayer, given.layerCount)


def part_in(view: ImageView, aspects: int, first: int = 0, count: int = REMAINING) -> Part:
    """Some layers of a view. The slices of a 3D image all share the layout of their level."""
    is_volume = view.image.type == vk.VK_IMAGE_TYPE_3D
    base = 0 if is_volume else view.base_layer + first
    return Part(
        aspects, view.base_level, view.levels, base, 1 if is_volume else min(count, max(view.layers - first, 0))
    )


def rendered_parts(view: ImageView, aspects: int, layers: int, view_mask: int) -> Iterator[Part]:
    """The first layers, or with multiview those of the views."""
    for index in range(max(view_mask.bit_length(), 1)):
        if not view_mask or view_mask >> index & 1:
            yield part_in(view, aspects, index, 1 if view_mask else layers)


def number_subresources(image: Image) -> None:
    numbered = image.subresources
    numbered.levels, numbered.layers = min(image.levels, 64), min(image.layers, REMAINING)
    numbered.planes = 2 if image.aspects & DEPTH_STENCIL == DEPTH_STENCIL else min(image.plane_count, 3)
    numbered.count = numbered.planes * numbered.levels * numbered.layers


def _planes(image: Image, aspects: int) -> int:
    """A bit for each."""
    present = aspects & image.aspects
    if present & COLOR:
        return 0b111
    if image.aspects & DEPTH_STENCIL == DEPTH_STENCIL:
        return present // DEPTH
    return 1 if present & DEPTH_STENCIL else present // PLANE_0


def spans(image: Image, part: Part) -> Iterator[tuple[int, int]]:
    """The ranges of numbers that a part has. A whole image is one."""
    numbered, planes = image.subresources, _planes(image, part.aspects)
    level, layer = min(part.base_level, numbered.levels), min(part.base_layer, numbered.layers)
    levels, layers = min(part.levels, numbered.levels - level), min(part.layers, numbered.layers - layer)
    if levels <= 0 or layers <= 0:
        return
    every_layer, every_plane = layers == numbered.layers, (1 << (numbered.planes & 3)) - 1
    is_whole = every_layer and levels == numbered.levels and planes & every_plane == every_plane
    length = numbered.count if is_whole else levels * layers if every_layer else layers
    for plane in range(1 if is_whole else numbered.planes):
        for run in range((1 if every_layer else levels) if planes >> plane & 1 else 0):
            start = (plane * numbered.levels + level + run) * numbered.layers + layer
            yield start, start + length


def aspects_between(image: Image, start: int, end: int) -> int:
    """Tells depth from stencil. Planes are not told apart."""
    if image.aspects & DEPTH_STENCIL != DEPTH_STENCIL:
        return image.aspects
    half = image.subresources.count // 2
    return (DEPTH if start < half else 0) | (STENCIL if end > half else 0)


def about(image: Image, number: int) -> str:
    """Names one subresource, with no more words than the image calls for."""
    numbered = image.subresources
    rest, layer = divmod(number, numbered.layers)
    plane, level = divmod(rest, numbered.levels)
    aspect = f"the {('depth', 'stencil')[plane]} aspect" if image.aspects & DEPTH else f"plane {plane}"
    words = [f"layer {layer}"] * (numbered.layers > 1) + [f"level {level}"] * (numbered.levels > 1)
    return " of ".join([*words, *[aspect] * (numbered.planes > 1), str(image)])


def about_point(resource: Object, point: int) -> str:
    """A subresource of an image, or a byte of a buffer."""
    image = resource.to(Image)
    return about(image, point) if image else f"byte {point} of {resource}"
