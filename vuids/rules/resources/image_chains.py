"""The structures that extend the creation of an image."""

from ... import Findings, checks, features, limits, named, show, vk
from ...knowledge.create_infos import (
    BLOCK_TEXEL_VIEWS,
    DRM_TILING,
    MUTABLE,
    SPARSE,
    ExternalFormat,
    external_format,
    external_types,
    image_flags,
    image_usage,
    shown_flags,
    shown_usage,
)
from ...knowledge.formats import FORMATS, compatible, is_compressed, plane_count, size_compatible, support
from ...knowledge.resources import needs_replay_flag
from ...knowledge.tolerance import tolerated
from .image_flags import DESCRIPTOR_REPLAY, FLAGS, INPUT, USAGE

SAMPLED = vk.VK_IMAGE_USAGE_SAMPLED_BIT
RESOLVING = vk.VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | INPUT
EXPLICIT_RATES = vk.VK_IMAGE_COMPRESSION_FIXED_RATE_EXPLICIT_EXT

# The usages that an external format allows, and the identifiers for a mutable format and for other usages.
EXTERNAL_FORMATS: tuple[tuple[ExternalFormat, int, str, str], ...] = (
    (vk.VkExternalFormatANDROID, SAMPLED | RESOLVING, "pNext-02396", "pNext-02397"),
    (vk.VkExternalFormatQNX, SAMPLED, "pNext-08953", "pNext-08954"),
)
RIVALS = (
    ("pNext-00988", vk.VkExternalMemoryImageCreateInfoNV, vk.VkExternalMemoryImageCreateInfo),
    ("pNext-06746", vk.VkImageCompressionControlEXT, vk.VkImageDrmFormatModifierExplicitCreateInfoEXT),
    ("pNext-09654", vk.VkImageAlignmentControlCreateInfoMESA, vk.VkExternalMemoryImageCreateInfo),
    ("pNext-12480", vk.VkImageTilingControlCreateInfoEXT, vk.VkImageDrmFormatModifierExplicitCreateInfoEXT),
)


@checks
def no_rivals(info: vk.VkImageCreateInfo) -> Findings:
    for identifier, one, other in RIVALS:
        if info.find(one) and info.find(other):
            yield identifier, f"the chain of {show(info).pNext!s} has both {one.__name__} and {other.__name__}"


# Formats


@checks
def format_is_given_once(info: vk.VkImageCreateInfo) -> Findings:
    if info.format == vk.VK_FORMAT_UNDEFINED and not external_format(info):
        yield "pNext-01975", f"{show(info).format} is only for an image with an external format"
    if (android := info.find(vk.VkExternalFormatANDROID)) and android.externalFormat:
        if info.format != vk.VK_FORMAT_UNDEFINED:
            yield "pNext-01974", f"{show(info).format} must be VK_FORMAT_UNDEFINED with {show(android).externalFormat}"
        if image_usage(info) & RESOLVING and not features.externalFormatResolve:
            yield "pNext-09457", f"{shown_usage(info)} renders to an external format, without externalFormatResolve"


@checks
def external_formats(info: vk.VkImageCreateInfo) -> Findings:
    for structure, allowed, mutable, misused in EXTERNAL_FORMATS:
        if (external := info.find(structure)) and external.externalFormat:
            if image_flags(info) & MUTABLE:
                yield mutable, f"{shown_flags(info)} makes an external format mutable"
            if stray := image_usage(info) & ~allowed:
                yield misused, f"{shown_usage(info)} has {named(USAGE, stray)}, which an external format rules out"


def is_viewable_as(image_format: int, flags: int, view_format: int) -> bool:
    """Of a format with one plane."""
    if compatible(image_format, view_format):
        return True
    return (
        bool(flags & BLOCK_TEXEL_VIEWS)
        and not is_compressed(view_format)
        and size_compatible(image_format, view_format)
    )


def _have_like_blocks(first: int, second: int) -> bool:
    one, other = FORMATS[first], FORMATS[second]
    extents = [(each.block_width, each.block_height, each.block_depth) for each in (one, other)]
    return is_compressed(first) and is_compressed(second) and size_compatible(first, second) and len(set(extents)) == 1


@checks
def view_formats_suit(info: vk.VkImageCreateInfo) -> Findings:
    listed, flags = info.find(vk.VkImageFormatListCreateInfo), image_flags(info)
    if not listed:
        return
    if listed.viewFormatCount > 1 and not flags & MUTABLE:
        yield "flags-04738", f"{show(listed).viewFormatCount} must be 0 or 1 without {named(FLAGS, MUTABLE)}"
    for index, each in enumerate(listed.pViewFormats):
        if each in (vk.VK_FORMAT_UNDEFINED, info.format) or info.format == vk.VK_FORMAT_UNDEFINED:
            continue
        if plane_count(info.format) == 1:
            if not is_viewable_as(info.format, flags, each):
                message = f"{show(listed).pViewFormats[index]} is not compatible with {show(info).format}"
                yield "pNext-06722", tolerated("06722", message, _have_like_blocks(info.format, each))
        elif flags & MUTABLE and not any(compatible(each, plane.format) for plane in FORMATS[info.format].planes):
            yield (
                "pNext-10062",
                f"{show(listed).pViewFormats[index]} is compatible with no plane of {show(info).format}",
            )


@checks
def view_formats_are_defined(listed: vk.VkImageFormatListCreateInfo) -> Findings:
    for index, each in enumerate(listed.pViewFormats):
        if each == vk.VK_FORMAT_UNDEFINED:
            yield "viewFormatCount-09540", f"{show(listed).pViewFormats[index]} is not a format that a view can have"


# DRM format modifiers


@checks
def modifiers_are_given(info: vk.VkImageCreateInfo) -> Findings:
    explicit = info.find(vk.VkImageDrmFormatModifierExplicitCreateInfoEXT)
    given = (explicit is not None) + (info.find(vk.VkImageDrmFormatModifierListCreateInfoEXT) is not None)
    if info.tiling != DRM_TILING:
        if given:
            yield "pNext-02262", f"{show(info).tiling} takes no DRM format modifiers, but the chain gives some"
        return
    if given != 1:
        yield "tiling-02261", f"{show(info).tiling} needs either a list of modifiers or an explicit one, not {given}"
    listed = info.find(vk.VkImageFormatListCreateInfo)
    if image_flags(info) & MUTABLE and not (listed and listed.viewFormatCount):
        yield "tiling-02353", f"{show(info).tiling} with a mutable format needs a list of view formats"


@checks
def explicit_modifier(info: vk.VkImageCreateInfo) -> Findings:
    explicit = info.find(vk.VkImageDrmFormatModifierExplicitCreateInfoEXT)
    if not explicit:
        return
    for plane in explicit.pPlaneLayouts:
        if plane.size:
            yield "VUID-VkImageDrmFormatModifierExplicitCreateInfoEXT-size-02267", f"{show(plane).size} must be 0"
        if plane.arrayPitch and info.arrayLayers == 1:
            yield (
                "VUID-VkImageDrmFormatModifierExplicitCreateInfoEXT-arrayPitch-02268",
                f"{show(plane).arrayPitch} must be 0 for an image of one layer",
            )
        if plane.depthPitch and info.extent.depth == 1:
            yield (
                "VUID-VkImageDrmFormatModifierExplicitCreateInfoEXT-depthPitch-02269",
                f"{show(plane).depthPitch} must be 0 for an image of depth 1",
            )
    described = support(info.format).modifiers.get(explicit.drmFormatModifier)
    if described and explicit.drmFormatModifierPlaneCount != described.planes:
        yield (
            "VUID-VkImageDrmFormatModifierExplicitCreateInfoEXT-drmFormatModifierPlaneCount-02265",
            f"{show(explicit).drmFormatModifierPlaneCount} must be {described.planes} for this modifier and format",
        )


# Memory and layout


@checks
def initial_layout(info: vk.VkImageCreateInfo) -> Findings:
    if info.initialLayout == vk.VK_IMAGE_LAYOUT_UNDEFINED:
        return
    if info.initialLayout == vk.VK_IMAGE_LAYOUT_ZERO_INITIALIZED_EXT:
        if not features.zeroInitializeDeviceMemory:
            yield "initialLayout-10765", f"{show(info).initialLayout} needs the zeroInitializeDeviceMemory feature"
    elif info.initialLayout != vk.VK_IMAGE_LAYOUT_PREINITIALIZED:
        yield "initialLayout-00993", f"{show(info).initialLayout} must be undefined, preinitialized or zero-initialized"
    legacy = info.find(vk.VkExternalMemoryImageCreateInfoNV)
    if external_types(info) or (legacy and legacy.handleTypes):
        yield "pNext-01443", f"{show(info).initialLayout} must be VK_IMAGE_LAYOUT_UNDEFINED for external memory"


@checks
def dedication_and_replay(info: vk.VkImageCreateInfo) -> Findings:
    flags, dedicated = image_flags(info), info.find(vk.VkDedicatedAllocationImageCreateInfoNV)
    if dedicated and dedicated.dedicatedAllocation and flags & SPARSE:
        yield (
            "VUID-VkDedicatedAllocationImageCreateInfoNV-dedicatedAllocation-00994",
            f"{shown_flags(info)} makes the image sparse, but it is to have a dedicated allocation",
        )
    if info.find(vk.VkOpaqueCaptureDescriptorDataCreateInfoEXT):
        yield from needs_replay_flag("pNext-08105", flags, DESCRIPTOR_REPLAY, FLAGS, shown_flags(info))
    if (captured := info.find(vk.VkOpaqueCaptureDataCreateInfoEXT)) and (data := captured.pData):
        yield from needs_replay_flag("flags-11281", flags, DESCRIPTOR_REPLAY, FLAGS, shown_flags(info))
        size = limits.imageCaptureReplayOpaqueDataSize
        if flags & DESCRIPTOR_REPLAY and data.size != size:
            yield "pData-11286", f"{show(data).size} must equal imageCaptureReplayOpaqueDataSize ({size})"


@checks
def compression_covers_planes(info: vk.VkImageCreateInfo) -> Findings:
    control = info.find(vk.VkImageCompressionControlEXT)
    if control and control.flags & EXPLICIT_RATES and info.format != vk.VK_FORMAT_UNDEFINED:
        planes = plane_count(info.format)
        if control.compressionControlPlaneCount != planes:
            yield (
                "pNext-06743" if planes > 1 else "pNext-06744",
                f"{show(control).compressionControlPlaneCount} must be {planes} for {show(info).format}",
            )


@checks
def compression(control: vk.VkImageCompressionControlEXT) -> Findings:
    if control.flags.bit_count() > 1:
        yield "flags-06747", f"{show(control).flags} must choose one kind of compression"
    if control.flags & EXPLICIT_RATES and not control.raw.pFixedRateFlags:
        yield "flags-06748", f"{show(control).pFixedRateFlags!s} is NULL, but the rates are to be explicit"


@checks
def alignment(control: vk.VkImageAlignmentControlCreateInfoMESA) -> Findings:
    wanted = control.maximumRequestedAlignment
    if not features.imageAlignmentControl:
        yield "imageAlignmentControl-09657", f"{show(control)} needs the imageAlignmentControl feature"
    if wanted.bit_count() > 1:
        yield "maximumRequestedAlignment-09655", f"{show(control).maximumRequestedAlignment} is not a power of two"
    if wanted and not wanted & limits.supportedImageAlignmentMask:
        yield (
            "maximumRequestedAlignment-09656",
            f"{show(control).maximumRequestedAlignment} is not in supportedImageAlignmentMask "
            f"({limits.supportedImageAlignmentMask:#x})",
        )
