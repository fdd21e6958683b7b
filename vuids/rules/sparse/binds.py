"""What vkQueueBindSparse binds: ranges of bytes, and blocks of texels."""

from typing import NamedTuple

from ... import Array, Findings, checks, current, named, show, vk
from ...api.driver import ask_all
from ...knowledge.bindings import Foreign, handle_types_match, has_right_type
from ...knowledge.comparisons import is_multiple
from ...knowledge.create_infos import SPARSE_RESIDENCY
from ...knowledge.formats import is_compressed
from ...knowledge.requirements import requirements_of
from ...knowledge.subresources import extent_of, format_of
from ...state import Buffer, DeviceMemory, Image
from ...state.resources import Extent

OpaqueBinds = vk.VkSparseBufferMemoryBindInfo | vk.VkSparseImageOpaqueMemoryBindInfo

METADATA = vk.VK_IMAGE_ASPECT_METADATA_BIT

FOREIGN_RANGE = Foreign(
    exported="VUID-VkSparseMemoryBind-memory-02730",
    imported="VUID-VkSparseMemoryBind-memory-02731",
    imported_from_android="VUID-VkSparseMemoryBind-memory-02731",
)
FOREIGN_BLOCKS = Foreign(
    exported="VUID-VkSparseImageMemoryBind-memory-02732",
    imported="VUID-VkSparseImageMemoryBind-memory-02733",
    imported_from_android="VUID-VkSparseImageMemoryBind-memory-02733",
)
UNFIT_FOR_BLOCKS = "VUID-VkSparseImageMemoryBind-memory-01105"


class Axis(NamedTuple):
    offset: str
    size: str
    empty: str
    starts_inside: str
    ends_inside: str


AXES = (
    Axis(
        "x",
        "width",
        empty="extent-09388",
        starts_inside="VUID-VkSparseImageMemoryBind-offset-01107",
        ends_inside="VUID-VkSparseImageMemoryBind-extent-01108",
    ),
    Axis(
        "y",
        "height",
        empty="extent-09389",
        starts_inside="VUID-VkSparseImageMemoryBind-offset-01109",
        ends_inside="VUID-VkSparseImageMemoryBind-extent-01110",
    ),
    Axis(
        "z",
        "depth",
        empty="extent-09390",
        starts_inside="VUID-VkSparseImageMemoryBind-offset-01111",
        ends_inside="VUID-VkSparseImageMemoryBind-extent-01112",
    ),
)

# What the driver says


def sparse_requirements(image: Image) -> Array[vk.VkSparseImageMemoryRequirements]:
    return ask_all(
        vk.vkGetImageSparseMemoryRequirements, current.device, image, element=vk.VkSparseImageMemoryRequirements
    )


def block_of(aspects: Array[vk.VkSparseImageMemoryRequirements], wanted: int) -> Extent | None:
    for each in aspects:
        block = each.formatProperties.imageGranularity
        if each.formatProperties.aspectMask & wanted and block.width and block.height and block.depth:
            return Extent(block.width, block.height, block.depth)
    return None


def blocks_in(width: int, height: int, depth: int, block: Extent) -> Extent:
    return Extent(
        (width + block.width - 1) // block.width,
        (height + block.height - 1) // block.height,
        (depth + block.depth - 1) // block.depth,
    )


def _is_in_mip_tail(image: Image, bind: vk.VkSparseMemoryBind, wanted: int) -> bool:
    for each in sparse_requirements(image):
        is_single = each.formatProperties.flags & vk.VK_SPARSE_IMAGE_FORMAT_SINGLE_MIPTAIL_BIT
        span = each.imageMipTailSize + (0 if is_single else each.imageMipTailStride * (image.layers - 1))
        start = bind.resourceOffset - each.imageMipTailOffset
        if each.formatProperties.aspectMask & wanted and start >= 0 and start + bind.size <= span:
            return True
    return False


# Ranges of bytes


@checks
def range_fits_memory(bind: vk.VkSparseMemoryBind) -> Findings:
    if not bind.size:
        yield "size-01098", f"{show(bind).size} must be greater than 0"
    if not (memory := bind.memory):
        return
    if memory.property_flags & vk.VK_MEMORY_PROPERTY_LAZILY_ALLOCATED_BIT:
        yield "memory-01097", f"{show(bind).memory} is lazily allocated"
    if bind.memoryOffset >= memory.size:
        yield "memoryOffset-01101", f"{show(bind).memoryOffset} must be less than the size ({memory.size}) of {memory}"
    elif bind.memoryOffset + bind.size > memory.size:
        yield (
            "size-01102",
            f"{show(bind).size} from offset {bind.memoryOffset} exceeds the size ({memory.size}) of {memory}",
        )


def _fits_resource(resource: Buffer | Image, size: int, bind: vk.VkSparseMemoryBind) -> Findings:
    """A driver may number its mip tails from anywhere, even past the size that it requires."""
    if bind.resourceOffset < size and bind.resourceOffset + bind.size <= size:
        return
    if isinstance(resource, Image) and _is_in_mip_tail(resource, bind, resource.aspects | METADATA):
        return
    if bind.resourceOffset >= size:
        yield (
            "VUID-VkSparseMemoryBind-resourceOffset-01099",
            f"{show(bind).resourceOffset} must be less than the {size} bytes that {resource} takes",
        )
    else:
        yield (
            "VUID-VkSparseMemoryBind-size-01100",
            f"{show(bind).size} from offset {bind.resourceOffset} exceeds the {size} bytes that {resource} takes",
        )


def _ranges(misaligned: str, resource: Buffer | Image, info: OpaqueBinds) -> Findings:
    needed = requirements_of(resource)
    if not needed.alignment:
        return
    for bind in info.pBinds:
        yield from _fits_resource(resource, needed.size, bind)
        yield from is_multiple(misaligned, bind.resourceOffset, needed.alignment, show(bind).resourceOffset)
        if isinstance(resource, Buffer):
            yield from is_multiple(misaligned, bind.size, needed.alignment, show(bind).size)
        if memory := bind.memory:
            shown = show(bind).memory
            yield from is_multiple(misaligned, bind.memoryOffset, needed.alignment, show(bind).memoryOffset)
            yield from has_right_type("VUID-VkSparseMemoryBind-memory-01096", needed.memory_types, memory, shown)
            yield from handle_types_match(FOREIGN_RANGE, resource, memory, shown)


@checks
def ranges_of_buffer(info: vk.VkSparseBufferMemoryBindInfo) -> Findings:
    yield from _ranges("VUID-VkSparseMemoryBind-resourceOffset-09491", info.buffer, info)


@checks
def ranges_of_image(info: vk.VkSparseImageOpaqueMemoryBindInfo) -> Findings:
    yield from _ranges("VUID-VkSparseMemoryBind-resourceOffset-09492", info.image, info)
    for bind in info.pBinds:
        if bind.flags & vk.VK_SPARSE_MEMORY_BIND_METADATA_BIT and not _is_in_mip_tail(info.image, bind, METADATA):
            yield (
                "pBinds-01103",
                f"{show(bind).size} from offset {bind.resourceOffset} is not within the metadata of {info.image}",
            )


# Blocks of texels


@checks
def has_texels(bind: vk.VkSparseImageMemoryBind) -> Findings:
    for axis in AXES:
        if not getattr(bind.extent, axis.size):
            yield axis.empty, f"{getattr(show(bind).extent, axis.size)} must be greater than 0"


@checks
def subresources_exist(info: vk.VkSparseImageMemoryBindInfo) -> Findings:
    image = info.image
    if not image.flags & SPARSE_RESIDENCY:
        yield "image-02901", f"{show(info).image} was created without VK_IMAGE_CREATE_SPARSE_RESIDENCY_BIT"
    for bind in info.pBinds:
        part = bind.subresource
        if stray := part.aspectMask & ~image.aspects:
            yield (
                "subresource-01106",
                f"{show(part).aspectMask} has {named('VkImageAspectFlags', stray)}, which {format_of(image)} lacks",
            )
        if part.mipLevel >= image.levels:
            yield "subresource-01722", f"{show(part).mipLevel} must be less than the {image.levels} levels of {image}"
        if part.arrayLayer >= image.layers:
            yield "subresource-01723", f"{show(part).arrayLayer} must be less than the {image.layers} layers of {image}"


def _whole_blocks(bind: vk.VkSparseImageMemoryBind, block: Extent, whole: Extent) -> Findings:
    for axis in AXES:
        offset, size = getattr(bind.offset, axis.offset), getattr(bind.extent, axis.size)
        unit, edge = getattr(block, axis.size), getattr(whole, axis.size)
        if offset % unit:
            yield (
                axis.starts_inside,
                f"{getattr(show(bind).offset, axis.offset)} is not a multiple of a sparse block's {unit} texels",
            )
        if size % unit and offset + size != edge:
            yield (
                axis.ends_inside,
                f"{getattr(show(bind).extent, axis.size)} is not a multiple of a sparse block's {unit} texels, "
                f"nor does it end at the subresource's edge ({edge})",
            )


def _holds_blocks(image: Image, memory: DeviceMemory, bind: vk.VkSparseImageMemoryBind, block: Extent) -> Findings:
    """Of a compressed format only one block is counted, as a driver may measure blocks in either unit."""
    needed, shown = requirements_of(image), show(bind).memory
    yield from handle_types_match(FOREIGN_BLOCKS, image, memory, shown)
    if not needed.alignment:
        return
    yield from has_right_type(UNFIT_FOR_BLOCKS, needed.memory_types, memory, shown)
    yield from is_multiple(UNFIT_FOR_BLOCKS, bind.memoryOffset, needed.alignment, show(bind).memoryOffset)
    across, down, deep = blocks_in(bind.extent.width, bind.extent.height, bind.extent.depth, block)
    count = 1 if is_compressed(image.format) else min(across * down * deep, 1 << 32)
    if bind.memoryOffset + count * needed.alignment > memory.size:
        yield (
            UNFIT_FOR_BLOCKS,
            f"{shown} has {memory.size} bytes, too few for {count} sparse block(s) of {needed.alignment} "
            f"from offset {bind.memoryOffset}",
        )


@checks
def blocks(info: vk.VkSparseImageMemoryBindInfo) -> Findings:
    image, aspects = info.image, sparse_requirements(info.image)
    for bind in info.pBinds:
        part = bind.subresource
        if part.mipLevel < image.levels and (block := block_of(aspects, part.aspectMask)):
            yield from _whole_blocks(bind, block, extent_of(image, part.mipLevel, part.aspectMask))
            if memory := bind.memory:
                yield from _holds_blocks(image, memory, bind, block)
