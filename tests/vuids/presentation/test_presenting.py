from tests.support import Device, Family, fires, row, rows, twin, valid, vk
from tests.vuids.presentation.scenes import FIFO, MAILBOX, drawn, listing, present

LOCAL, REMOTE, SUM, MULTI = 1, 2, 4, 8  # the modes of a device group
TURNED = {"preTransform": vk.SURFACE_TRANSFORM_ROTATE_90_BIT_KHR}


@fires("VUID-vkQueuePresentKHR-pSwapchains-01292")
def test_queue(gpu, broken):
    gpu.driver.refuse_presentation(Family.COMPUTE if broken else Family.TRANSFER)
    present(gpu, gpu.swapchain(), queue=gpu.queue(Family.COMPUTE))


@rows(row("pSwapchain-09231", same=True), row("pSwapchains-09199", chain=[]), owners="VkPresentInfoKHR")
def test_two_swapchains(gpu, owner, same=False, chain=None):
    first = gpu.swapchain(pNext=[listing(FIFO)])
    present(gpu, first, first if same else gpu.swapchain(pNext=[listing(FIFO)] if chain is None else chain))


def parallel(identifier, structure, member, element):
    return row(identifier, chain=twin([structure(**{member: [element]})], [structure(**{member: [element] * 2})]))


def tensors(gpu):
    description = {"format": vk.FORMAT_R8_UINT, "pDimensions": [4], "usage": vk.TENSOR_USAGE_SHADER_BIT_ARM}
    return vk.FrameBoundaryTensorsARM(pTensors=[gpu.vkCreateTensorARM(pDescription=description)])


@rows(
    parallel("VkPresentRegionsKHR-swapchainCount-01260", vk.PresentRegionsKHR, "pRegions", {}),
    parallel("VkPresentTimesInfoGOOGLE-swapchainCount-01247", vk.PresentTimesInfoGOOGLE, "pTimes", {}),
    parallel("VkPresentIdKHR-swapchainCount-04998", vk.PresentIdKHR, "pPresentIds", 0),
    parallel("VkPresentId2KHR-swapchainCount-10818", vk.PresentId2KHR, "pPresentIds", 0),
    parallel(
        "VkSwapchainPresentModeInfoKHR-swapchainCount-07760", vk.SwapchainPresentModeInfoKHR, "pPresentModes", FIFO
    ),
    parallel("VkSwapchainPresentFenceInfoKHR-swapchainCount-07757", vk.SwapchainPresentFenceInfoKHR, "pFences", 0),
    row(
        "VkPresentInfoKHR-swapchainMaintenance1-10158",
        without="swapchainMaintenance1",
        given={"chain": [vk.SwapchainPresentFenceInfoKHR(pFences=[0])], "modes": []},
    ),
    row(
        "VkPresentInfoKHR-pNext-09759",
        chain=twin(lambda gpu: [tensors(gpu), vk.FrameBoundaryEXT()], lambda gpu: [tensors(gpu)]),
    ),
    row(
        "VkSwapchainPresentModeInfoKHR-pPresentModes-07761",
        modes=twin([listing(FIFO, MAILBOX)], [listing(FIFO)]),
        given={"chain": [vk.SwapchainPresentModeInfoKHR(pPresentModes=[MAILBOX])]},
    ),
    row(
        "VkSetPresentConfigNV-numFramesPerBatch-10581",
        chain=twin(*([vk.SetPresentConfigNV(numFramesPerBatch=n)] for n in (8, 9))),
    ),
)
def test_chains(gpu, chain, modes=None):
    flags = vk.SWAPCHAIN_CREATE_PRESENT_ID_2_BIT_KHR
    present(gpu, gpu.swapchain(flags=flags, pNext=[listing(FIFO)] if modes is None else modes), pNext=chain)


@rows(
    row("offset-04864", rectangle=twin({"extent": (200, 100)}, {"offset": (1, 0), "extent": (200, 100)})),
    row("offset-04864", rectangle=twin({"extent": (100, 200)}, {"extent": (200, 100)}), given=TURNED),
    row("layer-01262", rectangle=twin({"layer": 1}, {"layer": 2})),
    owners="VkRectLayerKHR",
)
def test_regions(gpu, owner, rectangle, **changes):
    swapchain = gpu.swapchain(imageExtent=(200, 100), imageArrayLayers=2, **changes)
    present(gpu, swapchain, pNext=[vk.PresentRegionsKHR(pRegions=[{"pRectangles": [{"extent": (1, 1)} | rectangle]}])])


@rows(
    row("swapchainCount-01297", masks=twin([], [1, 1])),
    row("mode-01298", masks=[3]),
    row("mode-01298", masks=[2], given={"engines": (3, 0)}),
    row("mode-01299", engines=twin((3, 0), (1, 0)), given={"mode": REMOTE, "masks": [2]}),
    row("mode-01300", engines=twin((3, 0), (1, 2)), given={"mode": SUM, "masks": [3]}),
    row("mode-01301", engines=twin((1, 2), (3, 0)), given={"mode": MULTI, "masks": [3]}),
    row("pDeviceMasks-01302", acquired=2),
    row("mode-01303", modes=LOCAL, given={"mode": SUM}),
    valid("one device", device=Device()),
    owners="VkDeviceGroupPresentInfoKHR",
    device=Device(group=True),
)
def test_groups(gpu, owner, mode=LOCAL, masks=(1,), engines=(3, 3), modes=0xF, acquired=None):
    gpu.driver.set_surfaces(presentMask=(*engines, *[0] * 30))
    swapchain = gpu.swapchain(pNext=[vk.DeviceGroupSwapchainCreateInfoKHR(modes=modes)])
    index = drawn(gpu, swapchain, command="vkAcquireNextImage2KHR", deviceMask=acquired or (*masks, 1)[0])
    present(gpu, swapchain, indices=[index], pNext=[vk.DeviceGroupPresentInfoKHR(pDeviceMasks=list(masks), mode=mode)])
