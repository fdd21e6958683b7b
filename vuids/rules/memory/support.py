"""Whether the driver can share memory in the way that is asked.

It answers only for a kind of buffer or image. So dedicated memory is judged when it is allocated, and other memory
when a resource is bound to it.
"""

from typing import NamedTuple

from ... import Findings, checks, current, vk
from ...api.driver import ask, blank
from ...knowledge.allocations import (
    ANDROID_BUFFER,
    FD_HANDLES,
    HOST_POINTERS,
    METAL_HANDLES,
    SCREEN_BUFFER,
    WIN32_HANDLES,
    export_types,
    handle_type_names,
    import_type,
)
from ...knowledge.bits import each_bit
from ...knowledge.requirements import ask_about_image
from ...state import Buffer, DeviceMemory, Image

IMPORTABLE = (
    (WIN32_HANDLES, "VUID-VkImportMemoryWin32HandleInfoKHR-handleType-09861"),
    (FD_HANDLES, "VUID-VkImportMemoryFdInfoKHR-handleType-09862"),
    (HOST_POINTERS, "VUID-VkImportMemoryHostPointerInfoEXT-handleType-01747"),
    (ANDROID_BUFFER, "VUID-VkImportAndroidHardwareBufferInfoANDROID-buffer-09863"),
    (SCREEN_BUFFER, "VUID-VkImportScreenBufferInfoQNX-buffer-08966"),
    (METAL_HANDLES, "VUID-VkImportMemoryMetalHandleInfoEXT-handleType-10408"),
)
EXPORTABLE = "VUID-VkExportMemoryAllocateInfo-handleTypes-09860"


class Support(NamedTuple):
    features: int
    compatible_types: int


def _buffer_support(buffer: Buffer, handle_type: int) -> Support:
    answer = blank(vk.VkExternalBufferProperties)
    kind = blank(vk.VkPhysicalDeviceExternalBufferInfo, flags=buffer.flags, usage=buffer.usage, handleType=handle_type)
    ask(vk.vkGetPhysicalDeviceExternalBufferProperties, current.device.physical_device, kind, answer)
    properties = answer.externalMemoryProperties
    return Support(properties.externalMemoryFeatures, properties.compatibleHandleTypes)


def _image_support(image: Image, handle_type: int) -> Support | None:
    answer = blank(vk.VkExternalImageFormatProperties)
    result = ask_about_image(image, blank(vk.VkPhysicalDeviceExternalImageFormatInfo, handleType=handle_type), answer)
    if result == vk.VK_SUCCESS:
        properties = answer.externalMemoryProperties
        return Support(properties.externalMemoryFeatures, properties.compatibleHandleTypes)
    is_about_sharing = (
        result == vk.VK_ERROR_FORMAT_NOT_SUPPORTED and ask_about_image(image, None, None) == vk.VK_SUCCESS
    )
    return Support(0, 0) if is_about_sharing else None


def _support(resource: Buffer | Image, handle_type: int) -> Support | None:
    """None for a resource that the plain question does not describe in full."""
    if (resource.usage | resource.flags) >> 31:
        return None
    if isinstance(resource, Buffer):
        return _buffer_support(resource, handle_type)
    if not resource.format or resource.has_stencil_usage or len(resource.view_formats) or len(resource.modifiers):
        return None
    return _image_support(resource, handle_type)


def _can_share(resource: Buffer | Image, exports: int, imported: int, dedicated: bool) -> Findings:
    """Only the first buffer of each kind is asked about, as a video player may import memory for every frame."""
    if not (exports | imported) & resource.external_types:
        return
    if isinstance(resource, Buffer) and any(
        (known.usage, known.flags, known.external_types) == (resource.usage, resource.flags, resource.external_types)
        and (known.exports, known.imported, known.dedicated) == (exports, imported, dedicated)
        for known in current.device.resources.buffer_sharing
    ):
        return
    supported = True
    for finding in _obstacles(resource, exports, imported, dedicated):
        supported = False
        yield finding
    if supported and isinstance(resource, Buffer):
        way = current.device.resources.buffer_sharing.add()
        way.usage, way.flags, way.external_types = resource.usage, resource.flags, resource.external_types
        way.exports, way.imported, way.dedicated = exports, imported, dedicated


def _obstacles(resource: Buffer | Image, exports: int, imported: int, dedicated: bool) -> Findings:
    for bit in each_bit((exports | imported) & resource.external_types):
        support = _support(resource, bit)
        if support and bit & exports:
            yield from _can_export(resource, bit, support, exports, dedicated)
        if support and bit == imported and not support.features & vk.VK_EXTERNAL_MEMORY_FEATURE_IMPORTABLE_BIT:
            message = f"the driver cannot import {handle_type_names(bit)} for {resource}"
            yield from ((identifier, message) for types, identifier in IMPORTABLE if bit & types)


def _can_export(resource: Buffer | Image, bit: int, support: Support, exports: int, dedicated: bool) -> Findings:
    if not support.features & vk.VK_EXTERNAL_MEMORY_FEATURE_EXPORTABLE_BIT:
        yield EXPORTABLE, f"the driver cannot export {handle_type_names(bit)} for {resource}"
    elif strangers := exports & ~support.compatible_types & ~bit:
        yield (
            EXPORTABLE,
            f"the driver cannot export {handle_type_names(bit)} "
            f"along with {handle_type_names(strangers)} for {resource}",
        )
    if support.features & vk.VK_EXTERNAL_MEMORY_FEATURE_DEDICATED_ONLY_BIT and not dedicated:
        yield (
            "VUID-VkMemoryAllocateInfo-pNext-00639",
            f"to be exported as {handle_type_names(bit)}, the memory of {resource} must be dedicated to it",
        )


@checks
def dedicated_memory_can_be_shared(info: vk.VkMemoryAllocateInfo) -> Findings:
    dedication = info.find(vk.VkMemoryDedicatedAllocateInfo)
    if dedication and dedication.image:
        yield from _can_share(dedication.image, export_types(info), import_type(info), True)
    elif dedication and dedication.buffer:
        yield from _can_share(dedication.buffer, export_types(info), import_type(info), True)


def _bound_memory_can_be_shared(resource: Buffer | Image, memory: DeviceMemory | None) -> Findings:
    if memory and (memory.dedicated_nv or not (memory.dedicated_to_image or memory.dedicated_to_buffer)):
        yield from _can_share(resource, memory.export_types, memory.import_type, memory.dedicated_nv)


@checks
def buffer_memory_can_be_shared(bind: vk.vkBindBufferMemory | vk.VkBindBufferMemoryInfo) -> Findings:
    if bind.buffer.external_types:
        yield from _bound_memory_can_be_shared(bind.buffer, bind.memory)


@checks
def image_memory_can_be_shared(bind: vk.vkBindImageMemory | vk.VkBindImageMemoryInfo) -> Findings:
    if bind.image.external_types:
        yield from _bound_memory_can_be_shared(bind.image, bind.memory)
