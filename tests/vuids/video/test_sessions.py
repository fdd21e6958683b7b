from tests.support import Family, fires, row, rows, twin, valid, vk
from tests.support.builders import MemoryType
from tests.support.structures import changed
from tests.support.video import (
    DECODE_H264,
    DECODE_VP9,
    ENCODE_AV1,
    ENCODE_H264,
    ENCODE_H265,
    Video,
    memory_bindings,
    session_info,
    steer,
)

from .scenes import DELTA_MAPS, EMPHASIS_MAPS, RGB, encoder_limits, of

INLINE_PARAMETERS = vk.VIDEO_SESSION_CREATE_INLINE_SESSION_PARAMETERS_BIT_KHR
TEN_BITS = vk.FORMAT_G10X6_B10X6R10X6_2PLANE_420_UNORM_3PACK16
REFRESH = {"pNext": [vk.VideoEncodeSessionIntraRefreshCreateInfoKHR(intraRefreshMode=2)]}
CONVERTING = ENCODE_H264.profile(chain=[vk.VideoEncodeProfileRgbConversionInfoVALVE(performEncodeRgbConversion=1)])
CONVERSION = [
    vk.VideoEncodeSessionRgbConversionCreateInfoVALVE(rgbModel=1, rgbRange=1, xChromaOffset=1, yChromaOffset=1)
]


def level(codec, identifier, member, most):
    chains = (
        [codec.struct("SessionCreateInfo", **{f"useMax{member}": 1, f"max{member}": n})] for n in (most, most + 1)
    )
    return of(codec, identifier, pNext=twin(*chains))


def rgb(member, number):
    return of(
        ENCODE_H264,
        f"VkVideoEncodeSessionRgbConversionCreateInfoVALVE-{member}-{number}",
        caps={"VkVideoEncodeRgbConversionCapabilitiesVALVE": {f"{member}s": 2}},
        given={"pVideoProfile": CONVERTING, "pNext": CONVERSION},
    )


@rows(
    row("protectedMemory-07189", without="protectedMemory", given={"flags": 1}),
    row("protectedMemory-07189", caps={"VkVideoCapabilitiesKHR": {"flags": 2}}, given={"flags": 1}),
    row("flags-08371", without="videoMaintenance1", given={"flags": vk.VIDEO_SESSION_CREATE_INLINE_QUERIES_BIT_KHR}),
    row("flags-10398", without="videoMaintenance2", given={"flags": INLINE_PARAMETERS}),
    row("flags-10399", codec=ENCODE_H264, given={"flags": INLINE_PARAMETERS}),
    of(ENCODE_H264, "flags-10264", without="videoEncodeQuantizationMap", given={"flags": DELTA_MAPS}),
    row("flags-10265", codec=twin(ENCODE_H264, DECODE_H264), given={"flags": EMPHASIS_MAPS}),
    of(ENCODE_H264, "flags-10266", flags=twin(DELTA_MAPS, DELTA_MAPS | EMPHASIS_MAPS)),
    of(ENCODE_H264, "flags-10267", caps=encoder_limits(flags=8), given={"flags": DELTA_MAPS}),
    of(ENCODE_H264, "flags-10268", caps=encoder_limits(flags=4), given={"flags": EMPHASIS_MAPS}),
    row("pVideoProfile-11759", queueFamilyIndex=Family.VIDEO_ENCODE, says="ENCODE_H264"),
    row("pVideoProfile-04845", pVideoProfile__chromaSubsampling=8),
    row("maxDpbSlots-04847", maxDpbSlots=twin(17, 18)),
    row("maxActiveReferencePictures-04849", maxActiveReferencePictures=twin(16, 17)),
    row("maxDpbSlots-04850", maxDpbSlots=twin(0, 1), given={"maxActiveReferencePictures": 0}),
    row("maxCodedExtent-04851", maxCodedExtent=twin((32, 32), (32, 31))),
    row("maxCodedExtent-04851", maxCodedExtent=twin((4096, 4096), (4097, 4096))),
    row("referencePictureFormat-04852", referencePictureFormat=TEN_BITS, says="G8_B8R8_2PLANE"),
    of(ENCODE_H264, "referencePictureFormat-06814", referencePictureFormat=TEN_BITS),
    valid("no references", referencePictureFormat=0, maxDpbSlots=0, maxActiveReferencePictures=0),
    row("pictureFormat-04853", pictureFormat=TEN_BITS),
    of(ENCODE_H264, "pictureFormat-04854", pictureFormat=TEN_BITS),
    of(ENCODE_H264, "pVideoProfile-10835", without="videoEncodeIntraRefresh", given=REFRESH),
    of(
        ENCODE_H264,
        "pVideoProfile-10836",
        caps={"VkVideoEncodeIntraRefreshCapabilitiesKHR": {"intraRefreshModes": 1}},
        given=REFRESH,
    ),
    row("pStdHeaderVersion-07190", pStdHeaderVersion__extensionName="VK_KHR_video_decode_h264"),
    row("pStdHeaderVersion-07191", pStdHeaderVersion__specVersion=(1 << 22) + 1),
    of(DECODE_VP9, "pVideoProfile-10793", without="videoDecodeVP9"),
    of(ENCODE_AV1, "pVideoProfile-10269", without="videoEncodeAV1"),
    level(ENCODE_H264, "pVideoProfile-08251", "LevelIdc", vk.STD_VIDEO_H264_LEVEL_IDC_5_1),
    level(ENCODE_H265, "pVideoProfile-08252", "LevelIdc", vk.STD_VIDEO_H265_LEVEL_IDC_5_1),
    level(ENCODE_AV1, "pVideoProfile-10270", "Level", vk.STD_VIDEO_AV1_LEVEL_5_1),
    valid("unused level", codec=ENCODE_H264, pNext=[ENCODE_H264.struct("SessionCreateInfo", maxLevelIdc=18)]),
    of(
        ENCODE_H264,
        "pVideoProfile-10923",
        without="videoEncodeRgbConversion",
        given={"pVideoProfile": ENCODE_H264.profile(chain=[RGB])},
    ),
    of(ENCODE_H264, "pNext-10924", pNext=twin(CONVERSION, []), given={"pVideoProfile": CONVERTING}),
    rgb("rgbModel", "10930"),
    rgb("rgbRange", "10931"),
    rgb("xChromaOffset", "10932"),
    rgb("yChromaOffset", "10933"),
    owners="VkVideoSessionCreateInfoKHR",
)
def test_creation(gpu, owner, codec=DECODE_H264, caps=None, **changes):
    steer(gpu, caps)
    gpu.vkCreateVideoSessionKHR(session_info(codec, **changes))


@rows(
    row("videoSession-07195", twice=True),
    row("memoryBindIndex-07196", memoryBindIndex=0),
    row("pBindSessionMemoryInfos-07197", memoryBindIndex=2),
    row("pBindSessionMemoryInfos-07198", memory=lambda gpu: gpu.memory(memory_type=MemoryType.HOST_COHERENT)),
    row("pBindSessionMemoryInfos-07199", memoryOffset=twin(4096 + 256, 4096 + 128)),
    row("pBindSessionMemoryInfos-07200", memorySize=8192),
    row("VkBindVideoSessionMemoryInfoKHR-memoryOffset-07201", memoryOffset=1 << 16),
    row("VkBindVideoSessionMemoryInfoKHR-memorySize-07202", memoryOffset=twin(61440, 61440 + 256)),
    owners="vkBindVideoSessionMemoryKHR",
)
def test_binding(gpu, owner, twice=False, **changes):
    session = gpu.vkCreateVideoSessionKHR(session_info(DECODE_H264))
    first, second = memory_bindings(gpu, session)
    gpu.call(owner, session, [first, changed(second, changes)])
    if twice:
        gpu.call(owner, session, [second])


@rows(
    row("vkDestroyVideoSessionKHR-videoSession-07192", finished=False, given={"doomed": "session"}),
    row(
        "vkDestroyVideoSessionParametersKHR-videoSessionParameters-07212",
        finished=False,
        given={"doomed": "parameters"},
    ),
)
def test_destruction(gpu, doomed, finished=True):
    video = Video(gpu, DECODE_H264, family=Family.UNIVERSAL)
    video.begin()
    video.end()
    fence = gpu.held_submission(gpu.end(video.commands))
    if finished:
        gpu.finish(fence)
    gpu.destroy(getattr(video, doomed))


@fires("VUID-VkVideoBeginCodingInfoKHR-videoSession-07237", says="binding 1")
def test_unbound_memory(gpu, broken):
    session = gpu.vkCreateVideoSessionKHR(session_info(DECODE_VP9))
    gpu.vkBindVideoSessionMemoryKHR(session, memory_bindings(gpu, session)[: 1 if broken else 2])
    gpu.vkCmdBeginVideoCodingKHR(gpu.recording(DECODE_VP9.family), {"videoSession": session})
