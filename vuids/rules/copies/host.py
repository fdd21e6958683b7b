"""Image copies that the host performs."""

from ... import Findings, checks, show, tracks_before, vk
from ...api.inspection import readable, writable
from ...knowledge.operands import READ, WRITE, AspectUsage, Operand, aspects_have_usage, image_is_usable
from ...models.host_layouts import host_layouts, is_listed
from ...state import Image
from .boxes import Box, ByAxis, aspects_in, box_at, fits
from .images import regions_are_apart
from .overlaps import boxes_are_apart, distinct_pairs, occupies
from .packing import FROM_IMAGE, TO_IMAGE, bytes_are_apart, footprint, image_box, region_fits

HostRegion = vk.VkMemoryToImageCopy | vk.VkImageToMemoryCopy

MEMCPY = vk.VK_HOST_IMAGE_COPY_MEMCPY_BIT

SOURCE = Operand(READ, memory="srcImage-07966", subsampled="srcImage-07969")
TARGET = Operand(WRITE, memory="dstImage-07966", subsampled="dstImage-07969")
DOWNLOADED = SOURCE._replace(single_sample="srcImage-07973")
UPLOADED = TARGET._replace(single_sample="dstImage-07973")
SOURCE_USAGE = AspectUsage(other="srcImage-09113", stencil="srcImage-09111", separate_stencil="srcImage-09112")
TARGET_USAGE = AspectUsage(other="dstImage-09113", stencil="dstImage-09111", separate_stencil="dstImage-09112")
SOURCE_BOX = FROM_IMAGE._replace(
    level="srcSubresource-07967",
    layers="srcSubresource-07968",
    aspects="srcSubresource-09105",
    inside=ByAxis(x="srcSubresource-07971", y="srcSubresource-07972", z="srcOffset-09104"),
)
TARGET_BOX = TO_IMAGE._replace(
    level="dstSubresource-07967",
    layers="dstSubresource-07968",
    aspects="dstSubresource-09105",
    inside=ByAxis(x="dstSubresource-07971", y="dstSubresource-07972", z="dstOffset-09104"),
)

# A field of an image -> the member that it was created from
CREATION_PARAMETERS = {
    "flags": "flags",
    "type": "imageType",
    "format": "format",
    "width": "extent.width",
    "height": "extent.height",
    "depth": "extent.depth",
    "levels": "mipLevels",
    "layers": "arrayLayers",
    "samples": "samples",
    "tiling": "tiling",
    "usage": "usage",
    "concurrent": "sharingMode",
    "initial_layout": "initialLayout",
}

# The images


@tracks_before
def sparse_images_bound(call: vk.vkQueueBindSparse) -> None:
    for info in call.pBindInfo:
        for opaque in info.pImageOpaqueBinds:
            opaque.image.had_sparse_binding = True
        for resident in info.pImageBinds:
            resident.image.had_sparse_binding = True


def _is_accessible(
    operand: Operand, usage: AspectUsage, sparse: str, image: Image, aspects: int, shown: object
) -> Findings:
    yield from image_is_usable(operand, image, aspects, shown)
    yield from aspects_have_usage(usage, image, aspects, vk.VK_IMAGE_USAGE_HOST_TRANSFER_BIT, shown)
    if image.sparse and not image.had_sparse_binding:
        yield sparse, f"{shown} is sparse, and no memory has ever been bound to it"


@checks
def source_image(copy: vk.VkCopyImageToMemoryInfo | vk.VkCopyImageToImageInfo) -> Findings:
    to_memory = isinstance(copy, vk.VkCopyImageToMemoryInfo)
    aspects = aspects_in(copy.pRegions, "imageSubresource" if to_memory else "srcSubresource")
    operand = DOWNLOADED if to_memory else SOURCE
    yield from _is_accessible(operand, SOURCE_USAGE, "srcImage-09109", copy.srcImage, aspects, show(copy).srcImage)
    identifier = "srcImageLayout-09065" if to_memory else "srcImageLayout-09072"
    yield from is_listed(identifier, copy.srcImageLayout, host_layouts().sources, show(copy).srcImageLayout)


@checks
def target_image(copy: vk.VkCopyMemoryToImageInfo | vk.VkCopyImageToImageInfo) -> Findings:
    from_memory = isinstance(copy, vk.VkCopyMemoryToImageInfo)
    aspects = aspects_in(copy.pRegions, "imageSubresource" if from_memory else "dstSubresource")
    operand = UPLOADED if from_memory else TARGET
    yield from _is_accessible(operand, TARGET_USAGE, "dstImage-09109", copy.dstImage, aspects, show(copy).dstImage)
    identifier = "dstImageLayout-09060" if from_memory else "dstImageLayout-09073"
    yield from is_listed(identifier, copy.dstImageLayout, host_layouts().targets, show(copy).dstImageLayout)


# The regions


def _is_whole(offset: str, extent: str, box: Box) -> Findings:
    if box.start != (0, 0, 0):
        yield offset, f"{box.shown} is {box.start}, but must be zero with VK_HOST_IMAGE_COPY_MEMCPY_BIT"
    if box.exists and box.size != box.level:
        yield (
            extent,
            f"the region at {box.shown} has the extent {box.size}, but with VK_HOST_IMAGE_COPY_MEMCPY_BIT "
            f"must have all {tuple(box.level)} of level {box.part.mipLevel} of {box.image}",
        )


def _is_tight(identifier: str, region: HostRegion) -> Findings:
    if region.memoryRowLength or region.memoryImageHeight:
        pitches = f"{show(region).memoryRowLength} and {show(region).memoryImageHeight}"
        yield identifier, f"{pitches} must be 0 with VK_HOST_IMAGE_COPY_MEMCPY_BIT"


def _host_memory(short: str, aliased: str, box: Box, region: HostRegion) -> Findings:
    """With VK_HOST_IMAGE_COPY_MEMCPY_BIT the driver decides the size, so this is for the other copies."""
    address, size, memory = region.pHostPointer, footprint(box, region).size, box.image.memory
    probe = readable if isinstance(region, vk.VkMemoryToImageCopy) else writable
    if size and probe(address, 1) and not probe(address + size - 1, 1):
        yield short, f"{show(region).pHostPointer} must point to {size} bytes, but the memory there ends sooner"
    if not (memory and memory.mapped and 0 <= address - memory.map_address < memory.map_size):
        return
    if occupies(box.image, memory.map_offset + address - memory.map_address, size):
        yield aliased, f"{show(region).pHostPointer} points into the mapped memory of {box.image} itself"


@checks
def upload(copy: vk.VkCopyMemoryToImageInfo) -> Findings:
    image = copy.dstImage
    for region in copy.pRegions:
        box = image_box(image, region)
        yield from region_fits(TO_IMAGE, box, region)
        if copy.flags & MEMCPY:
            yield from _is_whole(offset="imageOffset-09114", extent="dstImage-09115", box=box)
            yield from _is_tight("flags-09393", region)
        else:
            yield from _host_memory(
                short="VUID-VkMemoryToImageCopy-pHostPointer-09061", aliased="pRegions-09062", box=box, region=region
            )
    for first, second in distinct_pairs(copy.pRegions):
        yield from boxes_are_apart("pRegions-12474", image_box(image, first), image_box(image, second))


@checks
def download(copy: vk.VkCopyImageToMemoryInfo) -> Findings:
    image = copy.srcImage
    for region in copy.pRegions:
        box = image_box(image, region)
        yield from region_fits(FROM_IMAGE, box, region)
        if copy.flags & MEMCPY:
            yield from _is_whole(offset="imageOffset-09114", extent="srcImage-09115", box=box)
            yield from _is_tight("flags-09394", region)
        else:
            yield from _host_memory(
                short="VUID-VkImageToMemoryCopy-pHostPointer-09066",
                aliased="VUID-VkImageToMemoryCopy-pRegions-09067",
                box=box,
                region=region,
            )
    if not copy.flags & MEMCPY:
        for first, second in distinct_pairs(copy.pRegions):
            yield from bytes_are_apart("pRegions-12475", image, first, second, second.pHostPointer - first.pHostPointer)


@checks
def between_images(copy: vk.VkCopyImageToImageInfo) -> Findings:
    source, target = copy.srcImage, copy.dstImage
    for field, member in CREATION_PARAMETERS.items():
        if getattr(source, field) != getattr(target, field):
            yield "srcImage-09069", f"{show(copy).srcImage} and {target} were created with different {member}"
            break
    for region in copy.pRegions:
        read = box_at(source, region.srcSubresource, region.srcOffset, region.extent, show(region).srcOffset)
        written = box_at(target, region.dstSubresource, region.dstOffset, region.extent, show(region).dstOffset)
        yield from fits(SOURCE_BOX, read)
        yield from fits(TARGET_BOX, written)
        if copy.flags & MEMCPY:
            yield from _is_whole(offset="srcOffset-09114", extent="srcImage-09115", box=read)
            yield from _is_whole(offset="dstOffset-09114", extent="dstImage-09115", box=written)
    yield from regions_are_apart(read_and_written="pRegions-12476", written_twice="pRegions-12477", copy=copy)
