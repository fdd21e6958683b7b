from tests.support import Device, row, rows, twin, valid, vk
from tests.support.video import DECODE_H264, DECODE_H265, DECODERS, ENCODE_H264, ENCODERS, listing

from .scenes import RGB, of

CODECS = [*DECODERS, *ENCODERS]
QUERY = "vkGetPhysicalDeviceVideoCapabilitiesKHR"
NO_RGB = Device(limits={"videoEncodeRgbConversion": 0})


@rows(
    row("VkVideoProfileInfoKHR-chromaSubsampling-07013", chromaSubsampling=6),
    row("VkVideoProfileInfoKHR-lumaBitDepth-07014", lumaBitDepth=5),
    row("VkVideoProfileInfoKHR-chromaSubsampling-07015", chromaBitDepth=0),
    valid("no chroma", chromaSubsampling=vk.VIDEO_CHROMA_SUBSAMPLING_MONOCHROME_BIT_KHR, chromaBitDepth=0),
    *(
        of(codec, f"VkVideoProfileInfoKHR-videoCodecOperation-{number}", pNext=[])
        for codec, number in zip(CODECS, ("07179", "07180", "09256", "10791", "07181", "07182", "10262"), strict=True)
    ),
    *(
        of(codec, f"{QUERY}-pVideoProfile-{number}", left_out=1, says=codec.name)
        for codec, number in zip(CODECS, ("07184", "07185", "09257", "10792", "07187", "07188", "10263"), strict=True)
    ),
    of(DECODE_H264, f"{QUERY}-pVideoProfile-07183", left_out=0),
    of(ENCODE_H264, f"{QUERY}-pVideoProfile-07186", left_out=0),
    of(ENCODE_H264, f"{QUERY}-pNext-10921", device=NO_RGB, given={"chain": [RGB]}),
)
def test_capabilities(gpu, codec=DECODE_H264, left_out=None, **changes):
    answers = [getattr(vk, f"Video{codec.way}CapabilitiesKHR")(), codec.struct("Capabilities")]
    chain = [each for position, each in enumerate(answers) if position != left_out]
    gpu.call(QUERY, codec.profile(**changes), pCapabilities={"pNext": chain}, check=False)


@rows(
    row("pNext-06812", chain=[]),
    row("pNext-06812", chain=listing()),
    row("pNext-10922", device=NO_RGB, given={"chain": listing(ENCODE_H264.profile(chain=[RGB]))}),
    row(
        "VkVideoProfileListInfoKHR-pProfiles-06813",
        chain=twin(*(listing(DECODE_H264.profile(), second.profile()) for second in (ENCODE_H264, DECODE_H265))),
    ),
    owners="vkGetPhysicalDeviceVideoFormatPropertiesKHR",
    chain=listing(ENCODE_H264.profile()),
)
def test_formats(gpu, owner, chain):
    gpu.call(owner, {"pNext": chain, "imageUsage": vk.IMAGE_USAGE_VIDEO_ENCODE_SRC_BIT_KHR})


@rows(
    *(
        of(codec, f"pQualityLevelInfo-{number}", chained=False)
        for codec, number in zip(ENCODERS, ("08257", "08258", "10305"), strict=True)
    ),
    row(
        "VkPhysicalDeviceVideoEncodeQualityLevelInfoKHR-pVideoProfile-08259",
        pVideoProfile=ENCODE_H264.profile(chromaSubsampling=8),
    ),
    row("VkPhysicalDeviceVideoEncodeQualityLevelInfoKHR-pVideoProfile-08260", pVideoProfile=DECODE_H264.profile()),
    row("VkPhysicalDeviceVideoEncodeQualityLevelInfoKHR-qualityLevel-08261", qualityLevel=twin(3, 4), says="(4)"),
    owners="vkGetPhysicalDeviceVideoEncodeQualityLevelPropertiesKHR",
)
def test_quality_levels(gpu, owner, codec=ENCODE_H264, chained=True, **changes):
    answer = {"pNext": [codec.struct("QualityLevelProperties")] * chained}
    gpu.call(owner, {"pVideoProfile": codec.profile()} | changes, pQualityLevelProperties=answer)
