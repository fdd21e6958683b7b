"""Clears of images, outside a render pass instance."""

from ... import Findings, checks, named, show, vk
from ...api.inspection import readable
from ...knowledge.comparisons import is_depth
from ...knowledge.formats import COLOR, DEPTH, DEPTH_STENCIL, FORMATS, STENCIL, is_compressed
from ...knowledge.operands import (
    WRITE,
    AspectUsage,
    Operand,
    aspects_have_usage,
    image_is_usable,
    layout_suits,
    may_write,
)
from ...knowledge.subresources import format_of, layers_exist, levels_exist

CLEAR_VALUE_SIZE = 16
# A texel of these is larger than a clear value.
TOO_WIDE = frozenset(
    number for number, each in FORMATS.items() if len(each.components) > 2 and each.components[0].bits == 64
)

COLOR_IMAGE = Operand(WRITE, memory="image-00003", usage="image-00002", feature="image-01993", conversion="image-01545")
DEPTH_IMAGE = Operand(WRITE, memory="image-00010", feature="image-01994")
DEPTH_USAGE = AspectUsage(other="pRanges-02660", stencil="pRanges-02659", separate_stencil="pRanges-02658")
DEPTH_LAYOUTS = (vk.VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, vk.VK_IMAGE_LAYOUT_GENERAL)


def value_fills(identifier: str, vk_format: int, shown: object) -> Findings:
    if vk_format in TOO_WIDE:
        yield identifier, f"{shown} has {named('VkFormat', vk_format)}, which is wider than a clear value"


@checks
def color_image(call: vk.vkCmdClearColorImage) -> Findings:
    image = call.image
    yield from image_is_usable(COLOR_IMAGE, image, COLOR, show(call).image)
    yield from value_fills("image-09678", image.format, show(call).image)
    if image.aspects & DEPTH_STENCIL or is_compressed(image.format):
        yield "image-00007", f"{show(call).image} has {format_of(image)}, which is no uncompressed colour format"
    for part in call.pRanges:
        yield from levels_exist(base="baseMipLevel-01470", count="pRanges-01692", image=image, part=part)
        yield from layers_exist(
            base="baseArrayLayer-01472", count="pRanges-01693", image=image, part=part, layers=image.layers
        )
        if part.aspectMask != COLOR:
            yield "aspectMask-02498", f"{show(part).aspectMask} must be colour alone"
    yield from layout_suits("imageLayout-01394", WRITE, call.imageLayout, show(call).imageLayout)
    yield from may_write(protected="commandBuffer-01805", unprotected="commandBuffer-01806", resource=image)


@checks
def color_value(call: vk.vkCmdClearColorImage) -> Findings:
    if not readable(call.raw.pColor, CLEAR_VALUE_SIZE):
        yield "pColor-04961", f"{show(call).pColor} does not point to a readable VkClearColorValue"


@checks
def depth_stencil_image(call: vk.vkCmdClearDepthStencilImage) -> Findings:
    image, aspects = call.image, 0
    if not image.aspects & DEPTH_STENCIL:
        yield "image-00014", f"{show(call).image} has {format_of(image)}, which has neither depth nor stencil"
    for part in call.pRanges:
        aspects |= part.aspectMask & DEPTH_STENCIL
        yield from levels_exist(base="baseMipLevel-01474", count="pRanges-01694", image=image, part=part)
        yield from layers_exist(
            base="baseArrayLayer-01476", count="pRanges-01695", image=image, part=part, layers=image.layers
        )
        if part.aspectMask & ~DEPTH_STENCIL:
            yield "aspectMask-02824", f"{show(part).aspectMask} may only have depth and stencil"
        for identifier, aspect, name in (("image-02826", DEPTH, "depth"), ("image-02825", STENCIL, "stencil")):
            if part.aspectMask & aspect & ~image.aspects:
                yield identifier, f"{show(part).aspectMask} has {name}, which {image} of {format_of(image)} lacks"
    yield from image_is_usable(DEPTH_IMAGE, image, aspects, show(call).image)
    yield from aspects_have_usage(DEPTH_USAGE, image, aspects, WRITE.image_usage, show(call).image)
    if call.imageLayout not in DEPTH_LAYOUTS:
        yield "imageLayout-00012", f"{show(call).imageLayout} must be VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL or general"
    yield from may_write(protected="commandBuffer-01807", unprotected="commandBuffer-01808", resource=image)


@checks
def depth_value(value: vk.VkClearDepthStencilValue) -> Findings:
    yield from is_depth("depth-00022", value.depth, show(value).depth)
