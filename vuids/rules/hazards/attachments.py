"""The accesses to attachments: load, store and resolve operations, draws and clears.

Within a subpass they are all in order, so of its draws only the first that does each thing is logged.
"""

from ... import tracks, vk
from ...knowledge.formats import COLOR, DEPTH, DEPTH_STENCIL, STENCIL
from ...knowledge.spans import rendered_parts
from ...state import CommandBuffer, ImageView, Object
from ...state.hazards import ATTACHMENT, LOAD, NEW_INSTANCE, STORE, SUBPASS, UNJUDGED, WRITES, Log
from ...state.render_passes import Attachment, Rendering
from .log import Region, Use, add, begin_command, log_of, touch_region

OUTPUT = vk.VK_PIPELINE_STAGE_2_COLOR_ATTACHMENT_OUTPUT_BIT
EARLY, LATE = vk.VK_PIPELINE_STAGE_2_EARLY_FRAGMENT_TESTS_BIT, vk.VK_PIPELINE_STAGE_2_LATE_FRAGMENT_TESTS_BIT
COLOR_READ, COLOR_WRITE = vk.VK_ACCESS_2_COLOR_ATTACHMENT_READ_BIT, vk.VK_ACCESS_2_COLOR_ATTACHMENT_WRITE_BIT
DEPTH_READ = vk.VK_ACCESS_2_DEPTH_STENCIL_ATTACHMENT_READ_BIT
DEPTH_WRITE = vk.VK_ACCESS_2_DEPTH_STENCIL_ATTACHMENT_WRITE_BIT

DRAWING = Use(OUTPUT, COLOR_WRITE, ATTACHMENT | WRITES)
TESTING = Use(EARLY | LATE, DEPTH_READ, ATTACHMENT)
UPDATING = Use(EARLY | LATE, DEPTH_WRITE, ATTACHMENT | WRITES)
RATES = Use(
    vk.VK_PIPELINE_STAGE_2_FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR,
    vk.VK_ACCESS_2_FRAGMENT_SHADING_RATE_ATTACHMENT_READ_BIT_KHR,
    ATTACHMENT,
)
DENSITIES = Use(
    vk.VK_PIPELINE_STAGE_2_FRAGMENT_DENSITY_PROCESS_BIT_EXT,
    vk.VK_ACCESS_2_FRAGMENT_DENSITY_MAP_READ_BIT_EXT,
    ATTACHMENT,
)

# The bits of `Log.drawn`, above one for each colour attachment that is written.
MOST_COLORS = 32
TESTS_DEPTH, WRITES_DEPTH, TESTS_STENCIL, WRITES_STENCIL = (1 << MOST_COLORS + bit for bit in range(4))


def view_at(rendering: Rendering, attached: Object | None, index: int) -> ImageView | None:
    """None also for one that may share memory with another, as the render pass then orders them in its own ways."""
    render_pass = rendering.render_pass
    flags = render_pass.attachments[index].flags if render_pass and index < len(render_pass.attachments) else 0
    return attached.to(ImageView) if attached and not flags & vk.VK_ATTACHMENT_DESCRIPTION_MAY_ALIAS_BIT else None


def _touch(log: Log, rendering: Rendering, slot: Attachment, aspects: int, use: Use) -> None:
    view = view_at(rendering, slot.view, slot.index)
    if not slot.used or not view:
        return
    is_volume = view.image.type == vk.VK_IMAGE_TYPE_3D
    z, depth = (view.base_layer, min(view.layers, max(rendering.layers, 1))) if is_volume else (0, 1)
    area = Region(rendering.x, rendering.y, z, rendering.width, rendering.height, depth)
    touched = view.aspects if aspects == COLOR else aspects
    for part in rendered_parts(view, touched, rendering.layers, rendering.subpass.view_mask):
        touch_region(log, use, view.image, part, area)


def _load(log: Log, rendering: Rendering, slot: Attachment, aspects: int, read: Use, write: Use) -> None:
    if slot.used and slot.load_op != vk.VK_ATTACHMENT_LOAD_OP_NONE:
        use = read if slot.load_op == vk.VK_ATTACHMENT_LOAD_OP_LOAD else write
        _touch(log, rendering, slot, aspects, Use(use.stages, use.accesses, use.traits | LOAD))


def load(log: Log, rendering: Rendering) -> None:
    """Input attachments are left to the shaders that read them, and resolve targets to their resolve."""
    subpass = rendering.subpass
    clearing = Use(EARLY, DEPTH_WRITE, ATTACHMENT | WRITES)
    begin_command(log)
    for color in subpass.colors:
        _load(log, rendering, color, COLOR, Use(OUTPUT, COLOR_READ, ATTACHMENT), DRAWING)
    _load(log, rendering, subpass.depth, DEPTH, TESTING, clearing)
    _load(log, rendering, subpass.stencil, STENCIL, TESTING, clearing)
    if subpass.shading_rate.used:
        _touch(log, rendering, subpass.shading_rate, COLOR, RATES)
    if subpass.density_map.used:
        _touch(log, rendering, subpass.density_map, COLOR, DENSITIES)


def _store(log: Log, rendering: Rendering, slot: Attachment, aspects: int, stages: int, accesses: int) -> None:
    """Where an earlier subpass has loaded the attachment, the store follows all that the load did."""
    if not slot.used:
        return
    render_pass = rendering.render_pass
    is_first = is_last = True
    if render_pass and slot.index < len(render_pass.attachments):
        is_first = render_pass.attachments[slot.index].first_subpass == rendering.subpass_index
        is_last = render_pass.attachments[slot.index].last_subpass == rendering.subpass_index
    is_cleared = slot.load_op in (vk.VK_ATTACHMENT_LOAD_OP_CLEAR, vk.VK_ATTACHMENT_LOAD_OP_DONT_CARE)
    if slot.store_op != vk.VK_ATTACHMENT_STORE_OP_NONE or (is_cleared and is_last):
        traits = ATTACHMENT | WRITES | STORE | (0 if is_first else UNJUDGED)
        _touch(log, rendering, slot, aspects, Use(stages, accesses, traits))


def _resolve(log: Log, rendering: Rendering, slot: Attachment, aspects: int) -> None:
    """The resolve of depth or stencil happens with the colours, and its store with the tests."""
    if slot.used and aspects == COLOR:
        _touch(log, rendering, slot, aspects, DRAWING)
    elif slot.used and slot.resolve_mode:
        _touch(log, rendering, slot, aspects, Use(OUTPUT | LATE, COLOR_WRITE | DEPTH_WRITE, ATTACHMENT | WRITES))


def store(log: Log, rendering: Rendering) -> None:
    subpass = rendering.subpass
    begin_command(log)
    for target in subpass.resolves:
        _resolve(log, rendering, target, COLOR)
    _resolve(log, rendering, subpass.depth_resolve, DEPTH)
    _resolve(log, rendering, subpass.stencil_resolve, STENCIL)
    for color in subpass.colors:
        _store(log, rendering, color, COLOR, OUTPUT, COLOR_WRITE)
    _store(log, rendering, subpass.depth, DEPTH, LATE, DEPTH_WRITE)
    _store(log, rendering, subpass.stencil, STENCIL, LATE, DEPTH_WRITE)


def enter(log: Log, number: int, traits: int) -> None:
    """A subpass, counted from 1, or with 0 none."""
    add(log, SUBPASS, None, traits).target = number
    log.drawn = 0


def _test(log: Log, rendering: Rendering, slot: Attachment, aspect: int, tests: int, writes: int) -> None:
    if tests:
        _touch(log, rendering, slot, aspect, TESTING)
    if writes:
        _touch(log, rendering, slot, aspect, UPDATING)


def draw_to(log: Log, rendering: Rendering, drawn: int) -> None:
    """A secondary leaves it to its primary, which knows the views."""
    new = drawn & ~log.drawn
    log.drawn |= drawn
    if not new or rendering.inherited:
        return
    subpass = rendering.subpass
    for index in range(min(len(subpass.colors), MOST_COLORS)):
        if new >> index & 1:
            _touch(log, rendering, subpass.colors[index], COLOR, DRAWING)
    _test(log, rendering, subpass.depth, DEPTH, new & TESTS_DEPTH, new & WRITES_DEPTH)
    _test(log, rendering, subpass.stencil, STENCIL, new & TESTS_STENCIL, new & WRITES_STENCIL)


def _draw_in(commands: CommandBuffer, drawn: int) -> None:
    if commands.recording.in_render_pass and (log := log_of(commands)):
        draw_to(log, commands.recording.rendering, drawn)


@tracks
def cleared(call: vk.vkCmdClearAttachments) -> None:
    if call.commandBuffer.recording.log.is_on:
        for each in call.pAttachments:
            colors = 1 << each.colorAttachment % MOST_COLORS if each.colorAttachment < MOST_COLORS else 0
            others = (WRITES_DEPTH if each.aspectMask & DEPTH else 0) | (
                WRITES_STENCIL if each.aspectMask & STENCIL else 0
            )
            _draw_in(call.commandBuffer, others if each.aspectMask & DEPTH_STENCIL else colors)


@tracks
def drawn_by_secondaries(call: vk.vkCmdExecuteCommands) -> None:
    if call.commandBuffer.recording.log.is_on:
        for secondary in call.pCommandBuffers:
            _draw_in(call.commandBuffer, secondary.recording.log.drawn)


@tracks
def rendering_begun(call: vk.vkCmdBeginRendering) -> None:
    if log := log_of(call.commandBuffer):
        resumes = call.pRenderingInfo.flags & vk.VK_RENDERING_RESUMING_BIT != 0
        enter(log, 1, 0 if resumes else NEW_INSTANCE)
        if not resumes:
            load(log, call.commandBuffer.recording.rendering)


@tracks
def rendering_ended(call: vk.vkCmdEndRendering | vk.vkCmdEndRendering2KHR) -> None:
    if log := log_of(call.commandBuffer):
        if not call.commandBuffer.recording.suspends:
            store(log, call.commandBuffer.recording.rendering)
        enter(log, 0, 0)
