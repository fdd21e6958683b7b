from tests.support import Device, limits, row, rows, twin, valid, vk
from tests.vuids.resources.common import (
    ANDROID,
    CUBE,
    D24S8,
    DENSITY_MAP,
    FLAT,
    INPUT,
    LINE,
    LINEAR,
    NV12,
    OPTIMAL,
    RESIDENT,
    RGBA,
    SAMPLED,
    SCREEN,
    SHADING_RATE,
    SLICES_AS_2D,
    SLICES_AS_ARRAY,
    SPLIT,
    STORAGE,
    SUBSAMPLED,
    VOLUME,
    WITH_MODIFIER,
    YUYV,
    external,
    stencil_usage,
)

CORNERS = vk.IMAGE_CREATE_CORNER_SAMPLED_BIT_NV
PVRTC = vk.FORMAT_PVRTC1_2BPP_UNORM_BLOCK_IMG
SIDE = limits.maxFramebufferWidth
MAP_SIDE = SIDE // limits.minFragmentDensityTexelSize[0]
STENCIL_INPUT = {"format": D24S8, "usage": SAMPLED, "pNext": [stencil_usage(INPUT)]}
FIXED_MAP = {"usage": DENSITY_MAP, "without": "fragmentDensityMapOffset"}


def _generous(driver):
    """Limits that let the shape alone be at fault."""
    for each in (RGBA, NV12, D24S8, vk.FORMAT_UNDEFINED):
        driver.set_image_format(each, maxExtent=(1 << 14,) * 3, maxMipLevels=15, maxArrayLayers=8, sampleCounts=15)


def device(**config):
    return Device(steer=_generous, **config)


def external_format(structure, handle_type):
    return {
        "format": vk.FORMAT_UNDEFINED,
        "usage": SAMPLED,
        "pNext": [external(handle_type), structure(externalFormat=7)],
    }


@rows(
    row("extent-00944", extent__width=twin(1, 0)),
    row("extent-00945", extent__height=twin(1, 0)),
    row("extent-00946", extent__depth=twin(1, 0)),
    row("mipLevels-00947", mipLevels=0),
    row("arrayLayers-00948", arrayLayers=0),
    row("mipLevels-00958", mipLevels=twin(7, 8), says="7 levels"),
    row("mipLevels-00958", mipLevels=twin(6, 7), given={"flags": CORNERS}),
    row("imageType-00956", extent__height=2, given={"imageType": LINE}),
    row("imageType-00956", extent__depth=2, given={"imageType": LINE}),
    row("imageType-00957", extent__depth=2),
    row("imageType-00961", arrayLayers=2, given={"imageType": VOLUME}),
    row("flags-00949", imageType=LINE, given={"flags": CUBE, "arrayLayers": 6, "extent": (1, 1, 1)}),
    row("flags-08865", extent__height=32, given={"flags": CUBE, "arrayLayers": 6}),
    row("flags-08866", arrayLayers=twin(6, 5), given={"flags": CUBE}, says="arrayLayers (5) must be at least 6"),
    row("flags-00950", imageType=twin(VOLUME, FLAT), given={"flags": SLICES_AS_ARRAY}),
    row("flags-07755", imageType=twin(VOLUME, FLAT), given={"flags": SLICES_AS_2D}),
    row("tiling-04121", tiling=LINEAR, given={"flags": RESIDENT}),
    row("imageType-00970", imageType=LINE, given={"flags": RESIDENT}),
    *(
        row("flags-02259", **change, given={"flags": SPLIT, "device": device(group=True)})
        for change in ({"mipLevels": 2}, {"arrayLayers": 2}, {"imageType": VOLUME}, {"tiling": LINEAR})
    ),
    row("samples-02257", imageType=VOLUME, given={"samples": 2}),
    row("samples-02257", flags=CUBE, given={"samples": 2, "arrayLayers": 6}),
    row("samples-02257", mipLevels=2, given={"samples": 2}),
    row("samples-02257", tiling=LINEAR, given={"samples": 2}),
    row("samples-02257", samples=2, given=WITH_MODIFIER),
    row("usage-00968", without="shaderStorageImageMultisample", given={"samples": 2, "usage": STORAGE}),
    row(
        "format-02538",
        without="shaderStorageImageMultisample",
        given={"samples": 2, "format": D24S8, "usage": SAMPLED, "pNext": [stencil_usage(STORAGE)]},
    ),
    row(
        "multisampleArrayImage-04460",
        without="multisampleArrayImage",
        given={"samples": 2, "arrayLayers": 2, "device": device(enable="VK_KHR_portability_subset")},
    ),
    row("flags-02050", imageType=LINE, given={"flags": CORNERS}),
    row("flags-02052", extent__height=twin(2, 1), given={"flags": CORNERS}),
    row("flags-02053", extent__depth=twin(2, 1), given={"flags": CORNERS, "imageType": VOLUME}),
    row("flags-02565", tiling=LINEAR, given={"flags": SUBSAMPLED}),
    row("flags-02566", imageType=VOLUME, given={"flags": SUBSAMPLED}),
    row("flags-02568", mipLevels=2, given={"flags": SUBSAMPLED}),
    row("flags-06883", samples=2, given={"flags": vk.IMAGE_CREATE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_BIT_EXT}),
    row("flags-13356", imageType=VOLUME, given={"flags": vk.IMAGE_CREATE_ALIAS_SINGLE_LAYER_DESCRIPTOR_BIT_KHR}),
    row("flags-02557", imageType=VOLUME, given={"usage": DENSITY_MAP}),
    row("samples-02558", samples=2, given={"usage": DENSITY_MAP}),
    row("imageType-02082", imageType=VOLUME, given={"usage": SHADING_RATE}),
    row("samples-02083", samples=2, given={"usage": SHADING_RATE}),
    row(
        "shadingRateImage-07727",
        tiling=LINEAR,
        given={"usage": SHADING_RATE, "device": device(enable="shadingRateImage")},
    ),
    row("usage-04992", tiling=twin(LINEAR, OPTIMAL), given={"usage": vk.IMAGE_USAGE_INVOCATION_MASK_BIT_HUAWEI}),
    row("tiling-09711", tiling=LINEAR, given={"usage": vk.IMAGE_USAGE_TENSOR_ALIASING_BIT_ARM}),
    row("initialLayout-12478", tiling=twin(LINEAR, OPTIMAL), given={"initialLayout": vk.IMAGE_LAYOUT_PREINITIALIZED}),
    row("pNext-02393", imageType=VOLUME, given={"pNext": [external(ANDROID)]}),
    row("pNext-02394", mipLevels=twin(7, 6), given={"pNext": [external(ANDROID)]}),
    row("pNext-08951", imageType=VOLUME, given={"pNext": [external(SCREEN)]}),
    row("pNext-08952", mipLevels=twin(7, 6), given={"pNext": [external(SCREEN)]}),
    row("pNext-02398", tiling=LINEAR, given=external_format(vk.ExternalFormatANDROID, ANDROID)),
    row("pNext-08955", tiling=LINEAR, given=external_format(vk.ExternalFormatQNX, SCREEN)),
    row("pNext-09653", tiling=LINEAR, given={"pNext": [vk.ImageAlignmentControlCreateInfoMESA()]}),
    row("format-06410", mipLevels=2, given={"format": NV12}),
    row("format-06411", samples=2, given={"format": NV12}),
    row("format-06412", imageType=VOLUME, given={"format": NV12}),
    row(
        "format-06410",
        without="formatRgba10x6WithoutYCbCrSampler",
        given={"format": vk.FORMAT_R10X6G10X6B10X6A10X6_UNORM_4PACK16, "mipLevels": 2},
    ),
    row("format-04712", extent__width=63, given={"format": YUYV}),
    row("format-04713", extent__height=63, given={"format": NV12}),
    valid("odd height without vertical subsampling", format=YUYV, extent__height=63),
    row("format-09583", extent__width=48, given={"format": PVRTC}),
    row("format-09584", extent__height=48, given={"format": PVRTC}),
    row("usage-00964", extent__width=twin(SIDE, SIDE + 1)),
    row("usage-00965", extent__height=twin(SIDE, SIDE + 1)),
    valid("large texture", extent=(SIDE + 1, SIDE + 1, 1), usage=SAMPLED),
    row("Format-02536", extent__width=twin(SIDE, SIDE + 1), given=STENCIL_INPUT),
    row("format-02537", extent__height=twin(SIDE, SIDE + 1), given=STENCIL_INPUT),
    row("fragmentDensityMapOffset-06514", extent__width=twin(MAP_SIDE, MAP_SIDE + 1), given=FIXED_MAP),
    row("fragmentDensityMapOffset-06515", extent__height=twin(MAP_SIDE, MAP_SIDE + 1), given=FIXED_MAP),
    owners="VkImageCreateInfo",
    device=device(),
)
def test_image(gpu, owner, **changes):
    gpu.image(**changes)
