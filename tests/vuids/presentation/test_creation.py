import pytest

from tests.support import Device, Family, fires, pages, row, rows, twin, valid, vk
from tests.vuids.presentation.scenes import FIFO, MAILBOX, SHARED, acquire, listing

UNORM, SRGB = vk.FORMAT_R8G8B8A8_UNORM, vk.FORMAT_R8G8B8A8_SRGB
MUTABLE = vk.SWAPCHAIN_CREATE_MUTABLE_FORMAT_BIT_KHR
DEFERRED = vk.SWAPCHAIN_CREATE_DEFERRED_MEMORY_ALLOCATION_BIT_KHR
MULTISAMPLED = vk.SWAPCHAIN_CREATE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_BIT_EXT
LATEST = vk.PRESENT_MODE_FIFO_LATEST_READY_KHR
COLOR, STORAGE = vk.IMAGE_USAGE_COLOR_ATTACHMENT_BIT, vk.IMAGE_USAGE_STORAGE_BIT
CONCURRENT = {"imageSharingMode": vk.SHARING_MODE_CONCURRENT, "pQueueFamilyIndices": [0, 1]}
ONE_SHARED = {"presentMode": SHARED, "minImageCount": 1}
TIMINGS = ("presentTiming", "presentAtAbsoluteTime", "presentAtRelativeTime")
NO_IMAGES = Device(steer=lambda driver: driver.set_image_format(UNORM, supported=False))


def formats(*listed):
    return [vk.ImageFormatListCreateInfo(pViewFormats=list(listed))]


def scaled(**members):
    return vk.SwapchainPresentScalingCreateInfoKHR(**members)


def offering(**members):
    return {"offered": members}


@rows(
    row("imageExtent-01689", imageExtent=(256, 0), says="minimized"),
    row("minImageCount-01383", minImageCount=2, given=ONE_SHARED),
    row(
        "imageSharingMode-01277",
        pQueueFamilyIndices=lambda _: pages.unreadable(),
        given=CONCURRENT | {"queueFamilyIndexCount": 2},
    ),
    row("imageSharingMode-01278", pQueueFamilyIndices=[0], given=CONCURRENT),
    row("imageSharingMode-01428", pQueueFamilyIndices=[1, 1], given=CONCURRENT),
    row("imageSharingMode-01428", pQueueFamilyIndices=[0, len(Family)], given=CONCURRENT),
    valid("ignored families", pQueueFamilyIndices=lambda _: pages.unreadable(), queueFamilyIndexCount=2),
    row(
        "physicalDeviceCount-01429",
        device=twin(Device(group=True), Device()),
        given={"flags": vk.SWAPCHAIN_CREATE_SPLIT_INSTANCE_BIND_REGIONS_BIT_KHR},
    ),
    row("flags-03168", pNext=twin(formats(SRGB, UNORM), formats(SRGB)), given={"flags": MUTABLE}),
    row("flags-03168", pNext=twin(formats(UNORM), []), given={"flags": MUTABLE}),
    row("pNext-04099", pNext=twin(formats(UNORM, SRGB), formats(UNORM, vk.FORMAT_R8_UNORM)), given={"flags": MUTABLE}),
    row("flags-04100", pNext=twin(formats(UNORM), formats(UNORM, SRGB))),
    row("imageFormat-01778", device=NO_IMAGES),
    row("swapchainMaintenance1-10155", without="swapchainMaintenance1", given={"pNext": [listing(FIFO)]}),
    row("swapchainMaintenance1-10157", without="swapchainMaintenance1", given={"flags": DEFERRED}),
    row("presentModeFifoLatestReady-10161", without="presentModeFifoLatestReady", given={"presentMode": LATEST}),
    row("pNext-06752", without="imageCompressionControlSwapchain", given={"pNext": [vk.ImageCompressionControlEXT()]}),
    row("multisampledRenderToSwapchain-12447", without="multisampledRenderToSwapchain", given={"flags": MULTISAMPLED}),
    row(
        "presentTiming-12232",
        without=twin(TIMINGS[1:], TIMINGS),
        given={"flags": vk.SWAPCHAIN_CREATE_PRESENT_TIMING_BIT_EXT},
    ),
    # Against the surface
    row("minImageCount-01272", minImageCount=twin(8, 9)),
    valid("no most images", minImageCount=9, **offering(maxImageCount=0)),
    row("presentMode-02839", minImageCount=2, given=offering(minImageCount=3)),
    valid("one shared image", **ONE_SHARED, **offering(minImageCount=3)),
    row("imageFormat-01273", imageFormat=vk.FORMAT_R16G16B16A16_SFLOAT),
    row("imageFormat-01273", imageColorSpace=vk.COLOR_SPACE_HDR10_ST2084_EXT),
    row("pNext-07781", imageExtent=twin((8192, 1), (8193, 1)), says="8192 by 8192"),
    row("pNext-07781", imageExtent=(256, 255), given=offering(minImageExtent=(256, 256)) | {"pNext": [scaled()]}),
    row(
        "pNext-07782",
        imageExtent=twin((300, 300), (301, 300)),
        given=offering(maxImageExtent=(256, 256), maxScaledImageExtent=(300, 300))
        | {"pNext": [scaled(scalingBehavior=1)]},
    ),
    row("imageArrayLayers-01275", imageArrayLayers=0),
    row("imageArrayLayers-01275", imageArrayLayers=twin(2, 3), given=offering(maxImageArrayLayers=2)),
    row("presentMode-01427", imageUsage=twin(COLOR, STORAGE), given=offering(supportedUsageFlags=COLOR)),
    row(
        "imageUsage-01384",
        imageUsage=twin(COLOR, STORAGE),
        given=ONE_SHARED | offering(sharedPresentSupportedUsageFlags=COLOR),
    ),
    row("preTransform-01279", preTransform=2, given=offering(supportedTransforms=1)),
    row("compositeAlpha-01280", compositeAlpha=2, given=offering(supportedCompositeAlpha=1)),
    row("presentMode-01281", presentMode=MAILBOX, given={"hidden": MAILBOX}),
    row("flags-03187", flags=vk.SWAPCHAIN_CREATE_PROTECTED_BIT_KHR, given=offering(supportsProtected=0)),
    row("flags-12448", flags=twin(DEFERRED, MULTISAMPLED), given=offering(swapchainSupportedFlags=DEFERRED)),
    row(
        "VkSwapchainDisplayNativeHdrCreateInfoAMD-localDimmingEnable-04449",
        offered={"localDimmingSupport": 0},
        given={"pNext": [vk.SwapchainDisplayNativeHdrCreateInfoAMD(localDimmingEnable=1)]},
    ),
    row(
        "VkSwapchainCounterCreateInfoEXT-surfaceCounters-01244",
        offered={"supportedSurfaceCounters": 0},
        given={"pNext": [vk.SwapchainCounterCreateInfoEXT(surfaceCounters=1)]},
    ),
    owners="VkSwapchainCreateInfoKHR",
)
def test_swapchain(gpu, owner, offered=(), hidden=None, **changes):
    gpu.driver.set_surfaces(**dict(offered))
    gpu.vkGetPhysicalDeviceQueueFamilyProperties()  # the Khronos layer learns them from this
    if hidden:
        gpu.driver.hide_present_mode(hidden)
    gpu.swapchain(**changes)


@fires("VUID-VkSwapchainCreateInfoKHR-surface-01270")
def test_unsupported_surface(gpu, broken):
    gpu.driver.refuse_presentation(*[Family.COMPUTE] * (not broken))
    gpu.swapchain()


@rows(
    row("None-07762", hidden=MAILBOX),
    row("presentModeFifoLatestReady-10160", without="presentModeFifoLatestReady", given={"modes": [FIFO, LATEST]}),
    row("pPresentModes-07763", modes=[FIFO, SHARED]),
    row("presentMode-07764", modes=[MAILBOX]),
    owners="VkSwapchainPresentModesCreateInfoKHR",
)
def test_modes(gpu, owner, modes=(FIFO, MAILBOX), hidden=vk.PRESENT_MODE_IMMEDIATE_KHR):
    gpu.driver.hide_present_mode(hidden)
    gpu.swapchain(pNext=[listing(*modes)])


LISTED = {"modes": [listing(FIFO, MAILBOX)]}


@rows(
    row("presentGravityX-07765", presentGravityX=0),
    row("presentGravityX-07766", presentGravityY=0),
    row("scalingBehavior-07767", scalingBehavior=3),
    row("presentGravityX-07768", presentGravityX=3),
    row("presentGravityY-07769", presentGravityY=3),
    row("scalingBehavior-07770", scalingBehavior=4),
    row("scalingBehavior-07771", scalingBehavior=4, given=LISTED),
    row("presentGravityX-07772", presentGravityX=4),
    row("presentGravityX-07773", presentGravityX=4, given=LISTED),
    row("presentGravityY-07774", presentGravityY=4),
    row("presentGravityY-07775", presentGravityY=4, given=LISTED),
    row("swapchainMaintenance1-10154", without="swapchainMaintenance1"),
    owners="VkSwapchainPresentScalingCreateInfoKHR",
)
def test_scaling(gpu, owner, modes=(), **changes):
    gpu.driver.set_surfaces(supportedPresentScaling=3, supportedPresentGravityX=3, supportedPresentGravityY=3)
    gpu.driver.set_surfaces(maxScaledImageExtent=(256, 256))
    scaling = scaled(**{"scalingBehavior": 1, "presentGravityX": 1, "presentGravityY": 1} | changes)
    gpu.swapchain(pNext=[scaling, *modes])


@rows(
    row("oldSwapchain-01933", replaced=True, says="retired"),
    row("oldSwapchain-01933", failed=True, says="retired"),
    row("oldSwapchain-01933", window=8, says="another window"),
    owners="VkSwapchainCreateInfoKHR",
)
def test_replacement(gpu, owner, replaced=False, failed=False, window=7):
    first, second = (gpu.vkCreateXcbSurfaceKHR(connection=pages.writable(), window=each) for each in (7, window))
    old = gpu.swapchain(surface=first)
    if failed:
        gpu.driver.fail("vkCreateSwapchainKHR", vk.ERROR_OUT_OF_DEVICE_MEMORY)
    if replaced or failed:
        gpu.vkCreateSwapchainKHR(old.info, oldSwapchain=old, check=False)
    gpu.swapchain(surface=second, oldSwapchain=old)


@fires("VUID-VkSwapchainCreateInfoKHR-pNext-07781")
def test_shared_swapchains(gpu, broken):
    info = gpu.swapchain().info
    gpu.vkCreateSharedSwapchainsKHR([info], surface=gpu.surface(), imageExtent=(8192 + broken, 1))


def ask_size(gpu, surface, command):
    gpu.call(command, {"surface": surface} if command.endswith("2KHR") else surface)


@pytest.mark.parametrize("form", ["KHR", "2KHR", "2EXT"])
def test_a_window_that_keeps_changing(gpu, form):
    command, old = f"vkGetPhysicalDeviceSurfaceCapabilities{form}", gpu.swapchain()
    surface = old.info.surface
    gpu.driver.resize_surfaces(300, 200)
    gpu.vkAcquireNextImageKHR(old, 0, gpu.semaphore(), 0, check=False)
    assert gpu.result == vk.ERROR_OUT_OF_DATE_KHR
    ask_size(gpu, surface, command)
    gpu.driver.resize_surfaces(400, 200)
    late = gpu.swapchain(surface=surface, oldSwapchain=old, imageExtent=(300, 200))
    acquire(gpu, gpu.swapchain(surface=surface, oldSwapchain=late, imageExtent=(400, 200)))


@fires("VUID-VkSwapchainCreateInfoKHR-pNext-07781", says="400 by 200")
def test_size_from_before_the_last_answer(gpu, broken):
    surface = gpu.surface()
    for width in (300, 400):
        gpu.driver.resize_surfaces(width, 200)
        ask_size(gpu, surface, "vkGetPhysicalDeviceSurfaceCapabilitiesKHR")
    gpu.swapchain(surface=surface, imageExtent=(300 if broken else 400, 200))


def test_a_mode_that_was_offered_stays_right(gpu):
    surface = gpu.surface()
    assert MAILBOX in gpu.vkGetPhysicalDeviceSurfacePresentModesKHR(surface)
    gpu.driver.hide_present_mode(MAILBOX)
    gpu.swapchain(surface=surface, presentMode=MAILBOX)


def test_a_lost_surface(gpu):
    old = gpu.swapchain()
    gpu.driver.lose_surfaces()
    gpu.vkCreateSwapchainKHR(old.info, oldSwapchain=old, check=False)
    assert gpu.result == vk.ERROR_SURFACE_LOST_KHR
