"""Indirect commands layouts, and their tokens."""

from .... import Findings, checks, limits, named, show, vk
from ....knowledge import bind_points, tokens
from ....knowledge.comparisons import at_most, below, ends_within, is_multiple, needs
from ....knowledge.push_ranges import push_suits_ranges

Info = vk.VkIndirectCommandsLayoutCreateInfoNV
Token = vk.VkIndirectCommandsLayoutTokenNV

WITH_ADDRESSES = (tokens.INDEX_BUFFER_NV, tokens.VERTEX_BUFFER_NV, tokens.PIPELINE_NV)
FOR_COMPUTE = (tokens.PIPELINE_NV, tokens.PUSH_CONSTANT_NV, tokens.PUSH_DATA_NV)
FIRST_TOKENS = {tokens.SHADER_GROUP_NV: "pTokens-02932", tokens.PIPELINE_NV: "pTokens-09585"}


@checks
def feature(call: vk.vkCreateIndirectCommandsLayoutNV) -> Findings:
    yield from needs("deviceGeneratedCommands-02929", True, "deviceGeneratedCommandsNV", "this command")


@checks
def destruction(call: vk.vkDestroyIndirectCommandsLayoutNV) -> Findings:
    is_real = call.raw.indirectCommandsLayout != 0
    yield from needs("deviceGeneratedCommands-02941", is_real, "deviceGeneratedCommandsNV", "this command")


# Tokens


def _alignment(token: Token) -> int:
    return max(min(8 if token.tokenType in WITH_ADDRESSES else 4, limits.minIndirectCommandsBufferOffsetAlignment), 1)


@checks
def offset(token: Token) -> Findings:
    yield from at_most("offset-02952", token.offset, "maxIndirectCommandsTokenOffsetNV", show(token).offset)
    yield from is_multiple("offset-06888", token.offset, _alignment(token), show(token).offset)


@checks
def members(token: Token) -> Findings:
    kind, shown = token.tokenType, show(token)
    if kind == tokens.VERTEX_BUFFER_NV:
        yield from below("tokenType-02976", token.vertexBindingUnit, "maxVertexInputBindings", shown.vertexBindingUnit)
    elif kind == tokens.STATE_FLAGS_NV and not token.indirectStateFlags:
        yield "tokenType-02984", f"{shown.indirectStateFlags} must name a state for {shown.tokenType}"
    elif kind == tokens.PUSH_DATA_NV:
        data = token.find(vk.VkIndirectCommandsLayoutPushDataTokenNV)
        if not data or not data.pushDataSize:
            yield (
                "tokenType-11334",
                f"{shown.tokenType} needs a VkIndirectCommandsLayoutPushDataTokenNV with a pushDataSize above 0",
            )


@checks
def push_data(data: vk.VkIndirectCommandsLayoutPushDataTokenNV) -> Findings:
    start, size, shown = data.pushDataOffset, data.pushDataSize, show(data)
    yield from is_multiple("pushDataOffset-11420", start, 4, shown.pushDataOffset)
    yield from is_multiple("pushDataSize-11421", size, 4, shown.pushDataSize)
    yield from ends_within(
        "pushDataOffset-11335", start + size, "maxPushDataSize", shown.pushDataOffset, shown.pushDataSize
    )


@checks
def push_constants(token: Token) -> Findings:
    if token.tokenType != tokens.PUSH_CONSTANT_NV:
        return
    start, size, shown, limit = token.pushconstantOffset, token.pushconstantSize, show(token), "maxPushConstantsSize"
    yield from is_multiple("tokenType-02978", start, 4, shown.pushconstantOffset)
    yield from is_multiple("tokenType-02979", size, 4, shown.pushconstantSize)
    if start >= limits.maxPushConstantsSize:
        yield from below("tokenType-02980", start, limit, shown.pushconstantOffset)
    elif start + size > limits.maxPushConstantsSize:
        yield from ends_within("tokenType-02981", start + size, limit, shown.pushconstantOffset, shown.pushconstantSize)
    elif layout := token.pushconstantPipelineLayout:
        stages, shown_stages = token.pushconstantShaderStageFlags, shown.pushconstantShaderStageFlags
        yield from push_suits_ranges(
            layout,
            start,
            start + size,
            stages,
            shown_stages,
            stage_lacking="tokenType-02983",
            no_range="tokenType-02982",
        )
    else:
        yield "tokenType-02977", f"{shown.tokenType} needs a pushconstantPipelineLayout"


# The sequence


@checks
def bind_point(info: Info) -> Findings:
    shown = show(info).pipelineBindPoint
    if info.pipelineBindPoint not in (bind_points.GRAPHICS, bind_points.COMPUTE):
        yield "pipelineBindPoint-02930", f"{shown} must be the one for graphics or for compute"
    if info.pipelineBindPoint != bind_points.COMPUTE:
        return
    yield from needs("pipelineBindPoint-09088", True, "deviceGeneratedCompute", shown)
    for token in info.pTokens:
        kind, named_type = token.tokenType, show(token).tokenType
        is_pipeline = kind == tokens.PIPELINE_NV
        yield from needs("pipelineBindPoint-09090", is_pipeline, "deviceGeneratedComputePipelines", named_type)
        if kind not in FOR_COMPUTE and kind not in tokens.ACTIONS_NV:
            yield "pipelineBindPoint-09089", f"{named_type} sets graphics state, but the layout is for compute"


@checks
def order(info: Info) -> Findings:
    yield from at_most("tokenCount-02931", info.tokenCount, "maxIndirectCommandsTokenCountNV", show(info).tokenCount)
    actions, has_flags = 0, False
    for position, token in enumerate(info.pTokens):
        kind, shown = token.tokenType, show(token).tokenType
        if position and kind in FIRST_TOKENS:
            yield FIRST_TOKENS[kind], f"{shown} is allowed only in the first token"
        if has_flags and kind == tokens.STATE_FLAGS_NV:
            yield "pTokens-02933", f"{shown} is allowed only once"
        has_flags = has_flags or kind == tokens.STATE_FLAGS_NV
        if kind in tokens.ACTIONS_NV:
            actions += 1
        elif actions:
            yield "pTokens-02934", f"{shown} sets state, so it must precede the draw or dispatch"
    if actions != 1 and info.tokenCount:
        yield "pTokens-02935", f"{show(info).pTokens!s} has {actions} draw or dispatch tokens, but needs exactly one"


@checks
def action_suits_bind_point(info: Info) -> Findings:
    point = info.pipelineBindPoint
    for token in info.pTokens:
        needed = tokens.ACTIONS_NV.get(token.tokenType, point)
        if needed != point and point in (bind_points.GRAPHICS, bind_points.COMPUTE):
            name = named("VkPipelineBindPoint", needed)
            yield "pTokens-02935", f"{show(token).tokenType} needs {name}, not {show(info).pipelineBindPoint}"


@checks
def streams(info: Info) -> Findings:
    shown = show(info)
    yield from at_most("streamCount-02936", info.streamCount, "maxIndirectCommandsStreamCount", shown.streamCount)
    for position, stride in enumerate(info.pStreamStrides):
        if not stride:
            yield "pStreamStrides-02937", f"{shown.pStreamStrides[position]} must be greater than 0"
        limit = "maxIndirectCommandsStreamStride"
        yield from at_most("pStreamStrides-02937", stride, limit, shown.pStreamStrides[position])
    for token in info.pTokens:
        if token.stream >= len(info.pStreamStrides):
            yield (
                "VUID-VkIndirectCommandsLayoutTokenNV-stream-02951",
                f"{show(token).stream} is not below {shown.streamCount}",
            )
        elif info.pStreamStrides[token.stream] % _alignment(token):
            yield (
                "pStreamStrides-02937",
                f"{shown.pStreamStrides[token.stream]} is not a multiple of {_alignment(token)}, the alignment of "
                f"{show(token).tokenType}",
            )
