from tests.support import row, rows, twin, valid, vk
from tests.support.video import ENCODE_AV1

from .scenes import DISABLED, predict

PICTURE, NAMES = "VkVideoEncodeAV1PictureInfoKHR", "own__referenceNameSlotIndices"
lacking, limited = ENCODE_AV1.lacking, ENCODE_AV1.limited
FIXED_SIZE = {"caps": lacking("FRAME_SIZE_OVERRIDE")}
CDF_ONLY = {"own__primaryReferenceCdfOnly": 1, "header__primary_ref_frame": 1, f"{NAMES}__1": 0}
UNIDIRECTIONAL = {"own__predictionMode": 2, f"{NAMES}__1": 0}
BIDIRECTIONAL = {"own__predictionMode": 3, f"{NAMES}__4": 0}
LAYERED = {"header__pExtensionHeader": {}, "setup_header__pExtensionHeader": {}}
REFRESHING = {
    "session": {"pNext": [vk.VideoEncodeSessionIntraRefreshCreateInfoKHR(intraRefreshMode=2)]},
    "flags": vk.VIDEO_ENCODE_INTRA_REFRESH_BIT_KHR,
    "chain": [vk.VideoEncodeIntraRefreshInfoKHR(intraRefreshCycleDuration=2)],
}


def layers(member, count):
    return {key: twin({member: count - 1}, {member: count}) for key in LAYERED}


def tiles(member, valid, broken):
    return twin(*({"TileCols": 1, "TileRows": 1, member: count} for count in (valid, broken)))


@rows(
    row("constantQIndex-10320", own__constantQIndex=20),
    row("constantQIndex-10321", own__constantQIndex=twin(1, 0), given={"mode": DISABLED}),
    row("flags-10322", header__flags__frame_size_override_flag=1, given=FIXED_SIZE),
    row("flags-10323", resource__codedExtent__width=120, given=FIXED_SIZE),
    row("flags-10324", resource__codedExtent__height=120, given=FIXED_SIZE),
    row("flags-10325", caps=lacking("MOTION_VECTOR_SCALING"), given={"resource__codedExtent__height": 120}),
    row("predictionMode-10326", own__predictionMode=0),
    row("pStdPictureInfo-10327", header__frame_type=vk.STD_VIDEO_AV1_FRAME_TYPE_INTRA_ONLY),
    row("maxSingleReferenceCount-10328", caps=limited(maxSingleReferenceCount=0)),
    row("predictionMode-10329", caps=limited(singleReferenceNameMask=2)),
    row("predictionMode-10329", own__primaryReferenceCdfOnly=1, given={"header__primary_ref_frame": 0}),
    row(
        "maxUnidirectionalCompoundReferenceCount-10330",
        caps=limited(maxUnidirectionalCompoundReferenceCount=0),
        given=UNIDIRECTIONAL,
    ),
    row("predictionMode-10331", own__predictionMode=2, given=BIDIRECTIONAL),
    valid("backward pair", own__predictionMode=2, **{NAMES: [-1, -1, -1, -1, 0, -1, 0]}),
    row(
        "maxBidirectionalCompoundReferenceCount-10332",
        caps=limited(maxBidirectionalCompoundReferenceCount=0),
        given=BIDIRECTIONAL,
    ),
    row("predictionMode-10333", own__predictionMode=3, given=UNIDIRECTIONAL),
    row("predictionMode-10857", caps=lacking("COMPOUND_PREDICTION_INTRA_REFRESH"), given=UNIDIRECTIONAL | REFRESHING),
    row("referenceNameSlotIndices-10334", own__referenceNameSlotIndices__6=twin(0, 1)),
    row("slotIndex-10335", own__referenceNameSlotIndices__1=-1, given={"references": [0, 1]}),
    row("pExtensionHeader-10336", **layers("temporal_id", 4)),
    row("pExtensionHeader-10337", **layers("spatial_id", 2)),
    row("pEncodeInfo-10338", setup_header__pExtensionHeader=None, given=LAYERED),
    row("pEncodeInfo-10339", setup_header__pExtensionHeader={"temporal_id": 1}, given=LAYERED),
    row("pEncodeInfo-10340", setup_header__pExtensionHeader={"spatial_id": 1}, given=LAYERED),
    row("pExtensionHeader-10341", reference_header__pExtensionHeader__temporal_id=twin(3, 4)),
    row("pExtensionHeader-10342", reference_header__pExtensionHeader__spatial_id=twin(1, 2)),
    row("pTileInfo-10343", header__pTileInfo=tiles("TileCols", 1, 0)),
    row("pTileInfo-10344", header__pTileInfo=tiles("TileRows", 1, 0)),
    row("pTileInfo-10345", header__pTileInfo=tiles("TileCols", 2, 3), given={"caps": limited(maxTiles=(2, 4))}),
    row("pTileInfo-10346", header__pTileInfo=tiles("TileRows", 2, 3), given={"caps": limited(maxTiles=(4, 2))}),
    row(
        "pTileInfo-10347",
        header__pTileInfo=tiles("TileCols", 2, 3),
        given={"caps": limited(minTileSize=(64, 32))},
        says="width of 43",
    ),
    row("pTileInfo-10348", header__pTileInfo=tiles("TileRows", 2, 1), given={"caps": limited(maxTileSize=(128, 64))}),
    row("pStdPictureInfo-10349", header__flags__segmentation_enabled=1),
    row("pStdPictureInfo-10350", header__pSegmentation={}),
    row(f"{PICTURE}-flags-10289", caps=lacking("PRIMARY_REFERENCE_CDF_ONLY"), given=CDF_ONLY),
    row(f"{PICTURE}-primaryReferenceCdfOnly-10290", header__primary_ref_frame=7, given=CDF_ONLY),
    row(f"{PICTURE}-pStdPictureInfo-10291", header__primary_ref_frame=twin(0, 1)),
    row(
        f"{PICTURE}-flags-10292",
        caps=lacking("GENERATE_OBU_EXTENSION_HEADER"),
        given=LAYERED | {"own__generateObuExtensionHeader": 1},
    ),
    row(f"{PICTURE}-generateObuExtensionHeader-10293", own__generateObuExtensionHeader=1),
    owners="vkCmdEncodeVideoKHR",
)
def test_picture(gpu, owner, **changes):
    predict(gpu, ENCODE_AV1, **changes)
