"""Resolves of multisampled images."""

from ... import Findings, checks, features, limits, named, show, vk
from ...knowledge.formats import COLOR, DEPTH, DEPTH_STENCIL, STENCIL
from ...knowledge.operands import READ, WRITE, Operand, image_is_usable, layout_suits, may_read, may_write
from ...knowledge.resources import has_feature
from ...knowledge.subresources import format_of
from ...state import Image
from .blits import has_color_of
from .boxes import IMAGE_3D, Bounds, Box, ByAxis, LayerCounts, aspects_in, aspects_match, box_at, fits, layers_match
from .images import about_formats
from .overlaps import images_are_apart

Resolve = vk.vkCmdResolveImage | vk.VkResolveImageInfo2
Region = vk.VkImageResolve | vk.VkImageResolve2

SKIP_TRANSFER = vk.VK_RESOLVE_IMAGE_SKIP_TRANSFER_FUNCTION_BIT_KHR
TRANSFER_CONTROL = SKIP_TRANSFER | vk.VK_RESOLVE_IMAGE_ENABLE_TRANSFER_FUNCTION_BIT_KHR
COLOR_ATTACHMENT = vk.VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BIT
ANY_ATTACHMENT = COLOR_ATTACHMENT | vk.VK_FORMAT_FEATURE_DEPTH_STENCIL_ATTACHMENT_BIT

SOURCE = Operand(
    READ, memory="srcImage-00256", usage="srcImage-06762", feature="srcImage-06763", subsampled="dstImage-02546"
)
TARGET = Operand(
    WRITE,
    memory="dstImage-00258",
    usage="dstImage-06764",
    feature="dstImage-06765",
    single_sample="dstImage-00259",
    subsampled="dstImage-02546",
)
SOURCE_BOX = Bounds(
    level="srcSubresource-01709",
    layers="srcSubresource-01711",
    aspects="srcSubresource-11800",
    inside=ByAxis(x="srcOffset-00269", y="srcOffset-00270", z="srcOffset-00272"),
    flat_y="srcImage-00271",
    flat_z="srcImage-00273",
)
TARGET_BOX = Bounds(
    level="dstSubresource-01710",
    layers="dstSubresource-01712",
    aspects="dstSubresource-11801",
    inside=ByAxis(x="dstOffset-00274", y="dstOffset-00275", z="dstOffset-00277"),
    layers_of_3d="srcImage-04447",
    flat_y="dstImage-00276",
    flat_z="dstImage-00278",
)

# These stand under the region, which does not know its images.
LAYER_COUNTS = {
    vk.vkCmdResolveImage: LayerCounts(
        explicit="VUID-VkImageResolve-layerCount-08803", remaining="VUID-VkImageResolve-layerCount-08804"
    ),
    vk.VkResolveImageInfo2: LayerCounts(
        explicit="VUID-VkImageResolve2-layerCount-08803", remaining="VUID-VkImageResolve2-layerCount-08804"
    ),
}


@checks
def protection(call: vk.vkCmdResolveImage | vk.vkCmdResolveImage2) -> Findings:
    resolve = call if isinstance(call, vk.vkCmdResolveImage) else call.pResolveImageInfo
    yield from may_read("commandBuffer-01837", resolve.srcImage)
    yield from may_write(protected="commandBuffer-01838", unprotected="commandBuffer-01839", resource=resolve.dstImage)


@checks
def images(resolve: Resolve) -> Findings:
    source, target = resolve.srcImage, resolve.dstImage
    yield from image_is_usable(SOURCE, source, COLOR, show(resolve).srcImage)
    yield from image_is_usable(TARGET, target, COLOR, show(resolve).dstImage)
    yield from _can_be_rendered_to(target, show(resolve).dstImage)
    if source.samples == 1:
        yield "srcImage-00257", f"{show(resolve).srcImage} has one sample, so there is nothing to resolve"
    if source.format != target.format:
        yield "srcImage-01386", f"{about_formats(source, target)}, but a resolve converts no format"
    if source is not target:  # one image cannot have both sample counts
        yield from images_are_apart("pRegions-00255", source, target)
    yield from layout_suits("srcImageLayout-01400", READ, resolve.srcImageLayout, show(resolve).srcImageLayout)
    yield from layout_suits("dstImageLayout-01401", WRITE, resolve.dstImageLayout, show(resolve).dstImageLayout)


def _can_be_rendered_to(image: Image, shown: object) -> Findings:
    if features.maintenance10:
        yield from has_feature("maintenance10-11799", image, ANY_ATTACHMENT, shown)
    else:
        yield from has_feature("dstImage-02003", image, COLOR_ATTACHMENT, shown)
    if features.linearColorAttachment and image.tiling == vk.VK_IMAGE_TILING_LINEAR:
        feature = vk.VK_FORMAT_FEATURE_2_LINEAR_COLOR_ATTACHMENT_BIT_NV
        yield from has_feature("linearColorAttachment-06519", image, feature, shown)


def _boxes(source: Image, target: Image, region: Region) -> tuple[Box, Box]:
    return (
        box_at(source, region.srcSubresource, region.srcOffset, region.extent, show(region).srcOffset),
        box_at(target, region.dstSubresource, region.dstOffset, region.extent, show(region).dstOffset),
    )


@checks
def regions(resolve: Resolve) -> Findings:
    source, target = resolve.srcImage, resolve.dstImage
    for region in resolve.pRegions:
        read, written = _boxes(source, target, region)
        yield from fits(SOURCE_BOX, read)
        yield from fits(TARGET_BOX, written)
        yield from layers_match(LAYER_COUNTS[type(resolve)], read, written)
        yield from aspects_match("srcSubresource-11802", read.part, written.part)
        if target.type == IMAGE_3D and read.layers != 1:
            yield "srcImage-04446", f"{show(read.part).layerCount} must be 1, as {target} is 3D"


@checks
def region_aspects(region: Region) -> Findings:
    for part in (region.srcSubresource, region.dstSubresource):
        if isinstance(region, vk.VkImageResolve):
            if part.aspectMask != COLOR:
                yield "aspectMask-10981", f"{show(part).aspectMask} must be colour alone"
        else:
            if part.aspectMask & ~(COLOR | DEPTH_STENCIL):
                yield "aspectMask-10993", f"{show(part).aspectMask} may only have colour, depth and stencil"
            if part.aspectMask & DEPTH_STENCIL and not features.maintenance10:
                yield "maintenance10-10994", f"{show(part).aspectMask} has depth or stencil, which needs maintenance10"


# Resolve modes


@checks
def color_mode(resolve: vk.VkResolveImageInfo2) -> Findings:
    if not (mode := resolve.find(vk.VkResolveImageModeInfoKHR)):
        return
    source = resolve.srcImage
    if mode.flags & TRANSFER_CONTROL and not (has_color_of(source, "SRGB") and has_color_of(resolve.dstImage, "SRGB")):
        yield "pNext-10982", f"{show(mode).flags} is for sRGB formats, but {about_formats(source, resolve.dstImage)}"
    if not source.aspects & COLOR:
        return
    is_integer = has_color_of(source, "SINT") or has_color_of(source, "UINT")
    if mode.resolveMode == vk.VK_RESOLVE_MODE_NONE:
        yield "srcImage-10983", f"{show(mode).resolveMode} resolves nothing of the colour image {source}"
    if not is_integer and mode.resolveMode != vk.VK_RESOLVE_MODE_AVERAGE_BIT:
        yield "srcImage-10984", f"{show(mode).resolveMode} must be the average for {format_of(source)}"
    if is_integer and mode.resolveMode != vk.VK_RESOLVE_MODE_SAMPLE_ZERO_BIT:
        yield "srcImage-10985", f"{show(mode).resolveMode} must be sample zero for {format_of(source)}"


@checks
def depth_stencil_modes(resolve: vk.VkResolveImageInfo2) -> Findings:
    source = resolve.srcImage
    if not source.aspects & DEPTH_STENCIL or not features.maintenance10:
        return
    for region in resolve.pRegions:
        part = region.srcSubresource
        if source.aspects == DEPTH_STENCIL != part.aspectMask and not limits.independentResolveNone:
            yield (
                "srcImage-10992",
                f"{show(part).aspectMask} must have depth and stencil without independentResolveNone",
            )
    if not (mode := resolve.find(vk.VkResolveImageModeInfoKHR)):
        yield "srcImage-10986", f"{source} has depth or stencil, so the chain needs a VkResolveImageModeInfoKHR"
        return
    aspects, shown = aspects_in(resolve.pRegions, "srcSubresource"), show(mode)
    if aspects & DEPTH:
        supported = limits.supportedDepthResolveModes
        yield from _is_supported(
            none="srcImage-10987",
            unsupported="srcImage-10989",
            mode=mode.resolveMode,
            supported=supported,
            shown=shown.resolveMode,
        )
    if aspects & STENCIL:
        chosen, supported = mode.stencilResolveMode, limits.supportedStencilResolveModes
        yield from _is_supported(
            none="srcImage-10988",
            unsupported="srcImage-10990",
            mode=chosen,
            supported=supported,
            shown=shown.stencilResolveMode,
        )
    if aspects == DEPTH_STENCIL and mode.resolveMode != mode.stencilResolveMode and not limits.independentResolve:
        yield (
            "srcImage-10991",
            f"{shown.resolveMode} differs from {shown.stencilResolveMode} without independentResolve",
        )


def _is_supported(none: str, unsupported: str, mode: int, supported: int, shown: object) -> Findings:
    if mode == vk.VK_RESOLVE_MODE_NONE:
        yield none, f"{shown} resolves nothing, but a region has that aspect"
    elif not mode & supported:
        yield unsupported, f"{shown} is not among the supported {named('VkResolveModeFlags', supported)}"


@checks
def transfer_function(mode: vk.VkResolveImageModeInfoKHR) -> Findings:
    if not mode.flags & TRANSFER_CONTROL:
        return
    if mode.flags & TRANSFER_CONTROL == TRANSFER_CONTROL:
        yield "flags-10995", f"{show(mode).flags} both skips and enables the transfer function"
    if mode.resolveMode != vk.VK_RESOLVE_MODE_AVERAGE_BIT:
        yield "flags-10997", f"{show(mode).flags} needs the average, not {show(mode).resolveMode}"
    if not limits.resolveSrgbFormatSupportsTransferFunctionControl:
        yield "flags-10996", f"{show(mode).flags} needs resolveSrgbFormatSupportsTransferFunctionControl"
