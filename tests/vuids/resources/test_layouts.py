from tests.support import Device, fires, row, rows, twin, valid, vk
from tests.vuids.resources.common import (
    ANDROID,
    COLOR,
    D24S8,
    D32,
    DEPTH,
    LINEAR,
    MEMORY_PLANE_0,
    MEMORY_PLANE_1,
    NV12,
    OPTIMAL,
    PLANE_0,
    PLANE_1,
    PLANE_2,
    STENCIL,
    WITH_MODIFIER,
    external,
)

OLD, NEW, WITHOUT_IMAGE = "vkGetImageSubresourceLayout", "vkGetImageSubresourceLayout2", "VkDeviceImageSubresourceInfo"
S8 = vk.FORMAT_S8_UINT


def _linear_depth(driver):
    for each in (D32, S8, D24S8):
        driver.set_image_format(each)


@rows(
    row("aspectMask-00997", aspectMask=twin(DEPTH, DEPTH | STENCIL), given={"format": D24S8}),
    row("mipLevel-01716", mipLevel=twin(1, 2), given={"mipLevels": 2}),
    row("arrayLayer-01717", arrayLayer=twin(1, 2), given={"arrayLayers": 2}),
    row("format-08886", aspectMask=PLANE_0),
    row("format-04462", aspectMask=twin(DEPTH, COLOR), given={"format": D32}),
    row("format-04463", aspectMask=twin(STENCIL, DEPTH), given={"format": S8}),
    row("format-04464", aspectMask=DEPTH, also="format-08886"),
    row("tiling-08717", aspectMask=twin(PLANE_1, PLANE_2), given={"format": NV12}),
    valid("stencil of two", format=D24S8, aspectMask=STENCIL),
    row("image-07790", tiling=OPTIMAL, owners=OLD),
    valid("optimal", tiling=OPTIMAL, owners=(NEW, WITHOUT_IMAGE)),
    row("image-09432", pNext=[external(ANDROID)], owners=OLD),
    row("image-09434", pNext=[external(ANDROID)], owners=NEW),
    row("tiling-09433", aspectMask=twin(MEMORY_PLANE_0, MEMORY_PLANE_1), given=WITH_MODIFIER, owners=OLD),
    row("tiling-09435", aspectMask=twin(MEMORY_PLANE_0, COLOR), given=WITH_MODIFIER, owners=NEW),
    owners=(OLD, NEW, WITHOUT_IMAGE),
    device=Device(steer=_linear_depth),
)
def test_layout(gpu, owner, aspectMask=COLOR, mipLevel=0, arrayLayer=0, tiling=LINEAR, **image):
    part = {"aspectMask": aspectMask, "mipLevel": mipLevel, "arrayLayer": arrayLayer}
    info = gpu.image_info(tiling=tiling, **image)
    if owner == WITHOUT_IMAGE:
        gpu.vkGetDeviceImageSubresourceLayout(pCreateInfo=info, pSubresource={"imageSubresource": part})
    else:
        gpu.call(owner, gpu.vkCreateImage(info), part if owner == OLD else {"imageSubresource": part})


@fires("vkGetImageDrmFormatModifierPropertiesEXT-image-02272")
def test_modifier(gpu, broken):
    gpu.vkGetImageDrmFormatModifierPropertiesEXT(gpu.image() if broken else gpu.image(**WITH_MODIFIER))
