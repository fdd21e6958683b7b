"""Without sparseResidencyAliased, a block of an image must not share its memory with another sparse resource.

A resource maps its ranges to memory. Opaque ranges go by their offset. The blocks of an image follow from `BLOCKS` on,
row by row. Memory maps its ranges back to the last resource that was bound there, whose own map says whether it still
is. So an unbinding needs no search.
"""

from ... import Findings, checks, current, features, show, tracks, tracks_before, vk
from ...api.containers import Set, scratch
from ...api.lifetime import lookup
from ...knowledge.formats import is_compressed
from ...knowledge.requirements import requirements_of
from ...state import DeviceMemory, Image, Object
from ...state.resources import Extent
from ...state.sparse import Bindings
from .binds import block_of, blocks_in, sparse_requirements

BLOCKS, END = 1 << 60, 1 << 62
MOST_ROWS = 1 << 16  # of blocks in one bind; a real image has far fewer


def _is_in_order(info: vk.VkBindSparseInfo) -> bool:
    """One that waits for a timeline semaphore may take effect after batches that are submitted later."""
    return not any(semaphore.is_timeline for semaphore in info.pWaitSemaphores)


def _is_regular(image: Image) -> bool:
    """Whether its blocks can be counted: they are measured in texels, and all aspects have the same."""
    return not is_compressed(image.format) and image.aspects.bit_count() == 1


# Tracking


def _bindings(resource: Object) -> Bindings:
    return current.device.sparse_bindings.add(resource)


def _bind(resource: Object, start: int, size: int, memory: DeviceMemory | None, offset: int) -> None:
    if max(start, offset) + size >= END:
        return
    _bindings(resource).ranges.erase(start, start + size)
    if memory:
        for _, _, backing in _bindings(resource).ranges.edit(start, start + size):
            backing.other, backing.shift = memory, offset - start
        for _, _, tenant in memory.tenants.edit(offset, offset + size):
            tenant.other, tenant.shift = resource, start - offset


def _bind_blocks(image: Image, bind: vk.VkSparseImageMemoryBind, block: Extent, memory: DeviceMemory | None) -> None:
    unit, grid = requirements_of(image).alignment, blocks_in(image.width, image.height, image.depth, block)
    across, down, deep = blocks_in(bind.extent.width, bind.extent.height, bind.extent.depth, block)
    down, deep = min(down, grid.height), min(deep, grid.depth)  # an extent of garbage must not cost more than the image
    subresource = min(bind.subresource.arrayLayer * image.levels + bind.subresource.mipLevel, END)
    left, top = max(bind.offset.x, 0) // block.width, max(bind.offset.y, 0) // block.height
    front = min(subresource * grid.depth + max(bind.offset.z, 0) // block.depth, END)
    size = min(across * unit, END)
    for row in range(min(down * deep, MOST_ROWS)):
        line = min((front + row // down) * grid.height + top + row % down, END)
        start = min(BLOCKS + min(line * grid.width + left, END) * unit, END)
        _bind(image, start, size, memory, min(bind.memoryOffset + row * size, END))


def _note_batch(info: vk.VkBindSparseInfo) -> None:
    """What is not certainly bound counts as unbound. So does an image's other kind of binding, which may alias."""
    is_certain = _is_in_order(info)
    for of_buffer in info.pBufferBinds:
        for bind in of_buffer.pBinds:
            memory = bind.memory if is_certain else None
            _bind(of_buffer.buffer, bind.resourceOffset, bind.size, memory, bind.memoryOffset)
    for opaque in info.pImageOpaqueBinds:
        _bindings(opaque.image).ranges.erase(BLOCKS, END)
        for bind in opaque.pBinds:
            memory = bind.memory if is_certain else None
            _bind(opaque.image, bind.resourceOffset, bind.size, memory, bind.memoryOffset)
    for resident in info.pImageBinds:
        image = resident.image
        _bindings(image).ranges.erase(0, BLOCKS)
        if _is_regular(image) and (block := block_of(sparse_requirements(image), image.aspects)):
            for region in resident.pBinds:
                _bind_blocks(image, region, block, region.memory if is_certain else None)


@tracks
def bound(call: vk.vkQueueBindSparse) -> None:
    if not features.sparseResidencyAliased:
        for info in call.pBindInfo:
            _note_batch(info)


@tracks_before
def destroyed(call: vk.vkDestroyBuffer | vk.vkDestroyImage) -> None:
    if len(call.device.sparse_bindings):
        is_buffer = isinstance(call, vk.vkDestroyBuffer)
        if doomed := lookup("VkBuffer", call.raw.buffer) if is_buffer else lookup("VkImage", call.raw.image):
            call.device.sparse_bindings.discard(doomed)


# Checking


def _is_still_bound(resource: Object, start: int, end: int, memory: DeviceMemory, shift: int) -> bool:
    bindings = current.device.sparse_bindings.get(resource)
    return bindings is not None and any(
        backing.other is memory and backing.shift == -shift
        for _, _, backing in bindings.ranges.parts(start + shift, end + shift)
    )


def _is_vacant(memory: DeviceMemory, size: int, bind: vk.VkSparseImageMemoryBind, moving: Set[Object]) -> Findings:
    for start, end, tenant in memory.tenants.parts(bind.memoryOffset, min(bind.memoryOffset + size, END)):
        other = tenant.other
        if other and other not in moving and _is_still_bound(other, start, end, memory, tenant.shift):
            yield (
                "VUID-VkSparseImageMemoryBind-memory-01104",
                f"{show(bind).memory} is bound to {other} at offset {start}, "
                "and sharing it needs the sparseResidencyAliased feature",
            )
            return


def _is_alone(resident: vk.VkSparseImageMemoryBindInfo, moving: Set[Object]) -> Findings:
    image = resident.image
    if _is_regular(image) and (block := block_of(sparse_requirements(image), image.aspects)):
        unit = requirements_of(image).alignment
        for bind in resident.pBinds:
            across, down, deep = blocks_in(bind.extent.width, bind.extent.height, bind.extent.depth, block)
            if memory := bind.memory:
                yield from _is_vacant(memory, min(min(across * down * deep, END) * unit, END), bind, moving)


@checks
def no_aliases(call: vk.vkQueueBindSparse) -> Findings:
    """A resource that the same call rebinds may be making way."""
    if features.sparseResidencyAliased:
        return
    moving = scratch(Set[Object])
    for info in call.pBindInfo:
        for of_buffer in info.pBufferBinds:
            moving.add(of_buffer.buffer)
        for opaque in info.pImageOpaqueBinds:
            moving.add(opaque.image)
        for resident in info.pImageBinds:
            moving.add(resident.image)
    for info in call.pBindInfo:
        if not _is_in_order(info):
            return
        for resident in info.pImageBinds:
            yield from _is_alone(resident, moving)
