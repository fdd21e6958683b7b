from pyvalidation.vuids.knowledge import descriptor_kinds as kinds
from tests.support import Device, limits, of_kind, row, rows, twin, valid, vk
from tests.vuids.descriptor_buffers.scenes import ANY_DATA, SIZE, address, older_handle, structure_address
from tests.vuids.descriptors.scenes import PLANAR, SHADER_USAGE, conversion
from tests.vuids.resources.common import CLAMPED

from .scenes import COLOR, CUSTOM, name

INFO, IMAGE = "VkResourceDescriptorInfoEXT", "VkImageDescriptorInfoEXT"
SAMPLERS, RESOURCES = "vkWriteSamplerDescriptorsEXT", "vkWriteResourceDescriptorsEXT"
BORDERS = 1024


def border(index):
    return [COLOR, vk.SamplerCustomBorderColorIndexCreateInfoEXT(index=index)]


def room(gpu, size):
    return [{"address": gpu.pin(bytes(1024)), "size": size}]


def write(gpu, kind, size=SIZE, chain=(), **data):
    gpu.vkWriteResourceDescriptorsEXT([{"type": kind, "data": data, "pNext": list(chain)}], room(gpu, size))


@rows(
    row("descriptorHeap-11202", without="descriptorHeap"),
    row("size-11203", size=SIZE - 1),
    row("pSamplers-11204", pNext=lambda gpu: [conversion(gpu)], given=CLAMPED),
    row("borderColor-11444", pNext=twin(border(0), [COLOR]), given=CUSTOM),
    row("borderColor-11205", pNext=twin(border(BORDERS - 1), border(BORDERS)), given=CUSTOM),
    row("pNext-11400", pNext=twin(name(), name(vk.OBJECT_TYPE_SAMPLER))),
    owners=SAMPLERS,
)
def test_sampler(gpu, owner, size=SIZE, **changes):
    gpu.call(owner, [vk.SamplerCreateInfo(**changes)], room(gpu, size))


@rows(
    row("VkSamplerCustomBorderColorIndexCreateInfoEXT-index-11289", created=BORDERS),
    row("vkRegisterCustomBorderColorEXT-requestIndex-11287", requested=limits.maxCustomBorderColorSamplers),
    row("vkUnregisterCustomBorderColorEXT-index-11288", released=BORDERS),
    valid("an index that is not requested", requested=BORDERS, requests=False),
)
def test_border_color(gpu, created=0, requested=0, released=0, requests=True):
    index = gpu.pin(requested.to_bytes(4, "little"))
    gpu.vkRegisterCustomBorderColorEXT(pBorderColor=COLOR, requestIndex=requests, pIndex=index)
    gpu.sampler(pNext=border(created), **CUSTOM)
    gpu.vkUnregisterCustomBorderColorEXT(released)


@rows(row("type-11362", kind=kinds.COMBINED), owners="vkGetPhysicalDeviceDescriptorSizeEXT")
def test_size(gpu, owner, kind=kinds.SAMPLER):
    gpu.call(owner, descriptorType=kind)


@rows(
    row(f"{RESOURCES}-descriptorHeap-11206", without="descriptorHeap"),
    row(f"{RESOURCES}-size-11207", size=SIZE - 1),
    row(f"{INFO}-type-11210", kind=kinds.COMBINED),
    row(f"{INFO}-pNext-11401", chain=twin(name(), name(vk.OBJECT_TYPE_IMAGE_VIEW))),
    row(f"{INFO}-type-11469", kind=kinds.INPUT_ATTACHMENT),
    of_kind(kinds.SAMPLED_IMAGE, f"{INFO}-None-11211", without="nullDescriptor"),
    of_kind(kinds.UNIFORM_TEXELS, f"{INFO}-None-11212", without="nullDescriptor"),
    of_kind(kinds.STORAGE, f"{INFO}-None-11213", without="nullDescriptor"),
    of_kind(kinds.TENSOR, f"{INFO}-None-11457", without="nullDescriptor"),
)
def test_null(gpu, kind=kinds.UNIFORM, **changes):
    write(gpu, kind, **changes)


VOLUME = {"imageType": vk.IMAGE_TYPE_3D, "usage": SHADER_USAGE}
SLICE = VOLUME | {"flags": vk.IMAGE_CREATE_2D_VIEW_COMPATIBLE_BIT_EXT, "view_type": vk.IMAGE_VIEW_TYPE_2D}
SLICES = vk.IMAGE_CREATE_2D_ARRAY_COMPATIBLE_BIT
DEPTH = {"format": vk.FORMAT_D24_UNORM_S8_UINT, "usage": vk.IMAGE_USAGE_SAMPLED_BIT}
SUBSAMPLED = {"flags": vk.IMAGE_CREATE_SUBSAMPLED_BIT_EXT, "device": Device(enable="fragmentDensityMap")}
COLOR_ONLY = vk.IMAGE_USAGE_COLOR_ATTACHMENT_BIT


@rows(
    of_kind(kinds.SAMPLED_IMAGE, f"{INFO}-type-11458", usage=COLOR_ONLY),
    of_kind(kinds.STORAGE_IMAGE, f"{INFO}-type-11459", usage=COLOR_ONLY),
    of_kind(kinds.INPUT_ATTACHMENT, f"{INFO}-type-11460", usage=COLOR_ONLY),
    of_kind(kinds.INPUT_ATTACHMENT, f"{INFO}-type-11422", imageType=vk.IMAGE_TYPE_3D),
    of_kind(kinds.STORAGE_IMAGE, f"{INFO}-type-11424", SLICE, without="image2DViewOf3D"),
    of_kind(kinds.SAMPLED_IMAGE, f"{INFO}-type-11425", SLICE, without="sampler2DViewOf3D"),
    row(f"{IMAGE}-pView-11426", view_type=vk.IMAGE_VIEW_TYPE_2D_ARRAY, given=VOLUME | {"flags": SLICES}),
    row(f"{IMAGE}-pView-11427", flags=SLICES, given=SLICE),
    row(f"{IMAGE}-layout-11219", layout=vk.IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL),
    row(f"{IMAGE}-layout-11221", layout=vk.IMAGE_LAYOUT_DEPTH_READ_ONLY_OPTIMAL),
    row(f"{IMAGE}-pView-11430", aspects=twin(vk.IMAGE_ASPECT_DEPTH_BIT, None), given=DEPTH),
    row(f"{RESOURCES}-pResources-11209", size=twin(16 * SIZE, SIZE), given=SUBSAMPLED),
)
def test_image(
    gpu, kind=kinds.SAMPLED_IMAGE, layout=vk.IMAGE_LAYOUT_GENERAL, view_type=None, aspects=None, size=SIZE, **changes
):
    image = gpu.bound_image(**{"usage": SHADER_USAGE} | changes)
    part = gpu.subresource_range(image, **({"aspectMask": aspects} if aspects else {}))
    view = {"image": image, "viewType": view_type or image.info.imageType, "format": image.info.format}
    write(gpu, kind, size, pImage={"pView": view | {"subresourceRange": part}, "layout": layout})


@rows(row("pResources-11208", size=twin(2 * SIZE, SIZE)), owners=RESOURCES)
def test_conversion(gpu, owner, size):
    view = gpu.image_view(gpu.bound_image(format=PLANAR), pNext=[conversion(gpu)]).info
    write(gpu, kinds.SAMPLED_IMAGE, size, pImage={"pView": view, "layout": vk.IMAGE_LAYOUT_GENERAL})


INDICES = vk.BUFFER_USAGE_INDEX_BUFFER_BIT


@rows(
    of_kind(kinds.UNIFORM_TEXELS, "type-12349", skip=twin(16, 8)),
    of_kind(kinds.UNIFORM, "type-12350", skip=twin(64, 32)),
    of_kind(kinds.STORAGE, "type-12351", skip=twin(64, 32)),
    of_kind(kinds.STORAGE, "type-11433", size=0),
    of_kind(kinds.UNIFORM, "type-11461", usage=INDICES),
    of_kind(kinds.STORAGE, "type-11462", usage=INDICES),
    of_kind(kinds.UNIFORM_TEXELS, "type-11463", usage=INDICES),
    of_kind(kinds.STORAGE_TEXELS, "type-11464", usage=INDICES),
    owners=INFO,
)
def test_buffer(gpu, owner, kind, usage=ANY_DATA, skip=0, size=64):
    area = {"address": address(gpu, usage) + skip, "size": size}
    if kind in kinds.TEXELS:
        write(gpu, kind, pTexelBuffer={"format": vk.FORMAT_R32_UINT, "addressRange": area})
    else:
        write(gpu, kind, pAddressRange=area)


@rows(
    of_kind(kinds.PARTITIONED, "type-11454", skip=128),
    of_kind(kinds.ACCELERATION, "type-11483", value=address),
    of_kind(kinds.ACCELERATION, "type-11484", size=twin(512, 513)),
    of_kind(kinds.ACCELERATION_NV, "type-11467", value=twin(older_handle, 0x1200)),
    of_kind(kinds.ACCELERATION_NV, "type-11468", {"value": older_handle}, size=256),
    owners=INFO,
    value=structure_address,
)
def test_acceleration_structure(gpu, owner, kind, value, skip=0, size=0):
    write(gpu, kind, pAddressRange={"address": value + skip, "size": size})
