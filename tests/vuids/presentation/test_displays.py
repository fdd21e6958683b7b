from tests.support import fires, limits, row, rows, twin, valid, vk
from tests.vuids.presentation.scenes import present

OPAQUE, GLOBAL = vk.DISPLAY_PLANE_ALPHA_OPAQUE_BIT_KHR, vk.DISPLAY_PLANE_ALPHA_GLOBAL_BIT_KHR
WHOLE = {"extent": (256, 256)}
HDMI = vk.DisplaySurfaceStereoCreateInfoNV(stereoType=vk.DISPLAY_SURFACE_STEREO_TYPE_HDMI_3D_NV)


def display(gpu):
    return gpu.vkGetDisplayPlaneSupportedDisplaysKHR(0)[0]


def listed_mode(gpu):
    return gpu.vkGetDisplayModePropertiesKHR(display(gpu))[0].displayMode


def new_mode(gpu, **changes):
    info = {"parameters": {"visibleRegion": {"width": 256, "height": 256}, "refreshRate": 30000}}
    return gpu.vkCreateDisplayModeKHR(display(gpu), info, **changes)


def surface(gpu, mode=None, **changes):
    info = {"displayMode": mode or listed_mode(gpu), "transform": 1, "alphaMode": OPAQUE, "imageExtent": (256, 256)}
    return gpu.vkCreateDisplayPlaneSurfaceKHR(info | changes)


@fires("VUID-vkGetDisplayPlaneSupportedDisplaysKHR-planeIndex-01249")
def test_plane(gpu, broken):
    gpu.vkGetDisplayPlaneSupportedDisplaysKHR(int(broken))


@rows(
    row("width-01990", parameters__visibleRegion__width=0),
    row("height-01991", parameters__visibleRegion__height=0),
    row("refreshRate-01992", parameters__refreshRate=0),
    owners="VkDisplayModeParametersKHR",
)
def test_modes(gpu, owner, **changes):
    new_mode(gpu, **changes)


@rows(
    row("planeIndex-01252", planeIndex=1),
    row("planeReorderPossible-01253", planeStackIndex=1, says="number of display planes"),
    row(
        "planeReorderPossible-01253", planeStackIndex=1, given={"offered": {"planeReorderPossible": 0}}, says="reorder"
    ),
    row("alphaMode-01254", globalAlpha=twin(1, 1.5), given={"alphaMode": GLOBAL}),
    valid("ignored alpha", globalAlpha=1.5),
    row("alphaMode-01255", alphaMode=GLOBAL, given={"offered": {"supportedAlpha": OPAQUE}}),
    row("transform-06740", transform=vk.SURFACE_TRANSFORM_ROTATE_90_BIT_KHR),
    row("width-01256", imageExtent=twin((1, limits.maxImageDimension2D), (1, limits.maxImageDimension2D + 1))),
    owners="VkDisplaySurfaceCreateInfoKHR",
)
def test_surfaces(gpu, owner, offered=(), **changes):
    gpu.driver.set_surfaces(**dict(offered))
    surface(gpu, **changes)


@fires("VUID-VkDisplaySurfaceCreateInfoKHR-pNext-10284")
def test_stereo(gpu, broken):
    gpu.driver.set_surfaces(hdmi3DSupported=not broken)
    answers = [{"pNext": [vk.DisplayModeStereoPropertiesNV()]}]
    gpu.vkGetDisplayModeProperties2KHR(display(gpu), pPropertyCount=[1], pProperties=answers)
    gpu.reusable = False  # the mode outlasts the test
    surface(gpu, pNext=[HDMI])


@rows(row("pSwapchains-01293", mode=new_mode), row("pSwapchains-10285", pNext=[HDMI]), owners="vkQueuePresentKHR")
def test_two_planes(gpu, owner, **changes):
    present(gpu, gpu.swapchain(surface=surface(gpu)), gpu.swapchain(surface=surface(gpu, **changes)))


@rows(
    row("srcRect-01257", srcRect={"offset": (1, 0), **WHOLE}),
    row("dstRect-01258", dstRect={"offset": (0, -1), **WHOLE}),
    row("persistentContent-01259", keeps=False, given={"persistent": True}),
    owners="VkDisplayPresentInfoKHR",
)
def test_regions(gpu, owner, keeps=True, **changes):
    gpu.driver.set_surfaces(persistentContent=keeps)
    regions = vk.DisplayPresentInfoKHR(**{"srcRect": WHOLE, "dstRect": WHOLE} | changes)
    present(gpu, gpu.swapchain(surface=surface(gpu)), pNext=[regions])
