"""Objects that are given as a type and a number: to be named, tagged, mentioned, or given private data."""

from typing import NamedTuple

from ... import Findings, checks, current, show, vk
from ...api.lifetime import FOREIGN, lookup, misuse
from ...api.tables import Table
from ...generated.commands import HANDLE_OF_OBJECT_TYPE
from ...knowledge.comparisons import needs
from ...knowledge.tolerance import tolerated

UNKNOWN = vk.VK_OBJECT_TYPE_UNKNOWN

# The older enumeration numbers all types alike but these.
RENUMBERED = {
    vk.VK_OBJECT_TYPE_SURFACE_KHR: vk.VK_DEBUG_REPORT_OBJECT_TYPE_SURFACE_KHR_EXT,
    vk.VK_OBJECT_TYPE_SWAPCHAIN_KHR: vk.VK_DEBUG_REPORT_OBJECT_TYPE_SWAPCHAIN_KHR_EXT,
    vk.VK_OBJECT_TYPE_DEBUG_REPORT_CALLBACK_EXT: vk.VK_DEBUG_REPORT_OBJECT_TYPE_DEBUG_REPORT_CALLBACK_EXT_EXT,
    vk.VK_OBJECT_TYPE_DISPLAY_KHR: vk.VK_DEBUG_REPORT_OBJECT_TYPE_DISPLAY_KHR_EXT,
    vk.VK_OBJECT_TYPE_DISPLAY_MODE_KHR: vk.VK_DEBUG_REPORT_OBJECT_TYPE_DISPLAY_MODE_KHR_EXT,
    vk.VK_OBJECT_TYPE_VALIDATION_CACHE_EXT: vk.VK_DEBUG_REPORT_OBJECT_TYPE_VALIDATION_CACHE_EXT_EXT,
}
OBJECT_TYPE_OF_REPORTED = Table({RENUMBERED.get(kind, kind): kind for kind in HANDLE_OF_OBJECT_TYPE})

OF_INSTANCE = (
    vk.VK_OBJECT_TYPE_INSTANCE,
    vk.VK_OBJECT_TYPE_SURFACE_KHR,
    vk.VK_OBJECT_TYPE_DEBUG_REPORT_CALLBACK_EXT,
    vk.VK_OBJECT_TYPE_DEBUG_UTILS_MESSENGER_EXT,
)
OF_PHYSICAL_DEVICE = (
    vk.VK_OBJECT_TYPE_PHYSICAL_DEVICE,
    vk.VK_OBJECT_TYPE_DISPLAY_KHR,
    vk.VK_OBJECT_TYPE_DISPLAY_MODE_KHR,
)
# The loader gives the application handles of its own for these, which not every loader translates for layers.
WRAPPED = (vk.VK_OBJECT_TYPE_INSTANCE, vk.VK_OBJECT_TYPE_PHYSICAL_DEVICE)


class Descent(NamedTuple):
    instance: str
    physical_device: str
    device: str


class Marking(NamedTuple):
    no_type: str
    null: str
    dead: str


class PrivateData(NamedTuple):
    dead: str
    stranger: str


OF_NAME = Descent(instance="pNameInfo-07872", physical_device="pNameInfo-07873", device="pNameInfo-07874")
OF_TAG = Descent(instance="pNameInfo-07875", physical_device="pNameInfo-07876", device="pNameInfo-07877")
MARKINGS = {
    vk.VkDebugMarkerObjectNameInfoEXT: Marking(no_type="objectType-01490", null="object-01491", dead="object-01492"),
    vk.VkDebugMarkerObjectTagInfoEXT: Marking(no_type="objectType-01493", null="object-01494", dead="object-01495"),
}
PRIVATE_DATA = {
    vk.vkSetPrivateData: PrivateData(dead="objectHandle-04017", stranger="objectHandle-04016"),
    vk.vkGetPrivateData: PrivateData(dead="objectHandle-09498", stranger="objectType-04018"),
}


def _is_alive(identifier: str, kind: int, handle: int, shown: object) -> Findings:
    if kind not in WRAPPED and not lookup(HANDLE_OF_OBJECT_TYPE[kind], handle):
        yield (
            identifier,
            f"{shown!s} ({handle:#x}) is not a live {HANDLE_OF_OBJECT_TYPE[kind]}: "
            "it has been destroyed, or is of another type",
        )


def _is_foreign(kind: int, handle: int) -> bool:
    return misuse(HANDLE_OF_OBJECT_TYPE[kind], handle, False) == FOREIGN


def _descends(says: Descent, kind: int, handle: int, shown: object) -> Findings:
    """Several physical devices may share a display, so only a physical device itself is compared."""
    device, subject = current.device, lookup(HANDLE_OF_OBJECT_TYPE[kind], handle)
    if kind in OF_PHYSICAL_DEVICE:
        is_another = kind == vk.VK_OBJECT_TYPE_PHYSICAL_DEVICE and handle != device.physical_device.handle
        if subject and (_is_foreign(kind, handle) or (is_another and device.group_size == 1)):
            yield says.physical_device, f"{shown!s} ({subject}) is not of the physical device of {device}"
    elif _is_foreign(kind, handle):
        if kind in OF_INSTANCE:
            yield says.instance, f"{shown!s} ({subject}) is not of the instance of {device}"
        else:
            yield says.device, f"{shown!s} ({subject}) belongs to another device than {device}"


# Names and tags


@checks
def named_object(call: vk.vkSetDebugUtilsObjectNameEXT) -> Findings:
    info = call.pNameInfo
    if info.objectType == UNKNOWN:
        yield "pNameInfo-02587", f"{show(info).objectType} must be the type of the object"
    if not info.objectHandle:
        yield "pNameInfo-02588", f"{show(info).objectHandle!s} is VK_NULL_HANDLE"
    elif info.objectType != UNKNOWN:
        yield from _descends(OF_NAME, info.objectType, info.objectHandle, show(info).objectHandle)


@checks
def name(info: vk.VkDebugUtilsObjectNameInfoEXT) -> Findings:
    if info.objectType != UNKNOWN and info.objectHandle:
        yield from _is_alive("objectType-02590", info.objectType, info.objectHandle, show(info).objectHandle)


@checks
def name_of_stage(stage: vk.VkPipelineShaderStageCreateInfo) -> Findings:
    """A stage can give a type in place of a handle. The name of a descriptor may give no type, and has no handle."""
    info = stage.find(vk.VkDebugUtilsObjectNameInfoEXT)
    if info and info.raw.objectType == UNKNOWN and not info.objectHandle:
        message = f"{show(info).objectHandle!s} is VK_NULL_HANDLE, and the object's type is unknown"
        yield "VUID-VkDebugUtilsObjectNameInfoEXT-objectType-02589", tolerated("02589", message)


@checks
def tagged_object(call: vk.vkSetDebugUtilsObjectTagEXT) -> Findings:
    info = call.pTagInfo
    if info.objectType != UNKNOWN:
        yield from _descends(OF_TAG, info.objectType, info.objectHandle, show(info).objectHandle)


@checks
def tag(info: vk.VkDebugUtilsObjectTagInfoEXT) -> Findings:
    if info.objectType == UNKNOWN:
        yield "objectType-01908", f"{show(info).objectType} must be the type of the object"
    else:
        yield from _is_alive("objectHandle-01910", info.objectType, info.objectHandle, show(info).objectHandle)


@checks
def marking(info: vk.VkDebugMarkerObjectNameInfoEXT | vk.VkDebugMarkerObjectTagInfoEXT) -> Findings:
    says = MARKINGS[type(info)]
    if info.objectType == UNKNOWN:
        yield says.no_type, f"{show(info).objectType} must be the type of the object"
    if not info.object:
        yield says.null, f"{show(info).object!s} is VK_NULL_HANDLE"
    elif info.objectType != UNKNOWN:
        yield from _is_alive(says.dead, OBJECT_TYPE_OF_REPORTED[info.objectType], info.object, show(info).object)


# Messages


@checks
def mentioned_objects(call: vk.vkSubmitDebugUtilsMessageEXT) -> Findings:
    for info in call.pCallbackData.pObjects:
        if info.objectType == UNKNOWN:
            yield "objectType-02591", f"{show(info).objectType} must be the type of the object"


@checks
def reported_object(call: vk.vkDebugReportMessageEXT) -> Findings:
    if call.object and call.objectType != UNKNOWN:
        kind = OBJECT_TYPE_OF_REPORTED[call.objectType]
        yield from _is_alive("objectType-01498", kind, call.object, show(call).object)


# Private data


@checks
def slots_are_enabled(call: vk.vkCreatePrivateDataSlot) -> Findings:
    yield from needs("privateData-04564", True, "privateData", "this command")


@checks
def holder_of_private_data(call: vk.vkSetPrivateData | vk.vkGetPrivateData) -> Findings:
    says, kind, shown = PRIVATE_DATA[type(call)], call.objectType, show(call).objectHandle
    if kind == UNKNOWN:
        yield says.dead, f"{show(call).objectType} must be the type of the object"
    elif kind in OF_INSTANCE or kind in OF_PHYSICAL_DEVICE or _is_foreign(kind, call.objectHandle):
        yield says.stranger, f"{shown!s} ({call.objectHandle:#x}) is neither {call.device} nor a child of it"
    else:
        yield from _is_alive(says.dead, kind, call.objectHandle, shown)
