"""The commands that set dynamic state."""

import re
import typing

from .. import Array, tracks, vk
from ..knowledge.bound import MASK_BITS, PLACE_COUNT, PLACES, bit, bits_below
from ..knowledge.dynamic_states import has, include
from ..knowledge.fetches import follow_vertex_input, has_divisors
from ..knowledge.graphics_state import CONSTANTS, DUAL_SOURCE, changes_stencil, has_factor
from ..state.bound import Bound, DynamicValue

# No rule reads what these set, so they spoil no verdict but those on what is missing.
PlainSetter = (
    vk.vkCmdSetViewport
    | vk.vkCmdSetScissor
    | vk.vkCmdSetLineWidth
    | vk.vkCmdSetDepthBias
    | vk.vkCmdSetDepthBias2EXT
    | vk.vkCmdSetBlendConstants
    | vk.vkCmdSetDepthBounds
    | vk.vkCmdSetStencilCompareMask
    | vk.vkCmdSetStencilReference
    | vk.vkCmdSetCullMode
    | vk.vkCmdSetFrontFace
    | vk.vkCmdSetDepthCompareOp
    | vk.vkCmdSetLineStipple
    | vk.vkCmdSetDiscardRectangleModeEXT
    | vk.vkCmdSetCoarseSampleOrderNV
    | vk.vkCmdSetExclusiveScissorNV
    | vk.vkCmdSetPatchControlPointsEXT
    | vk.vkCmdSetLogicOpEXT
    | vk.vkCmdSetTessellationDomainOriginEXT
    | vk.vkCmdSetExtraPrimitiveOverestimationSizeEXT
    | vk.vkCmdSetDepthClipEnableEXT
    | vk.vkCmdSetProvokingVertexModeEXT
    | vk.vkCmdSetDepthClipNegativeOneToOneEXT
    | vk.vkCmdSetRepresentativeFragmentTestEnableNV
    | vk.vkCmdSetDepthClampRangeEXT
)
# The first parameter is the value.
NumberSetter = (
    vk.vkCmdSetPrimitiveTopology
    | vk.vkCmdSetPrimitiveRestartEnable
    | vk.vkCmdSetViewportWithCount
    | vk.vkCmdSetScissorWithCount
    | vk.vkCmdSetDepthTestEnable
    | vk.vkCmdSetDepthWriteEnable
    | vk.vkCmdSetDepthBoundsTestEnable
    | vk.vkCmdSetStencilTestEnable
    | vk.vkCmdSetRasterizerDiscardEnable
    | vk.vkCmdSetDepthBiasEnable
    | vk.vkCmdSetDiscardRectangleEnableEXT
    | vk.vkCmdSetDepthClampEnableEXT
    | vk.vkCmdSetPolygonModeEXT
    | vk.vkCmdSetRasterizationSamplesEXT
    | vk.vkCmdSetSampleMaskEXT
    | vk.vkCmdSetAlphaToCoverageEnableEXT
    | vk.vkCmdSetAlphaToOneEnableEXT
    | vk.vkCmdSetLogicOpEnableEXT
    | vk.vkCmdSetRasterizationStreamEXT
    | vk.vkCmdSetConservativeRasterizationModeEXT
    | vk.vkCmdSetSampleLocationsEnableEXT
    | vk.vkCmdSetLineRasterizationModeEXT
    | vk.vkCmdSetLineStippleEnableEXT
    | vk.vkCmdSetViewportWScalingEnableNV
    | vk.vkCmdSetCoverageToColorEnableNV
    | vk.vkCmdSetCoverageToColorLocationNV
    | vk.vkCmdSetCoverageModulationModeNV
    | vk.vkCmdSetCoverageModulationTableEnableNV
    | vk.vkCmdSetCoverageModulationTableNV
    | vk.vkCmdSetShadingRateImageEnableNV
    | vk.vkCmdSetCoverageReductionModeNV
    | vk.vkCmdSetAttachmentFeedbackLoopEnableEXT
)
ViewportSetter = vk.vkCmdSetViewportWScalingNV | vk.vkCmdSetViewportSwizzleNV | vk.vkCmdSetViewportShadingRatePaletteNV

_IRREGULAR = {"vkCmdSetDepthBias2EXT": "DEPTH_BIAS", "vkCmdSetCoarseSampleOrderNV": "VIEWPORT_COARSE_SAMPLE_ORDER_NV"}


def _state_set_by(command: str) -> int:
    words = "_".join(re.findall(r"[A-Z][a-z]+|EXT|NV|W", command.removeprefix("vkCmdSet"))).upper()
    return int(getattr(vk, f"VK_DYNAMIC_STATE_{_IRREGULAR.get(command, words)}"))


_STATES = {each: _state_set_by(each.__name__) for each in typing.get_args(PlainSetter | NumberSetter | ViewportSetter)}
_VALUES = {each: list(each._members)[1] for each in typing.get_args(NumberSetter)}


def _give(bound: Bound, state: int) -> None:
    include(bound.given, state)
    include(bound.since_bind, state)


def setting(bound: Bound, state: int) -> DynamicValue:
    """Notes that a state is being set. What an invalidated state held is dropped."""
    if not bound.settings:
        bound.settings.resize(PLACE_COUNT)
    kept = bound.settings[PLACES[state]]
    if not has(bound.known, state):
        kept.value = kept.covered = 0
    include(bound.known, state)
    _give(bound, state)
    return kept


def _span(first: int, count: int) -> int:
    return bits_below(first + count) & ~bits_below(first)


def _update(kept: DynamicValue, covered: int, on: int) -> None:
    kept.covered |= covered
    kept.value = kept.value & ~covered | on & covered


def _switch(kept: DynamicValue, first: int, switches: Array[int]) -> None:
    for index, is_on in enumerate(switches):
        _update(kept, bit(first + index), bit(first + index) if is_on else 0)


@tracks
def plain_state(call: PlainSetter) -> None:
    _give(call.commandBuffer.recording.bound, _STATES[type(call)])


@tracks
def number(call: NumberSetter) -> None:
    setting(call.commandBuffer.recording.bound, _STATES[type(call)]).value = getattr(call.raw, _VALUES[type(call)])


@tracks
def for_viewports(call: ViewportSetter) -> None:
    kept = setting(call.commandBuffer.recording.bound, _STATES[type(call)])
    kept.covered |= _span(call.firstViewport, call.viewportCount)


@tracks
def discard_rectangles(call: vk.vkCmdSetDiscardRectangleEXT) -> None:
    kept = setting(call.commandBuffer.recording.bound, vk.VK_DYNAMIC_STATE_DISCARD_RECTANGLE_EXT)
    kept.covered |= _span(call.firstDiscardRectangle, call.discardRectangleCount)


@tracks
def exclusive_scissors(call: vk.vkCmdSetExclusiveScissorEnableNV) -> None:
    kept = setting(call.commandBuffer.recording.bound, vk.VK_DYNAMIC_STATE_EXCLUSIVE_SCISSOR_ENABLE_NV)
    _switch(kept, call.firstExclusiveScissor, call.pExclusiveScissorEnables)


@tracks
def stencil_ops(call: vk.vkCmdSetStencilOp) -> None:
    kept = setting(call.commandBuffer.recording.bound, vk.VK_DYNAMIC_STATE_STENCIL_OP)
    _update(kept, call.raw.faceMask, call.raw.faceMask if changes_stencil(call) else 0)


@tracks
def stencil_writes(call: vk.vkCmdSetStencilWriteMask) -> None:
    kept = setting(call.commandBuffer.recording.bound, vk.VK_DYNAMIC_STATE_STENCIL_WRITE_MASK)
    _update(kept, call.raw.faceMask, call.raw.faceMask if call.writeMask else 0)


@tracks
def sample_locations(call: vk.vkCmdSetSampleLocationsEXT) -> None:
    bound, info = call.commandBuffer.recording.bound, call.pSampleLocationsInfo
    setting(bound, vk.VK_DYNAMIC_STATE_SAMPLE_LOCATIONS_EXT).value = info.raw.sampleLocationsPerPixel
    bound.grid_width, bound.grid_height = info.sampleLocationGridSize.width, info.sampleLocationGridSize.height


@tracks
def shading_rate(call: vk.vkCmdSetFragmentShadingRateKHR | vk.vkCmdSetFragmentShadingRateEnumNV) -> None:
    bound = call.commandBuffer.recording.bound
    setting(bound, vk.VK_DYNAMIC_STATE_FRAGMENT_SHADING_RATE_KHR)
    bound.fragment_width = bound.fragment_height = 0
    if isinstance(call, vk.vkCmdSetFragmentShadingRateKHR):
        bound.fragment_width, bound.fragment_height = call.pFragmentSize.width, call.pFragmentSize.height


# Colour attachments


@tracks
def color_writes(call: vk.vkCmdSetColorWriteEnableEXT) -> None:
    kept = setting(call.commandBuffer.recording.bound, vk.VK_DYNAMIC_STATE_COLOR_WRITE_ENABLE_EXT)
    kept.value = kept.covered = 0
    _switch(kept, 0, call.pColorWriteEnables)


@tracks
def blending(call: vk.vkCmdSetColorBlendEnableEXT) -> None:
    kept = setting(call.commandBuffer.recording.bound, vk.VK_DYNAMIC_STATE_COLOR_BLEND_ENABLE_EXT)
    _switch(kept, call.firstAttachment, call.pColorBlendEnables)


@tracks
def write_masks(call: vk.vkCmdSetColorWriteMaskEXT) -> None:
    bound = call.commandBuffer.recording.bound
    _switch(setting(bound, vk.VK_DYNAMIC_STATE_COLOR_WRITE_MASK_EXT), call.firstAttachment, call.pColorWriteMasks)
    end = min(call.firstAttachment + call.attachmentCount, MASK_BITS)
    bound.output.write_masks.resize(max(end, len(bound.output.write_masks)))
    for index in range(call.firstAttachment, end):
        bound.output.write_masks[index] = call.pColorWriteMasks[index - call.firstAttachment]


def _forget_equations(bound: Bound, state: int, attachments: int) -> None:
    setting(bound, state).covered |= attachments
    bound.output.constants &= ~attachments
    bound.output.dual_source &= ~attachments
    bound.output.advanced &= ~attachments


@tracks
def equations(call: vk.vkCmdSetColorBlendEquationEXT) -> None:
    bound, first = call.commandBuffer.recording.bound, call.firstAttachment
    _forget_equations(bound, vk.VK_DYNAMIC_STATE_COLOR_BLEND_EQUATION_EXT, _span(first, call.attachmentCount))
    for index, equation in enumerate(call.pColorBlendEquations):
        bound.output.constants |= bit(first + index) if has_factor(equation, CONSTANTS) else 0
        bound.output.dual_source |= bit(first + index) if has_factor(equation, DUAL_SOURCE) else 0


@tracks
def advanced_equations(call: vk.vkCmdSetColorBlendAdvancedEXT) -> None:
    bound, attachments = call.commandBuffer.recording.bound, _span(call.firstAttachment, call.attachmentCount)
    _forget_equations(bound, vk.VK_DYNAMIC_STATE_COLOR_BLEND_ADVANCED_EXT, attachments)
    bound.output.advanced |= attachments


# Vertex input


@tracks
def vertex_input(call: vk.vkCmdSetVertexInputEXT) -> None:
    bound = call.commandBuffer.recording.bound
    setting(bound, vk.VK_DYNAMIC_STATE_VERTEX_INPUT_EXT)
    kept = bound.vertex_input
    kept.bindings.clear()
    kept.attributes.clear()
    for given in call.pVertexBindingDescriptions:
        binding = kept.bindings.add(given.binding)
        binding.stride, binding.input_rate, binding.divisor = given.stride, given.raw.inputRate, given.divisor
    for source in call.pVertexAttributeDescriptions:
        attribute = kept.attributes.add(source.location)
        attribute.binding, attribute.format, attribute.offset = source.binding, source.raw.format, source.offset
    bound.has_divisors = has_divisors(kept)
    follow_vertex_input(bound)
