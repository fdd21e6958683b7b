from tests.support import row, rows, twin, valid, vk
from tests.vuids.resources.common import (
    ANDROID,
    COLOR,
    DEPTH,
    DISJOINT,
    MEMORY_PLANE_0,
    MEMORY_PLANE_1,
    NV12,
    PLANAR,
    PLANE_0,
    PLANE_1,
    PLANE_2,
    SAMPLED,
    SCREEN,
    WITH_MODIFIER,
    external,
)

DRM_PLANES = PLANAR | WITH_MODIFIER
ALIAS = {"flags": DISJOINT | vk.IMAGE_CREATE_ALIAS_BIT}
PLANE_INFO = "VkImagePlaneMemoryRequirementsInfo"


@rows(
    row("image-01588", flags=DISJOINT, given={"format": NV12}),
    row("image-04004", pNext=[external(ANDROID)]),
    row("image-08960", pNext=[external(SCREEN)]),
    owners="vkGetImageMemoryRequirements",
)
def test_query(gpu, owner, **image):
    gpu.requirements(gpu.image(**image))


@rows(
    row("image-01589", plane=twin(PLANE_0, 0), given=PLANAR),
    row("image-02279", plane=twin(MEMORY_PLANE_0, 0), given=ALIAS | WITH_MODIFIER),
    row("image-01590", flags=0, given=PLANAR | {"plane": PLANE_0}),
    row("image-02280", plane=PLANE_0, given=ALIAS),
    row("image-01897", pNext=[external(ANDROID)]),
    row("image-08961", pNext=[external(SCREEN)]),
    row(f"{PLANE_INFO}-planeAspect-02281", plane=twin(PLANE_1, PLANE_2), given=PLANAR),
    row(f"{PLANE_INFO}-planeAspect-02282", plane=twin(MEMORY_PLANE_1, MEMORY_PLANE_1 << 1), given=DRM_PLANES),
    owners="VkImageMemoryRequirementsInfo2",
)
def test_query_of_plane(gpu, owner, plane=0, **image):
    chain = [vk.ImagePlaneMemoryRequirementsInfo(planeAspect=plane)] if plane else None
    gpu.vkGetImageMemoryRequirements2(image=gpu.image(**image), pNext=chain)


@rows(
    row("pCreateInfo-06416", pNext=[vk.ImageSwapchainCreateInfoKHR()]),
    row("pCreateInfo-12489", **WITH_MODIFIER),
    row("pNext-06996", format=0, usage=SAMPLED, pNext=[vk.ExternalFormatANDROID(externalFormat=7)]),
    row("pNext-08962", format=0, usage=SAMPLED, pNext=[vk.ExternalFormatQNX(externalFormat=7)]),
    row("pCreateInfo-06417", plane=twin(PLANE_0, 0), given=PLANAR, also="pCreateInfo-06419"),
    row("pCreateInfo-06419", plane=twin(PLANE_1, PLANE_2), given=PLANAR),
    row("planeAspect-12399", plane=twin(COLOR, COLOR | DEPTH)),
    valid("an alias of a plane", **ALIAS),
    owners="VkDeviceImageMemoryRequirements",
)
def test_query_without_image(gpu, owner, plane=0, **image):
    gpu.vkGetDeviceImageMemoryRequirements(pCreateInfo=gpu.image_info(**image), planeAspect=plane)
