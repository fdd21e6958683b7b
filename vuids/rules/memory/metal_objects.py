"""Exporting the Metal objects behind Vulkan's, which has to be announced when those are created."""

from ... import Findings, checks, current, named, show, tracks, vk
from ...api.views import View
from ...knowledge.bits import any_of
from ...knowledge.chains import each_chained
from ...knowledge.formats import plane_count, plane_index
from ...state import Object

DEVICE = vk.VK_EXPORT_METAL_OBJECT_TYPE_METAL_DEVICE_BIT_EXT
QUEUE = vk.VK_EXPORT_METAL_OBJECT_TYPE_METAL_COMMAND_QUEUE_BIT_EXT
BUFFER = vk.VK_EXPORT_METAL_OBJECT_TYPE_METAL_BUFFER_BIT_EXT
TEXTURE = vk.VK_EXPORT_METAL_OBJECT_TYPE_METAL_TEXTURE_BIT_EXT
SURFACE = vk.VK_EXPORT_METAL_OBJECT_TYPE_METAL_IOSURFACE_BIT_EXT
EVENT = vk.VK_EXPORT_METAL_OBJECT_TYPE_METAL_SHARED_EVENT_BIT_EXT
PLANES = (vk.VK_IMAGE_ASPECT_PLANE_0_BIT, vk.VK_IMAGE_ASPECT_PLANE_1_BIT, vk.VK_IMAGE_ASPECT_PLANE_2_BIT)

ANNOUNCEABLE = {
    vk.VkMemoryAllocateInfo: ("pNext-06780", BUFFER),
    vk.VkImageCreateInfo: ("pNext-06783", TEXTURE | SURFACE),
    vk.VkImageViewCreateInfo: ("pNext-06787", TEXTURE),
    vk.VkBufferViewCreateInfo: ("pNext-06782", TEXTURE),
}

# By the number of planes.
IMPORTED_PLANE = {1: "pNext-06785", 2: "pNext-06786"}
IMAGE_PLANE = {1: "VUID-VkExportMetalObjectsInfoEXT-pNext-06799", 2: "VUID-VkExportMetalObjectsInfoEXT-pNext-06800"}
VIEW_PLANE = {1: "VUID-VkExportMetalObjectsInfoEXT-pNext-06801", 2: "VUID-VkExportMetalObjectsInfoEXT-pNext-06802"}


# Announcing


def _announced(info: View) -> int:
    types = 0
    for each in each_chained(info, vk.VkExportMetalObjectCreateInfoEXT):
        types |= each.exportObjectType
    return types


@checks
def announcement_suits(
    info: vk.VkMemoryAllocateInfo | vk.VkImageCreateInfo | vk.VkImageViewCreateInfo | vk.VkBufferViewCreateInfo,
) -> Findings:
    identifier, allowed = ANNOUNCEABLE[type(info)]
    for each in each_chained(info, vk.VkExportMetalObjectCreateInfoEXT):
        if not each.exportObjectType & allowed:
            yield (
                identifier,
                f"{show(each).exportObjectType} must be {any_of('VkExportMetalObjectTypeFlagsEXT', allowed)}",
            )


@checks
def imported_planes(info: vk.VkImageCreateInfo) -> Findings:
    for texture in each_chained(info, vk.VkImportMetalTextureInfoEXT):
        if texture.plane not in PLANES:
            yield "pNext-06784", f"{show(texture).plane} is not a plane"
        elif plane_index(texture.plane) >= (count := plane_count(info.format)):
            yield IMPORTED_PLANE[count], f"{show(texture).plane} is beyond the {count} plane(s) of {show(info).format}"


@tracks
def instance_created(call: vk.vkCreateInstance) -> None:
    call.pInstance[0].metal_exports = _announced(call.pCreateInfo)


@tracks
def memory_allocated(call: vk.vkAllocateMemory) -> None:
    call.pMemory[0].metal_exports = _announced(call.pAllocateInfo)


@tracks
def image_created(call: vk.vkCreateImage) -> None:
    call.pImage[0].metal_exports = _announced(call.pCreateInfo)


@tracks
def view_created(call: vk.vkCreateImageView | vk.vkCreateBufferView) -> None:
    call.pView[0].metal_exports = _announced(call.pCreateInfo)


@tracks
def semaphore_created(call: vk.vkCreateSemaphore) -> None:
    call.pSemaphore[0].metal_exports = _announced(call.pCreateInfo)


@tracks
def event_created(call: vk.vkCreateEvent) -> None:
    call.pEvent[0].metal_exports = _announced(call.pCreateInfo)


# Exporting. The requests stand in an output chain, so their rules attach to the command.


def _was_announced(identifier: str, request: View, source: Object | None, object_type: int) -> Findings:
    if source and not source.metal_exports & object_type:
        yield (
            identifier,
            f"{show(request)} needs {source} to have been created with "
            f"{named('VkExportMetalObjectTypeFlagsEXT', object_type)} in a VkExportMetalObjectCreateInfoEXT",
        )


@checks
def device_and_queues(call: vk.vkExportMetalObjectsEXT) -> Findings:
    if device := call.pMetalObjectsInfo.find(vk.VkExportMetalDeviceInfoEXT):
        yield from _was_announced("VUID-VkExportMetalObjectsInfoEXT-pNext-06791", device, current.instance, DEVICE)
    if queue := call.pMetalObjectsInfo.find(vk.VkExportMetalCommandQueueInfoEXT):
        yield from _was_announced("VUID-VkExportMetalObjectsInfoEXT-pNext-06792", queue, current.instance, QUEUE)


@checks
def buffers_and_surfaces(call: vk.vkExportMetalObjectsEXT) -> Findings:
    for buffer in each_chained(call.pMetalObjectsInfo, vk.VkExportMetalBufferInfoEXT):
        yield from _was_announced("VUID-VkExportMetalObjectsInfoEXT-pNext-06793", buffer, buffer.memory, BUFFER)
    for surface in each_chained(call.pMetalObjectsInfo, vk.VkExportMetalIOSurfaceInfoEXT):
        yield from _was_announced("VUID-VkExportMetalObjectsInfoEXT-pNext-06803", surface, surface.image, SURFACE)


@checks
def textures(call: vk.vkExportMetalObjectsEXT) -> Findings:
    for texture in each_chained(call.pMetalObjectsInfo, vk.VkExportMetalTextureInfoEXT):
        sources = (
            ("VUID-VkExportMetalObjectsInfoEXT-pNext-06795", texture.image),
            ("VUID-VkExportMetalObjectsInfoEXT-pNext-06796", texture.imageView),
            ("VUID-VkExportMetalObjectsInfoEXT-pNext-06797", texture.bufferView),
        )
        if sum(source is not None for _, source in sources) != 1:
            yield (
                "VUID-VkExportMetalObjectsInfoEXT-pNext-06794",
                f"{show(texture)} must name exactly one of image, imageView and bufferView",
            )
        for identifier, source in sources:
            yield from _was_announced(identifier, texture, source, TEXTURE)


@checks
def texture_planes(call: vk.vkExportMetalObjectsEXT) -> Findings:
    for texture in each_chained(call.pMetalObjectsInfo, vk.VkExportMetalTextureInfoEXT):
        for identifiers, source in ((IMAGE_PLANE, texture.image), (VIEW_PLANE, texture.imageView)):
            if not source:
                continue
            if texture.plane not in PLANES:
                yield "VUID-VkExportMetalObjectsInfoEXT-pNext-06798", f"{show(texture).plane} is not a plane"
            elif plane_index(texture.plane) >= (count := plane_count(source.format)):
                yield identifiers[count], f"{show(texture).plane} is beyond the {count} plane(s) of {source}"


@checks
def shared_events(call: vk.vkExportMetalObjectsEXT) -> Findings:
    for shared in each_chained(call.pMetalObjectsInfo, vk.VkExportMetalSharedEventInfoEXT):
        if bool(shared.raw.semaphore) == bool(shared.raw.event):
            yield (
                "VUID-VkExportMetalObjectsInfoEXT-pNext-06804",
                f"{show(shared)} must name exactly one of semaphore and event",
            )
        yield from _was_announced("VUID-VkExportMetalObjectsInfoEXT-pNext-06805", shared, shared.semaphore, EVENT)
        yield from _was_announced("VUID-VkExportMetalObjectsInfoEXT-pNext-06806", shared, shared.event, EVENT)
