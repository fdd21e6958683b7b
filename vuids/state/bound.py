"""Shader objects, and all that a command buffer has bound or set for its draws and dispatches."""

from __future__ import annotations

from ..api.containers import List, Map
from ..api.records import Row
from .drawing import Fetch, Marks
from .heaps import EmbeddedSampler, MappedUse
from .objects import Object
from .pipelines import DynamicStates, Layout, OutputState, Pipeline, VertexInputState
from .shaders import Shader


class ShaderObject(Object, handle="VkShaderEXT"):
    stage: int
    next_stages: int
    flags: int
    shader: Shader | None  # None if it was given as a binary, or its code is not valid
    layout: Layout  # its sets have no `compatibility`
    mapped: List[MappedUse]  # its variables, if it uses descriptor heaps
    embedded: List[EmbeddedSampler]  # one for each mapping that has one
    sets_digest: int
    constants_digest: int
    link: int  # equal in those that were linked by one call; 0 if it is not linked
    linked_stages: int
    custom_resolve: bool


class Program(Row):
    """The pipeline or the shader objects of one bind point."""

    pipeline: Pipeline | None  # None also if it is not described
    objects: Map[int, ShaderObject]  # by stage
    stages: int
    named: int  # the stages that vkCmdBindShadersEXT has been given, be it with VK_NULL_HANDLE
    has_pipeline: bool
    is_known: bool  # a described pipeline is bound, or else every stage that the device has was named


class DynamicValue(Row):
    value: int  # for a state of several attachments or faces, a bit for each
    covered: int  # the attachments, faces, viewports or rectangles that have been set


class VertexBuffer(Row):
    start: int  # its address, or else its offset in memory
    size: int
    stride: int
    is_bound: bool
    is_addressed: bool  # its stride came from vkCmdBindVertexBuffers3KHR
    is_null: bool


class IndexBuffer(Row):
    size: int
    index_size: int  # 0 if none is bound
    restart_index: int
    site: int
    is_null: bool


class Verdicts(Row):
    """The bits of tools/guards/caches.py."""

    pending: int  # see `recalls` in api/caching.py
    first: int
    second: int
    third: int
    fourth: int


class Reliance(Row):
    """The first draws of a secondary that depend on what it inherits. A site of 0 is none."""

    identifier: str
    viewport_site: int
    scissor_site: int


class Bound(Row):
    verdicts: Verdicts
    is_obscured: bool  # a command that is not followed may have bound or set anything
    follows_secondaries: bool  # the rest was dropped by vkCmdExecuteCommands
    graphics: Program
    compute: Program
    subpass_shading: Program
    ray_tracing: Program
    execution_graph: Program
    data_graph: Program

    has_depth_slot: bool  # dynamic rendering was given a pDepthAttachment, be it without a view
    has_stencil_slot: bool

    dynamic: DynamicStates  # those that the graphics program takes from the command buffer
    known: DynamicStates  # those whose `settings` hold
    given: Marks  # set, and not since invalidated
    revoked: Marks  # invalidated at some time
    since_bind: Marks
    bind_site: int
    bind_subpass: int  # `Recording.subpasses` when the graphics pipeline was bound
    reliance: Reliance
    settings: List[DynamicValue]  # by knowledge.bound.PLACES
    output: OutputState  # only its equations and write masks
    grid_width: int
    grid_height: int
    fragment_width: int
    fragment_height: int

    vertex_input: VertexInputState
    fetches: List[Fetch]  # if vertex input is dynamic
    has_divisors: bool
    vertex_buffers: List[VertexBuffer]  # by binding
    strides: int  # a bit for each binding that has a dynamic stride
    vertices: int  # how many the buffers hold, plus one; 0 if there is no bound
    instances: int
    indices: IndexBuffer
