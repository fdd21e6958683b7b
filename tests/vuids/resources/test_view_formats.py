from tests.support import PORTABLE, Device, row, rows, twin, valid, vk
from tests.vuids.resources.common import (
    BC1,
    BGRA,
    BLOCK_TEXELS,
    COLOR,
    D24S8,
    D32,
    DEPTH,
    MUTABLE,
    NV12,
    PLANE_0,
    PLANE_1,
    PLANE_2,
    R8,
    RGBA,
    SAMPLED,
    STENCIL,
    YUYV,
    version,
    view_formats,
)

RG8, RG32 = vk.FORMAT_R8G8_UNORM, vk.FORMAT_R32G32_UINT
ARRAY = vk.IMAGE_VIEW_TYPE_2D_ARRAY
SWAPPED = {"r": vk.COMPONENT_SWIZZLE_B, "b": vk.COMPONENT_SWIZZLE_R}
SPELT_OUT = {"r": vk.COMPONENT_SWIZZLE_R, "a": vk.COMPONENT_SWIZZLE_A}
BLOCKS = {"format": BC1, "flags": MUTABLE | BLOCK_TEXELS, "mipLevels": 2, "arrayLayers": 2}
PLANES = {"format": NV12, "flags": MUTABLE}
I420 = vk.FORMAT_G8_B8_R8_3PLANE_420_UNORM
SINGLE_LAYER = vk.IMAGE_CREATE_ALIAS_SINGLE_LAYER_DESCRIPTOR_BIT_KHR
OLD = Device(
    api=(1, 1),
    limits={"apiVersion": version(1)},
    bare=True,
    steer=lambda d: d.offer("VK_KHR_maintenance6", False),
)


def converting(vk_format):
    return lambda gpu: [vk.SamplerYcbcrConversionInfo(conversion=gpu.vkCreateSamplerYcbcrConversion(format=vk_format))]


def odd(vk_format, side, wrong):
    """The image is of another format, as one of this could not be created."""
    return {
        "format": vk_format,
        "pNext": converting(vk_format),
        "given": {"image": {f"extent__{side}": 63, "usage": SAMPLED}},
        "also": wrong,
    }


@rows(
    row("image-12397", format=BGRA),
    row("image-01761", format=twin(BGRA, R8), given={"image": {"flags": MUTABLE}}),
    row("image-01583", format=twin(RG32, RGBA), given={"image": BLOCKS}),
    row("image-01583", format=twin(vk.FORMAT_BC1_RGBA_SRGB_BLOCK, vk.FORMAT_BC4_UNORM_BLOCK), given={"image": BLOCKS}),
    row("image-07072", format=RG32, given={"image": BLOCKS, "subresourceRange__levelCount": 2}),
    *(
        row(
            "image-09487",
            device=device,
            given={"image": BLOCKS, "format": RG32, "viewType": ARRAY, "subresourceRange__layerCount": 2},
        )
        for device in (Device(limits={"blockTexelViewCompatibleMultipleLayers": 0}), OLD)
    ),
    row("pNext-01585", format=BGRA, given={"image": {"flags": MUTABLE, "pNext": [view_formats(RGBA)]}}),
    row("image-01586", format=twin(RG8, R8), given={"image": PLANES, "aspects": PLANE_1}),
    row("subresourceRange-07818", aspects=twin(PLANE_0, PLANE_0 | PLANE_1), given={"image": PLANES, "format": R8}),
    row("subresourceRange-09594", aspects=twin(PLANE_0, PLANE_2), given={"image": PLANES, "format": R8}),
    row("subresourceRange-09594", aspects=DEPTH),
    row("subresourceRange-09594", aspects=twin(DEPTH, DEPTH | STENCIL), given={"image": {"format": D32}}),
    valid("one aspect of two", image={"format": D24S8}, aspects=STENCIL),
    row("format-12398", aspects=twin(PLANE_0, COLOR), given={"image": PLANES, "format": R8}),
    row("format-06415", pNext=twin(converting(NV12), None), given={"image": PLANES}),
    row("format-04714", **odd(YUYV, "width", "image-12397")),
    row("format-04715", **odd(NV12, "height", "image-12397")),
    row("pNext-01970", components=twin(SPELT_OUT, SWAPPED), given={"image": PLANES, "pNext": converting(NV12)}),
    row("pNext-06658", pNext=twin(converting(NV12), converting(I420)), given={"image": PLANES}),
    row("image-13357", image=twin(PLANES, {"format": NV12, "flags": SINGLE_LAYER}), given={"pNext": converting(NV12)}),
    row(
        "imageViewFormatSwizzle-04465",
        without="imageViewFormatSwizzle",
        given={"components": SWAPPED, "device": PORTABLE},
    ),
    row(
        "imageViewFormatReinterpretation-04466",
        format=twin(BGRA, vk.FORMAT_R32_UINT),
        given={"image": {"flags": MUTABLE}, "without": "imageViewFormatReinterpretation", "device": PORTABLE},
    ),
    owners="VkImageViewCreateInfo",
)
def test_view(gpu, owner, image=(), aspects=COLOR, **changes):
    gpu.image_view(gpu.bound_image(**dict(image)), subresourceRange__aspectMask=aspects, **changes)


def external_rows(structure, defined, unconverted, swizzled):
    given = {"structure": structure}
    return (
        row(defined, format=RGBA, given=given, also="pNext-06658"),
        row(unconverted, converted=8, given=given),
        row(swizzled, components=SWAPPED, given=given, also="pNext-01970"),
    )


@rows(
    *external_rows("VkExternalFormatANDROID", "image-02399", "image-02400", "image-02401"),
    *external_rows("VkExternalFormatQNX", "image-08957", "image-08958", "image-08959"),
    owners="VkImageViewCreateInfo",
)
def test_external_format(gpu, owner, structure, converted=7, **changes):
    chained = getattr(vk, structure)
    image = gpu.image(format=vk.FORMAT_UNDEFINED, usage=SAMPLED, pNext=[chained(externalFormat=7)])
    conversion = gpu.vkCreateSamplerYcbcrConversion(pNext=[chained(externalFormat=converted)])
    gpu.image_view(gpu.bind(image), pNext=[vk.SamplerYcbcrConversionInfo(conversion=conversion)], **changes)


@rows(
    row("decodeMode-02230", mode=BGRA),
    row("decodeMode-02231", without="decodeModeSharedExponent", given={"mode": vk.FORMAT_E5B9G9R9_UFLOAT_PACK32}),
    row("format-04084", format=BC1),
    owners="VkImageViewASTCDecodeModeEXT",
)
def test_astc_decoding(gpu, owner, mode=RGBA, format=vk.FORMAT_ASTC_4x4_UNORM_BLOCK):
    gpu.image_view(gpu.bound_image(format=format), pNext=[vk.ImageViewASTCDecodeModeEXT(decodeMode=mode)])
