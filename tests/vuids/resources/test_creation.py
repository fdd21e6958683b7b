from tests.support import Device, Family, pages, row, rows, twin, valid, vk
from tests.vuids.resources.common import BINDING, COPIED, NV12, SAMPLED, queues_with_only, version

CREATORS = {"VkBufferCreateInfo": "buffer", "VkImageCreateInfo": "image"}
TWO_PLANE_444 = vk.FORMAT_G8_B8R8_2PLANE_444_UNORM


COMPUTE, TRANSFER, DATA_GRAPH = map(
    queues_with_only, (vk.QUEUE_COMPUTE_BIT, vk.QUEUE_TRANSFER_BIT, vk.QUEUE_DATA_GRAPH_BIT_ARM)
)


@rows(
    row("vkCreateBuffer-device-09664", device=twin(TRANSFER, DATA_GRAPH), given={"make": "buffer"}),
    row("vkCreateImage-device-09666", device=twin(TRANSFER, DATA_GRAPH), given={"make": "image"}),
    row("vkCreateBufferView-device-09665", device=twin(COMPUTE, TRANSFER), given={"make": "buffer_view"}),
    row("vkCreateImageView-device-09667", device=twin(COMPUTE, TRANSFER), given={"make": "image_view"}),
    row("vkCreateSampler-device-09668", device=twin(COMPUTE, TRANSFER), given={"make": "sampler"}),
)
def test_queues(gpu, make):
    getattr(gpu, make)()


def sharing_rows(owner, none, one, unreadable, wrong):
    return (
        row(none, pQueueFamilyIndices=twin([0], []), owners=owner),
        row(one, pQueueFamilyIndices=[0], given={"without": "maintenance11"}, owners=owner),
        row(unreadable, pQueueFamilyIndices=lambda gpu: pages.at_edge(4), queueFamilyIndexCount=2, owners=owner),
        row(wrong, pQueueFamilyIndices=twin([0, len(Family) - 1], [0, len(Family)]), owners=owner),
        row(wrong, pQueueFamilyIndices=[1, 0, 1], says="twice", owners=owner),
        valid("exclusive", sharingMode=0, pQueueFamilyIndices=0xBAD, queueFamilyIndexCount=7, owners=owner),
    )


@rows(
    *sharing_rows(
        "VkBufferCreateInfo", "maintenance11-13353", "sharingMode-00914", "sharingMode-00913", "sharingMode-01419"
    ),
    *sharing_rows(
        "VkImageCreateInfo", "maintenance11-13354", "sharingMode-00942", "sharingMode-00941", "sharingMode-01420"
    ),
)
def test_sharing(gpu, owner, **changes):
    gpu.vkGetPhysicalDeviceQueueFamilyProperties()  # the Khronos layer knows only the families that were asked for
    getattr(gpu, CREATORS[owner])(
        **{"sharingMode": vk.SHARING_MODE_CONCURRENT, "pQueueFamilyIndices": [0, 1]} | changes
    )


def _with_texel_buffers(driver):
    driver.set_format_features(TWO_PLANE_444, add=vk.FORMAT_FEATURE_UNIFORM_TEXEL_BUFFER_BIT)


VULKAN_1_2 = Device(api=(1, 2), limits={"apiVersion": version(2)}, steer=_with_texel_buffers)


@rows(
    row("None-12278", without="ycbcr2plane444Formats", owners="VkBufferViewCreateInfo"),
    row("None-12279", without="ycbcr2plane444Formats", owners="VkImageCreateInfo"),
    valid("Vulkan 1.3", device=Device(), without="ycbcr2plane444Formats", owners="VkImageCreateInfo"),
    device=VULKAN_1_2,
)
def test_two_plane_444(gpu, owner):
    if owner == "VkImageCreateInfo":
        gpu.image(format=TWO_PLANE_444)
    else:
        gpu.buffer_view(gpu.bound_buffer(usage=vk.BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT), format=TWO_PLANE_444)


@rows(
    row("VkImageViewCreateInfo-None-12280", format=TWO_PLANE_444, also=("image-12397", "format-12398")),
    device=VULKAN_1_2,
    without="ycbcr2plane444Formats",
)
def test_view_as_two_plane_444(gpu, format=NV12):
    flags, usage = vk.IMAGE_CREATE_VIDEO_PROFILE_INDEPENDENT_BIT_KHR, vk.IMAGE_USAGE_VIDEO_DECODE_DST_BIT_KHR
    gpu.image_view(gpu.bound_image(format=NV12, flags=flags, usage=usage), format=format)


UNIT = 64 * 64 * 4  # the default image
SPACE = {
    "sparseAddressSpaceSize": 2 * UNIT,
    "extendedSparseAddressSpaceSize": 3 * UNIT,
    "extendedSparseBufferUsageFlags": SAMPLED,
    "extendedSparseImageUsageFlags": SAMPLED,
}


def space_rows(owner, plain, basic, extended):
    return (
        row(plain, count=twin(2, 3), given={"without": "extendedSparseAddressSpace"}, owners=owner),
        row(basic, count=twin(2, 3), owners=owner),
        row(extended, count=twin(3, 4), given={"usage": SAMPLED}, owners=owner),
        valid("destroyed in turn", count=5, keep=False, owners=owner),
    )


@rows(
    *space_rows("vkCreateBuffer", "flags-00911", "flags-09383", "flags-09384"),
    *space_rows("vkCreateImage", "flags-00939", "flags-09385", "flags-09386"),
    device=Device(limits=SPACE),
)
def test_sparse_address_space(gpu, owner, count, usage=COPIED, keep=True):
    for _ in range(count):
        made = (
            gpu.image(flags=BINDING, usage=usage)
            if owner == "vkCreateImage"
            else gpu.buffer(flags=BINDING, usage=usage, size=UNIT)
        )
        if not keep:
            gpu.destroy(made)
