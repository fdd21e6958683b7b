from tests.support import row, rows, twin, valid, vk
from tests.support.video import (
    DECODE_AV1,
    DECODE_H264,
    DECODE_H265,
    DECODE_VP9,
    ENCODE_AV1,
    ENCODE_H264,
    ENCODE_H265,
    session_info,
    session_parameters,
)

from .scenes import DELTA_MAPS, EMPHASIS_MAPS, of, sides, taking_maps

OWN_ID = {
    ("H264", "SPS"): "seq_parameter_set_id",
    ("H264", "PPS"): "pic_parameter_set_id",
    ("H265", "VPS"): "vps_video_parameter_set_id",
    ("H265", "SPS"): "sps_seq_parameter_set_id",
    ("H265", "PPS"): "pps_pic_parameter_set_id",
}
# Twice in one array, too many at creation, present at an update, too many after an update
SETS = [
    (DECODE_H264, "SPS", "04825", "07204", "07216", "07217"),
    (DECODE_H264, "PPS", "04826", "07205", "07218", "07219"),
    (DECODE_H265, "VPS", "04833", "07207", "07220", "07221"),
    (DECODE_H265, "SPS", "04834", "07208", "07222", "07223"),
    (DECODE_H265, "PPS", "04835", "07209", "07224", "07225"),
    (ENCODE_H264, "SPS", "04837", "04839", "07226", "06441"),
    (ENCODE_H264, "PPS", "04838", "04840", "07227", "06442"),
    (ENCODE_H265, "VPS", "06438", "04841", "07228", "06443"),
    (ENCODE_H265, "SPS", "06439", "04842", "07229", "06444"),
    (ENCODE_H265, "PPS", "06440", "04843", "07230", "06445"),
]
DESCRIBED = {
    DECODE_H264: "07203",
    DECODE_H265: "07206",
    DECODE_AV1: "09259",
    ENCODE_H264: "07210",
    ENCODE_H265: "07211",
    ENCODE_AV1: "10279",
}
FIRST_PPS = "pParametersAddInfo__pStdPPSs__0"
WITH_DELTAS = {"session_flags": DELTA_MAPS}


def sets(codec, kind, *identities):
    return {f"pStd{kind}s": [{OWN_ID[codec.name, kind]: each} for each in identities]}


def adding(codec, kind, *identities):
    return {"pParametersAddInfo": codec.sets(**sets(codec, kind, *identities))}


def quality(level):
    return [vk.VideoEncodeQualityLevelInfoKHR(qualityLevel=level)]


def creation_rows(codec, kind, repeated, overfull, *_):
    owner = f"VkVideo{codec.way}{codec.name}SessionParametersAddInfoKHR"
    yield of(codec, f"{owner}-None-{repeated}", own=twin(adding(codec, kind, 0, 1), adding(codec, kind, 1, 1)))
    # The template has set 0, which one of the same identity replaces.
    yield of(
        codec,
        f"videoSession-{overfull}",
        own=twin(adding(codec, kind, 0, 1), adding(codec, kind, 1, 2)),
        given={"template": {}},
    )


@rows(
    *(each for line in SETS for each in creation_rows(*line)),
    *(of(codec, f"videoSession-{number}", pNext=[]) for codec, number in DESCRIBED.items()),
    row("videoSessionParametersTemplate-04855", foreign=True, given={"template": {}}),
    of(DECODE_AV1, "videoSession-09258", template={}),
    of(ENCODE_AV1, "videoSession-10278", template={}),
    of(ENCODE_H265, "videoSession-08319", own=sides(f"{FIRST_PPS}__num_tile_columns_minus1", 3, 4)),
    of(ENCODE_H265, "videoSession-08320", own=sides(f"{FIRST_PPS}__num_tile_rows_minus1", 3, 4)),
    of(ENCODE_AV1, "videoSession-10280", own=sides("pStdOperatingPoints", [{}] * 4, [{}] * 5)),
    of(
        ENCODE_AV1,
        "VkVideoEncodeAV1SessionParametersCreateInfoKHR-pStdSequenceHeader-10288",
        own={"pStdSequenceHeader__flags__film_grain_params_present": 1},
    ),
    row("VkVideoEncodeQualityLevelInfoKHR-qualityLevel-08311", chain=twin(quality(3), quality(4))),
    row("videoSessionParametersTemplate-08310", chain=twin(quality(1), []), given={"template": {"chain": quality(1)}}),
    row("flags-10271", session_flags=twin(DELTA_MAPS, 0), given=taking_maps()),
    row("flags-10272", chain=[], given=taking_maps() | WITH_DELTAS),
    row(
        "flags-10273",
        chain=twin(taking_maps(32)["chain"], taking_maps(8)["chain"]),
        given=taking_maps() | WITH_DELTAS,
        says="16 by 16, 32 by 32",
    ),
    row("flags-10274", chain=taking_maps(32)["chain"], given=taking_maps() | {"session_flags": EMPHASIS_MAPS}),
    row("videoSessionParametersTemplate-10275", template=twin(taking_maps(), {}), given=taking_maps() | WITH_DELTAS),
    row(
        "videoSessionParametersTemplate-10276",
        template=twin(taking_maps(), taking_maps(32)),
        given=taking_maps() | WITH_DELTAS,
    ),
    row("videoSessionParametersTemplate-10277", template=twin({}, taking_maps()), given=WITH_DELTAS),
    owners="VkVideoSessionParametersCreateInfoKHR",
)
def test_creation(gpu, owner, codec=ENCODE_H264, session_flags=0, template=None, foreign=False, **changes):
    session = gpu.vkCreateVideoSessionKHR(session_info(codec, flags=session_flags))
    if template is not None:
        source = gpu.vkCreateVideoSessionKHR(session_info(codec)) if foreign else session
        changes["videoSessionParametersTemplate"] = session_parameters(gpu, codec, source, **template)
    session_parameters(gpu, codec, session, **changes)


@rows(
    row("VkVideoSessionParametersCreateInfoKHR-videoSession-10794", codec=DECODE_VP9, chain=[]),
    chain=[DECODE_AV1.parameters()],
)
def test_vp9_has_none(gpu, chain, codec=DECODE_AV1):
    gpu.vkCreateVideoSessionParametersKHR(pNext=chain, videoSession=gpu.vkCreateVideoSessionKHR(session_info(codec)))


def update_rows(codec, kind, _, __, present, overfull):
    yield of(codec, f"videoSessionParameters-{present}", added=twin(sets(codec, kind, 1), sets(codec, kind, 0)))
    yield of(codec, f"videoSessionParameters-{overfull}", added=twin(sets(codec, kind, 1), sets(codec, kind, 1, 2)))


def tiles(member, count):
    return {"pStdPPSs": [{"pps_pic_parameter_set_id": 1, member: count}]}


@rows(
    *(each for line in SETS for each in update_rows(*line)),
    row("pUpdateInfo-07215", counts=twin([1, 2], [1, 1]), says="must be 2"),
    row("pUpdateInfo-07215", counts=[0]),
    row("videoSessionParameters-09260", codec=DECODE_AV1),
    row("videoSessionParameters-10281", codec=ENCODE_AV1),
    of(ENCODE_H265, "videoSessionParameters-08321", added=twin(*(tiles("num_tile_columns_minus1", n) for n in (3, 4)))),
    of(ENCODE_H265, "videoSessionParameters-08322", added=twin(*(tiles("num_tile_rows_minus1", n) for n in (3, 4)))),
    valid("the same PPS of another SPS", added={"pStdPPSs": [{"seq_parameter_set_id": 1}]}),
    owners="vkUpdateVideoSessionParametersKHR",
)
def test_update(gpu, owner, codec=DECODE_H264, added=None, counts=(1,)):
    parameters = session_parameters(gpu, codec, gpu.vkCreateVideoSessionKHR(session_info(codec)))
    for count in counts:
        chain = [codec.struct("SessionParametersAddInfo", **added)] if added else []
        gpu.call(owner, parameters, {"pNext": chain, "updateSequenceCount": count})


def missing(codec, kind, number):
    return of(codec, f"pVideoSessionParametersInfo-{number}", **{f"std{kind}Id": 256}, given={"kind": kind})


@rows(
    row("pVideoSessionParametersInfo-08359", codec=DECODE_H264, kind=""),
    of(ENCODE_H264, "pVideoSessionParametersInfo-08262", kind=""),
    of(ENCODE_H265, "pVideoSessionParametersInfo-08265", kind=""),
    missing(ENCODE_H264, "SPS", "08263"),
    missing(ENCODE_H264, "PPS", "08264"),
    missing(ENCODE_H265, "VPS", "08266"),
    missing(ENCODE_H265, "SPS", "08267"),
    missing(ENCODE_H265, "PPS", "08268"),
    of(ENCODE_H264, "VkVideoEncodeH264SessionParametersGetInfoKHR-writeStdSPS-08279", writeStdSPS=0),
    of(ENCODE_H265, "VkVideoEncodeH265SessionParametersGetInfoKHR-writeStdVPS-08290", writeStdSPS=0),
    owners="vkGetEncodedVideoSessionParametersKHR",
)
def test_encoded_form(gpu, owner, codec=ENCODE_H264, kind="SPS", **changes):
    parameters = session_parameters(gpu, codec, gpu.vkCreateVideoSessionKHR(session_info(codec)))
    chain = [codec.struct("SessionParametersGetInfo", **{f"writeStd{kind}": 1} | changes)] if kind else []
    gpu.call(owner, {"pNext": chain, "videoSessionParameters": parameters})
