"""Formats: their aspects and planes, which are compatible, and what the driver supports."""

from .. import Array, current, extensions, features, vk
from ..api.caching import rare
from ..api.containers import scratch
from ..api.driver import ask, blank, blanks, can_ask
from ..api.shader_code import add_to
from ..api.tables import Format, Table
from ..generated.formats import FORMATS as FORMATS
from ..state import PhysicalDevice
from ..state.resources import ANY_FEATURES, FormatSupport

COLOR = vk.VK_IMAGE_ASPECT_COLOR_BIT
DEPTH = vk.VK_IMAGE_ASPECT_DEPTH_BIT
STENCIL = vk.VK_IMAGE_ASPECT_STENCIL_BIT
DEPTH_STENCIL = DEPTH | STENCIL
PLANE_0 = vk.VK_IMAGE_ASPECT_PLANE_0_BIT
PLANES = PLANE_0 | vk.VK_IMAGE_ASPECT_PLANE_1_BIT | vk.VK_IMAGE_ASPECT_PLANE_2_BIT
MEMORY_PLANE_0 = vk.VK_IMAGE_ASPECT_MEMORY_PLANE_0_BIT_EXT
MEMORY_PLANES = MEMORY_PLANE_0 * 0b1111

_PLACES = {number: place for place, number in enumerate(sorted({vk.VK_FORMAT_UNDEFINED, *FORMATS}))}
FORMAT_COUNT = len(_PLACES)

# The features that VkFormatProperties has no room for.
_WIDE_FEATURES = ANY_FEATURES >> 31 << 31


def _aspects(described: Format) -> int:
    depth_stencil = DEPTH * bool(described.depth_bits) | STENCIL * bool(described.stencil_bits)
    return depth_stencil or COLOR | PLANE_0 * ((1 << len(described.planes)) - 1)


ASPECTS = Table({number: _aspects(described) for number, described in FORMATS.items()})
"""A multi-planar format has colour and its planes."""


def plane_count(vk_format: int) -> int:
    return max(len(FORMATS[vk_format].planes), 1)


def is_plane_of(vk_format: int, aspects: int) -> bool:
    """Whether the aspects are exactly one plane of a multi-planar format."""
    return aspects.bit_count() == 1 and aspects & ASPECTS[vk_format] & PLANES != 0


def plane_index(aspect: int) -> int:
    return (aspect // PLANE_0).bit_length() - 1


def plane_format(vk_format: int, aspects: int) -> int:
    """The format of one plane. For any other aspects it is the format itself."""
    return FORMATS[vk_format].planes[plane_index(aspects)].format if is_plane_of(vk_format, aspects) else vk_format


def is_compressed(vk_format: int) -> bool:
    return FORMATS[vk_format].compression != ""


def needs_conversion(vk_format: int) -> bool:
    """Whether it can only be sampled through a sampler YCbCr conversion."""
    if vk_format == vk.VK_FORMAT_R10X6G10X6B10X6A10X6_UNORM_4PACK16:
        return not features.formatRgba10x6WithoutYCbCrSampler
    return FORMATS[vk_format].chroma != ""


def compatible(first: int, second: int) -> bool:
    return first == second or FORMATS[first].compatibility == FORMATS[second].compatibility


def size_compatible(first: int, second: int) -> bool:
    """A depth or stencil format is so only with itself."""
    if first == second:
        return True
    return (
        FORMATS[first].block_size == FORMATS[second].block_size
        and not (ASPECTS[first] | ASPECTS[second]) & DEPTH_STENCIL
        and vk.VK_FORMAT_A8_UNORM not in (first, second)
    )


def known_support(vk_format: int) -> FormatSupport | None:
    """For trackers. A check has asked the driver by now, unless it was skipped."""
    kept = _kept_support(vk_format)
    return kept if kept and kept.is_known else None


def support(vk_format: int) -> FormatSupport:
    """For checks: the first call with each format asks the driver."""
    return known_support(vk_format) or _learn(vk_format)


def _kept_support(vk_format: int) -> FormatSupport | None:
    """None for a format that is newer than the registry."""
    kept, place = current.device.resources.formats, _PLACES.get(vk_format, FORMAT_COUNT)
    return kept[place] if place < len(kept) else None


@rare
def _learn(vk_format: int) -> FormatSupport:
    """A thread that comes second uses its own answers, rather than wait for the first's."""
    gpu = current.device.physical_device
    linear, optimal, buffer = _ask_features(gpu, vk_format)
    modifiers = _ask_modifiers(gpu, vk_format)
    kept = _kept_support(vk_format)
    learned = kept if kept and add_to(kept.learners, 1) == 1 else scratch(FormatSupport)
    learned.linear, learned.optimal, learned.buffer, learned.potential = linear, optimal, buffer, linear | optimal
    for reported in modifiers:
        modifier = learned.modifiers.add(reported.drmFormatModifier)
        modifier.planes = reported.drmFormatModifierPlaneCount
        modifier.features = _widened(reported.drmFormatModifierTilingFeatures)
        learned.potential |= modifier.features
    learned.is_known = add_to(learned.learners, 1) > 0  # after the barrier
    return learned


def _widened(narrow: int) -> int:
    return narrow | _WIDE_FEATURES if narrow else 0


def _ask_features(gpu: PhysicalDevice, vk_format: int) -> tuple[int, int, int]:
    is_wide = gpu.api_version >= vk.VK_API_VERSION_1_3 or "VK_KHR_format_feature_flags2" in gpu.supported_extensions
    if is_wide and can_ask(vk.vkGetPhysicalDeviceFormatProperties2):
        wide = blank(vk.VkFormatProperties3)
        ask(vk.vkGetPhysicalDeviceFormatProperties2, gpu, vk_format, blank(vk.VkFormatProperties2, pNext=wide))
        return wide.linearTilingFeatures, wide.optimalTilingFeatures, wide.bufferFeatures
    old = blank(vk.VkFormatProperties)
    ask(vk.vkGetPhysicalDeviceFormatProperties, gpu, vk_format, old)
    return _widened(old.linearTilingFeatures), _widened(old.optimalTilingFeatures), _widened(old.bufferFeatures)


def _ask_modifiers(gpu: PhysicalDevice, vk_format: int) -> Array[vk.VkDrmFormatModifierPropertiesEXT]:
    count = _list_modifiers(gpu, vk_format, 0, None) if extensions.VK_EXT_image_drm_format_modifier else 0
    found = blanks(vk.VkDrmFormatModifierPropertiesEXT, count)
    return found[: _list_modifiers(gpu, vk_format, count, found)] if count else found


def _list_modifiers(gpu: PhysicalDevice, vk_format: int, room: int, into: object) -> int:
    listing = blank(
        vk.VkDrmFormatModifierPropertiesListEXT, drmFormatModifierCount=room, pDrmFormatModifierProperties=into
    )
    ask(vk.vkGetPhysicalDeviceFormatProperties2, gpu, vk_format, blank(vk.VkFormatProperties2, pNext=listing))
    return listing.drmFormatModifierCount
