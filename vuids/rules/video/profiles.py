"""Video profiles, and the queries for what they support."""

from ... import Findings, checks, current, features, show, vk
from ...api.driver import ask, blank
from ...state import PhysicalDevice
from . import codecs
from .capabilities import MONOCHROME, RGB_EXTENSION, limits_of
from .codecs import DECODING, ENCODING, Chained, about_operation, chain_has, is_below

DESCRIPTIONS = (
    Chained(codecs.DECODE_H264, vk.VkVideoDecodeH264ProfileInfoKHR, "videoCodecOperation-07179"),
    Chained(codecs.DECODE_H265, vk.VkVideoDecodeH265ProfileInfoKHR, "videoCodecOperation-07180"),
    Chained(codecs.DECODE_AV1, vk.VkVideoDecodeAV1ProfileInfoKHR, "videoCodecOperation-09256"),
    Chained(codecs.DECODE_VP9, vk.VkVideoDecodeVP9ProfileInfoKHR, "videoCodecOperation-10791"),
    Chained(codecs.ENCODE_H264, vk.VkVideoEncodeH264ProfileInfoKHR, "videoCodecOperation-07181"),
    Chained(codecs.ENCODE_H265, vk.VkVideoEncodeH265ProfileInfoKHR, "videoCodecOperation-07182"),
    Chained(codecs.ENCODE_AV1, vk.VkVideoEncodeAV1ProfileInfoKHR, "videoCodecOperation-10262"),
)
CAPABILITIES = (
    Chained(DECODING, vk.VkVideoDecodeCapabilitiesKHR, "pVideoProfile-07183"),
    Chained(codecs.DECODE_H264, vk.VkVideoDecodeH264CapabilitiesKHR, "pVideoProfile-07184"),
    Chained(codecs.DECODE_H265, vk.VkVideoDecodeH265CapabilitiesKHR, "pVideoProfile-07185"),
    Chained(codecs.DECODE_AV1, vk.VkVideoDecodeAV1CapabilitiesKHR, "pVideoProfile-09257"),
    Chained(codecs.DECODE_VP9, vk.VkVideoDecodeVP9CapabilitiesKHR, "pVideoProfile-10792"),
    Chained(ENCODING, vk.VkVideoEncodeCapabilitiesKHR, "pVideoProfile-07186"),
    Chained(codecs.ENCODE_H264, vk.VkVideoEncodeH264CapabilitiesKHR, "pVideoProfile-07187"),
    Chained(codecs.ENCODE_H265, vk.VkVideoEncodeH265CapabilitiesKHR, "pVideoProfile-07188"),
    Chained(codecs.ENCODE_AV1, vk.VkVideoEncodeAV1CapabilitiesKHR, "pVideoProfile-10263"),
)
QUALITIES = (
    Chained(codecs.ENCODE_H264, vk.VkVideoEncodeH264QualityLevelPropertiesKHR, "pQualityLevelInfo-08257"),
    Chained(codecs.ENCODE_H265, vk.VkVideoEncodeH265QualityLevelPropertiesKHR, "pQualityLevelInfo-08258"),
    Chained(codecs.ENCODE_AV1, vk.VkVideoEncodeAV1QualityLevelPropertiesKHR, "pQualityLevelInfo-10305"),
)


def is_enabled(profile: vk.VkVideoProfileInfoKHR, *, vp9: str, av1: str, rgb: str) -> Findings:
    """The parts of a profile that need a feature, each with the identifier that the owner has for it."""
    shown = show(profile).videoCodecOperation
    if profile.videoCodecOperation == codecs.DECODE_VP9 and not features.videoDecodeVP9:
        yield vp9, f"{shown} needs the videoDecodeVP9 feature, which is not enabled"
    if profile.videoCodecOperation == codecs.ENCODE_AV1 and not features.videoEncodeAV1:
        yield av1, f"{shown} needs the videoEncodeAV1 feature, which is not enabled"
    conversion = profile.find(vk.VkVideoEncodeProfileRgbConversionInfoVALVE)
    if conversion and not features.videoEncodeRgbConversion:
        yield rgb, f"{show(conversion)} needs the videoEncodeRgbConversion feature, which is not enabled"


def _one_bit(identifier: str, value: int, shown: object) -> Findings:
    if value.bit_count() != 1:
        yield identifier, f"{shown} must have exactly one bit"


@checks
def describes_one_format(profile: vk.VkVideoProfileInfoKHR) -> Findings:
    yield from _one_bit("chromaSubsampling-07013", profile.chromaSubsampling, show(profile).chromaSubsampling)
    yield from _one_bit("lumaBitDepth-07014", profile.lumaBitDepth, show(profile).lumaBitDepth)
    if profile.chromaSubsampling != MONOCHROME:
        yield from _one_bit("chromaSubsampling-07015", profile.chromaBitDepth, show(profile).chromaBitDepth)


@checks
def describes_its_codec(profile: vk.VkVideoProfileInfoKHR) -> Findings:
    yield from chain_has(DESCRIPTIONS, profile.videoCodecOperation, profile)


@checks
def one_decoder(listed: vk.VkVideoProfileListInfoKHR) -> Findings:
    decoders = sum(1 for profile in listed.pProfiles if profile.videoCodecOperation & DECODING)
    if decoders > 1:
        yield "pProfiles-06813", f"{show(listed).pProfiles!s} has {decoders} profiles for decoding, but may have one"


def _converts_rgb(gpu: PhysicalDevice) -> bool:
    supported = blank(vk.VkPhysicalDeviceVideoEncodeRgbConversionFeaturesVALVE)
    if RGB_EXTENSION in gpu.supported_extensions:
        ask(vk.vkGetPhysicalDeviceFeatures2, gpu, blank(vk.VkPhysicalDeviceFeatures2, pNext=supported))
    return supported.videoEncodeRgbConversion != 0


def _may_be_asked_about(identifier: str, gpu: PhysicalDevice, profile: vk.VkVideoProfileInfoKHR) -> Findings:
    if (conversion := profile.find(vk.VkVideoEncodeProfileRgbConversionInfoVALVE)) and not _converts_rgb(gpu):
        yield identifier, f"{show(conversion)} needs the videoEncodeRgbConversion feature, which {gpu} lacks"


@checks
def capabilities_query(call: vk.vkGetPhysicalDeviceVideoCapabilitiesKHR) -> Findings:
    yield from chain_has(CAPABILITIES, call.pVideoProfile.videoCodecOperation, call.pCapabilities)
    yield from _may_be_asked_about("pNext-10921", call.physicalDevice, call.pVideoProfile)


@checks
def formats_query(call: vk.vkGetPhysicalDeviceVideoFormatPropertiesKHR) -> Findings:
    listed = call.pVideoFormatInfo.find(vk.VkVideoProfileListInfoKHR)
    if not listed or not listed.profileCount:
        yield "pNext-06812", f"{show(call.pVideoFormatInfo).pNext!s} needs a VkVideoProfileListInfoKHR with a profile"
        return
    for profile in listed.pProfiles:
        yield from _may_be_asked_about("pNext-10922", call.physicalDevice, profile)


@checks
def quality_query(call: vk.vkGetPhysicalDeviceVideoEncodeQualityLevelPropertiesKHR) -> Findings:
    operation = call.pQualityLevelInfo.pVideoProfile.videoCodecOperation
    yield from chain_has(QUALITIES, operation, call.pQualityLevelProperties)


def about_unsupported(profile: vk.VkVideoProfileInfoKHR) -> str:
    shown = show(profile)
    return (
        f"{shown} is not supported: {about_operation(profile.videoCodecOperation)} with {shown.chromaSubsampling}, "
        f"{shown.lumaBitDepth} and {shown.chromaBitDepth}"
    )


@checks
def quality_level_exists(info: vk.VkPhysicalDeviceVideoEncodeQualityLevelInfoKHR) -> Findings:
    profile, shown = info.pVideoProfile, show(info).qualityLevel
    if not profile.videoCodecOperation & ENCODING:
        yield "pVideoProfile-08260", f"{show(profile).videoCodecOperation} does not encode"
    elif most := limits_of(current.physical_device, profile):
        yield from is_below("qualityLevel-08261", info.qualityLevel, most.quality_levels, "maxQualityLevels", shown)
    else:
        yield "pVideoProfile-08259", about_unsupported(profile)
