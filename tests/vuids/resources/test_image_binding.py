from tests.support import MemoryType, fires, row, rows, twin, valid, vk
from tests.vuids.resources.common import (
    DISJOINT,
    MEMORY_PLANE_0,
    MEMORY_PLANE_1,
    NV12,
    PLANAR,
    PLANE_0,
    PLANE_1,
    PLANE_2,
    R8,
    WITH_MODIFIER,
)

BOTH = [PLANE_0, PLANE_1]
MEMORY_PLANES = [MEMORY_PLANE_0, MEMORY_PLANE_1]


@fires("vkBindImageMemory-image-01608")
def test_disjoint_image_as_a_whole(gpu, broken):
    gpu.bind(gpu.image(format=NV12, flags=DISJOINT * broken), gpu.memory())


@rows(
    row("vkBindImageMemory2-pBindInfos-02858", planes=[PLANE_0], says="PLANE_1"),
    row("vkBindImageMemory2-pBindInfos-02858", planes=twin(MEMORY_PLANES, [MEMORY_PLANE_1]), given=WITH_MODIFIER),
    row("vkBindImageMemory2-pBindInfos-04006", planes=[*BOTH, PLANE_0]),
    row("vkBindImageMemory2-pBindInfos-04006", planes=twin([0], [0, 0]), given={"flags": 0}),
    row("image-07736", planes=[*BOTH, 0]),
    row("pNext-01618", flags=0),
    row("image-07460", times=2),
    row("pNext-01619", memory_type=MemoryType.LAZILY_ALLOCATED),
    row("pNext-01620", offset=twin(256, 128)),
    row("pNext-01621", offset=twin(65536 - 12288, 65536 - 12288 + 256)),
    row("VkBindImagePlaneMemoryInfo-planeAspect-02283", planes=[*BOTH, PLANE_2]),
    row(
        "VkBindImagePlaneMemoryInfo-planeAspect-02284",
        planes=twin(MEMORY_PLANES, [*MEMORY_PLANES, PLANE_0]),
        given=WITH_MODIFIER,
    ),
    valid("an alias of a plane", format=R8, flags=DISJOINT | vk.IMAGE_CREATE_ALIAS_BIT, planes=[0]),
    owners="VkBindImageMemoryInfo",
)
def test_planes(gpu, owner, planes=BOTH, memory_type=0, offset=0, times=1, **changes):
    whole = {
        "image": gpu.image(**PLANAR | changes),
        "memory": gpu.memory(memory_type=memory_type),
        "memoryOffset": offset,
    }
    binds = [whole | {"pNext": [vk.BindImagePlaneMemoryInfo(planeAspect=plane)] * bool(plane)} for plane in planes]
    for _ in range(times):
        gpu.vkBindImageMemory2(binds)


@rows(row("VkBindImageMemoryInfo-pNext-01632", memory=0), row("VkBindImageMemoryInfo-pNext-01632", memory=0xBAD0))
def test_memory_is_needed(gpu, memory=None):
    gpu.vkBindImageMemory2([{"image": gpu.image(), "memory": gpu.memory() if memory is None else memory}])


@rows(
    row("image-01630", another=True),
    row("pNext-01631", memory=lambda gpu: gpu.memory()),
    row("VkBindImageMemorySwapchainInfoKHR-imageIndex-01644", index=twin(2, 3)),
    owners="VkBindImageMemoryInfo",
)
def test_swapchain(gpu, owner, another=False, memory=0, index=0):
    swapchain = gpu.swapchain()
    image = gpu.image(extent=(256, 256, 1), pNext=[vk.ImageSwapchainCreateInfoKHR(swapchain=swapchain)])
    chained = vk.BindImageMemorySwapchainInfoKHR(swapchain=gpu.swapchain() if another else swapchain, imageIndex=index)
    gpu.vkBindImageMemory2([{"image": image, "memory": memory, "pNext": [chained]}])
    gpu.image_view(image)
