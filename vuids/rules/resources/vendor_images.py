"""What single extensions ask of images and views: tiling control, invocation masks, and NVIDIA's handles."""

from ... import Findings, checks, current, features, show, vk
from ...api.driver import ask, blank
from ...knowledge.bits import each_bit
from ...knowledge.comparisons import needs
from ...knowledge.create_infos import LINEAR
from ...knowledge.descriptor_kinds import COMBINED
from ...knowledge.resources import has_usage


@checks
def tiling_control(info: vk.VkImageCreateInfo) -> Findings:
    control = info.find(vk.VkImageTilingControlCreateInfoEXT)
    if not control or control.tilingControl == vk.VK_IMAGE_TILING_CONTROL_DEFAULT_EXT:
        return
    shown = show(control).tilingControl
    yield from needs("VUID-VkImageTilingControlCreateInfoEXT-imageTiling-12481", True, "imageTilingControl", shown)
    if info.tiling == LINEAR:
        yield "VUID-VkImageTilingControlCreateInfoEXT-imageTiling-12479", f"{shown} rules out {show(info).tiling}"


def _compatible_types(info: vk.VkImageCreateInfo, handle_type: int) -> int:
    answer, gpu = blank(vk.VkExternalImageFormatPropertiesNV), current.device.physical_device
    kind = info.format, info.imageType, info.tiling, info.usage, info.flags
    ask(vk.vkGetPhysicalDeviceExternalImageFormatPropertiesNV, gpu, *kind, handle_type, answer)
    return answer.compatibleHandleTypes


@checks
def handle_types_nv(info: vk.VkImageCreateInfo) -> Findings:
    external = info.find(vk.VkExternalMemoryImageCreateInfoNV)
    if external and external.handleTypes.bit_count() > 1:
        wanted = external.handleTypes
        if any(wanted & ~_compatible_types(info, each) for each in each_bit(wanted)):
            yield "pNext-00991", f"{show(external).handleTypes} has types that this image cannot have together"


@checks
def invocation_mask(info: vk.VkImageViewCreateInfo) -> Findings:
    is_mask = features.invocationMask and info.image.usage & vk.VK_IMAGE_USAGE_INVOCATION_MASK_BIT_HUAWEI
    if is_mask and info.format != vk.VK_FORMAT_R8_UINT:
        yield "invocationMask-04993", f"{show(info).format} must be VK_FORMAT_R8_UINT, as {info.image} is a mask"


@checks
def view_handle(info: vk.VkImageViewHandleInfoNVX) -> Findings:
    kind, image = info.descriptorType, info.imageView.image
    shown = f"{show(info).imageView} shows {image}, which"
    if kind in (COMBINED, vk.VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE):
        yield from has_usage("imageView-02656", image, vk.VK_IMAGE_USAGE_SAMPLED_BIT, shown)
    elif kind == vk.VK_DESCRIPTOR_TYPE_STORAGE_IMAGE:
        yield from has_usage("imageView-02657", image, vk.VK_IMAGE_USAGE_STORAGE_BIT, shown)
    else:
        yield "descriptorType-02654", f"{show(info).descriptorType} must be a sampled, storage or combined image"
    if kind == COMBINED and not info.raw.sampler:
        yield "sampler-02655", f"{show(info).sampler} must be a sampler with {show(info).descriptorType}"
