"""Blending, logical operations and colour writes."""

from typing import NamedTuple

from ... import Findings, checks, extensions, features, limits, show, vk
from ...api.caching import only_if
from ...knowledge.comparisons import at_most, needs
from ...knowledge.graphics_state import is_advanced
from ...knowledge.pipeline_gates import has_chained_state
from ...knowledge.pipeline_state import (
    Info,
    blend_attachments_are_dynamic,
    blend_state,
    color_attachment_count,
    is_dynamic,
)

Equation = vk.VkPipelineColorBlendAttachmentState | vk.VkColorBlendEquationEXT

ATTACHMENT_MEMBERS = (
    "blendEnable",
    "srcColorBlendFactor",
    "dstColorBlendFactor",
    "colorBlendOp",
    "srcAlphaBlendFactor",
    "dstAlphaBlendFactor",
    "alphaBlendOp",
    "colorWriteMask",
)
OPERATIONS = (
    ("colorBlendOp", "VUID-VkPipelineColorBlendAttachmentState-advancedBlendIndependentBlend-01407"),
    ("alphaBlendOp", "VUID-VkPipelineColorBlendAttachmentState-advancedBlendIndependentBlend-01408"),
)

# The advanced operations that every device with the extension has.
COMMON_OPERATIONS = frozenset(
    (
        *range(vk.VK_BLEND_OP_MULTIPLY_EXT, vk.VK_BLEND_OP_EXCLUSION_EXT + 1),
        *range(vk.VK_BLEND_OP_HSL_HUE_EXT, vk.VK_BLEND_OP_HSL_LUMINOSITY_EXT + 1),
    )
)

CONSTANT_ALPHA = (vk.VK_BLEND_FACTOR_CONSTANT_ALPHA, vk.VK_BLEND_FACTOR_ONE_MINUS_CONSTANT_ALPHA)
COLOR_FACTORS = {
    vk.VkPipelineColorBlendAttachmentState: (
        ("constantAlphaColorBlendFactors-04454", "srcColorBlendFactor"),
        ("constantAlphaColorBlendFactors-04455", "dstColorBlendFactor"),
    ),
    vk.VkColorBlendEquationEXT: (
        ("constantAlphaColorBlendFactors-07362", "srcColorBlendFactor"),
        ("constantAlphaColorBlendFactors-07363", "dstColorBlendFactor"),
    ),
}


class AdvancedParameters(NamedTuple):
    source: str
    destination: str
    overlap: str


ADVANCED_PARAMETERS = {
    vk.VkPipelineColorBlendAdvancedStateCreateInfoEXT: AdvancedParameters(
        source="srcPremultiplied-01424", destination="dstPremultiplied-01425", overlap="blendOverlap-01426"
    ),
    vk.VkColorBlendAdvancedEXT: AdvancedParameters(
        source="srcPremultiplied-07505", destination="dstPremultiplied-07506", overlap="blendOverlap-07507"
    ),
}


@checks
def logic_operation(state: vk.VkPipelineColorBlendStateCreateInfo) -> Findings:
    if state.logicOpEnable and not vk.VK_LOGIC_OP_CLEAR <= state.logicOp <= vk.VK_LOGIC_OP_SET:
        yield "logicOpEnable-00607", f"{show(state).logicOp} is not a VkLogicOp value, but logicOpEnable is set"


@checks
def attachments_are_given(state: vk.VkPipelineColorBlendStateCreateInfo) -> Findings:
    if state.attachmentCount and not state.raw.pAttachments:
        yield "pAttachments-07353", f"{show(state).pAttachments!s} is NULL, but {show(state).attachmentCount} is not 0"


@checks
def attachments_are_alike(state: vk.VkPipelineColorBlendStateCreateInfo) -> Findings:
    if features.independentBlend or state.attachmentCount < 2:
        return
    attachments = state.pAttachments
    for member in ATTACHMENT_MEMBERS:
        for attachment in attachments:
            if getattr(attachment, member) != getattr(attachments[0], member):
                this, first = getattr(show(attachment), member), getattr(show(attachments[0]), member)
                yield "pAttachments-00605", f"{this} differs from {first}, which needs the independentBlend feature"
                break


@checks
def constant_alpha(equation: Equation) -> Findings:
    if extensions.VK_KHR_portability_subset:
        for identifier, member in COLOR_FACTORS[type(equation)]:
            used, shown = getattr(equation, member) in CONSTANT_ALPHA, getattr(show(equation), member)
            yield from needs(identifier, used, "constantAlphaColorBlendFactors", shown)


# Advanced operations


def _has_advanced(equation: Equation) -> bool:
    return is_advanced(equation.colorBlendOp) or is_advanced(equation.alphaBlendOp)


@checks
def advanced_operation(attachment: vk.VkPipelineColorBlendAttachmentState) -> Findings:
    color, shown = attachment.colorBlendOp, show(attachment).colorBlendOp
    if _has_advanced(attachment) and color != attachment.alphaBlendOp:
        yield "colorBlendOp-01406", f"{shown} must equal {show(attachment).alphaBlendOp}, as one of them is advanced"
    if is_advanced(color) and color not in COMMON_OPERATIONS and not limits.advancedBlendAllOperations:
        yield "advancedBlendAllOperations-01409", f"{shown} needs advancedBlendAllOperations, which the device lacks"


@checks
def dynamic_equation_is_basic(equation: vk.VkColorBlendEquationEXT) -> Findings:
    for member in ("colorBlendOp", "alphaBlendOp"):
        if is_advanced(getattr(equation, member)):
            yield (
                "colorBlendOp-07361",
                f"{getattr(show(equation), member)} is advanced: use vkCmdSetColorBlendAdvancedEXT",
            )


@checks
def advanced_operations_are_alike(state: vk.VkPipelineColorBlendStateCreateInfo) -> Findings:
    if state.attachmentCount < 2:
        return
    for member, identifier in OPERATIONS:
        for attachment in state.pAttachments:
            operation = getattr(attachment, member)
            if not is_advanced(operation) or limits.advancedBlendIndependentBlend:
                continue
            if any(getattr(other, member) != operation for other in state.pAttachments):
                yield (
                    identifier,
                    f"{getattr(show(attachment), member)} must be that of all attachments, as the device lacks "
                    "advancedBlendIndependentBlend",
                )


@checks
def advanced_attachment_count(info: Info) -> Findings:
    if state := blend_state(info):
        for attachment in state.pAttachments:
            if _has_advanced(attachment) and color_attachment_count(info) > limits.advancedBlendMaxColorAttachments:
                yield (
                    "VUID-VkPipelineColorBlendAttachmentState-colorBlendOp-01410",
                    f"{show(attachment).colorBlendOp} allows only advancedBlendMaxColorAttachments "
                    f"({limits.advancedBlendMaxColorAttachments}) colour attachments, but there are "
                    f"{color_attachment_count(info)}",
                )
                return


@checks
def advanced_parameters(
    given: vk.VkPipelineColorBlendAdvancedStateCreateInfoEXT | vk.VkColorBlendAdvancedEXT,
) -> Findings:
    source, destination, overlap = ADVANCED_PARAMETERS[type(given)]
    if not given.srcPremultiplied and not limits.advancedBlendNonPremultipliedSrcColor:
        yield (
            source,
            f"{show(given).srcPremultiplied} needs advancedBlendNonPremultipliedSrcColor, which the device lacks",
        )
    if not given.dstPremultiplied and not limits.advancedBlendNonPremultipliedDstColor:
        yield (
            destination,
            f"{show(given).dstPremultiplied} needs advancedBlendNonPremultipliedDstColor, which the device lacks",
        )
    if given.blendOverlap != vk.VK_BLEND_OVERLAP_UNCORRELATED_EXT and not limits.advancedBlendCorrelatedOverlap:
        yield overlap, f"{show(given).blendOverlap} needs advancedBlendCorrelatedOverlap, which the device lacks"


# Colour writes


@checks
def write_count(owner: vk.VkPipelineColorWriteCreateInfoEXT | vk.vkCmdSetColorWriteEnableEXT) -> Findings:
    identifier = (
        "attachmentCount-06656" if isinstance(owner, vk.vkCmdSetColorWriteEnableEXT) else "attachmentCount-06655"
    )
    yield from at_most(identifier, owner.attachmentCount, "maxColorAttachments", show(owner).attachmentCount)


@checks
def disabled_writes(writes: vk.VkPipelineColorWriteCreateInfoEXT) -> Findings:
    for i, enabled in enumerate(writes.pColorWriteEnables):
        yield from needs("pAttachments-04801", enabled == 0, "colorWriteEnable", show(writes).pColorWriteEnables[i])


@checks
@only_if(has_chained_state)
def writes_match_attachments(info: Info) -> Findings:
    state = blend_state(info)
    if not state or blend_attachments_are_dynamic(info) or is_dynamic(info, vk.VK_DYNAMIC_STATE_COLOR_WRITE_ENABLE_EXT):
        return
    if (writes := state.find(vk.VkPipelineColorWriteCreateInfoEXT)) and writes.attachmentCount != state.attachmentCount:
        yield (
            "VUID-VkPipelineColorWriteCreateInfoEXT-attachmentCount-07608",
            f"{show(writes).attachmentCount} differs from {show(state).attachmentCount}",
        )
