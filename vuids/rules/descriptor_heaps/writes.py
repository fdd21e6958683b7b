"""Writing descriptors for a heap: the samplers and resources that they describe, and the room that they take."""

from typing import NamedTuple

from ... import Findings, checks, current, features, named, show, vk
from ...api.driver import ask
from ...api.inspection import separately
from ...knowledge import descriptor_kinds as kinds
from ...knowledge.address_ranges import address_has_usage
from ...knowledge.comparisons import below, is_multiple, needs
from ...knowledge.create_infos import CUSTOM_BORDERS, SLICES_AS_2D, conversion_in, view_usage
from ...knowledge.descriptor_data import BUFFER_USAGES, DEPTH_STENCIL_READS, address_is_aligned, descriptor_counts
from ...knowledge.formats import ASPECTS, COLOR, DEPTH_STENCIL

Resource = vk.VkResourceDescriptorInfoEXT

STRUCTURES = (kinds.ACCELERATION, kinds.ACCELERATION_NV, kinds.PARTITIONED)
PLAIN_IMAGES = (kinds.SAMPLED_IMAGE, kinds.STORAGE_IMAGE)
FLAT_IMAGES = (kinds.WEIGHT_IMAGE, kinds.BLOCK_MATCH_IMAGE, kinds.INPUT_ATTACHMENT)
IMAGES = (*PLAIN_IMAGES, *FLAT_IMAGES)
RANGES = (kinds.UNIFORM, kinds.STORAGE, *STRUCTURES)
RESOURCES = (*IMAGES, *RANGES, *kinds.TEXELS, kinds.TENSOR)
STRUCTURE_ALIGNMENT = 256
BORDER_LIMIT = "maxCustomBorderColorSamplers"

LAYOUTS = (
    *DEPTH_STENCIL_READS,
    vk.VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL,
    vk.VK_IMAGE_LAYOUT_READ_ONLY_OPTIMAL,
    vk.VK_IMAGE_LAYOUT_SHARED_PRESENT_KHR,
    vk.VK_IMAGE_LAYOUT_RENDERING_LOCAL_READ,
    vk.VK_IMAGE_LAYOUT_ATTACHMENT_FEEDBACK_LOOP_OPTIMAL_EXT,
    vk.VK_IMAGE_LAYOUT_GENERAL,
)


class OfBuffer(NamedTuple):
    kind: int
    misaligned: str
    unusable: str


NULLABLE = (
    ("None-11211", PLAIN_IMAGES, "pImage"),
    ("None-11212", kinds.TEXELS, "pTexelBuffer"),
    ("None-11213", RANGES, "pAddressRange"),
    ("None-11457", (kinds.TENSOR,), "pTensorARM"),
)
IMAGE_USAGES = (
    ("type-11458", kinds.SAMPLED_IMAGE, vk.VK_IMAGE_USAGE_SAMPLED_BIT),
    ("type-11459", kinds.STORAGE_IMAGE, vk.VK_IMAGE_USAGE_STORAGE_BIT),
    ("type-11460", kinds.INPUT_ATTACHMENT, vk.VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT),
)
BUFFERS = (
    OfBuffer(kinds.UNIFORM, misaligned="type-12350", unusable="type-11461"),
    OfBuffer(kinds.STORAGE, misaligned="type-12351", unusable="type-11462"),
    OfBuffer(kinds.UNIFORM_TEXELS, misaligned="type-12349", unusable="type-11463"),
    OfBuffer(kinds.STORAGE_TEXELS, misaligned="type-12349", unusable="type-11464"),
)


def names_no_object(identifier: str, info: vk.VkSamplerCreateInfo | Resource) -> Findings:
    if (name := info.find(vk.VkDebugUtilsObjectNameInfoEXT)) and name.objectType != vk.VK_OBJECT_TYPE_UNKNOWN:
        yield identifier, f"{show(name).objectType} must be VK_OBJECT_TYPE_UNKNOWN, as no object is created"


# Sizes


@checks
def type_has_a_size(call: vk.vkGetPhysicalDeviceDescriptorSizeEXT) -> Findings:
    if call.descriptorType not in (*RESOURCES, kinds.SAMPLER):
        yield "type-11362", f"{show(call).descriptorType} has no descriptor that a heap could hold"


def _size_of(kind: int) -> int:
    known = current.device.descriptor_memory.sizes_in_heaps
    if kind not in known:
        size = ask(vk.vkGetPhysicalDeviceDescriptorSizeEXT, current.device.physical_device, kind)
        known[kind] = size
    return known[kind]


def _has_room(identifier: str, target: vk.VkHostAddressRangeEXT, kind: int, count: int) -> Findings:
    if target.size < (size := count * _size_of(kind)):
        yield (
            identifier,
            f"{show(target).size} is less than the {size} bytes of {count} {named('VkDescriptorType', kind)}",
        )


def _resource_has_room(info: Resource, target: vk.VkHostAddressRangeEXT) -> Findings:
    if info.type not in RESOURCES:
        return
    yield from _has_room("size-11207", target, info.type, 1)
    if info.type not in IMAGES or not (given := info.data.pImage):
        return
    image = given.pView.image
    if conversion_in(given.pView):
        yield from _has_room("pResources-11208", target, info.type, descriptor_counts(image).converted)
    if image.flags & vk.VK_IMAGE_CREATE_SUBSAMPLED_BIT_EXT:
        yield from _has_room("pResources-11209", target, info.type, descriptor_counts(image).subsampled)


@checks
def resources_are_written(call: vk.vkWriteResourceDescriptorsEXT) -> Findings:
    yield from needs("descriptorHeap-11206", True, "descriptorHeap", "this command")
    for index, info in enumerate(call.pResources):
        yield from separately(_resource_has_room(info, call.pDescriptors[index]))


# Samplers


def _needs_no_object(info: vk.VkSamplerCreateInfo) -> Findings:
    yield from names_no_object("pNext-11400", info)
    if converted := info.find(vk.VkSamplerYcbcrConversionInfo):
        yield "pSamplers-11204", f"{show(converted)} may be chained only to an embedded sampler"
    if info.raw.borderColor not in CUSTOM_BORDERS:
        return
    if color := info.find(vk.VkSamplerCustomBorderColorIndexCreateInfoEXT):
        yield from below("borderColor-11205", color.index, BORDER_LIMIT, show(color).index)
    else:
        yield (
            "borderColor-11444",
            f"{show(info).borderColor} needs a VkSamplerCustomBorderColorIndexCreateInfoEXT in the chain",
        )


@checks
def samplers_are_written(call: vk.vkWriteSamplerDescriptorsEXT) -> Findings:
    yield from needs("descriptorHeap-11202", True, "descriptorHeap", "this command")
    for index, info in enumerate(call.pSamplers):
        yield from separately(_needs_no_object(info))
        yield from _has_room("size-11203", call.pDescriptors[index], kinds.SAMPLER, 1)


@checks
def border_is_registered(call: vk.vkRegisterCustomBorderColorEXT) -> Findings:
    if call.requestIndex:
        yield from below("requestIndex-11287", call.pIndex[0], BORDER_LIMIT, show(call).pIndex[0])


@checks
def border_is_unregistered(call: vk.vkUnregisterCustomBorderColorEXT) -> Findings:
    yield from below("index-11288", call.index, BORDER_LIMIT, show(call).index)


@checks
def border_is_named(call: vk.vkCreateSampler) -> Findings:
    if color := call.pCreateInfo.find(vk.VkSamplerCustomBorderColorIndexCreateInfoEXT):
        identifier = "VUID-VkSamplerCustomBorderColorIndexCreateInfoEXT-index-11289"
        yield from below(identifier, color.index, BORDER_LIMIT, show(color).index)


# Resources


@checks
def resource_is_given(info: Resource) -> Findings:
    yield from names_no_object("pNext-11401", info)
    if info.type not in RESOURCES:
        yield "type-11210", f"{show(info).type} has no descriptor that a resource heap could hold"
    if info.type in FLAT_IMAGES and not info.data.raw.pImage:
        yield "type-11469", f"{show(info.data).pImage!s} is null, which {show(info).type} never allows"
    for identifier, types, member in NULLABLE:
        if info.type in types and not getattr(info.data.raw, member):
            yield from needs(identifier, True, "nullDescriptor", f"a null {getattr(show(info.data), member)!s}")


@checks
def image_suits_type(info: Resource) -> Findings:
    if info.type not in IMAGES or not (given := info.data.pImage):
        return
    view, shown = given.pView, show(given.pView).image
    for identifier, kind, usage in IMAGE_USAGES:
        if info.type == kind and not view_usage(view) & usage:
            yield identifier, f"the view of {shown} lacks {named('VkImageUsageFlags', usage)}, for {show(info).type}"
    if view.image.type != vk.VK_IMAGE_TYPE_3D:
        return
    if info.type in FLAT_IMAGES:
        yield "type-11422", f"{shown} is 3D, which {show(info).type} does not allow"
    if view.viewType == vk.VK_IMAGE_VIEW_TYPE_2D:
        yield from needs("type-11424", info.type == kinds.STORAGE_IMAGE, "image2DViewOf3D", f"a 2D view of {shown}")
        yield from needs("type-11425", info.type == kinds.SAMPLED_IMAGE, "sampler2DViewOf3D", f"a 2D view of {shown}")


@checks
def image_can_be_read(given: vk.VkImageDescriptorInfoEXT) -> Findings:
    view = given.pView
    aspects, shown = view.subresourceRange.aspectMask, show(view.subresourceRange).aspectMask
    if given.layout not in LAYOUTS:
        yield "layout-11219", f"{show(given).layout} is none in which a shader can access an image"
    if given.layout in DEPTH_STENCIL_READS and aspects & COLOR:
        yield "layout-11221", f"{show(given).layout} is for depth and stencil, but {shown} has colour"
    if ASPECTS[view.image.format] & DEPTH_STENCIL and (aspects & DEPTH_STENCIL).bit_count() != 1:
        yield "pView-11430", f"{shown} must have either depth or stencil"
    if view.image.type != vk.VK_IMAGE_TYPE_3D:
        return
    if view.viewType == vk.VK_IMAGE_VIEW_TYPE_2D_ARRAY:
        yield "pView-11426", f"{show(view).viewType} of the 3D {view.image} can only be an attachment"
    if view.viewType == vk.VK_IMAGE_VIEW_TYPE_2D and not view.image.flags & SLICES_AS_2D:
        yield "pView-11427", f"{show(view).viewType} needs VK_IMAGE_CREATE_2D_VIEW_COMPATIBLE_BIT_EXT in {view.image}"


def _range_suits(statements: OfBuffer, area: vk.VkDeviceAddressRangeKHR, vk_format: int) -> Findings:
    shown = show(area).address
    yield from address_is_aligned(statements.misaligned, statements.kind, area.address, vk_format, shown)
    yield from address_has_usage(
        statements.unusable, area.address, BUFFER_USAGES[statements.kind], shown, size=area.size
    )


@checks
def buffer_suits_type(info: Resource) -> Findings:
    for each in BUFFERS:
        if info.type != each.kind:
            continue
        if each.kind in kinds.TEXELS:
            if texels := info.data.pTexelBuffer:
                yield from _range_suits(each, texels.addressRange, texels.format)
        elif area := info.data.pAddressRange:
            yield from _range_suits(each, area, vk.VK_FORMAT_UNDEFINED)
            if not area.size:
                yield "type-11433", f"{show(area).size} must be greater than 0"


@checks
def structure_suits_type(info: Resource) -> Findings:
    if info.type not in STRUCTURES or not (area := info.data.pAddressRange):
        return
    shown, is_known = show(area).address, area.address in current.device.acceleration_addresses
    yield from is_multiple("type-11454", area.address, STRUCTURE_ALIGNMENT, shown)
    if info.type == kinds.ACCELERATION_NV:
        if not is_known:
            yield "type-11467", f"{shown} did not come from vkGetAccelerationStructureHandleNV"
        if area.size:
            yield "type-11468", f"{show(area).size} must be 0 for {show(info).type}"
    elif info.type == kinds.ACCELERATION and features.descriptorHeap:
        size = current.device.descriptor_memory.structure_sizes.get(area.address, 0)
        if not is_known:
            yield "type-11483", f"{shown} did not come from vkGetAccelerationStructureDeviceAddressKHR"
        elif size and area.size > size:
            yield "type-11484", f"{show(area).size} exceeds the {size} bytes of the acceleration structure"
