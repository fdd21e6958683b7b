from tests.support import limits, pages, row, rows, twin, vk


@rows(
    row(
        "VkPhysicalDeviceLayeredApiVulkanPropertiesKHR-pNext-10011",
        asked=twin(vk.PhysicalDeviceDriverProperties(), vk.PhysicalDeviceSubgroupProperties()),
    )
)
def test_layered_device(gpu, asked):
    layered = {"pNext": [vk.PhysicalDeviceLayeredApiVulkanPropertiesKHR(properties={"pNext": [asked]})]}
    gpu.vkGetPhysicalDeviceProperties2(
        pProperties={"pNext": [vk.PhysicalDeviceLayeredApiPropertiesListKHR(pLayeredApis=[layered])]}
    )


@rows(row("vkGetExternalComputeQueueDataNV-pData-08134", room=twin(limits.externalDataSize, 16)))
def test_external_queue(gpu, room):
    queue = gpu.vkCreateExternalComputeQueueNV(preferredQueue=gpu.queue())
    gpu.vkGetExternalComputeQueueDataNV(externalQueue=queue, params={}, pData=pages.at_edge(room))
