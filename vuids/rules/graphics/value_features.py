"""Graphics state whose values need a feature, in a pipeline or set by a command."""

from typing import TYPE_CHECKING, Any, Union

from ... import Findings, checks, show, vk
from ...knowledge.gates import Gate, need_feature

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
        ("negativeOneToOne", Gate("negativeOneToOne-06470", "depthClipControl")),
    ),
    vk.VkPipelineRasterizationProvokingVertexStateCreateInfoEXT: (
        ("provokingVertexMode", Gate("provokingVertexMode-04883", "provokingVertexLast", values=LAST_VERTEX)),
    ),
    vk.vkCmdSetProvokingVertexModeEXT: (
        ("provokingVertexMode", Gate("provokingVertexMode-07447", "provokingVertexLast", values=LAST_VERTEX)),
    ),
    vk.VkPipelineRasterizationStateCreateInfo: (
        ("depthClampEnable", Gate("depthClampEnable-00782", "depthClamp")),
        ("polygonMode", Gate("polygonMode-01507", "fillModeNonSolid", values=NOT_SOLID)),
    ),
    vk.vkCmdSetDepthClampEnableEXT: (("depthClampEnable", Gate("depthClamp-07449", "depthClamp")),),
    vk.vkCmdSetPolygonModeEXT: (("polygonMode", Gate("fillModeNonSolid-07424", "fillModeNonSolid", values=NOT_SOLID)),),
    vk.VkPipelineRasterizationLineStateCreateInfo: (
        ("lineRasterizationMode", Gate("lineRasterizationMode-02768", "rectangularLines", values=RECTANGULAR)),
        ("lineRasterizationMode", Gate("lineRasterizationMode-02769", "bresenhamLines", values=BRESENHAM)),
        ("lineRasterizationMode", Gate("lineRasterizationMode-02770", "smoothLines", values=SMOOTH)),
    ),
    vk.vkCmdSetLineRasterizationModeEXT: (
        ("lineRasterizationMode", Gate("lineRasterizationMode-07418", "rectangularLines", values=RECTANGULAR)),
        ("lineRasterizationMode", Gate("lineRasterizationMode-07419", "bresenhamLines", values=BRESENHAM)),
        ("lineRasterizationMode", Gate("lineRasterizationMode-07420", "smoothLines", values=SMOOTH)),
    ),
    vk.vkCmdSetDepthBias: (("depthBiasClamp", Gate("depthBiasClamp-00790", "depthBiasClamp")),),
    vk.VkDepthBiasInfoEXT: (("depthBiasClamp", Gate("depthBiasClamp-08950", "depthBiasClamp")),),
    vk.VkDepthBiasRepresentationInfoEXT: (
        (
            "depthBiasRepresentation",
            Gate(
                "leastRepresentableValueForceUnormRepresentation-08947",
                "leastRepresentableValueForceUnormRepresentation",
                values=FORCED_UNORM,
            ),
        ),
        (
            "depthBiasRepresentation",
            Gate(
                "floatRepresentation-08948", "floatRepresentation", values=(vk.VK_DEPTH_BIAS_REPRESENTATION_FLOAT_EXT,)
            ),
        ),
        ("depthBiasExact", Gate("depthBiasExact-08949", "depthBiasExact")),
    ),
    vk.VkPipelineMultisampleStateCreateInfo: (
        ("sampleShadingEnable", Gate("sampleShadingEnable-00784", "sampleRateShading")),
        ("alphaToOneEnable", Gate("alphaToOneEnable-00785", "alphaToOne")),
    ),
    vk.vkCmdSetAlphaToOneEnableEXT: (("alphaToOneEnable", Gate("alphaToOne-07607", "alphaToOne")),),
    vk.vkCmdSetFragmentShadingRateEnumNV: (
        ("shadingRate", Gate("pipelineFragmentShadingRate-04576", "pipelineFragmentShadingRate")),
        (
            "shadingRate",
            Gate("supersampleFragmentShadingRates-04577", "supersampleFragmentShadingRates", values=SUPERSAMPLED),
        ),
        (
            "shadingRate",
            Gate(
                "noInvocationFragmentShadingRates-04578",
                "noInvocationFragmentShadingRates",
                values=(vk.VK_FRAGMENT_SHADING_RATE_NO_INVOCATIONS_NV,),
            ),
        ),
    ),
    vk.VkPipelineDepthStencilStateCreateInfo: (
        ("depthBoundsTestEnable", Gate("depthBoundsTestEnable-00598", "depthBounds")),
    ),
    vk.vkCmdSetDepthBoundsTestEnable: (("depthBoundsTestEnable", Gate("depthBounds-10010", "depthBounds")),),
    vk.VkPipelineColorBlendStateCreateInfo: (
        ("logicOpEnable", Gate("logicOpEnable-00606", "logicOp")),
        (
            "flags",
            Gate(
                "rasterizationOrderColorAttachmentAccess-06465",
                "rasterizationOrderColorAttachmentAccess",
                values=(vk.VK_PIPELINE_COLOR_BLEND_STATE_CREATE_RASTERIZATION_ORDER_ATTACHMENT_ACCESS_BIT_EXT,),
            ),
        ),
    ),
    vk.vkCmdSetLogicOpEnableEXT: (("logicOpEnable", Gate("logicOp-07366", "logicOp")),),
    vk.VkPipelineColorBlendAttachmentState: (
        ("srcColorBlendFactor", Gate("srcColorBlendFactor-00608", "dualSrcBlend", values=SECOND_SOURCE)),
        ("dstColorBlendFactor", Gate("dstColorBlendFactor-00609", "dualSrcBlend", values=SECOND_SOURCE)),
        ("srcAlphaBlendFactor", Gate("srcAlphaBlendFactor-00610", "dualSrcBlend", values=SECOND_SOURCE)),
        ("dstAlphaBlendFactor", Gate("dstAlphaBlendFactor-00611", "dualSrcBlend", values=SECOND_SOURCE)),
    ),
    vk.VkColorBlendEquationEXT: (
        ("srcColorBlendFactor", Gate("dualSrcBlend-07357", "dualSrcBlend", values=SECOND_SOURCE)),
        ("dstColorBlendFactor", Gate("dualSrcBlend-07358", "dualSrcBlend", values=SECOND_SOURCE)),
        ("srcAlphaBlendFactor", Gate("dualSrcBlend-07359", "dualSrcBlend", values=SECOND_SOURCE)),
        ("dstAlphaBlendFactor", Gate("dualSrcBlend-07360", "dualSrcBlend", values=SECOND_SOURCE)),
    ),
}

if TYPE_CHECKING:
    Gated = Any
else:
    Gated = Union[tuple(GATES)]  # noqa: UP007


@checks
def gated_values(owner: Gated) -> Findings:
    for member, gate in GATES[type(owner)]:
        yield from need_feature(gate, getattr(owner, member), getattr(show(owner), member))
