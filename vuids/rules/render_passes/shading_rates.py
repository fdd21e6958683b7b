"""Attachments that give fragment shading rates."""

from typing import NamedTuple

from ... import Findings, checks, features, limits, show, vk
from ...api.containers import Set, scratch
from ...knowledge.subpasses import UNUSED, density_map
from . import layout_groups as layouts
from .areas import Coverage, covers_reach, reach_of
from .forms import depth_stencil_resolve, described, mentions, shading_rate
from .subpass_attachments import can_be
from .views import RATE_USAGE, allows, attachments, has_layers, has_views, is_unswizzled

Rates = vk.VkFragmentShadingRateAttachmentInfoKHR | vk.VkRenderingFragmentShadingRateAttachmentInfoKHR

RATE_LAYOUTS = (layouts.GENERAL, layouts.SHADING_RATES)


class Side(NamedTuple):
    power_of_two: str
    too_large: str
    too_small: str
    too_long: str


WIDTH = {
    vk.VkFragmentShadingRateAttachmentInfoKHR: Side(
        power_of_two="pFragmentShadingRateAttachment-04525",
        too_large="pFragmentShadingRateAttachment-04526",
        too_small="pFragmentShadingRateAttachment-04527",
        too_long="pFragmentShadingRateAttachment-04531",
    ),
    vk.VkRenderingFragmentShadingRateAttachmentInfoKHR: Side(
        power_of_two="imageView-06149",
        too_large="imageView-06150",
        too_small="imageView-06151",
        too_long="imageView-06155",
    ),
}
HEIGHT = {
    vk.VkFragmentShadingRateAttachmentInfoKHR: Side(
        power_of_two="pFragmentShadingRateAttachment-04528",
        too_large="pFragmentShadingRateAttachment-04529",
        too_small="pFragmentShadingRateAttachment-04530",
        too_long="pFragmentShadingRateAttachment-04532",
    ),
    vk.VkRenderingFragmentShadingRateAttachmentInfoKHR: Side(
        power_of_two="imageView-06152",
        too_large="imageView-06153",
        too_small="imageView-06154",
        too_long="imageView-06156",
    ),
}
COVERAGE = Coverage(width="pNext-06119", height="pNext-06121", device_width="pNext-06120", device_height="pNext-06122")


def may_fall_short(base_level: int) -> bool:
    """Whether such an attachment may be smaller than what is rendered."""
    return base_level == 0 and features.maintenance7 and limits.robustFragmentShadingRateAttachmentAccess != 0


def _side(statements: Side, axis: int, side: int, other: int, shown: object) -> Findings:
    least = limits.minFragmentShadingRateAttachmentTexelSize[axis]
    most = limits.maxFragmentShadingRateAttachmentTexelSize[axis]
    ratio = limits.maxFragmentShadingRateAttachmentTexelSizeAspectRatio
    if side.bit_count() != 1:
        yield statements.power_of_two, f"{shown} is not a power of two"
    if side > most:
        yield statements.too_large, f"{shown} exceeds maxFragmentShadingRateAttachmentTexelSize ({most})"
    if side < least:
        yield statements.too_small, f"{shown} is below minFragmentShadingRateAttachmentTexelSize ({least})"
    if other and side // other > ratio:
        yield (
            statements.too_long,
            f"{shown} is {side // other} times the other side, "
            f"but maxFragmentShadingRateAttachmentTexelSizeAspectRatio is {ratio}",
        )


def _texel_is_supported(rates: Rates) -> Findings:
    texel = rates.shadingRateAttachmentTexelSize
    yield from _side(WIDTH[type(rates)], 0, texel.width, texel.height, show(texel).width)
    yield from _side(HEIGHT[type(rates)], 1, texel.height, texel.width, show(texel).height)


def _gives_rates(identifier: str, layout: int, shown: object) -> Findings:
    if layout not in RATE_LAYOUTS:
        yield identifier, f"{shown} must be the general layout, or that of a shading rate attachment"


@checks
def of_subpass(rates: vk.VkFragmentShadingRateAttachmentInfoKHR) -> Findings:
    if (source := rates.pFragmentShadingRateAttachment) and source.attachment != UNUSED:
        yield from _gives_rates("pFragmentShadingRateAttachment-04524", source.layout, show(source).layout)
        yield from _texel_is_supported(rates)


@checks
def of_rendering(rates: vk.VkRenderingFragmentShadingRateAttachmentInfoKHR) -> Findings:
    if view := rates.imageView:
        yield from _gives_rates("imageView-06147", rates.imageLayout, show(rates).imageLayout)
        yield from allows("imageView-06148", view.usage, RATE_USAGE, show(rates).imageView)
        yield from _texel_is_supported(rates)


def _has_other_role(info: vk.VkRenderPassCreateInfo2, attachment: int) -> bool:
    for subpass in info.pSubpasses:
        target = depth_stencil_resolve(subpass)
        if mentions(subpass, attachment) or (target and target.attachment == attachment):
            return True
    density = density_map(info)
    return density is not None and density.fragmentDensityMapAttachment.attachment == attachment


@checks
def suits_pass(info: vk.VkRenderPassCreateInfo2) -> Findings:
    seen = scratch(Set[int])
    for subpass in info.pSubpasses:
        source = shading_rate(subpass)
        if not source or source.attachment in seen or not (attachment := described(info, source)):
            continue
        seen.add(source.attachment)
        shown = show(source).attachment
        if _has_other_role(info, source.attachment):
            yield "pAttachments-04585", f"{shown} gives shading rates, so the render pass cannot use it otherwise"
        if attachment.loadOp == vk.VK_ATTACHMENT_LOAD_OP_CLEAR:
            yield "pAttachments-09387", f"{shown} gives shading rates, which rules out {show(attachment).loadOp}"
        if info.flags & vk.VK_RENDER_PASS_CREATE_TRANSFORM_BIT_QCOM:
            yield "flags-04521", f"{shown} must be VK_ATTACHMENT_UNUSED in a render pass that is transformed"
        yield from can_be(
            "pAttachments-04586", info, source, vk.VK_FORMAT_FEATURE_2_FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR
        )


def is_no_target(identifier: str, handle: int, info: vk.VkRenderingInfo, shown: object) -> Findings:
    for attachment in attachments(info):
        if attachment.raw.imageView == handle or (attachment.resolveMode and attachment.raw.resolveImageView == handle):
            yield identifier, f"{shown} is also written through {show(attachment)}"


@checks
def suits_rendering(info: vk.VkRenderingInfo) -> Findings:
    rates = info.find(vk.VkRenderingFragmentShadingRateAttachmentInfoKHR)
    if not rates or not (view := rates.imageView):
        return
    shown, reach, texel = show(rates).imageView, reach_of(info), rates.shadingRateAttachmentTexelSize
    yield from is_unswizzled("imageView-09485", view, shown)
    yield from is_no_target("imageView-06125", rates.raw.imageView, info, shown)
    density = info.find(vk.VkRenderingFragmentDensityMapAttachmentInfoEXT)
    if density and density.raw.imageView == rates.raw.imageView:
        yield "imageView-06126", f"{shown} is also the fragment density map"
    if view.layers != 1 and info.viewMask:
        yield from has_views("imageView-06124", view.layers, info.viewMask, shown)
    elif view.layers != 1:
        yield from has_layers("imageView-06123", view.layers, info.layerCount, shown)
    if may_fall_short(view.base_level):
        return
    yield from covers_reach(COVERAGE, view, texel.width, texel.height, reach, shown)
