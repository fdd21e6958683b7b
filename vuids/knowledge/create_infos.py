"""What a create info asks for, whichever structure of its chain says so."""

from collections.abc import Iterator

from .. import show, vk
from ..api.containers import List
from ..state import Buffer, Image
from ..state.resources import ANY_FEATURES, FormatSupport

LINEAR = vk.VK_IMAGE_TILING_LINEAR
OPTIMAL = vk.VK_IMAGE_TILING_OPTIMAL
DRM_TILING = vk.VK_IMAGE_TILING_DRM_FORMAT_MODIFIER_EXT

# Buffers and images number these alike.
SPARSE_BINDING = vk.VK_IMAGE_CREATE_SPARSE_BINDING_BIT
SPARSE_RESIDENCY = vk.VK_IMAGE_CREATE_SPARSE_RESIDENCY_BIT
SPARSE_ALIASED = vk.VK_IMAGE_CREATE_SPARSE_ALIASED_BIT
SPARSE = SPARSE_BINDING | SPARSE_RESIDENCY | SPARSE_ALIASED

CUBE = vk.VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT
MUTABLE = vk.VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT
DISJOINT = vk.VK_IMAGE_CREATE_DISJOINT_BIT
BLOCK_TEXEL_VIEWS = vk.VK_IMAGE_CREATE_BLOCK_TEXEL_VIEW_COMPATIBLE_BIT
SLICES_AS_ARRAY = vk.VK_IMAGE_CREATE_2D_ARRAY_COMPATIBLE_BIT
SLICES_AS_2D = vk.VK_IMAGE_CREATE_2D_VIEW_COMPATIBLE_BIT_EXT
SPLIT_INSTANCES = vk.VK_IMAGE_CREATE_SPLIT_INSTANCE_BIND_REGIONS_BIT
CORNER_SAMPLED = vk.VK_IMAGE_CREATE_CORNER_SAMPLED_BIT_NV

CUSTOM_BORDERS = (vk.VK_BORDER_COLOR_FLOAT_CUSTOM_EXT, vk.VK_BORDER_COLOR_INT_CUSTOM_EXT)

DENSITY_MAP = vk.VK_IMAGE_USAGE_FRAGMENT_DENSITY_MAP_BIT_EXT
SHADING_RATE = vk.VK_IMAGE_USAGE_FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR

ImageKind = vk.VkImageCreateInfo | vk.VkPhysicalDeviceImageFormatInfo2
ExternalFormat = type[vk.VkExternalFormatANDROID | vk.VkExternalFormatQNX]


def buffer_usage(info: vk.VkBufferCreateInfo | vk.VkDescriptorBufferBindingInfoEXT) -> int:
    wide = info.find(vk.VkBufferUsageFlags2CreateInfo)
    return wide.usage if wide else info.usage


def image_usage(info: ImageKind | vk.VkFramebufferAttachmentImageInfo) -> int:
    wide = info.find(vk.VkImageUsageFlags2CreateInfoKHR)
    return wide.usage if wide else info.usage


def image_flags(info: ImageKind | vk.VkFramebufferAttachmentImageInfo) -> int:
    wide = info.find(vk.VkImageCreateFlags2CreateInfoKHR)
    return wide.flags if wide else info.flags


def shown_usage(info: ImageKind) -> object:
    wide = info.find(vk.VkImageUsageFlags2CreateInfoKHR)
    return show(wide).usage if wide else show(info).usage


def shown_flags(info: ImageKind) -> object:
    wide = info.find(vk.VkImageCreateFlags2CreateInfoKHR)
    return show(wide).flags if wide else show(info).flags


def stencil_usage(info: vk.VkImageCreateInfo) -> int:
    """0 if the stencil aspect has no usage of its own."""
    if wide := info.find(vk.VkImageStencilUsage2CreateInfoKHR):
        return wide.stencilUsage
    narrow = info.find(vk.VkImageStencilUsageCreateInfo)
    return narrow.stencilUsage if narrow else 0


def external_types(info: vk.VkImageCreateInfo) -> int:
    external = info.find(vk.VkExternalMemoryImageCreateInfo)
    return external.handleTypes if external else 0


def external_format(info: vk.VkImageCreateInfo | vk.VkSamplerYcbcrConversionCreateInfo) -> int:
    if (android := info.find(vk.VkExternalFormatANDROID)) and android.externalFormat:
        return android.externalFormat
    if (screen := info.find(vk.VkExternalFormatQNX)) and screen.externalFormat:
        return screen.externalFormat
    ohos = info.find(vk.VkExternalFormatOHOS)
    return ohos.externalFormat if ohos else 0


def modifiers(info: vk.VkImageCreateInfo) -> Iterator[int]:
    if explicit := info.find(vk.VkImageDrmFormatModifierExplicitCreateInfoEXT):
        yield explicit.drmFormatModifier
    elif listed := info.find(vk.VkImageDrmFormatModifierListCreateInfoEXT):
        yield from listed.pDrmFormatModifiers


def is_identity(swizzle: vk.VkComponentMapping) -> bool:
    return (
        swizzle.r in (vk.VK_COMPONENT_SWIZZLE_IDENTITY, vk.VK_COMPONENT_SWIZZLE_R)
        and swizzle.g in (vk.VK_COMPONENT_SWIZZLE_IDENTITY, vk.VK_COMPONENT_SWIZZLE_G)
        and swizzle.b in (vk.VK_COMPONENT_SWIZZLE_IDENTITY, vk.VK_COMPONENT_SWIZZLE_B)
        and swizzle.a in (vk.VK_COMPONENT_SWIZZLE_IDENTITY, vk.VK_COMPONENT_SWIZZLE_A)
    )


def own_usage(info: vk.VkImageViewCreateInfo) -> int:
    """0 if the view inherits its usage."""
    if wide := info.find(vk.VkImageViewUsage2CreateInfoKHR):
        return wide.usage
    narrow = info.find(vk.VkImageViewUsageCreateInfo)
    return narrow.usage if narrow else 0


def view_usage(info: vk.VkImageViewCreateInfo) -> int:
    return own_usage(info) or info.image.usage_of(info.subresourceRange.aspectMask)


def conversion_in(info: vk.VkImageViewCreateInfo | vk.VkSamplerCreateInfo) -> vk.VkSamplerYcbcrConversionInfo | None:
    chained = info.find(vk.VkSamplerYcbcrConversionInfo)
    return chained if chained and chained.raw.conversion else None


def views_slices(info: vk.VkImageViewCreateInfo) -> bool:
    """Whether the view's layers are slices of a 3D image."""
    return (
        info.image.type == vk.VK_IMAGE_TYPE_3D
        and info.image.flags & (SLICES_AS_ARRAY | SLICES_AS_2D) != 0
        and info.viewType in (vk.VK_IMAGE_VIEW_TYPE_2D, vk.VK_IMAGE_VIEW_TYPE_2D_ARRAY)
    )


def viewable_layers(info: vk.VkImageViewCreateInfo) -> int:
    return info.image.extent(info.subresourceRange.baseMipLevel).depth if views_slices(info) else info.image.layers


def features_under(image: Image, supported: FormatSupport | None) -> int:
    """A format's features with the tiling of an image. Where the driver chose a modifier, those of any candidate."""
    if not supported or image.external_format or image.from_collection:
        return ANY_FEATURES
    if image.tiling != DRM_TILING:
        return supported.linear if image.tiling == LINEAR else supported.optimal
    found = 0
    for modifier in image.modifiers:
        if described := supported.modifiers.get(modifier):
            found |= described.features
    return found or ANY_FEATURES


def note_families(
    families: List[int], info: vk.VkBufferCreateInfo | vk.VkImageCreateInfo | vk.VkSwapchainCreateInfoKHR
) -> None:
    for family in info.pQueueFamilyIndices:
        families.append(family)


def note_sharing(resource: Buffer | Image, info: vk.VkBufferCreateInfo | vk.VkImageCreateInfo) -> None:
    resource.concurrent = info.sharingMode == vk.VK_SHARING_MODE_CONCURRENT
    if resource.concurrent:
        note_families(resource.families, info)
