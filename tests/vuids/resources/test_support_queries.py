from tests.support import Device, Family, pages, row, rows, twin, valid, vk
from tests.vuids.resources.common import ANDROID, DRM, FD, FLAT, LINEAR, MUTABLE, RGBA, SAMPLED, version, view_formats

MODIFIER = vk.PhysicalDeviceImageDrmFormatModifierInfoEXT
IMAGE = {"format": RGBA, "type": FLAT, "usage": SAMPLED}
CUBIC = [vk.FilterCubicImageViewImageFormatPropertiesEXT()]
FULL_CHROMA = "VK_EXT_ycbcr_2plane_444_formats"


def old_device(*hidden):
    """It supports Vulkan 1.2, without maintenance5 and these extensions."""

    def steer(driver):
        driver.set_limit("apiVersion", version(2))
        for extension in ("VK_KHR_maintenance5", *hidden):
            driver.offer(extension, False)

    return Device(api=(1, 2), bare=True, steer=steer)


def viewed_as(kind):
    return [vk.PhysicalDeviceImageViewImageFormatInfoEXT(imageViewType=kind)]


def shared_as(handle_type):
    return [vk.PhysicalDeviceExternalImageFormatInfo(handleType=handle_type)]


@rows(
    row("None-12272", device=twin(old_device(), old_device(FULL_CHROMA)), owners="vkGetPhysicalDeviceFormatProperties"),
    row(
        "None-12273", device=twin(old_device(), old_device(FULL_CHROMA)), owners="vkGetPhysicalDeviceFormatProperties2"
    ),
)
def test_format(gpu, owner):
    gpu.call(owner, vk.FORMAT_G8_B8R8_2PLANE_444_UNORM)


@rows(
    row("tiling-02248", tiling=DRM, owners="vkGetPhysicalDeviceImageFormatProperties"),
    row(
        "externalHandleType-07721",
        externalHandleType=twin(1, 3),
        owners="vkGetPhysicalDeviceExternalImageFormatPropertiesNV",
    ),
)
def test_first_form(gpu, owner, **changes):
    gpu.call(owner, **IMAGE, **changes)


@rows(
    row("tiling-02249", pNext=twin([MODIFIER()], []), given={"tiling": DRM}),
    row("tiling-02249", tiling=twin(DRM, LINEAR), given={"pNext": [MODIFIER()]}),
    row(
        "tiling-02313",
        pNext=twin([MODIFIER(), view_formats(RGBA)], [MODIFIER()]),
        given={"tiling": DRM, "flags": MUTABLE},
    ),
    row(
        "vkGetPhysicalDeviceImageFormatProperties2-pNext-01868",
        pNext=twin(shared_as(ANDROID), shared_as(FD)),
        given={"answers": [vk.AndroidHardwareBufferUsageANDROID()]},
    ),
    row(
        "vkGetPhysicalDeviceImageFormatProperties2-pNext-09004",
        usage=twin(vk.IMAGE_USAGE_HOST_TRANSFER_BIT, SAMPLED),
        given={"answers": [vk.HostImageCopyDevicePerformanceQuery()]},
    ),
    *(
        row(
            "VkFilterCubicImageViewImageFormatPropertiesEXT-pNext-02627",
            pNext=twin(viewed_as(vk.IMAGE_VIEW_TYPE_2D), chain),
            given={"answers": CUBIC},
        )
        for chain in ([], viewed_as(vk.IMAGE_VIEW_TYPE_3D))
    ),
    owners="VkPhysicalDeviceImageFormatInfo2",
)
def test_image(gpu, owner, answers=(), **changes):
    gpu.vkGetPhysicalDeviceImageFormatProperties2(IMAGE | changes, pImageFormatProperties={"pNext": list(answers)})


@rows(
    row("maintenance11-13351", pQueueFamilyIndices=twin([0], [])),
    row(
        "sharingMode-02315",
        pQueueFamilyIndices=twin([0, 1], [0]),
        given={
            "device": Device(without="VK_KHR_maintenance11", steer=lambda it: it.offer("VK_KHR_maintenance11", False))
        },
    ),
    row(
        "sharingMode-02314",
        pQueueFamilyIndices=twin([0, 1], lambda gpu: pages.unreadable()),
        given={"queueFamilyIndexCount": 2},
    ),
    row("sharingMode-02316", pQueueFamilyIndices=twin([0, 1], [0, len(Family)])),
    owners="VkPhysicalDeviceImageDrmFormatModifierInfoEXT",
)
def test_sharing(gpu, owner, **families):
    modifier = MODIFIER(sharingMode=vk.SHARING_MODE_CONCURRENT, **families)
    gpu.vkGetPhysicalDeviceImageFormatProperties2(IMAGE | {"tiling": DRM, "pNext": [modifier]})


@rows(
    row("None-09499", usage=twin(1, 1 << 30), given={"device": old_device()}),
    row("None-09500", usage=twin(1, 0)),
    valid("usage in the chain", pNext=[vk.BufferUsageFlags2CreateInfo(usage=1)]),
    owners="VkPhysicalDeviceExternalBufferInfo",
)
def test_buffer(gpu, owner, **changes):
    gpu.vkGetPhysicalDeviceExternalBufferProperties({"handleType": FD, **changes})
