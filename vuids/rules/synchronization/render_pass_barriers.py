"""The stages and accesses that barriers may have inside a render pass instance."""

from collections.abc import Iterator

from ... import Findings, checks, features, named, show, vk
from ...knowledge.barriers import (
    all_barriers,
    destination_stages,
    resource_barriers,
    source_stages,
)
from ...knowledge.stages import BOTTOM, FRAMEBUFFER_SPACE, NOT_GRAPHICS, TILE_SPACE, TOP, stage_names
from ...knowledge.subpasses import Masks
from ...knowledge.sync_scopes import access_scope, first_scope, second_scope
from ...state.command_buffers import Recording
from ...state.render_passes import Dependency

PipelineBarrier = vk.vkCmdPipelineBarrier | vk.vkCmdPipelineBarrier2
Request = vk.vkCmdPipelineBarrier | vk.VkDependencyInfo

BY_REGION, VIEW_LOCAL = vk.VK_DEPENDENCY_BY_REGION_BIT, vk.VK_DEPENDENCY_VIEW_LOCAL_BIT
ATTACHMENT_ACCESSES = (
    vk.VK_ACCESS_2_COLOR_ATTACHMENT_READ_BIT
    | vk.VK_ACCESS_2_COLOR_ATTACHMENT_WRITE_BIT
    | vk.VK_ACCESS_2_DEPTH_STENCIL_ATTACHMENT_READ_BIT
    | vk.VK_ACCESS_2_DEPTH_STENCIL_ATTACHMENT_WRITE_BIT
)
INSIDE = "inside a render pass instance"


def request_of(call: PipelineBarrier) -> Request:
    return call if isinstance(call, vk.vkCmdPipelineBarrier) else call.pDependencyInfo


def _scopes(request: Request) -> Iterator[Masks]:
    if isinstance(request, vk.VkDependencyInfo):
        for each in all_barriers(request):
            yield Masks(each.srcStageMask, each.dstStageMask, each.srcAccessMask, each.dstAccessMask)
    else:
        source = destination = 0
        for everywhere in request.pMemoryBarriers:
            source, destination = source | everywhere.srcAccessMask, destination | everywhere.dstAccessMask
        for barrier in resource_barriers(request):
            source, destination = source | barrier.srcAccessMask, destination | barrier.dstAccessMask
        yield Masks(request.srcStageMask, request.dstStageMask, source, destination)


def _stages(request: Request) -> tuple[int, int]:
    """Without the two bits that stand for no stage at all."""
    if isinstance(request, vk.VkDependencyInfo):
        return source_stages(request) & ~TOP, destination_stages(request) & ~BOTTOM
    return request.srcStageMask & ~TOP, request.dstStageMask & ~BOTTOM


def _stages_stay_inside(recording: Recording, request: Request) -> Findings:
    source, destination = _stages(request)
    local = FRAMEBUFFER_SPACE | (TILE_SPACE if recording.in_per_tile_execution else 0)
    if stray := (source | destination) & NOT_GRAPHICS & ~local:
        yield "None-07892", f"a barrier {INSIDE} has {stage_names(stray)}, but may only have graphics stages"
    if recording.rendering.dynamic and (stray := (source | destination) & ~local):
        yield (
            "srcStageMask-09556",
            f"a barrier in dynamic rendering has {stage_names(stray)}, but may only have {stage_names(local)}",
        )
    if source & local and destination & ~local:
        yield (
            "None-07890",
            f"a barrier {INSIDE} leads from {stage_names(source & local)} to {stage_names(destination & ~local)}, "
            "which is not in framebuffer space",
        )
    if source & local and not request.dependencyFlags & BY_REGION:
        yield (
            "dependencyFlags-07891",
            f"{show(request).dependencyFlags} needs VK_DEPENDENCY_BY_REGION_BIT {INSIDE}, "
            f"as the source stages have {stage_names(source & local)}",
        )


def _covers(dependency: Dependency, scopes: Masks, flags: int) -> bool:
    return not (
        dependency.flags & (BY_REGION | VIEW_LOCAL) & ~flags
        or scopes.source_stages & ~first_scope(dependency.source_stages)
        or scopes.destination_stages & ~second_scope(dependency.destination_stages)
        or scopes.source_accesses & ~access_scope(dependency.source_accesses)
        or scopes.destination_accesses & ~access_scope(dependency.destination_accesses)
    )


def _has_self_dependency(recording: Recording, request: Request) -> Findings:
    rendering = recording.rendering
    dependencies = rendering.subpass.self_dependencies
    if not dependencies:
        yield "None-07889", f"subpass {rendering.subpass_index} of the render pass has no dependency on itself"
        return
    for scopes in _scopes(request):
        if not any(_covers(dependency, scopes, request.dependencyFlags) for dependency in dependencies):
            yield (
                "None-07889",
                f"no dependency of subpass {rendering.subpass_index} on itself covers the barrier from "
                f"{stage_names(scopes.source_stages)} ({named('VkAccessFlags2', scopes.source_accesses)}) to "
                f"{stage_names(scopes.destination_stages)} ({named('VkAccessFlags2', scopes.destination_accesses)}) "
                f"with {show(request).dependencyFlags}",
            )


def _reads_tile_images(request: Request) -> Findings:
    """All that dynamic rendering allows without local reads."""
    reason = "in dynamic rendering without the dynamicRenderingLocalRead feature"
    if not (
        features.shaderTileImageColorReadAccess
        or features.shaderTileImageDepthReadAccess
        or features.shaderTileImageStencilReadAccess
    ):
        yield "None-09553", f"there can be no barrier {reason} or a shaderTileImage feature"
        return
    if request.bufferMemoryBarrierCount or request.imageMemoryBarrierCount:
        yield (
            "None-09554",
            f"{show(request).bufferMemoryBarrierCount} and {show(request).imageMemoryBarrierCount} must be 0 {reason}",
        )
    for scopes in _scopes(request):
        if stray := (scopes.source_accesses | scopes.destination_accesses) & ~ATTACHMENT_ACCESSES:
            yield "None-09586", f"a barrier cannot have {named('VkAccessFlags2', stray)} {reason}"


@checks
def dependency_suits_instance(call: PipelineBarrier) -> Findings:
    recording, request = call.commandBuffer.recording, request_of(call)
    if not recording.in_render_pass:
        if request.dependencyFlags & VIEW_LOCAL:
            yield "dependencyFlags-01186", f"{show(request).dependencyFlags} can only be view-local {INSIDE}"
        return
    yield from _stages_stay_inside(recording, request)
    views = recording.rendering.subpass.view_mask
    if views.bit_count() > 1 and not request.dependencyFlags & VIEW_LOCAL:
        yield (
            "None-07893",
            f"{show(request).dependencyFlags} needs VK_DEPENDENCY_VIEW_LOCAL_BIT for view mask {views:#x}",
        )
    if not recording.rendering.dynamic:
        yield from _has_self_dependency(recording, request)
        if request.bufferMemoryBarrierCount:
            yield "bufferMemoryBarrierCount-01178", f"{show(request).bufferMemoryBarrierCount} must be 0 in a subpass"
    elif not features.dynamicRenderingLocalRead:
        yield from _reads_tile_images(request)
