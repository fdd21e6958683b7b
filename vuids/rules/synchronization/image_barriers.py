"""The subresources that an image barrier, or a layout transition on the host, applies to."""

from ... import Findings, checks, features, named, show, vk
from ...knowledge.barriers import ImageBarrier
from ...knowledge.formats import COLOR, DEPTH, DEPTH_STENCIL, PLANES, STENCIL
from ...knowledge.resources import aspects_have_memory
from ...knowledge.subresources import layers_exist, level_count, levels_exist, slices_are_layers
from ...knowledge.tolerance import tolerated
from ...state import Image

Transitioning = ImageBarrier | vk.VkHostImageLayoutTransitionInfo


def layers_at(image: Image, level: int) -> int:
    return image.extent(level).depth if slices_are_layers(image) else image.layers


def _slices_exist(image: Image, part: vk.VkImageSubresourceRange) -> Findings:
    yield from layers_exist(
        base="maintenance9-10798",
        count="maintenance9-10800",
        image=image,
        part=part,
        layers=layers_at(image, part.baseMipLevel),
    )
    if (part.baseArrayLayer or part.layerCount != vk.VK_REMAINING_ARRAY_LAYERS) and level_count(image, part) > 1:
        yield (
            "maintenance9-10799",
            f"{show(part).levelCount} must be 1, as the layers select slices of {image}, whose levels differ in depth",
        )


def _aspects_suit(image: Image, part: vk.VkImageSubresourceRange) -> Findings:
    aspects = part.aspectMask
    because = f"as {image} has format {named('VkFormat', image.format)}"
    if image.aspects == COLOR:
        yield "image-09241", f"{show(part).aspectMask} must be VK_IMAGE_ASPECT_COLOR_BIT, {because}"
    elif image.aspects == DEPTH:
        yield "image-10749", f"{show(part).aspectMask} must be VK_IMAGE_ASPECT_DEPTH_BIT, {because}"
    elif image.aspects == STENCIL:
        yield "image-10750", f"{show(part).aspectMask} must be VK_IMAGE_ASPECT_STENCIL_BIT, {because}"
    elif image.aspects == DEPTH_STENCIL and not features.separateDepthStencilLayouts and ~aspects & DEPTH_STENCIL:
        yield (
            "image-03320",
            f"{show(part).aspectMask} must have both depth and stencil, {because} "
            "and the separateDepthStencilLayouts feature is off",
        )
    elif image.aspects == DEPTH_STENCIL and not aspects & DEPTH_STENCIL:
        yield "image-03319", f"{show(part).aspectMask} must have depth or stencil, {because}"
    elif image.plane_count > 1 and not image.disjoint and aspects != COLOR:
        yield (
            "image-09242",
            tolerated(
                "09242",
                f"{show(part).aspectMask} must be VK_IMAGE_ASPECT_COLOR_BIT, as {image} is not disjoint",
                aspects == image.aspects & PLANES,
            ),
        )
    elif image.plane_count > 1 and not aspects & (COLOR | PLANES):
        yield "image-01672", f"{show(part).aspectMask} must have colour or a plane, {because}"
    elif aspects & ~image.aspects:
        lacking = named("VkImageAspectFlags", aspects & ~image.aspects)
        yield "subresourceRange-09601", f"{show(part).aspectMask} must not have {lacking}, {because}"


@checks
def subresources(barrier: Transitioning) -> Findings:
    image, part = barrier.image, barrier.subresourceRange
    yield from levels_exist(base="subresourceRange-01486", count="subresourceRange-01724", image=image, part=part)
    if slices_are_layers(image):
        yield from _slices_exist(image, part)
    else:
        yield from layers_exist(
            base="subresourceRange-01488", count="subresourceRange-01725", image=image, part=part, layers=image.layers
        )
    if part.aspectMask != image.aspects and not image.external_format:
        yield from _aspects_suit(image, part)
    yield from aspects_have_memory("image-01932", image, part.aspectMask, show(barrier).image)
