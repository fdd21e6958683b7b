from tests.support import Device, row, rows, twin, valid, vk
from tests.vuids.resources.common import BINDING, GROUP

ADDRESSED = vk.BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT
REPLAY = vk.BUFFER_CREATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT


@rows(
    row("VkBufferDeviceAddressInfo-buffer-02601", usage=1),
    row("bufferDeviceAddress-03324", bound=False),
    row("bufferDeviceAddress-03324", without="bufferDeviceAddress", given={"flags": BINDING, "bound": False}),
    row("device-03325", without="bufferDeviceAddressMultiDevice", given={"device": GROUP}),
    valid("replay before binding", device=Device(enable="VK_EXT_buffer_device_address"), flags=REPLAY, bound=False),
    owners="vkGetBufferDeviceAddress",
)
def test_address(gpu, owner, usage=ADDRESSED, bound=True, flags=0):
    buffer = gpu.buffer(usage=usage, flags=flags)
    gpu.call(owner + "EXT" * (gpu.api < (1, 2)), buffer=gpu.bind(buffer) if bound else buffer)


@rows(
    row("None-03326", without="bufferDeviceAddress"),
    row("pInfo-10725", flags=0),
    row("device-03327", without="bufferDeviceAddressMultiDevice", given={"device": GROUP}),
    owners="vkGetBufferOpaqueCaptureAddress",
)
def test_capture_address(gpu, owner, flags=REPLAY):
    gpu.call(owner, buffer=gpu.buffer(usage=ADDRESSED, flags=flags))


@rows(
    row("size-04631", size=twin(192, 256)),
    row("size-04631", size=twin(5056, 5120), given={"sizes": [5120]}),
    row("size-04632", stride=twin(256, 320)),
    valid("a larger alias", sizes=[256, 70000], size=4096, stride=512),
    row("size-04631", destroy=True, given={"sizes": [256, 70000], "size": 4096}),
    owners="VkStridedDeviceAddressRegionKHR",
)
def test_strided_region(gpu, owner, sizes=(256,), size=64, stride=64, destroy=False):
    usage = ADDRESSED | vk.BUFFER_USAGE_SHADER_BINDING_TABLE_BIT_KHR
    buffers = [gpu.buffer(size=each, usage=usage) for each in sizes]
    memory = gpu.memory(buffers[-1])
    (address,) = {gpu.address(gpu.bind(buffer, memory)) for buffer in buffers}
    if destroy:
        gpu.destroy(buffers[-1])
    generation = {"deviceAddress": address, "size": 64, "stride": 64}
    misses = {"deviceAddress": address + 64, "size": size, "stride": stride}
    gpu.vkCmdTraceRaysKHR(gpu.recording(), generation, misses, {}, {}, 1, 1, 1)
