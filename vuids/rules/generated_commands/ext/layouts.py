"""Indirect commands layouts: their tokens go together, and with their stages and pipeline layout."""

from .... import Findings, checks, features, show, vk
from ....api.containers import scratch
from ....api.ranges import RangeMap
from ....knowledge import bind_points, tokens
from ....knowledge.bound import CLUSTER, COMPUTE, FRAGMENT, MESH, MESH_STAGES, VERTEX, VERTEX_STAGES
from ....knowledge.comparisons import at_most, needs
from ....models.bound_sets import STAGES_AT
from ....models.commands_layouts import keep_pipeline_layout
from ....state.pipelines import Layout
from ..common import are_supported
from .compatibility import holds_bytes

Info = vk.VkIndirectCommandsLayoutCreateInfoEXT

GRAPHICS_STAGES, RAY_STAGES = STAGES_AT[bind_points.GRAPHICS], STAGES_AT[bind_points.RAY_TRACING]
FAMILIES = (VERTEX_STAGES | CLUSTER | FRAGMENT, MESH_STAGES | CLUSTER | FRAGMENT, COMPUTE, RAY_STAGES)


def means_any_stage(stages: int) -> bool:
    return stages == vk.VK_SHADER_STAGE_ALL and features.descriptorHeap


@checks
def feature(call: vk.vkCreateIndirectCommandsLayoutEXT) -> Findings:
    yield from needs("deviceGeneratedCommands-11089", True, "deviceGeneratedCommandsEXT", "this command")


@checks
def sizes(info: Info) -> Findings:
    shown = show(info)
    yield from at_most(
        "indirectStride-11090", info.indirectStride, "maxIndirectCommandsIndirectStride", shown.indirectStride
    )
    yield from at_most("tokenCount-11092", info.tokenCount, "maxIndirectCommandsTokenCountEXT", shown.tokenCount)


# Stages


def _stages_suit(info: Info, token: vk.VkIndirectCommandsLayoutTokenEXT) -> Findings:
    kind, stages, subject = token.type, info.shaderStages, f"{show(token).type} needs"
    if kind == tokens.DISPATCH and stages != COMPUTE:
        yield "pTokens-11105", f"{subject} just the compute stage in {show(info).shaderStages}"
    elif kind == tokens.TRACE_RAYS and not stages & RAY_STAGES:
        yield "pTokens-11108", f"{subject} a ray tracing stage in {show(info).shaderStages}"
    elif kind in tokens.ACTIONS and tokens.ACTIONS[kind] == bind_points.GRAPHICS and not stages & GRAPHICS_STAGES:
        yield "pTokens-11104", f"{subject} a graphics stage in {show(info).shaderStages}"
    elif kind in tokens.MESH_DRAWS and not stages & MESH:
        yield "pTokens-11106", f"{subject} the mesh stage in {show(info).shaderStages}"
    elif kind in tokens.OLD_MESH_DRAWS and not stages & MESH:
        yield "pTokens-11107", f"{subject} the mesh stage in {show(info).shaderStages}"


@checks
def stages(info: Info) -> Findings:
    given, shown = info.shaderStages, show(info).shaderStages
    if means_any_stage(given):
        return
    if all(given & ~family for family in FAMILIES):
        yield "shaderStages-11112", f"{shown} mixes stages of vertex shading, mesh shading, compute or ray tracing"
        return
    yield from are_supported("shaderStages-11091", given, "supportedIndirectCommandsShaderStages", f"{shown!s}")
    if given & FRAGMENT and not given & (VERTEX | MESH):
        yield "shaderStages-11113", f"{shown} has the fragment stage, which needs the vertex or the mesh stage"
    for token in info.pTokens:
        yield from _stages_suit(info, token)


# The sequence


@checks
def order(info: Info) -> Findings:
    last, earlier, has_action = len(info.pTokens) - 1, 0, False
    for position, token in enumerate(info.pTokens):
        if token.offset < earlier:
            yield "pTokens-11103", f"{show(token).offset} is below the offset of the token before it ({earlier})"
        if token.type in tokens.ACTIONS and position != last:
            yield "pTokens-11100", f"{show(token).type} causes work, so it must be the last token"
        earlier, has_action = token.offset, has_action or token.type in tokens.ACTIONS
    if last >= 0 and not has_action:
        yield "pTokens-11100", f"{show(info).pTokens!s} must end with a token that draws, dispatches or traces rays"


def _count(info: Info, kind: int) -> int:
    return sum(1 for token in info.pTokens if token.type == kind)


@checks
def single_tokens(info: Info) -> Findings:
    shown, sets, indices = show(info).pTokens, _count(info, tokens.EXECUTION_SET), _count(info, tokens.SEQUENCE_INDEX)
    if sets > 1:
        yield "pTokens-11093", f"{shown!s} has {sets} execution set tokens, but may have only one"
    elif sets and info.pTokens[0].type != tokens.EXECUTION_SET:
        yield "pTokens-11139", f"{shown!s} has an execution set token, which must come first"
    if indices > 1:
        yield "pTokens-11145", f"{shown!s} has {indices} sequence index tokens, but may have only one"
    elif indices + _count(info, tokens.DATA_SEQUENCE_INDEX) > 1:
        yield "pTokens-11094", f"{shown!s} pushes the sequence index more than once, as a constant or as data"


@checks
def buffers_suit_action(info: Info) -> Findings:
    action = 0
    bindings: set[int] = set()
    for token in info.pTokens:
        action = token.type if token.type in tokens.ACTIONS else action
    for token in info.pTokens:
        if token.type == tokens.INDEX_BUFFER and action and action not in tokens.INDEXED_DRAWS:
            yield "pTokens-11095", f"{show(token).type} needs a layout that ends with an indexed draw"
        if token.type != tokens.VERTEX_BUFFER:
            continue
        if action and action not in tokens.VERTEX_DRAWS:
            yield "pTokens-11096", f"{show(token).type} needs a layout that ends with a draw of vertices"
        data = token.data.pVertexBuffer
        if data.vertexBindingUnit in bindings:
            yield "pTokens-11097", f"{show(data).vertexBindingUnit} is bound by an earlier token too"
        bindings.add(data.vertexBindingUnit)


# Push constants


@checks
def updates_are_disjoint(info: Info) -> Findings:
    taken = scratch(RangeMap[int])
    for position, token in enumerate(info.pTokens):
        if token.type not in tokens.PUSHES:
            continue
        span = token.data.pPushConstant.updateRange
        for start, end, other in taken.parts(span.offset, span.offset + span.size):
            yield "pTokens-11099", f"{show(span)} overlaps that of token {other} in the bytes [{start}, {end})"
        taken.set(span.offset, span.offset + span.size, position)


@checks
def constants_have_a_layout(info: Info) -> Findings:
    layout = scratch(Layout)
    keep_pipeline_layout(layout, info)
    for token in info.pTokens:
        if token.type not in tokens.CONSTANTS:
            continue
        span, shown = token.data.pPushConstant.updateRange, show(token).type
        if not info.raw.pipelineLayout and not features.dynamicGeneratedPipelineLayout:
            yield "pTokens-11101", f"{shown} needs a pipelineLayout, without the dynamicGeneratedPipelineLayout feature"
        elif not layout.given:
            yield "pTokens-11102", f"{shown} needs a pipelineLayout, or a VkPipelineLayoutCreateInfo in the chain"
        elif not holds_bytes(layout, span.offset, span.offset + span.size):
            yield (
                "VUID-VkIndirectCommandsPushConstantTokenEXT-updateRange-11132",
                f"{show(span).size} from {show(span).offset} is not within the pipeline layout's push constant ranges",
            )
