import pytest

from tests.support import Device, Family, fires, pages, row, rows, twin, valid, vk
from tests.vuids.presentation.scenes import FIFO, MAILBOX

SURFACELESS = "VK_GOOGLE_surfaceless_query"
WITH_INFO = [
    "vkGetPhysicalDeviceSurfaceCapabilities2KHR",
    "vkGetPhysicalDeviceSurfaceFormats2KHR",
    "vkGetPhysicalDeviceSurfacePresentModes2EXT",
]
WITH_OPTIONAL = ["vkGetPhysicalDeviceSurfaceFormatsKHR", "vkGetPhysicalDeviceSurfacePresentModesKHR"]
WITH_SURFACE = [
    "vkGetPhysicalDeviceSurfaceCapabilitiesKHR",
    "vkGetPhysicalDeviceSurfaceCapabilities2EXT",
    "vkGetPhysicalDevicePresentRectanglesKHR",
]
OWN_OBJECTS = {
    "Wayland": {"display": None, "surface": None},
    "Xcb": {"connection": None, "window": 7},
    "Xlib": {"dpy": None, "window": 7},
}


@rows(
    row("VkWaylandSurfaceCreateInfoKHR-display-01304", display=0, given={"system": "Wayland"}),
    row(
        "VkWaylandSurfaceCreateInfoKHR-surface-01305", surface=lambda _: pages.unreadable(), given={"system": "Wayland"}
    ),
    row("VkXcbSurfaceCreateInfoKHR-connection-01310", connection=0, given={"system": "Xcb"}),
    row("VkXcbSurfaceCreateInfoKHR-window-01311", window=0, given={"system": "Xcb"}),
    row("VkXlibSurfaceCreateInfoKHR-dpy-01313", dpy=0, given={"system": "Xlib"}),
    row("VkXlibSurfaceCreateInfoKHR-window-01314", window=0, given={"system": "Xlib"}),
)
def test_window_systems(gpu, system, **changes):
    members = {name: value or pages.writable() for name, value in OWN_OBJECTS[system].items()}
    gpu.call(f"vkCreate{system}SurfaceKHR", members | changes)


@fires("VUID-vkDestroySurfaceKHR-surface-01266")
def test_destruction(gpu, broken):
    swapchain = gpu.swapchain()
    if not broken:
        gpu.destroy(swapchain)
    gpu.destroy(swapchain.info.surface)


LAST = twin(len(Family) - 1, len(Family))


@rows(
    row("queueFamilyIndex-01269", family=LAST, owners="vkGetPhysicalDeviceSurfaceSupportKHR"),
    row("queueFamilyIndex-01306", family=LAST, owners="vkGetPhysicalDeviceWaylandPresentationSupportKHR"),
    row("queueFamilyIndex-01312", family=LAST, owners="vkGetPhysicalDeviceXcbPresentationSupportKHR"),
    row("queueFamilyIndex-01315", family=LAST, owners="vkGetPhysicalDeviceXlibPresentationSupportKHR"),
)
def test_queue_families(gpu, owner, family):
    gpu.vkGetPhysicalDeviceQueueFamilyProperties()  # the Khronos layer learns them from this
    subject = gpu.surface() if "Surface" in owner else pages.writable()
    gpu.call(owner, family, subject, *[1] * ("X" in owner))


@rows(
    row("surface-06211", supported=False, owners=WITH_SURFACE),
    row("surface-06525", supported=False, owners=WITH_OPTIONAL),
    row("pSurfaceInfo-06522", supported=False, owners=WITH_INFO),
    row("surface-06212", supported=False, owners="vkGetDeviceGroupSurfacePresentModesKHR"),
    row("pSurfaceInfo-06213", supported=False, owners="vkGetDeviceGroupSurfacePresentModes2EXT"),
    row("surface-06524", surface=0, given={"without": SURFACELESS}, owners=WITH_OPTIONAL),
    row("pSurfaceInfo-06521", surface=0, given={"without": SURFACELESS}, owners=WITH_INFO),
)
def test_questions(gpu, owner, supported=True, surface=None):
    surface = gpu.surface() if surface is None else surface
    gpu.driver.refuse_presentation(*[Family.UNIVERSAL] * supported)
    subject = {"surface": surface} if owner in (*WITH_INFO, "vkGetDeviceGroupSurfacePresentModes2EXT") else surface
    gpu.call(owner, subject)


@fires("VUID-VkPhysicalDeviceSurfaceInfo2KHR-surface-07919", without=SURFACELESS)
def test_destroyed_surface(gpu, broken):
    surface = gpu.surface()
    if broken:
        gpu.destroy(surface)
    gpu.vkGetPhysicalDeviceSurfaceCapabilities2KHR({"surface": surface})


COMPATIBILITY = {"asked": vk.SurfacePresentModeCompatibilityKHR()}
SCALING = {"asked": vk.SurfacePresentScalingCapabilitiesKHR()}


@rows(
    row("pNext-07776", chain=[], given=COMPATIBILITY, warning=True),
    row("pNext-07777", chain=[], given=SCALING, warning=True),
    row("pNext-07778", surface=0, given=COMPATIBILITY),
    row("pNext-07779", surface=0, given=SCALING),
    row("pNext-12446", surface=0, given={"asked": vk.SwapchainFlagsSurfaceCapabilitiesEXT()}),
    row(
        "pNext-02671",
        chain=twin([vk.SurfaceFullScreenExclusiveWin32InfoEXT(hmonitor=1)], []),
        given={"asked": vk.SurfaceCapabilitiesFullScreenExclusiveEXT()},
    ),
    row("VkSurfacePresentModeKHR-presentMode-07780", hidden=FIFO, given=SCALING),
    owners="vkGetPhysicalDeviceSurfaceCapabilities2KHR",
)
def test_chained_capabilities(gpu, owner, asked, chain=None, surface=None, hidden=MAILBOX):
    gpu.driver.hide_present_mode(hidden)
    chain = [vk.SurfacePresentModeKHR(presentMode=FIFO)] if chain is None else chain
    info = {"surface": gpu.surface() if surface is None else surface, "pNext": chain}
    gpu.call(owner, info, pSurfaceCapabilities={"pNext": [asked]})


COMPRESSION = "VK_EXT_image_compression_control_swapchain"
NO_COMPRESSION = Device(without=COMPRESSION, steer=lambda driver: driver.offer(COMPRESSION, False))


@rows(row("VkSurfaceFormat2KHR-pNext-06750", device=NO_COMPRESSION), valid("only supported", without=COMPRESSION))
def test_compression(gpu):
    formats = [{"pNext": [vk.ImageCompressionPropertiesEXT()]}]
    gpu.vkGetPhysicalDeviceSurfaceFormats2KHR(
        {"surface": gpu.surface()}, pSurfaceFormatCount=[1], pSurfaceFormats=formats
    )


@pytest.mark.parametrize("command", WITH_SURFACE)
def test_a_lost_surface_is_not_unsupported(gpu, command):
    surface = gpu.surface()
    gpu.driver.refuse_presentation()
    gpu.driver.lose_surfaces()
    gpu.call(command, surface, check=False)
    assert gpu.driver.calls(command)
