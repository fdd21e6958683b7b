from tests.support import Device, row, rows, twin, valid, vk
from tests.vuids.resources.common import NV12, R8, RGBA, YUYV

ZERO, ONE, R, G, B, A = range(vk.COMPONENT_SWIZZLE_ZERO, vk.COMPONENT_SWIZZLE_A + 1)
COSITED, MIDPOINT = vk.CHROMA_LOCATION_COSITED_EVEN, vk.CHROMA_LOCATION_MIDPOINT
FULL, RGB565 = vk.FORMAT_G8_B8_R8_3PLANE_444_UNORM, vk.FORMAT_R5G6B5_UNORM_PACK16
BT709 = {"ycbcrModel": vk.SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_709}
EXTERNAL = {"format": 0, "pNext": [vk.ExternalFormatANDROID(externalFormat=7)]}


def _varied(driver):
    cosited, midpoint = vk.FORMAT_FEATURE_COSITED_CHROMA_SAMPLES_BIT, vk.FORMAT_FEATURE_MIDPOINT_CHROMA_SAMPLES_BIT
    forceable = vk.FORMAT_FEATURE_SAMPLED_IMAGE_YCBCR_CONVERSION_CHROMA_RECONSTRUCTION_EXPLICIT_FORCEABLE_BIT
    driver.set_format_features(
        YUYV, remove=midpoint | forceable | vk.FORMAT_FEATURE_SAMPLED_IMAGE_YCBCR_CONVERSION_LINEAR_FILTER_BIT
    )
    driver.set_format_features(vk.FORMAT_G8_B8_R8_3PLANE_420_UNORM, remove=cosited)
    for each in (R8, RGB565, vk.FORMAT_R8_SNORM):
        driver.set_format_features(each, add=cosited)


@rows(
    row("vkCreateSamplerYcbcrConversion-None-01648", without="samplerYcbcrConversion"),
    row("format-01904", format=NV12, given=EXTERNAL),
    valid("external components are ignored", components={"g": ZERO}, **EXTERNAL | BT709),
    row("format-04061", format=twin(R8, vk.FORMAT_R8_SNORM)),
    row("format-01650", format=RGBA),
    row(
        "xChromaOffset-01651",
        yChromaOffset=twin(MIDPOINT, COSITED),
        given={"format": vk.FORMAT_G8_B8_R8_3PLANE_420_UNORM, "xChromaOffset": MIDPOINT},
    ),
    row("xChromaOffset-01652", xChromaOffset=MIDPOINT, given={"format": YUYV, "yChromaOffset": MIDPOINT}),
    row("forceExplicitReconstruction-01656", format=YUYV, given={"forceExplicitReconstruction": 1}),
    row("chromaFilter-01657", format=YUYV, given={"chromaFilter": vk.FILTER_LINEAR}),
    row("components-02581", components__g=twin(G, R)),
    row("components-02582", components__a=twin(ONE, R)),
    row("components-02583", components=twin({"r": B, "b": R}, {"r": G, "b": R})),
    row("components-02584", components=twin({"r": B, "b": R}, {"r": B, "b": G})),
    row("components-02585", components__r=twin(R, B)),
    row("ycbcrModel-01655", components__g=twin(R, ZERO), given=BT709 | {"format": FULL}),
    row("ycbcrModel-01655", components__g=twin(R, A), given=BT709 | {"format": FULL}),
    row("ycbcrRange-02748", format=RGB565, given={"ycbcrRange": vk.SAMPLER_YCBCR_RANGE_ITU_NARROW}),
    owners="VkSamplerYcbcrConversionCreateInfo",
    device=Device(steer=_varied),
)
def test_conversion(gpu, owner, format=NV12, **changes):
    gpu.vkCreateSamplerYcbcrConversion(format=format, **changes)
