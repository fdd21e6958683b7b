from tests.support import format_lacking, row, rows, twin, valid, vk
from tests.support.video import DECODE_H264, DECODE_VP9, ENCODE_AV1, ENCODE_H264, ENCODE_H265, FORMAT, listing, steer

from .scenes import DELTA_MAP, EMPHASIS_MAP, RGB, encoder_limits

DECODING, ENCODING = listing(DECODE_H264.profile()), listing(ENCODE_H264.profile())
DECODE_DST, DECODE_DPB = vk.IMAGE_USAGE_VIDEO_DECODE_DST_BIT_KHR, vk.IMAGE_USAGE_VIDEO_DECODE_DPB_BIT_KHR
ENCODE_SRC, ENCODE_DPB = vk.IMAGE_USAGE_VIDEO_ENCODE_SRC_BIT_KHR, vk.IMAGE_USAGE_VIDEO_ENCODE_DPB_BIT_KHR
ANY_PROFILE = {"flags": vk.IMAGE_CREATE_VIDEO_PROFILE_INDEPENDENT_BIT_KHR, "pNext": []}


def feature_rows(vp9, av1, rgb, decoding, encoding):
    yield row(vp9, without="videoDecodeVP9", given={"pNext": listing(DECODE_VP9.profile()), "usage": decoding})
    yield row(av1, without="videoEncodeAV1", given={"pNext": listing(ENCODE_AV1.profile()), "usage": encoding})
    yield row(
        rgb,
        without="videoEncodeRgbConversion",
        given={"pNext": listing(ENCODE_H264.profile(chain=[RGB])), "usage": encoding},
    )


@rows(
    row("usage-04813", pNext=twin(DECODING, ENCODING), given={"usage": vk.BUFFER_USAGE_VIDEO_DECODE_SRC_BIT_KHR}),
    row("usage-04814", pNext=twin(ENCODING, []), given={"usage": vk.BUFFER_USAGE_VIDEO_ENCODE_DST_BIT_KHR}),
    row(
        "usage-04813",
        pNext=twin([], [vk.BufferUsageFlags2CreateInfo(usage=vk.BUFFER_USAGE_2_VIDEO_DECODE_SRC_BIT_KHR)]),
    ),
    *feature_rows(
        "pNext-10783",
        "pNext-10249",
        "pNext-10919",
        vk.BUFFER_USAGE_VIDEO_DECODE_SRC_BIT_KHR,
        vk.BUFFER_USAGE_VIDEO_ENCODE_DST_BIT_KHR,
    ),
    owners="VkBufferCreateInfo",
)
def test_buffer(gpu, owner, **changes):
    gpu.buffer(**changes)


@rows(
    row("usage-04815", pNext=twin(DECODING, []), given={"usage": DECODE_DST}),
    row("usage-04816", pNext=DECODING),
    *feature_rows("pNext-10784", "pNext-10250", "pNext-10920", DECODE_DST, ENCODE_SRC),
    row("pNext-06811", format=vk.FORMAT_G8_B8R8_2PLANE_422_UNORM),
    row("pNext-06811", tiling=vk.IMAGE_TILING_LINEAR),
    row("pNext-06811", flags=twin(vk.IMAGE_CREATE_ALIAS_BIT, vk.IMAGE_CREATE_DISJOINT_BIT)),
    valid(
        "extended usage",
        usage=ENCODE_SRC | vk.IMAGE_USAGE_STORAGE_BIT,
        flags=vk.IMAGE_CREATE_EXTENDED_USAGE_BIT | vk.IMAGE_CREATE_MUTABLE_FORMAT_BIT,
    ),
    row("flags-08329", usage=twin(DECODE_DPB | DECODE_DST, DECODE_DPB), given=ANY_PROFILE),
    row("flags-08331", usage=ENCODE_DPB, given=ANY_PROFILE),
    row("usage-10251", without="videoEncodeQuantizationMap", given=DELTA_MAP),
    row("usage-10253", samples=2, given=DELTA_MAP),
    row("usage-10254", pNext=listing(ENCODE_H264.profile(), ENCODE_H265.profile()), given=DELTA_MAP),
    row("usage-10255", caps=encoder_limits(flags=8), given=DELTA_MAP),
    row("usage-10256", caps=encoder_limits(flags=4), given=EMPHASIS_MAP),
    row("usage-10257", extent__width=twin(256, 257), given=DELTA_MAP),
    row("usage-10258", extent__height=twin(256, 257), given=EMPHASIS_MAP),
    owners="VkImageCreateInfo",
)
def test_image(gpu, owner, caps=None, **changes):
    steer(gpu, caps)
    gpu.image(**{"pNext": ENCODING, "format": FORMAT, "usage": ENCODE_SRC} | changes)


def lacking(identifier, feature, **image):
    bit = getattr(vk, f"FORMAT_FEATURE_2_VIDEO_{feature}_BIT_KHR")
    device = format_lacking(image.get("format", FORMAT), bit)
    return row(identifier, device=device, given=image)


def cube(identifier, **image):
    """No profile takes such an image, but one for any profile can be made."""
    given = {"format": vk.FORMAT_R8_UNORM, "arrayLayers": 6, "pNext": [], "seen": vk.IMAGE_USAGE_SAMPLED_BIT}
    given["flags"] = ANY_PROFILE["flags"] | vk.IMAGE_CREATE_CUBE_COMPATIBLE_BIT
    return row(identifier, viewType=twin(vk.IMAGE_VIEW_TYPE_2D_ARRAY, vk.IMAGE_VIEW_TYPE_CUBE), given=given | image)


@rows(
    cube("image-04817", usage=DECODE_DST | vk.IMAGE_USAGE_SAMPLED_BIT),
    cube("image-04818", usage=ENCODE_SRC | vk.IMAGE_USAGE_SAMPLED_BIT),
    lacking("image-08333", "DECODE_OUTPUT", usage=DECODE_DST, pNext=DECODING),
    lacking("image-08334", "DECODE_DPB", usage=DECODE_DPB, pNext=DECODING),
    lacking("image-08336", "ENCODE_INPUT", usage=ENCODE_SRC),
    lacking("image-08337", "ENCODE_DPB", usage=ENCODE_DPB),
    lacking("usage-10259", "ENCODE_QUANTIZATION_DELTA_MAP", **DELTA_MAP),
    lacking("usage-10260", "ENCODE_EMPHASIS_MAP", **EMPHASIS_MAP),
    row(
        "image-08335",
        seen=twin(DECODE_DST, 0),
        given=ANY_PROFILE | {"usage": DECODE_DST | vk.IMAGE_USAGE_VIDEO_DECODE_SRC_BIT_KHR},
    ),
    row(
        "image-08338",
        seen=twin(ENCODE_SRC, 0),
        given=ANY_PROFILE | {"usage": ENCODE_SRC | vk.IMAGE_USAGE_VIDEO_ENCODE_DST_BIT_KHR},
    ),
    owners="VkImageViewCreateInfo",
)
def test_view(gpu, owner, viewType=vk.IMAGE_VIEW_TYPE_2D, seen=0, **changes):
    image = gpu.bound_image(**{"pNext": ENCODING, "format": FORMAT} | changes)
    chain = [vk.ImageViewUsageCreateInfo(usage=seen)] if seen else []
    gpu.image_view(image, pNext=chain, viewType=viewType, subresourceRange__layerCount=image.info.arrayLayers)
