"""The formats of the attachments, where a pipeline is for dynamic rendering."""

from typing import Any, NamedTuple

from ... import Findings, checks, current, named, show, vk
from ...api.caching import only_if
from ...generated import enumerants
from ...knowledge.comparisons import at_most
from ...knowledge.formats import ASPECTS, DEPTH, STENCIL, support
from ...knowledge.implicit import about_enumerant, unavailable
from ...knowledge.pipeline_gates import has_extras
from ...knowledge.pipeline_state import FRAGMENT_OUTPUT, FRAGMENT_SHADER, Info, color_format, rendering_formats, subsets
from .common import is_array

Formats = vk.VkPipelineRenderingCreateInfo | vk.VkCustomResolveCreateInfoEXT

UNDEFINED = vk.VK_FORMAT_UNDEFINED
ENUMERANT_SIZE = 4
MOST_SAMPLES = vk.VK_SAMPLE_COUNT_64_BIT


class Side(NamedTuple):
    member: str
    aspect: int
    unsupported: str
    wrong_aspect: str


class Identifiers(NamedTuple):
    not_for_color: str
    differ: str
    sides: tuple[Side, Side]


RENDERED = Identifiers(
    not_for_color="VUID-VkGraphicsPipelineCreateInfo-renderPass-06582",
    differ="VUID-VkGraphicsPipelineCreateInfo-renderPass-06589",
    sides=(
        Side(
            "depthAttachmentFormat",
            DEPTH,
            unsupported="VUID-VkGraphicsPipelineCreateInfo-renderPass-06585",
            wrong_aspect="VUID-VkGraphicsPipelineCreateInfo-renderPass-06587",
        ),
        Side(
            "stencilAttachmentFormat",
            STENCIL,
            unsupported="VUID-VkGraphicsPipelineCreateInfo-renderPass-06586",
            wrong_aspect="VUID-VkGraphicsPipelineCreateInfo-renderPass-06588",
        ),
    ),
)
RESOLVED = Identifiers(
    not_for_color="VUID-VkCustomResolveCreateInfoEXT-pColorAttachmentFormats-11510",
    differ="VUID-VkCustomResolveCreateInfoEXT-depthAttachmentFormat-11513",
    sides=(
        Side(
            "depthAttachmentFormat",
            DEPTH,
            unsupported="VUID-VkCustomResolveCreateInfoEXT-depthAttachmentFormat-11509",
            wrong_aspect="VUID-VkCustomResolveCreateInfoEXT-depthAttachmentFormat-11508",
        ),
        Side(
            "stencilAttachmentFormat",
            STENCIL,
            unsupported="VUID-VkCustomResolveCreateInfoEXT-stencilAttachmentFormat-11512",
            wrong_aspect="VUID-VkCustomResolveCreateInfoEXT-stencilAttachmentFormat-11511",
        ),
    ),
)


def is_known(vk_format: int) -> bool:
    """Whether it is a format that the driver may be asked about."""
    return vk_format != UNDEFINED and not unavailable(enumerants.VkFormat.get(vk_format, 0))


def _is_format(identifier: str, vk_format: int, shown: Any) -> Findings:
    if unavailable(condition := enumerants.VkFormat.get(vk_format, 0)):
        yield identifier, about_enumerant(shown, condition)


def _renders_color(vk_format: int) -> bool:
    supported = support(vk_format)
    linear = supported.linear & vk.VK_FORMAT_FEATURE_2_LINEAR_COLOR_ATTACHMENT_BIT_NV != 0
    return supported.potential & vk.VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BIT != 0 or linear


def _suit_attachments(identifiers: Identifiers, formats: Formats) -> Findings:
    for side in identifiers.sides:
        given, shown = getattr(formats, side.member), getattr(show(formats), side.member)
        if not is_known(given):
            continue
        if not ASPECTS[given] & side.aspect:
            yield side.wrong_aspect, f"{shown} lacks {named('VkImageAspectFlags', side.aspect)}"
        elif not support(given).potential & vk.VK_FORMAT_FEATURE_2_DEPTH_STENCIL_ATTACHMENT_BIT:
            yield side.unsupported, f"{shown} is no format for depth/stencil attachments on this device"
    depth, stencil = formats.depthAttachmentFormat, formats.stencilAttachmentFormat
    if is_known(depth) and is_known(stencil) and depth != stencil:
        yield (
            identifiers.differ,
            f"{show(formats).depthAttachmentFormat} differs from {show(formats).stencilAttachmentFormat}",
        )
    for index, color in enumerate(formats.pColorAttachmentFormats):
        if is_known(color) and not _renders_color(color):
            yield (
                identifiers.not_for_color,
                f"{show(formats).pColorAttachmentFormats[index]} is no format for colour attachments on this device",
            )


@checks
def formats_exist(info: Info) -> Findings:
    if formats := rendering_formats(info):
        shown, too_many = show(formats), "VUID-VkPipelineRenderingCreateInfo-colorAttachmentCount-09533"
        yield from at_most(too_many, formats.colorAttachmentCount, "maxColorAttachments", shown.colorAttachmentCount)
        yield from _is_format("renderPass-06583", formats.depthAttachmentFormat, shown.depthAttachmentFormat)
        yield from _is_format("renderPass-06584", formats.stencilAttachmentFormat, shown.stencilAttachmentFormat)
        address, size = formats.raw.pColorAttachmentFormats, formats.colorAttachmentCount * ENUMERANT_SIZE
        yield from is_array("renderPass-06579", address, size, shown.pColorAttachmentFormats)
        for index, color in enumerate(formats.pColorAttachmentFormats):
            yield from _is_format("renderPass-06580", color, shown.pColorAttachmentFormats[index])


@checks
def formats_suit_attachments(info: Info) -> Findings:
    if formats := rendering_formats(info):
        yield from _suit_attachments(RENDERED, formats)


@checks
@only_if(has_extras)
def resolve_formats(info: Info) -> Findings:
    resolve = info.find(vk.VkCustomResolveCreateInfoEXT)
    if resolve and not info.raw.renderPass and subsets(info) & FRAGMENT_OUTPUT:
        yield from _suit_attachments(RESOLVED, resolve)


@checks
def inherited_resolve_formats(resolve: vk.VkCustomResolveCreateInfoEXT) -> Findings:
    if current.command == "vkBeginCommandBuffer":
        yield from _suit_attachments(RESOLVED, resolve)


def _counts_colors(identifier: str, count: int, colors: int, shown: object) -> Findings:
    if count != colors:
        yield identifier, f"{shown} differs from VkPipelineRenderingCreateInfo::colorAttachmentCount ({colors})"


@checks
@only_if(has_extras)
def counts_agree(info: Info) -> Findings:
    if info.raw.renderPass or not subsets(info) & FRAGMENT_OUTPUT:
        return
    formats = rendering_formats(info)
    colors = formats.colorAttachmentCount if formats else 0
    if resolve := info.find(vk.VkCustomResolveCreateInfoEXT):
        shown = show(resolve).colorAttachmentCount
        yield from _counts_colors("renderPass-11504", resolve.colorAttachmentCount, colors, shown)
    if samples := info.find(vk.VkAttachmentSampleCountInfoAMD):
        shown = show(samples).colorAttachmentCount
        yield from _counts_colors("renderPass-06063", samples.colorAttachmentCount, colors, shown)
    if locations := info.find(vk.VkRenderingAttachmentLocationInfo):
        shown = show(locations).colorAttachmentCount
        yield from _counts_colors("renderPass-09532", locations.colorAttachmentCount, colors, shown)
    if (inputs := info.find(vk.VkRenderingInputAttachmentIndexInfo)) and subsets(info) & FRAGMENT_SHADER:
        shown = show(inputs).colorAttachmentCount
        yield from _counts_colors("renderPass-09531", inputs.colorAttachmentCount, colors, shown)


@checks
@only_if(has_extras)
def sample_counts(info: Info) -> Findings:
    counts = info.find(vk.VkAttachmentSampleCountInfoAMD)
    if not counts or info.raw.renderPass or not subsets(info) & FRAGMENT_OUTPUT:
        return
    depth = counts.depthStencilAttachmentSamples
    if depth.bit_count() > 1 or depth > MOST_SAMPLES:
        yield "depthStencilAttachmentSamples-06593", f"{show(counts).depthStencilAttachmentSamples} is no sample count"
    for index, samples in enumerate(counts.pColorAttachmentSamples):
        if (samples.bit_count() != 1 or samples > MOST_SAMPLES) and color_format(info, index) != UNDEFINED:
            yield "pColorAttachmentSamples-06592", f"{show(counts).pColorAttachmentSamples[index]} is no sample count"
