from tests.support import MemoryType, row, rows, twin, valid, vk
from tests.vuids.resources.common import GROUP, SPLIT

GROUP_INFO = "VkBindImageMemoryDeviceGroupInfo"
SIDE = 300  # blocks are 128 texels a side


def area(x, y, width, height):
    return {"offset": (x, y), "extent": (width, height)}


WHOLE, NOTHING = area(0, 0, SIDE, SIDE), area(0, 0, 0, 0)


def columns(first, start, second):
    """The regions of the first instance; the second takes all from one device."""
    return [area(0, 0, first, SIDE), area(start, 0, second, SIDE), WHOLE, NOTHING]


def stripes(first, start, second):
    return [area(0, 0, SIDE, first), area(0, start, SIDE, second), WHOLE, NOTHING]


HALVES = columns(128, 128, 172)


@rows(
    row("deviceIndexCount-01606", indices=[0]),
    row("pDeviceIndices-01607", indices=[0, 2]),
    row("VkBindBufferMemoryInfo-pNext-01605", memory_type=MemoryType.DEVICE_LOCAL),
    owners="VkBindBufferMemoryDeviceGroupInfo",
    device=GROUP,
)
def test_buffer(gpu, owner, indices=(1, 0), memory_type=MemoryType.MULTI_INSTANCE):
    buffer, chain = gpu.buffer(), [vk.BindBufferMemoryDeviceGroupInfo(pDeviceIndices=indices)]
    gpu.vkBindBufferMemory2([{"buffer": buffer, "memory": gpu.memory(buffer, memory_type), "pNext": chain}])


@rows(
    row("deviceIndexCount-01633", indices=[0, 1], given={"regions": HALVES}),
    row("deviceIndexCount-01634", indices=twin([1, 0], [0])),
    row("pDeviceIndices-01635", indices=twin([0, 1], [0, 2])),
    row("splitInstanceBindRegionCount-01636", regions=twin(HALVES, HALVES[:2])),
    row("pSplitInstanceBindRegions-01637", regions=twin(HALVES, columns(256, 128, 172))),
    row("offset-01638", regions=twin(HALVES, columns(SIDE, 64, 0))),
    row("offset-01639", regions=twin(HALVES, stripes(SIDE, 64, 0))),
    row("extent-01640", regions=twin(HALVES, columns(64, 64, 236)), also="offset-01638"),
    row("extent-01641", regions=twin(HALVES, stripes(64, 64, 236)), also="offset-01639"),
    valid("stripes", regions=stripes(256, 256, 44)),
    row("VkBindImageMemoryInfo-pNext-01626", memory_type=MemoryType.DEVICE_LOCAL, given={"indices": [0, 1]}),
    row("VkBindImageMemoryInfo-pNext-01627", flags=0, given={"regions": HALVES}),
    row("VkBindImageMemoryInfo-pNext-01628", regions=twin(HALVES, columns(128, 128, 256))),
    row("VkBindImageMemoryInfo-pNext-01629", regions=twin(HALVES, columns(128, 256, 44)), says="(128, 0)"),
    owners=GROUP_INFO,
    device=GROUP,
)
def test_image(gpu, owner, indices=None, regions=None, flags=SPLIT, memory_type=MemoryType.MULTI_INSTANCE):
    image = gpu.image(flags=flags, extent=(SIDE, SIDE, 1))
    chain = [vk.BindImageMemoryDeviceGroupInfo(pDeviceIndices=indices, pSplitInstanceBindRegions=regions)]
    gpu.vkBindImageMemory2([{"image": image, "memory": gpu.memory(image, memory_type), "pNext": chain}])
