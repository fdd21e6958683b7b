"""The descriptors that the bound shaders certainly use.

Only an element that a shader names by a constant counts, and only in a binding that must be valid when the work is
recorded. So a command's cost depends on its shaders, and never on the size of a set.
"""

from collections.abc import Iterator
from typing import NamedTuple

from .. import current, named, tracks, vk
from ..api.caching import may_use_cache
from ..api.containers import List
from ..knowledge.bind_points import (
    COMPUTE,
    DATA_GRAPH,
    EXECUTION_GRAPH,
    GRAPHICS,
    NO_POINT,
    RAY_TRACING,
    SUBPASS_SHADING,
)
from ..knowledge.bound import bit
from ..knowledge.descriptor_kinds import (
    COMBINED,
    INLINE,
    INPUT_ATTACHMENT,
    SAMPLER,
    SAMPLERS,
    TYPES,
    UNJUDGED,
    serves_as,
)
from ..knowledge.descriptor_sets import (
    INDEPENDENT_SETS,
    definition_of,
    sampler_of,
    signature_of,
    work_out_compatibility,
)
from ..knowledge.digests import SEED, mixed
from ..knowledge.work import Dispatch, GraphDispatch, Work
from ..state import ImageView, Sampler, Shader, ShaderObject
from ..state.bound import Program
from ..state.bound_sets import BOUND, PUSHED, BoundSet
from ..state.descriptors import WRITTEN, Binding, Definition, Descriptor
from ..state.pipelines import Layout
from ..state.render_passes import Attachment
from ..state.shaders import UNKNOWN, ShaderDescriptor
from .bound_sets import contents_of, sets_at
from .image_layouts import Use, use_of_view
from .spirv.wording import in_shader

Rays = vk.vkCmdTraceRaysKHR | vk.vkCmdTraceRaysIndirectKHR | vk.vkCmdTraceRaysIndirect2KHR | vk.vkCmdTraceRaysNV
Generated = vk.vkCmdExecuteGeneratedCommandsEXT | vk.vkCmdExecuteGeneratedCommandsNV
Run = Work | Rays | Generated
"""The commands that run the shaders of a bind point."""

FEEDBACK_CONTROL = vk.VK_RENDERING_LOCAL_READ_CONCURRENT_ACCESS_CONTROL_BIT_KHR
BUFFER_PIPELINE = vk.VK_PIPELINE_CREATE_DESCRIPTOR_BUFFER_BIT_EXT


class Used(NamedTuple):
    shader: Shader
    variable: ShaderDescriptor
    element: int
    uses: int  # of this element: `READ`, `WRITTEN` and the like of state/shaders.py
    slot: BoundSet
    definition: Definition
    binding: Binding
    descriptor: Descriptor  # in any state


# Programs


def _generated_point(call: Generated) -> int:
    """NO_POINT where the device chooses among shaders."""
    layout = call.pGeneratedCommandsInfo.indirectCommandsLayout
    return NO_POINT if layout.chooses_shaders else layout.bind_point


def point_of(call: Run | GraphDispatch) -> int:
    if isinstance(call, GraphDispatch):
        return EXECUTION_GRAPH
    if isinstance(call, Generated):
        return _generated_point(call)
    if isinstance(call, Rays):
        return RAY_TRACING
    if isinstance(call, vk.vkCmdSubpassShadingHUAWEI):
        return SUBPASS_SHADING
    return COMPUTE if isinstance(call, Dispatch) else GRAPHICS


def program_at(point: int) -> Program | None:
    """None if it is not known."""
    bound = current.command_buffer.recording.bound
    if point == GRAPHICS:
        return bound.graphics if bound.graphics.is_known else None
    if point == COMPUTE:
        return bound.compute if bound.compute.is_known else None
    if point == RAY_TRACING:
        return bound.ray_tracing if bound.ray_tracing.is_known else None
    if point in (EXECUTION_GRAPH, DATA_GRAPH):
        graph = bound.execution_graph if point == EXECUTION_GRAPH else bound.data_graph
        return graph if graph.is_known and not current.command_buffer.recording.graphs.has_unseen_sets else None
    return bound.subpass_shading if point == SUBPASS_SHADING and bound.subpass_shading.is_known else None


def slots_at(point: int) -> List[BoundSet]:
    return sets_at(current.command_buffer.recording.descriptors, point)


def shaders_with_layouts(program: Program) -> Iterator[tuple[Shader, Layout]]:
    """A layout that is not `given` stands for descriptor heaps."""
    if pipeline := program.pipeline:
        for shader in pipeline.shaders:
            yield shader, pipeline.layout
    for shader_object in program.objects.values():
        if own := shader_object.shader:
            yield own, shader_object.layout


def is_compatible(slot: BoundSet, layout: Layout, number: int) -> bool:
    """Of independent sets only the one is compared, as a pipeline's layout is the union of its libraries'."""
    wanted = layout.sets[number]
    if slot.compatibility in (0, wanted.compatibility) or not wanted.definition:
        return True
    is_independent = (slot.layout_flags | layout.flags) & INDEPENDENT_SETS != 0
    return is_independent and signature_of(slot.definition) == signature_of(wanted.definition)


def _complete_layout(created: ShaderObject) -> None:
    layout = created.layout
    is_partial = any(not slot.present for slot in layout.sets)
    if is_partial or created.flags & vk.VK_SHADER_CREATE_INDEPENDENT_SETS_BIT_KHR:
        layout.flags = INDEPENDENT_SETS
    work_out_compatibility(layout.sets, layout.push_ranges, layout.flags)


@tracks
def objects_created(call: vk.vkCreateShadersEXT) -> None:
    for created in call.pShaders:
        if created:
            _complete_layout(created)


# Descriptors


def _fitting(slots: List[BoundSet], layout: Layout, wanted: int) -> int:
    """Those of some sets that are bound or pushed as a layout needs them."""
    numbers = 0
    for number in range(min(wanted.bit_length(), len(slots), len(layout.sets))):
        slot = slots[number]
        if wanted & bit(number) and slot.state in (BOUND, PUSHED) and is_compatible(slot, layout, number):
            numbers |= bit(number)
    return numbers


def has_its_sets(program: Program, slots: List[BoundSet]) -> bool:
    """Whether a pipeline plainly has all the sets that it uses."""
    pipeline = program.pipeline
    if not pipeline or not pipeline.drawing.needs.are_known or pipeline.flags & BUFFER_PIPELINE:
        return False
    return _fitting(slots, pipeline.layout, pipeline.drawing.needs.sets) == pipeline.drawing.needs.sets


def sets_in_use(program: Program, slots: List[BoundSet]) -> tuple[int, int]:
    """A key of the shaders, and a bit for each set that they use and that is bound or pushed as they need it."""
    key, numbers = mixed(SEED, program.has_pipeline), 0
    if (pipeline := program.pipeline) and pipeline.flags & BUFFER_PIPELINE:
        return key, 0
    if pipeline and pipeline.drawing.needs.are_known and may_use_cache():
        return pipeline.drawing.needs.shaders, _fitting(slots, pipeline.layout, pipeline.drawing.needs.sets)
    for shader, layout in shaders_with_layouts(program):
        key = mixed(key, shader.handle)
        numbers |= _fitting(slots, layout, shader.used_sets)
    return key, numbers


def count_of(slot: BoundSet, binding: Binding) -> int:
    """With the variable count that the set was allocated with."""
    bound = slot.set
    return min(binding.count, max(bound.size - binding.start, 0)) if bound and slot.state == BOUND else binding.count


def binding_of(slots: List[BoundSet], variable: ShaderDescriptor) -> Binding | None:
    """None if the host cannot tell whether its descriptors are used, or they hold no object."""
    bound = slots[variable.set].set
    number = bound.definition if bound and slots[variable.set].state == BOUND else slots[variable.set].definition
    definition = definition_of(number)
    binding = definition.binding(variable.binding) if definition else None
    return binding if binding and binding.count and binding.type != INLINE and not binding.flags & UNJUDGED else None


def used_at(shader: Shader, variable: ShaderDescriptor, element: int, slots: List[BoundSet]) -> Iterator[Used]:
    """At most one. The variable's set must be in use."""
    slot, binding = slots[variable.set], binding_of(slots, variable)
    contents, bound = contents_of(slot), slot.set
    definition = definition_of(bound.definition if bound and slot.state == BOUND else slot.definition)
    if not binding or not contents or not definition or element >= count_of(slot, binding):
        return
    if binding.first + element < len(contents.descriptors):
        descriptor = contents.descriptors[binding.first + element]
        uses = variable.elements.get(element, 0)
        yield Used(shader, variable, element, uses, slot, definition, binding, descriptor)


def used_descriptors(program: Program, slots: List[BoundSet], numbers: int) -> Iterator[Used]:
    """Those of some of the sets that `sets_in_use` gives, once for each shader and variable."""
    if not numbers:
        return
    for shader, _ in shaders_with_layouts(program):
        if not shader.used_sets & numbers:
            continue
        for variable in shader.descriptors.values():
            if numbers & bit(variable.set):
                for element in variable.elements:
                    if element != UNKNOWN:
                        yield from used_at(shader, variable, element, slots)


def is_usable(used: Used) -> bool:
    """Whether it was written with something of the kind that the shader takes it for."""
    return used.descriptor.state == WRITTEN and serves_as(TYPES[used.descriptor.type_number], used.variable.type)


def view_in(used: Used) -> ImageView | None:
    """None also if its image is gone."""
    resource = used.descriptor.resource
    view = resource.to(ImageView) if resource and used.variable.type != SAMPLER else None
    return view if view and view.basis else None


def sampler_in(used: Used) -> Sampler | None:
    """None also if it is immutable."""
    sampler = sampler_of(used.descriptor.detail) if used.variable.type in SAMPLERS else None
    return sampler if sampler and sampler.serial == used.descriptor.serial else None


def dynamic_offset(used: Used) -> int:
    position = used.binding.first_dynamic + used.element
    is_dynamic = used.binding.type in (
        vk.VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC,
        vk.VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC,
    )
    return used.slot.offsets[position] if is_dynamic and position < len(used.slot.offsets) else 0


def where(used: Used) -> str:
    """For messages."""
    variable, holder = used.variable, used.slot.set if used.slot.state == BOUND else "pushed"
    place = f"set {variable.set} ({holder}), binding {variable.binding}, element {used.element}"
    return f"the descriptor at {place}, for {in_shader(used.shader, variable.variable)},"


def layout_use(used: Used, view: ImageView) -> Use:
    layout = used.descriptor.extent
    shown = f"{where(used)} was written with {named('VkImageLayout', layout)}, which"
    if TYPES[used.descriptor.type_number] == COMBINED:
        return use_of_view("imageLayout-00344", view, layout, shown)
    return use_of_view("None-09600", view, layout, shown)


def _shows(slot: Attachment, view: ImageView) -> bool:
    attached = slot.view
    return attached is not None and attached.basis is view.basis


def is_rendered_to(view: ImageView) -> bool:
    """Whether its image is one that the current subpass renders to."""
    recording = current.command_buffer.recording
    if not recording.in_render_pass:
        return False
    subpass = recording.rendering.subpass
    return _shows(subpass.depth, view) or _shows(subpass.stencil, view) or any(_shows(c, view) for c in subpass.colors)


def is_attached(used: Used, view: ImageView) -> bool:
    """A verdict on such a descriptor depends on more than a key."""
    if (
        used.variable.type == INPUT_ATTACHMENT
        and not current.command_buffer.recording.rendering.flags & FEEDBACK_CONTROL
    ):
        return False
    return is_rendered_to(view)
