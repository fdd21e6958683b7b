"""The texels that one region of a transfer names in one image, and whether they lie within it."""

from typing import Any, NamedTuple

from ... import Array, Findings, checks, features, named, show, vk, warning
from ...knowledge.formats import (
    DEPTH,
    FORMATS,
    PLANES,
    STENCIL,
    is_plane_of,
    plane_format,
)
from ...knowledge.subresources import aspects_are_plain, extent_of, format_of, last_layer_exists, layer_count
from ...state import Image
from ...state.resources import Extent

X, Y, Z = AXES = range(3)
COORDINATES, SIDES = "xyz", ("width", "height", "depth")
IMAGE_1D, IMAGE_2D, IMAGE_3D = vk.VK_IMAGE_TYPE_1D, vk.VK_IMAGE_TYPE_2D, vk.VK_IMAGE_TYPE_3D

DEPTH_FORMATS = {
    vk.VK_FORMAT_D16_UNORM_S8_UINT: vk.VK_FORMAT_D16_UNORM,
    vk.VK_FORMAT_D24_UNORM_S8_UINT: vk.VK_FORMAT_X8_D24_UNORM_PACK32,
    vk.VK_FORMAT_D32_SFLOAT_S8_UINT: vk.VK_FORMAT_D32_SFLOAT,
}


def copied_format(image: Image, aspects: int) -> int:
    """A copy sees one plane, or depth or stencil alone, as a format of its own."""
    if aspects == STENCIL:
        return vk.VK_FORMAT_S8_UINT
    if aspects == DEPTH:
        return DEPTH_FORMATS.get(image.format, image.format)
    return plane_format(image.format, aspects) if aspects & PLANES else image.format


def block_of(image: Image) -> Extent:
    described = FORMATS[image.format]
    return Extent(described.block_width, described.block_height, described.block_depth)


def has_blocks(image: Image) -> bool:
    """Those of compressed formats, or the pairs of texels of packed 4:2:2 ones."""
    return FORMATS[image.format].block_width > 1


def blocks(texels: int, side: int) -> int:
    """How many blocks cover so many texels."""
    return texels if side == 1 else texels // side + (texels % side != 0)


def aspects_in(regions: Array[Any], member: str) -> int:
    aspects = 0
    for region in regions:
        aspects |= getattr(region, member).aspectMask
    return aspects


class Box(NamedTuple):
    image: Image
    part: vk.VkImageSubresourceLayers
    start: tuple[int, int, int]
    size: tuple[int, int, int]
    shown: object  # the member that holds its offset

    @property
    def exists(self) -> bool:
        """Whether the image has the subresource. If not, there is no size to measure the box against."""
        image, aspects = self.image, self.part.aspectMask
        present = is_plane_of(image.format, aspects) if image.plane_count > 1 else aspects & ~image.aspects == 0
        return present and self.part.mipLevel < image.levels

    @property
    def level(self) -> Extent:
        return extent_of(self.image, self.part.mipLevel, self.part.aspectMask)

    @property
    def layers(self) -> int:
        return layer_count(self.image.layers, self.part)

    @property
    def has_first_layer_only(self) -> bool:
        return self.part.baseArrayLayer == 0 and self.layers == 1

    def span(self, axis: int) -> str:
        end = self.start[axis] + self.size[axis]
        return f"the region at {self.shown} runs from {COORDINATES[axis]} = {self.start[axis]} to {end}"

    def side(self, axis: int) -> str:
        plane = f"{named('VkImageAspectFlags', self.part.aspectMask)} in " * (self.image.plane_count > 1)
        return f"{plane}level {self.part.mipLevel} of {self.image} has a {SIDES[axis]} of {self.level[axis]}"


def box_at(
    image: Image, part: vk.VkImageSubresourceLayers, offset: vk.VkOffset3D, extent: vk.VkExtent3D, shown: object
) -> Box:
    return Box(image, part, (offset.x, offset.y, offset.z), (extent.width, extent.height, extent.depth), shown)


class ByAxis(NamedTuple):
    """The identifiers of a statement that is repeated for each axis."""

    x: str = ""
    y: str = ""
    z: str = ""


class Bounds(NamedTuple):
    """The identifiers of one command's statements about one box. An empty one is a statement that it lacks."""

    level: str
    layers: str
    aspects: str
    inside: ByAxis
    contained: str = ""  # on all axes at once
    plane: str = ""
    layers_of_3d: str = ""
    flat_y: str = ""
    flat_z: str = ""
    starts_at_block: ByAxis = ByAxis()
    ends_at_block: ByAxis = ByAxis()


def fits(ids: Bounds, box: Box) -> Findings:
    yield from _subresource(ids, box)
    if ids.flat_y and box.image.type == IMAGE_1D:
        yield from _is_flat(ids.flat_y, box, Y)
    if ids.flat_z and box.image.type != IMAGE_3D:
        yield from _is_flat(ids.flat_z, box, Z)
    if not box.exists:
        return
    level = box.level
    for axis in AXES:
        if not _is_inside(box, axis, level):
            if ids.inside[axis]:
                yield ids.inside[axis], f"{box.span(axis)}, but {box.side(axis)}"
            if ids.contained:
                yield ids.contained, f"{box.span(axis)}, but {box.side(axis)}"
    if ids.starts_at_block.x and has_blocks(box.image):
        yield from _whole_blocks(ids, box, level)


def _is_inside(box: Box, axis: int, level: Extent) -> bool:
    return box.start[axis] >= 0 and box.start[axis] + box.size[axis] <= level[axis]


def within_depth(identifier: str, box: Box) -> Findings:
    if box.exists and not _is_inside(box, Z, box.level):
        yield identifier, f"{box.span(Z)}, but {box.side(Z)}"


def _subresource(ids: Bounds, box: Box) -> Findings:
    image, part = box.image, box.part
    if part.mipLevel >= image.levels:
        yield ids.level, f"{show(part).mipLevel} must be less than the {image.levels} mip levels of {image}"
    yield from last_layer_exists(ids.layers, image, part, image.layers)
    if part.layerCount == vk.VK_REMAINING_ARRAY_LAYERS and part.baseArrayLayer >= image.layers:
        # The statement exempts such a count, which here leaves no layer at all.
        yield ids.layers, warning(f"{show(part).baseArrayLayer} is past the {image.layers} layers of {image}")
    if part.aspectMask & ~image.aspects:
        yield ids.aspects, f"{show(part).aspectMask} has an aspect that {image} of {format_of(image)} lacks"
    if ids.plane and image.plane_count > 1 and not is_plane_of(image.format, part.aspectMask):
        yield ids.plane, f"{show(part).aspectMask} must be one of the {image.plane_count} planes of {image}"
    if ids.layers_of_3d and image.type == IMAGE_3D and not box.has_first_layer_only:
        yield ids.layers_of_3d, f"{about_layers(part)}, but must be layer 0 alone, as {image} is 3D"


def _is_flat(identifier: str, box: Box, axis: int) -> Findings:
    if box.start[axis] != 0 or box.size[axis] != 1:
        yield identifier, f"{box.span(axis)}, but must run from 0 to 1, as {box.image} is {type_of(box.image)}"


def _whole_blocks(ids: Bounds, box: Box, level: Extent) -> Findings:
    block = block_of(box.image)
    for axis in AXES:
        start, size = box.start[axis], box.size[axis]
        if max(start, 0) % block[axis]:
            yield (
                ids.starts_at_block[axis],
                f"{box.span(axis)}, but must start at a multiple of {block[axis]} in {format_of(box.image)}",
            )
        if ids.ends_at_block[axis] and size % block[axis] and start + size != level[axis]:
            yield (
                ids.ends_at_block[axis],
                f"{box.span(axis)}, but in {format_of(box.image)} its {SIDES[axis]} must be a multiple of "
                f"{block[axis]} or reach the edge, and {box.side(axis)}",
            )


class LayerCounts(NamedTuple):
    explicit: str  # both counts are given
    remaining: str  # one is VK_REMAINING_ARRAY_LAYERS


def layers_match(ids: LayerCounts, source: Box, target: Box) -> Findings:
    """No statement compares two counts that are both left open, though a driver can only copy by one of them."""
    if source.layers == target.layers:
        return
    open_ended = sum(each.part.layerCount == vk.VK_REMAINING_ARRAY_LAYERS for each in (source, target))
    message = f"{show(source.part)} has {source.layers} layers, but {show(target.part)} has {target.layers}"
    if open_ended == 2:
        yield ids.remaining, warning(message)
    else:
        yield ids.remaining if open_ended else ids.explicit, message


def aspects_match(
    identifier: str, source: vk.VkImageSubresourceLayers, target: vk.VkImageSubresourceLayers
) -> Findings:
    if source.aspectMask != target.aspectMask:
        yield identifier, f"{show(source).aspectMask} differs from {show(target).aspectMask}"


def is_not_empty(ids: ByAxis, extent: vk.VkExtent3D) -> Findings:
    for axis in AXES:
        if getattr(extent, SIDES[axis]) == 0:
            yield ids[axis], f"{getattr(show(extent), SIDES[axis])!s} must not be 0"


def type_of(image: Image) -> str:
    return f"{image.type + 1}D"


def about_layers(part: vk.VkImageSubresourceLayers) -> str:
    return f"{show(part)} is {part.layerCount} layers from layer {part.baseArrayLayer}"


@checks
def subresource_layers(part: vk.VkImageSubresourceLayers) -> Findings:
    yield from aspects_are_plain(
        mixed="aspectMask-00167",
        metadata="aspectMask-00168",
        memory_plane="aspectMask-02247",
        aspects=part.aspectMask,
        shown=show(part).aspectMask,
    )
    if part.layerCount == vk.VK_REMAINING_ARRAY_LAYERS and not features.maintenance5:
        yield "layerCount-09243", f"{show(part).layerCount!s} is VK_REMAINING_ARRAY_LAYERS, which needs maintenance5"
    if part.layerCount == 0:
        yield "layerCount-01700", f"{show(part).layerCount!s} must not be 0"
