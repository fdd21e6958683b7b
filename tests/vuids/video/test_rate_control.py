from tests.support import row, rows, twin, valid, vk
from tests.support.video import ENCODE_AV1, ENCODE_H264, ENCODE_H265, ENCODERS, RATE_CONTROL, RESET, Video

from .scenes import CBR, DISABLED, LAYER, VBR, encoder_limits, of, rate_control, sides

INFO, LAYER_INFO = "VkVideoEncodeRateControlInfoKHR", "VkVideoEncodeRateControlLayerInfoKHR"
H26X_NAMES = {"period": "idrPeriod", "b_frames": "consecutiveBFrameCount", "quantizer": "Qp", "most": 51}
NAMES = {
    ENCODE_H264: H26X_NAMES | {"layers": "temporalLayerCount", "uneven": "PER_PICTURE_TYPE_MIN_MAX_QP"},
    ENCODE_H265: H26X_NAMES | {"layers": "subLayerCount", "uneven": "PER_PICTURE_TYPE_MIN_MAX_QP"},
    ENCODE_AV1: {
        "period": "keyFramePeriod",
        "b_frames": "consecutiveBipredictiveFrameCount",
        "quantizer": "QIndex",
        "most": 255,
        "layers": "temporalLayerCount",
        "uneven": "PER_RATE_CONTROL_GROUP_MIN_MAX_Q_INDEX",
    },
}


def codec_rows(codec):
    def number(*numbers):
        return numbers[ENCODERS.index(codec)]

    def flag(name):
        return getattr(vk, f"VIDEO_ENCODE_{codec.name}_RATE_CONTROL_{name}_BIT_KHR")

    def groups(valid, broken, frames=8):
        return twin({"gopFrameCount": frames} | valid, {"gopFrameCount": frames} | broken)

    def bounds(**values):
        return {
            key: value
            for end, each in values.items()
            for key, value in ((f"use{end}{q}", 1), (f"{end.lower()}{q}", each))
        }

    names, owner, layer = (
        NAMES[codec],
        f"VkVideoEncode{codec.name}RateControlInfoKHR",
        f"VkVideoEncode{codec.name}RateControlLayerInfoKHR",
    )
    q, most, period, b_frames = names["quantizer"], names["most"], names["period"], names["b_frames"]
    regular, flat, dyadic = flag("REGULAR_GOP"), flag("REFERENCE_PATTERN_FLAT"), flag("REFERENCE_PATTERN_DYADIC")
    even = {"caps": codec.lacking(names["uneven"])}
    return [
        of(
            codec,
            f"{owner}-flags-{number('08281', '08292', '10294')}",
            general=groups({"flags": regular | dyadic}, {"flags": dyadic}),
        ),
        of(
            codec,
            f"{owner}-flags-{number('08282', '08293', '10295')}",
            general=groups({"flags": regular | flat}, {"flags": regular | flat | dyadic}),
        ),
        of(
            codec,
            f"{owner}-flags-{number('08283', '08294', '10296')}",
            general=groups({}, {"flags": regular}, frames=0),
        ),
        of(codec, f"{owner}-{period}-{number('08284', '08295', '10297')}", general=groups({period: 8}, {period: 7})),
        of(
            codec,
            f"{owner}-{b_frames}-{number('08285', '08296', '10298')}",
            general=groups({b_frames: 7}, {b_frames: 8}),
        ),
        of(
            codec,
            f"{INFO}-videoCodecOperation-{number('07022', '07025', '10351')}",
            general=sides(names["layers"], 2, 3),
            given={"layers": 2},
        ),
        of(
            codec,
            f"{layer}-useMin{q}-{number('08286', '08297', '10300')}",
            own=twin(bounds(Min=(1, 1, 1)), bounds(Min=(1, 0, 1))),
        ),
        of(
            codec,
            f"{layer}-useMax{q}-{number('08287', '08298', '10302')}",
            own=twin(bounds(Max=(9, 9, most)), bounds(Max=(9, 9, most + 1))),
        ),
        of(
            codec,
            f"{layer}-useMin{q}-{number('08288', '08299', '10301')}",
            own=twin(bounds(Min=(5, 5, 5)), bounds(Min=(5, 5, 6))),
            given=even,
        ),
        of(
            codec,
            f"{layer}-useMax{q}-{number('08289', '08300', '10303')}",
            own=twin(bounds(Max=(5, 5, 5)), bounds(Max=(6, 5, 5))),
            given=even,
        ),
        of(
            codec,
            f"{layer}-useMin{q}-{number('08374', '08375', '10304')}",
            own=twin(*(bounds(Min=(5, n, 5), Max=(9, 9, 9)) for n in (9, 10))),
        ),
        valid("unused bounds", codec=codec, own={f"min{q}": (999, 0, 0)}),
    ]


@rows(
    row(f"{INFO}-rateControlMode-08248", layers=twin(0, 1), given={"mode": DISABLED}),
    row(f"{INFO}-rateControlMode-08275", layers=0),
    row(f"{INFO}-rateControlMode-08244", caps=encoder_limits(rateControlModes=CBR)),
    row(f"{INFO}-layerCount-08245", layers=twin(4, 5)),
    row(f"{INFO}-pLayers-08276", layer=sides("averageBitrate", 1, 0)),
    row(f"{INFO}-pLayers-08277", layer=sides("maxBitrate", 120_000_000, 120_000_001)),
    row(f"{INFO}-rateControlMode-08356", mode=CBR, given={"layer": {"maxBitrate": 1001}}),
    row(f"{INFO}-rateControlMode-08278", layer={"maxBitrate": 999}),
    row(f"{INFO}-layerCount-08357", virtualBufferSizeInMs=0),
    row(f"{INFO}-layerCount-08358", initialVirtualBufferSizeInMs=twin(1000, 1001)),
    row(f"{LAYER_INFO}-frameRateNumerator-08350", layer={"frameRateNumerator": 0}),
    row(f"{LAYER_INFO}-frameRateDenominator-08351", layer={"frameRateDenominator": 0}),
    *(each for codec in ENCODERS for each in codec_rows(codec)),
    of(
        ENCODE_H264,
        "VkVideoEncodeH264RateControlInfoKHR-flags-08280",
        caps=ENCODE_H264.lacking("HRD_COMPLIANCE"),
        given={"general": {"flags": 1}},
    ),
    of(
        ENCODE_H265,
        "VkVideoEncodeH265RateControlInfoKHR-flags-08291",
        caps=ENCODE_H265.lacking("HRD_COMPLIANCE"),
        given={"general": {"flags": 1}},
    ),
    of(
        ENCODE_AV1,
        "VkVideoEncodeAV1RateControlInfoKHR-temporalLayerCount-10299",
        general=sides("temporalLayerCount", 4, 5),
    ),
    owners=["vkCmdControlVideoCodingKHR", "vkCmdBeginVideoCodingKHR"],
)
def test_settings(
    gpu, owner, codec=ENCODE_H264, caps=None, mode=VBR, layers=1, layer=None, general=None, own=None, **changes
):
    video = Video(gpu, codec, caps=caps)
    each = LAYER | (layer or {}) | {"pNext": [codec.struct("RateControlLayerInfo", **own)] if own else []}
    chain = [rate_control(mode, **{"pLayers": [each] * layers, "virtualBufferSizeInMs": 1000} | changes)]
    chain += [codec.struct("RateControlInfo", **general)] if general else []
    if owner == "vkCmdBeginVideoCodingKHR":
        video.begin(pNext=chain)
    else:
        video.begin()
        video.control(RESET | RATE_CONTROL, *chain)


@rows(
    of(ENCODE_H264, "pBeginInfo-08255", used=None),
    of(ENCODE_H265, "pBeginInfo-08256", used=0),
    of(ENCODE_AV1, "pBeginInfo-10282", used=None),
    valid("without rate control", codec=ENCODE_H264, mode=DISABLED, used=None),
    owners="vkCmdBeginVideoCodingKHR",
)
def test_remaining_frames(gpu, owner, codec, mode=VBR, used=1):
    remaining = [] if used is None else [codec.struct("GopRemainingFrameInfo", useGopRemainingFrames=used)]
    Video(gpu, codec, caps=codec.limited(requiresGopRemainingFrames=1)).begin(pNext=[rate_control(mode), *remaining])
