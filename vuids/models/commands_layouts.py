"""What the tokens of an indirect commands layout do, and so which state the device supplies for itself."""

from .. import tracks, vk
from ..api.lifetime import lookup
from ..knowledge import bind_points, tokens
from ..knowledge.bound import bit
from ..knowledge.descriptor_sets import keep_set_layouts
from ..knowledge.push_ranges import keep_push_ranges
from ..state.descriptors import PipelineLayout
from ..state.generated_commands import CommandsLayoutEXT, CommandsLayoutNV
from ..state.pipelines import Layout
from .push_constants import words_of

TokenEXT = vk.VkIndirectCommandsLayoutTokenEXT
TokenNV = vk.VkIndirectCommandsLayoutTokenNV


def keep_pipeline_layout(kept: Layout, info: vk.VkIndirectCommandsLayoutCreateInfoEXT) -> None:
    """Its sets may have no `compatibility`."""
    if layout := info.pipelineLayout:
        kept.given, kept.flags = True, layout.flags
        kept.sets = layout.sets
        kept.push_ranges = layout.push_ranges
    elif chained := info.find(vk.VkPipelineLayoutCreateInfo):
        kept.given, kept.flags = True, chained.raw.flags
        keep_set_layouts(kept.sets, chained)
        keep_push_ranges(kept.push_ranges, chained)


def _add_token(layout: CommandsLayoutEXT, token: TokenEXT) -> None:
    kind = token.type
    if kind in tokens.ACTIONS:
        layout.action, layout.bind_point = kind, tokens.ACTIONS[kind]
        layout.draws_vertices = kind in tokens.VERTEX_DRAWS
    elif kind == tokens.EXECUTION_SET:
        layout.chooses_shaders, layout.chosen_stages = True, token.data.pExecutionSet.shaderStages
    elif kind == tokens.INDEX_BUFFER:
        layout.binds_indices = True
    elif kind == tokens.VERTEX_BUFFER:
        layout.vertex_bindings |= bit(token.data.pVertexBuffer.vertexBindingUnit)
    elif kind in tokens.PUSHES:
        span, update = token.data.pPushConstant.updateRange, layout.updates.add()
        update.token, update.start, update.end = kind, span.offset, span.offset + span.size
        layout.pushed_words |= words_of(span.offset, span.size)
        layout.pushes_data = layout.pushes_data or kind in tokens.DATA


@tracks
def layout_created(call: vk.vkCreateIndirectCommandsLayoutEXT) -> None:
    layout, info = call.pIndirectCommandsLayout[0], call.pCreateInfo
    layout.flags, layout.bind_point = info.raw.flags, bind_points.NO_POINT
    for token in info.pTokens:
        _add_token(layout, token)
    if not layout.pipeline_layout.given:  # a driver may give one handle twice
        keep_pipeline_layout(layout.pipeline_layout, info)


def _add_token_nv(layout: CommandsLayoutNV, token: TokenNV) -> None:
    kind = token.tokenType
    if kind in tokens.ACTIONS_NV:
        layout.action, layout.bind_point = kind, tokens.ACTIONS_NV[kind]
        layout.draws_vertices = kind in tokens.VERTEX_DRAWS_NV
    elif kind in (tokens.SHADER_GROUP_NV, tokens.PIPELINE_NV):
        layout.chooses_shaders = True
    elif kind == tokens.STATE_FLAGS_NV:
        layout.sets_front_face = token.raw.indirectStateFlags & vk.VK_INDIRECT_STATE_FLAG_FRONTFACE_BIT_NV != 0
    elif kind == tokens.INDEX_BUFFER_NV:
        layout.binds_indices = True
    elif kind == tokens.VERTEX_BUFFER_NV:
        layout.vertex_bindings |= bit(token.vertexBindingUnit)
    elif kind == tokens.PUSH_CONSTANT_NV:
        layout.pushed_words |= words_of(token.pushconstantOffset, token.pushconstantSize)
        found = lookup("VkPipelineLayout", token.raw.pushconstantPipelineLayout)
        if found and (pushed_with := found.to(PipelineLayout)):
            layout.push_ranges.add(pushed_with.ranges)
    elif kind == tokens.PUSH_DATA_NV:
        layout.pushes_data = True
        if data := token.find(vk.VkIndirectCommandsLayoutPushDataTokenNV):
            layout.pushed_words |= words_of(data.pushDataOffset, data.pushDataSize)


@tracks
def layout_created_nv(call: vk.vkCreateIndirectCommandsLayoutNV) -> None:
    layout, info = call.pIndirectCommandsLayout[0], call.pCreateInfo
    layout.flags, layout.bind_point, layout.streams = info.raw.flags, bind_points.NO_POINT, info.streamCount
    for token in info.pTokens:
        _add_token_nv(layout, token)
