"""Input assembly: the topology, primitive restart and indices."""

from ... import Findings, checks, features, limits, named, show, vk
from ...api.caching import cached
from ...api.facts import listed_extensions
from ...api.wording import located
from ...generated.spirv import BuiltIn
from ...knowledge.bound import (
    CONTROL,
    EVALUATION,
    GEOMETRY,
    VERTEX,
    drawn_with,
    is_certain,
    is_dynamic_now,
    rasterizes,
    shader_at,
    value,
    why_unbound,
)
from ...knowledge.comparisons import needs
from ...knowledge.pipeline_state import input_assembly_state, is_dynamic
from ...knowledge.work import DirectIndexedDraw, IndexedDraw, VertexDraw
from ...models.spirv.questions import uses_output
from ...state.bound import Bound
from .common import CLASSES, PATCHES, POINTS, TOPOLOGY, UNKNOWN, about, assembled

RESTART = vk.VK_DYNAMIC_STATE_PRIMITIVE_RESTART_ENABLE
ADJACENT = frozenset(range(vk.VK_PRIMITIVE_TOPOLOGY_LINE_LIST_WITH_ADJACENCY, vk.VK_PRIMITIVE_TOPOLOGY_PATCH_LIST))
LISTS = (
    vk.VK_PRIMITIVE_TOPOLOGY_POINT_LIST,
    vk.VK_PRIMITIVE_TOPOLOGY_LINE_LIST,
    vk.VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST,
    vk.VK_PRIMITIVE_TOPOLOGY_LINE_LIST_WITH_ADJACENCY,
    vk.VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST_WITH_ADJACENCY,
)


def _may_restart(of_lists: str, of_patches: str, topology: int, shown: object) -> Findings:
    yield from needs(of_lists, topology in LISTS, "primitiveTopologyListRestart", shown)
    is_patches = topology == vk.VK_PRIMITIVE_TOPOLOGY_PATCH_LIST
    yield from needs(of_patches, is_patches, "primitiveTopologyPatchListRestart", shown)


@checks
def static_assembly(info: vk.VkGraphicsPipelineCreateInfo) -> Findings:
    state = input_assembly_state(info)
    if not state or is_dynamic(info, TOPOLOGY):
        return
    topology, shown = state.topology, show(state).topology
    if state.primitiveRestartEnable and not is_dynamic(info, RESTART):
        yield from _may_restart(
            of_lists="VUID-VkPipelineInputAssemblyStateCreateInfo-topology-06252",
            of_patches="VUID-VkPipelineInputAssemblyStateCreateInfo-topology-06253",
            topology=topology,
            shown=f"{show(state).primitiveRestartEnable} with {shown}",
        )
    is_patches, is_fan = (
        topology == vk.VK_PRIMITIVE_TOPOLOGY_PATCH_LIST,
        topology == vk.VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN,
    )
    yield from needs(
        "VUID-VkPipelineInputAssemblyStateCreateInfo-topology-00429", topology in ADJACENT, "geometryShader", shown
    )
    yield from needs(
        "VUID-VkPipelineInputAssemblyStateCreateInfo-topology-00430", is_patches, "tessellationShader", shown
    )
    if listed_extensions.VK_KHR_portability_subset:
        yield from needs(
            "VUID-VkPipelineInputAssemblyStateCreateInfo-triangleFans-04452", is_fan, "triangleFans", shown
        )


def _about_topology(bound: Bound) -> str:
    return f"the topology is {named('VkPrimitiveTopology', value(bound, TOPOLOGY))}"


def _lacks_point_size(bound: Bound) -> bool:
    shader = shader_at(bound.graphics, VERTEX)
    if not shader or bound.graphics.stages & (EVALUATION | GEOMETRY) or features.maintenance5 or not rasterizes(bound):
        return False
    return not uses_output(shader, BuiltIn.PointSize)


@checks
@cached
def dynamic_assembly(call: VertexDraw) -> Findings:
    bound = drawn_with(call.commandBuffer)
    if not bound or (primitives := assembled(bound)) == UNKNOWN:
        return
    program, pipeline = bound.graphics, bound.graphics.pipeline
    if is_dynamic_now(bound, RESTART) and value(bound, RESTART):
        shown = f"{_about_topology(bound)}, and primitive restart with it"
        yield from _may_restart(
            of_lists="None-09637", of_patches="None-10909", topology=value(bound, TOPOLOGY), shown=shown
        )
    if not is_dynamic_now(bound, TOPOLOGY):
        return
    if program.stages & CONTROL and primitives != PATCHES:
        yield "primitiveTopology-10286", f"{_about_topology(bound)}, but tessellation by {about(program)} needs patches"
    elif primitives == PATCHES and not program.stages & CONTROL:
        yield "primitiveTopology-10747", f"{_about_topology(bound)}, but there is no tessellation in {about(program)}"
    elif primitives == POINTS and _lacks_point_size(bound):
        yield "primitiveTopology-10748", f"{_about_topology(bound)}, but the vertex shader does not write PointSize"
    own = pipeline.state.vertex_input.topology if pipeline else value(bound, TOPOLOGY)
    if CLASSES.get(own, primitives) != primitives and not limits.dynamicPrimitiveTopologyUnrestricted:
        yield (
            "dynamicPrimitiveTopologyUnrestricted-07500",
            f"{_about_topology(bound)}, which is not in the class of {named('VkPrimitiveTopology', own)} of {pipeline}",
        )


# Indices


@checks
def restart_index(call: vk.vkCmdSetPrimitiveRestartIndexEXT) -> Findings:
    yield from needs("primitiveRestartIndex-12395", True, "primitiveRestartIndex", "this command")


@checks
@cached
def index_buffer(call: IndexedDraw) -> Findings:
    bound = call.commandBuffer.recording.bound
    indices = bound.indices
    if not indices.index_size and not features.maintenance6 and is_certain(bound):
        yield "None-07312", f"vkCmdBindIndexBuffer has not been called in {call.commandBuffer}{why_unbound(bound)}"
    if indices.index_size and indices.restart_index.bit_length() > 8 * indices.index_size:
        yield (
            "primitiveRestartIndex-12401",
            f"vkCmdSetPrimitiveRestartIndexEXT has set {indices.restart_index:#x}, which does not fit the "
            f"{8 * indices.index_size} bits of an index",
        )


def _indices_exist(bound: Bound, part: vk.vkCmdDrawIndexed | vk.VkMultiDrawIndexedInfoEXT) -> Findings:
    indices, pipeline = bound.indices, bound.graphics.pipeline
    if (part.firstIndex + part.indexCount) * indices.index_size <= indices.size or not part.indexCount:
        return
    if (
        not indices.is_null
        and not features.robustBufferAccess2
        and not (pipeline and pipeline.drawing.has_robust_vertices)
    ):
        yield (
            "robustBufferAccess2-08798",
            located(
                f"{show(part).indexCount} from {show(part).firstIndex} exceeds the "
                f"{indices.size // indices.index_size} indices that are bound",
                related={"they were bound here": indices.site},
            ),
        )


@checks
def indices_exist(call: DirectIndexedDraw) -> Findings:
    bound = call.commandBuffer.recording.bound
    if isinstance(call, vk.vkCmdDrawIndexed):
        yield from _indices_exist(bound, call)
    else:
        for part in call.pIndexInfo:
            yield from _indices_exist(bound, part)
