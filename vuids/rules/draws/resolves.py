"""Draws in dynamic rendering that resolves in a shader, or to an external format."""

from ... import Findings, checks, features, vk
from ...api.caching import cached
from ...api.containers import scratch
from ...generated.spirv import ExecutionMode
from ...knowledge.bound import FRAGMENT, drawn_with, is_dynamic_now, is_set, shader_at, value
from ...knowledge.pipeline_state import FRAGMENT_OUTPUT
from ...knowledge.work import Draw
from ...state import Pipeline
from ...state.bound import Bound
from ...state.render_passes import Attachment, Rendering
from .attachments import Formats, compare_format, is_tested, rendering_pipeline, writes_color
from .common import SAMPLES, about

CUSTOM = vk.VK_RENDERING_CUSTOM_RESOLVE_BIT_EXT

COLOR_FORMATS = Formats(
    absent="None-11863",
    differs="None-11862",
    conflicts="dynamicRenderingUnusedAttachments-11864",
    unwritable="pColorAttachments-11539",
)
DEPTH_FORMATS = Formats(
    absent="None-11865",
    differs="None-11866",
    conflicts="dynamicRenderingUnusedAttachments-11867",
    unwritable="pDepthAttachment-11540",
)
STENCIL_FORMATS = Formats(
    absent="None-11868",
    differs="None-11869",
    conflicts="dynamicRenderingUnusedAttachments-11870",
    unwritable="pStencilAttachment-11860",
)


def _formats(bound: Bound, rendering: Rendering, pipeline: Pipeline) -> Findings:
    subpass, expected, has_begun = rendering.subpass, pipeline.drawing, rendering.custom_resolve_begun
    count = len(expected.resolve_formats)
    if count == len(subpass.colors) or features.dynamicRenderingUnusedAttachments:  # else the count is reported
        for index in range(len(subpass.colors)):
            given = expected.resolve_formats[index] if index < count else vk.VK_FORMAT_UNDEFINED
            slot = subpass.resolves[index] if index < len(subpass.resolves) else scratch(Attachment)
            writes = has_begun and writes_color(bound, rendering, index)
            yield from compare_format(COLOR_FORMATS, pipeline, given, slot, writes, f"resolve attachment {index}")
    if subpass.depth_resolve.used or bound.has_depth_slot:
        given, name = expected.depth_resolve_format, "the depth resolve attachment"
        tests = has_begun and is_tested(bound, vk.VK_DYNAMIC_STATE_DEPTH_TEST_ENABLE)
        yield from compare_format(DEPTH_FORMATS, pipeline, given, subpass.depth_resolve, tests, name)
    if subpass.stencil_resolve.used or bound.has_stencil_slot:
        given, name = expected.stencil_resolve_format, "the stencil resolve attachment"
        tests = has_begun and is_tested(bound, vk.VK_DYNAMIC_STATE_STENCIL_TEST_ENABLE)
        yield from compare_format(STENCIL_FORMATS, pipeline, given, subpass.stencil_resolve, tests, name)


@checks
@cached
def pipeline_suits_custom_resolve(call: Draw) -> Findings:
    recording, pipeline = call.commandBuffer.recording, rendering_pipeline(call.commandBuffer)
    if not pipeline or not pipeline.subsets & FRAGMENT_OUTPUT:
        return
    rendering, is_strict = recording.rendering, not features.dynamicRenderingUnusedAttachments
    if not rendering.flags & CUSTOM:
        if pipeline.drawing.has_custom_resolve and is_strict:
            yield "None-11523", f"{pipeline} has a VkCustomResolveCreateInfoEXT, but the instance has no custom resolve"
    elif not pipeline.drawing.has_custom_resolve and is_strict:
        yield "None-11522", f"the instance has a custom resolve, but {pipeline} has no VkCustomResolveCreateInfoEXT"
    elif rendering.custom_resolve_begun and not pipeline.targets.custom_resolve:
        yield "customResolve-11524", f"the custom resolve has begun, but {pipeline} was created without customResolve"
    elif pipeline.targets.custom_resolve and not rendering.custom_resolve_begun:
        yield "customResolve-11525", f"{pipeline} is for a custom resolve, which vkCmdBeginCustomResolveEXT must begin"
    elif rendering.inherits_custom_resolve or not rendering.inherited:
        yield from _formats(recording.bound, rendering, pipeline)


@checks
@cached
def object_suits_custom_resolve(call: Draw) -> Findings:
    bound, rendering = drawn_with(call.commandBuffer), call.commandBuffer.recording.rendering
    if not bound or not rendering.flags & CUSTOM or not rendering.subpass.density_map.used:
        return
    if shader := bound.graphics.objects.get(FRAGMENT):
        if rendering.custom_resolve_begun and not shader.custom_resolve:
            yield "customResolve-11529", f"the custom resolve has begun, but {shader} was created without customResolve"
        if shader.custom_resolve and not rendering.custom_resolve_begun:
            yield (
                "customResolve-11530",
                f"{shader} is for a custom resolve, which vkCmdBeginCustomResolveEXT must begin",
            )


def _external(subject: str) -> str:
    return f"the instance resolves to an external format, which excludes {subject}"


@checks
@cached
def external_format(call: Draw) -> Findings:
    bound, rendering = drawn_with(call.commandBuffer), call.commandBuffer.recording.rendering
    if not bound or not rendering.external_resolve:
        return
    pipeline, shader = rendering_pipeline(call.commandBuffer), shader_at(bound.graphics, FRAGMENT)
    if (
        pipeline
        and pipeline.subsets & FRAGMENT_OUTPUT
        and pipeline.targets.external_format != rendering.external_format
    ):
        yield (
            "colorAttachmentCount-09362",
            f"{pipeline} has the external format {pipeline.targets.external_format}, "
            f"but the instance resolves to {rendering.external_format}",
        )
    blends = vk.VK_DYNAMIC_STATE_COLOR_BLEND_ENABLE_EXT
    if is_dynamic_now(bound, blends) and value(bound, blends) & 1:
        yield "None-09364", f"{_external('blending')}"
    if is_dynamic_now(bound, SAMPLES) and value(bound, SAMPLES) > 1:
        yield "None-09365", f"{_external(f'{value(bound, SAMPLES)} rasterization samples')}"
    if is_set(bound, vk.VK_DYNAMIC_STATE_FRAGMENT_SHADING_RATE_KHR):
        if bound.fragment_width > 1:
            yield "None-09368", f"{_external(f'a fragment width of {bound.fragment_width}')}"
        if bound.fragment_height > 1:
            yield "None-09369", f"{_external(f'a fragment height of {bound.fragment_height}')}"
    if shader and (
        ExecutionMode.DepthReplacing in shader.modes or ExecutionMode.StencilRefReplacingEXT in shader.modes
    ):
        yield "colorAttachmentCount-09372", f"{_external(f'replacing depth or stencil in {about(bound.graphics)}')}"
