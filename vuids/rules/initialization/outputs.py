"""The room that the application gives for what a driver tells of itself."""

from ... import Findings, checks, limits, named, show, vk
from ...api.inspection import writable
from ...knowledge.chains import each_link

OF_LAYERED_DEVICE = (
    vk.VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DRIVER_PROPERTIES,
    vk.VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ID_PROPERTIES,
)


@checks
def layered_properties(call: vk.vkGetPhysicalDeviceProperties2) -> Findings:
    if not (listed := call.pProperties.find(vk.VkPhysicalDeviceLayeredApiPropertiesListKHR)):
        return
    for layered in listed.pLayeredApis:
        if vulkan := layered.find(vk.VkPhysicalDeviceLayeredApiVulkanPropertiesKHR):
            for kind, _ in each_link(vulkan.properties):
                if kind not in OF_LAYERED_DEVICE:
                    yield (
                        "VUID-VkPhysicalDeviceLayeredApiVulkanPropertiesKHR-pNext-10011",
                        f"the chain of {show(vulkan).properties} has a {named('VkStructureType', kind)}, "
                        "but may have only driver and ID properties",
                    )


@checks
def external_queue_data(call: vk.vkGetExternalComputeQueueDataNV) -> Findings:
    if not writable(call.pData, size := limits.externalDataSize):
        yield "pData-08134", f"{show(call).pData} must point to externalDataSize ({size}) writable bytes"
