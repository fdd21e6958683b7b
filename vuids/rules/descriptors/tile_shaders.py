"""Where a shader of VK_QCOM_tile_shading may run, and which attachments it may reach."""

from ... import Findings, checks, current, features, named, tracks, vk
from ...api.driver import ask, ask_all, blank
from ...generated.spirv import Capability, ExecutionMode, Op
from ...knowledge.attachments import as_view, starts_alike
from ...knowledge.bound import COMPUTE, rasterizes, shaders_of
from ...knowledge.descriptor_kinds import COMBINED
from ...knowledge.formats import COLOR, DEPTH, STENCIL
from ...knowledge.work import Dispatch, Draw
from ...models.spirv.stages import mode_operand
from ...models.used_descriptors import Used, point_of, program_at, slots_at, view_in, where
from ...state import ImageView, Shader
from ...state.render_passes import Attachment
from ...state.shaders import UNKNOWN
from .tiles import accessed, is_tile_attachment

ENABLE = vk.VK_TILE_SHADING_RENDER_PASS_ENABLE_BIT_QCOM


@tracks
def tiles_measured(call: vk.vkCmdBeginRendering) -> None:
    recording = call.commandBuffer.recording
    if not features.tileShading or not features.tileProperties or not recording.rendering.tile_shading.flags & ENABLE:
        return
    tiles = blank(vk.VkTilePropertiesQCOM)
    has_failed = ask(vk.vkGetDynamicRenderingTilePropertiesQCOM, current.device, call.pRenderingInfo, tiles) < 0
    recording.tile_depth = 0 if has_failed else tiles.tileSize.depth


def _tile_depth() -> int:
    """0 if it is not known. Subpasses may be merged, so their tiles cannot be told apart."""
    recording = current.command_buffer.recording
    if recording.rendering.dynamic:
        return recording.tile_depth
    depth = 0
    if features.tileProperties and (framebuffer := recording.rendering.framebuffer):
        for tiles in ask_all(
            vk.vkGetFramebufferTilePropertiesQCOM, current.device, framebuffer, element=vk.VkTilePropertiesQCOM
        ):
            if depth not in (0, tiles.tileSize.depth):
                return 0
            depth = tiles.tileSize.depth
    return depth


def _may_run(shader: Shader) -> Findings:
    recording = current.command_buffer.recording
    subject = f"the shader of {named('VkShaderStageFlags', shader.stage)} declares TileShadingQCOM"
    if not recording.in_render_pass or not recording.rendering.tile_shading.flags & ENABLE:
        yield "VUID-RuntimeSpirv-TileShadingQCOM-10700", f"{subject}, but no render pass with tile shading is active"
    elif (rate := mode_operand(shader, ExecutionMode.TileShadingRateQCOM, 2)) not in (0, UNKNOWN):
        depth = _tile_depth()
        if depth % rate:
            yield (
                "VUID-RuntimeSpirv-tileSize-10705",
                f"the shader's tile shading rate in z ({rate}) does not divide the depth of a tile ({depth})",
            )


def _backs(identifier: str, feature: str, used: Used, view: ImageView, slot: Attachment, aspects: int) -> Findings:
    attached = as_view(slot.view)
    if not attached or not starts_alike(view, attached, aspects):
        return
    subject = f"{where(used)} is a tile attachment that stands for {slot.view}"
    if not getattr(features, feature):
        yield identifier, f"{subject}, which needs the {feature} feature"
    if used.variable.type == COMBINED and not features.tileShadingSampledAttachments:
        yield (
            "VUID-RuntimeSpirv-OpTypeSampledImage-10711",
            f"{subject} and has a sampler, which needs the tileShadingSampledAttachments feature",
        )


def _may_reach(used: Used, view: ImageView) -> Findings:
    subpass = current.command_buffer.recording.rendering.subpass
    for color in subpass.colors:
        yield from _backs(
            "VUID-RuntimeSpirv-OpTypeImage-10707", "tileShadingColorAttachments", used, view, color, COLOR
        )
    yield from _backs(
        "VUID-RuntimeSpirv-OpTypeImage-10708", "tileShadingDepthAttachments", used, view, subpass.depth, DEPTH
    )
    yield from _backs(
        "VUID-RuntimeSpirv-OpTypeImage-10709", "tileShadingStencilAttachments", used, view, subpass.stencil, STENCIL
    )
    for each in subpass.inputs:
        yield from _backs(
            "VUID-RuntimeSpirv-OpTypeImage-10710", "tileShadingInputAttachments", used, view, each, each.aspects
        )


def _judge(point: int) -> Findings:
    recording, has_tiles = current.command_buffer.recording, False
    if not (program := program_at(point)):
        return
    for shader in shaders_of(program):
        if Capability.TileShadingQCOM in shader.spirv.capabilities:
            has_tiles = True
            # Where a module has several entry points, the capability may be meant for another.
            is_meant = len(shader.spirv.places[Op.EntryPoint]) == 1
            if is_meant and (shader.stage == COMPUTE or rasterizes(recording.bound)):
                yield from _may_run(shader)
    if has_tiles and recording.in_render_pass:
        for used in accessed(program, slots_at(point)):
            if is_tile_attachment(used) and (view := view_in(used)):
                yield from _may_reach(used, view)


@checks
def tile_shaders(call: Draw | Dispatch) -> Findings:
    if features.tileShading:
        yield from _judge(point_of(call))
