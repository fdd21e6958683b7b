"""Physical devices, devices and queues."""

from .. import tracks, vk
from ..api.driver import ask, ask_all, blank
from ..knowledge import capabilities
from ..knowledge.formats import FORMAT_COUNT
from ..knowledge.queue_families import family_capabilities
from ..state import PhysicalDevice, Queue

GRAPHICS_OR_COMPUTE = vk.VK_QUEUE_GRAPHICS_BIT | vk.VK_QUEUE_COMPUTE_BIT


@tracks
def physical_devices_found(call: vk.vkEnumeratePhysicalDevices | vk.vkEnumeratePhysicalDeviceGroups) -> None:
    for gpu in call.instance.children(PhysicalDevice):
        if not gpu.api_version:
            _describe(gpu)


def _describe(gpu: PhysicalDevice) -> None:
    properties, memory = blank(vk.VkPhysicalDeviceProperties), blank(vk.VkPhysicalDeviceMemoryProperties)
    ask(vk.vkGetPhysicalDeviceProperties, gpu, properties)
    ask(vk.vkGetPhysicalDeviceMemoryProperties, gpu, memory)
    families = ask_all(vk.vkGetPhysicalDeviceQueueFamilyProperties, gpu, element=vk.VkQueueFamilyProperties)
    extensions = ask_all(vk.vkEnumerateDeviceExtensionProperties, gpu, None, element=vk.VkExtensionProperties)
    if gpu.api_version:  # another thread was faster
        return
    for reported in families:
        family = gpu.queue_families.add()
        implied = vk.VK_QUEUE_TRANSFER_BIT if reported.queueFlags & GRAPHICS_OR_COMPUTE else 0
        family.capabilities = reported.queueFlags | implied
        family.queue_count = reported.queueCount
        family.timestamp_bits = reported.timestampValidBits
        family.granularity_width = reported.minImageTransferGranularity.width
        family.granularity_height = reported.minImageTransferGranularity.height
        family.granularity_depth = reported.minImageTransferGranularity.depth
    for index in range(memory.memoryTypeCount):
        memory_type = gpu.memory_types.add()
        memory_type.flags = memory.memoryTypes[index].propertyFlags
        memory_type.heap = memory.memoryTypes[index].heapIndex
        memory_type.heap_flags = memory.memoryHeaps[memory_type.heap].flags
        memory_type.heap_size = memory.memoryHeaps[memory_type.heap].size
    for extension in extensions:
        gpu.supported_extensions.add_extension(extension.extensionName)
        if extension.specVersion == 1:
            gpu.first_revisions.add_extension(extension.extensionName)
    gpu.api_version = properties.apiVersion
    gpu.accepts_any_value = (
        gpu.api_version >= vk.VK_API_VERSION_1_4 or "VK_KHR_maintenance5" in gpu.supported_extensions
    )


@tracks
def device_capabilities(call: vk.vkCreateDevice) -> None:
    capabilities.describe_device(call.pCreateInfo, call.physicalDevice)


@tracks
def device_created(call: vk.vkCreateDevice) -> None:
    device = call.pDevice[0]
    device.physical_device = call.physicalDevice
    device.resources.formats.resize(FORMAT_COUNT)
    for info in call.pCreateInfo.pQueueCreateInfos:
        request = device.queue_requests.add()
        request.family, request.flags, request.count = info.queueFamilyIndex, info.flags, info.queueCount
    group = call.pCreateInfo.find(vk.VkDeviceGroupDeviceCreateInfo)
    device.group_size = max(group.physicalDeviceCount, 1) if group else 1


def _queue_retrieved(queue: Queue, family: int, flags: int) -> None:
    queue.family, queue.flags = family, flags
    queue.capabilities = family_capabilities(family)
    queue.externally_synchronized = not flags & vk.VK_DEVICE_QUEUE_CREATE_INTERNALLY_SYNCHRONIZED_BIT_KHR


@tracks
def queue_retrieved(call: vk.vkGetDeviceQueue) -> None:
    _queue_retrieved(call.pQueue[0], call.queueFamilyIndex, 0)


@tracks
def queue_retrieved_with_flags(call: vk.vkGetDeviceQueue2) -> None:
    _queue_retrieved(call.pQueue[0], call.pQueueInfo.queueFamilyIndex, call.pQueueInfo.flags)
