"""What a swapchain may be created with, whatever its surface."""

from ... import Findings, checks, current, features, named, show, vk
from ...api.driver import ask, blank
from ...knowledge.comparisons import needs
from ...knowledge.formats import compatible
from ...knowledge.gates import Gate, need_feature, need_features
from ...knowledge.queue_families import are_families
from ...state.presentation import SHARED_MODES

MUTABLE = vk.VK_SWAPCHAIN_CREATE_MUTABLE_FORMAT_BIT_KHR
LATEST_READY = (vk.VK_PRESENT_MODE_FIFO_LATEST_READY_KHR,)

FLAGS = (
    Gate(
        "swapchainMaintenance1-10157",
        "swapchainMaintenance1",
        vk.VK_SWAPCHAIN_CREATE_DEFERRED_MEMORY_ALLOCATION_BIT_KHR,
    ),
    Gate(
        "multisampledRenderToSwapchain-12447",
        "multisampledRenderToSwapchain",
        vk.VK_SWAPCHAIN_CREATE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_BIT_EXT,
    ),
)
MODE = Gate("presentModeFifoLatestReady-10161", "presentModeFifoLatestReady", values=LATEST_READY)
LISTED_MODE = Gate("presentModeFifoLatestReady-10160", "presentModeFifoLatestReady", values=LATEST_READY)
SCALING = (
    ("scalingBehavior", "scalingBehavior-07767"),
    ("presentGravityX", "presentGravityX-07768"),
    ("presentGravityY", "presentGravityY-07769"),
)


@checks
def features_are_enabled(info: vk.VkSwapchainCreateInfoKHR) -> Findings:
    yield from need_features(FLAGS, info.flags, "VkSwapchainCreateFlagsKHR", show(info).flags)
    yield from need_feature(MODE, info.presentMode, show(info).presentMode)
    if modes := info.find(vk.VkSwapchainPresentModesCreateInfoKHR):
        yield from needs("swapchainMaintenance1-10155", True, "swapchainMaintenance1", show(modes))
    if compression := info.find(vk.VkImageCompressionControlEXT):
        yield from needs("pNext-06752", True, "imageCompressionControlSwapchain", show(compression))
    timed = features.presentTiming or features.presentAtAbsoluteTime or features.presentAtRelativeTime
    if info.flags & vk.VK_SWAPCHAIN_CREATE_PRESENT_TIMING_BIT_EXT and not timed:
        yield (
            "presentTiming-12232",
            f"{show(info).flags} needs the presentTiming, presentAtAbsoluteTime or presentAtRelativeTime feature",
        )


@checks
def values(info: vk.VkSwapchainCreateInfoKHR) -> Findings:
    extent = info.imageExtent
    if not extent.width or not extent.height:
        yield (
            "imageExtent-01689",
            f"{show(info).imageExtent} ({extent.width} by {extent.height}) is empty: "
            "while a window is minimized, wait with the swapchain until it has a size again",
        )
    if info.presentMode in SHARED_MODES and info.minImageCount != 1:
        yield "minImageCount-01383", f"{show(info).minImageCount} must be 1 with {show(info).presentMode}"
    if info.flags & vk.VK_SWAPCHAIN_CREATE_SPLIT_INSTANCE_BIND_REGIONS_BIT_KHR and current.device.group_size == 1:
        yield "physicalDeviceCount-01429", f"{show(info).flags} splits instances, but the device is not a group"


@checks
def sharing(info: vk.VkSwapchainCreateInfoKHR) -> Findings:
    if info.imageSharingMode == vk.VK_SHARING_MODE_CONCURRENT:
        if info.queueFamilyIndexCount < 2:
            yield (
                "imageSharingMode-01278",
                f"{show(info).queueFamilyIndexCount} must be at least 2 for concurrent sharing",
            )
        yield from are_families(unreadable="imageSharingMode-01277", wrong="imageSharingMode-01428", info=info)


@checks
def replaces_its_predecessor(info: vk.VkSwapchainCreateInfoKHR) -> Findings:
    if old := info.oldSwapchain:
        window, old_window = info.surface.output.window, old.presenting.output.window
        if old.presenting.is_retired:
            yield (
                "oldSwapchain-01933",
                f"{show(info).oldSwapchain} was retired by an earlier creation, successful or not",
            )
        elif window and old_window and window != old_window:
            yield "oldSwapchain-01933", f"{show(info).oldSwapchain} belongs to another window than {show(info).surface}"


@checks
def view_formats(info: vk.VkSwapchainCreateInfoKHR) -> Findings:
    listed = info.find(vk.VkImageFormatListCreateInfo)
    if info.flags & MUTABLE and not (listed and any(each == info.imageFormat for each in listed.pViewFormats)):
        yield "flags-03168", f"{show(info).flags} needs a VkImageFormatListCreateInfo with {show(info).imageFormat}"
    if not listed:
        return
    if not info.flags & MUTABLE and listed.viewFormatCount > 1:
        yield (
            "flags-04100",
            f"{show(listed).viewFormatCount} must be 0 or 1 without {named('VkSwapchainCreateFlagsKHR', MUTABLE)}",
        )
    for index, each in enumerate(listed.pViewFormats):
        if not compatible(each, info.imageFormat):
            yield "pNext-04099", f"{show(listed).pViewFormats[index]} is not compatible with {show(info).imageFormat}"


@checks
def images_are_supported(info: vk.VkSwapchainCreateInfoKHR) -> Findings:
    """Only the plain question is put, so a chain that gives a usage of its own is left alone."""
    if not info.imageUsage or info.find(vk.VkImageUsageFlags2CreateInfoKHR):
        return
    flags = vk.VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT | vk.VK_IMAGE_CREATE_EXTENDED_USAGE_BIT if info.flags & MUTABLE else 0
    result = ask(
        vk.vkGetPhysicalDeviceImageFormatProperties,
        current.device.physical_device,
        info.imageFormat,
        vk.VK_IMAGE_TYPE_2D,
        vk.VK_IMAGE_TILING_OPTIMAL,
        info.imageUsage,
        flags,
        blank(vk.VkImageFormatProperties),
    )
    if result == vk.VK_ERROR_FORMAT_NOT_SUPPORTED:
        yield (
            "imageFormat-01778",
            f"the driver supports no image with {show(info).imageFormat} and {show(info).imageUsage}",
        )


@checks
def listed_modes_are_enabled(modes: vk.VkSwapchainPresentModesCreateInfoKHR) -> Findings:
    for index, mode in enumerate(modes.pPresentModes):
        yield from need_feature(LISTED_MODE, mode, show(modes).pPresentModes[index])


@checks
def first_mode_is_listed(info: vk.VkSwapchainCreateInfoKHR) -> Findings:
    modes = info.find(vk.VkSwapchainPresentModesCreateInfoKHR)
    if modes and not any(mode == info.presentMode for mode in modes.pPresentModes):
        yield (
            "VUID-VkSwapchainPresentModesCreateInfoKHR-presentMode-07764",
            f"{show(modes).pPresentModes!s} must include {show(info).presentMode}",
        )


@checks
def scaling_values(scaling: vk.VkSwapchainPresentScalingCreateInfoKHR) -> Findings:
    for member, identifier in SCALING:
        value, shown = getattr(scaling, member), getattr(show(scaling), member)
        yield from needs("swapchainMaintenance1-10154", value != 0, "swapchainMaintenance1", shown)
        if value.bit_count() > 1:
            yield identifier, f"{shown} must not have more than one bit"
    if bool(scaling.presentGravityX) != bool(scaling.presentGravityY):
        yield (
            "presentGravityX-07766" if scaling.presentGravityX else "presentGravityX-07765",
            f"{show(scaling).presentGravityX} and {show(scaling).presentGravityY} must both be given, or neither",
        )
