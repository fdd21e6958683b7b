"""Which kinds of handle each way of sharing memory takes."""

from ... import Findings, checks, show, vk
from ...knowledge.allocations import FD_HANDLES, HOST_POINTERS, METAL_HANDLES, OPAQUE_HANDLES, WIN32_HANDLES, ZIRCON_VMO
from ...knowledge.bits import any_of

ALLOWED = {
    vk.VkImportMemoryWin32HandleInfoKHR: ("handleType-00660", WIN32_HANDLES),
    vk.VkMemoryGetWin32HandleInfoKHR: ("handleType-00664", WIN32_HANDLES),
    vk.VkImportMemoryFdInfoKHR: ("handleType-00669", FD_HANDLES),
    vk.VkMemoryGetFdInfoKHR: ("handleType-00672", FD_HANDLES),
    vk.VkImportMemoryHostPointerInfoEXT: ("handleType-01748", HOST_POINTERS),
    vk.vkGetMemoryHostPointerPropertiesEXT: ("handleType-01752", HOST_POINTERS),
    vk.VkImportMemoryZirconHandleInfoFUCHSIA: ("handleType-04771", ZIRCON_VMO),
    vk.vkGetMemoryZirconHandlePropertiesFUCHSIA: ("handleType-04773", ZIRCON_VMO),
    vk.VkMemoryGetZirconHandleInfoFUCHSIA: ("handleType-04775", ZIRCON_VMO),
    vk.VkImportMemoryMetalHandleInfoEXT: ("handleType-10410", METAL_HANDLES),
    vk.VkMemoryGetMetalHandleInfoEXT: ("handleType-10415", METAL_HANDLES),
    vk.vkGetMemoryMetalHandlePropertiesEXT: ("handleType-10417", METAL_HANDLES),
}
WITHOUT_PROPERTIES = {
    vk.vkGetMemoryWin32HandlePropertiesKHR: ("handleType-00666", OPAQUE_HANDLES),
    vk.vkGetMemoryFdPropertiesKHR: ("handleType-00674", OPAQUE_HANDLES & FD_HANDLES),
}


@checks
def type_suits_the_platform(
    request: vk.VkImportMemoryWin32HandleInfoKHR
    | vk.VkMemoryGetWin32HandleInfoKHR
    | vk.VkImportMemoryFdInfoKHR
    | vk.VkMemoryGetFdInfoKHR
    | vk.VkImportMemoryHostPointerInfoEXT
    | vk.vkGetMemoryHostPointerPropertiesEXT
    | vk.VkImportMemoryZirconHandleInfoFUCHSIA
    | vk.vkGetMemoryZirconHandlePropertiesFUCHSIA
    | vk.VkMemoryGetZirconHandleInfoFUCHSIA
    | vk.VkImportMemoryMetalHandleInfoEXT
    | vk.VkMemoryGetMetalHandleInfoEXT
    | vk.vkGetMemoryMetalHandlePropertiesEXT,
) -> Findings:
    identifier, allowed = ALLOWED[type(request)]
    if request.handleType & ~allowed:
        yield identifier, f"{show(request).handleType} must be {any_of('VkExternalMemoryHandleTypeFlags', allowed)}"


@checks
def type_has_properties(call: vk.vkGetMemoryWin32HandlePropertiesKHR | vk.vkGetMemoryFdPropertiesKHR) -> Findings:
    identifier, opaque = WITHOUT_PROPERTIES[type(call)]
    if call.handleType & opaque:
        yield (
            identifier,
            f"{show(call).handleType} is opaque: import it with the memory type that it was allocated from",
        )


@checks
def one_legacy_type(info: vk.VkImportMemoryWin32HandleInfoNV) -> Findings:
    if info.handleType.bit_count() > 1:
        yield "handleType-01327", f"{show(info).handleType} has more than one bit set"
