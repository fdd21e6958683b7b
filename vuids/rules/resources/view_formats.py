"""The format, aspects and components of an image view."""

from typing import NamedTuple

from ... import Findings, checks, current, extensions, features, limits, named, show, vk
from ...api.facts import listed_extensions
from ...knowledge.allocations import ANDROID_BUFFER, SCREEN_BUFFER
from ...knowledge.create_infos import (
    BLOCK_TEXEL_VIEWS,
    MUTABLE,
    conversion_in,
    is_identity,
    view_usage,
    viewable_layers,
)
from ...knowledge.formats import (
    COLOR,
    FORMATS,
    PLANES,
    compatible,
    is_compressed,
    is_plane_of,
    needs_conversion,
    plane_format,
)
from ...knowledge.subresources import layer_count, level_count
from ...state import Image
from .image_chains import is_viewable_as


class ExternalFormat(NamedTuple):
    handle_type: int
    defined: str
    unconverted: str
    swizzled: str


EXTERNAL_FORMATS = (
    ExternalFormat(
        handle_type=ANDROID_BUFFER, defined="image-02399", unconverted="image-02400", swizzled="image-02401"
    ),
    ExternalFormat(handle_type=SCREEN_BUFFER, defined="image-08957", unconverted="image-08958", swizzled="image-08959"),
)
SHARED_EXPONENT = vk.VK_FORMAT_E5B9G9R9_UFLOAT_PACK32
DECODE_MODES = (vk.VK_FORMAT_R16G16B16A16_SFLOAT, vk.VK_FORMAT_R8G8B8A8_UNORM, SHARED_EXPONENT)
COMPONENT_SIZES = {number: tuple(sorted(each.bits for each in row.components)) for number, row in FORMATS.items()}


def _of(image: Image) -> str:
    return f"the format of {image} ({named('VkFormat', image.format)})"


@checks
def aspects_exist(info: vk.VkImageViewCreateInfo) -> Findings:
    image, part = info.image, info.subresourceRange
    if (part.aspectMask & PLANES).bit_count() > 1:
        yield "subresourceRange-07818", f"{show(part).aspectMask} must have at most one plane"
    if part.aspectMask & ~image.aspects and image.format in FORMATS and not image.external_format:
        yield (
            "subresourceRange-09594",
            f"{show(part).aspectMask} must be among the {named('VkImageAspectFlags', image.aspects)} of {_of(image)}",
        )


@checks
def format_suits_image(info: vk.VkImageViewCreateInfo) -> Findings:
    image, aspects = info.image, info.subresourceRange.aspectMask
    if len(image.view_formats) and info.format not in image.view_formats:
        listed = ", ".join(named("VkFormat", each) for each in image.view_formats)
        yield "pNext-01585", f"{show(info).format} is not among the view formats of {image}: {listed}"
    if image.external_format:
        return
    if info.format != image.format and not image.flags & MUTABLE:
        yield "image-12397", f"{show(info).format} must be {_of(image)}, which is not mutable"
    if info.format != image.format and image.plane_count > 1 and aspects == COLOR:
        yield "format-12398", f"{show(info).format} must be {_of(image)} for a view of all planes"
    if not image.flags & MUTABLE:
        return
    if image.plane_count == 1 and not is_viewable_as(image.format, image.flags, info.format):
        yield (
            "image-01583" if image.flags & BLOCK_TEXEL_VIEWS else "image-01761",
            f"{show(info).format} is not compatible with {_of(image)}",
        )
    if is_plane_of(image.format, aspects) and not compatible(plane_format(image.format, aspects), info.format):
        yield (
            "image-01586",
            f"{show(info).format} is not compatible with {named('VkFormat', plane_format(image.format, aspects))}, "
            f"the format of this plane of {image}",
        )


def _allows_layered_blocks() -> bool:
    """The property holds whether or not its extension is enabled, but is known only if it is."""
    if extensions.VK_KHR_maintenance6:
        return bool(limits.blockTexelViewCompatibleMultipleLayers)
    gpu = current.device.physical_device
    return gpu.api_version >= vk.VK_API_VERSION_1_4 or "VK_KHR_maintenance6" in gpu.supported_extensions


@checks
def blocks_as_texels(info: vk.VkImageViewCreateInfo) -> Findings:
    image, part = info.image, info.subresourceRange
    if not image.flags & BLOCK_TEXEL_VIEWS or is_compressed(info.format):
        return
    if level_count(image, part) > 1:
        yield "image-07072", f"{show(part).levelCount} must give one level for an uncompressed view of {image}"
    if layer_count(viewable_layers(info), part) > 1 and not _allows_layered_blocks():
        yield (
            "image-09487",
            f"{show(part).layerCount} must give one layer for an uncompressed view of {image}, "
            "as the device lacks blockTexelViewCompatibleMultipleLayers",
        )


@checks
def chroma(info: vk.VkImageViewCreateInfo) -> Findings:
    image, subsampling = info.image, FORMATS[info.format].chroma
    if needs_conversion(info.format) and view_usage(info) & vk.VK_IMAGE_USAGE_SAMPLED_BIT and not conversion_in(info):
        yield (
            "format-06415",
            f"{show(info).format} can only be sampled with a VkSamplerYcbcrConversionInfo in the chain",
        )
    if subsampling in ("420", "422") and image.width % 2:
        yield "format-04714", f"{show(info).format} needs an even width, but that of {image} is {image.width}"
    if subsampling == "420" and image.height % 2:
        yield "format-04715", f"{show(info).format} needs an even height, but that of {image} is {image.height}"
    if image.flags & vk.VK_IMAGE_CREATE_ALIAS_SINGLE_LAYER_DESCRIPTOR_BIT_KHR and len(FORMATS[info.format].planes):
        yield "image-13357", f"{show(info).format} must have one plane, as {image} aliases single-layer descriptors"


@checks
def conversion_suits(info: vk.VkImageViewCreateInfo) -> Findings:
    chained = conversion_in(info)
    if not chained:
        return
    if not is_identity(info.components):
        yield "pNext-01970", f"{show(info).components} must be the identity for a view with a conversion"
    conversion = chained.conversion
    if info.format != conversion.format:
        yield (
            "pNext-06658",
            f"{show(info).format} must be that of {conversion} ({named('VkFormat', conversion.format)})",
        )


@checks
def external_format(info: vk.VkImageViewCreateInfo) -> Findings:
    image, chained = info.image, conversion_in(info)
    for platform, defined, unconverted, swizzled in EXTERNAL_FORMATS:
        if image.external_format_type != platform:
            continue
        if info.format != vk.VK_FORMAT_UNDEFINED:
            yield defined, f"{show(info).format} must be VK_FORMAT_UNDEFINED, as {image} has an external format"
        if not is_identity(info.components):
            yield swizzled, f"{show(info).components} must be the identity, as {image} has an external format"
        if not chained or chained.conversion.external_format != image.external_format:
            yield unconverted, f"{show(info).image} needs a conversion of its external format ({image.external_format})"


@checks
def portability(info: vk.VkImageViewCreateInfo) -> Findings:
    if not listed_extensions.VK_KHR_portability_subset:
        return
    image = info.image
    if not features.imageViewFormatSwizzle and not is_identity(info.components):
        yield "imageViewFormatSwizzle-04465", f"{show(info).components} needs the imageViewFormatSwizzle feature"
    if features.imageViewFormatReinterpretation or info.format == image.format:
        return
    if COMPONENT_SIZES[info.format] != COMPONENT_SIZES[plane_format(image.format, info.subresourceRange.aspectMask)]:
        yield (
            "imageViewFormatReinterpretation-04466",
            f"{show(info).format} has other components than {_of(image)}, without imageViewFormatReinterpretation",
        )


@checks
def astc_decoding(info: vk.VkImageViewCreateInfo) -> Findings:
    decoding = info.find(vk.VkImageViewASTCDecodeModeEXT)
    if not decoding:
        return
    if decoding.decodeMode not in DECODE_MODES:
        allowed = ", ".join(named("VkFormat", each) for each in DECODE_MODES)
        yield "VUID-VkImageViewASTCDecodeModeEXT-decodeMode-02230", f"{show(decoding).decodeMode} is none of {allowed}"
    if decoding.decodeMode == SHARED_EXPONENT and not features.decodeModeSharedExponent:
        yield (
            "VUID-VkImageViewASTCDecodeModeEXT-decodeMode-02231",
            f"{show(decoding).decodeMode} needs the decodeModeSharedExponent feature",
        )
    if not FORMATS[info.format].compression.startswith("ASTC"):
        yield (
            "VUID-VkImageViewASTCDecodeModeEXT-format-04084",
            f"{show(info).format} is not ASTC, but has a decode mode",
        )
