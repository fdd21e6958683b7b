"""What the creation of buffers, images and views has in common."""

from typing import NamedTuple

from ... import Findings, checks, current, features, limits, show, tracks, tracks_before, vk
from ...api.lifetime import lookup
from ...knowledge.bits import any_of
from ...knowledge.create_infos import SPARSE_BINDING, buffer_usage, image_flags, image_usage
from ...knowledge.formats import FORMATS, plane_count
from ...knowledge.queue_families import are_families
from ...state import Buffer, Image

Creation = vk.vkCreateBuffer | vk.vkCreateBufferView | vk.vkCreateImage | vk.vkCreateImageView | vk.vkCreateSampler
ResourceInfo = vk.VkBufferCreateInfo | vk.VkImageCreateInfo

SHADING = vk.VK_QUEUE_GRAPHICS_BIT | vk.VK_QUEUE_COMPUTE_BIT
VIDEO = vk.VK_QUEUE_VIDEO_DECODE_BIT_KHR | vk.VK_QUEUE_VIDEO_ENCODE_BIT_KHR
TRANSFERS = vk.VK_QUEUE_TRANSFER_BIT | vk.VK_QUEUE_SPARSE_BINDING_BIT
QUEUES_THAT_USE = {
    vk.vkCreateBuffer: ("device-09664", SHADING | VIDEO | TRANSFERS),
    vk.vkCreateBufferView: ("device-09665", SHADING),
    vk.vkCreateImage: ("device-09666", SHADING | VIDEO | TRANSFERS | vk.VK_QUEUE_OPTICAL_FLOW_BIT_NV),
    vk.vkCreateImageView: ("device-09667", SHADING | VIDEO),
    vk.vkCreateSampler: ("device-09668", SHADING),
}


class Sharing(NamedTuple):
    no_family: str
    one_family: str
    unreadable: str
    wrong_family: str


SHARING = {
    vk.VkBufferCreateInfo: Sharing(
        no_family="maintenance11-13353",
        one_family="sharingMode-00914",
        unreadable="sharingMode-00913",
        wrong_family="sharingMode-01419",
    ),
    vk.VkImageCreateInfo: Sharing(
        no_family="maintenance11-13354",
        one_family="sharingMode-00942",
        unreadable="sharingMode-00941",
        wrong_family="sharingMode-01420",
    ),
    vk.VkTensorCreateInfoARM: Sharing(
        no_family="maintenance11-13358",
        one_family="sharingMode-09723",
        unreadable="sharingMode-09722",
        wrong_family="sharingMode-09725",
    ),
}


class SparseSpace(NamedTuple):
    not_extended: str
    basic: str
    extended: str


SPARSE_SPACE = {
    vk.vkCreateBuffer: SparseSpace(not_extended="flags-00911", basic="flags-09383", extended="flags-09384"),
    vk.vkCreateImage: SparseSpace(not_extended="flags-00939", basic="flags-09385", extended="flags-09386"),
}

TWO_PLANE_444 = frozenset({
    vk.VK_FORMAT_G8_B8R8_2PLANE_444_UNORM,
    vk.VK_FORMAT_G10X6_B10X6R10X6_2PLANE_444_UNORM_3PACK16,
    vk.VK_FORMAT_G12X4_B12X4R12X4_2PLANE_444_UNORM_3PACK16,
    vk.VK_FORMAT_G16_B16R16_2PLANE_444_UNORM,
})  # fmt: skip
TWO_PLANE_444_USERS = {
    vk.VkBufferViewCreateInfo: "None-12278",
    vk.VkImageCreateInfo: "None-12279",
    vk.VkImageViewCreateInfo: "None-12280",
}


@checks
def some_queue_can_use_it(call: Creation) -> Findings:
    """Any family of the physical device counts, as a device may make what only another one will use."""
    identifier, wanted = QUEUES_THAT_USE[type(call)]
    families = call.device.physical_device.queue_families
    if len(families) and not any(family.capabilities & wanted for family in families):
        yield identifier, f"{call.device} supports no queue family with {any_of('VkQueueFlags', wanted)}"


@checks
def sharing(info: ResourceInfo | vk.VkTensorCreateInfoARM) -> Findings:
    if info.sharingMode != vk.VK_SHARING_MODE_CONCURRENT:
        return
    statements, count = SHARING[type(info)], info.queueFamilyIndexCount
    if features.maintenance11 and count < 1:
        yield statements.no_family, f"{show(info).queueFamilyIndexCount} must be at least 1 for concurrent sharing"
    if not features.maintenance11 and count < 2:
        yield statements.one_family, f"{show(info).queueFamilyIndexCount} must be at least 2 for concurrent sharing"
    yield from are_families(statements.unreadable, statements.wrong_family, info)


@checks
def two_plane_444(info: vk.VkBufferViewCreateInfo | vk.VkImageCreateInfo | vk.VkImageViewCreateInfo) -> Findings:
    if (
        info.format in TWO_PLANE_444
        and not features.ycbcr2plane444Formats
        and current.device.physical_device.api_version < vk.VK_API_VERSION_1_3
    ):
        yield (
            TWO_PLANE_444_USERS[type(info)],
            f"{show(info).format} needs the ycbcr2plane444Formats feature, or a device of Vulkan 1.3",
        )


# The sparse address space


def _sparse_size(info: ResourceInfo) -> int:
    """A lower bound of the address space that it takes, which is 0 unless it is sparse."""
    if isinstance(info, vk.VkBufferCreateInfo):
        return info.size if info.flags & SPARSE_BINDING else 0
    if not image_flags(info) & SPARSE_BINDING:
        return 0
    described, extent = FORMATS[info.format], info.extent
    blocks = (extent.width // described.block_width) * (extent.height // described.block_height)
    blocks *= (extent.depth // described.block_depth) * info.arrayLayers * info.samples
    return blocks * (described.block_size if plane_count(info.format) == 1 else 1)


def _may_use_extended_space(info: ResourceInfo) -> bool:
    if not features.extendedSparseAddressSpace:
        return False
    if isinstance(info, vk.VkBufferCreateInfo):
        return not buffer_usage(info) & ~limits.extendedSparseBufferUsageFlags
    return not image_usage(info) & ~limits.extendedSparseImageUsageFlags


def _about_space(taken: int, size: int, limit: str) -> str:
    return f"sparse resources take at least {taken} bytes, so {size} more exceed {limit} ({getattr(limits, limit)})"


@checks
def sparse_space_suffices(call: vk.vkCreateBuffer | vk.vkCreateImage) -> Findings:
    size = _sparse_size(call.pCreateInfo)
    if not size:
        return
    plain, basic, extended = SPARSE_SPACE[type(call)]
    taken = call.device.resources
    if not _may_use_extended_space(call.pCreateInfo) and taken.sparse_basic + size > limits.sparseAddressSpaceSize:
        message = f"{_about_space(taken.sparse_basic, size, 'sparseAddressSpaceSize')}"
        yield basic if features.extendedSparseAddressSpace else plain, message
    if features.extendedSparseAddressSpace and taken.sparse_total + size > limits.extendedSparseAddressSpaceSize:
        yield extended, _about_space(taken.sparse_total, size, "extendedSparseAddressSpaceSize")


def _take_space(resource: Buffer | Image, info: ResourceInfo) -> None:
    resource.sparse_total = _sparse_size(info)
    resource.sparse_basic = 0 if _may_use_extended_space(info) else resource.sparse_total
    current.device.resources.sparse_total += resource.sparse_total
    current.device.resources.sparse_basic += resource.sparse_basic


def _return_space(resource: Buffer | Image | None) -> None:
    if resource and resource.sparse:
        taken = current.device.resources
        taken.sparse_total = max(taken.sparse_total - resource.sparse_total, 0)
        taken.sparse_basic = max(taken.sparse_basic - resource.sparse_basic, 0)


@tracks
def sparse_space_taken(call: vk.vkCreateBuffer | vk.vkCreateImage) -> None:
    if _sparse_size(call.pCreateInfo):
        _take_space(call.pBuffer[0] if isinstance(call, vk.vkCreateBuffer) else call.pImage[0], call.pCreateInfo)


@tracks_before
def sparse_space_returned(call: vk.vkDestroyBuffer | vk.vkDestroyImage) -> None:
    if not call.device.resources.sparse_total:
        return
    if isinstance(call, vk.vkDestroyBuffer):
        if found := lookup("VkBuffer", call.raw.buffer):
            _return_space(found.to(Buffer))
    elif found := lookup("VkImage", call.raw.image):
        _return_space(found.to(Image))
