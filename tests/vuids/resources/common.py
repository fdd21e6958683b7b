"""Values that the tests of resources share."""

from tests.support import Device, vk

BINDING, RESIDENCY, ALIASED = 1, 2, 4  # the sparse flags, of buffers and images alike
RESIDENT = BINDING | RESIDENCY

CUBE = vk.IMAGE_CREATE_CUBE_COMPATIBLE_BIT
MUTABLE = vk.IMAGE_CREATE_MUTABLE_FORMAT_BIT
DISJOINT = vk.IMAGE_CREATE_DISJOINT_BIT
BLOCK_TEXELS = vk.IMAGE_CREATE_BLOCK_TEXEL_VIEW_COMPATIBLE_BIT
SLICES_AS_ARRAY = vk.IMAGE_CREATE_2D_ARRAY_COMPATIBLE_BIT
SLICES_AS_2D = vk.IMAGE_CREATE_2D_VIEW_COMPATIBLE_BIT_EXT
SPLIT = vk.IMAGE_CREATE_SPLIT_INSTANCE_BIND_REGIONS_BIT
SUBSAMPLED = vk.IMAGE_CREATE_SUBSAMPLED_BIT_EXT
IMAGE_REPLAY = vk.IMAGE_CREATE_DESCRIPTOR_BUFFER_CAPTURE_REPLAY_BIT_EXT

COPIED = vk.IMAGE_USAGE_TRANSFER_DST_BIT
SAMPLED = vk.IMAGE_USAGE_SAMPLED_BIT
STORAGE = vk.IMAGE_USAGE_STORAGE_BIT
RENDERED = vk.IMAGE_USAGE_COLOR_ATTACHMENT_BIT
DEPTH_TESTED = vk.IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT
INPUT = vk.IMAGE_USAGE_INPUT_ATTACHMENT_BIT
TRANSIENT = vk.IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT
DENSITY_MAP = vk.IMAGE_USAGE_FRAGMENT_DENSITY_MAP_BIT_EXT
SHADING_RATE = vk.IMAGE_USAGE_FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR

COLOR, DEPTH, STENCIL = vk.IMAGE_ASPECT_COLOR_BIT, vk.IMAGE_ASPECT_DEPTH_BIT, vk.IMAGE_ASPECT_STENCIL_BIT
PLANE_0, PLANE_1, PLANE_2 = (vk.IMAGE_ASPECT_PLANE_0_BIT << plane for plane in range(3))
MEMORY_PLANE_0, MEMORY_PLANE_1 = (vk.IMAGE_ASPECT_MEMORY_PLANE_0_BIT_EXT << plane for plane in range(2))

RGBA, BGRA, R8 = vk.FORMAT_R8G8B8A8_UNORM, vk.FORMAT_B8G8R8A8_UNORM, vk.FORMAT_R8_UNORM
D32, D24S8, BC1 = vk.FORMAT_D32_SFLOAT, vk.FORMAT_D24_UNORM_S8_UINT, vk.FORMAT_BC1_RGBA_UNORM_BLOCK
NV12, YUYV = vk.FORMAT_G8_B8R8_2PLANE_420_UNORM, vk.FORMAT_G8B8G8R8_422_UNORM

LINEAR, OPTIMAL, DRM = vk.IMAGE_TILING_LINEAR, vk.IMAGE_TILING_OPTIMAL, vk.IMAGE_TILING_DRM_FORMAT_MODIFIER_EXT
LINE, FLAT, VOLUME = vk.IMAGE_TYPE_1D, vk.IMAGE_TYPE_2D, vk.IMAGE_TYPE_3D

FD = vk.EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT
DMA_BUF = vk.EXTERNAL_MEMORY_HANDLE_TYPE_DMA_BUF_BIT_EXT
ANDROID = vk.EXTERNAL_MEMORY_HANDLE_TYPE_ANDROID_HARDWARE_BUFFER_BIT_ANDROID
SCREEN = vk.EXTERNAL_MEMORY_HANDLE_TYPE_SCREEN_BUFFER_BIT_QNX

MODIFIERS = vk.ImageDrmFormatModifierListCreateInfoEXT(pDrmFormatModifiers=[0])
WITH_MODIFIER = {"tiling": DRM, "pNext": [MODIFIERS]}
PLANAR = {"format": NV12, "flags": DISJOINT}

GROUP = Device(group=True)
SHADING_RATE_IMAGES = Device(enable="shadingRateImage")
PORTABLE = Device(enable="VK_KHR_portability_subset")


def external(handle_types):
    return vk.ExternalMemoryImageCreateInfo(handleTypes=handle_types)


def view_formats(*formats):
    return vk.ImageFormatListCreateInfo(pViewFormats=list(formats))


def stencil_usage(usage):
    return vk.ImageStencilUsageCreateInfo(stencilUsage=usage)


def replay_data(gpu):
    return [vk.OpaqueCaptureDescriptorDataCreateInfoEXT(opaqueCaptureDescriptorData=gpu.pin(bytes(64)))]


def lacking(vk_format, features, **config):
    """A device on which a format has lost some features."""
    return Device(steer=lambda driver: driver.set_format_features(vk_format, remove=features), **config)


def queues_with_only(capability):
    return Device(limits={"queueFlags": capability}, without="protectedMemory")


def version(minor):
    return 1 << 22 | minor << 12
