from tests.support import Device, Family, row, rows, twin, valid, vk
from tests.vuids.synchronization.barriers import (
    ADDRESSABLE,
    BUFFER,
    BUFFER_BARRIERS,
    IGNORED,
    IMAGE,
    IMAGE_BARRIERS,
    RANGE,
    record,
    record_structure,
)

EXTERNAL, FOREIGN, HOST = vk.QUEUE_FAMILY_EXTERNAL, vk.QUEUE_FAMILY_FOREIGN_EXT, vk.PIPELINE_STAGE_HOST_BIT
OWN, OTHER, THIRD, LAST = Family.UNIVERSAL, Family.COMPUTE, Family.TRANSFER, len(Family) - 1
SHARED = {"sharingMode": vk.SHARING_MODE_CONCURRENT, "pQueueFamilyIndices": [OWN, OTHER]}
OLD_SHARED = {"concurrent": True, "without": "synchronization2"}
# What the newer barriers can have without external memory
VULKAN_1_0 = Device(api=(1, 0), bare=True, enable=("VK_KHR_synchronization2", "synchronization2"))
WITH_EXTERNAL = Device(api=(1, 0), bare=True, enable=(*VULKAN_1_0.enable, "VK_KHR_external_memory"))
CORE = [*BUFFER_BARRIERS, *IMAGE_BARRIERS]


def exclusive(source, destination, owners):
    return (
        row(source, source=twin(LAST, LAST + 1), owners=owners),
        row(destination, destination=twin(LAST, IGNORED), warning=True, owners=owners),
    )


def concurrent(both, source, destination, owner):
    return (
        row(both, destination=twin(IGNORED, EXTERNAL), given=OLD_SHARED | {"source": EXTERNAL}, owners=owner),
        row(source, source=twin(EXTERNAL, OWN), given=OLD_SHARED | {"destination": IGNORED}, owners=owner),
        row(destination, destination=twin(EXTERNAL, OWN), given=OLD_SHARED | {"source": IGNORED}, owners=owner),
        valid("a foreign family passes", source=IGNORED, destination=FOREIGN, **OLD_SHARED, owners=owner),
    )


@rows(
    row("None-09097", device=twin(WITH_EXTERNAL, VULKAN_1_0), given={"source": EXTERNAL}, owners=CORE),
    row("None-09098", device=twin(WITH_EXTERNAL, VULKAN_1_0), given={"destination": EXTERNAL}, owners=CORE),
    row("srcQueueFamilyIndex-09099", without="VK_EXT_queue_family_foreign", given={"source": FOREIGN}),
    row("dstQueueFamilyIndex-09100", without="VK_EXT_queue_family_foreign", given={"destination": FOREIGN}),
    *exclusive("buffer-09095", "buffer-09096", BUFFER_BARRIERS),
    *exclusive("image-09117", "image-09118", IMAGE_BARRIERS),
    *exclusive("address-13087", "address-13088", RANGE),
    *concurrent("None-09049", "None-09050", "None-09051", "VkBufferMemoryBarrier"),
    *concurrent("None-09052", "None-09053", "None-09054", "VkImageMemoryBarrier"),
    row("srcStageMask-03851", source=OTHER, given={"srcStageMask": HOST}, owners="VkBufferMemoryBarrier2"),
    row("srcStageMask-03854", source=OTHER, given={"dstStageMask": HOST}, owners="VkImageMemoryBarrier2"),
    row("srcStageMask-13089", source=OTHER, given={"dstStageMask": HOST}, owners=RANGE),
    valid("concurrent", concurrent=True, source=77, destination=OTHER),
    valid("equal", source=77, destination=77),
    owners=[*CORE, RANGE],
)
def test_families(gpu, owner, source=OWN, destination=OWN, concurrent=False, **changes):
    sharing = SHARED if concurrent else {}
    if owner in IMAGE_BARRIERS:
        changes["image"] = gpu.bound_image(**sharing)
    else:
        changes["buffer"] = gpu.bound_buffer(usage=ADDRESSABLE if owner == RANGE else 1, **sharing)
    record_structure(gpu, owner, srcQueueFamilyIndex=source, dstQueueFamilyIndex=destination, **changes)


RANGES_1_0 = ("VK_KHR_device_address_commands", "deviceAddressCommands", "bufferDeviceAddress", *VULKAN_1_0.enable)
RANGES = {
    "device": twin(
        Device(api=(1, 0), bare=True, enable=(*RANGES_1_0, "VK_KHR_external_memory")),
        Device(api=(1, 0), bare=True, enable=RANGES_1_0),
    )
}


@rows(
    row("None-09097", **RANGES, given={"srcQueueFamilyIndex": EXTERNAL}),
    row("None-09098", **RANGES, given={"dstQueueFamilyIndex": EXTERNAL}),
    owners=RANGE,
)
def test_range_without_external_memory(gpu, owner, **families):
    address = gpu.vkGetBufferDeviceAddressKHR(buffer=gpu.bound_buffer(usage=ADDRESSABLE))
    record_structure(gpu, owner, address=address, **{"srcQueueFamilyIndex": OWN, "dstQueueFamilyIndex": OWN} | families)


@rows(
    row("srcStageMask-09633", source=OTHER, given={"array": IMAGE, "srcStageMask": HOST}),
    row("srcStageMask-09634", source=OTHER, given={"dstStageMask": HOST}),
    row("srcQueueFamilyIndex-10388", destination=THIRD, given={"source": OTHER}),
    row("srcQueueFamilyIndex-10387", source=THIRD, given={"destination": EXTERNAL}, owners="vkCmdPipelineBarrier2"),
    row("srcQueueFamilyIndex-02803", source=OTHER, owners="vkCmdWaitEvents"),
    owners="vkCmdPipelineBarrier",
)
def test_command(gpu, owner, source=OWN, destination=OWN, array=BUFFER, **changes):
    record(gpu, owner, array=array, srcQueueFamilyIndex=source, dstQueueFamilyIndex=destination, **changes)
