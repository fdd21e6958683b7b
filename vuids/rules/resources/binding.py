"""Binding buffers and images to memory."""

from ... import tracks, tracks_failure, vk
from ...api.lifetime import lookup
from ...state import Buffer, DeviceMemory, Image

BufferBinding = vk.vkBindBufferMemory | vk.VkBindBufferMemoryInfo
ImageBinding = vk.vkBindImageMemory | vk.VkBindImageMemoryInfo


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
