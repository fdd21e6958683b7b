"""What draws and other work need to know of a pipeline, worked out when it is created."""

from __future__ import annotations

from ..api.containers import List
from ..api.records import U32, Row

SITUATIONS = 8  # that a pipeline keeps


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
    reaches_furthest: bool  # of some of its binding's, which therefore cannot run out of buffer before it


class PushNeed(Row):
    stage: int
    words: int  # a bit for each 4 bytes of the push constants that its shader uses


class Needs(Row):
    """What the shaders of any pipeline need from a command buffer."""

    are_known: bool
    shaders: int  # a key of them
    sets: int  # a bit for each set that they use and that the layout has a place for
    ranges: int  # a key of the push constant ranges
    pushes: List[PushNeed]


class Drawing(Row):
    """All is merged from the libraries that the pipeline links. Only `needs` is not for graphics alone."""

    needs: Needs
    static: Marks  # the states that it specifies, and so invalidates
    values: List[int]  # of those, by knowledge.bound.PLACES
    fetches: List[Fetch]  # empty if vertex input is dynamic
    situations: List[int]  # keys of those in which it has passed: see rules/draws/situations.py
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
