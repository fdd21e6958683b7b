"""Notes what work uses through descriptors, once for each key.

A *key* stands for one set's contents, the shaders that use it, and all else that a verdict on it depends on. Work
under a key that the recording has noted needs neither checks nor tracking.
"""

from typing import NamedTuple

from .. import current, tracks_before
from ..api.caching import may_use_cache, noted
from ..api.containers import List
from ..knowledge.bound import ALL_BITS, bit
from ..knowledge.descriptor_kinds import BUFFERS, INPUT_ATTACHMENT, SAMPLER
from ..knowledge.digests import SEED, mixed
from ..knowledge.work import GraphDispatch
from ..state import ImageView, Object
from ..state.bound import Program
from ..state.bound_sets import BOUND, BoundSet
from ..state.command_buffers import Recording
from ..state.shaders import ACCESSED
from .bound_sets import contents_of
from .image_layouts import need
from .used_descriptors import (
    Run,
    is_attached,
    is_rendered_to,
    is_usable,
    layout_use,
    point_of,
    program_at,
    sampler_in,
    sets_in_use,
    slots_at,
    used_descriptors,
    view_in,
)

_MOMENTS = (1 << 56) - 1  # a key has room for these


class Keys(NamedTuple):
    shaders: int  # stands for the program
    numbers: int  # a bit for each set in use
    changed: int  # those whose key is not that of their last use
    fresh: int  # those among them whose key the recording has not noted at all


def needs_judging(keys: Keys) -> bool:
    """Sets that have each been noted may still be new to each other."""
    return keys.fresh != 0 or (keys.changed != 0 and keys.numbers & (keys.numbers - 1) != 0)


def _era(recording: Recording) -> int:
    """Counts the events after which all must be judged again."""
    return (current.device.descriptor_census.losses + recording.descriptors.upheavals) & ALL_BITS


def _moment(recording: Recording, era: int) -> int:
    return ((era + recording.effects.changes + recording.subpasses) & _MOMENTS) << 8 | recording.in_render_pass


def _version(slot: BoundSet) -> int:
    contents = contents_of(slot)
    return contents.version if contents else 0


def _key(held: int, moment: int, number: int) -> int:
    """`held` stands for the shaders and the contents."""
    return mixed(held, moment | (number & 63) << 1) | 1


def _memory_bit(held: Object | None) -> int:
    """Of a buffer, or of a view of an image."""
    under = held.basis if held and held.to(ImageView) else held
    memory = under.basis if under else None
    return bit(mixed(SEED, memory.handle) >> 58) if memory else 0


def _attached_memories(recording: Recording) -> int:
    subpass = recording.rendering.subpass
    memories = _memory_bit(subpass.depth.view if subpass.depth.used else subpass.stencil.view)
    for color in subpass.colors:
        memories |= _memory_bit(color.view)
    return memories


def _stays_fit(recording: Recording, slot: BoundSet) -> bool:
    """After a barrier or in another subpass, a set that was fit need only show that what it holds is left alone."""
    if slot.memories and recording.in_render_pass and slot.memories & _attached_memories(recording):
        return False
    for each in slot.images:
        view = each.view
        if not view or not view.basis or is_rendered_to(view):
            return False
        image = view.image
        known = recording.effects.images.get(image)
        if image.subresources.is_followed and not (known and known.is_wholly(each.layout)):
            return False
    return True


def _compare(recording: Recording, slots: List[BoundSet]) -> None:
    last, era = recording.descriptors.last, _era(recording)
    moment, changed, fresh = _moment(recording, era), 0, 0
    for number in range(last.numbers.bit_length()):
        if not last.numbers & bit(number):
            continue
        slot = slots[number]
        held = mixed(last.shaders, _version(slot))
        key = _key(held, moment, number)
        if key == slot.noted:
            continue
        changed |= bit(number)
        slot.key, slot.proof = key, mixed(held, era) | 1
        is_known = key in recording.descriptors.noted or (slot.proven == slot.proof and _stays_fit(recording, slot))
        fresh |= 0 if is_known and slot.state == BOUND else bit(number)
    last.changed, last.fresh = changed, fresh


def keys_of(program: Program, slots: List[BoundSet]) -> Keys:
    if not may_use_cache():
        shaders, numbers = sets_in_use(program, slots)
        return Keys(shaders, numbers, numbers, numbers)
    recording = current.command_buffer.recording
    last, pipeline = recording.descriptors.last, program.pipeline
    if not pipeline or pipeline is not last.pipeline:
        last.shaders, last.numbers = sets_in_use(program, slots)
        last.pipeline = pipeline
    _compare(recording, slots)
    return Keys(last.shaders, last.numbers, last.changed, last.fresh)


def _note_objects(program: Program, slots: List[BoundSet], keys: Keys) -> int:
    """Gives the sets that must be looked at again by the next command."""
    commands, unsettled, with_inputs = current.command_buffer, 0, 0
    for number in range(keys.fresh.bit_length()):
        if keys.fresh & bit(number):
            slots[number].proven = slots[number].memories = 0
            slots[number].images.clear()
    for used in used_descriptors(program, slots, keys.fresh):
        if not is_usable(used):
            continue
        commands.refer(sampler_in(used))
        if used.variable.type != SAMPLER:
            commands.refer(used.descriptor.resource)
        if used.variable.type in BUFFERS:
            used.slot.memories |= _memory_bit(used.descriptor.resource)
        if used.uses & ACCESSED and not used.variable.is_aliased and (view := view_in(used)):
            need(layout_use(used, view))
            listed = used.slot.images.add()
            listed.view, listed.layout = view, used.descriptor.extent
            unsettled |= bit(used.variable.set) if is_attached(used, view) else 0
            with_inputs |= bit(used.variable.set) if used.variable.type == INPUT_ATTACHMENT else 0
    for number in range(keys.fresh.bit_length() if may_use_cache() else 0):
        if keys.fresh & ~unsettled & ~with_inputs & bit(number):
            slots[number].proven = slots[number].proof
    return unsettled


def _note(point: int, is_judged: bool) -> None:
    """`is_judged` if a check of this call has left its keys in `last`."""
    descriptors = current.command_buffer.recording.descriptors
    last = descriptors.last
    if (is_judged and not last.changed) or not (program := program_at(point)):
        return
    slots = slots_at(point)
    keys = Keys(last.shaders, last.numbers, last.changed, last.fresh) if is_judged else keys_of(program, slots)
    settled = keys.changed & ~_note_objects(program, slots, keys) if keys.fresh else keys.changed
    for number in range(settled.bit_length() if settled > 0 and may_use_cache() else 0):
        if settled & bit(number):
            slot = slots[number]
            slot.noted = slot.key
            if slot.state == BOUND and keys.fresh & bit(number):
                descriptors.noted.add(slot.key)


@tracks_before
def descriptors_used(call: Run | GraphDispatch) -> None:
    """Before, since generated commands leave nothing bound."""
    _note(point_of(call), noted(call) != 0)
