"""There is as much of each per-viewport state as there are viewports, and all discard rectangles are set."""

from ... import Findings, checks, extensions, features, limits, vk
from ...api.caching import cached
from ...generated.spirv import BuiltIn
from ...knowledge.bound import (
    bits_below,
    covered,
    drawn_with,
    is_certain,
    is_dynamic_now,
    is_set,
    lowest,
    rasterizes,
    shaders_of,
    value,
)
from ...knowledge.work import Draw
from ...models.spirv.questions import uses_output
from ...state.bound import Bound
from .common import about
from .missing_state import setter_of

VIEWPORTS, SCISSORS = vk.VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT, vk.VK_DYNAMIC_STATE_SCISSOR_WITH_COUNT
SCALINGS, PALETTES = vk.VK_DYNAMIC_STATE_VIEWPORT_W_SCALING_NV, vk.VK_DYNAMIC_STATE_VIEWPORT_SHADING_RATE_PALETTE_NV
SWIZZLES, RECTANGLES = vk.VK_DYNAMIC_STATE_VIEWPORT_SWIZZLE_NV, vk.VK_DYNAMIC_STATE_DISCARD_RECTANGLE_EXT


def _pipeline_has_enough(identifier: str, bound: Bound, count: int, things: str) -> Findings:
    if count < value(bound, VIEWPORTS):
        yield (
            identifier,
            f"vkCmdSetViewportWithCount has set {value(bound, VIEWPORTS)} viewports, "
            f"but {about(bound.graphics)} has {count} {things}",
        )


def _enough_are_set(identifier: str, bound: Bound, state: int) -> Findings:
    lacking = bits_below(value(bound, VIEWPORTS)) & ~covered(bound, state)
    if lacking and is_set(bound, state) and is_certain(bound):
        yield (
            identifier,
            f"there are {value(bound, VIEWPORTS)} viewports, but {setter_of(state)} has left out {lowest(lacking)}",
        )


@checks
@cached
def state_for_each_viewport(call: Draw) -> Findings:
    bound = drawn_with(call.commandBuffer)
    if not bound or not is_set(bound, VIEWPORTS):
        return
    pipeline, viewports = bound.graphics.pipeline, value(bound, VIEWPORTS)
    scales = value(bound, vk.VK_DYNAMIC_STATE_VIEWPORT_W_SCALING_ENABLE_NV)
    has_image = value(bound, vk.VK_DYNAMIC_STATE_SHADING_RATE_IMAGE_ENABLE_NV) and rasterizes(bound)
    if is_set(bound, SCISSORS) and viewports != value(bound, SCISSORS):
        yield (
            "viewportCount-03419",
            f"vkCmdSetViewportWithCount has set {viewports}, and vkCmdSetScissorWithCount {value(bound, SCISSORS)}",
        )
    if scales:
        yield from _enough_are_set("None-08636", bound, SCALINGS)
    if has_image:
        yield from _enough_are_set("None-08637", bound, PALETTES)
    if not pipeline:
        yield from _enough_are_set("viewportCount-09421", bound, SWIZZLES)
        return
    static = pipeline.state.pre_rasterization
    yield from _enough_are_set("viewportCount-07493", bound, SWIZZLES)
    if scales and not is_dynamic_now(bound, SCALINGS):
        yield from _pipeline_has_enough("viewportCount-04137", bound, static.w_scaling_count, "W scalings")
    if has_image and not is_dynamic_now(bound, PALETTES):
        yield from _pipeline_has_enough("viewportCount-04139", bound, static.palette_count, "shading rate palettes")
    if static.swizzle_count and not is_dynamic_now(bound, SWIZZLES):
        yield from _pipeline_has_enough("VkPipelineVieportCreateInfo-04141", bound, static.swizzle_count, "swizzles")
    if count := static.exclusive_scissor_count:
        yield from _pipeline_has_enough("VkPipelineVieportCreateInfo-04142", bound, count, "exclusive scissors")


def _writes_shading_rate(bound: Bound) -> bool:
    return any(uses_output(shader, BuiltIn.PrimitiveShadingRateKHR) for shader in shaders_of(bound.graphics))


@checks
@cached
def one_viewport_for_primitive_rates(call: Draw) -> Findings:
    bound = drawn_with(call.commandBuffer)
    if not bound or not is_set(bound, VIEWPORTS) or value(bound, VIEWPORTS) == 1 or not _writes_shading_rate(bound):
        return
    if not limits.primitiveFragmentShadingRateWithMultipleViewports:
        yield (
            "primitiveFragmentShadingRateWithMultipleViewports-04552"
            if bound.graphics.has_pipeline
            else "primitiveFragmentShadingRateWithMultipleViewports-08642",
            f"a shader of {about(bound.graphics)} writes PrimitiveShadingRateKHR, which this device allows with one "
            f"viewport and not with {value(bound, VIEWPORTS)}",
        )


def _one_for_each_view(identifier: str, count: int, mask: int, things: str) -> Findings:
    if count and mask.bit_length() > count:
        yield identifier, f"the view mask ({mask:#x}) needs {mask.bit_length()} {things}, but there are {count}"


@checks
@cached
def viewports_for_views(call: Draw) -> Findings:
    bound, mask = drawn_with(call.commandBuffer), call.commandBuffer.recording.rendering.subpass.view_mask
    if bound and features.multiviewPerViewViewports:
        yield from _one_for_each_view("multiviewPerViewViewports-12262", value(bound, VIEWPORTS), mask, "viewports")
        yield from _one_for_each_view("multiviewPerViewViewports-12263", value(bound, SCISSORS), mask, "scissors")


@checks
@cached
def discard_rectangles(call: Draw) -> Findings:
    bound = drawn_with(call.commandBuffer)
    if not bound or not extensions.VK_EXT_discard_rectangles or not is_dynamic_now(bound, RECTANGLES):
        return
    if call.commandBuffer.recording.inheritance.viewports:
        return
    if not value(bound, vk.VK_DYNAMIC_STATE_DISCARD_RECTANGLE_ENABLE_EXT) or not rasterizes(bound):
        return
    pipeline = bound.graphics.pipeline
    identifier, count = "rasterizerDiscardEnable-09236", limits.maxDiscardRectangles
    if pipeline and pipeline.drawing.has_discard_rectangles:
        identifier, count = "None-07751", pipeline.state.pre_rasterization.discard_rectangle_count
    if is_certain(bound) and (lacking := bits_below(count) & ~covered(bound, RECTANGLES)):
        yield identifier, f"vkCmdSetDiscardRectangleEXT has not set rectangle {lowest(lacking)} of {count}"
