from tests.support import Device, limits, row, rows, twin, valid, vk
from tests.vuids.resources.common import (
    ANDROID,
    BC1,
    BGRA,
    BINDING,
    BLOCK_TEXELS,
    DRM,
    FD,
    IMAGE_REPLAY,
    LINEAR,
    MODIFIERS,
    MUTABLE,
    NV12,
    R8,
    RENDERED,
    RGBA,
    SAMPLED,
    SCREEN,
    STORAGE,
    WITH_MODIFIER,
    external,
    replay_data,
    view_formats,
)

EXPLICIT = "VkImageDrmFormatModifierExplicitCreateInfoEXT"
ONE_MODIFIER = vk.ImageDrmFormatModifierExplicitCreateInfoEXT(pPlaneLayouts=[{"rowPitch": 256}])
WITH_LAYOUT = {"tiling": DRM, "pNext": [ONE_MODIFIER]}
ANDROID_FORMAT = {
    "format": 0,
    "usage": SAMPLED,
    "pNext": [external(ANDROID), vk.ExternalFormatANDROID(externalFormat=7)],
}
SCREEN_FORMAT = {"format": 0, "usage": SAMPLED, "pNext": [external(SCREEN), vk.ExternalFormatQNX(externalFormat=7)]}
PREINITIALIZED = vk.IMAGE_LAYOUT_PREINITIALIZED
EXPLICIT_RATES = vk.IMAGE_COMPRESSION_FIXED_RATE_EXPLICIT_EXT
REPLAY_SIZE = limits.imageCaptureReplayOpaqueDataSize


def adding(first, second):
    return twin([first], [first, second])


def listing(*formats):
    """The last format is the wrong one."""
    return twin([view_formats(*formats[:-1])], [view_formats(*formats)])


def rates(count):
    return [vk.ImageCompressionControlEXT(flags=EXPLICIT_RATES, pFixedRateFlags=[1] * count)]


def aligned(alignment):
    return [vk.ImageAlignmentControlCreateInfoMESA(maximumRequestedAlignment=alignment)]


def captured(size):
    return lambda gpu: [vk.OpaqueCaptureDataCreateInfoEXT(pData={"address": gpu.pin(bytes(size)), "size": size})]


@rows(
    row("pNext-00988", pNext=adding(vk.ExternalMemoryImageCreateInfoNV(), external(FD))),
    row("pNext-06746", pNext=adding(ONE_MODIFIER, vk.ImageCompressionControlEXT()), given={"tiling": DRM}),
    row("pNext-09654", pNext=adding(*aligned(0), external(FD))),
    row("pNext-12480", pNext=adding(ONE_MODIFIER, vk.ImageTilingControlCreateInfoEXT()), given={"tiling": DRM}),
    row("pNext-01975", format=vk.FORMAT_UNDEFINED),
    row("pNext-01974", format=RGBA, given=ANDROID_FORMAT),
    row("pNext-02396", flags=MUTABLE, given=ANDROID_FORMAT),
    row("pNext-02397", usage=STORAGE, given=ANDROID_FORMAT),
    row("pNext-09457", without="externalFormatResolve", given=ANDROID_FORMAT | {"usage": RENDERED}),
    row("pNext-08953", flags=MUTABLE, given=SCREEN_FORMAT),
    row("pNext-08954", usage=RENDERED, given=SCREEN_FORMAT),
    row("flags-04738", pNext=listing(RGBA, BGRA)),
    row("pNext-06722", pNext=listing(BGRA, R8), given={"flags": MUTABLE}),
    row(
        "pNext-06722",
        pNext=listing(vk.FORMAT_R32G32_UINT, vk.FORMAT_BC7_UNORM_BLOCK),
        given={"flags": MUTABLE | BLOCK_TEXELS, "format": BC1},
    ),
    row(
        "pNext-06722",
        pNext=listing(BC1, vk.FORMAT_BC4_UNORM_BLOCK),
        given={"flags": MUTABLE, "format": BC1},
        says="lie alike in memory",
        warning=True,
    ),
    row("pNext-10062", pNext=listing(NV12, R8, vk.FORMAT_R8G8_UNORM, RGBA), given={"flags": MUTABLE, "format": NV12}),
    row("VkImageFormatListCreateInfo-viewFormatCount-09540", pNext=listing(RGBA, 0), given={"flags": MUTABLE}),
    row("tiling-02261", pNext=[], given=WITH_MODIFIER),
    row("tiling-02261", pNext=adding(MODIFIERS, ONE_MODIFIER), given={"tiling": DRM}),
    row("pNext-02262", tiling=LINEAR, given=WITH_MODIFIER),
    row(
        "tiling-02353",
        pNext=twin([MODIFIERS, view_formats(RGBA)], [MODIFIERS]),
        given={"tiling": DRM, "flags": MUTABLE},
    ),
    row(f"{EXPLICIT}-size-02267", pNext__0__pPlaneLayouts__0__size=1, given=WITH_LAYOUT),
    row(f"{EXPLICIT}-arrayPitch-02268", pNext__0__pPlaneLayouts__0__arrayPitch=1, given=WITH_LAYOUT),
    row(f"{EXPLICIT}-depthPitch-02269", pNext__0__pPlaneLayouts__0__depthPitch=1, given=WITH_LAYOUT),
    row(f"{EXPLICIT}-drmFormatModifierPlaneCount-02265", format=NV12, given=WITH_LAYOUT),
    row("initialLayout-00993", initialLayout=twin(PREINITIALIZED, vk.IMAGE_LAYOUT_GENERAL), given={"tiling": LINEAR}),
    row(
        "initialLayout-10765",
        without="zeroInitializeDeviceMemory",
        given={"initialLayout": vk.IMAGE_LAYOUT_ZERO_INITIALIZED_EXT},
    ),
    row(
        "pNext-01443",
        pNext=twin([external(0)], [external(FD)]),
        given={"initialLayout": PREINITIALIZED, "tiling": LINEAR},
    ),
    row(
        "VkDedicatedAllocationImageCreateInfoNV-dedicatedAllocation-00994",
        flags=BINDING,
        given={"pNext": [vk.DedicatedAllocationImageCreateInfoNV(dedicatedAllocation=1)]},
    ),
    row("pNext-08105", flags=twin(IMAGE_REPLAY, 0), given={"pNext": replay_data}),
    row("flags-11281", flags=twin(IMAGE_REPLAY, 0), given={"pNext": captured(REPLAY_SIZE)}),
    row("pData-11286", pNext=twin(captured(REPLAY_SIZE), captured(REPLAY_SIZE + 1)), given={"flags": IMAGE_REPLAY}),
    row("pNext-06743", pNext=twin(rates(2), rates(1)), given={"format": NV12}),
    row("pNext-06744", pNext=twin(rates(1), rates(2))),
    row("VkImageCompressionControlEXT-flags-06747", pNext__0__flags=EXPLICIT_RATES | 1, given={"pNext": rates(1)}),
    row(
        "VkImageCompressionControlEXT-flags-06748",
        pNext__0__pFixedRateFlags=None,
        given={"pNext": rates(1), "pNext__0__compressionControlPlaneCount": 1},
    ),
    valid("an empty list of view formats", pNext=[view_formats()]),
    owners="VkImageCreateInfo",
)
def test_image(gpu, owner, **changes):
    gpu.image(**changes)


@rows(
    row("imageAlignmentControl-09657", without="imageAlignmentControl"),
    row("maximumRequestedAlignment-09655", alignment=48),
    row("maximumRequestedAlignment-09656", alignment=64),
    owners="VkImageAlignmentControlCreateInfoMESA",
    device=Device(limits={"supportedImageAlignmentMask": 48}),
)
def test_alignment(gpu, owner, alignment=16):
    gpu.image(pNext=aligned(alignment))
