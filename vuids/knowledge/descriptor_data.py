"""What descriptors ask of the buffers and images that they describe, wherever they are kept."""

from typing import NamedTuple

from .. import Findings, extensions, features, limits, named, vk
from ..api.driver import blank
from ..state import Image
from .create_infos import DRM_TILING
from .descriptor_kinds import STORAGE, STORAGE_TEXELS, UNIFORM, UNIFORM_TEXELS
from .formats import FORMATS
from .requirements import ask_about_image

BUFFER_USAGES = {
    UNIFORM: vk.VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT,
    STORAGE: vk.VK_BUFFER_USAGE_STORAGE_BUFFER_BIT,
    UNIFORM_TEXELS: vk.VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT,
    STORAGE_TEXELS: vk.VK_BUFFER_USAGE_STORAGE_TEXEL_BUFFER_BIT,
}
DEPTH_STENCIL_READS = (
    vk.VK_IMAGE_LAYOUT_DEPTH_STENCIL_READ_ONLY_OPTIMAL,
    vk.VK_IMAGE_LAYOUT_DEPTH_READ_ONLY_STENCIL_ATTACHMENT_OPTIMAL,
    vk.VK_IMAGE_LAYOUT_DEPTH_ATTACHMENT_STENCIL_READ_ONLY_OPTIMAL,
    vk.VK_IMAGE_LAYOUT_DEPTH_READ_ONLY_OPTIMAL,
    vk.VK_IMAGE_LAYOUT_STENCIL_READ_ONLY_OPTIMAL,
)
NO_NULL = "is null, but the nullDescriptor feature is not enabled"


def _texel_alignment(vk_format: int, in_bytes: str, single_texel: str) -> int:
    """The last two are the names of limits."""
    if not (features.texelBufferAlignment or extensions.VK_VERSION_1_3):
        return limits.minTexelBufferOffsetAlignment
    alignment: int = getattr(limits, in_bytes)
    size = FORMATS[vk_format].block_size
    return min(alignment, size if size % 3 else size // 3) if getattr(limits, single_texel) else alignment


def _alignment(kind: int, vk_format: int) -> int:
    if kind == UNIFORM_TEXELS:
        return _texel_alignment(
            vk_format, "uniformTexelBufferOffsetAlignmentBytes", "uniformTexelBufferOffsetSingleTexelAlignment"
        )
    if kind == STORAGE_TEXELS:
        return _texel_alignment(
            vk_format, "storageTexelBufferOffsetAlignmentBytes", "storageTexelBufferOffsetSingleTexelAlignment"
        )
    return limits.minUniformBufferOffsetAlignment if kind == UNIFORM else limits.minStorageBufferOffsetAlignment


def address_is_aligned(identifier: str, kind: int, address: int, vk_format: int, shown: object) -> Findings:
    unit = _alignment(kind, vk_format)
    if unit and address % unit:
        yield identifier, f"{shown} is not a multiple of {unit}, as {named('VkDescriptorType', kind)} needs"


class DescriptorCounts(NamedTuple):
    """How many descriptors one view takes. 0 where the driver does not say."""

    converted: int
    subsampled: int


def descriptor_counts(image: Image) -> DescriptorCounts:
    if image.external_format or image.tiling == DRM_TILING or (image.usage | image.flags) >> 31:
        return DescriptorCounts(0, 0)
    converted = blank(vk.VkSamplerYcbcrConversionImageFormatProperties)
    subsampled = blank(vk.VkSubsampledImageFormatPropertiesEXT)
    if image.flags & vk.VK_IMAGE_CREATE_SUBSAMPLED_BIT_EXT and features.descriptorHeap:
        ask_about_image(image, None, subsampled)
    if features.samplerYcbcrConversion:
        ask_about_image(image, None, converted)
    return DescriptorCounts(converted.combinedImageSamplerDescriptorCount, subsampled.subsampledImageDescriptorCount)
