"""vkGetDescriptorEXT must be given exactly the size of the descriptor."""

from ... import Findings, checks, current, features, limits, show, vk
from ...api.driver import ask, blank
from ...knowledge import descriptor_kinds as kinds
from ...knowledge.descriptor_data import descriptor_counts
from ...knowledge.descriptor_sets import sampler_of

# The limit for each type, and the one that replaces it with robustBufferAccess.
SIZES = (
    (kinds.SAMPLED_IMAGE, "sampledImageDescriptorSize", "sampledImageDescriptorSize"),
    (kinds.STORAGE_IMAGE, "storageImageDescriptorSize", "storageImageDescriptorSize"),
    (kinds.INPUT_ATTACHMENT, "inputAttachmentDescriptorSize", "inputAttachmentDescriptorSize"),
    (kinds.ACCELERATION, "accelerationStructureDescriptorSize", "accelerationStructureDescriptorSize"),
    (kinds.ACCELERATION_NV, "accelerationStructureDescriptorSize", "accelerationStructureDescriptorSize"),
    (kinds.UNIFORM, "uniformBufferDescriptorSize", "robustUniformBufferDescriptorSize"),
    (kinds.STORAGE, "storageBufferDescriptorSize", "robustStorageBufferDescriptorSize"),
    (kinds.UNIFORM_TEXELS, "uniformTexelBufferDescriptorSize", "robustUniformTexelBufferDescriptorSize"),
    (kinds.STORAGE_TEXELS, "storageTexelBufferDescriptorSize", "robustStorageTexelBufferDescriptorSize"),
)
WRONG_SIZE = "dataSize-08125"


def _equals(identifier: str, call: vk.vkGetDescriptorEXT, size: int, name: str) -> Findings:
    if size and call.dataSize != size:
        yield identifier, f"{show(call).dataSize} must equal {name} ({size})"


def _equals_limit(identifier: str, call: vk.vkGetDescriptorEXT, limit: str) -> Findings:
    yield from _equals(identifier, call, getattr(limits, limit), limit)


def _sampler_size() -> int:
    sizes = current.device.descriptor_memory.sizes
    if not sizes.sampler_in_buffer:
        answer = blank(vk.VkPhysicalDeviceDescriptorBufferPropertiesEXT)
        properties = blank(vk.VkPhysicalDeviceProperties2, pNext=answer)
        ask(vk.vkGetPhysicalDeviceProperties2, current.device.physical_device, properties)
        sizes.sampler_in_buffer = answer.samplerDescriptorSize
    return sizes.sampler_in_buffer


def _tensor_size() -> int:
    sizes = current.device.descriptor_memory.sizes
    if not sizes.tensor_in_buffer:
        answer = blank(vk.VkPhysicalDeviceDescriptorBufferTensorPropertiesARM)
        properties = blank(vk.VkPhysicalDeviceProperties2, pNext=answer)
        ask(vk.vkGetPhysicalDeviceProperties2, current.device.physical_device, properties)
        sizes.tensor_in_buffer = answer.tensorDescriptorSize
    return sizes.tensor_in_buffer


def _combined(call: vk.vkGetDescriptorEXT, given: vk.VkDescriptorImageInfo) -> Findings:
    view, sampler = given.imageView, sampler_of(given.raw.sampler)
    if not view:
        yield from _equals_limit("pDescriptorInfo-09507", call, "combinedImageSamplerDescriptorSize")
    elif view.has_conversion:
        size = limits.combinedImageSamplerDescriptorSize * descriptor_counts(view.image).converted
        name = "combinedImageSamplerDescriptorSize times the format's combinedImageSamplerDescriptorCount"
        yield from _equals("descriptorType-09469", call, size, name)
    elif sampler and sampler.flags & vk.VK_SAMPLER_CREATE_SUBSAMPLED_BIT_EXT:
        yield from _equals_limit(WRONG_SIZE, call, "combinedImageSamplerDensityMapDescriptorSize")
    else:
        yield from _equals_limit(WRONG_SIZE, call, "combinedImageSamplerDescriptorSize")


@checks
def size_of_descriptor(call: vk.vkGetDescriptorEXT) -> Findings:
    info = call.pDescriptorInfo
    if info.type == kinds.COMBINED:
        yield from _combined(call, info.data.pCombinedImageSampler)
    elif info.type == kinds.SAMPLER:
        yield from _equals(WRONG_SIZE, call, _sampler_size(), "samplerDescriptorSize")
    elif info.type == kinds.TENSOR:
        yield from _equals(WRONG_SIZE, call, _tensor_size(), "tensorDescriptorSize")
    for kind, plain, robust in SIZES:
        if info.type == kind and features.robustBufferAccess:
            yield from _equals_limit(WRONG_SIZE, call, robust)
        elif info.type == kind:
            yield from _equals_limit(WRONG_SIZE, call, plain)
