"""Copies between images."""

from ... import Findings, checks, current, extensions, features, named, show, vk
from ...knowledge.comparisons import predates
from ...knowledge.formats import COLOR, DEPTH, DEPTH_STENCIL, FORMATS, STENCIL, is_compressed, size_compatible
from ...knowledge.operands import (
    READ,
    WRITE,
    AspectUsage,
    Operand,
    aspects_have_usage,
    image_is_usable,
    layout_suits,
    may_read,
    may_write,
)
from ...knowledge.queue_families import has_graphics, only_transfers
from ...knowledge.subresources import format_of
from ...state import Image
from .boxes import (
    IMAGE_1D,
    IMAGE_2D,
    IMAGE_3D,
    Bounds,
    Box,
    ByAxis,
    LayerCounts,
    Y,
    Z,
    about_layers,
    aspects_in,
    aspects_match,
    block_of,
    blocks,
    copied_format,
    fits,
    is_not_empty,
    layers_match,
    type_of,
    within_depth,
)
from .image_regions import Region, source_box, target_box
from .overlaps import all_pairs, boxes_are_apart, distinct_pairs, images_are_apart, one_layout_serves
from .queues import DepthCopy, copies_depth, respects_granularity

Copy = vk.vkCmdCopyImage | vk.VkCopyImageInfo2

SOURCE = Operand(READ, memory="srcImage-07966", feature="srcImage-01995", subsampled="srcImage-07969")
TARGET = Operand(WRITE, memory="dstImage-07966", feature="dstImage-01996", subsampled="dstImage-07969")
SOURCE_USAGE = AspectUsage(other="aspect-06662", stencil="aspect-06662", separate_stencil="aspect-06664")
TARGET_USAGE = AspectUsage(other="aspect-06663", stencil="aspect-06663", separate_stencil="aspect-06665")
SOURCE_BOX = Bounds(
    level="srcSubresource-07967",
    layers="srcSubresource-07968",
    aspects="aspectMask-00142",
    inside=ByAxis(x="srcOffset-00144", y="srcOffset-00145"),
    plane="srcImage-08713",
    layers_of_3d="srcImage-04443",
    flat_y="srcImage-00146",
    starts_at_block=ByAxis(x="pRegions-07278", y="pRegions-07279", z="pRegions-07280"),
    ends_at_block=ByAxis(x="srcImage-01728", y="srcImage-01729", z="srcImage-01730"),
)
TARGET_BOX = Bounds(
    level="dstSubresource-07967",
    layers="dstSubresource-07968",
    aspects="aspectMask-00143",
    inside=ByAxis(x="dstOffset-00150", y="dstOffset-00151"),
    plane="dstImage-08714",
    layers_of_3d="dstImage-04444",
    starts_at_block=ByAxis(x="pRegions-07281", y="pRegions-07282", z="pRegions-07283"),
)
LAYER_COUNTS = LayerCounts(explicit="srcImage-08793", remaining="srcImage-08794")
FROM_DEPTH = DepthCopy(
    forbidden="commandBuffer-10218",
    depth_on_compute="commandBuffer-11786",
    depth_on_transfer="commandBuffer-11787",
    stencil_on_compute="commandBuffer-11788",
    stencil_on_transfer="commandBuffer-11789",
)
TO_DEPTH = DepthCopy(
    forbidden="commandBuffer-10217",
    depth_on_compute="commandBuffer-11782",
    depth_on_transfer="commandBuffer-11783",
    stencil_on_compute="commandBuffer-11784",
    stencil_on_transfer="commandBuffer-11785",
)

# The colour formats that can stand in for a depth or stencil aspect of their size.
STAND_INS = (
    *(vk.VK_FORMAT_R32_SFLOAT, vk.VK_FORMAT_R32_SINT, vk.VK_FORMAT_R32_UINT),
    *(vk.VK_FORMAT_R16_SFLOAT, vk.VK_FORMAT_R16_SINT, vk.VK_FORMAT_R16_UINT),
    *(vk.VK_FORMAT_R16_SNORM, vk.VK_FORMAT_R16_UNORM),
    *(vk.VK_FORMAT_R8_SINT, vk.VK_FORMAT_R8_UINT, vk.VK_FORMAT_R8_SNORM, vk.VK_FORMAT_R8_UNORM),
)


@checks
def queue_and_protection(call: vk.vkCmdCopyImage | vk.vkCmdCopyImage2) -> Findings:
    copy = call if isinstance(call, vk.vkCmdCopyImage) else call.pCopyImageInfo
    pool, source, target = call.commandBuffer.pool, copy.srcImage, copy.dstImage
    yield from may_read("commandBuffer-01825", source)
    yield from may_write(protected="commandBuffer-01826", unprotected="commandBuffer-01827", resource=target)
    if has_graphics(pool):
        return
    for region in copy.pRegions:
        read, written = source_box(source, region), target_box(source, target, region)
        if read.part.aspectMask == COLOR:
            yield from copies_depth(TO_DEPTH, pool, written)
        if written.part.aspectMask == COLOR:
            yield from copies_depth(FROM_DEPTH, pool, read)
        if (read.part.aspectMask | written.part.aspectMask) & DEPTH_STENCIL and max(source.samples, target.samples) > 1:
            yield (
                "commandBuffer-12449",
                f"{show(region)} copies multisampled depth or stencil, but queue family {pool.family} has no graphics",
            )


@checks
def images(copy: Copy) -> Findings:
    source, target = copy.srcImage, copy.dstImage
    read, written = aspects_in(copy.pRegions, "srcSubresource"), aspects_in(copy.pRegions, "dstSubresource")
    yield from image_is_usable(SOURCE, source, read, show(copy).srcImage)
    yield from image_is_usable(TARGET, target, written, show(copy).dstImage)
    yield from aspects_have_usage(SOURCE_USAGE, source, read, READ.image_usage, show(copy).srcImage)
    yield from aspects_have_usage(TARGET_USAGE, target, written, WRITE.image_usage, show(copy).dstImage)
    if source.samples != target.samples:
        yield "srcImage-00136", f"{show(copy).srcImage} has {source.samples} samples, but {target} has {target.samples}"
    if source.type != target.type:
        yield from _types(source, target)
    if source.format != target.format:
        yield from _formats(source, target)
    yield from layout_suits("srcImageLayout-01917", READ, copy.srcImageLayout, show(copy).srcImageLayout)
    yield from layout_suits("dstImageLayout-01395", WRITE, copy.dstImageLayout, show(copy).dstImageLayout)


def _types(source: Image, target: Image) -> Findings:
    types = f"{source} is {type_of(source)} and {target} is {type_of(target)}"
    if predates(extensions.VK_KHR_maintenance1):
        yield "apiVersion-07933", f"{types}, which needs VK_KHR_maintenance1"
    if IMAGE_1D in (source.type, target.type) and not features.maintenance5:
        yield "srcImage-07743", f"{types}, which needs maintenance5"


def about_formats(source: Image, target: Image) -> str:
    return f"{source} has {format_of(source)} and {target} has {format_of(target)}"


def _formats(source: Image, target: Image) -> Findings:
    is_planar = source.plane_count > 1 or target.plane_count > 1
    is_by_aspect = features.maintenance8 and (source.aspects ^ target.aspects) & COLOR
    if not is_planar and not is_by_aspect and not size_compatible(source.format, target.format):
        yield "srcImage-01548", f"{about_formats(source, target)}, which are not compatible in size"
    if is_compressed(source.format) and is_compressed(target.format) and block_of(source) != block_of(target):
        yield "srcImage-09247", f"{about_formats(source, target)}, whose blocks differ in extent"


@checks
def regions(copy: Copy) -> Findings:
    source, target, pool = copy.srcImage, copy.dstImage, current.command_buffer.pool
    for region in copy.pRegions:
        read, written = source_box(source, region), target_box(source, target, region)
        yield from fits(SOURCE_BOX, read)
        yield from fits(TARGET_BOX, written)
        yield from _source_axes(region, read)
        yield from _target_axes(region, source, written)
        yield from _layers_and_slices(region, read, written)
        if source.plane_count > 1 or target.plane_count > 1:
            yield from _planes(read, written)
        if read.part.aspectMask != written.part.aspectMask:
            yield from _different_aspects(read, written)
        if source is target:
            yield from one_layout_serves("srcImage-09460", read, written, copy.srcImageLayout, copy.dstImageLayout)
        if only_transfers(pool):
            yield from respects_granularity("srcOffset-01783", pool, read)
            yield from respects_granularity("dstOffset-01784", pool, written)


def _source_axes(region: Region, box: Box) -> Findings:
    image, z = box.image, region.srcOffset.z
    if image.type == IMAGE_1D and (z != 0 or region.extent.depth != 1):
        yield (
            "srcImage-01785",
            f"{show(region).srcOffset.z} must be 0 and {show(region).extent.depth} 1, as {image} is 1D",
        )
    if image.type == IMAGE_2D and z != 0:
        yield "srcImage-01787", f"{show(region).srcOffset.z} must be 0, as {image} is 2D"
    if image.type == IMAGE_3D:
        yield from within_depth("srcOffset-00147", box)


def _target_axes(region: Region, source: Image, box: Box) -> Findings:
    image, offset = box.image, region.dstOffset
    if image.type == IMAGE_2D and offset.z != 0:
        yield "dstImage-01788", f"{show(offset).z} must be 0, as {image} is 2D"
    if image.type == IMAGE_3D:
        yield from within_depth("dstOffset-00153", box)
    if image.type != IMAGE_1D:
        return
    if offset.y != 0:
        yield "dstImage-00152", f"{show(offset).y} must be 0, as {image} is 1D"
    if offset.z != 0:
        yield "dstImage-01786", f"{show(offset).z} must be 0, as {image} is 1D"
    if is_compressed(image.format):
        return
    if box.size[Y] != 1:
        yield "srcImage-10908", f"{show(region).extent.height} must cover one row of texels, as {image} is 1D"
    if blocks(region.extent.depth, block_of(source)[Z]) != 1:
        yield "srcImage-10907", f"{show(region).extent.depth} must cover one slice of texels, as {image} is 1D"


def _layers_and_slices(region: Region, read: Box, written: Box) -> Findings:
    types, depth, shown = (read.image.type, written.image.type), region.extent.depth, show(region).extent.depth
    if types[0] == types[1]:
        yield from layers_match(LAYER_COUNTS, read, written)
    if types == (IMAGE_2D, IMAGE_2D) and depth != 1:
        yield "srcImage-01790", f"{shown} must be 1, as both images are 2D"
    if types == (IMAGE_2D, IMAGE_3D) and depth != read.layers:
        yield "srcImage-01791", f"{shown} must equal the {read.layers} layers of {show(read.part)}"
    if types == (IMAGE_3D, IMAGE_2D) and depth != written.layers:
        yield "dstImage-01792", f"{shown} must equal the {written.layers} layers of {show(written.part)}"
    if not predates(extensions.VK_KHR_maintenance1):
        return
    if IMAGE_2D in types and depth != 1:
        yield "apiVersion-08969", f"{shown} must be 1 for a 2D image without VK_KHR_maintenance1"
    for box in (read, written):
        if IMAGE_3D in types and not box.has_first_layer_only:
            yield "apiVersion-07932", f"{about_layers(box.part)}, which beside a 3D image needs VK_KHR_maintenance1"


def _planes(read: Box, written: Box) -> Findings:
    for identifier, box in (("dstImage-01557", read), ("srcImage-01556", written)):
        if box.image.plane_count == 1 and box.part.aspectMask != COLOR:
            yield identifier, f"{show(box.part).aspectMask} must be colour, as the other image is multi-planar"
    source, target = (
        copied_format(read.image, read.part.aspectMask),
        copied_format(written.image, written.part.aspectMask),
    )
    if read.exists and written.exists and not size_compatible(source, target):
        yield (
            "None-01549",
            f"{show(read.part)} is read as {named('VkFormat', source)} and {show(written.part)} is written as "
            f"{named('VkFormat', target)}, which are not compatible in size",
        )


def _different_aspects(read: Box, written: Box) -> Findings:
    if read.image.plane_count == written.image.plane_count == 1 and not features.maintenance8:
        yield from aspects_match("srcImage-01551", read.part, written.part)
    if read.part.aspectMask & DEPTH_STENCIL and written.part.aspectMask & DEPTH_STENCIL:
        yield from aspects_match("pRegions-12201", read.part, written.part)
    if read.part.aspectMask == COLOR:
        yield from _stands_in(
            both="srcSubresource-10214", incompatible="srcSubresource-10211", color=read.image, box=written
        )
    if written.part.aspectMask == COLOR:
        yield from _stands_in(
            both="dstSubresource-10215", incompatible="srcSubresource-10212", color=written.image, box=read
        )


def _stands_in(both: str, incompatible: str, color: Image, box: Box) -> Findings:
    aspects, shown = box.part.aspectMask, show(box.part).aspectMask
    if aspects & DEPTH_STENCIL == DEPTH_STENCIL:
        yield both, f"{shown} has both depth and stencil, but the other side is colour"
    if aspects in (DEPTH, STENCIL):
        size = FORMATS[copied_format(box.image, aspects)].block_size
        if color.format not in STAND_INS or FORMATS[color.format].block_size != size:
            yield incompatible, f"{shown} of {format_of(box.image)} cannot be copied as {format_of(color)}"


def regions_are_apart(read_and_written: str, written_twice: str, copy: Copy | vk.VkCopyImageToImageInfo) -> Findings:
    source, target = copy.srcImage, copy.dstImage
    if source is target:
        for read, written in all_pairs(copy.pRegions):
            yield from boxes_are_apart(read_and_written, source_box(source, read), target_box(source, target, written))
    else:
        yield from images_are_apart(read_and_written, source, target)
    for first, second in distinct_pairs(copy.pRegions):
        yield from boxes_are_apart(written_twice, target_box(source, target, first), target_box(source, target, second))


@checks
def overlaps(copy: Copy) -> Findings:
    yield from regions_are_apart(read_and_written="pRegions-00124", written_twice="pRegions-12484", copy=copy)


@checks
def region_alone(region: Region) -> Findings:
    source, target = region.srcSubresource, region.dstSubresource
    yield from is_not_empty(ByAxis(x="extent-06668", y="extent-06669", z="extent-06670"), region.extent)
    if predates(extensions.VK_KHR_sampler_ycbcr_conversion):
        yield from aspects_match("apiVersion-07940", source, target)
    if source.layerCount != target.layerCount and predates(extensions.VK_KHR_maintenance1):
        yield "apiVersion-07941", f"{show(source).layerCount} differs from {show(target).layerCount}"
