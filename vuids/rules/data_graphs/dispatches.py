"""Running a data graph: its pipeline, its session, and the resources in the bound sets."""

from collections.abc import Iterator

from ... import Findings, checks, current, features, limits, named, show, tracks, vk
from ...api.driver import ask_all, blank
from ...knowledge.allocations import handle_type_names
from ...knowledge.attachments import as_view
from ...knowledge.bind_points import DATA_GRAPH
from ...knowledge.bound import is_certain, why_unbound
from ...knowledge.descriptor_kinds import UNJUDGED
from ...knowledge.descriptor_sets import definition_of
from ...models.bound_sets import contents_of
from ...models.image_layouts import Use, is_in, need, use_of_view
from ...models.used_descriptors import BUFFER_PIPELINE, is_compatible, program_at, slots_at
from ...state import DeviceMemory, ImageView, Pipeline, Tensor, TensorView
from ...state.bound_sets import BOUND, DISTURBED, IN_BUFFER, UNBOUND
from ...state.descriptors import UNWRITTEN, WRITTEN, Descriptor
from ...state.graphs import GraphResource
from .sessions import TAKES_MEMORY
from .support import OPTICAL_FLOW, foreign_handle_types, offers_of

Dispatch = vk.vkCmdDispatchDataGraphARM

CACHED_FLAGS = (
    vk.VK_DATA_GRAPH_OPTICAL_FLOW_EXECUTE_INPUT_UNCHANGED_BIT_ARM
    | vk.VK_DATA_GRAPH_OPTICAL_FLOW_EXECUTE_REFERENCE_UNCHANGED_BIT_ARM
    | vk.VK_DATA_GRAPH_OPTICAL_FLOW_EXECUTE_INPUT_IS_PREVIOUS_REFERENCE_BIT_ARM
    | vk.VK_DATA_GRAPH_OPTICAL_FLOW_EXECUTE_REFERENCE_IS_PREVIOUS_INPUT_BIT_ARM
)


def _bound_graph() -> Pipeline | None:
    """None also where its sets are not known."""
    program = program_at(DATA_GRAPH)
    return program.pipeline if program else None


@checks
def pipeline_is_bound(call: Dispatch) -> Findings:
    bound = call.commandBuffer.recording.bound
    if not bound.data_graph.has_pipeline and is_certain(bound):
        yield "None-09799", f"vkCmdBindPipeline has bound no data graph in {call.commandBuffer}{why_unbound(bound)}"
    if (pipeline := bound.data_graph.pipeline) and pipeline is not call.session.pipeline:
        yield "dataGraphPipeline-09951", f"{show(call).session} was created for another pipeline than {pipeline}"


@checks
def session_has_memory(call: Dispatch) -> Findings:
    session = call.session
    for wanted in ask_all(
        vk.vkGetDataGraphPipelineSessionBindPointRequirementsARM,
        current.device,
        blank(vk.VkDataGraphPipelineSessionBindPointRequirementsInfoARM, session=session),
        element=vk.VkDataGraphPipelineSessionBindPointRequirementARM,
    ):
        point = session.points.get(wanted.bindPoint)
        count = sum(memory is not None for memory in point.bound.values()) if point else 0
        if wanted.bindPointType == TAKES_MEMORY and count < wanted.numObjects:
            yield (
                "session-09796",
                f"{show(call).session} has memory for {count} of the {wanted.numObjects} objects of "
                f"{named('VkDataGraphPipelineSessionBindPointARM', wanted.bindPoint)}",
            )


# Optical flow


@checks
def flow_suits(call: Dispatch) -> Findings:
    flow = call.pInfo.find(vk.VkDataGraphPipelineOpticalFlowDispatchInfoARM) if call.pInfo else None
    if not flow or not (pipeline := call.commandBuffer.recording.bound.data_graph.pipeline):
        return
    has_cache = call.session.flags & vk.VK_DATA_GRAPH_PIPELINE_SESSION_CREATE_OPTICAL_FLOW_CACHE_BIT_ARM != 0
    if flow.flags & CACHED_FLAGS and not has_cache:
        yield "pInfo-09964", f"{show(flow).flags} reuses earlier inputs, but {call.session} has no cache for them"
    if not pipeline.graph.is_optical_flow:
        yield "nodeType-09980", f"{show(flow)} is given, but {pipeline} is no node for optical flow"
    elif flow.meanFlowL1NormHint > pipeline.graph.longer_side:
        yield (
            "VUID-VkDataGraphPipelineOpticalFlowDispatchInfoARM-meanFlowL1NormHint-09976",
            f"{show(flow).meanFlowL1NormHint} exceeds the longer side of the images ({pipeline.graph.longer_side})",
        )


@checks
def family_has_flow(call: Dispatch) -> Findings:
    pool, pipeline = call.commandBuffer.pool, call.commandBuffer.recording.bound.data_graph.pipeline
    if not pipeline or not pipeline.graph.is_optical_flow:
        return
    for offer in offers_of(current.device.physical_device, pool.family):
        if offer.operation.name == OPTICAL_FLOW:
            return
    yield "commandBuffer-09941", f"{pipeline} is for optical flow, which queue family {pool.family} of {pool} lacks"


# Resources


def _where(pipeline: Pipeline, resource: GraphResource) -> str:
    return f"set {resource.set}, binding {resource.binding} of {pipeline}"


def _set_fits(pipeline: Pipeline, resource: GraphResource) -> Findings:
    slots, number, shown = slots_at(DATA_GRAPH), resource.set, _where(pipeline, resource)
    bound, wants_buffers = current.command_buffer.recording.bound, pipeline.flags & BUFFER_PIPELINE != 0
    state = slots[number].state if number < len(slots) else UNBOUND
    if state == UNBOUND:
        if is_certain(bound):
            yield "None-09797", f"{shown} is in a set that is not bound for data graphs{why_unbound(bound)}"
    elif state == BOUND and wants_buffers:
        yield "None-09936", f"{shown} is in {slots[number].set}, but the pipeline is for descriptor buffers"
    elif state == IN_BUFFER and not wants_buffers:
        yield "None-09938", f"{shown} is in a descriptor buffer, but the pipeline was not created for those"
    elif state == DISTURBED or not is_compatible(slots[number], pipeline.layout, number):
        yield "None-09797", f"{shown} is in a set that was bound or disturbed with an incompatible layout"


@checks
def sets_are_bound(call: Dispatch) -> Findings:
    if not (pipeline := _bound_graph()):
        return
    judged = set()
    for resource in pipeline.graph.resources:
        if resource.set < len(pipeline.layout.sets) and resource.set not in judged:
            judged.add(resource.set)
            yield from _set_fits(pipeline, resource)


def _descriptors(pipeline: Pipeline) -> Iterator[tuple[GraphResource, Descriptor]]:
    """Those that must be valid by now."""
    slots = slots_at(DATA_GRAPH)
    for resource in pipeline.graph.resources:
        if resource.set >= min(len(slots), len(pipeline.layout.sets)) or pipeline.flags & BUFFER_PIPELINE:
            continue
        slot = slots[resource.set]
        contents, definition = contents_of(slot), definition_of(slot.definition)
        if not contents or not definition or not is_compatible(slot, pipeline.layout, resource.set):
            continue
        binding = definition.binding(resource.binding)
        if binding and binding.count and not binding.flags & UNJUDGED and binding.first < len(contents.descriptors):
            yield resource, contents.descriptors[binding.first]


def _tensor_in(descriptor: Descriptor) -> Tensor | None:
    view = descriptor.resource.to(TensorView) if descriptor.resource else None
    return basis.to(Tensor) if view and (basis := view.basis) else None


def _view_in(descriptor: Descriptor) -> ImageView | None:
    view = as_view(descriptor.resource)
    return view if view and view.basis else None


def _protection_suits(is_protected: bool, resource: GraphResource, shown: object) -> Findings:
    commands = current.command_buffer
    if is_protected and not commands.protected and not limits.protectedNoFault:
        yield "commandBuffer-09800", f"{shown} is protected, but {commands} is not"
    if resource.is_written and commands.protected and not is_protected and not limits.protectedNoFault:
        yield "commandBuffer-09801", f"{shown} is written and not protected, but {commands} is protected"


def _layout_use(pipeline: Pipeline, resource: GraphResource, view: ImageView) -> Use:
    shown = f"{_where(pipeline, resource)} was described with {named('VkImageLayout', resource.layout)}, which"
    return use_of_view("nodeType-09981", view, resource.layout, shown)


@checks
def resources_suit(call: Dispatch) -> Findings:
    if not (pipeline := _bound_graph()):
        return
    for resource, descriptor in _descriptors(pipeline):
        shown = _where(pipeline, resource)
        if descriptor.state == UNWRITTEN:
            yield "None-09935", f"{shown} has never been written"
        elif tensor := _tensor_in(descriptor):
            if not tensor.usage & vk.VK_TENSOR_USAGE_DATA_GRAPH_BIT_ARM:
                yield "pDescription-09930", f"{shown} leads to {tensor}, which lacks VK_TENSOR_USAGE_DATA_GRAPH_BIT_ARM"
            yield from _protection_suits(tensor.flags & vk.VK_TENSOR_CREATE_PROTECTED_BIT_ARM != 0, resource, shown)
        elif view := _view_in(descriptor):
            yield from _protection_suits(view.image.protected, resource, shown)
            if resource.layout and not features.unifiedImageLayouts:
                yield from is_in(_layout_use(pipeline, resource, view))
        elif descriptor.state == WRITTEN and (descriptor.resource is None or descriptor.resource.basis is None):
            yield "None-09935", f"{shown} leads to a resource that has been destroyed"


def _is_shared(identifier: str, memory: DeviceMemory, allowed: int, shown: object) -> Findings:
    if stray := memory.export_types & ~allowed:
        yield (
            identifier,
            f"{shown} has {memory}, which is exported as {handle_type_names(stray)}, but the foreign engines take "
            f"only {handle_type_names(allowed)}",
        )


@checks
def memory_suits_foreign_engines(call: Dispatch) -> Findings:
    if not (pipeline := _bound_graph()) or not pipeline.graph.engines.foreign:
        return
    _, allowed = foreign_handle_types(call.commandBuffer.pool.family, pipeline.graph.engines.foreign)
    for point in call.session.points.values():
        for memory in point.bound.values():
            if memory:
                yield from _is_shared("pNext-09952", memory, allowed, show(call).session)
    for resource, descriptor in _descriptors(pipeline):
        if (tensor := _tensor_in(descriptor)) and (basis := tensor.basis) and (backing := basis.to(DeviceMemory)):
            yield from _is_shared("pipeline-09940", backing, allowed, _where(pipeline, resource))


@tracks
def dispatched(call: Dispatch) -> None:
    if not (pipeline := _bound_graph()):
        return
    for resource, descriptor in _descriptors(pipeline):
        call.commandBuffer.refer(descriptor.resource)
        if resource.layout and not features.unifiedImageLayouts and (view := _view_in(descriptor)):
            need(_layout_use(pipeline, resource, view))
