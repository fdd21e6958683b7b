"""Pipeline libraries: the flags that a link must share with them, and which subsets of state it must come to."""

from typing import NamedTuple

from ... import Findings, checks, features, named, show, vk
from ...api.caching import only_if
from ...knowledge.pipeline_gates import has_extras
from ...knowledge.pipeline_state import (
    ALL_SUBSETS,
    FRAGMENTS,
    HEAPS,
    LIBRARY,
    PRE_RASTERIZATION,
    VERTEX_INPUT,
    Info,
    flags_of,
    knows_libraries,
    libraries,
    linked_subsets,
    needed,
    requested,
    subsets,
)
from . import flags as bits
from .common import FLAGS, MUST_NOT_COMPILE, flag, flags_path

SUBSETS = "VkGraphicsPipelineLibraryFlagsEXT"
BUFFERS = flag("DESCRIPTOR_BUFFER_BIT_EXT")
REPRESENTATIONS = flag("CAPTURE_INTERNAL_REPRESENTATIONS_BIT_KHR")


class Demand(NamedTuple):
    """A pipeline with one flag needs libraries with another."""

    identifier: str
    flag: int
    of_libraries: int


def _same(identifier: str, bit: int) -> Demand:
    return Demand(identifier, bit, bit)


DEMANDS = {
    vk.VkGraphicsPipelineCreateInfo: (
        Demand("flags-06609", flag("LINK_TIME_OPTIMIZATION_BIT_EXT"), bits.RETAIN),
        _same("flags-06610", bits.RETAIN),
        _same("flags-10191", flag("EXECUTION_GRAPH_BIT_AMDX")),
        _same("pLibraries-11594", bits.UNMIXED),
        _same("flags-11273", HEAPS),
        _same("flags-12355", BUFFERS),
        _same("flags-12357", bits.UNPROTECTED),
        _same("flags-12359", bits.PROTECTED),
    ),
    vk.VkRayTracingPipelineCreateInfoKHR: (
        _same("flags-03594", bits.REPLAY),
        _same("flags-04718", bits.SKIP_BOXES),
        _same("flags-04719", bits.SKIP_TRIANGLES),
        _same("flags-04720", bits.ANY_HIT),
        _same("flags-04721", bits.CLOSEST_HIT),
        _same("flags-04722", bits.INTERSECTION),
        _same("flags-04723", bits.MISS),
        _same("pLibraries-11598", bits.OPACITY),
        _same("flags-08701", bits.DISPLACEMENT),
        _same("flags-11275", HEAPS),
        _same("flags-12361", BUFFERS),
    ),
}
# Flags that a pipeline must have if a library has them.
INHERITED = {
    vk.VkGraphicsPipelineCreateInfo: (
        ("flags-11274", HEAPS),
        ("flags-12356", BUFFERS),
        ("flags-12358", bits.UNPROTECTED),
        ("flags-12360", bits.PROTECTED),
    ),
    vk.VkRayTracingPipelineCreateInfoKHR: (("flags-11276", HEAPS), ("flags-12362", BUFFERS)),
}
MISSING = (("flags-08901", PRE_RASTERIZATION), ("flags-08899", VERTEX_INPUT), ("flags-08909", FRAGMENTS))


@checks
def only_libraries_are_linked(linked: vk.VkPipelineLibraryCreateInfoKHR) -> Findings:
    for index, library in enumerate(linked.pLibraries):
        if library.described and not library.flags & LIBRARY:
            yield "pLibraries-03381", f"{show(linked).pLibraries[index]} was created without {named(FLAGS, LIBRARY)}"


@checks
@only_if(has_extras)
def flags_agree(info: Info | vk.VkRayTracingPipelineCreateInfoKHR) -> Findings:
    flags = flags_of(info)
    for library in libraries(info):
        for demand in DEMANDS[type(info)]:
            if flags & demand.flag and not library.flags & demand.of_libraries:
                yield (
                    demand.identifier,
                    f"{flags_path(info)} has {named(FLAGS, demand.flag)}, but the library {library} was created "
                    f"without {named(FLAGS, demand.of_libraries)}",
                )
        for identifier, bit in INHERITED[type(info)]:
            if library.flags & bit and not flags & bit:
                yield identifier, f"{flags_path(info)} lacks {named(FLAGS, bit)}, which the library {library} has"
        if library.uses_identifiers and not flags & MUST_NOT_COMPILE:
            yield (
                "VUID-VkPipelineLibraryCreateInfoKHR-pLibraries-06855",
                f"{flags_path(info)} needs {named(FLAGS, MUST_NOT_COMPILE)}, as the library {library} has a stage "
                "that was given by a module identifier",
            )


@checks
@only_if(has_extras)
def representations_are_captured_by_all(info: Info) -> Findings:
    captures, has_state = flags_of(info) & REPRESENTATIONS != 0, requested(info) != 0
    some_capture = any(library.flags & REPRESENTATIONS for library in libraries(info))
    if has_state and some_capture and not captures:
        yield "pLibraries-06647", f"{flags_path(info)} lacks {named(FLAGS, REPRESENTATIONS)}, which a library has"
    for library in libraries(info):
        if library.flags & REPRESENTATIONS:
            continue
        if has_state and captures:
            yield "flags-06645", f"{flags_path(info)} has {named(FLAGS, REPRESENTATIONS)}, which {library} lacks"
        if some_capture:
            yield "pLibraries-06646", f"{library} lacks {named(FLAGS, REPRESENTATIONS)}, which another library has"


@checks
@only_if(has_extras)
def each_subset_comes_once(info: Info) -> Findings:
    seen = subsets(info)
    for library in libraries(info):
        if again := seen & library.subsets:
            yield "pLibraries-06611", f"{show(info)} already has {named(SUBSETS, again)}, and {library} brings it again"
        seen |= library.subsets


@checks
@only_if(has_extras)
def only_libraries_are_incomplete(info: Info) -> Findings:
    if not knows_libraries(info):
        return
    present = subsets(info) | linked_subsets(info)
    if flags_of(info) & LIBRARY:
        if present == ALL_SUBSETS and not features.shaderMeshEnqueue:
            yield (
                "flags-06608",
                f"{flags_path(info)} has {named(FLAGS, LIBRARY)}, but the pipeline has all four subsets",
            )
        return
    # Without pre-rasterization state, there is no telling which of the others are needed.
    missing = needed(info) & ~present if present & PRE_RASTERIZATION else PRE_RASTERIZATION
    for identifier, subset in MISSING:
        if missing & subset:
            yield (
                identifier,
                f"{show(info)} is no library, but neither has nor links {named(SUBSETS, missing & subset)}",
            )
