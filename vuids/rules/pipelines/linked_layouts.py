"""The layouts of pipeline libraries, against each other and against that of the pipeline that links them."""

from typing import NamedTuple

from ... import Findings, checks, show, vk
from ...api.caching import only_if
from ...knowledge.bound import FRAGMENT
from ...knowledge.descriptor_sets import INDEPENDENT_SETS, definition_of
from ...knowledge.pipeline_gates import has_extras
from ...knowledge.pipeline_state import (
    EARLY_STAGES,
    FRAGMENT_SHADER,
    HEAPS,
    PRE_RASTERIZATION,
    SHADERS,
    Info,
    discards,
    flags_of,
    is_complete,
    libraries,
    links,
    requested,
)
from ...state import Pipeline
from ...state.descriptors import PipelineLayout, PushRange, SetSlot
from ...state.pipelines import Layout, Part

AnyLayout = PipelineLayout | Layout


class LayoutClashes(NamedTuple):
    """Identifiers for a first layout that disagrees with a second."""

    differ: str
    only_first_independent: str
    only_second_independent: str
    independent_set: str
    push_constants: str
    both_null: str
    first_null: str
    second_null: str


LAYOUTS_WITH_A_LIBRARY = LayoutClashes(
    differ="flags-06612",
    only_first_independent="flags-06614",
    only_second_independent="flags-06612",
    independent_set="flags-06616",
    push_constants="flags-06620",
    both_null="flags-06679",
    first_null="flags-06756",
    second_null="flags-06757",
)
LAYOUTS_AMONG_LIBRARIES = LayoutClashes(
    differ="pLibraries-06613",
    only_first_independent="pLibraries-06615",
    only_second_independent="pLibraries-06615",
    independent_set="pLibraries-06617",
    push_constants="pLibraries-06621",
    both_null="pLibraries-06681",
    first_null="pLibraries-06758",
    second_null="pLibraries-06758",
)


def _stages_in(slot: SetSlot) -> int:
    stages = 0
    if definition := definition_of(slot.definition):
        for binding in definition.bindings:
            stages |= binding.stages if binding.count else 0
    return stages


def _differ(first: SetSlot, second: SetSlot) -> bool:
    one, other = definition_of(first.definition), definition_of(second.definition)
    return one is not None and other is not None and one.signature != other.signature


def _has_range(layout: AnyLayout, wanted: PushRange) -> bool:
    return any(
        each.stages == wanted.stages and each.start == wanted.start and each.end == wanted.end
        for each in layout.push_ranges
    )


def _lacks_a_range(layout: AnyLayout, other: AnyLayout, shared_only: bool) -> bool:
    """Shared ranges are those for both the fragment stage and an earlier one."""
    return any(
        not _has_range(layout, each)
        for each in other.push_ranges
        if not shared_only or (each.stages & FRAGMENT and each.stages & EARLY_STAGES)
    )


def _ranges_differ(first: AnyLayout, second: AnyLayout, shared_only: bool) -> bool:
    return _lacks_a_range(first, second, shared_only) or _lacks_a_range(second, first, shared_only)


def _sets_agree(clashes: LayoutClashes, first: Layout, part: Part, who: object, library: Pipeline) -> Findings:
    second, independent = part.layout, first.flags & INDEPENDENT_SETS != 0
    second_stages = FRAGMENT if part.subsets & FRAGMENT_SHADER else EARLY_STAGES
    first_stages = (FRAGMENT | EARLY_STAGES) ^ second_stages
    for index in range(min(len(first.sets), len(second.sets))):
        one, other = first.sets[index], second.sets[index]
        if not one.present and not other.present and not independent:
            yield clashes.both_null, f"{who} and {library} both leave set {index} out, without independent sets"
        if not one.present and _stages_in(other) & first_stages:
            yield clashes.first_null, f"{who} leaves set {index} out, but in {library} it has bindings for its stages"
        if not other.present and _stages_in(one) & second_stages:
            yield clashes.second_null, f"{who} has bindings in set {index} for the stages of {library}, which lacks it"
        # Programs often give an empty set layout where they mean to leave an independent set out.
        if _differ(one, other) and (not independent or (_stages_in(one) and _stages_in(other))):
            identifier = clashes.independent_set if independent else clashes.differ
            yield identifier, f"{who} and {library} define set {index} differently"


def layouts_agree(clashes: LayoutClashes, first: Layout, part: Part, who: object, library: Pipeline) -> Findings:
    """For the layouts of the pre-rasterization state and of the fragment shader state, in either order."""
    second, independent = part.layout, first.flags & INDEPENDENT_SETS != 0
    if (first.flags ^ second.flags) & INDEPENDENT_SETS:
        identifier = clashes.only_first_independent if independent else clashes.only_second_independent
        yield identifier, f"of the layouts of {who} and {library}, only one has independent sets"
        return
    yield from _sets_agree(clashes, first, part, who, library)
    if not independent and len(first.sets) != len(second.sets):
        yield clashes.differ, f"{who} has {len(first.sets)} sets, but {library} has {len(second.sets)}"
    if _ranges_differ(first, second, True):
        yield clashes.push_constants, f"{who} and {library} differ in the push constants that their stages share"
    elif not independent and _ranges_differ(first, second, False):
        yield clashes.differ, f"{who} and {library} differ in their push constant ranges"


def _first_difference(layout: PipelineLayout, linked: Layout) -> int:
    """The first set of a library that the layout lacks or defines otherwise; else the library's number of sets."""
    for index, slot in enumerate(linked.sets):
        if linked.flags & INDEPENDENT_SETS and not _stages_in(slot):
            continue
        given = index < len(layout.sets) and layout.sets[index].present
        if slot.present and (not given or _differ(slot, layout.sets[index])):
            return index
    return len(linked.sets)


def is_compatible(
    identifier: str, layout: PipelineLayout, linked: Layout, shown: object, library: Pipeline
) -> Findings:
    index = _first_difference(layout, linked)
    if index < len(linked.sets):
        yield identifier, f"{shown} does not define set {index} as the layout of {library} does"
    elif not linked.flags & INDEPENDENT_SETS and _ranges_differ(layout, linked, False):
        yield identifier, f"{shown} has other push constant ranges than the layout of {library}"


def _layout_flags(info: Info) -> tuple[int, int]:
    """Those that all of the libraries' layouts have, and those that any has."""
    every, some = INDEPENDENT_SETS, 0
    for library in libraries(info):
        for part in library.parts:
            if part.layout.given:
                every, some = every & part.layout.flags, some | part.layout.flags & INDEPENDENT_SETS
    return every, some


@checks
@only_if(has_extras)
def final_layout(info: Info) -> Findings:
    if not links(info) or requested(info) or flags_of(info) & HEAPS or not is_complete(info):
        return
    every, some = _layout_flags(info)
    if every != some:
        return
    optimizes = flags_of(info) & vk.VK_PIPELINE_CREATE_2_LINK_TIME_OPTIMIZATION_BIT_EXT != 0
    identifier = "layout-07827" if not every else "flags-06729" if optimizes else "flags-06730"
    layout, shown = info.layout, show(info).layout
    if not layout:
        yield identifier, f"{shown!s} is null, but must be compatible with the layouts of the libraries"
    elif layout.flags & INDEPENDENT_SETS != every and not (every and optimizes):
        yield identifier, f"{shown} must have independent sets just if the layouts of the libraries have"
    else:
        for library in libraries(info):
            for part in library.parts:
                if part.layout.given:
                    yield from is_compatible(identifier, layout, part.layout, shown, library)


@checks
@only_if(has_extras)
def no_set_is_left_out(info: Info) -> Findings:
    part = info.find(vk.VkGraphicsPipelineLibraryCreateInfoEXT)
    if not part or not part.flags & PRE_RASTERIZATION or flags_of(info) & HEAPS or not (layout := info.layout):
        return
    discarding = discards(info)
    for index, slot in enumerate(layout.sets):
        if not slot.present and part.flags & SHADERS == SHADERS:
            yield "flags-06682", f"{show(info).layout} leaves set {index} out, but the create info has all the shaders"
        elif not slot.present and discarding:
            yield "flags-06683", f"{show(info).layout} leaves set {index} out, but no fragment shader will follow"
