"""What the parts of a graphics pipeline must agree on, where they come from different create infos."""

from typing import NamedTuple

from ... import Findings, checks, show
from ...api.caching import only_if
from ...api.containers import scratch
from ...knowledge.links import SAMPLE_SHADING, describe_part
from ...knowledge.pipeline_gates import has_extras
from ...knowledge.pipeline_state import (
    FRAGMENT_OUTPUT,
    FRAGMENT_SHADER,
    PRE_RASTERIZATION,
    VERTEX_INPUT,
    Info,
    libraries,
    links,
    subsets,
)
from ...state import Pipeline
from ...state.pipelines import Part
from .linked_layouts import LAYOUTS_AMONG_LIBRARIES, LAYOUTS_WITH_A_LIBRARY, LayoutClashes, layouts_agree


class Clashes(NamedTuple):
    """Identifiers for a first part that disagrees with a second."""

    render_pass: str
    only_second_has_render_pass: str
    subpass: str
    view_mask: str
    per_view: str
    per_view_x_only: str
    shading_rate: str
    only_first_resolves: str
    only_second_resolves: str
    samples_of_first_shader: str
    samples_of_second_shader: str
    only_first_shades_samples: str
    only_second_shades_samples: str
    layouts: LayoutClashes


WITH_A_LIBRARY = Clashes(
    render_pass="renderpass-06624",
    only_second_has_render_pass="renderpass-06625",
    subpass="flags-06684",
    view_mask="flags-06626",
    per_view="flags-06596",
    per_view_x_only="flags-06598",
    shading_rate="flags-06638",
    only_first_resolves="flags-11856",
    only_second_resolves="flags-11857",
    samples_of_first_shader="flags-06633",
    samples_of_second_shader="pLibraries-06634",
    only_first_shades_samples="flags-06637",
    only_second_shades_samples="pLibraries-09567",
    layouts=LAYOUTS_WITH_A_LIBRARY,
)
AMONG_LIBRARIES = Clashes(
    render_pass="pLibraries-06628",
    only_second_has_render_pass="pLibraries-06628",
    subpass="pLibraries-06623",
    view_mask="pLibraries-06627",
    per_view="pLibraries-06597",
    per_view_x_only="pLibraries-06599",
    shading_rate="pLibraries-06639",
    only_first_resolves="customResolve-11858",
    only_second_resolves="customResolve-11859",
    samples_of_first_shader="pLibraries-06635",
    samples_of_second_shader="pLibraries-06635",
    only_first_shades_samples="pLibraries-06636",
    only_second_shades_samples="pLibraries-06636",
    layouts=LAYOUTS_AMONG_LIBRARIES,
)


def _are_halves(first: int, second: int, one: int, other: int) -> bool:
    """Whether each of two sets of subsets has just one of these two."""
    both = one | other
    return first & both in (one, other) and (first ^ second) & both == both


def _render_passes(clashes: Clashes, first: Part, second: Part, who: object, library: Pipeline) -> Findings:
    if second.has_render_pass and not first.has_render_pass:
        yield clashes.only_second_has_render_pass, f"{who} has no render pass, but {library} was created for one"
    elif first.has_render_pass and not second.has_render_pass:
        yield clashes.render_pass, f"{who} has a render pass, but {library} was created without one"
    elif not first.signature.matches(second.signature):
        yield (
            clashes.render_pass,
            f"the render passes of {who} and {library} are not compatible: "
            f"{first.signature.difference(second.signature)}",
        )
    elif first.has_render_pass and first.subpass != second.subpass:
        yield clashes.subpass, f"{who} is for subpass {first.subpass}, but {library} for subpass {second.subpass}"


def _shaders(clashes: Clashes, first: Part, second: Part, who: object, library: Pipeline) -> Findings:
    if first.shading_rate and second.shading_rate and first.shading_rate != second.shading_rate:
        yield clashes.shading_rate, f"{who} and {library} differ in VkPipelineFragmentShadingRateStateCreateInfoKHR"
    if first.has_render_pass or second.has_render_pass:
        return
    if first.view_mask != second.view_mask:
        yield clashes.view_mask, f"{who} has viewMask {first.view_mask:#x}, but {library} has {second.view_mask:#x}"
    if first.per_view != second.per_view:
        yield clashes.per_view, f"{who} and {library} differ in perViewAttributes"
    if first.per_view_x_only != second.per_view_x_only:
        yield clashes.per_view_x_only, f"{who} and {library} differ in perViewAttributesPositionXOnly"


def _fragments(clashes: Clashes, first: Part, second: Part, who: object, library: Pipeline) -> Findings:
    if first.custom_resolve and not second.custom_resolve:
        yield clashes.only_first_resolves, f"{who} has customResolve set, but {library} has not"
    if second.custom_resolve and not first.custom_resolve:
        yield clashes.only_second_resolves, f"{who} does not have customResolve set, but {library} has"
    first_shades = first.subsets & FRAGMENT_SHADER != 0
    if first.static_multisampling and second.static_multisampling:
        differing = (first.multisampling ^ second.multisampling) & first.static_multisampling
        if differing & second.static_multisampling or first.min_sample_shading != second.min_sample_shading:
            identifier = clashes.samples_of_first_shader if first_shades else clashes.samples_of_second_shader
            yield identifier, f"{who} and {library} differ in pMultisampleState"
    elif first_shades and second.multisampling & SAMPLE_SHADING:
        yield clashes.only_second_shades_samples, f"{who} has no pMultisampleState, but {library} shades samples"
    elif not first_shades and first.multisampling & SAMPLE_SHADING:
        yield clashes.only_first_shades_samples, f"{who} shades samples, but {library} has no pMultisampleState"


def _agree(clashes: Clashes, first: Part, second: Part, who: object, library: Pipeline) -> Findings:
    yield from _render_passes(clashes, first, second, who, library)
    if _are_halves(first.subsets, second.subsets, PRE_RASTERIZATION, FRAGMENT_SHADER):
        yield from _shaders(clashes, first, second, who, library)
        if first.layout.given and second.layout.given:
            yield from layouts_agree(clashes.layouts, first.layout, second, who, library)
    if _are_halves(first.subsets, second.subsets, FRAGMENT_SHADER, FRAGMENT_OUTPUT):
        yield from _fragments(clashes, first, second, who, library)


@checks
@only_if(has_extras)
def own_state_suits_libraries(info: Info) -> Findings:
    if not links(info) or not subsets(info) & ~VERTEX_INPUT:
        return
    own = scratch(Part)
    describe_part(own, info)
    for library in libraries(info):
        for part in library.parts:
            yield from _agree(WITH_A_LIBRARY, own, part, show(info), library)


def _two_libraries(first: Pipeline, second: Pipeline) -> Findings:
    for one in first.parts:
        for other in second.parts:
            yield from _agree(AMONG_LIBRARIES, one, other, first, second)


@checks
@only_if(has_extras)
def libraries_suit_each_other(info: Info) -> Findings:
    """Only a library that brings a new subset is compared with those after it, which bounds the work."""
    seen = 0
    for first in libraries(info):
        if first.subsets & ~seen:
            seen |= first.subsets
            for second in libraries(info):
                if second.subsets & ~seen:
                    yield from _two_libraries(first, second)
