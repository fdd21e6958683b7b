"""Values that may be given only with a feature."""

from typing import TYPE_CHECKING, Any, NamedTuple, Union

from ... import Findings, checks, show, vk
from ...comparisons import needs


class Gate(NamedTuple):
    identifier: str
    member: str
    feature: str
    values: tuple[int, ...] = ()  # those that need the feature; by default all but zero


NOT_SOLID = (vk.VK_POLYGON_MODE_LINE, vk.VK_POLYGON_MODE_POINT)
LAST_VERTEX = (vk.VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT,)
RECTANGULAR = (vk.VK_LINE_RASTERIZATION_MODE_RECTANGULAR,)
BRESENHAM = (vk.VK_LINE_RASTERIZATION_MODE_BRESENHAM,)
SMOOTH = (vk.VK_LINE_RASTERIZATION_MODE_RECTANGULAR_SMOOTH,)
FORCED_UNORM = (vk.VK_DEPTH_BIAS_REPRESENTATION_LEAST_REPRESENTABLE_VALUE_FORCE_UNORM_EXT,)
SECOND_SOURCE = tuple(range(vk.VK_BLEND_FACTOR_SRC1_COLOR, vk.VK_BLEND_FACTOR_ONE_MINUS_SRC1_ALPHA + 1))
SUPERSAMPLED = tuple(
    range(
        vk.VK_FRAGMENT_SHADING_RATE_2_INVOCATIONS_PER_PIXEL_NV,
        vk.VK_FRAGMENT_SHADING_RATE_16_INVOCATIONS_PER_PIXEL_NV + 1,
    )
)

GATES = {
    vk.VkPipelineViewportDepthClipControlCreateInfoEXT: (
        Gate("negativeOneToOne-06470", "negativeOneToOne", "depthClipControl"),
    ),
    vk.VkPipelineRasterizationProvokingVertexStateCreateInfoEXT: (
        Gate("provokingVertexMode-04883", "provokingVertexMode", "provokingVertexLast", LAST_VERTEX),
    ),
    vk.vkCmdSetProvokingVertexModeEXT: (
        Gate("provokingVertexMode-07447", "provokingVertexMode", "provokingVertexLast", LAST_VERTEX),
    ),
    vk.VkPipelineRasterizationStateCreateInfo: (
        Gate("depthClampEnable-00782", "depthClampEnable", "depthClamp"),
        Gate("polygonMode-01507", "polygonMode", "fillModeNonSolid", NOT_SOLID),
    ),
    vk.vkCmdSetDepthClampEnableEXT: (Gate("depthClamp-07449", "depthClampEnable", "depthClamp"),),
    vk.vkCmdSetPolygonModeEXT: (Gate("fillModeNonSolid-07424", "polygonMode", "fillModeNonSolid", NOT_SOLID),),
    vk.VkPipelineRasterizationLineStateCreateInfo: (
        Gate("lineRasterizationMode-02768", "lineRasterizationMode", "rectangularLines", RECTANGULAR),
        Gate("lineRasterizationMode-02769", "lineRasterizationMode", "bresenhamLines", BRESENHAM),
        Gate("lineRasterizationMode-02770", "lineRasterizationMode", "smoothLines", SMOOTH),
    ),
    vk.vkCmdSetLineRasterizationModeEXT: (
        Gate("lineRasterizationMode-07418", "lineRasterizationMode", "rectangularLines", RECTANGULAR),
        Gate("lineRasterizationMode-07419", "lineRasterizationMode", "bresenhamLines", BRESENHAM),
        Gate("lineRasterizationMode-07420", "lineRasterizationMode", "smoothLines", SMOOTH),
    ),
    vk.vkCmdSetDepthBias: (Gate("depthBiasClamp-00790", "depthBiasClamp", "depthBiasClamp"),),
    vk.VkDepthBiasInfoEXT: (Gate("depthBiasClamp-08950", "depthBiasClamp", "depthBiasClamp"),),
    vk.VkDepthBiasRepresentationInfoEXT: (
        Gate(
            "leastRepresentableValueForceUnormRepresentation-08947",
            "depthBiasRepresentation",
            "leastRepresentableValueForceUnormRepresentation",
            FORCED_UNORM,
        ),
        Gate(
            "floatRepresentation-08948",
            "depthBiasRepresentation",
            "floatRepresentation",
            (vk.VK_DEPTH_BIAS_REPRESENTATION_FLOAT_EXT,),
        ),
        Gate("depthBiasExact-08949", "depthBiasExact", "depthBiasExact"),
    ),
    vk.VkPipelineMultisampleStateCreateInfo: (
        Gate("sampleShadingEnable-00784", "sampleShadingEnable", "sampleRateShading"),
        Gate("alphaToOneEnable-00785", "alphaToOneEnable", "alphaToOne"),
    ),
    vk.vkCmdSetAlphaToOneEnableEXT: (Gate("alphaToOne-07607", "alphaToOneEnable", "alphaToOne"),),
    vk.vkCmdSetFragmentShadingRateEnumNV: (
        Gate("pipelineFragmentShadingRate-04576", "shadingRate", "pipelineFragmentShadingRate"),
        Gate("supersampleFragmentShadingRates-04577", "shadingRate", "supersampleFragmentShadingRates", SUPERSAMPLED),
        Gate(
            "noInvocationFragmentShadingRates-04578",
            "shadingRate",
            "noInvocationFragmentShadingRates",
            (vk.VK_FRAGMENT_SHADING_RATE_NO_INVOCATIONS_NV,),
        ),
    ),
    vk.VkPipelineDepthStencilStateCreateInfo: (
        Gate("depthBoundsTestEnable-00598", "depthBoundsTestEnable", "depthBounds"),
    ),
    vk.vkCmdSetDepthBoundsTestEnable: (Gate("depthBounds-10010", "depthBoundsTestEnable", "depthBounds"),),
    vk.VkPipelineColorBlendStateCreateInfo: (
        Gate("logicOpEnable-00606", "logicOpEnable", "logicOp"),
        Gate(
            "rasterizationOrderColorAttachmentAccess-06465",
            "flags",
            "rasterizationOrderColorAttachmentAccess",
            (vk.VK_PIPELINE_COLOR_BLEND_STATE_CREATE_RASTERIZATION_ORDER_ATTACHMENT_ACCESS_BIT_EXT,),
        ),
    ),
    vk.vkCmdSetLogicOpEnableEXT: (Gate("logicOp-07366", "logicOpEnable", "logicOp"),),
    vk.VkPipelineColorBlendAttachmentState: (
        Gate("srcColorBlendFactor-00608", "srcColorBlendFactor", "dualSrcBlend", SECOND_SOURCE),
        Gate("dstColorBlendFactor-00609", "dstColorBlendFactor", "dualSrcBlend", SECOND_SOURCE),
        Gate("srcAlphaBlendFactor-00610", "srcAlphaBlendFactor", "dualSrcBlend", SECOND_SOURCE),
        Gate("dstAlphaBlendFactor-00611", "dstAlphaBlendFactor", "dualSrcBlend", SECOND_SOURCE),
    ),
    vk.VkColorBlendEquationEXT: (
        Gate("dualSrcBlend-07357", "srcColorBlendFactor", "dualSrcBlend", SECOND_SOURCE),
        Gate("dualSrcBlend-07358", "dstColorBlendFactor", "dualSrcBlend", SECOND_SOURCE),
        Gate("dualSrcBlend-07359", "srcAlphaBlendFactor", "dualSrcBlend", SECOND_SOURCE),
        Gate("dualSrcBlend-07360", "dstAlphaBlendFactor", "dualSrcBlend", SECOND_SOURCE),
    ),
}

if TYPE_CHECKING:
    Gated = Any
else:
    Gated = Union[tuple(GATES)]  # noqa: UP007


@checks
def gated_values(owner: Gated) -> Findings:
    for identifier, member, feature, values in GATES[type(owner)]:
        value = getattr(owner, member)
        yield from needs(identifier, value in values if values else value != 0, feature, getattr(show(owner), member))
