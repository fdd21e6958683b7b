"""Indirect commands layouts: the sequence of tokens that each generated command group follows."""

from .... import Findings, checks, limits, named, show, tracks, vk
from ....knowledge.comparisons import below
from .support import compute_is_supported

DESCRIPTOR_SET = vk.VK_INDIRECT_COMMANDS_TOKEN_TYPE_DESCRIPTOR_SET_NVX
PUSH_CONSTANT = vk.VK_INDIRECT_COMMANDS_TOKEN_TYPE_PUSH_CONSTANT_NVX

# The tokens that cause work, with the bind point that each needs. All others bind state.
WORK = {
    vk.VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_NVX: vk.VK_PIPELINE_BIND_POINT_GRAPHICS,
    vk.VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_INDEXED_NVX: vk.VK_PIPELINE_BIND_POINT_GRAPHICS,
    vk.VK_INDIRECT_COMMANDS_TOKEN_TYPE_DISPATCH_NVX: vk.VK_PIPELINE_BIND_POINT_COMPUTE,
}

BINDING_UNITS = (
    (DESCRIPTOR_SET, "maxBoundDescriptorSets"),
    (vk.VK_INDIRECT_COMMANDS_TOKEN_TYPE_VERTEX_BUFFER_NVX, "maxVertexInputBindings"),
    (PUSH_CONSTANT, "maxPushConstantsSize"),
)


@checks
def binding_unit(token: vk.VkIndirectCommandsLayoutTokenNVX) -> Findings:
    for token_type, limit in BINDING_UNITS:
        if token.tokenType == token_type and token.bindingUnit >= getattr(limits, limit):
            yield "bindingUnit-01342", f"{show(token).bindingUnit} is not below {limit} ({getattr(limits, limit)})"


@checks
def dynamic_count(token: vk.VkIndirectCommandsLayoutTokenNVX) -> Findings:
    offsets = limits.maxDescriptorSetUniformBuffersDynamic + limits.maxDescriptorSetStorageBuffersDynamic
    if token.tokenType == DESCRIPTOR_SET and token.dynamicCount > offsets:
        yield "dynamicCount-01343", f"{show(token).dynamicCount} exceeds the dynamic buffers of a set ({offsets})"
    size = limits.maxPushConstantsSize
    if token.tokenType == PUSH_CONSTANT and token.bindingUnit < size < token.bindingUnit + token.dynamicCount:
        yield (
            "dynamicCount-01343",
            f"{show(token).dynamicCount} from {show(token).bindingUnit} exceeds maxPushConstantsSize ({size})",
        )


@checks
def divisor(token: vk.VkIndirectCommandsLayoutTokenNVX) -> Findings:
    if token.divisor.bit_count() != 1:
        yield "divisor-01344", f"{show(token).divisor} is not a power of two"


@checks
def token_count(info: vk.VkIndirectCommandsLayoutCreateInfoNVX) -> Findings:
    yield from below("tokenCount-01347", info.tokenCount, "maxIndirectCommandsLayoutTokenCount", show(info).tokenCount)


@checks
def bind_point(info: vk.VkIndirectCommandsLayoutCreateInfoNVX) -> Findings:
    compute = info.pipelineBindPoint == vk.VK_PIPELINE_BIND_POINT_COMPUTE
    yield from compute_is_supported("computeBindingPointSupport-01348", compute, show(info).pipelineBindPoint)


@checks
def token_order(info: vk.VkIndirectCommandsLayoutCreateInfoNVX) -> Findings:
    after_work = False
    for i, token in enumerate(info.pTokens):
        if i and token.tokenType == vk.VK_INDIRECT_COMMANDS_TOKEN_TYPE_PIPELINE_NVX:
            yield "pTokens-01349", f"{show(token).tokenType} is allowed only in the first token"
        if token.tokenType in WORK:
            after_work = True
        elif after_work:
            yield "pTokens-01350", f"{show(token).tokenType} binds state, so it must precede the draw or dispatch"


@checks
def one_kind_of_work(info: vk.VkIndirectCommandsLayoutCreateInfoNVX) -> Findings:
    count = sum(1 for token in info.pTokens if token.tokenType in WORK)
    if count != 1:
        yield "pTokens-01351", f"{show(info).pTokens!s} has {count} draw or dispatch tokens, but needs exactly one"
    for token in info.pTokens:
        if token.tokenType in WORK and WORK[token.tokenType] != info.pipelineBindPoint:
            needed = named("VkPipelineBindPoint", WORK[token.tokenType])
            yield "pTokens-01351", f"{show(token).tokenType} needs {needed}, not {show(info).pipelineBindPoint}"


@tracks
def layout_created(call: vk.vkCreateIndirectCommandsLayoutNVX) -> None:
    for token in call.pCreateInfo.pTokens:
        call.pIndirectCommandsLayout[0].token_types.append(token.tokenType)
