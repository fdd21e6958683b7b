"""Line modes, conservative rasterization, and writes to depth and stencil."""

from ... import Findings, checks, features, limits, named, vk
from ...api.caching import cached
from ...generated.spirv import ExecutionMode, Op
from ...knowledge.bound import FRAGMENT, drawn_with, is_dynamic_now, knows, rasterizes, shader_at, value
from ...knowledge.formats import ASPECTS, DEPTH, STENCIL
from ...knowledge.work import Draw
from ...models.spirv.walk import instructions_in
from ...state import Shader
from ...state.render_passes import Attachment
from .common import LINES, POINTS, about, rasterized

LINE_MODE, STIPPLING = vk.VK_DYNAMIC_STATE_LINE_RASTERIZATION_MODE_EXT, vk.VK_DYNAMIC_STATE_LINE_STIPPLE_ENABLE_EXT
DEPTH_WRITES, STENCIL_WRITES = vk.VK_DYNAMIC_STATE_DEPTH_WRITE_ENABLE, vk.VK_DYNAMIC_STATE_STENCIL_WRITE_MASK

STIPPLED = {
    vk.VK_LINE_RASTERIZATION_MODE_RECTANGULAR: ("stippledLineEnable-07495", "stippledRectangularLines"),
    vk.VK_LINE_RASTERIZATION_MODE_BRESENHAM: ("stippledLineEnable-07496", "stippledBresenhamLines"),
    vk.VK_LINE_RASTERIZATION_MODE_RECTANGULAR_SMOOTH: ("stippledLineEnable-07497", "stippledSmoothLines"),
    vk.VK_LINE_RASTERIZATION_MODE_DEFAULT: ("stippledLineEnable-07498", "stippledRectangularLines"),
}
SINGLE_SAMPLED = (vk.VK_LINE_RASTERIZATION_MODE_BRESENHAM, vk.VK_LINE_RASTERIZATION_MODE_RECTANGULAR_SMOOTH)
_READ_ONLY = (vk.VK_IMAGE_LAYOUT_READ_ONLY_OPTIMAL, vk.VK_IMAGE_LAYOUT_DEPTH_STENCIL_READ_ONLY_OPTIMAL)
READ_ONLY_DEPTH = (
    *_READ_ONLY,
    vk.VK_IMAGE_LAYOUT_DEPTH_READ_ONLY_OPTIMAL,
    vk.VK_IMAGE_LAYOUT_DEPTH_READ_ONLY_STENCIL_ATTACHMENT_OPTIMAL,
)
READ_ONLY_STENCIL = (
    *_READ_ONLY,
    vk.VK_IMAGE_LAYOUT_STENCIL_READ_ONLY_OPTIMAL,
    vk.VK_IMAGE_LAYOUT_DEPTH_ATTACHMENT_STENCIL_READ_ONLY_OPTIMAL,
)


@checks
@cached
def lines(call: Draw) -> Findings:
    bound = drawn_with(call.commandBuffer)
    if not bound or not (is_dynamic_now(bound, LINE_MODE) or is_dynamic_now(bound, STIPPLING)) or not rasterizes(bound):
        return
    if rasterized(bound) != LINES:
        return
    pipeline, mode = bound.graphics.pipeline, value(bound, LINE_MODE)
    if pipeline and value(bound, STIPPLING) and knows(bound, LINE_MODE) and mode in STIPPLED:
        identifier, feature = STIPPLED[mode]
        if not getattr(features, feature):
            yield identifier, f"stippled lines in {named('VkLineRasterizationMode', mode)} need the {feature} feature"
        elif mode == vk.VK_LINE_RASTERIZATION_MODE_DEFAULT and not limits.strictLines:
            yield identifier, "stippled lines in the default rasterization mode need a device with strictLines"
    needs_samples = (
        value(bound, vk.VK_DYNAMIC_STATE_ALPHA_TO_COVERAGE_ENABLE_EXT)
        or value(bound, vk.VK_DYNAMIC_STATE_ALPHA_TO_ONE_ENABLE_EXT)
        or (pipeline is not None and pipeline.state.multisample.sample_shading)
    )
    if needs_samples and is_dynamic_now(bound, LINE_MODE) and mode in SINGLE_SAMPLED:
        yield (
            "None-10608",
            f"lines in {named('VkLineRasterizationMode', mode)} exclude alpha to coverage, alpha to one and sample "
            "shading, one of which is enabled",
        )


@checks
@cached
def conservative(call: Draw) -> Findings:
    bound = drawn_with(call.commandBuffer)
    if not bound or not value(bound, vk.VK_DYNAMIC_STATE_CONSERVATIVE_RASTERIZATION_MODE_EXT) or not rasterizes(bound):
        return
    if rasterized(bound) in (POINTS, LINES) and not limits.conservativePointAndLineRasterization:
        yield (
            "conservativePointAndLineRasterization-07499",
            "conservative rasterization is enabled, which this device does not support for points and lines",
        )


def _is_read_only(slot: Attachment, aspect: int, layouts: tuple[int, ...]) -> bool:
    return slot.used and slot.layout in layouts and ASPECTS[slot.format] & aspect != 0


@checks
@cached
def read_only_attachments(call: Draw) -> Findings:
    bound, subpass = drawn_with(call.commandBuffer), call.commandBuffer.recording.rendering.subpass
    if not bound or not rasterizes(bound):
        return
    writes_depth = value(bound, vk.VK_DYNAMIC_STATE_DEPTH_TEST_ENABLE) and value(bound, DEPTH_WRITES)
    if writes_depth and _is_read_only(subpass.depth, DEPTH, READ_ONLY_DEPTH):
        yield (
            "None-06886",
            f"depth writes are enabled for {about(bound.graphics)}, but the attachment is in "
            f"{named('VkImageLayout', subpass.depth.layout)}",
        )
    writes_stencil = (
        value(bound, vk.VK_DYNAMIC_STATE_STENCIL_TEST_ENABLE)
        and value(bound, vk.VK_DYNAMIC_STATE_STENCIL_OP)
        and value(bound, STENCIL_WRITES) == vk.VK_STENCIL_FACE_FRONT_AND_BACK
    )
    if writes_stencil and _is_read_only(subpass.stencil, STENCIL, READ_ONLY_STENCIL):
        yield (
            "None-06887",
            f"a stencil operation for {about(bound.graphics)} is not VK_STENCIL_OP_KEEP, but the attachment is in "
            f"{named('VkImageLayout', subpass.stencil.layout)}",
        )


def _executes(shader: Shader, opcode: int) -> bool:
    module = shader.spirv
    return opcode in module.places and any(module.opcode(place) == opcode for place in instructions_in(shader))


@checks
@cached
def early_tile_reads(call: Draw) -> Findings:
    bound = drawn_with(call.commandBuffer)
    if not bound or not (features.shaderTileImageDepthReadAccess or features.shaderTileImageStencilReadAccess):
        return
    shader = shader_at(bound.graphics, FRAGMENT)
    if not shader or ExecutionMode.EarlyFragmentTests not in shader.modes:
        return
    if (
        is_dynamic_now(bound, DEPTH_WRITES)
        and value(bound, DEPTH_WRITES)
        and _executes(shader, Op.DepthAttachmentReadEXT)
    ):
        yield "pDynamicStates-08715", "the fragment shader reads depth after early tests, but depth writes are enabled"
    writes_stencil = is_dynamic_now(bound, STENCIL_WRITES) and value(bound, STENCIL_WRITES)
    if writes_stencil and _executes(shader, Op.StencilAttachmentReadEXT):
        yield "pDynamicStates-08716", "the fragment shader reads stencil after early tests, but the write mask is not 0"
