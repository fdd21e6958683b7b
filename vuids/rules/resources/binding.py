"""Binding buffers and images to memory: what holds for both."""

from typing import NamedTuple

from ... import Findings, checks, extensions, features, named, show, tracks, vk
from ...api.facts import listed_extensions
from ...api.lifetime import lookup
from ...api.registration import tracks_failure
from ...knowledge.bindings import (
    ADDRESSABLE,
    REPLAYABLE,
    Binding,
    Fit,
    Foreign,
    fits_memory,
    handle_types_match,
    has_right_type,
)
from ...knowledge.comparisons import predates
from ...state import Buffer, DeviceMemory, Image
from . import buffers, image_flags, requirements

BufferBinding = vk.vkBindBufferMemory | vk.VkBindBufferMemoryInfo
ImageBinding = vk.vkBindImageMemory | vk.VkBindImageMemoryInfo


class Identifiers(NamedTuple):
    rebound: str
    sparse: str
    past_the_end: str
    unprotected_memory: str
    protected_memory: str
    not_dedicated: str
    dedicated_to_other_kind: str
    not_dedicated_nv: str
    dedicated_too_early: str
    foreign: Foreign


OF_BUFFER = Identifiers(
    rebound="buffer-07459",
    sparse="buffer-01030",
    past_the_end="memoryOffset-01031",
    unprotected_memory="None-01898",
    protected_memory="None-01899",
    not_dedicated="buffer-01444",
    dedicated_to_other_kind="memory-10925",
    not_dedicated_nv="buffer-01038",
    dedicated_too_early="apiVersion-07920",
    foreign=Foreign(exported="memory-02726", imported="memory-02985", imported_from_android="memory-02986"),
)
OF_IMAGE = Identifiers(
    rebound="image-07460",
    sparse="image-01045",
    past_the_end="memoryOffset-01046",
    unprotected_memory="None-01901",
    protected_memory="None-01902",
    not_dedicated="image-01445",
    dedicated_to_other_kind="memory-10926",
    not_dedicated_nv="image-01050",
    dedicated_too_early="apiVersion-07921",
    foreign=Foreign(exported="memory-02728", imported="memory-02989", imported_from_android="memory-02990"),
)


def _suits(says: Identifiers, resource: Buffer | Image, bind: Binding) -> Findings:
    if resource.was_bound:
        yield says.rebound, f"{resource} has been bound before, and a binding is for life"
    if resource.sparse:
        yield says.sparse, f"{resource} is sparse, so only vkQueueBindSparse can bind it"
    memory = bind.memory
    if not memory:
        return
    if bind.memoryOffset >= memory.size:
        yield says.past_the_end, f"{show(bind).memoryOffset} must be less than the size ({memory.size}) of {memory}"
    if resource.protected and not memory.protected:
        yield says.unprotected_memory, f"{show(bind).memory} is not protected, but {resource} is"
    if memory.protected and not resource.protected:
        yield says.protected_memory, f"{show(bind).memory} is protected, but {resource} is not"
    yield from handle_types_match(says.foreign, resource, memory, show(bind).memory)


@checks
def memory_suits(bind: Binding) -> Findings:
    if isinstance(bind, BufferBinding):
        yield from _suits(OF_BUFFER, bind.buffer, bind)
    else:
        yield from _suits(OF_IMAGE, bind.image, bind)


@checks
def buffer_fits(bind: BufferBinding) -> Findings:
    buffer, memory = bind.buffer, bind.memory
    if memory.heap_flags & vk.VK_MEMORY_HEAP_TILE_MEMORY_BIT_QCOM:
        yield from requirements.fits_tile_memory(
            Fit(misaligned="memory-10740", too_small="memory-10742"), buffer, memory, bind
        )
    if needed := requirements.of_buffer(buffer, memory, bind.memoryOffset):
        yield from has_right_type("memory-01035", needed.memory_types, memory, show(bind).memory)
        if not memory.heap_flags & vk.VK_MEMORY_HEAP_TILE_MEMORY_BIT_QCOM:
            yield from fits_memory(
                Fit(misaligned="None-10739", too_small="None-10741"), needed.size, needed.alignment, memory, bind
            )


# The flags of the allocation


def _allocated_with(identifier: str, flag: int, resource: Buffer | Image, bind: Binding) -> Findings:
    if bind.memory and not bind.memory.allocate_flags & flag:
        yield identifier, f"{show(bind).memory} lacks {named('VkMemoryAllocateFlags', flag)}, which {resource} needs"


@checks
def each_buffer_once(call: vk.vkBindBufferMemory2) -> Findings:
    for position, noted in enumerate(call.pBindInfos):
        noted.buffer.position = position
    for position, bind in enumerate(call.pBindInfos):
        if (last := bind.buffer.position) != position:
            yield (
                "VUID-VkBindBufferMemoryInfo-buffer-07459",
                f"{show(call.pBindInfos[last]).buffer} is bound by {show(bind)} already, and a binding is for life",
            )


@checks
def buffer_addresses(bind: BufferBinding) -> Findings:
    buffer = bind.buffer
    if not listed_extensions.VK_EXT_buffer_device_address:  # its features have the same names, and no such flags
        if buffer.usage & vk.VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT and features.bufferDeviceAddress:
            yield from _allocated_with("bufferDeviceAddress-03339", ADDRESSABLE, buffer, bind)
        if buffer.flags & buffers.ADDRESS_REPLAY and features.bufferDeviceAddressCaptureReplay:
            yield from _allocated_with("bufferDeviceAddressCaptureReplay-09200", REPLAYABLE, buffer, bind)
    if buffer.flags & buffers.DESCRIPTOR_REPLAY:
        yield from _allocated_with("descriptorBufferCaptureReplay-08112", ADDRESSABLE, buffer, bind)
        yield from _allocated_with("buffer-09201", REPLAYABLE, buffer, bind)
    if buffer.usage & buffers.HEAP:
        yield from _allocated_with("buffer-11408", ADDRESSABLE, buffer, bind)


@checks
def image_addresses(bind: ImageBinding) -> Findings:
    if bind.image.flags & image_flags.DESCRIPTOR_REPLAY:
        yield from _allocated_with("image-08113", ADDRESSABLE, bind.image, bind)
        yield from _allocated_with("image-09202", REPLAYABLE, bind.image, bind)


# Dedicated memory


def _can_stand_in(resource: Buffer | Image, memory: DeviceMemory, may_be_smaller: bool) -> bool:
    """Whether it was created like the resource that the memory is for, as far as is still known."""
    if not memory.dedicated:
        return True
    if isinstance(resource, Buffer):
        first = memory.dedicated.to(Buffer)
        return not first or (first.size, first.flags, first.usage) == (resource.size, resource.flags, resource.usage)
    original = memory.dedicated.to(Image)
    if not original:
        return True
    excess = (
        resource.width - original.width,
        resource.height - original.height,
        resource.depth - original.depth,
        resource.layers - original.layers,
    )
    return _kind(resource) == _kind(original) and all(each <= 0 if may_be_smaller else each == 0 for each in excess)


def _kind(image: Image) -> tuple[int, ...]:
    return image.flags, image.type, image.format, image.levels, image.samples, image.tiling, image.usage


def _about_dedication(memory: DeviceMemory, resource: Buffer | Image, bind: Binding) -> str:
    if memory.dedicated is resource:
        return f"{show(bind).memoryOffset} must be 0, as {memory} is dedicated"
    return (
        f"{show(bind).memory} is dedicated to {memory.dedicated or 'a resource that has been destroyed'}, "
        f"so {resource} cannot be bound to it at offset {bind.memoryOffset}"
    )


def _dedication(says: Identifiers, resource: Buffer | Image, memory: DeviceMemory, bind: Binding) -> Findings:
    is_image, offset = isinstance(resource, Image), bind.memoryOffset
    to_its_kind = memory.dedicated_to_image if is_image else memory.dedicated_to_buffer
    to_other_kind = memory.dedicated_to_buffer if is_image else memory.dedicated_to_image
    if resource.dedicated_nv:
        if not (memory.dedicated_nv and to_its_kind):
            yield says.not_dedicated_nv, f"{show(bind).memory} must be dedicated, as {resource} was created for that"
        elif offset or not _can_stand_in(resource, memory, False):
            yield says.not_dedicated_nv, _about_dedication(memory, resource, bind)
    elif memory.dedicated_nv and predates(extensions.VK_KHR_dedicated_allocation):
        yield says.dedicated_too_early, f"{show(bind).memory} is dedicated, but {resource} was not created for that"
    if memory.dedicated_nv:
        return
    if to_other_kind:
        yield says.dedicated_to_other_kind, _about_dedication(memory, resource, bind)
    elif to_its_kind and is_image and features.dedicatedAllocationImageAliasing:
        if offset or not _can_stand_in(resource, memory, True):
            yield "memory-02629", _about_dedication(memory, resource, bind)
    elif to_its_kind and (offset or memory.dedicated is not resource):
        yield "memory-02628" if is_image else "memory-01508", _about_dedication(memory, resource, bind)
    if memory.dedicated is not resource and requirements.needs_dedication(resource):
        yield says.not_dedicated, f"{show(bind).memory} is not dedicated to {resource}, as the driver requires"


@checks
def dedication(bind: Binding) -> Findings:
    if isinstance(bind, BufferBinding):
        yield from _dedication(OF_BUFFER, bind.buffer, bind.memory, bind)
    elif memory := bind.memory:
        yield from _dedication(OF_IMAGE, bind.image, memory, bind)


# Tracking


def _memory(bind: BufferBinding | ImageBinding) -> DeviceMemory | None:
    """A look-up never skips, so that one doubtful handle leaves no other resource unbound."""
    found = lookup("VkDeviceMemory", bind.raw.memory)
    return found.to(DeviceMemory) if found else None


def _attach(resource: Buffer | Image, bind: BufferBinding | ImageBinding) -> None:
    resource.was_bound, resource.memory_offset = True, bind.memoryOffset
    resource.memory = resource.basis = _memory(bind)


def _bound(bind: BufferBinding | ImageBinding) -> None:
    if isinstance(bind, BufferBinding):
        if (found := lookup("VkBuffer", bind.raw.buffer)) and (buffer := found.to(Buffer)):
            _attach(buffer, bind)
    elif (found := lookup("VkImage", bind.raw.image)) and (image := found.to(Image)):
        _image_bound(image, bind)


def _image_bound(image: Image, bind: ImageBinding) -> None:
    if isinstance(bind, vk.VkBindImageMemoryInfo):
        if bind.find(vk.VkBindImageMemorySwapchainInfoKHR):
            image.needs_memory = False
        elif image.disjoint and (chosen := bind.find(vk.VkBindImagePlaneMemoryInfo)):
            plane = image.planes.add(chosen.planeAspect)
            plane.was_bound, plane.memory = True, _memory(bind)
            return
    _attach(image, bind)


@tracks
def bound(call: vk.vkBindBufferMemory | vk.vkBindImageMemory) -> None:
    _bound(call)


@tracks
def all_bound(call: vk.vkBindBufferMemory2 | vk.vkBindImageMemory2) -> None:
    for bind in call.pBindInfos:
        _bound(bind)


@tracks_failure
def some_bound(call: vk.vkBindBufferMemory2 | vk.vkBindImageMemory2) -> None:
    for bind in call.pBindInfos:
        if (status := bind.find(vk.VkBindMemoryStatus)) and status.pResult[0] == vk.VK_SUCCESS:
            _bound(bind)
