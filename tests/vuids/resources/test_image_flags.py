from tests.support import PORTABLE, Device, row, rows, twin, valid, vk
from tests.vuids.resources.common import (
    ALIASED,
    BC1,
    BINDING,
    BLOCK_TEXELS,
    CUBE,
    D24S8,
    D32,
    DEPTH_TESTED,
    DISJOINT,
    GROUP,
    IMAGE_REPLAY,
    INPUT,
    MUTABLE,
    RENDERED,
    RESIDENCY,
    RESIDENT,
    RGBA,
    SAMPLED,
    SLICES_AS_2D,
    SLICES_AS_ARRAY,
    SPLIT,
    SUBSAMPLED,
    TRANSIENT,
    VOLUME,
    stencil_usage,
)

PROTECTED = vk.IMAGE_CREATE_PROTECTED_BIT
CORNERS = vk.IMAGE_CREATE_CORNER_SAMPLED_BIT_NV
HOST = vk.IMAGE_USAGE_HOST_TRANSFER_BIT
SIXTEEN_SAMPLES = Device(limits={"framebufferColorSampleCounts": 31})


def gate(identifier, feature, **given):
    return row(identifier, without=feature, given=given)


def stencil(usage, valid_usage, broken_usage):
    return {
        "pNext": twin([stencil_usage(valid_usage)], [stencil_usage(broken_usage)]),
        "given": {"format": D24S8, "usage": usage},
    }


@rows(
    gate("flags-00969", "sparseBinding", flags=BINDING),
    gate("flags-01924", "sparseResidencyAliased", flags=BINDING | ALIASED),
    gate("flags-01890", "protectedMemory", flags=PROTECTED),
    gate("flags-08328", "videoMaintenance1", flags=vk.IMAGE_CREATE_VIDEO_PROFILE_INDEPENDENT_BIT_KHR),
    gate("flags-13355", "maintenance11", flags=vk.IMAGE_CREATE_ALIAS_SINGLE_LAYER_DESCRIPTOR_BIT_KHR),
    gate(
        "multisampledRenderToSingleSampled-06882",
        "multisampledRenderToSingleSampled",
        flags=vk.IMAGE_CREATE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_BIT_EXT,
    ),
    gate("flags-08104", ("descriptorBufferCaptureReplay", "descriptorHeapCaptureReplay"), flags=IMAGE_REPLAY),
    gate(
        "imageView2DOn3DImage-04459", "imageView2DOn3DImage", flags=SLICES_AS_ARRAY, imageType=VOLUME, device=PORTABLE
    ),
    gate("imageType-10197", "maintenance9", flags=SLICES_AS_2D | BINDING, imageType=VOLUME),
    gate("usage-10245", "hostImageCopy", usage=HOST),
    gate("tileMemoryHeap-10766", "tileMemoryHeap", usage=RENDERED | vk.IMAGE_USAGE_TILE_MEMORY_BIT_QCOM),
    gate("imageType-00971", "sparseResidencyImage2D", flags=RESIDENT),
    gate("imageType-00972", "sparseResidencyImage3D", flags=RESIDENT, imageType=VOLUME),
    gate("imageType-00973", "sparseResidency2Samples", flags=RESIDENT, samples=2),
    gate("imageType-00974", "sparseResidency4Samples", flags=RESIDENT, samples=4),
    gate("imageType-00975", "sparseResidency8Samples", flags=RESIDENT, samples=8),
    gate("imageType-00976", "sparseResidency16Samples", flags=RESIDENT, samples=16, device=SIXTEEN_SAMPLES),
    row("flags-00987", flags=twin(RESIDENT, RESIDENCY)),
    row("flags-00987", pNext=[vk.ImageCreateFlags2CreateInfoKHR(flags=RESIDENCY)], says="Flags2CreateInfoKHR"),
    valid("flags in the chain", flags=RESIDENCY, pNext=[vk.ImageCreateFlags2CreateInfoKHR(flags=MUTABLE)]),
    row("flags-01573", flags=twin(BLOCK_TEXELS | MUTABLE, BLOCK_TEXELS), given={"format": BC1}),
    row("flags-01572", format=twin(BC1, RGBA), given={"flags": BLOCK_TEXELS | MUTABLE}),
    row("None-01891", flags=twin(PROTECTED, PROTECTED | BINDING)),
    row("flags-09403", flags=twin(SLICES_AS_ARRAY, SLICES_AS_ARRAY | BINDING), given={"imageType": VOLUME}),
    row("flags-02051", flags=twin(CORNERS, CORNERS | CUBE), given={"arrayLayers": 6}),
    row("flags-02051", format=D32, given={"flags": CORNERS}),
    row("flags-02567", flags=twin(SUBSAMPLED, SUBSAMPLED | CUBE), given={"arrayLayers": 6}),
    row("physicalDeviceCount-01421", device=twin(GROUP, Device()), given={"flags": SPLIT}),
    row("format-01577", flags=twin(DISJOINT | vk.IMAGE_CREATE_ALIAS_BIT, DISJOINT)),
    row(
        "flags-01533",
        format=twin(D32, RGBA),
        given={"flags": vk.IMAGE_CREATE_SAMPLE_LOCATIONS_COMPATIBLE_DEPTH_BIT_EXT},
    ),
    row("usage-00963", usage=twin(TRANSIENT | RENDERED, TRANSIENT | RENDERED | SAMPLED)),
    row("usage-00966", usage=twin(TRANSIENT | INPUT, TRANSIENT)),
    row("None-01925", flags=BINDING, given={"usage": TRANSIENT | RENDERED}),
    row("format-02795", **stencil(DEPTH_TESTED, DEPTH_TESTED, SAMPLED)),
    row("format-02796", **stencil(SAMPLED, INPUT, DEPTH_TESTED)),
    row("format-02797", **stencil(INPUT | TRANSIENT, INPUT | TRANSIENT, INPUT)),
    row("format-02798", **stencil(INPUT, INPUT, INPUT | TRANSIENT)),
    row(
        "VkImageStencilUsageCreateInfo-stencilUsage-02539",
        **stencil(INPUT | TRANSIENT, INPUT | TRANSIENT, INPUT | TRANSIENT | SAMPLED),
    ),
    row(
        "VkImageStencilUsage2CreateInfoKHR-stencilUsage-12443",
        pNext__0__stencilUsage=INPUT | TRANSIENT | SAMPLED,
        given={
            "format": D24S8,
            "usage": INPUT | TRANSIENT,
            "pNext": [vk.ImageStencilUsage2CreateInfoKHR(stencilUsage=INPUT | TRANSIENT)],
        },
    ),
    row(
        "pNext-12442",
        pNext=twin(
            [stencil_usage(INPUT)], [stencil_usage(INPUT), vk.ImageStencilUsage2CreateInfoKHR(stencilUsage=INPUT)]
        ),
        given={"format": D24S8, "usage": INPUT},
    ),
    owners="VkImageCreateInfo",
)
def test_image(gpu, owner, **changes):
    gpu.image(**changes)
