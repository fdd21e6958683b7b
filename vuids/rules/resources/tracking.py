"""Records how buffers, images, swapchains and views were created."""

from ... import addresses, tracks, tracks_before, vk
from ...api.containers import List
from ...formats import ASPECTS, COLOR, PLANES, support
from ...resources import size_from
from ...state import Image, Swapchain
from ...state.resources import ANY_FEATURES
from ...subresources import layer_count, level_count
from . import parameters
from .parameters import SPARSE, features_under, known_support, note_sharing

IMPLIED_IMAGE_FLAGS = {
    vk.VK_SWAPCHAIN_CREATE_SPLIT_INSTANCE_BIND_REGIONS_BIT_KHR: vk.VK_IMAGE_CREATE_SPLIT_INSTANCE_BIND_REGIONS_BIT,
    vk.VK_SWAPCHAIN_CREATE_PROTECTED_BIT_KHR: vk.VK_IMAGE_CREATE_PROTECTED_BIT,
    vk.VK_SWAPCHAIN_CREATE_MUTABLE_FORMAT_BIT_KHR: (
        vk.VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT | vk.VK_IMAGE_CREATE_EXTENDED_USAGE_BIT
    ),
    vk.VK_SWAPCHAIN_CREATE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_BIT_EXT: (
        vk.VK_IMAGE_CREATE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_BIT_EXT
    ),
}

# Buffers


@tracks
def buffer_created(call: vk.vkCreateBuffer) -> None:
    buffer, info = call.pBuffer[0], call.pCreateInfo
    buffer.size, buffer.flags, buffer.usage = info.size, info.flags, parameters.buffer_usage(info)
    buffer.sparse = info.flags & SPARSE != 0
    buffer.protected = info.flags & vk.VK_BUFFER_CREATE_PROTECTED_BIT != 0
    buffer.needs_memory = not buffer.sparse
    if info.raw.pNext:
        if external := info.find(vk.VkExternalMemoryBufferCreateInfo):
            buffer.external_types = external.handleTypes
        if dedicated := info.find(vk.VkDedicatedAllocationBufferCreateInfoNV):
            buffer.dedicated_nv = dedicated.dedicatedAllocation != 0
        buffer.from_collection = info.find(vk.VkBufferCollectionBufferCreateInfoFUCHSIA) is not None
    note_sharing(buffer, info)


@tracks
def address_retrieved(call: vk.vkGetBufferDeviceAddress) -> None:
    buffer = call.pInfo.buffer
    if not buffer.address and call.result:
        buffer.address = call.result
        addresses.file(buffer)


@tracks_before
def buffer_destroyed(call: vk.vkDestroyBuffer) -> None:
    if (buffer := call.buffer) and buffer.address:
        addresses.withdraw(buffer)


@tracks
def buffer_view_created(call: vk.vkCreateBufferView) -> None:
    view, info = call.pView[0], call.pCreateInfo
    supported, wide = known_support(info.format), info.find(vk.VkBufferUsageFlags2CreateInfo)
    view.format, view.offset = info.format, info.offset
    view.features = supported.buffer if supported else ANY_FEATURES
    view.usage = ANY_FEATURES  # stays if the buffer is unknown
    view.buffer = view.basis = info.buffer
    view.usage = wide.usage if wide else info.buffer.usage
    view.size = size_from(info.buffer, info.offset, info.range)


# Images


def _note_view_formats(formats: List[int], info: vk.VkImageCreateInfo | vk.VkSwapchainCreateInfoKHR) -> None:
    if listed := info.find(vk.VkImageFormatListCreateInfo):
        for each in listed.pViewFormats:
            formats.append(each)


def _derive(image: Image) -> None:
    image.stencil_usage = image.stencil_usage or image.usage
    image.sparse = image.flags & SPARSE != 0
    image.protected = image.flags & vk.VK_IMAGE_CREATE_PROTECTED_BIT != 0
    image.disjoint = image.flags & vk.VK_IMAGE_CREATE_DISJOINT_BIT != 0
    image.aspects = ASPECTS.get(image.format, COLOR)
    image.plane_count = max((image.aspects & PLANES).bit_count(), 1)
    image.features = features_under(image, known_support(image.format))


def _memory_planes(image: Image) -> int:
    supported, count = known_support(image.format), 0
    for modifier in image.modifiers:
        described = supported.modifiers.get(modifier) if supported else None
        if not described or count not in (0, described.planes):
            return 0
        count = described.planes
    return count


@tracks
def image_created(call: vk.vkCreateImage) -> None:
    image, info = call.pImage[0], call.pCreateInfo
    image.flags, image.usage = parameters.image_flags(info), parameters.image_usage(info)
    image.type, image.format, image.tiling = info.imageType, info.format, info.tiling
    image.width, image.height, image.depth = info.extent.width, info.extent.height, info.extent.depth
    image.levels, image.layers, image.samples = info.mipLevels, info.arrayLayers, info.samples
    image.initial_layout = info.initialLayout
    image.needs_memory = not image.flags & SPARSE
    if info.raw.pNext:
        _note_chain(image, info)
    _derive(image)
    note_sharing(image, info)
    if bound_to := info.find(vk.VkImageSwapchainCreateInfoKHR):
        image.swapchain = bound_to.swapchain


def _note_chain(image: Image, info: vk.VkImageCreateInfo) -> None:
    image.stencil_usage = parameters.stencil_usage(info)
    image.has_stencil_usage = image.stencil_usage != 0
    image.external_types, image.external_format = parameters.external_types(info), parameters.external_format(info)
    image.from_collection = info.find(vk.VkBufferCollectionImageCreateInfoFUCHSIA) is not None
    if dedicated := info.find(vk.VkDedicatedAllocationImageCreateInfoNV):
        image.dedicated_nv = dedicated.dedicatedAllocation != 0
    if info.find(vk.VkImportMetalTextureInfoEXT) or info.find(vk.VkImportMetalIOSurfaceInfoEXT):
        image.needs_memory = False
    for modifier in parameters.modifiers(info):
        image.modifiers.append(modifier)
    image.memory_planes = _memory_planes(image)
    _note_view_formats(image.view_formats, info)


@tracks
def image_view_created(call: vk.vkCreateImageView) -> None:
    view, info = call.pView[0], call.pCreateInfo
    part = info.subresourceRange
    view.flags, view.type, view.format, view.aspects = info.flags, info.viewType, info.format, part.aspectMask
    view.base_level, view.base_layer = part.baseMipLevel, part.baseArrayLayer
    view.identity_swizzle = parameters.is_identity(info.components)
    view.usage = view.features = ANY_FEATURES  # they stay if the image is unknown
    view.image = view.basis = image = info.image
    view.samples, view.usage = image.samples, parameters.view_usage(info)
    view.levels, view.layers = level_count(image, part), layer_count(parameters.viewable_layers(info), part)
    view.features = features_under(image, known_support(info.format))
    view.sample_weights = info.find(vk.VkImageViewSampleWeightCreateInfoQCOM) is not None
    if clamp := info.find(vk.VkImageViewMinLodCreateInfoEXT):
        view.min_lod = clamp.minLod
    if (converted := info.find(vk.VkSamplerYcbcrConversionInfo)) and converted.raw.conversion:
        view.has_conversion = True
        view.conversion = converted.conversion


# Swapchains


def _describe(swapchain: Swapchain, info: vk.VkSwapchainCreateInfoKHR) -> None:
    wide = info.find(vk.VkImageUsageFlags2CreateInfoKHR)
    swapchain.flags, swapchain.format = info.flags, info.imageFormat
    swapchain.usage = wide.usage if wide else info.imageUsage
    swapchain.image_flags = sum(implied for flag, implied in IMPLIED_IMAGE_FLAGS.items() if info.flags & flag)
    swapchain.width, swapchain.height = info.imageExtent.width, info.imageExtent.height
    swapchain.layers = info.imageArrayLayers
    swapchain.concurrent = info.imageSharingMode == vk.VK_SHARING_MODE_CONCURRENT
    if swapchain.concurrent:
        parameters.note_families(swapchain.families, info)
    _note_view_formats(swapchain.view_formats, info)
    support(info.imageFormat)


@tracks
def swapchain_created(call: vk.vkCreateSwapchainKHR) -> None:
    _describe(call.pSwapchain[0], call.pCreateInfo)


@tracks
def shared_swapchains_created(call: vk.vkCreateSharedSwapchainsKHR) -> None:
    for swapchain, info in zip(call.pSwapchains, call.pCreateInfos, strict=True):
        _describe(swapchain, info)


@tracks
def swapchain_images_retrieved(call: vk.vkGetSwapchainImagesKHR) -> None:
    swapchain = call.swapchain
    if call.result == vk.VK_SUCCESS:
        swapchain.image_count = call.pSwapchainImageCount[0]
    for image in call.pSwapchainImages:
        image.presentable, image.swapchain, image.was_bound = True, swapchain, True
        image.flags, image.usage, image.format = swapchain.image_flags, swapchain.usage, swapchain.format
        image.type, image.tiling = vk.VK_IMAGE_TYPE_2D, vk.VK_IMAGE_TILING_OPTIMAL
        image.width, image.height, image.depth = swapchain.width, swapchain.height, 1
        image.levels, image.layers, image.samples = 1, swapchain.layers, vk.VK_SAMPLE_COUNT_1_BIT
        image.concurrent, image.families = swapchain.concurrent, swapchain.families
        image.view_formats = swapchain.view_formats
        image.stencil_usage = swapchain.usage
        _derive(image)
