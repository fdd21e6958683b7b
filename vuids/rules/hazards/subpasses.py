"""The dependencies and layout transitions of a render pass object."""

from ... import tracks, tracks_before, vk
from ...knowledge.formats import DEPTH, DEPTH_STENCIL, STENCIL
from ...knowledge.layout_names import unlike_aspects
from ...knowledge.spans import rendered_parts
from ...knowledge.stages import ALL_COMMANDS
from ...state import RenderPass
from ...state.hazards import ANY_SUBPASS, EVERYWHERE, IMPLICIT, INSIDE, NEW_INSTANCE, OUTSIDE, Log
from ...state.render_passes import Dependency, Description, Rendering, Subpass
from .attachments import COLOR_READ, COLOR_WRITE, DEPTH_READ, DEPTH_WRITE, enter, load, store, view_at
from .dependencies import TRANSITIONING
from .log import Masks, add_barrier, log_of, touch_part

EXTERNAL = vk.VK_SUBPASS_EXTERNAL
_WRITES = COLOR_WRITE | DEPTH_WRITE
IMPLICIT_FIRST = Masks(0, 0, ALL_COMMANDS, vk.VK_ACCESS_2_INPUT_ATTACHMENT_READ_BIT | COLOR_READ | DEPTH_READ | _WRITES)
IMPLICIT_LAST = Masks(ALL_COMMANDS, _WRITES, 0, 0)
READ_ONLY = (
    vk.VK_IMAGE_LAYOUT_READ_ONLY_OPTIMAL,
    vk.VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL,
    vk.VK_IMAGE_LAYOUT_DEPTH_STENCIL_READ_ONLY_OPTIMAL,
    vk.VK_IMAGE_LAYOUT_DEPTH_READ_ONLY_OPTIMAL,
)


def _number(index: int) -> int:
    """Subpasses past the numbers share the last, which can only hide a hazard."""
    return min(index + 1, INSIDE - 1)


def _depend(log: Log, given: Dependency) -> None:
    masks = Masks(given.source_stages, given.source_accesses, given.destination_stages, given.destination_accesses)
    entry = add_barrier(log, masks, None, EVERYWHERE)
    entry.source = OUTSIDE if given.source == EXTERNAL else _number(given.source)
    entry.target = ANY_SUBPASS if given.destination == EXTERNAL else _number(given.destination)


def _connects(render_pass: RenderPass, source: int, destination: int) -> bool:
    return any(each.source == source and each.destination == destination for each in render_pass.dependencies)


def _layouts_in(subpass: Subpass, index: int) -> tuple[int, int]:
    """Those of an attachment and of its stencil aspect; undefined if the subpass does not use it."""
    for slot in subpass.slots():
        if slot.used and slot.index == index:
            return slot.layout, slot.stencil_layout
    return vk.VK_IMAGE_LAYOUT_UNDEFINED, vk.VK_IMAGE_LAYOUT_UNDEFINED


def _changed(rendering: Rendering, index: int, old: tuple[int, int], new: tuple[int, int]) -> int:
    """The aspects of an attachment that have a transition between these layouts."""
    view = view_at(rendering, rendering.views[index], index) if index < len(rendering.views) else None
    if not view or (old[0] == new[0] and old[1] == new[1]):
        return 0
    unlike = unlike_aspects(old[0], new[0]) & DEPTH | unlike_aspects(old[1], new[1]) & STENCIL
    if view.image.aspects & DEPTH_STENCIL:
        return unlike & view.image.aspects
    return view.aspects if unlike & DEPTH else 0


def _changed_at_edge(rendering: Rendering, render_pass: RenderPass, index: int, is_end: bool) -> int:
    described = render_pass.attachments[index]
    subpass = described.last_subpass if is_end else described.first_subpass
    if subpass >= len(render_pass.subpasses):
        return 0
    inner = _layouts_in(render_pass.subpasses[subpass], index)
    if is_end:
        return _changed(rendering, index, inner, (described.final_layout, described.stencil_final_layout))
    return _changed(rendering, index, (described.initial_layout, described.stencil_initial_layout), inner)


def _transition(log: Log, rendering: Rendering, render_pass: RenderPass, index: int, aspects: int) -> None:
    if aspects and (view := view_at(rendering, rendering.views[index], index)):
        for part in rendered_parts(view, aspects, rendering.layers, render_pass.view_mask):
            touch_part(log, TRANSITIONING, view.image, part)


def _depend_implicitly(log: Log, render_pass: RenderPass, described: Description, is_end: bool) -> None:
    if is_end and not _connects(render_pass, described.last_subpass, EXTERNAL):
        add_barrier(log, IMPLICIT_LAST, None, EVERYWHERE | IMPLICIT).source = INSIDE
    elif not is_end and not _connects(render_pass, EXTERNAL, described.first_subpass):
        add_barrier(log, IMPLICIT_FIRST, None, EVERYWHERE | IMPLICIT).target = _number(described.first_subpass)


def _cross_edge(log: Log, rendering: Rendering, render_pass: RenderPass, is_end: bool) -> None:
    """Into or out of the render pass: its external dependencies, given and implicit, with the transitions in them.

    A transition also lies in the dependencies that lead to its first subpass, or from its last.
    """
    has_transitions = False
    for index, described in enumerate(render_pass.attachments):
        if _changed_at_edge(rendering, render_pass, index, is_end):
            has_transitions = True
            _depend_implicitly(log, render_pass, described, is_end)
    for dependency in render_pass.dependencies:
        is_inner = dependency.source < dependency.destination < EXTERNAL
        if (dependency.destination if is_end else dependency.source) == EXTERNAL or (is_inner and has_transitions):
            _depend(log, dependency)
    for index in range(len(render_pass.attachments) if has_transitions else 0):
        _transition(log, rendering, render_pass, index, _changed_at_edge(rendering, render_pass, index, is_end))


def _move_on(log: Log, rendering: Rendering, render_pass: RenderPass, index: int) -> None:
    """Where no dependency leads straight from its last subpass to this one, the transition's place is not known.

    One between read-only layouts is for the driver to order.
    """
    new, earlier = _layouts_in(rendering.subpass, index), rendering.subpass_index
    while new[0] and earlier:
        earlier -= 1
        old = _layouts_in(render_pass.subpasses[earlier], index)
        if old[0]:
            is_drivers = old[0] in READ_ONLY and new[0] in READ_ONLY
            if not is_drivers and _connects(render_pass, earlier, rendering.subpass_index):
                _transition(log, rendering, render_pass, index, _changed(rendering, index, old, new))
            return


@tracks
def begun(call: vk.vkCmdBeginRenderPass | vk.vkCmdBeginRenderPass2) -> None:
    if log := log_of(call.commandBuffer):
        rendering = call.commandBuffer.recording.rendering
        enter(log, _number(0), NEW_INSTANCE)
        _cross_edge(log, rendering, call.pRenderPassBegin.renderPass, False)
        load(log, rendering)


@tracks_before
def subpass_ended(
    call: vk.vkCmdNextSubpass | vk.vkCmdNextSubpass2 | vk.vkCmdEndRenderPass | vk.vkCmdEndRenderPass2,
) -> None:
    if log := log_of(call.commandBuffer):
        store(log, call.commandBuffer.recording.rendering)


@tracks
def advanced(call: vk.vkCmdNextSubpass | vk.vkCmdNextSubpass2) -> None:
    log, rendering = log_of(call.commandBuffer), call.commandBuffer.recording.rendering
    render_pass = rendering.render_pass
    if not log or not render_pass or rendering.subpass_index >= len(render_pass.subpasses):
        return
    enter(log, _number(rendering.subpass_index), 0)
    for dependency in render_pass.dependencies:
        if dependency.source < dependency.destination == rendering.subpass_index:
            _depend(log, dependency)
    for index in range(len(render_pass.attachments)):
        _move_on(log, rendering, render_pass, index)
    load(log, rendering)


@tracks
def ended(call: vk.vkCmdEndRenderPass | vk.vkCmdEndRenderPass2) -> None:
    if log := log_of(call.commandBuffer):
        rendering = call.commandBuffer.recording.rendering
        if render_pass := rendering.render_pass:
            _cross_edge(log, rendering, render_pass, True)
        enter(log, 0, 0)
