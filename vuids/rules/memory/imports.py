"""Taking memory in from other APIs and processes: the handles, and what the driver says of them."""

from typing import Any, NamedTuple

from ... import Findings, checks, current, features, limits, named, show, tracks, vk
from ...api.driver import ask, blank
from ...api.inspection import file_identity, is_mapped, readable
from ...knowledge.allocations import (
    DMA_BUF,
    HOST_ALLOCATION,
    HOST_FOREIGN,
    HOST_POINTERS,
    NT_HANDLES,
    OPAQUE_HANDLES,
    WIN32_HANDLES,
    ZIRCON_VMO,
    dedicated_image,
    handle_type_names,
    imports,
)
from .payloads import origin

HANDLES = {
    vk.VkImportMemoryWin32HandleInfoNV: ("handle", "handle-01328"),
    vk.vkGetMemoryWin32HandlePropertiesKHR: ("handle", "handle-00665"),
    vk.VkImportMemoryZirconHandleInfoFUCHSIA: ("handle", "handle-04772"),
    vk.vkGetMemoryZirconHandlePropertiesFUCHSIA: ("zirconHandle", "zirconHandle-04774"),
    vk.VkImportMemoryMetalHandleInfoEXT: ("handle", "handleType-10411"),
}
HOST_ALIGNMENT = {
    vk.VkImportMemoryHostPointerInfoEXT: "pHostPointer-01749",
    vk.vkGetMemoryHostPointerPropertiesEXT: "pHostPointer-01753",
}
QUERIED_POINTER = {HOST_ALLOCATION: "handleType-01754", HOST_FOREIGN: "handleType-01755"}
IMPORTED_POINTER = {
    HOST_ALLOCATION: "VUID-VkImportMemoryHostPointerInfoEXT-handleType-01750",
    HOST_FOREIGN: "VUID-VkImportMemoryHostPointerInfoEXT-handleType-01751",
}


@checks
def one_import(info: vk.VkMemoryAllocateInfo) -> Findings:
    if (count := sum(1 for _ in imports(info))) > 1:
        yield "None-06657", f"{show(info).pNext!s} asks for {count} imports, but an allocation can have only one"
    if info.find(vk.VkImportMemoryWin32HandleInfoKHR) and info.find(vk.VkImportMemoryWin32HandleInfoNV):
        yield "pNext-00641", f"{show(info).pNext!s} has both the KHR and the NV VkImportMemoryWin32HandleInfo"


# The handles


@checks
def win32_handle_or_name(info: vk.VkImportMemoryWin32HandleInfoKHR) -> Findings:
    handle, name = info.raw.handle, info.raw.name
    if name and not info.handleType & NT_HANDLES:
        yield "handleType-01439", f"{show(info).name!s} is given, but {show(info).handleType} has no names"
    if name and handle:
        yield "handle-01441", f"{show(info).name!s} and {show(info).handle!s} are both given"
    if info.handleType and name and not handle and not readable(name, 2):
        yield "handleType-01440", f"{show(info).name!s} ({name:#x}) does not point to readable memory"
    if info.handleType and not name and not handle:
        yield "handleType-00661", f"{show(info).handle!s} and {show(info).name!s} are both NULL"


@checks
def handle_is_not_null(
    request: vk.VkImportMemoryWin32HandleInfoNV
    | vk.vkGetMemoryWin32HandlePropertiesKHR
    | vk.VkImportMemoryZirconHandleInfoFUCHSIA
    | vk.vkGetMemoryZirconHandlePropertiesFUCHSIA
    | vk.VkImportMemoryMetalHandleInfoEXT,
) -> Findings:
    """Only their own platforms could tell more about these."""
    member, identifier = HANDLES[type(request)]
    if request.handleType and not getattr(request, member):
        yield identifier, f"{getattr(show(request), member)!s} is null, but {show(request).handleType} needs a handle"


@checks
def imported_descriptor(info: vk.VkImportMemoryFdInfoKHR) -> Findings:
    if info.handleType and file_identity(info.fd) is None:
        yield "handleType-00670", f"{show(info).fd} is not an open file descriptor. An earlier import may have taken it"


@checks
def queried_descriptor(call: vk.vkGetMemoryFdPropertiesKHR) -> Findings:
    if file_identity(call.fd) is None:
        yield "fd-00673", f"{show(call).fd} is not an open file descriptor"


@checks
def screen_buffer(info: vk.VkImportScreenBufferInfoQNX) -> Findings:
    if info.raw.buffer and not readable(info.raw.buffer, 1):
        yield "buffer-08967", f"{show(info).buffer} does not point to readable memory"
    if info.raw.buffer and not features.screenBufferImport:
        yield (
            "VUID-VkMemoryAllocateInfo-screenBufferImport-08941",
            f"{show(info).buffer} cannot be imported, as screenBufferImport is not enabled",
        )


@checks
def host_pointer_is_aligned(
    request: vk.VkImportMemoryHostPointerInfoEXT | vk.vkGetMemoryHostPointerPropertiesEXT,
) -> Findings:
    if request.pHostPointer % limits.minImportedHostPointerAlignment:
        yield HOST_ALIGNMENT[type(request)], f"{show(request).pHostPointer} {_about_host_alignment()}"


@checks
def queried_host_pointer(call: vk.vkGetMemoryHostPointerPropertiesEXT) -> Findings:
    if call.handleType & HOST_POINTERS and not is_mapped(call.pHostPointer, 1):
        yield QUERIED_POINTER[call.handleType], f"nothing is mapped at {show(call).pHostPointer}"


@checks
def imported_host_range(info: vk.VkMemoryAllocateInfo) -> Findings:
    host = info.find(vk.VkImportMemoryHostPointerInfoEXT)
    if not host or not host.handleType & HOST_POINTERS:
        return
    if info.allocationSize % limits.minImportedHostPointerAlignment:
        yield "allocationSize-01745", f"{show(info).allocationSize} {_about_host_alignment()}"
    if not is_mapped(host.pHostPointer, info.allocationSize):
        yield (
            IMPORTED_POINTER[host.handleType],
            f"{show(host).pHostPointer} is not followed by {show(info).allocationSize} bytes of mapped memory",
        )


def _about_host_alignment() -> str:
    return f"is not a multiple of minImportedHostPointerAlignment ({limits.minImportedHostPointerAlignment})"


# What the driver says of them. It is asked only about handles that the rules above accept.


def _memory_type(identifier: str, info: vk.VkMemoryAllocateInfo, allowed: int, subject: str) -> Findings:
    if not allowed >> info.memoryTypeIndex & 1:
        yield identifier, f"{show(info).memoryTypeIndex} is not among the memoryTypeBits ({allowed:#b}) of {subject}"


def _handle_allows_type(
    identifier: str, info: vk.VkMemoryAllocateInfo, query: Any, answer: Any, handle_type: int, handle: int
) -> Findings:
    properties = blank(answer)
    if ask(query, current.device, handle_type, handle, properties) == vk.VK_SUCCESS:
        yield from _memory_type(identifier, info, properties.memoryTypeBits, f"this {handle_type_names(handle_type)}")


@checks
def win32_memory_type(info: vk.VkMemoryAllocateInfo) -> Findings:
    win32 = info.find(vk.VkImportMemoryWin32HandleInfoKHR)
    if win32 and win32.handleType & WIN32_HANDLES & ~OPAQUE_HANDLES and win32.handle and not origin(info):
        query, answer = vk.vkGetMemoryWin32HandlePropertiesKHR, vk.VkMemoryWin32HandlePropertiesKHR
        yield from _handle_allows_type("memoryTypeIndex-00645", info, query, answer, win32.handleType, win32.handle)


@checks
def descriptor_memory_type(info: vk.VkMemoryAllocateInfo) -> Findings:
    file = info.find(vk.VkImportMemoryFdInfoKHR)
    if file and file.handleType == DMA_BUF and file_identity(file.fd) is not None and not origin(info):
        query, answer = vk.vkGetMemoryFdPropertiesKHR, vk.VkMemoryFdPropertiesKHR
        yield from _handle_allows_type("memoryTypeIndex-00648", info, query, answer, DMA_BUF, file.fd)


@tracks
def host_pointer_queried(call: vk.vkGetMemoryHostPointerPropertiesEXT) -> None:
    last = current.device.resources.queried_pointer
    last.address, last.handle_type = call.pHostPointer, call.handleType
    last.memory_types = call.pMemoryHostPointerProperties.memoryTypeBits


@checks
def host_memory_type(info: vk.VkMemoryAllocateInfo) -> Findings:
    host = info.find(vk.VkImportMemoryHostPointerInfoEXT)
    if not host or not host.handleType & HOST_POINTERS:
        return
    pointer, last = host.pHostPointer, current.device.resources.queried_pointer
    if (last.address, last.handle_type) == (pointer, host.handleType) and last.memory_types >> info.memoryTypeIndex & 1:
        return
    if not pointer % limits.minImportedHostPointerAlignment and is_mapped(pointer, 1):
        query, answer = vk.vkGetMemoryHostPointerPropertiesEXT, vk.VkMemoryHostPointerPropertiesEXT
        yield from _handle_allows_type("memoryTypeIndex-01744", info, query, answer, host.handleType, pointer)


@checks
def vmo_memory_type(info: vk.VkMemoryAllocateInfo) -> Findings:
    vmo = info.find(vk.VkImportMemoryZirconHandleInfoFUCHSIA)
    if vmo and vmo.handleType == ZIRCON_VMO and vmo.handle:
        query, answer = vk.vkGetMemoryZirconHandlePropertiesFUCHSIA, vk.VkMemoryZirconHandlePropertiesFUCHSIA
        yield from _handle_allows_type("None-04749", info, query, answer, ZIRCON_VMO, vmo.handle)


class NativeBuffer(NamedTuple):
    size: str
    memory_type: str
    image_format: str


HARDWARE_BUFFER = NativeBuffer(
    size="allocationSize-02383", memory_type="memoryTypeIndex-02385", image_format="pNext-02387"
)
SCREEN_BUFFER = NativeBuffer(
    size="allocationSize-08942", memory_type="memoryTypeIndex-08943", image_format="pNext-08945"
)


def _matches_native_buffer(
    statements: NativeBuffer, info: vk.VkMemoryAllocateInfo, query: Any, buffer: int, answer: Any, formats: Any
) -> Findings:
    description = blank(formats)
    properties = blank(answer, pNext=description)
    if not readable(buffer, 1) or ask(query, current.device, buffer, properties) != vk.VK_SUCCESS:
        return
    if info.allocationSize != properties.allocationSize:
        yield (
            statements.size,
            f"{show(info).allocationSize} is not the size of the imported buffer ({properties.allocationSize})",
        )
    yield from _memory_type(statements.memory_type, info, properties.memoryTypeBits, "the imported buffer")
    image = dedicated_image(info)
    if image and image.format not in (vk.VK_FORMAT_UNDEFINED, description.format):
        yield (
            statements.image_format,
            f"{image} has format {named('VkFormat', image.format)}, but the imported buffer has "
            f"{named('VkFormat', description.format)}",
        )


@checks
def matches_hardware_buffer(info: vk.VkMemoryAllocateInfo) -> Findings:
    if android := info.find(vk.VkImportAndroidHardwareBufferInfoANDROID):
        yield from _matches_native_buffer(
            HARDWARE_BUFFER,
            info,
            vk.vkGetAndroidHardwareBufferPropertiesANDROID,
            android.raw.buffer,
            vk.VkAndroidHardwareBufferPropertiesANDROID,
            vk.VkAndroidHardwareBufferFormatPropertiesANDROID,
        )


@checks
def matches_screen_buffer(info: vk.VkMemoryAllocateInfo) -> Findings:
    if screen := info.find(vk.VkImportScreenBufferInfoQNX):
        yield from _matches_native_buffer(
            SCREEN_BUFFER,
            info,
            vk.vkGetScreenBufferPropertiesQNX,
            screen.raw.buffer,
            vk.VkScreenBufferPropertiesQNX,
            vk.VkScreenBufferFormatPropertiesQNX,
        )
