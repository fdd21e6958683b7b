"""Pipelines, and the graphics state that they or a command buffer set."""

from __future__ import annotations

from ..api.containers import List, Map, Set
from ..api.records import Row
from .descriptors import PushRange, SetSlot
from .drawing import Drawing
from .graphs import Graph
from .heaps import EmbeddedSampler, MappedUse
from .objects import Object
from .render_passes import Remapping, Signature, Subpass
from .shaders import Shader


class DynamicStates(Row):
    """A set of VkDynamicState, too many for one word. See `knowledge/dynamic_states.py`."""

    geometry: int
    fragments: int


class VertexBinding(Row):
    stride: int
    input_rate: int
    divisor: int


class VertexAttribute(Row):
    binding: int
    format: int
    offset: int


class VertexInputState(Row):
    bindings: Map[int, VertexBinding]
    attributes: Map[int, VertexAttribute]  # by location
    topology: int
    primitive_restart: bool


class PreRasterizationState(Row):
    viewport_count: int
    scissor_count: int
    w_scaling: bool
    w_scaling_count: int
    swizzle_count: int
    exclusive_scissor_count: int
    shading_rate_image: bool
    palette_count: int
    discard_rectangle_count: int
    discards: bool
    depth_clamp: bool
    depth_bias: bool
    polygon_mode: int
    conservative_mode: int
    provoking_vertex: int
    line_mode: int
    line_stipple: bool
    stream: int


class FragmentState(Row):
    depth_test: bool
    depth_write: bool
    depth_bounds_test: bool
    stencil_test: bool
    front_stencil_ops: bool  # any of the face's operations is not KEEP
    back_stencil_ops: bool
    front_write_mask: int
    back_write_mask: int


class MultisampleState(Row):
    samples: int  # 0 if the pipeline has no multisample state
    sample_shading: bool
    alpha_to_coverage: bool
    alpha_to_one: bool
    sample_locations: bool
    locations_per_pixel: int
    grid_width: int
    grid_height: int
    coverage_to_color: bool
    coverage_location: int


class OutputState(Row):
    """Masks have a bit for each colour attachment."""

    logic_op: bool
    blends: int
    dual_source: int  # the equation has a factor of the second source
    constants: int  # or one of the blend constants
    advanced: int
    writes_disabled: int
    write_masks: List[int]


class GraphicsState(Row):
    """In a pipeline, a value means nothing where its state is dynamic."""

    vertex_input: VertexInputState
    pre_rasterization: PreRasterizationState
    fragment: FragmentState
    multisample: MultisampleState
    output: OutputState
    fragment_width: int  # of the pipeline's shading rate; 0 if none is given
    fragment_height: int


class Layout(Row):
    """A copy of a pipeline layout, which may be destroyed before the pipeline."""

    given: bool
    flags: int
    sets: List[SetSlot]
    push_ranges: List[PushRange]


class Targets(Row):
    """What a graphics pipeline renders to."""

    has_render_pass: bool
    signature: Signature
    subpass_index: int
    subpass: Subpass  # for dynamic rendering the view mask and formats, with samples only if `samples_by_attachment`
    samples_by_attachment: bool
    external_format: int
    custom_resolve: bool
    remapping: Remapping


class Part(Row):
    """What one create info said of the things on which linked libraries must agree."""

    subsets: int
    has_render_pass: bool
    signature: Signature
    subpass: int
    view_mask: int
    per_view: bool
    per_view_x_only: bool
    custom_resolve: bool
    shading_rate: int  # a digest; 0 if it is dynamic
    multisampling: int  # its members side by side
    static_multisampling: int  # the bits of those that are not dynamic; 0 without multisample state
    min_sample_shading: float
    layout: Layout


class RayTracing(Row):
    recursion_depth: int
    payload_size: int
    attribute_size: int
    shaders: List[int]  # the stage of each, those of libraries last
    groups: List[int]  # for each a bit for every VkShaderGroupShaderKHR that it has
    compiled: Set[int]  # the shaders whose deferred compilation has been asked for


class Pipeline(Object, handle="VkPipeline"):
    """All is merged from the libraries that it links."""

    described: bool  # else no field means anything: its creation was deferred, or part of it could not be read
    bind_point: int
    flags: int  # VkPipelineCreateFlags2
    stages: int
    layout: Layout
    shaders: List[Shader]  # not those given by an identifier or a binary, or whose code is not valid
    mapped: List[MappedUse]  # the variables of those, if it uses descriptor heaps
    embedded: List[EmbeddedSampler]  # one for each mapping of its own stages that has one
    uses_identifiers: bool  # a stage was given by a module identifier
    dynamic: DynamicStates  # only those that belong to its subsets
    subsets: int  # VkGraphicsPipelineLibraryFlagsEXT, without those that its stages or discarding make void
    state: GraphicsState
    targets: Targets
    drawing: Drawing
    parts: List[Part]  # of a graphics library
    shader_groups: int  # of VkGraphicsPipelineShaderGroupsCreateInfoNV
    ray_tracing: RayTracing
    graph: Graph
    has_indirect_buffer: bool
    data_released: bool
    sample_pattern: int  # see sample_patterns.py
