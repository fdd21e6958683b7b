"""Fragment density maps, and the offsets with which an instance that has one ends."""

from ... import Findings, checks, current, features, limits, show, tracks, vk
from ...knowledge.attachments import as_view
from ...knowledge.comparisons import is_multiple, needs
from ...knowledge.digests import digest
from ...knowledge.subpasses import UNUSED, PassInfo, density_map
from ...state import ImageView, Object
from ...state.render_passes import (
    AS_COLOR,
    AS_DENSITY_MAP,
    AS_DEPTH_STENCIL,
    AS_DEPTH_STENCIL_RESOLVE,
    AS_INPUT,
    AS_PRESERVED,
    AS_RESOLVE,
    Rendering,
)
from . import layout_groups as layouts
from .areas import Coverage, covers_reach, reach_of
from .forms import described, mentions, of_pass
from .rendering import PER_LAYER_DENSITY
from .shading_rates import is_no_target
from .tiles import shades_tiles
from .views import allows, attachments, has_views, is_unswizzled, resolve_view

Offsets = vk.VkRenderPassFragmentDensityMapOffsetEndInfoEXT

SUBSAMPLED = vk.VK_IMAGE_CREATE_SUBSAMPLED_BIT_EXT
PER_LAYER_PASS = vk.VK_RENDER_PASS_CREATE_PER_LAYER_FRAGMENT_DENSITY_BIT_VALVE
MAP_LAYOUTS = (layouts.GENERAL, layouts.DENSITIES)
MAP_LOADS = (vk.VK_ATTACHMENT_LOAD_OP_LOAD, vk.VK_ATTACHMENT_LOAD_OP_DONT_CARE)

LAYERED = of_pass(first="fragmentDensityMapLayered-10828", second="fragmentDensityMapLayered-10829")
NOT_OFFSET = (
    (AS_DENSITY_MAP, "fragmentDensityMapAttachment-06504"),
    (AS_DEPTH_STENCIL, "pDepthStencilAttachment-06505"),
    (AS_INPUT, "pInputAttachments-06506"),
    (AS_COLOR, "pColorAttachments-06507"),
    (AS_RESOLVE | AS_DEPTH_STENCIL_RESOLVE, "pResolveAttachments-06508"),
    (AS_PRESERVED, "pPreserveAttachments-06509"),
)
COVERAGE = Coverage(width="pNext-06112", height="pNext-06114", device_width="pNext-06113", device_height="pNext-06115")


def is_not_subsampled(identifier: str, view: ImageView, shown: object) -> Findings:
    if view.image.flags & SUBSAMPLED:
        yield identifier, f"{shown} is a fragment density map, so {view.image} must not be subsampled"


def is_subsampled(identifier: str, view: ImageView, shown: object) -> Findings:
    if not features.fragmentDensityMapNonSubsampledImages and not view.image.flags & SUBSAMPLED:
        yield (
            identifier,
            f"{shown} is rendered with a fragment density map, so {view.image} needs "
            "VK_IMAGE_CREATE_SUBSAMPLED_BIT_EXT without the fragmentDensityMapNonSubsampledImages feature",
        )


def _gives_densities(identifier: str, layout: int, shown: object) -> Findings:
    if layout not in MAP_LAYOUTS:
        yield identifier, f"{shown} must be the general layout, or that of a fragment density map"


@checks
def of_pass_alone(density: vk.VkRenderPassFragmentDensityMapCreateInfoEXT) -> Findings:
    source = density.fragmentDensityMapAttachment
    if source.attachment != UNUSED:
        yield from _gives_densities("fragmentDensityMapAttachment-02549", source.layout, show(source).layout)


@checks
def suits_pass(info: PassInfo) -> Findings:
    yield from needs(
        LAYERED[type(info)], info.flags & PER_LAYER_PASS != 0, "fragmentDensityMapLayered", show(info).flags
    )
    density = density_map(info)
    if not density or not (attachment := described(info, density.fragmentDensityMapAttachment)):
        return
    source = density.fragmentDensityMapAttachment
    if any(mentions(subpass, source.attachment) for subpass in info.pSubpasses):
        yield (
            "VUID-VkRenderPassFragmentDensityMapCreateInfoEXT-fragmentDensityMapAttachment-02548",
            f"{show(source).attachment} is the fragment density map, so no subpass can use or preserve it",
        )
    if attachment.loadOp not in MAP_LOADS:
        yield (
            "VUID-VkRenderPassFragmentDensityMapCreateInfoEXT-fragmentDensityMapAttachment-02550",
            f"{show(attachment).loadOp} must load or not care for the fragment density map",
        )
    if attachment.storeOp != vk.VK_ATTACHMENT_STORE_OP_DONT_CARE:
        yield (
            "VUID-VkRenderPassFragmentDensityMapCreateInfoEXT-fragmentDensityMapAttachment-02551",
            f"{show(attachment).storeOp} must be VK_ATTACHMENT_STORE_OP_DONT_CARE for the fragment density map",
        )


@checks
def of_rendering_alone(density: vk.VkRenderingFragmentDensityMapAttachmentInfoEXT) -> Findings:
    if density.raw.imageView:
        view, shown = density.imageView, show(density).imageView
        yield from _gives_densities("imageView-06157", density.imageLayout, show(density).imageLayout)
        yield from allows("imageView-06158", view.usage, vk.VK_IMAGE_USAGE_FRAGMENT_DENSITY_MAP_BIT_EXT, shown)
        yield from is_not_subsampled("imageView-06159", view, shown)


@checks
def suits_rendering(info: vk.VkRenderingInfo) -> Findings:
    density = info.find(vk.VkRenderingFragmentDensityMapAttachmentInfoEXT)
    if not density or not density.raw.imageView:
        return
    view, shown = density.imageView, show(density).imageView
    yield from is_unswizzled("imageView-09486", view, shown)
    yield from is_no_target("imageView-06116", density.raw.imageView, info, shown)
    if shades_tiles(info):
        yield "imageView-10643", f"{shown} is a fragment density map, which rules out tile shading"
    if info.viewMask:
        yield from has_views("imageView-06108", view.layers, info.viewMask, shown)
    elif view.layers != 1 and not info.flags & PER_LAYER_DENSITY:
        yield "imageView-06109", f"{shown} has {view.layers} layers, but must have one without a view mask"
    for attachment in attachments(info):
        if rendered := attachment.imageView:
            yield from is_subsampled("imageView-06107", rendered, show(attachment).imageView)
        if resolved := resolve_view(attachment):
            yield from is_subsampled("imageView-06107", resolved, show(attachment).resolveImageView)
    reach, texel = reach_of(info), limits.maxFragmentDensityTexelSize
    yield from covers_reach(COVERAGE, view, texel[0], texel[1], reach, shown)


# Offsets


def _can_be_offset(roles: int, attached: Object | None, shown: object) -> Findings:
    view = as_view(attached)
    if not view or view.image.flags & vk.VK_IMAGE_CREATE_FRAGMENT_DENSITY_MAP_OFFSET_BIT_EXT:
        return
    for role, identifier in NOT_OFFSET:
        if roles & role:
            yield (
                identifier,
                f"{shown} must be 0, as the image of {attached} lacks "
                "VK_IMAGE_CREATE_FRAGMENT_DENSITY_MAP_OFFSET_BIT_EXT",
            )


def _all_can_be_offset(rendering: Rendering, shown: object) -> Findings:
    if render_pass := rendering.render_pass:
        for index in range(min(len(render_pass.attachments), len(rendering.views))):
            yield from _can_be_offset(render_pass.attachments[index].roles, rendering.views[index], shown)
        return
    subpass = rendering.subpass
    for color in subpass.colors:
        yield from _can_be_offset(AS_COLOR, color.view, shown)
    for resolve in subpass.resolves:
        yield from _can_be_offset(AS_RESOLVE, resolve.view, shown)
    yield from _can_be_offset(AS_DEPTH_STENCIL, subpass.depth.view or subpass.stencil.view, shown)
    yield from _can_be_offset(AS_RESOLVE, subpass.depth_resolve.view or subpass.stencil_resolve.view, shown)
    yield from _can_be_offset(AS_DENSITY_MAP, subpass.density_map.view, shown)


def _is_per_layer(rendering: Rendering) -> bool:
    render_pass = rendering.render_pass
    return (render_pass.flags & PER_LAYER_PASS if render_pass else rendering.flags & PER_LAYER_DENSITY) != 0


@checks
def offsets_suit_instance(offsets: Offsets) -> Findings:
    recording, count = current.command_buffer.recording, offsets.fragmentDensityOffsetCount
    if not count or not recording.in_render_pass or recording.rendering.inherited:
        return
    rendering, shown = recording.rendering, show(offsets).fragmentDensityOffsetCount
    density = rendering.subpass.density_map
    if not features.fragmentDensityMapOffset or not density.used:
        yield (
            "fragmentDensityMapOffsets-06503",
            f"{shown} must be 0 without both a fragment density map and the fragmentDensityMapOffset feature",
        )
        return
    yield from _all_can_be_offset(rendering, shown)
    if not rendering.subpass.view_mask and count != 1 and not _is_per_layer(rendering):
        yield "fragmentDensityOffsetCount-06511", f"{shown} must be 1 without multiview"
    if rendering.subpass.view_mask and (view := as_view(density.view)) and count != view.layers:
        yield "fragmentDensityOffsetCount-06510", f"{shown} must equal the {view.layers} layers of {view}"
    resumed = rendering.flags & vk.VK_RENDERING_RESUMING_BIT
    if resumed and recording.instances.density_offsets not in (0, _digest(offsets)):
        yield (
            "pFragmentDensityOffsets-10730",
            f"{show(offsets).pFragmentDensityOffsets!s} differ from those with which the instance was suspended",
        )


@checks
def offsets_are_on_grid(offsets: Offsets) -> Findings:
    for offset in offsets.pFragmentDensityOffsets:
        grid = limits.fragmentDensityOffsetGranularity
        yield from is_multiple("x-06512", abs(offset.x), max(grid[0], 1), show(offset).x)
        yield from is_multiple("y-06513", abs(offset.y), max(grid[1], 1), show(offset).y)


def _digest(offsets: Offsets) -> int:
    result = 0
    for offset in offsets.pFragmentDensityOffsets:
        result = digest(result, offset.x + (1 << 31), offset.y + (1 << 31))
    return result


@tracks
def rendering_ended(call: vk.vkCmdEndRendering | vk.vkCmdEndRendering2KHR) -> None:
    recording = call.commandBuffer.recording
    recording.instances.density_offsets = 0
    if isinstance(call, vk.vkCmdEndRendering2KHR) and recording.suspends and (info := call.pRenderingEndInfo):
        offsets = info.find(vk.VkRenderPassFragmentDensityMapOffsetEndInfoEXT)
        recording.instances.density_offsets = _digest(offsets) if offsets else 0
