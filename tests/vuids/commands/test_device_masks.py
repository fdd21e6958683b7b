from tests.support import row, rows, twin, vk
from tests.vuids.resources.common import GROUP


@rows(
    row("deviceMask-00106", deviceMask=twin(0b11, 0b100), given={"device": GROUP}),
    row("deviceMask-00106", deviceMask=twin(1, 0b10)),
    row("deviceMask-00107", deviceMask=twin(1, 0)),
    owners="VkDeviceGroupCommandBufferBeginInfo",
)
def test_begin(gpu, owner, **group):
    gpu.recording(pNext=[vk.DeviceGroupCommandBufferBeginInfo(**group)])


@rows(
    row("deviceMask-00108", mask=0b100),
    row("deviceMask-00109", mask=0),
    row("deviceMask-00110", initial=twin(0b10, 0b01)),
    row("deviceMask-00111", of_instance=twin(0b10, 0b01)),
    owners="vkCmdSetDeviceMask",
    device=GROUP,
)
def test_set(gpu, owner, mask=0b10, initial=None, of_instance=None):
    commands = gpu.recording(pNext=[vk.DeviceGroupCommandBufferBeginInfo(deviceMask=initial)] if initial else [])
    if of_instance:
        gpu.in_render_pass(commands, pNext=[vk.DeviceGroupRenderPassBeginInfo(deviceMask=of_instance)])
    gpu.vkCmdSetDeviceMask(commands, mask)


@rows(
    row("waitSemaphoreCount-00082", pWaitSemaphoreDeviceIndices=[]),
    row("commandBufferCount-00083", pCommandBufferDeviceMasks=[1, 1]),
    row("signalSemaphoreCount-00084", pSignalSemaphoreDeviceIndices=[0, 0]),
    row("pWaitSemaphoreDeviceIndices-00085", pWaitSemaphoreDeviceIndices=[2]),
    row("pWaitSemaphoreDeviceIndices-00085", pSignalSemaphoreDeviceIndices=[2]),
    row("pCommandBufferDeviceMasks-00086", pCommandBufferDeviceMasks=[0b100]),
    owners="VkDeviceGroupSubmitInfo",
    device=GROUP,
)
def test_submit(gpu, owner, **changes):
    group = {"pWaitSemaphoreDeviceIndices": [1], "pCommandBufferDeviceMasks": [3], "pSignalSemaphoreDeviceIndices": [1]}
    awaited = gpu.semaphore()
    gpu.submit(signal=[awaited])
    chain = [vk.DeviceGroupSubmitInfo(**group | changes)]
    gpu.submit(gpu.executable(), wait=[awaited], signal=[gpu.semaphore()], pNext=chain)


@rows(row("VkCommandBufferSubmitInfo-deviceMask-03891", mask=twin(0b11, 0b100)), device=GROUP)
def test_submit2(gpu, mask):
    infos = [{"commandBuffer": gpu.executable(), "deviceMask": mask}]
    gpu.vkQueueSubmit2(gpu.queue(), {"pCommandBufferInfos": infos})
