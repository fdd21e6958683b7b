"""Handing memory out to other APIs and processes."""

from ... import Findings, checks, named, show, tracks, vk
from ...knowledge.allocations import ANDROID_BUFFER, NT_HANDLES, OPAQUE_WIN32, export_types, handle_type_names
from ...state import DeviceMemory, Image

REQUESTED = {
    vk.VkMemoryGetWin32HandleInfoKHR: "handleType-00662",
    vk.VkMemoryGetFdInfoKHR: "handleType-00671",
    vk.VkMemoryGetRemoteAddressInfoNV: "handleType-04966",
    vk.VkMemoryGetZirconHandleInfoFUCHSIA: "handleType-04776",
    vk.VkMemoryGetMetalHandleInfoEXT: "handleType-10414",
}


def _about_exports(memory: DeviceMemory) -> str:
    if not memory.export_types:
        return f"{memory} was allocated without any in a VkExportMemoryAllocateInfo"
    return f"{memory} was allocated to be exported as {handle_type_names(memory.export_types)}"


@checks
def one_way_to_export(info: vk.VkMemoryAllocateInfo) -> Findings:
    if info.find(vk.VkExportMemoryAllocateInfo) and (
        info.find(vk.VkExportMemoryAllocateInfoNV) or info.find(vk.VkExportMemoryWin32HandleInfoNV)
    ):
        yield "pNext-00640", f"{show(info).pNext!s} has a VkExportMemoryAllocateInfo and an NV export structure too"


@checks
def attributes_have_a_handle(info: vk.VkMemoryAllocateInfo) -> Findings:
    if (attributes := info.find(vk.VkExportMemoryWin32HandleInfoKHR)) and not export_types(info) & OPAQUE_WIN32:
        yield (
            "VUID-VkExportMemoryWin32HandleInfoKHR-handleTypes-00657",
            f"{show(attributes)} is given, but the memory is not to be exported as {handle_type_names(OPAQUE_WIN32)}",
        )


@checks
def type_was_requested(
    info: vk.VkMemoryGetWin32HandleInfoKHR
    | vk.VkMemoryGetFdInfoKHR
    | vk.VkMemoryGetRemoteAddressInfoNV
    | vk.VkMemoryGetZirconHandleInfoFUCHSIA
    | vk.VkMemoryGetMetalHandleInfoEXT,
) -> Findings:
    if info.handleType & ~info.memory.export_types:
        yield REQUESTED[type(info)], f"{show(info).handleType} was not requested: {_about_exports(info.memory)}"


@checks
def legacy_type_was_requested(call: vk.vkGetMemoryWin32HandleNV) -> Findings:
    handle_type = show(call).handleType
    if call.handleType.bit_count() > 1:
        yield (
            "handleType-01326",
            f"{handle_type} has more than one bit set, but must name the one type to export {show(call).memory} as",
        )
    elif not call.memory.export_types_nv:
        yield (
            "handleType-01326",
            f"{handle_type} was not requested: {call.memory} was allocated without any in a "
            "VkExportMemoryAllocateInfoNV",
        )
    elif call.handleType & ~call.memory.export_types_nv:
        yield (
            "handleType-01326",
            f"{handle_type} was not requested: {call.memory} was allocated to be exported as "
            f"{named('VkExternalMemoryHandleTypeFlagsNV', call.memory.export_types_nv)}",
        )


@checks
def metal_memory_is_exportable(info: vk.VkMemoryGetMetalHandleInfoEXT) -> Findings:
    if not info.memory.has_export_info:
        yield "memory-10413", f"{show(info).memory} was allocated without a VkExportMemoryAllocateInfo"


@checks
def hardware_buffer_is_ready(info: vk.VkMemoryGetAndroidHardwareBufferInfoANDROID) -> Findings:
    memory = info.memory
    if not memory.export_types & ANDROID_BUFFER:
        yield "handleTypes-01882", f"{handle_type_names(ANDROID_BUFFER)} was not requested: {_about_exports(memory)}"
    image = memory.dedicated.to(Image) if memory.dedicated and not memory.dedicated_nv else None
    if image and image.memory is not memory:
        yield "pNext-01883", f"{show(info).memory} is dedicated to {image}, which is not yet bound to it"


@checks
def nt_handle_is_taken_once(info: vk.VkMemoryGetWin32HandleInfoKHR) -> Findings:
    if info.handleType & info.memory.exported_types & NT_HANDLES:
        yield "handleType-00663", f"{show(info).handleType} is an NT handle, and {info.memory} has already given one"


@tracks
def exported(call: vk.vkGetMemoryWin32HandleKHR) -> None:
    call.pGetWin32HandleInfo.memory.exported_types |= call.pGetWin32HandleInfo.handleType
