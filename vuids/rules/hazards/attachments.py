"""The accesses to attachments: load, store and resolve operations, draws and clears.

Within a subpass they are all in order, so between two barriers only the first draw that does each thing is logged.
"""

from ... import tracks, vk
from ...knowledge.bound import bit
from ...knowledge.formats import COLOR, DEPTH, DEPTH_STENCIL, STENCIL
from ...knowledge.spans import part_in, rendered_parts
from ...state import ImageView, Object
from ...state.hazards import ATTACHMENT, DRAWN, LOAD, NEW_INSTANCE, SHIELDED, STORE, SUBPASS, VAGUE, WRITES, Log
from ...state.render_passes import Attachment, Description, Rendering
from .log import Region, Use, add, begin_command, log_of, touch_part, touch_region

OUTPUT = vk.VK_PIPELINE_STAGE_2_COLOR_ATTACHMENT_OUTPUT_BIT
EARLY, LATE = vk.VK_PIPELINE_STAGE_2_EARLY_FRAGMENT_TESTS_BIT, vk.VK_PIPELINE_STAGE_2_LATE_FRAGMENT_TESTS_BIT
COLOR_READ, COLOR_WRITE = vk.VK_ACCESS_2_COLOR_ATTACHMENT_READ_BIT, vk.VK_ACCESS_2_COLOR_ATTACHMENT_WRITE_BIT
DEPTH_READ = vk.VK_ACCESS_2_DEPTH_STENCIL_ATTACHMENT_READ_BIT
DEPTH_WRITE = vk.VK_ACCESS_2_DEPTH_STENCIL_ATTACHMENT_WRITE_BIT

FRAGMENT, INPUT_READ = vk.VK_PIPELINE_STAGE_2_FRAGMENT_SHADER_BIT, vk.VK_ACCESS_2_INPUT_ATTACHMENT_READ_BIT
NO_LOAD, NO_STORE = vk.VK_ATTACHMENT_LOAD_OP_NONE, vk.VK_ATTACHMENT_STORE_OP_NONE

DRAWING = Use(OUTPUT, COLOR_WRITE, ATTACHMENT | WRITES)
TESTING = Use(EARLY | LATE, DEPTH_READ, ATTACHMENT)
UPDATING = Use(EARLY | LATE, DEPTH_WRITE, ATTACHMENT | WRITES)
RATES = Use(
    vk.VK_PIPELINE_STAGE_2_FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR,
    vk.VK_ACCESS_2_FRAGMENT_SHADING_RATE_ATTACHMENT_READ_BIT_KHR,
    ATTACHMENT | VAGUE,
)
DENSITIES = Use(
    vk.VK_PIPELINE_STAGE_2_FRAGMENT_DENSITY_PROCESS_BIT_EXT,
    vk.VK_ACCESS_2_FRAGMENT_DENSITY_MAP_READ_BIT_EXT,
    ATTACHMENT | VAGUE,
)

# The bits of `Log.drawn`, above one for each colour attachment that is written.
MOST_COLORS = 32
TESTS_DEPTH, WRITES_DEPTH, TESTS_STENCIL, WRITES_STENCIL = (1 << MOST_COLORS + place for place in range(4))


def view_at(rendering: Rendering, attached: Object | None, index: int) -> ImageView | None:
    """None also for one that may share memory with another, as the render pass then orders them in its own ways."""
    render_pass = rendering.render_pass
    flags = render_pass.attachments[index].flags if render_pass and index < len(render_pass.attachments) else 0
    return attached.to(ImageView) if attached and not flags & vk.VK_ATTACHMENT_DESCRIPTION_MAY_ALIAS_BIT else None


def _has_feedback(slot: Attachment) -> bool:
    return slot.layout == vk.VK_IMAGE_LAYOUT_ATTACHMENT_FEEDBACK_LOOP_OPTIMAL_EXT


def _touch(log: Log, rendering: Rendering, slot: Attachment, aspects: int, use: Use) -> None:
    """A load or store operation that writes may write back what lies outside the render area."""
    view = view_at(rendering, slot.view, slot.index)
    if not slot.used or not view:
        return
    is_volume = view.image.type == vk.VK_IMAGE_TYPE_3D
    z, depth = (view.base_layer, min(view.layers, max(rendering.layers, 1))) if is_volume else (0, 1)
    area = Region(rendering.x, rendering.y, z, rendering.width, rendering.height, depth)
    if use.traits & WRITES and use.traits & (LOAD | STORE) and not _has_feedback(slot):
        area = Region(0, 0, z, view.image.width, view.image.height, depth)
    touched = view.aspects & ~DEPTH_STENCIL if aspects == COLOR else aspects
    for part in rendered_parts(view, touched, rendering.layers, rendering.subpass.view_mask):
        touch_region(log, use, view.image, part, area)


def _description(rendering: Rendering, slot: Attachment) -> Description | None:
    """None in dynamic rendering."""
    render_pass = rendering.render_pass
    if render_pass and slot.used and slot.index < len(render_pass.attachments):
        return render_pass.attachments[slot.index]
    return None


def _load(log: Log, rendering: Rendering, slot: Attachment, aspect: int, operation: int, is_input: bool) -> None:
    """Programs order an input attachment for the shader that reads it, and that is accepted for its load too."""
    if not slot.used or operation == NO_LOAD:
        return
    stages, traits = OUTPUT if aspect == COLOR else EARLY, ATTACHMENT | LOAD
    if operation == vk.VK_ATTACHMENT_LOAD_OP_LOAD:
        accesses = (COLOR_READ if aspect == COLOR else DEPTH_READ) | (INPUT_READ if is_input else 0)
        stages |= FRAGMENT if is_input else 0
    else:
        accesses, traits = COLOR_WRITE if aspect == COLOR else DEPTH_WRITE, traits | WRITES
    _touch(log, rendering, slot, aspect, Use(stages, accesses, traits))


def _read_maps(log: Log, rendering: Rendering) -> None:
    """Their texels are not pixels, so the render area says little of which are read."""
    rates, densities = rendering.subpass.shading_rate, rendering.subpass.density_map
    if rates.used and (view := view_at(rendering, rates.view, rates.index)):
        touch_part(log, RATES, view.image, part_in(view, COLOR))
    view = view_at(rendering, densities.view, densities.index) if densities.used else None
    if view and view.image.hazards.gives_densities:
        touch_part(log, DENSITIES, view.image, part_in(view, COLOR))


@tracks
def view_created(call: vk.vkCreateImageView) -> None:
    if call.pCreateInfo.raw.flags & vk.VK_IMAGE_VIEW_CREATE_FRAGMENT_DENSITY_MAP_DYNAMIC_BIT_EXT:
        call.pCreateInfo.image.hazards.gives_densities = True


def load(log: Log, rendering: Rendering) -> None:
    """Resolve targets are left to their resolve."""
    subpass = rendering.subpass
    begin_command(log)
    for color in subpass.colors:
        _load(log, rendering, color, COLOR, color.load_op, False)
    _load(log, rendering, subpass.depth, DEPTH, subpass.depth.load_op, False)
    _load(log, rendering, subpass.stencil, STENCIL, subpass.stencil.load_op, False)
    for source in subpass.inputs:
        if (described := _description(rendering, source)) and described.first_subpass == rendering.subpass_index:
            _load(log, rendering, source, COLOR, described.load_op, True)
            _load(log, rendering, source, DEPTH, described.load_op, True)
            _load(log, rendering, source, STENCIL, described.stencil_load_op, True)
    _read_maps(log, rendering)


def _store(log: Log, rendering: Rendering, slot: Attachment, aspect: int, operation: int) -> None:
    """What a load operation has written is stored whatever the store operation."""
    is_cleared = slot.load_op in (vk.VK_ATTACHMENT_LOAD_OP_CLEAR, vk.VK_ATTACHMENT_LOAD_OP_DONT_CARE)
    if not slot.used or (operation == NO_STORE and not is_cleared):
        return
    described, traits = _description(rendering, slot), ATTACHMENT | WRITES | STORE
    if described and described.last_subpass != rendering.subpass_index:
        return
    if described and described.first_subpass != rendering.subpass_index:
        traits |= SHIELDED
    stages, accesses = (OUTPUT, COLOR_WRITE) if aspect == COLOR else (LATE, DEPTH_WRITE)
    _touch(log, rendering, slot, aspect, Use(stages, accesses, traits))


def _store_input(log: Log, rendering: Rendering, slot: Attachment) -> None:
    if described := _description(rendering, slot):
        _store(log, rendering, slot, COLOR, described.store_op)
        _store(log, rendering, slot, DEPTH, described.store_op)
        if described.stencil_store_op != NO_STORE:
            _store(log, rendering, slot, STENCIL, described.stencil_store_op)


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
    for source in subpass.inputs:
        _store_input(log, rendering, source)
    for color in subpass.colors:
        _store(log, rendering, color, COLOR, color.store_op)
    _store(log, rendering, subpass.depth, DEPTH, subpass.depth.store_op)
    _store(log, rendering, subpass.stencil, STENCIL, subpass.stencil.store_op)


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
    if not new:
        return
    if rendering.inherited:
        add(log, DRAWN).start = new
        return
    subpass = rendering.subpass
    for index in range(min(len(subpass.colors), MOST_COLORS)):
        if new >> index & 1:
            _touch(log, rendering, subpass.colors[index], COLOR, DRAWING)
    _test(log, rendering, subpass.depth, DEPTH, new & TESTS_DEPTH, new & WRITES_DEPTH)
    _test(log, rendering, subpass.stencil, STENCIL, new & TESTS_STENCIL, new & WRITES_STENCIL)


def _cleared_by(given: vk.VkClearAttachment) -> int:
    if given.aspectMask & DEPTH_STENCIL:
        return (WRITES_DEPTH if given.aspectMask & DEPTH else 0) | (WRITES_STENCIL if given.aspectMask & STENCIL else 0)
    return bit(given.colorAttachment) if given.colorAttachment < MOST_COLORS else 0


@tracks
def cleared(call: vk.vkCmdClearAttachments) -> None:
    recording = call.commandBuffer.recording
    if recording.in_render_pass and (log := log_of(call.commandBuffer)):
        for each in call.pAttachments:
            draw_to(log, recording.rendering, _cleared_by(each))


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
