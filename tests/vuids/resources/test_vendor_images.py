from tests.support import Device, row, rows, twin, vk
from tests.vuids.resources.common import (
    COLOR,
    COPIED,
    D32,
    FLAT,
    LINE,
    LINEAR,
    NV12,
    PLANE_0,
    PLANE_1,
    PLANE_2,
    R8,
    RGBA,
    SAMPLED,
    SLICES_AS_ARRAY,
    STORAGE,
    VOLUME,
)

WEIGHTS = vk.IMAGE_USAGE_SAMPLE_WEIGHT_BIT_QCOM
SEPARABLE = {"imageType": LINE, "viewType": vk.IMAGE_VIEW_TYPE_1D_ARRAY, "layers": 2}
FILTER = "VkImageViewSampleWeightCreateInfoQCOM"
COMBINED = vk.DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER
METAL_BUFFER, METAL_TEXTURE = (
    vk.EXPORT_METAL_OBJECT_TYPE_METAL_BUFFER_BIT_EXT,
    vk.EXPORT_METAL_OBJECT_TYPE_METAL_TEXTURE_BIT_EXT,
)
FEW = Device(limits={"maxWeightFilterPhases": 4, "maxWeightFilterDimension": (8, 8)})


@rows(
    row("pNext-06944", without="textureSampleWeighted"),
    row("pNext-06945", usage=SAMPLED),
    row("pNext-06946", view={"components__r": vk.COMPONENT_SWIZZLE_ONE}),
    row("pNext-06947", format=D32),
    row("pNext-06948", view={"subresourceRange__levelCount": vk.REMAINING_MIP_LEVELS}, given={"mipLevels": 2}),
    row("pNext-06949", viewType=vk.IMAGE_VIEW_TYPE_2D),
    row("subResourceRange-01021", imageType=twin(LINE, FLAT), given=SEPARABLE),
    row("pNext-06951", layers=twin(2, 3), given=SEPARABLE),
    row("pNext-06952", size=twin((16, 16), (17, 2)), given=SEPARABLE | {"phases": 4}),
    row("pNext-06953", imageType=VOLUME, flags=SLICES_AS_ARRAY, arrayLayers=1),
    row("pNext-06954", layers=twin(4, 3), given={"phases": 4}),
    row("pNext-06955", extent=twin((2, 2, 1), (1, 2, 1))),
    row("pNext-06956", extent=twin((2, 2, 1), (2, 1, 1))),
    row(f"{FILTER}-filterSize-06958", size=twin((8, 8), (9, 8)), given={"device": FEW}),
    row(f"{FILTER}-filterSize-06959", size=twin((8, 8), (8, 9)), given={"device": FEW}),
    row(f"{FILTER}-filterCenter-06960", center=twin((1, 1), (2, 1))),
    row(f"{FILTER}-filterCenter-06961", center=twin((1, 1), (1, 2))),
    row(f"{FILTER}-numPhases-06962", phases=twin(4, 2), given={"layers": 4}),
    row(f"{FILTER}-numPhases-06963", phases=twin(4, 16), given={"layers": 16, "device": FEW}),
    owners="VkImageViewCreateInfo",
)
def test_weights(
    gpu, owner, size=(2, 2), center=(0, 0), phases=1, layers=1, viewType=vk.IMAGE_VIEW_TYPE_2D_ARRAY, view=(), **changes
):
    image = gpu.bound_image(**{"format": R8, "usage": WEIGHTS, "arrayLayers": 16} | changes)
    weights = vk.ImageViewSampleWeightCreateInfoQCOM(filterSize=size, filterCenter=center, numPhases=phases)
    gpu.image_view(image, viewType=viewType, subresourceRange__layerCount=layers, pNext=[weights], **dict(view))


def controlled(number):
    return [vk.ImageTilingControlCreateInfoEXT(tilingControl=number)]


def shared_nv(types):
    return [vk.ExternalMemoryImageCreateInfoNV(handleTypes=types)]


def metal_plane(plane):
    return [vk.ImportMetalTextureInfoEXT(plane=plane, mtlTexture=4)]


@rows(
    row(
        "VkImageTilingControlCreateInfoEXT-imageTiling-12479",
        pNext=twin(controlled(0), controlled(1)),
        given={"tiling": LINEAR},
    ),
    row(
        "VkImageTilingControlCreateInfoEXT-imageTiling-12481",
        without="imageTilingControl",
        given={"pNext": controlled(1)},
    ),
    row(
        "pNext-00991",
        device=twin(Device(steer=lambda driver: driver.set_external_support(compatible=3)), Device()),
        given={"pNext": shared_nv(3)},
    ),
    row("pNext-06784", pNext=twin(metal_plane(PLANE_0), metal_plane(COLOR))),
    row("pNext-06785", pNext=twin(metal_plane(PLANE_0), metal_plane(PLANE_1))),
    row("pNext-06786", pNext=twin(metal_plane(PLANE_1), metal_plane(PLANE_2)), given={"format": NV12}),
    owners="VkImageCreateInfo",
)
def test_image(gpu, owner, **changes):
    gpu.image(**changes)


@rows(
    row("pNext-06782", kind=METAL_BUFFER, owners={"buffer_view": "VkBufferViewCreateInfo"}),
    row("pNext-06783", kind=METAL_BUFFER, owners={"image": "VkImageCreateInfo"}),
    row("pNext-06787", kind=METAL_BUFFER, owners={"image_view": "VkImageViewCreateInfo"}),
)
def test_metal_export(gpu, owner, kind=METAL_TEXTURE):
    getattr(gpu, owner)(pNext=[vk.ExportMetalObjectCreateInfoEXT(exportObjectType=kind)])


@rows(row("VkImageViewCreateInfo-invocationMask-04993", format=twin(vk.FORMAT_R8_UINT, R8)))
def test_invocation_mask(gpu, format):
    gpu.image_view(
        gpu.bound_image(format=format, tiling=LINEAR, usage=SAMPLED | vk.IMAGE_USAGE_INVOCATION_MASK_BIT_HUAWEI)
    )


@rows(
    row("descriptorType-02654", kind=vk.DESCRIPTOR_TYPE_INPUT_ATTACHMENT),
    row("sampler-02655", sampler=0),
    row("imageView-02656", usage=STORAGE),
    row("imageView-02657", usage=twin(STORAGE, SAMPLED), given={"kind": vk.DESCRIPTOR_TYPE_STORAGE_IMAGE}),
    owners="VkImageViewHandleInfoNVX",
    sampler=lambda gpu: gpu.sampler(),
)
def test_view_handle(gpu, owner, sampler, kind=COMBINED, usage=SAMPLED | COPIED):
    view = gpu.image_view(gpu.bound_image(format=RGBA, usage=usage))
    gpu.vkGetImageViewHandleNVX({"imageView": view, "descriptorType": kind, "sampler": sampler})
