"""Questions about a graphics pipeline as a whole, whether its create info or a linked library has the answer."""

from typing import NamedTuple

from ... import extensions, limits, vk
from ...knowledge.dynamic_states import SUBSETS_OF, has
from ...knowledge.pipeline_state import (
    FRAGMENTS,
    PRE_RASTERIZATION,
    SHADERS,
    VERTEX_INPUT,
    Info,
    input_assembly_state,
    is_dynamic,
    libraries,
    library_with,
    linked_subsets,
    multisample_state,
    own_stages,
    rasterization_state,
    subsets,
)

UNDECIDED = -1  # the state is dynamic, or comes with a later link


class ByTarget(NamedTuple):
    """Two identifiers for one mistake."""

    with_render_pass: str
    without: str


def for_target(info: Info, identifiers: ByTarget) -> str:
    return identifiers.with_render_pass if info.raw.renderPass else identifiers.without


def has_subset(info: Info, subset: int) -> bool:
    return (subsets(info) | linked_subsets(info)) & subset != 0


def all_stages(info: Info) -> int:
    stages = own_stages(info) if subsets(info) & SHADERS else 0
    for library in libraries(info):
        stages |= library.stages
    return stages


def dynamic_anywhere(info: Info, state: int) -> bool:
    if is_dynamic(info, state) and SUBSETS_OF[state] & subsets(info):
        return True
    return any(has(library.dynamic, state) for library in libraries(info))


def any_topology_goes() -> bool:
    """Else a dynamic topology must be of the class of the pipeline's."""
    return extensions.VK_EXT_extended_dynamic_state3 and limits.dynamicPrimitiveTopologyUnrestricted != 0


def topology(info: Info) -> int:
    if dynamic_anywhere(info, vk.VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY) and any_topology_goes():
        return UNDECIDED
    if assembly := input_assembly_state(info):
        return assembly.topology
    library = library_with(info, VERTEX_INPUT)
    return library.state.vertex_input.topology if library else UNDECIDED


def line_mode(info: Info) -> int:
    mode = vk.VK_LINE_RASTERIZATION_MODE_DEFAULT
    if state := rasterization_state(info):
        if lines := state.find(vk.VkPipelineRasterizationLineStateCreateInfo):
            mode = lines.raw.lineRasterizationMode
    elif library := library_with(info, PRE_RASTERIZATION):
        mode = library.state.pre_rasterization.line_mode
    return UNDECIDED if mode and dynamic_anywhere(info, vk.VK_DYNAMIC_STATE_LINE_RASTERIZATION_MODE_EXT) else mode


def is_conservative(info: Info) -> bool:
    mode = vk.VK_CONSERVATIVE_RASTERIZATION_MODE_DISABLED_EXT
    if state := rasterization_state(info):
        if conservative := state.find(vk.VkPipelineRasterizationConservativeStateCreateInfoEXT):
            mode = conservative.raw.conservativeRasterizationMode
    elif library := library_with(info, PRE_RASTERIZATION):
        mode = library.state.pre_rasterization.conservative_mode
    return mode != 0 and not dynamic_anywhere(info, vk.VK_DYNAMIC_STATE_CONSERVATIVE_RASTERIZATION_MODE_EXT)


def changes_coverage(info: Info) -> bool:
    """Whether alpha to coverage, alpha to one or sample shading is on for good."""
    to_coverage, to_one, shading = False, False, False
    if state := multisample_state(info):
        to_coverage, to_one = state.alphaToCoverageEnable != 0, state.raw.alphaToOneEnable != 0
        shading = state.sampleShadingEnable != 0
    elif library := library_with(info, FRAGMENTS):
        kept = library.state.multisample
        to_coverage, to_one, shading = kept.alpha_to_coverage, kept.alpha_to_one, kept.sample_shading
    return (
        shading
        or (to_coverage and not dynamic_anywhere(info, vk.VK_DYNAMIC_STATE_ALPHA_TO_COVERAGE_ENABLE_EXT))
        or (to_one and not dynamic_anywhere(info, vk.VK_DYNAMIC_STATE_ALPHA_TO_ONE_ENABLE_EXT))
    )
