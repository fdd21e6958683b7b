from tests.support import PORTABLE, Device, format_lacking, limits, row, rows, twin, valid, vk
from tests.vuids.resources.common import CLAMPED, NV12, RGBA, replay_data

EDGE, BORDER = vk.SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE, vk.SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER
LINEAR, CUBIC = vk.FILTER_LINEAR, vk.FILTER_CUBIC_EXT
PLAIN = CLAMPED | {"maxAnisotropy": 1}
UNNORMALIZED = {"unnormalizedCoordinates": 1}
SUBSAMPLED = {"flags": vk.SAMPLER_CREATE_SUBSAMPLED_BIT_EXT}
PROCESSING = {"flags": vk.SAMPLER_CREATE_IMAGE_PROCESSING_BIT_QCOM}
REPLAY = vk.SAMPLER_CREATE_DESCRIPTOR_BUFFER_CAPTURE_REPLAY_BIT_EXT
MINIMUM = [vk.SamplerReductionModeCreateInfo(reductionMode=vk.SAMPLER_REDUCTION_MODE_MIN)]
FLOAT_BORDER, INT_BORDER = vk.BORDER_COLOR_FLOAT_CUSTOM_EXT, vk.BORDER_COLOR_INT_CUSTOM_EXT
BIAS, ANISOTROPY = limits.maxSamplerLodBias, limits.maxSamplerAnisotropy
ONE_FILTER = format_lacking(NV12, vk.FORMAT_FEATURE_SAMPLED_IMAGE_YCBCR_CONVERSION_SEPARATE_RECONSTRUCTION_FILTER_BIT)

# What unnormalized coordinates, subsampling and image processing all rule out, in the order of their statements.
EXTRAS = (
    {"minFilter": LINEAR},
    {"mipmapMode": vk.SAMPLER_MIPMAP_MODE_LINEAR},
    {"maxLod": 1},
    {"addressModeV": twin(BORDER, vk.SAMPLER_ADDRESS_MODE_REPEAT)},
    {"anisotropyEnable": 1},
    {"compareEnable": 1},
)


def plain(mode, member, *numbers):
    return (row(f"{member}-{number:05}", **extra, given=mode) for number, extra in zip(numbers, EXTRAS, strict=True))


def custom(vk_format=RGBA):
    return {"borderColor": FLOAT_BORDER, "pNext": [vk.SamplerCustomBorderColorCreateInfoEXT(format=vk_format)]}


@rows(
    *plain(UNNORMALIZED, "unnormalizedCoordinates", 1072, 1073, 1074, 1075, 1076, 1077),
    *plain(SUBSAMPLED, "flags", 2574, 2575, 2576, 2577, 2578, 2579),
    *plain(PROCESSING, "flags", 6964, 6965, 6966, 6967, 6969, 6970),
    row("flags-02580", **UNNORMALIZED, given=SUBSAMPLED),
    row("flags-06968", addressModeU=BORDER, given=PROCESSING | {"borderColor": vk.BORDER_COLOR_INT_OPAQUE_WHITE}),
    row("mipLodBias-01069", mipLodBias=twin(-BIAS, -BIAS - 0.5)),
    row("samplerMipLodBias-04467", without="samplerMipLodBias", given={"mipLodBias": 1, "device": PORTABLE}),
    row("maxLod-01973", minLod=twin(1, 1.5), given={"maxLod": 1}),
    row("anisotropyEnable-01070", without="samplerAnisotropy", given={"anisotropyEnable": 1}),
    row("anisotropyEnable-01071", maxAnisotropy=twin(ANISOTROPY, ANISOTROPY + 1), given={"anisotropyEnable": 1}),
    row("anisotropyEnable-01071", anisotropyEnable=1, given={"maxAnisotropy": 0}),
    row("addressModeU-01078", addressModeW=BORDER, given={"borderColor": 99}),
    row("compareEnable-01080", compareEnable=1, given={"compareOp": 99}),
    row(
        "addressModeU-01079",
        without="samplerMirrorClampToEdge",
        given={"addressModeV": vk.SAMPLER_ADDRESS_MODE_MIRROR_CLAMP_TO_EDGE},
    ),
    row("magFilter-01081", anisotropyEnable=1, given={"minFilter": CUBIC}),
    row("magFilter-07911", without="VK_EXT_filter_cubic", given={"magFilter": CUBIC, "pNext": MINIMUM}),
    row("pNext-06726", without="samplerFilterMinmax", given={"pNext": MINIMUM}),
    row("compareEnable-01423", compareEnable=1, given={"pNext": MINIMUM}),
    row(
        "nonSeamlessCubeMap-06788",
        without="nonSeamlessCubeMap",
        given={"flags": vk.SAMPLER_CREATE_NON_SEAMLESS_CUBE_MAP_BIT_EXT},
    ),
    row("flags-08110", without="descriptorBufferCaptureReplay", given={"flags": REPLAY}),
    row("pNext-08111", flags=twin(REPLAY, 0), given={"pNext": replay_data}),
    row("borderColor-04011", pNext=None, given=custom()),
    row("customBorderColors-04085", without="customBorderColors", given=custom()),
    row(
        "VkSamplerCustomBorderColorCreateInfoEXT-format-04014",
        without="customBorderColorWithoutFormat",
        given=custom(0),
    ),
    row("VkSamplerCustomBorderColorCreateInfoEXT-format-07605", borderColor=INT_BORDER, given=custom()),
    valid("integer border for stencil", **custom(vk.FORMAT_D24_UNORM_S8_UINT) | {"borderColor": INT_BORDER}),
    row(
        "VkSamplerBorderColorComponentMappingCreateInfoEXT-borderColorSwizzle-06437",
        without="borderColorSwizzle",
        given={"pNext": [vk.SamplerBorderColorComponentMappingCreateInfoEXT()]},
    ),
    owners="VkSamplerCreateInfo",
)
def test_sampler(gpu, owner, **changes):
    gpu.sampler(**PLAIN | changes)


@rows(
    row("minFilter-01645", device=ONE_FILTER, given={"magFilter": LINEAR}),
    valid("the conversion's filter", device=ONE_FILTER),
    row("addressModeU-01646", addressModeW=BORDER),
    row("addressModeU-01646", anisotropyEnable=1),
    row("None-01647", chain=MINIMUM),
    owners="VkSamplerCreateInfo",
)
def test_sampler_with_conversion(gpu, owner, chain=(), **changes):
    conversion = vk.SamplerYcbcrConversionInfo(conversion=gpu.vkCreateSamplerYcbcrConversion(format=NV12))
    gpu.sampler(pNext=[conversion, *chain], **PLAIN | changes)


@rows(
    row("vkCreateSampler-maxSamplerAllocationCount-04110", count=twin(3, 4)),
    row("VkSamplerCreateInfo-None-04012", count=twin(2, 3), given=custom()),
    valid("destroyed in turn", count=5, keep=False, **custom()),
    valid("pairs that share a handle", count=5, keep=False, shared=True, **custom()),
    device=Device(limits={"maxSamplerAllocationCount": 3, "maxCustomBorderColorSamplers": 2}),
)
def test_count(gpu, count, keep=True, shared=False, **changes):
    for _ in range(count):
        sampler = gpu.sampler(**changes)
        if shared:
            gpu.driver.repeat_handle()
            gpu.destroy(gpu.sampler(**changes))
        if not keep:
            gpu.destroy(sampler)
