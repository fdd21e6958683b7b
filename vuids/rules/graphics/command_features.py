"""The commands that set dynamic state, and the features that each needs."""

from typing import TYPE_CHECKING, Any, Union

from ... import Findings, checks, current, features, vk

# Vulkan 1.3 has these without any feature.
PROMOTED = {
    vk.vkCmdBindVertexBuffers2: ("None-08971", "extendedDynamicState"),
    vk.vkCmdSetCullMode: ("None-08971", "extendedDynamicState"),
    vk.vkCmdSetDepthBoundsTestEnable: ("None-08971", "extendedDynamicState"),
    vk.vkCmdSetDepthCompareOp: ("None-08971", "extendedDynamicState"),
    vk.vkCmdSetDepthTestEnable: ("None-08971", "extendedDynamicState"),
    vk.vkCmdSetDepthWriteEnable: ("None-08971", "extendedDynamicState"),
    vk.vkCmdSetFrontFace: ("None-08971", "extendedDynamicState"),
    vk.vkCmdSetPrimitiveTopology: ("None-08971", "extendedDynamicState"),
    vk.vkCmdSetScissorWithCount: ("None-08971", "extendedDynamicState"),
    vk.vkCmdSetStencilOp: ("None-08971", "extendedDynamicState"),
    vk.vkCmdSetStencilTestEnable: ("None-08971", "extendedDynamicState"),
    vk.vkCmdSetViewportWithCount: ("None-08971", "extendedDynamicState"),
    vk.vkCmdSetDepthBiasEnable: ("None-08970", "extendedDynamicState2"),
    vk.vkCmdSetPrimitiveRestartEnable: ("None-08970", "extendedDynamicState2"),
    vk.vkCmdSetRasterizerDiscardEnable: ("None-08970", "extendedDynamicState2"),
}

OPTIONAL = {
    vk.vkCmdSetVertexInputEXT: ("None-08546", "vertexInputDynamicState"),
    vk.vkCmdSetLogicOpEXT: ("None-09422", "extendedDynamicState2LogicOp"),
    vk.vkCmdSetPatchControlPointsEXT: ("None-09422", "extendedDynamicState2PatchControlPoints"),
    vk.vkCmdSetAlphaToCoverageEnableEXT: ("None-09423", "extendedDynamicState3AlphaToCoverageEnable"),
    vk.vkCmdSetAlphaToOneEnableEXT: ("None-09423", "extendedDynamicState3AlphaToOneEnable"),
    vk.vkCmdSetColorBlendAdvancedEXT: ("None-09423", "extendedDynamicState3ColorBlendAdvanced"),
    vk.vkCmdSetColorBlendEnableEXT: ("None-09423", "extendedDynamicState3ColorBlendEnable"),
    vk.vkCmdSetColorBlendEquationEXT: ("None-09423", "extendedDynamicState3ColorBlendEquation"),
    vk.vkCmdSetColorWriteMaskEXT: ("None-09423", "extendedDynamicState3ColorWriteMask"),
    vk.vkCmdSetConservativeRasterizationModeEXT: ("None-09423", "extendedDynamicState3ConservativeRasterizationMode"),
    vk.vkCmdSetCoverageModulationModeNV: ("None-09423", "extendedDynamicState3CoverageModulationMode"),
    vk.vkCmdSetCoverageModulationTableEnableNV: ("None-09423", "extendedDynamicState3CoverageModulationTableEnable"),
    vk.vkCmdSetCoverageModulationTableNV: ("None-09423", "extendedDynamicState3CoverageModulationTable"),
    vk.vkCmdSetCoverageReductionModeNV: ("None-09423", "extendedDynamicState3CoverageReductionMode"),
    vk.vkCmdSetCoverageToColorEnableNV: ("None-09423", "extendedDynamicState3CoverageToColorEnable"),
    vk.vkCmdSetCoverageToColorLocationNV: ("None-09423", "extendedDynamicState3CoverageToColorLocation"),
    vk.vkCmdSetDepthClampEnableEXT: ("None-09423", "extendedDynamicState3DepthClampEnable"),
    vk.vkCmdSetDepthClipEnableEXT: ("None-09423", "extendedDynamicState3DepthClipEnable"),
    vk.vkCmdSetDepthClipNegativeOneToOneEXT: ("None-09423", "extendedDynamicState3DepthClipNegativeOneToOne"),
    vk.vkCmdSetExtraPrimitiveOverestimationSizeEXT: (
        "None-09423",
        "extendedDynamicState3ExtraPrimitiveOverestimationSize",
    ),
    vk.vkCmdSetLineRasterizationModeEXT: ("None-09423", "extendedDynamicState3LineRasterizationMode"),
    vk.vkCmdSetLineStippleEnableEXT: ("None-09423", "extendedDynamicState3LineStippleEnable"),
    vk.vkCmdSetLogicOpEnableEXT: ("None-09423", "extendedDynamicState3LogicOpEnable"),
    vk.vkCmdSetPolygonModeEXT: ("None-09423", "extendedDynamicState3PolygonMode"),
    vk.vkCmdSetProvokingVertexModeEXT: ("None-09423", "extendedDynamicState3ProvokingVertexMode"),
    vk.vkCmdSetRasterizationSamplesEXT: ("None-09423", "extendedDynamicState3RasterizationSamples"),
    vk.vkCmdSetRasterizationStreamEXT: ("None-09423", "extendedDynamicState3RasterizationStream"),
    vk.vkCmdSetRepresentativeFragmentTestEnableNV: (
        "None-09423",
        "extendedDynamicState3RepresentativeFragmentTestEnable",
    ),
    vk.vkCmdSetSampleLocationsEnableEXT: ("None-09423", "extendedDynamicState3SampleLocationsEnable"),
    vk.vkCmdSetSampleMaskEXT: ("None-09423", "extendedDynamicState3SampleMask"),
    vk.vkCmdSetShadingRateImageEnableNV: ("None-09423", "extendedDynamicState3ShadingRateImageEnable"),
    vk.vkCmdSetTessellationDomainOriginEXT: ("None-09423", "extendedDynamicState3TessellationDomainOrigin"),
    vk.vkCmdSetViewportSwizzleNV: ("None-09423", "extendedDynamicState3ViewportSwizzle"),
    vk.vkCmdSetViewportWScalingEnableNV: ("None-09423", "extendedDynamicState3ViewportWScalingEnable"),
}

# Shader objects do not stand in for these.
REQUIRED = {
    vk.vkCmdBeginTransformFeedback2EXT: ("transformFeedback-02366", "transformFeedback"),
    vk.vkCmdBeginTransformFeedbackEXT: ("transformFeedback-02366", "transformFeedback"),
    vk.vkCmdBindShadingRateImageNV: ("None-02058", "shadingRateImage"),
    vk.vkCmdBindTransformFeedbackBuffers2EXT: ("transformFeedback-02355", "transformFeedback"),
    vk.vkCmdBindTransformFeedbackBuffersEXT: ("transformFeedback-02355", "transformFeedback"),
    vk.vkCmdEndTransformFeedback2EXT: ("transformFeedback-02374", "transformFeedback"),
    vk.vkCmdEndTransformFeedbackEXT: ("transformFeedback-02374", "transformFeedback"),
    vk.vkCmdSetColorWriteEnableEXT: ("None-04803", "colorWriteEnable"),
    vk.vkCmdSetDepthClipEnableEXT: ("depthClipEnable-07451", "depthClipEnable"),
    vk.vkCmdSetDepthClipNegativeOneToOneEXT: ("depthClipControl-07453", "depthClipControl"),
    vk.vkCmdSetExclusiveScissorNV: ("None-02031", "exclusiveScissor"),
    vk.vkCmdSetFragmentShadingRateEnumNV: ("fragmentShadingRateEnums-04579", "fragmentShadingRateEnums"),
    vk.vkCmdSetRasterizationStreamEXT: ("transformFeedback-07411", "transformFeedback"),
    vk.vkCmdSetViewportShadingRatePaletteNV: ("None-02064", "shadingRateImage"),
    vk.VkPipelineRasterizationStateStreamCreateInfoEXT: ("geometryStreams-02324", "geometryStreams"),
}

if TYPE_CHECKING:
    PromotedOwner = Any
    OptionalOwner = Any
    RequiredOwner = Any
else:
    PromotedOwner = Union[tuple(PROMOTED)]  # noqa: UP007
    OptionalOwner = Union[tuple(OPTIONAL)]  # noqa: UP007
    RequiredOwner = Union[tuple(REQUIRED)]  # noqa: UP007


@checks
def promoted_state(call: PromotedOwner) -> Findings:
    identifier, feature = PROMOTED[type(call)]
    if not (
        getattr(features, feature) or features.shaderObject or current.instance.api_version >= vk.VK_API_VERSION_1_3
    ):
        yield identifier, f"this command needs Vulkan 1.3, or the {feature} or shaderObject feature"


@checks
def optional_state(call: OptionalOwner) -> Findings:
    identifier, feature = OPTIONAL[type(call)]
    if not (getattr(features, feature) or features.shaderObject):
        yield identifier, f"this command needs the {feature} or shaderObject feature, and neither is enabled"


@checks
def required_feature(owner: RequiredOwner) -> Findings:
    identifier, feature = REQUIRED[type(owner)]
    if not getattr(features, feature):
        yield identifier, f"{type(owner).__name__} needs the {feature} feature, which is not enabled"
