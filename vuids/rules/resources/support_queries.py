"""Asking a physical device which formats, images and buffers it supports."""

from ... import Findings, checks, current, named, show, vk
from ...knowledge.allocations import ANDROID_BUFFER
from ...knowledge.create_infos import DRM_TILING, MUTABLE, image_flags, image_usage, shown_flags, shown_usage
from ...knowledge.queue_families import are_families
from .buffers import usage_is_valid
from .creation import TWO_PLANE_444

UNKNOWN_444 = {
    vk.vkGetPhysicalDeviceFormatProperties: "None-12272",
    vk.vkGetPhysicalDeviceFormatProperties2: "None-12273",
}
# The types of image that each type of view can show. A slice of a volume is a 2D view.
_LINE, _FLAT, _VOLUME = (1 << kind for kind in (vk.VK_IMAGE_TYPE_1D, vk.VK_IMAGE_TYPE_2D, vk.VK_IMAGE_TYPE_3D))
SHOWN_BY_VIEW = {
    vk.VK_IMAGE_VIEW_TYPE_1D: _LINE,
    vk.VK_IMAGE_VIEW_TYPE_1D_ARRAY: _LINE,
    vk.VK_IMAGE_VIEW_TYPE_2D: _FLAT | _VOLUME,
    vk.VK_IMAGE_VIEW_TYPE_2D_ARRAY: _FLAT | _VOLUME,
    vk.VK_IMAGE_VIEW_TYPE_CUBE: _FLAT,
    vk.VK_IMAGE_VIEW_TYPE_CUBE_ARRAY: _FLAT,
    vk.VK_IMAGE_VIEW_TYPE_3D: _VOLUME,
}
NO_VIEW_TYPE = "VUID-VkFilterCubicImageViewImageFormatPropertiesEXT-pNext-02627"


@checks
def format_is_known(call: vk.vkGetPhysicalDeviceFormatProperties | vk.vkGetPhysicalDeviceFormatProperties2) -> Findings:
    gpu = call.physicalDevice
    if (
        call.raw.format in TWO_PLANE_444
        and gpu.api_version < vk.VK_API_VERSION_1_3
        and not gpu.accepts_any_value
        and "VK_EXT_ycbcr_2plane_444_formats" not in gpu.supported_extensions
    ):
        yield (
            UNKNOWN_444[type(call)],
            f"{show(call).format} needs a device that supports Vulkan 1.3, maintenance5 or ycbcr2plane444Formats",
        )


@checks
def no_modifier(call: vk.vkGetPhysicalDeviceImageFormatProperties) -> Findings:
    if call.tiling == DRM_TILING:
        yield "tiling-02248", f"{show(call).tiling} needs a modifier, which only the second form of this command takes"


@checks
def modifier_goes_with_tiling(info: vk.VkPhysicalDeviceImageFormatInfo2) -> Findings:
    modifier = info.find(vk.VkPhysicalDeviceImageDrmFormatModifierInfoEXT)
    if info.tiling != DRM_TILING:
        if modifier:
            yield "tiling-02249", f"{show(modifier)} is given, but {show(info).tiling} takes no modifier"
        return
    if not modifier:
        yield "tiling-02249", f"{show(info).tiling} needs a VkPhysicalDeviceImageDrmFormatModifierInfoEXT in the chain"
    listed = info.find(vk.VkImageFormatListCreateInfo)
    if image_flags(info) & MUTABLE and not (listed and listed.viewFormatCount):
        yield "tiling-02313", f"{shown_flags(info)} with a modifier needs view formats in a VkImageFormatListCreateInfo"


@checks
def modifier_sharing(info: vk.VkPhysicalDeviceImageDrmFormatModifierInfoEXT) -> Findings:
    if info.sharingMode != vk.VK_SHARING_MODE_CONCURRENT:
        return
    is_relaxed = "VK_KHR_maintenance11" in current.physical_device.supported_extensions
    if info.queueFamilyIndexCount < (least := 1 if is_relaxed else 2):
        yield (
            "maintenance11-13351" if is_relaxed else "sharingMode-02315",
            f"{show(info).queueFamilyIndexCount} must be at least {least} for concurrent sharing",
        )
    yield from are_families(unreadable="sharingMode-02314", wrong="sharingMode-02316", info=info)


@checks
def answers_have_their_questions(call: vk.vkGetPhysicalDeviceImageFormatProperties2) -> Findings:
    info, answers = call.pImageFormatInfo, call.pImageFormatProperties
    external = info.find(vk.VkPhysicalDeviceExternalImageFormatInfo)
    android = answers.find(vk.VkAndroidHardwareBufferUsageANDROID)
    if android and not (external and external.handleType == ANDROID_BUFFER):
        yield "pNext-01868", f"{show(android)} needs a VkPhysicalDeviceExternalImageFormatInfo for a hardware buffer"
    performance = answers.find(vk.VkHostImageCopyDevicePerformanceQuery)
    if performance and not image_usage(info) & vk.VK_IMAGE_USAGE_HOST_TRANSFER_BIT:
        yield "pNext-09004", f"{shown_usage(info)} needs VK_IMAGE_USAGE_HOST_TRANSFER_BIT, for {show(performance)}"
    if cubic := answers.find(vk.VkFilterCubicImageViewImageFormatPropertiesEXT):
        view = info.find(vk.VkPhysicalDeviceImageViewImageFormatInfoEXT)
        if not view:
            yield NO_VIEW_TYPE, f"{show(cubic)} needs a VkPhysicalDeviceImageViewImageFormatInfoEXT in the question"
        elif info.type <= vk.VK_IMAGE_TYPE_3D and not SHOWN_BY_VIEW.get(view.imageViewType, 7) >> info.type & 1:
            yield NO_VIEW_TYPE, f"{show(view).imageViewType} cannot show an image of {named('VkImageType', info.type)}"


@checks
def one_handle_type(call: vk.vkGetPhysicalDeviceExternalImageFormatPropertiesNV) -> Findings:
    if call.externalHandleType.bit_count() > 1:
        yield "externalHandleType-07721", f"{show(call).externalHandleType} must have at most one bit"


@checks
def external_buffer_usage(info: vk.VkPhysicalDeviceExternalBufferInfo) -> Findings:
    yield from usage_is_valid(info)
