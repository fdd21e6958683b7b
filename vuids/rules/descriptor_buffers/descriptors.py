"""What vkGetDescriptorEXT is asked to describe."""

from typing import NamedTuple

from ... import Findings, checks, current, extensions, features, limits, named, show, vk
from ...api.lifetime import misuse
from ...knowledge import descriptor_kinds as kinds
from ...knowledge.address_ranges import address_has_usage
from ...knowledge.addresses import buffer_at
from ...knowledge.comparisons import needs
from ...knowledge.descriptor_data import BUFFER_USAGES, NO_NULL, address_is_aligned
from ...knowledge.formats import FORMATS
from ...knowledge.implicit import about_handle

Info = vk.VkDescriptorGetInfoEXT

STRUCTURE_USAGE = vk.VK_BUFFER_USAGE_ACCELERATION_STRUCTURE_STORAGE_BIT_KHR
TWO_FULL_PLANES = (
    vk.VK_FORMAT_G8_B8R8_2PLANE_444_UNORM,
    vk.VK_FORMAT_G10X6_B10X6R10X6_2PLANE_444_UNORM_3PACK16,
    vk.VK_FORMAT_G12X4_B12X4R12X4_2PLANE_444_UNORM_3PACK16,
    vk.VK_FORMAT_G16_B16R16_2PLANE_444_UNORM,
)


class OfImage(NamedTuple):
    kind: int
    member: str
    usage: int
    null: str  # empty if it may never be
    invalid: str
    unusable: str


class OfBuffer(NamedTuple):
    kind: int
    member: str
    null: str
    unusable: str
    misaligned: str
    too_many_texels: str = ""


IMAGES = (
    OfImage(
        kinds.COMBINED,
        "pCombinedImageSampler",
        vk.VK_IMAGE_USAGE_SAMPLED_BIT,
        null="VUID-VkDescriptorDataEXT-type-08034",
        invalid="type-08020",
        unusable="type-12216",
    ),
    OfImage(
        kinds.SAMPLED_IMAGE,
        "pSampledImage",
        vk.VK_IMAGE_USAGE_SAMPLED_BIT,
        null="VUID-VkDescriptorDataEXT-type-08035",
        invalid="type-08022",
        unusable="type-12217",
    ),
    OfImage(
        kinds.STORAGE_IMAGE,
        "pStorageImage",
        vk.VK_IMAGE_USAGE_STORAGE_BIT,
        null="VUID-VkDescriptorDataEXT-type-08036",
        invalid="type-08023",
        unusable="type-12218",
    ),
    OfImage(
        kinds.INPUT_ATTACHMENT,
        "pInputAttachmentImage",
        vk.VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT,
        null="",
        invalid="type-08021",
        unusable="type-12219",
    ),
)
BUFFERS = (
    OfBuffer(
        kinds.UNIFORM,
        "pUniformBuffer",
        null="VUID-VkDescriptorDataEXT-type-08039",
        unusable="type-12220",
        misaligned="type-12265",
    ),
    OfBuffer(
        kinds.STORAGE,
        "pStorageBuffer",
        null="VUID-VkDescriptorDataEXT-type-08040",
        unusable="type-12221",
        misaligned="type-12266",
    ),
    OfBuffer(
        kinds.UNIFORM_TEXELS,
        "pUniformTexelBuffer",
        null="VUID-VkDescriptorDataEXT-type-08037",
        unusable="type-12222",
        misaligned="type-12269",
        too_many_texels="type-09427",
    ),
    OfBuffer(
        kinds.STORAGE_TEXELS,
        "pStorageTexelBuffer",
        null="VUID-VkDescriptorDataEXT-type-08038",
        unusable="type-12223",
        misaligned="type-12270",
        too_many_texels="type-09428",
    ),
)


@checks
def is_enabled(call: vk.vkGetDescriptorEXT) -> Findings:
    yield from needs("None-08015", True, "descriptorBuffer", "this command")


@checks
def has_a_descriptor(info: Info) -> Findings:
    if info.type in (*kinds.DYNAMIC, kinds.INLINE):
        yield "type-08018", f"{show(info).type} has no descriptor that a buffer could hold"
    if info.type == kinds.TENSOR and not info.find(vk.VkDescriptorGetTensorInfoARM):
        yield "type-09701", f"{show(info).type} needs a VkDescriptorGetTensorInfoARM in the chain"


@checks
def tensor(info: vk.VkDescriptorGetTensorInfoARM) -> Findings:
    if not info.raw.tensorView and not features.nullDescriptor:
        yield "nullDescriptor-09899", f"{show(info).tensorView!s} {NO_NULL}"


# Images


def _view_suits(statements: OfImage, given: vk.VkDescriptorImageInfo) -> Findings:
    handle, shown = given.raw.imageView, show(given).imageView
    if not handle:
        if not statements.null:
            yield statements.invalid, f"{shown!s} is null, which an input attachment never may be"
        elif not features.nullDescriptor:
            yield statements.null, f"{shown!s} {NO_NULL}"
    elif fault := misuse("VkImageView", handle, False):
        yield statements.invalid, about_handle(shown, fault)
    elif (view := given.imageView) and not view.usage & statements.usage:
        yield (
            statements.unusable,
            f"{shown} needs {named('VkImageUsageFlags', statements.usage)}, "
            f"but has {named('VkImageUsageFlags2KHR', view.usage)}",
        )


@checks
def image(info: Info) -> Findings:
    for each in IMAGES:
        if info.type != each.kind:
            continue
        if given := getattr(info.data, each.member):
            yield from _view_suits(each, given)
        elif each.null and not features.nullDescriptor:
            yield each.null, f"{getattr(show(info.data), each.member)!s} {NO_NULL}"


@checks
def combined_sampler(info: Info) -> Findings:
    if info.type != kinds.COMBINED:
        return
    given = info.data.pCombinedImageSampler
    if not given.raw.sampler:
        yield "type-08019", f"{show(given).sampler!s} is null, but is needed even where the layout's is immutable"
    elif fault := misuse("VkSampler", given.raw.sampler, False):
        yield "type-08019", about_handle(show(given).sampler, fault)


# Buffers


def _texels_suit(identifier: str, given: vk.VkDescriptorAddressInfoEXT) -> Findings:
    described = FORMATS[given.format]
    if given.format == vk.VK_FORMAT_UNDEFINED:
        yield "VUID-VkDescriptorAddressInfoEXT-None-09508", f"{show(given).format} does not say what the texels are"
    elif described.block_size and given.range != vk.VK_WHOLE_SIZE:
        texels = given.range // described.block_size * described.texels_per_block
        if texels > limits.maxTexelBufferElements:
            yield (
                identifier,
                f"{show(given).range} holds {texels} texels, more than maxTexelBufferElements "
                f"({limits.maxTexelBufferElements})",
            )


def _address_suits(statements: OfBuffer, given: vk.VkDescriptorAddressInfoEXT) -> Findings:
    address, shown = given.address, show(given).address
    if not address:
        return
    if not buffer_at(address):
        yield statements.unusable, f"{shown} lies in no live buffer whose address has been retrieved"
    yield from address_has_usage(statements.unusable, address, BUFFER_USAGES[statements.kind], shown, size=given.range)
    yield from address_is_aligned(statements.misaligned, statements.kind, address, given.raw.format, shown)
    if statements.too_many_texels:
        yield from _texels_suit(statements.too_many_texels, given)


@checks
def buffer(info: Info) -> Findings:
    for each in BUFFERS:
        if info.type != each.kind:
            continue
        if given := getattr(info.data, each.member):
            yield from _address_suits(each, given)
        elif not features.nullDescriptor:
            yield each.null, f"{getattr(show(info.data), each.member)!s} {NO_NULL}"


@checks
def address_range(given: vk.VkDescriptorAddressInfoEXT) -> Findings:
    if not given.range:
        yield "range-08940", f"{show(given).range} must be greater than 0"
    if not given.address:
        if not features.nullDescriptor:
            yield "address-08043", f"{show(given).address!s} {NO_NULL}"
        if given.range != vk.VK_WHOLE_SIZE:
            yield "nullDescriptor-08938", f"{show(given).range} must be VK_WHOLE_SIZE, as the address is 0"
    elif given.range == vk.VK_WHOLE_SIZE:
        yield "nullDescriptor-08939", f"{show(given).range!s} is VK_WHOLE_SIZE, but an address does not tell a size"
    elif found := buffer_at(given.address, given.range):
        room = found.address + found.size - given.address
        if given.range > room:
            yield "range-08045", f"{show(given).range} exceeds the {room} bytes that {found} has from the address"


@checks
def planar_format(given: vk.VkDescriptorAddressInfoEXT) -> Findings:
    if not extensions.VK_VERSION_1_3:
        yield from needs("None-12271", given.format in TWO_FULL_PLANES, "ycbcr2plane444Formats", show(given).format)


# Acceleration structures


def _may_hold_structure(address: int) -> bool:
    """An application that placed one itself need not ask for its address."""
    found = buffer_at(address, 1, STRUCTURE_USAGE)
    return found is not None and found.usage & STRUCTURE_USAGE != 0


@checks
def acceleration_structure(info: Info) -> Findings:
    if info.type not in (kinds.ACCELERATION, kinds.ACCELERATION_NV):
        return
    address, shown = info.data.accelerationStructure, show(info.data).accelerationStructure
    is_older = info.type == kinds.ACCELERATION_NV
    if not address:
        if not features.nullDescriptor:
            null = "VUID-VkDescriptorDataEXT-type-08042" if is_older else "VUID-VkDescriptorDataEXT-type-08041"
            yield null, f"{shown!s} {NO_NULL}"
    elif address not in current.device.acceleration_addresses:
        if is_older:
            yield "type-08029", f"{shown} did not come from vkGetAccelerationStructureHandleNV"
        elif not _may_hold_structure(address):
            yield "type-08028", f"{shown} did not come from vkGetAccelerationStructureDeviceAddressKHR"
