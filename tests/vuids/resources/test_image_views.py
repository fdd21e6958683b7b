from tests.support import Device, fires, row, rows, twin, valid, vk
from tests.vuids.resources.common import (
    BINDING,
    COLOR,
    COPIED,
    CUBE,
    D24S8,
    DENSITY_MAP,
    DEPTH,
    DISJOINT,
    INPUT,
    LINE,
    MEMORY_PLANE_0,
    MUTABLE,
    NV12,
    PLANE_0,
    PLANE_1,
    R8,
    SAMPLED,
    SHADING_RATE,
    SHADING_RATE_IMAGES,
    SLICES_AS_2D,
    SLICES_AS_ARRAY,
    STENCIL,
    STORAGE,
    SUBSAMPLED,
    VOLUME,
    replay_data,
    stencil_usage,
)

VIEW_1D, VIEW_2D, VIEW_3D, VIEW_CUBE, ARRAY_1D, ARRAY_2D, CUBES = range(7)
ALL = vk.REMAINING_ARRAY_LAYERS
DYNAMIC = vk.IMAGE_VIEW_CREATE_FRAGMENT_DENSITY_MAP_DYNAMIC_BIT_EXT
DEFERRED = vk.IMAGE_VIEW_CREATE_FRAGMENT_DENSITY_MAP_DEFERRED_BIT_EXT
REPLAY = vk.IMAGE_VIEW_CREATE_DESCRIPTOR_BUFFER_CAPTURE_REPLAY_BIT_EXT

BLOCK = {"imageType": VOLUME, "extent": (64, 64, 8), "mipLevels": 2}
SLICED = BLOCK | {"flags": SLICES_AS_ARRAY}
TWO_CUBES = {"flags": CUBE, "arrayLayers": 12}
LAYERED = {"arrayLayers": 4, "mipLevels": 4}
SEPARATE = {"format": D24S8, "usage": SAMPLED, "pNext": [stencil_usage(INPUT)]}
RANGE = ("aspectMask", "baseMipLevel", "levelCount", "baseArrayLayer", "layerCount")


def of(image, **given):
    return {"image": image, **given}


def own(usage):
    return [vk.ImageViewUsageCreateInfo(usage=usage)]


def view(gpu, image=(), **changes):
    part = {f"subresourceRange__{name}": changes.pop(name) for name in RANGE if name in changes}
    image = dict(image)
    gpu.image_view((gpu.image if image.get("flags", 0) & BINDING else gpu.bound_image)(**image), **part, **changes)


@rows(
    row("subResourceRange-01021", viewType=VIEW_3D),
    row("subResourceRange-01021", viewType=twin(ARRAY_1D, VIEW_2D), given=of({"imageType": LINE})),
    row("image-01003", image=twin(TWO_CUBES, {"arrayLayers": 12}), given={"viewType": VIEW_CUBE, "layerCount": 6}),
    row("viewType-01004", without="imageCubeArray", given=of(TWO_CUBES, viewType=CUBES, layerCount=6)),
    row("image-04972", viewType=twin(ARRAY_2D, VIEW_3D), given=of({"samples": 2}), also="subResourceRange-01021"),
    row("image-06723", image=twin(SLICED, BLOCK | {"flags": SLICES_AS_2D}), given={"viewType": ARRAY_2D}),
    row("image-06728", image=twin(BLOCK | {"flags": SLICES_AS_2D}, BLOCK), given={"viewType": VIEW_2D}),
    row("image-04970", levelCount=2, given=of(SLICED, viewType=VIEW_2D)),
    valid("the last level of slices", **of(SLICED, viewType=VIEW_2D, baseMipLevel=1, levelCount=ALL)),
    row("image-04441", image={"usage": COPIED}),
    valid("only stencil is viewable", image=SEPARATE | {"usage": COPIED}, aspectMask=STENCIL),
    row("subresourceRange-01478", baseMipLevel=twin(3, 4), given=of(LAYERED, levelCount=ALL)),
    row("subresourceRange-01718", levelCount=twin(3, 4), given=of(LAYERED, baseMipLevel=1)),
    row("image-06724", baseArrayLayer=twin(3, 4), given=of(LAYERED, layerCount=ALL)),
    row("subresourceRange-06725", layerCount=twin(3, 4), given=of(LAYERED, baseArrayLayer=1, viewType=ARRAY_2D)),
    row("image-02724", baseArrayLayer=twin(3, 4), given=of(SLICED, viewType=ARRAY_2D, baseMipLevel=1, layerCount=ALL)),
    row("subresourceRange-02725", layerCount=twin(4, 5), given=of(SLICED, viewType=ARRAY_2D, baseMipLevel=1)),
    row("imageViewType-04973", layerCount=2, given=of(LAYERED)),
    row("imageViewType-04974", baseArrayLayer=twin(3, 2), given=of(LAYERED, layerCount=ALL)),
    row("viewType-02960", layerCount=twin(6, 12), given=of(TWO_CUBES, viewType=VIEW_CUBE)),
    row("viewType-02961", layerCount=twin(12, 11), given=of(TWO_CUBES, viewType=CUBES)),
    row("viewType-02962", baseArrayLayer=twin(6, 5), given=of(TWO_CUBES, viewType=VIEW_CUBE, layerCount=ALL)),
    row("viewType-02963", baseArrayLayer=twin(6, 5), given=of(TWO_CUBES, viewType=CUBES, layerCount=ALL)),
    row("pNext-02662", pNext=twin(own(SAMPLED), own(STORAGE))),
    row("pNext-02663", pNext=twin(own(INPUT), own(SAMPLED)), given=of(SEPARATE, aspectMask=STENCIL)),
    row("pNext-02664", pNext=twin(own(SAMPLED), own(INPUT)), given=of(SEPARATE, aspectMask=DEPTH)),
    row("VkImageSubresourceRange-levelCount-01720", levelCount=0),
    row("VkImageSubresourceRange-layerCount-01721", layerCount=0),
    row(
        "VkImageSubresourceRange-aspectMask-01670",
        aspectMask=twin(PLANE_0, PLANE_0 | COLOR),
        given=of({"format": NV12, "flags": MUTABLE}, format=R8),
    ),
    row("VkImageSubresourceRange-aspectMask-02278", aspectMask=MEMORY_PLANE_0, also="subresourceRange-09594"),
    row("flags-02572", without="fragmentDensityMapDynamic", given={"flags": DYNAMIC}),
    row("flags-03567", without="fragmentDensityMapDeferred", given={"flags": DEFERRED}),
    row("flags-03568", flags=twin(DEFERRED, DEFERRED | DYNAMIC)),
    row("flags-08106", without="descriptorBufferCaptureReplay", given={"flags": REPLAY}),
    row("pNext-08107", flags=twin(REPLAY, 0), given={"pNext": replay_data}),
    row("image-02086", viewType=VIEW_CUBE, given=of(TWO_CUBES | {"usage": SHADING_RATE}), layerCount=6),
    row(
        "image-02087",
        image=twin({"usage": SHADING_RATE, "format": vk.FORMAT_R8_UINT}, {"usage": SHADING_RATE}),
        given={"device": SHADING_RATE_IMAGES},
    ),
    row(
        "attachmentFragmentShadingRate-12386",
        without="attachmentFragmentShadingRate",
        given=of({"usage": SHADING_RATE}),
    ),
    row(
        "usage-04551",
        device=Device(limits={"layeredShadingRateAttachments": 0}),
        given=of(LAYERED | {"usage": SHADING_RATE}, viewType=ARRAY_2D, layerCount=2),
    ),
    row("image-02571", levelCount=2, given=of(LAYERED | {"usage": DENSITY_MAP})),
    row("flags-04116", flags=twin(DYNAMIC, 0), given=of({"usage": DENSITY_MAP, "flags": BINDING})),
    row("image-03569", layerCount=twin(2, 3), given=of({"flags": SUBSAMPLED, "arrayLayers": 4}, viewType=ARRAY_2D)),
    owners="VkImageViewCreateInfo",
)
def test_view(gpu, owner, **changes):
    view(gpu, **changes)


@rows(
    row("None-07871", without="imageSlicedViewOf3D"),
    row("image-07869", image={}, also="viewType-07909", given={"count": 1}),
    row("viewType-07909", viewType=VIEW_2D, given=of(SLICED)),
    row("None-07870", levelCount=2),
    row("sliceOffset-07867", offset=twin(3, 4), given={"baseMipLevel": 1, "count": ALL}),
    row("sliceCount-07868", count=twin(7, 8), given={"offset": 1}),
    row("sliceCount-07868", count=0),
    owners="VkImageViewSlicedCreateInfoEXT",
)
def test_sliced_view(gpu, owner, image=BLOCK, offset=0, count=2, **changes):
    view(gpu, image, pNext=[vk.ImageViewSlicedCreateInfoEXT(sliceOffset=offset, sliceCount=count)], **changes)


@rows(row("minLod-06455", without="minLod"), row("minLod-06456", lod=2.5), owners="VkImageViewMinLodCreateInfoEXT")
def test_minimum_level(gpu, owner, lod=2.0):
    view(gpu, LAYERED, baseMipLevel=1, levelCount=2, pNext=[vk.ImageViewMinLodCreateInfoEXT(minLod=lod)])


@fires("VkImageViewCreateInfo-image-01020")
def test_unbound_image(gpu, broken):
    gpu.image_view(gpu.image() if broken else gpu.bound_image())


@rows(row("VkImageViewCreateInfo-image-01020", freed=twin(1, 0), says="plane without memory"))
def test_plane_whose_memory_is_freed(gpu, freed):
    image, memories = gpu.image(format=NV12, flags=DISJOINT | MUTABLE), [gpu.memory(), gpu.memory()]
    planes = [[vk.BindImagePlaneMemoryInfo(planeAspect=plane)] for plane in (PLANE_0, PLANE_1)]
    gpu.vkBindImageMemory2([{"image": image, "memory": m, "pNext": p} for m, p in zip(memories, planes, strict=True)])
    gpu.destroy(memories[freed])
    gpu.image_view(image, format=R8, subresourceRange__aspectMask=PLANE_0)


@fires("vkCreateImageView-image-09179", also="PY-foreign-object")
def test_image_of_another_device(gpu, broken):
    gpu.image_view((gpu.another() if broken else gpu).bound_image())
