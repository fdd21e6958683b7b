"""What the tests of video share."""

from tests.support import Device, row, twin, vk
from tests.support.video import RATE_CONTROL, RESET, Video

SETTINGS = ("caps", "profile", "protected", "family", "session", "parameters", "dpb", "picture", "bitstream")
DECODE, ENCODE = "vkCmdDecodeVideoKHR", "vkCmdEncodeVideoKHR"
QUALITY_LEVEL = vk.VIDEO_CODING_CONTROL_ENCODE_QUALITY_LEVEL_BIT_KHR
TOP, BOTTOM = {"top_field_flag": 1}, {"bottom_field_flag": 1}
DISABLED = vk.VIDEO_ENCODE_RATE_CONTROL_MODE_DISABLED_BIT_KHR
CBR, VBR = vk.VIDEO_ENCODE_RATE_CONTROL_MODE_CBR_BIT_KHR, vk.VIDEO_ENCODE_RATE_CONTROL_MODE_VBR_BIT_KHR
DELTA_MAPS = vk.VIDEO_SESSION_CREATE_ALLOW_ENCODE_QUANTIZATION_DELTA_MAP_BIT_KHR
EMPHASIS_MAPS = vk.VIDEO_SESSION_CREATE_ALLOW_ENCODE_EMPHASIS_MAP_BIT_KHR
DELTA_MAP = {"usage": vk.IMAGE_USAGE_VIDEO_ENCODE_QUANTIZATION_DELTA_MAP_BIT_KHR, "format": vk.FORMAT_R8_SINT}
EMPHASIS_MAP = {"usage": vk.IMAGE_USAGE_VIDEO_ENCODE_EMPHASIS_MAP_BIT_KHR, "format": vk.FORMAT_R8_UNORM}
INTERLEAVED = {"pictureLayout": vk.VIDEO_DECODE_H264_PICTURE_LAYOUT_INTERLACED_INTERLEAVED_LINES_BIT_KHR}
SEPARATE_PLANES = {"pictureLayout": vk.VIDEO_DECODE_H264_PICTURE_LAYOUT_INTERLACED_SEPARATE_PLANES_BIT_KHR}
RGB = vk.VideoEncodeProfileRgbConversionInfoVALVE()
NO_STATUS = Device(limits={"VkQueueFamilyQueryResultStatusPropertiesKHR.queryResultStatusSupport": 0})
LAYER = {"averageBitrate": 1000, "maxBitrate": 1000, "frameRateNumerator": 30, "frameRateDenominator": 1}


def of(codec, identifier, /, given=None, **changes):
    """A row for one codec."""
    return row(identifier, given={"codec": codec, **(given or {})}, **changes)


def sides(key, valid, broken):
    return twin({key: valid}, {key: broken})


def encoder_limits(**members):
    return {"VkVideoEncodeCapabilitiesKHR": members}


def rate_control(mode=VBR, **changes):
    layers = {"pLayers": [LAYER], "virtualBufferSizeInMs": 1000} if mode in (CBR, VBR) else {}
    return vk.VideoEncodeRateControlInfoKHR(**{"rateControlMode": mode} | layers | changes)


def taking_maps(side=16):
    """Changes to session parameters."""
    texel = vk.VideoEncodeQuantizationMapSessionParametersCreateInfoKHR(quantizationMapTexelSize=(side, side))
    return {"flags": vk.VIDEO_SESSION_PARAMETERS_CREATE_QUANTIZATION_MAP_COMPATIBLE_BIT_KHR, "chain": [texel]}


def scene(gpu, codec, changes):
    """Takes its own out of the changes."""
    return Video(gpu, codec, **{name: changes.pop(name) for name in SETTINGS if name in changes})


def start(video, mode=0, filled=2):
    """Begins and resets, and fills the first slots with intra pictures."""
    video.begin()
    video.control(*[RESET | RATE_CONTROL, rate_control(mode)] if mode else [RESET])
    video.quantizer = 20 * (mode == DISABLED)
    for slot in range(filled):
        video.code(slot)


def predict(gpu, codec, mode=0, filled=2, **changes):
    """Codes a picture into slot 2 that refers to slot 0, after `start`."""
    video = scene(gpu, codec, changes)
    start(video, mode, filled)
    video.code(**{"slot": 2, "references": [0] if filled else []} | changes)
