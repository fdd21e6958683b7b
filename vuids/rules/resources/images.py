"""What is recorded of images, and how those of a swapchain come about."""

from ... import Findings, checks, named, show, tracks, vk
from ...api.containers import List
from ...knowledge import create_infos as parameters
from ...knowledge.allocations import ANDROID_BUFFER, SCREEN_BUFFER
from ...knowledge.create_infos import SPARSE, features_under, note_sharing
from ...knowledge.formats import ASPECTS, COLOR, PLANES, known_support, support
from ...models.image_layouts import start_following
from ...state import Image, Swapchain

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


# Created images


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
    if swapchain := image.swapchain:
        swapchain.has_aliases = True
        for own in swapchain.children(Image):
            own.subresources.is_followed = False
    is_imported = (
        not (image.needs_memory or image.sparse) or info.find(vk.VkExternalMemoryImageCreateInfoNV) is not None
    )
    start_following(image, is_imported or image.swapchain is not None)


def _note_chain(image: Image, info: vk.VkImageCreateInfo) -> None:
    image.stencil_usage = parameters.stencil_usage(info)
    image.has_stencil_usage = image.stencil_usage != 0
    image.external_types, image.external_format = parameters.external_types(info), parameters.external_format(info)
    if (android := info.find(vk.VkExternalFormatANDROID)) and android.externalFormat:
        image.external_format_type = ANDROID_BUFFER
    elif (screen := info.find(vk.VkExternalFormatQNX)) and screen.externalFormat:
        image.external_format_type = SCREEN_BUFFER
    image.from_collection = info.find(vk.VkBufferCollectionImageCreateInfoFUCHSIA) is not None
    if dedicated := info.find(vk.VkDedicatedAllocationImageCreateInfoNV):
        image.dedicated_nv = dedicated.dedicatedAllocation != 0
    if info.find(vk.VkImportMetalTextureInfoEXT) or info.find(vk.VkImportMetalIOSurfaceInfoEXT):
        image.needs_memory = False
    for modifier in parameters.modifiers(info):
        image.modifiers.append(modifier)
    image.memory_planes = _memory_planes(image)
    _note_view_formats(image.view_formats, info)


# Swapchains


def _describe(swapchain: Swapchain, info: vk.VkSwapchainCreateInfoKHR) -> None:
    wide = info.find(vk.VkImageUsageFlags2CreateInfoKHR)
    swapchain.format = info.imageFormat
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
        start_following(image, swapchain.has_aliases)


@checks
def matches_its_swapchain(info: vk.VkImageCreateInfo) -> Findings:
    """Flags are not compared, as such an image is an alias, which programs often say with a flag."""
    chained = info.find(vk.VkImageSwapchainCreateInfoKHR)
    if not chained or not (swapchain := chained.swapchain):
        return
    wide = info.find(vk.VkImageUsageFlags2CreateInfoKHR)
    for owner, member, kind, implied in (
        (info, "imageType", "VkImageType", vk.VK_IMAGE_TYPE_2D),
        (info, "format", "VkFormat", swapchain.format),
        (info.extent, "width", "", swapchain.width),
        (info.extent, "height", "", swapchain.height),
        (info, "mipLevels", "", 1),
        (info, "arrayLayers", "", swapchain.layers),
        (info, "samples", "VkSampleCountFlags", vk.VK_SAMPLE_COUNT_1_BIT),
        (info, "tiling", "VkImageTiling", vk.VK_IMAGE_TILING_OPTIMAL),
        (wide, "usage", "VkImageUsageFlags", swapchain.usage),
        (None if wide else info, "usage", "VkImageUsageFlags", swapchain.usage),
    ):
        if owner and getattr(owner, member) != implied:
            yield (
                "VUID-VkImageSwapchainCreateInfoKHR-swapchain-00995",
                f"{getattr(show(owner), member)} must be {named(kind, implied) if kind else implied}, "
                f"as for the images of {swapchain}",
            )


@checks
def image_is_the_applications(call: vk.vkDestroyImage) -> Findings:
    if call.image and call.image.presentable:
        yield "image-04882", f"{show(call).image} belongs to {call.image.swapchain}, and ends with it"
