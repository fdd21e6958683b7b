"""A pipeline keeps the situations in which it has passed the cached checks, so a frame like the last repeats none.

A key must tell apart all values of every field that is read here, as the build spares exactly those checks that read
no other field. Each key is one word, which threads may overwrite for each other without harm.
"""

import typing

from ... import Findings, checks, tracks, vk
from ...api.caching import may_use_cache, recalls, remembers
from ...api.containers import List
from ...knowledge.bound import ALL_BITS, PLACES
from ...knowledge.digests import SEED, mixed, mixed_with
from ...knowledge.dynamic_states import FRAGMENT_BITS, GEOMETRY_BITS
from ...knowledge.work import Draw
from ...state import CommandBuffer, RenderPass
from ...state.bound import Bound
from ...state.drawing import SITUATIONS
from ...state.render_passes import Attachment, Rendering, Signature, Subpass

NO_KEY = 1
_NUMBERS = {command: number for number, command in enumerate(typing.get_args(Draw))}
_GEOMETRY_PLACES = tuple(PLACES[state] for state in GEOMETRY_BITS)
_FRAGMENT_PLACES = tuple(PLACES[state] for state in FRAGMENT_BITS)


def _with_list(key: int, values: List[int]) -> int:
    for value in values:
        key = mixed(key, value)
    return mixed(key, len(values))


def _with_slot(key: int, role: int, slot: Attachment) -> int:
    if not slot.samples | slot.used:
        return key
    key = mixed(key, role << 40 | slot.samples << 1 | slot.used)
    return mixed(key, slot.format << 32 | slot.layout) if slot.used else key


def _of_subpass(subpass: Subpass) -> int:
    key = mixed_with(
        SEED, subpass.view_mask << 32 | subpass.rasterization_samples, len(subpass.colors) << 32 | len(subpass.resolves)
    )
    for index, color in enumerate(subpass.colors):
        key = _with_slot(key, index << 3, color)
    for index, resolve in enumerate(subpass.resolves):
        key = _with_slot(key, index << 3 | 1, resolve)
    key = _with_slot(_with_slot(key, 2, subpass.depth), 3, subpass.stencil)
    key = _with_slot(_with_slot(key, 4, subpass.depth_resolve), 5, subpass.stencil_resolve)
    return _with_slot(_with_slot(key, 6, subpass.shading_rate), 7, subpass.density_map)


def _of_object(subpass: Subpass, signature: Signature, render_pass: RenderPass | None) -> int:
    key = mixed_with(_of_subpass(subpass), signature.subpass_count, signature.attachments, signature.view_masks)
    return mixed_with(key, signature.dependencies, signature.options, render_pass.flags if render_pass else 0)


@tracks
def render_pass_digested(call: vk.vkCreateRenderPass | vk.vkCreateRenderPass2) -> None:
    render_pass = call.pRenderPass[0]
    for subpass in render_pass.subpasses:
        subpass.digest = _of_object(subpass, render_pass.signature, render_pass)


def _with_instance(key: int, rendering: Rendering) -> int:
    subpass = rendering.subpass
    if rendering.dynamic:
        key = mixed_with(key, _of_subpass(subpass), rendering.flags << 32 | rendering.layers)
    else:
        digest = subpass.digest or _of_object(subpass, rendering.signature, rendering.render_pass)
        key = mixed_with(key, digest, rendering.subpass_index << 32 | rendering.layers)
    remapping = rendering.remapping
    if len(remapping.locations) | len(remapping.input_indices) | remapping.depth_input | remapping.stencil_input:
        key = _with_list(_with_list(key, remapping.locations), remapping.input_indices)
        key = mixed_with(key, remapping.depth_input, remapping.stencil_input)
    if rendering.external_format | rendering.tile_shading.flags | rendering.inherited_samples:
        key = mixed_with(key, rendering.external_format, rendering.tile_shading.flags, rendering.inherited_samples)
    return key


def _with_settings(key: int, bound: Bound, known: int, places: tuple[int, ...]) -> int:
    while known:
        index = known.bit_length() - 1
        setting = bound.settings[places[index]]
        key, known = mixed_with(key, setting.value, setting.covered), known & (1 << index % 64) - 1 & ALL_BITS
    return key


def _with_state(key: int, bound: Bound) -> int:
    """Which states are dynamic follows from the pipeline."""
    dynamic, given, late = bound.dynamic, bound.given, bound.since_bind
    key = mixed_with(key, dynamic.geometry ^ given.geometry, dynamic.fragments ^ given.fragments)
    if late.geometry | late.fragments | bound.revoked.geometry | bound.revoked.fragments:
        key = mixed_with(key, late.geometry, late.fragments, bound.revoked.geometry, bound.revoked.fragments)
    if not len(bound.settings):  # nothing that has a value was ever set
        return key
    known, output = bound.known, bound.output
    key = _with_settings(mixed(key, known.geometry), bound, known.geometry, _GEOMETRY_PLACES)
    key = _with_settings(mixed(key, known.fragments), bound, known.fragments, _FRAGMENT_PLACES)
    key = _with_list(mixed_with(key, output.advanced, output.constants, output.dual_source), output.write_masks)
    key = mixed(key, bound.vertex_input.topology)
    return mixed_with(key, bound.grid_width, bound.grid_height, bound.fragment_width, bound.fragment_height)


def _switches(commands: CommandBuffer) -> int:
    recording = commands.recording
    rendering, bound = recording.rendering, recording.bound
    return (
        commands.protected
        | recording.in_render_pass << 1
        | recording.in_per_tile_execution << 2
        | recording.inheritance.viewports << 3
        | recording.inheritance.samples_by_attachment << 4
        | rendering.dynamic << 5
        | rendering.inherited << 6
        | rendering.custom_resolve_begun << 7
        | rendering.inherits_custom_resolve << 8
        | rendering.external_resolve << 9
        | rendering.multisampled_to_single << 10
        | bound.is_obscured << 11
        | bound.has_depth_slot << 12
        | bound.has_stencil_slot << 13
    )


def _unless_kept(commands: CommandBuffer, number: int) -> int:
    """The key, or 0 if the pipeline has passed under it."""
    recording = commands.recording
    bound, program = recording.bound, recording.bound.graphics
    pipeline = program.pipeline
    if not pipeline or not program.is_known or not program.has_pipeline or len(program.objects):
        return NO_KEY
    key = mixed_with(SEED, number << 16 | _switches(commands), program.stages, program.named)
    for query in recording.queries.active:
        key = mixed(key, query.query_type + 1)
    key = _with_state(_with_instance(key, recording.rendering), bound) | 1
    return 0 if any(kept == key for kept in pipeline.drawing.situations) else key


@checks
@recalls
def has_passed_before(call: Draw) -> Findings:
    if may_use_cache():
        commands = call.commandBuffer
        commands.recording.bound.verdicts.pending = _unless_kept(commands, _NUMBERS[type(call)])
    yield from ()


@checks
@remembers
def has_passed(call: Draw) -> Findings:
    bound = call.commandBuffer.recording.bound
    pipeline, key = bound.graphics.pipeline, bound.verdicts.pending
    if pipeline and may_use_cache() and key > NO_KEY:
        situations, place = pipeline.drawing.situations, (key >> 1) % SITUATIONS
        for position, kept in enumerate(situations):
            if not kept:
                place = position
                break
        situations[place] = key
    yield from ()
