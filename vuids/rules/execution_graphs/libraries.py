"""The stages and the libraries that an execution graph is made of."""

from ... import Findings, checks, named, show, vk
from ...knowledge.bind_points import COMPUTE, EXECUTION_GRAPH, GRAPHICS
from ...knowledge.comparisons import needs
from ...knowledge.descriptor_sets import signature_of
from ...knowledge.pipeline_state import FRAGMENTS, HEAPS, PRE_RASTERIZATION, GraphInfo, flags_of
from ...models.push_constants import key_of_ranges
from ...state import Pipeline
from ...state.descriptors import PipelineLayout
from .nodes import IN_GRAPH

FLAGS = "VkPipelineCreateFlags2"


@checks
def is_enabled(call: vk.vkCreateExecutionGraphPipelinesAMDX) -> Findings:
    yield from needs("shaderEnqueue-09124", True, "shaderEnqueue", "this command")


@checks
def stages_compute(info: GraphInfo) -> Findings:
    for stage in info.pStages:
        if stage.stage != vk.VK_SHADER_STAGE_COMPUTE_BIT:
            yield "stage-09128", f"{show(stage).stage} must be VK_SHADER_STAGE_COMPUTE_BIT"


def _is_compatible(layout: PipelineLayout, library: Pipeline) -> bool:
    linked = library.layout
    if key_of_ranges(layout.push_ranges) != key_of_ranges(linked.push_ranges) or len(linked.sets) > len(layout.sets):
        return False
    for number, slot in enumerate(linked.sets):
        own, other = signature_of(layout.sets[number].definition), signature_of(slot.definition)
        if own and other and own != other:
            return False
    return True


def _can_be_linked(info: GraphInfo, library: Pipeline, shown: object) -> Findings:
    if library.bind_point not in (COMPUTE, GRAPHICS, EXECUTION_GRAPH):
        yield (
            "pLibraryInfo-09133",
            f"{shown} is for {named('VkPipelineBindPoint', library.bind_point)}, so has no nodes",
        )
        return
    if library.bind_point != EXECUTION_GRAPH and not library.flags & IN_GRAPH:
        yield "pLibraryInfo-10181", f"{shown} was created without {named(FLAGS, IN_GRAPH)}"
    if library.bind_point == GRAPHICS:
        yield from needs("shaderMeshEnqueue-10182", True, "shaderMeshEnqueue", f"{shown}, a graphics pipeline,")
        wanted = PRE_RASTERIZATION if library.state.pre_rasterization.discards else PRE_RASTERIZATION | FRAGMENTS
        if missing := wanted & ~library.subsets:
            yield "pLibraryInfo-10183", f"{shown} lacks {named('VkGraphicsPipelineLibraryFlagsEXT', missing)}"
    if library.flags & HEAPS & ~flags_of(info):
        yield "flags-11272", f"{shown} was created with {named(FLAGS, HEAPS)}, which the graph lacks"
    if library.layout.given and (layout := info.layout) and not _is_compatible(layout, library):
        yield "pLibraryInfo-09131", f"{shown} was created with a layout that is not compatible with {layout}"


@checks
def libraries_can_be_linked(info: GraphInfo) -> Findings:
    if linked := info.pLibraryInfo:
        for index, library in enumerate(linked.pLibraries):
            if library.described:
                yield from _can_be_linked(info, library, show(linked).pLibraries[index])
