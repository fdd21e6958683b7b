"""Copies into a `GraphicsState` what a create info gives. Commands that set the same state can share the parts."""

from .. import vk
from ..state.pipelines import (
    FragmentState,
    GraphicsState,
    MultisampleState,
    OutputState,
    PreRasterizationState,
    VertexInputState,
)
from .pipeline_state import (
    PRE_RASTERIZATION,
    Info,
    blend_attachments_are_dynamic,
    blend_state,
    depth_stencil_state,
    input_assembly_state,
    is_dynamic,
    multisample_state,
    rasterization_state,
    requested,
    shading_rate_state,
    vertex_input_state,
    viewport_state,
)

MOST_ATTACHMENTS = 64  # that a mask has bits for
DUAL_SOURCE = frozenset(range(vk.VK_BLEND_FACTOR_SRC1_COLOR, vk.VK_BLEND_FACTOR_ONE_MINUS_SRC1_ALPHA + 1))
CONSTANTS = frozenset(range(vk.VK_BLEND_FACTOR_CONSTANT_COLOR, vk.VK_BLEND_FACTOR_ONE_MINUS_CONSTANT_ALPHA + 1))
FACTORS = ("srcColorBlendFactor", "dstColorBlendFactor", "srcAlphaBlendFactor", "dstAlphaBlendFactor")


def is_advanced(operation: int) -> bool:
    return vk.VK_BLEND_OP_ZERO_EXT <= operation <= vk.VK_BLEND_OP_BLUE_EXT


def has_factor(
    equation: vk.VkPipelineColorBlendAttachmentState | vk.VkColorBlendEquationEXT, factors: frozenset[int]
) -> bool:
    return any(getattr(equation.raw, member) in factors for member in FACTORS)


def _vertex_input(kept: VertexInputState, given: vk.VkPipelineVertexInputStateCreateInfo) -> None:
    for description in given.pVertexBindingDescriptions:
        binding = kept.bindings.add(description.binding)
        binding.stride, binding.input_rate, binding.divisor = description.raw.stride, description.inputRate, 1
    for source in given.pVertexAttributeDescriptions:
        attribute = kept.attributes.add(source.location)
        attribute.binding, attribute.format, attribute.offset = source.binding, source.format, source.offset
    if divisors := given.find(vk.VkPipelineVertexInputDivisorStateCreateInfo):
        for each in divisors.pVertexBindingDivisors:
            if each.binding in kept.bindings:
                kept.bindings[each.binding].divisor = each.divisor


def _viewports(kept: PreRasterizationState, given: vk.VkPipelineViewportStateCreateInfo) -> None:
    kept.viewport_count, kept.scissor_count = given.viewportCount, given.scissorCount
    if scaling := given.find(vk.VkPipelineViewportWScalingStateCreateInfoNV):
        kept.w_scaling, kept.w_scaling_count = scaling.viewportWScalingEnable != 0, scaling.viewportCount
    if swizzles := given.find(vk.VkPipelineViewportSwizzleStateCreateInfoNV):
        kept.swizzle_count = swizzles.viewportCount
    if exclusive := given.find(vk.VkPipelineViewportExclusiveScissorStateCreateInfoNV):
        kept.exclusive_scissor_count = exclusive.exclusiveScissorCount
    if image := given.find(vk.VkPipelineViewportShadingRateImageStateCreateInfoNV):
        kept.shading_rate_image, kept.palette_count = image.shadingRateImageEnable != 0, image.viewportCount


def _rasterization(kept: PreRasterizationState, given: vk.VkPipelineRasterizationStateCreateInfo) -> None:
    kept.depth_clamp, kept.depth_bias = given.raw.depthClampEnable != 0, given.depthBiasEnable != 0
    kept.polygon_mode = given.raw.polygonMode
    if conservative := given.find(vk.VkPipelineRasterizationConservativeStateCreateInfoEXT):
        kept.conservative_mode = conservative.raw.conservativeRasterizationMode
    if provoking := given.find(vk.VkPipelineRasterizationProvokingVertexStateCreateInfoEXT):
        kept.provoking_vertex = provoking.raw.provokingVertexMode
    if lines := given.find(vk.VkPipelineRasterizationLineStateCreateInfo):
        kept.line_mode, kept.line_stipple = lines.raw.lineRasterizationMode, lines.raw.stippledLineEnable != 0
    if stream := given.find(vk.VkPipelineRasterizationStateStreamCreateInfoEXT):
        kept.stream = stream.raw.rasterizationStream


def _pre_rasterization(kept: PreRasterizationState, info: Info) -> None:
    if viewports := viewport_state(info):
        _viewports(kept, viewports)
    if rasterization := rasterization_state(info):
        _rasterization(kept, rasterization)
        is_static = not is_dynamic(info, vk.VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE)
        kept.discards = is_static and rasterization.rasterizerDiscardEnable != 0
    if rectangles := info.find(vk.VkPipelineDiscardRectangleStateCreateInfoEXT):
        kept.discard_rectangle_count = rectangles.discardRectangleCount


def changes_stencil(face: vk.VkStencilOpState | vk.vkCmdSetStencilOp) -> bool:
    return face.raw.failOp | face.raw.passOp | face.raw.depthFailOp != vk.VK_STENCIL_OP_KEEP


def _depth_and_stencil(kept: FragmentState, given: vk.VkPipelineDepthStencilStateCreateInfo) -> None:
    kept.depth_test, kept.depth_write = given.depthTestEnable != 0, given.depthWriteEnable != 0
    kept.depth_bounds_test, kept.stencil_test = given.raw.depthBoundsTestEnable != 0, given.stencilTestEnable != 0
    kept.front_stencil_ops, kept.back_stencil_ops = changes_stencil(given.front), changes_stencil(given.back)
    kept.front_write_mask, kept.back_write_mask = given.front.writeMask, given.back.writeMask


def _multisampling(kept: MultisampleState, given: vk.VkPipelineMultisampleStateCreateInfo) -> None:
    kept.samples, kept.sample_shading = given.raw.rasterizationSamples, given.sampleShadingEnable != 0
    kept.alpha_to_coverage, kept.alpha_to_one = given.alphaToCoverageEnable != 0, given.raw.alphaToOneEnable != 0
    if locations := given.find(vk.VkPipelineSampleLocationsStateCreateInfoEXT):
        kept.sample_locations, pattern = locations.sampleLocationsEnable != 0, locations.sampleLocationsInfo
        kept.locations_per_pixel = pattern.raw.sampleLocationsPerPixel
        kept.grid_width, kept.grid_height = pattern.sampleLocationGridSize.width, pattern.sampleLocationGridSize.height
    if coverage := given.find(vk.VkPipelineCoverageToColorStateCreateInfoNV):
        kept.coverage_to_color = coverage.coverageToColorEnable != 0
        kept.coverage_location = coverage.coverageToColorLocation


def _blending(kept: OutputState, given: vk.VkPipelineColorBlendStateCreateInfo, info: Info) -> None:
    kept.logic_op = given.raw.logicOpEnable != 0
    writes = given.find(vk.VkPipelineColorWriteCreateInfoEXT)
    if writes and not is_dynamic(info, vk.VK_DYNAMIC_STATE_COLOR_WRITE_ENABLE_EXT):
        for index in range(min(len(writes.pColorWriteEnables), MOST_ATTACHMENTS)):
            kept.writes_disabled |= 0 if writes.pColorWriteEnables[index] else 1 << (index % MOST_ATTACHMENTS)
    if blend_attachments_are_dynamic(info):
        return
    for index in range(min(len(given.pAttachments), MOST_ATTACHMENTS)):
        attachment, bit = given.pAttachments[index], 1 << (index % MOST_ATTACHMENTS)
        kept.write_masks.append(attachment.raw.colorWriteMask)
        kept.blends |= bit if attachment.raw.blendEnable else 0
        kept.dual_source |= bit if has_factor(attachment, DUAL_SOURCE) else 0
        kept.constants |= bit if has_factor(attachment, CONSTANTS) else 0
        kept.advanced |= bit if is_advanced(attachment.raw.colorBlendOp) else 0


def keep_state(kept: GraphicsState, info: Info) -> None:
    """Writes only what belongs to the subsets of the create info."""
    if vertex_input := vertex_input_state(info):
        _vertex_input(kept.vertex_input, vertex_input)
    if assembly := input_assembly_state(info):
        kept.vertex_input.topology = assembly.raw.topology
        kept.vertex_input.primitive_restart = assembly.primitiveRestartEnable != 0
    if requested(info) & PRE_RASTERIZATION:
        _pre_rasterization(kept.pre_rasterization, info)
    if rate := shading_rate_state(info):
        kept.fragment_width, kept.fragment_height = rate.fragmentSize.width, rate.fragmentSize.height
    if depth_and_stencil := depth_stencil_state(info):
        _depth_and_stencil(kept.fragment, depth_and_stencil)
    if multisampling := multisample_state(info):
        _multisampling(kept.multisample, multisampling)
    if blending := blend_state(info):
        _blending(kept.output, blending, info)
