"""What draws need to know of a graphics pipeline, worked out when it is created."""

from __future__ import annotations

from ..api.containers import List
from ..api.records import U32, Row


class Marks(Row):
    """A set of VkDynamicState. It is not a `DynamicStates`, so that to change one spoils no verdict on the other."""

    geometry: int
    fragments: int


class Fetch(Row):
    """A vertex attribute that the vertex shader uses."""

    offset: int
    size: U32
    alignment: U32
    stride: U32
    location: U32
    binding: U32
    by_vertex: bool
    by_instance: bool  # neither is set where a divisor is not 1
    is_packed: bool


class Drawing(Row):
    """All is merged from the libraries that the pipeline links."""

    static: Marks  # the states that it specifies, and so invalidates
    values: List[int]  # of those, by knowledge.bound.PLACES
    fetches: List[Fetch]  # empty if vertex input is dynamic
    resolve_formats: List[int]  # these three are of VkCustomResolveCreateInfoEXT
    depth_resolve_format: U32
    stencil_resolve_format: U32
    density_layers: U32
    coverage_modulation: U32
    coverage_reduction: U32
    has_custom_resolve: bool
    has_discard_rectangles: bool
    has_modulation_table: bool
    has_divisors: bool  # other than 1
    has_shading_fraction: bool  # it shades samples, with a minSampleShading above 0
    has_robust_vertices: bool  # by VkPipelineRobustnessCreateInfo
