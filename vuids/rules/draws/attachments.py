"""The bound pipeline was created for the render pass instance: its subpass, or its formats and flags."""

from typing import NamedTuple

from ... import Findings, checks, features, named, tracks, vk
from ...api.caching import cached
from ...generated.spirv import BuiltIn
from ...knowledge.bound import FRAGMENT, bit, drawn_with, rasterizes, shader_at, value
from ...knowledge.pipeline_state import FRAGMENT_OUTPUT
from ...knowledge.work import Draw
from ...models.spirv.questions import uses_input
from ...state import CommandBuffer, Pipeline
from ...state.bound import Bound
from ...state.render_passes import Attachment, Remapping, Rendering
from .common import about

DITHERED = vk.VK_PIPELINE_CREATE_2_ENABLE_LEGACY_DITHERING_BIT_EXT


class Formats(NamedTuple):
    """The statements about one slot."""

    absent: str  # without dynamicRenderingUnusedAttachments, the pipeline has a format and the instance none
    differs: str
    conflicts: str  # with that feature, both have one
    unwritable: str  # with it, the pipeline has none but would write


COLOR_FORMATS = Formats(
    absent="dynamicRenderingUnusedAttachments-08912",
    differs="dynamicRenderingUnusedAttachments-08910",
    conflicts="dynamicRenderingUnusedAttachments-08911",
    unwritable="pColorAttachments-08963",
)
DEPTH_FORMATS = Formats(
    absent="dynamicRenderingUnusedAttachments-08913",
    differs="dynamicRenderingUnusedAttachments-08914",
    conflicts="dynamicRenderingUnusedAttachments-08915",
    unwritable="pDepthAttachment-08964",
)
STENCIL_FORMATS = Formats(
    absent="dynamicRenderingUnusedAttachments-08916",
    differs="dynamicRenderingUnusedAttachments-08917",
    conflicts="dynamicRenderingUnusedAttachments-08918",
    unwritable="pStencilAttachment-08965",
)


@tracks
def rendering_begun(call: vk.vkCmdBeginRendering) -> None:
    bound, info = call.commandBuffer.recording.bound, call.pRenderingInfo
    bound.has_depth_slot, bound.has_stencil_slot = info.raw.pDepthAttachment != 0, info.raw.pStencilAttachment != 0


def rendering_pipeline(commands: CommandBuffer) -> Pipeline | None:
    """The bound one, if both it and the instance are of dynamic rendering."""
    bound = drawn_with(commands)
    pipeline = bound.graphics.pipeline if bound and commands.recording.rendering.dynamic else None
    return pipeline if pipeline and not pipeline.targets.has_render_pass else None


@checks
@cached
def render_pass(call: Draw) -> Findings:
    bound, rendering = drawn_with(call.commandBuffer), call.commandBuffer.recording.rendering
    if not bound or not (pipeline := bound.graphics.pipeline):
        return
    targets = pipeline.targets
    if rendering.dynamic:
        if targets.has_render_pass:
            yield "renderPass-06198", f"{pipeline} was created for a render pass object, but this is dynamic rendering"
    elif not targets.has_render_pass:
        yield "renderPass-02684", f"{pipeline} was created for dynamic rendering, but this is a render pass object"
    elif not targets.signature.matches(rendering.signature):
        yield (
            "renderPass-02684",
            f"{pipeline} was created for a render pass that is not compatible with {rendering.render_pass}: "
            f"{targets.signature.difference(rendering.signature)}",
        )
    elif targets.subpass_index != rendering.subpass_index:
        yield (
            "subpass-02685",
            f"{pipeline} was created for subpass {targets.subpass_index}, but this is {rendering.subpass_index}",
        )


def compare_format(
    table: Formats, pipeline: Pipeline, given: int, slot: Attachment, writes: bool, name: str
) -> Findings:
    actual = slot.format if slot.used else vk.VK_FORMAT_UNDEFINED
    if given == actual:
        return
    if not features.dynamicRenderingUnusedAttachments:
        identifier = table.differs if slot.used else table.absent
    elif slot.used and (given or writes):
        identifier = table.conflicts if given else table.unwritable
    else:
        return
    yield (
        identifier,
        f"{pipeline} has {named('VkFormat', given)} for {name}, which is "
        f"{named('VkFormat', actual) if slot.used else 'not there'}"
        f"{' and would be used' if writes and not given else ''}",
    )


def location_of(remapping: Remapping, index: int) -> int:
    return remapping.locations[index] if index < len(remapping.locations) else index


def writes_color(bound: Bound, rendering: Rendering, index: int) -> bool:
    mask, enabled = vk.VK_DYNAMIC_STATE_COLOR_WRITE_MASK_EXT, vk.VK_DYNAMIC_STATE_COLOR_WRITE_ENABLE_EXT
    if not value(bound, mask) & value(bound, enabled) & bit(index) or not rasterizes(bound):
        return False
    shader, location = shader_at(bound.graphics, FRAGMENT), location_of(rendering.remapping, index)
    return shader is not None and any(output.uses and output.location == location for output in shader.outputs)


def is_tested(bound: Bound, test: int) -> bool:
    return value(bound, test) != 0 and rasterizes(bound)


@checks
@cached
def formats(call: Draw) -> Findings:
    recording, pipeline = call.commandBuffer.recording, rendering_pipeline(call.commandBuffer)
    if not pipeline:
        return
    bound, rendering, expected = recording.bound, recording.rendering, pipeline.targets.subpass
    subpass, is_direct = rendering.subpass, not rendering.custom_resolve_begun
    if expected.view_mask != subpass.view_mask:
        yield (
            "viewMask-06178",
            f"{pipeline} has the view mask {expected.view_mask:#x}, but the instance has {subpass.view_mask:#x}",
        )
    if not pipeline.subsets & FRAGMENT_OUTPUT:  # it discards, so its formats were ignored
        return
    if len(expected.colors) != len(subpass.colors) and not features.dynamicRenderingUnusedAttachments:
        yield (
            "colorAttachmentCount-06179",
            f"{pipeline} has {len(expected.colors)} colour attachment(s), but the instance has {len(subpass.colors)}",
        )
    elif not rendering.external_format:
        for index, color in enumerate(subpass.colors):
            given = expected.colors[index].format if index < len(expected.colors) else vk.VK_FORMAT_UNDEFINED
            writes = not given and is_direct and writes_color(bound, rendering, index)
            yield from compare_format(COLOR_FORMATS, pipeline, given, color, writes, f"colour attachment {index}")
    if subpass.depth.used or bound.has_depth_slot:
        tests = is_direct and is_tested(bound, vk.VK_DYNAMIC_STATE_DEPTH_TEST_ENABLE)
        yield from compare_format(
            DEPTH_FORMATS, pipeline, expected.depth.format, subpass.depth, tests, "the depth attachment"
        )
    if subpass.stencil.used or bound.has_stencil_slot:
        given, tests = expected.stencil.format, is_direct and is_tested(bound, vk.VK_DYNAMIC_STATE_STENCIL_TEST_ENABLE)
        yield from compare_format(STENCIL_FORMATS, pipeline, given, subpass.stencil, tests, "the stencil attachment")


def _needs_flag(identifier: str, pipeline: Pipeline, flag: int, is_needed: bool) -> Findings:
    if is_needed and not pipeline.flags & flag:
        yield identifier, f"the instance needs {named('VkPipelineCreateFlags2', flag)}, which {pipeline} lacks"


@checks
@cached
def pipeline_flags(call: Draw) -> Findings:
    bound, rendering = drawn_with(call.commandBuffer), call.commandBuffer.recording.rendering
    if not bound or not (pipeline := bound.graphics.pipeline):
        return
    dithers = rendering.dynamic and rendering.flags & vk.VK_RENDERING_ENABLE_LEGACY_DITHERING_BIT_EXT != 0
    if pipeline.flags & DITHERED and not dithers:
        yield "None-09643", f"{pipeline} has legacy dithering, but the instance was not begun with it"
    yield from _needs_flag("None-09642", pipeline, DITHERED, dithers)
    if rendering.dynamic:
        rates = vk.VK_PIPELINE_CREATE_RENDERING_FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR
        densities = vk.VK_PIPELINE_CREATE_RENDERING_FRAGMENT_DENSITY_MAP_ATTACHMENT_BIT_EXT
        yield from _needs_flag("imageView-06183", pipeline, rates, rendering.subpass.shading_rate.used)
        yield from _needs_flag("imageView-06184", pipeline, densities, rendering.subpass.density_map.used)
    limit = pipeline.drawing.density_layers
    is_layered = pipeline.flags & vk.VK_PIPELINE_CREATE_2_PER_LAYER_FRAGMENT_DENSITY_BIT_VALVE
    if is_layered and limit and rendering.layers > limit and _has_layered_density(rendering):
        yield (
            "layers-10831",
            f"the instance has {rendering.layers} layers, but {pipeline} has a maxFragmentDensityMapLayers of {limit}",
        )


def _has_layered_density(rendering: Rendering) -> bool:
    if render_pass := rendering.render_pass:
        return render_pass.flags & vk.VK_RENDER_PASS_CREATE_PER_LAYER_FRAGMENT_DENSITY_BIT_VALVE != 0
    return rendering.flags & vk.VK_RENDERING_PER_LAYER_FRAGMENT_DENSITY_BIT_VALVE != 0


@checks
@cached
def contents_are_inline(call: Draw) -> Findings:
    recording = call.commandBuffer.recording
    rendering = recording.rendering
    contents = rendering.flags & (
        vk.VK_RENDERING_CONTENTS_SECONDARY_COMMAND_BUFFERS_BIT | vk.VK_RENDERING_CONTENTS_INLINE_BIT_KHR
    )
    is_own = recording.in_render_pass and not rendering.inherited
    if is_own and contents == vk.VK_RENDERING_CONTENTS_SECONDARY_COMMAND_BUFFERS_BIT:
        yield "flags-10582", "the instance was begun for secondary command buffers, and not also for inline commands"


@checks
@cached
def fragment_regions(call: Draw) -> Findings:
    bound, rendering = drawn_with(call.commandBuffer), call.commandBuffer.recording.rendering
    if not bound or not rendering.flags & vk.VK_RENDERING_FRAGMENT_REGION_BIT_EXT:
        return
    pipeline, shader = bound.graphics.pipeline, shader_at(bound.graphics, FRAGMENT)
    is_implied = shader is not None and (
        uses_input(shader, BuiltIn.SampleId) or uses_input(shader, BuiltIn.SamplePosition)
    )
    if is_implied or (pipeline and pipeline.drawing.has_shading_fraction):
        yield (
            "flags-11521",
            f"the instance has VK_RENDERING_FRAGMENT_REGION_BIT_EXT, but {about(bound.graphics)} shades a fraction of "
            "the samples that is above 0",
        )
