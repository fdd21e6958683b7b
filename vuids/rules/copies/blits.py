"""Blits."""

from ... import Array, Findings, checks, features, show, vk
from ...knowledge.formats import COLOR, DEPTH_STENCIL, FORMATS, is_compressed
from ...knowledge.operands import READ, WRITE, Operand, image_is_usable, layout_suits, may_read, may_write
from ...knowledge.resources import has_feature
from ...state import Image
from .boxes import (
    IMAGE_1D,
    IMAGE_2D,
    IMAGE_3D,
    Bounds,
    Box,
    ByAxis,
    LayerCounts,
    Z,
    about_layers,
    aspects_match,
    fits,
    layers_match,
    type_of,
)
from .images import about_formats
from .overlaps import all_pairs, boxes_are_apart, images_are_apart, one_layout_serves

Blit = vk.vkCmdBlitImage | vk.VkBlitImageInfo2
Region = vk.VkImageBlit | vk.VkImageBlit2

SOURCE = Operand(
    READ,
    memory="srcImage-00220",
    usage="srcImage-00219",
    single_sample="srcImage-00233",
    subsampled="dstImage-02545",
    conversion="srcImage-06421",
)
TARGET = Operand(
    WRITE,
    memory="dstImage-00225",
    usage="dstImage-00224",
    single_sample="dstImage-00234",
    subsampled="dstImage-02545",
    conversion="dstImage-06422",
)
SOURCE_BOX = Bounds(
    level="srcSubresource-01705",
    layers="srcSubresource-01707",
    aspects="aspectMask-00241",
    inside=ByAxis(x="srcOffset-00243", y="srcOffset-00244", z="srcOffset-00246"),
)
TARGET_BOX = Bounds(
    level="dstSubresource-01706",
    layers="dstSubresource-01708",
    aspects="aspectMask-00242",
    inside=ByAxis(x="dstOffset-00248", y="dstOffset-00249", z="dstOffset-00251"),
)
FILTER_FEATURES = (
    ("filter-02001", vk.VK_FILTER_LINEAR, vk.VK_FORMAT_FEATURE_SAMPLED_IMAGE_FILTER_LINEAR_BIT),
    ("filter-02002", vk.VK_FILTER_CUBIC_EXT, vk.VK_FORMAT_FEATURE_SAMPLED_IMAGE_FILTER_CUBIC_BIT_EXT),
)

# These stand under the region, which does not know its images.
LAYER_COUNTS = {
    vk.vkCmdBlitImage: LayerCounts(
        explicit="VUID-VkImageBlit-layerCount-08800", remaining="VUID-VkImageBlit-layerCount-08801"
    ),
    vk.VkBlitImageInfo2: LayerCounts(
        explicit="VUID-VkImageBlit2-layerCount-08800", remaining="VUID-VkImageBlit2-layerCount-08801"
    ),
}


def _between(image: Image, part: vk.VkImageSubresourceLayers, corners: Array[vk.VkOffset3D]) -> Box:
    a, b = corners[0], corners[1]
    start = min(a.x, b.x), min(a.y, b.y), min(a.z, b.z)
    return Box(image, part, start, (abs(a.x - b.x), abs(a.y - b.y), abs(a.z - b.z)), show(corners))


def source_box(source: Image, region: Region) -> Box:
    return _between(source, region.srcSubresource, region.srcOffsets)


def target_box(target: Image, region: Region) -> Box:
    return _between(target, region.dstSubresource, region.dstOffsets)


@checks
def protection(call: vk.vkCmdBlitImage | vk.vkCmdBlitImage2) -> Findings:
    blit = call if isinstance(call, vk.vkCmdBlitImage) else call.pBlitImageInfo
    yield from may_read("commandBuffer-01834", blit.srcImage)
    yield from may_write(protected="commandBuffer-01835", unprotected="commandBuffer-01836", resource=blit.dstImage)


@checks
def images(blit: Blit) -> Findings:
    source, target = blit.srcImage, blit.dstImage
    yield from image_is_usable(SOURCE, source, COLOR, show(blit).srcImage)
    yield from image_is_usable(TARGET, target, COLOR, show(blit).dstImage)
    yield from has_feature("srcImage-01999", source, vk.VK_FORMAT_FEATURE_BLIT_SRC_BIT, show(blit).srcImage)
    yield from has_feature("dstImage-02000", target, vk.VK_FORMAT_FEATURE_BLIT_DST_BIT, show(blit).dstImage)
    if source.format != target.format:
        yield from _formats(source, target)
    yield from _filter(blit, source)
    yield from layout_suits("srcImageLayout-01398", READ, blit.srcImageLayout, show(blit).srcImageLayout)
    yield from layout_suits("dstImageLayout-01399", WRITE, blit.dstImageLayout, show(blit).dstImageLayout)


def has_color_of(image: Image, numeric: str) -> bool:
    return image.aspects & COLOR != 0 and FORMATS[image.format].numeric == numeric


def _formats(source: Image, target: Image) -> Findings:
    for identifier, numeric in (("srcImage-00229", "SINT"), ("srcImage-00230", "UINT")):
        if has_color_of(source, numeric) != has_color_of(target, numeric):
            yield identifier, f"{about_formats(source, target)}, but both or neither must be {numeric}"
    if (source.aspects | target.aspects) & DEPTH_STENCIL:
        yield "srcImage-00231", f"{about_formats(source, target)}, but a blit converts no depth or stencil"


def _filter(blit: Blit, source: Image) -> Findings:
    if source.aspects & DEPTH_STENCIL and blit.filter != vk.VK_FILTER_NEAREST:
        yield "srcImage-00232", f"{show(blit).filter} must be VK_FILTER_NEAREST, as {source} has depth or stencil"
    for identifier, kind, feature in FILTER_FEATURES:
        if blit.filter == kind:
            yield from has_feature(identifier, source, feature, f"{show(blit).filter} reads {source}, but that")
    if blit.filter == vk.VK_FILTER_CUBIC_EXT and source.type != IMAGE_2D:
        yield "filter-00237", f"{show(blit).filter} needs a 2D image, but {source} is {type_of(source)}"


@checks
def regions(blit: Blit) -> Findings:
    source, target = blit.srcImage, blit.dstImage
    for region in blit.pRegions:
        read, written = source_box(source, region), target_box(target, region)
        yield from fits(SOURCE_BOX, read)
        yield from fits(TARGET_BOX, written)
        yield from _unused_axes(y="srcImage-00245", z="srcImage-00247", image=source, corners=region.srcOffsets)
        yield from _unused_axes(y="dstImage-00250", z="dstImage-00252", image=target, corners=region.dstOffsets)
        yield from layers_match(LAYER_COUNTS[type(blit)], read, written)
        if IMAGE_3D in (source.type, target.type):
            yield from _slices(read, written)
        if source is target:
            yield from one_layout_serves("srcImage-09459", read, written, blit.srcImageLayout, blit.dstImageLayout)
    if source is not target:
        yield from images_are_apart("pRegions-00217", source, target)
        return
    for sampled, drawn in all_pairs(blit.pRegions):
        yield from boxes_are_apart("pRegions-00217", source_box(source, sampled), target_box(target, drawn))


def _unused_axes(y: str, z: str, image: Image, corners: Array[vk.VkOffset3D]) -> Findings:
    first, second = corners[0], corners[1]
    if image.type == IMAGE_1D and (first.y, second.y) != (0, 1):
        yield y, f"{show(first).y} must be 0 and {show(second).y} 1, as {image} is 1D"
    if image.type != IMAGE_3D and (first.z, second.z) != (0, 1):
        yield z, f"{show(first).z} must be 0 and {show(second).z} 1, as {image} is {type_of(image)}"


def _slices(read: Box, written: Box) -> Findings:
    if features.maintenance8:
        yield from _slices_to_layers(
            layers="maintenance8-10207", depth="maintenance8-10580", volume=read, other=written
        )
        yield from _slices_to_layers(
            layers="maintenance8-10208", depth="maintenance8-10579", volume=written, other=read
        )
        return
    for box in (read, written):
        if not box.has_first_layer_only:
            yield "srcImage-00240", f"{about_layers(box.part)}, but beside a 3D image must be layer 0 alone"


def _slices_to_layers(layers: str, depth: str, volume: Box, other: Box) -> Findings:
    if volume.image.type != IMAGE_3D:
        return
    if not volume.has_first_layer_only:
        yield layers, f"{about_layers(volume.part)}, but must be layer 0 alone, as {volume.image} is 3D"
    if other.layers != 1:
        yield layers, f"{about_layers(other.part)}, but must be one layer, as {volume.image} is 3D"
    if other.image.type != IMAGE_3D and volume.size[Z] != other.layers:
        yield depth, f"{volume.span(Z)}, but must be as deep as the {other.layers} layers of {show(other.part)}"


@checks
def region_alone(region: Region) -> Findings:
    yield from aspects_match("aspectMask-00238", region.srcSubresource, region.dstSubresource)


@checks
def rotation(blit: vk.VkBlitImageInfo2) -> Findings:
    for region in blit.pRegions:
        if region.find(vk.VkCopyCommandTransformInfoQCOM):
            source, rotates = blit.srcImage, f"{show(region)} has a transform"
            if is_compressed(source.format) or is_compressed(blit.dstImage.format):
                yield "pRegions-04561", f"{rotates}, but {about_formats(source, blit.dstImage)}, and one is compressed"
            if source.type != IMAGE_2D:
                yield "VUID-VkBlitImageInfo2KHR-pRegions-06207", f"{rotates}, but {source} is {type_of(source)}"
            if source.plane_count > 1:
                yield "VUID-VkBlitImageInfo2KHR-pRegions-06208", f"{rotates}, but {source} is multi-planar"


@checks
def cubic_weights(blit: vk.VkBlitImageInfo2) -> Findings:
    if blit.filter != vk.VK_FILTER_CUBIC_EXT or features.selectableCubicWeights:
        return
    chosen = blit.find(vk.VkBlitImageCubicWeightsInfoQCOM)
    if chosen and chosen.cubicWeights != vk.VK_CUBIC_FILTER_WEIGHTS_CATMULL_ROM_QCOM:
        yield "filter-09204", f"{show(chosen).cubicWeights} needs the selectableCubicWeights feature"
