"""Generated commands obey the rules of draws if their layout draws, apart from what its tokens supply.

That depends on an argument, so the rules are called from here, and their verdicts are not cached.
"""

from collections.abc import Callable
from typing import Any

from ... import Findings, checks, features, tracks_before, vk
from ...api.inspection import separately
from ...knowledge.bind_points import GRAPHICS, NO_POINT
from ...knowledge.bound import is_certain, program_on, why_unbound
from ...models.used_descriptors import Generated
from . import (
    assembly,
    attachments,
    blending,
    inherited,
    input_attachments,
    missing_state,
    programs,
    queries,
    rasterization,
    resolves,
    samples,
    shader_objects,
    vertices,
    viewports,
)

Rules = tuple[Callable[[Any], Findings], ...]

# These hold whichever shaders the device chooses: all have the same stages, state and fragment outputs.
ON_STATE: Rules = (
    attachments.render_pass,
    attachments.formats,
    attachments.pipeline_flags,
    attachments.contents_are_inline,
    blending.every_attachment_is_set,
    blending.formats_allow_it,
    missing_state.static_state_is_left_alone,
    programs.every_stage_is_named,
    programs.stages_can_run_in_tiles,
    programs.per_tile_draws,
    queries.queries_of_draws,
    rasterization.read_only_attachments,
    resolves.pipeline_suits_custom_resolve,
    samples.samples_of_attachments,
    samples.samples_of_instance,
    samples.sample_mask,
    samples.mixed_samples,
    samples.sample_locations,
    shader_objects.instance_suits_objects,
    shader_objects.one_kind_of_geometry,
    viewports.state_for_each_viewport,
    viewports.viewports_for_views,
    viewports.discard_rectangles,
)
ON_SHADERS: Rules = (
    attachments.fragment_regions,
    blending.equations_are_within_limits,
    blending.coverage,
    input_attachments.mappings_agree,
    input_attachments.inputs_of_objects_exist,
    rasterization.lines,
    rasterization.conservative,
    rasterization.early_tile_reads,
    resolves.object_suits_custom_resolve,
    resolves.external_format,
    samples.users_of_sample_locations,
    shader_objects.stages_follow,
    shader_objects.links_are_whole,
    shader_objects.layouts_agree,
    shader_objects.independent_meshes_have_no_task,
    viewports.one_viewport_for_primitive_rates,
)
ON_VERTICES: Rules = (
    assembly.dynamic_assembly,
    missing_state.state_of_vertex_draws,
    programs.vertex_draws_have_no_meshes,
    shader_objects.tessellation_modes_agree,
    vertices.static_strides,
    vertices.dynamic_attributes,
)
WITHOUT_FRONT_FACE = tuple(each for each in missing_state.OF_DRAWS if each.state != vk.VK_DYNAMIC_STATE_FRONT_FACE)


def _obeys(call: Generated, rules: Rules) -> Findings:
    for rule in rules:
        yield from separately(rule(call))


@checks
def draws(call: Generated) -> Findings:
    layout = call.pGeneratedCommandsInfo.indirectCommandsLayout
    if layout.bind_point != GRAPHICS:
        return
    if layout.sets_front_face:
        yield from separately(missing_state.all_are_set(call.commandBuffer, WITHOUT_FRONT_FACE))
    else:
        yield from separately(missing_state.all_are_set(call.commandBuffer, missing_state.OF_DRAWS))
    yield from _obeys(call, ON_STATE)
    if not layout.chooses_shaders:
        yield from _obeys(call, ON_SHADERS)


@checks
def vertex_draws(call: vk.vkCmdExecuteGeneratedCommandsNV) -> Findings:
    """The specification has none of these statements for the other command. A shader group has its own vertex input."""
    layout = call.pGeneratedCommandsInfo.indirectCommandsLayout
    if layout.draws_vertices and not layout.chooses_shaders:
        yield from separately(vertices.buffers_are_bound(call.commandBuffer, layout.vertex_bindings))
        yield from _obeys(call, ON_VERTICES)


@checks
def pipeline_is_bound(call: Generated) -> Findings:
    """An execution set without its initial pipeline has a statement of its own."""
    commands, layout = call.commandBuffer, call.pGeneratedCommandsInfo.indirectCommandsLayout
    bound = commands.recording.bound
    if features.shaderObject or layout.chooses_shaders or layout.bind_point == NO_POINT:
        return
    if not program_on(bound, layout.bind_point).has_pipeline and is_certain(bound):
        yield "None-08606", f"vkCmdBindPipeline has bound no pipeline for {layout} in {commands}{why_unbound(bound)}"


@checks
def still_inherits(call: vk.vkCmdExecuteGeneratedCommandsNV) -> Findings:
    """The other command cannot be in a secondary."""
    if call.pGeneratedCommandsInfo.indirectCommandsLayout.bind_point == GRAPHICS:
        yield from _obeys(call, (inherited.still_inherits,))


@tracks_before
def drawn(call: vk.vkCmdExecuteGeneratedCommandsNV) -> None:
    layout = call.pGeneratedCommandsInfo.indirectCommandsLayout
    if call.commandBuffer.recording.inheritance.viewports and layout.bind_point == GRAPHICS:
        inherited.note_reliance(call.commandBuffer)
