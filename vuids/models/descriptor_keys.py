"""Notes what work uses through descriptors, once for each key.

A *key* stands for one set's contents, the shaders that use it, and all else that a verdict on it depends on. Work
under a key that the recording has noted needs neither checks nor tracking.
"""

from typing import NamedTuple

from .. import current, tracks_before
from ..api.caching import may_use_cache
from ..api.containers import List
from ..knowledge.bound import bit
from ..knowledge.descriptor_kinds import INPUT_ATTACHMENT, SAMPLER
from ..state.bound import Program
from ..state.bound_sets import BOUND, PUSHED, BoundSet, LastKeys
from ..state.shaders import ACCESSED
from .bound_sets import contents_of
from .image_layouts import need, recorded
from .spirv.index import SEED, mixed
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
    changed: int  # a bit for each set in use whose key is not that of its last use
    fresh: int  # those among them whose key the recording has not noted at all


def _era() -> int:
    """Counts the events after which all must be judged again."""
    return current.device.descriptor_census.losses + current.command_buffer.recording.descriptors.upheavals


def _moment() -> int:
    recording = current.command_buffer.recording
    moment = _era() + recording.effects.changes + recording.subpasses
    return (moment & _MOMENTS) << 8 | recording.in_render_pass


def _version(slot: BoundSet) -> int:
    contents = contents_of(slot)
    return contents.version if contents else 0


def _key(shaders: int, slot: BoundSet, number: int) -> int:
    return mixed(mixed(shaders, _version(slot)), _moment() | number << 1) | 1


def _proof(shaders: int, slot: BoundSet) -> int:
    return mixed(mixed(shaders, _version(slot)), _era()) | 1


def _stays_fit(shaders: int, slot: BoundSet) -> bool:
    """After a barrier or in another subpass, a set that was fit need only show that its images are left alone."""
    if slot.state != BOUND or slot.proven != _proof(shaders, slot):
        return False
    for each in slot.images:
        view = each.view
        if not view or not view.basis or is_rendered_to(view):
            return False
        known = recorded(view.image)
        if view.image.subresources.is_followed and not (known and known.is_wholly(each.layout)):
            return False
    return True


def _is_noted(key: int, shaders: int, slot: BoundSet) -> bool:
    noted = current.command_buffer.recording.descriptors.noted
    return slot.state != PUSHED and (key in noted or _stays_fit(shaders, slot))


def _stamp(slots: List[BoundSet]) -> int:
    """All that keys depend on, besides what is bound."""
    stamp = mixed(SEED, _moment())
    for slot in slots:
        stamp = mixed(stamp, _version(slot))
    return stamp | 1


def _compare(last: LastKeys, slots: List[BoundSet]) -> None:
    last.changed = last.fresh = 0
    for number in range(last.numbers.bit_length()):
        if last.numbers & bit(number) and (key := _key(last.shaders, slots[number], number)) != slots[number].noted:
            last.changed |= bit(number)
            if not _is_noted(key, last.shaders, slots[number]):
                last.fresh |= bit(number)


def keys_of(program: Program, slots: List[BoundSet]) -> Keys:
    """Several rules of a command ask, and most commands get the answer of the one before."""
    if not may_use_cache():
        shaders, numbers = sets_in_use(program, slots)
        return Keys(shaders, numbers, numbers)
    last, stamp = current.command_buffer.recording.descriptors.last, _stamp(slots)
    if not program.pipeline or program.pipeline is not last.pipeline:
        last.shaders, last.numbers = sets_in_use(program, slots)
        last.pipeline, last.stamp = program.pipeline, 0
    if stamp != last.stamp:
        _compare(last, slots)
        last.stamp = stamp
    return Keys(last.shaders, last.changed, last.fresh)


def _note_objects(program: Program, slots: List[BoundSet], keys: Keys) -> int:
    """Gives the sets that must be looked at again by the next command."""
    commands, unsettled, with_inputs = current.command_buffer, 0, 0
    for number in range(keys.fresh.bit_length()):
        if keys.fresh & bit(number):
            slots[number].proven = 0
            slots[number].images.clear()
    for used in used_descriptors(program, slots, keys.fresh):
        if not is_usable(used):
            continue
        commands.refer(sampler_in(used))
        if used.variable.type != SAMPLER:
            commands.refer(used.descriptor.resource)
        if used.uses & ACCESSED and not used.variable.is_aliased and (view := view_in(used)):
            need(layout_use(used, view))
            listed = used.slot.images.add()
            listed.view, listed.layout = view, used.descriptor.extent
            unsettled |= bit(used.variable.set) if is_attached(used, view) else 0
            with_inputs |= bit(used.variable.set) if used.variable.type == INPUT_ATTACHMENT else 0
    for number in range(keys.fresh.bit_length() if may_use_cache() else 0):
        if keys.fresh & ~unsettled & ~with_inputs & bit(number):
            slots[number].proven = _proof(keys.shaders, slots[number])
    return unsettled


def _note(point: int) -> None:
    if not (program := program_at(point)):
        return
    slots, descriptors = slots_at(point), current.command_buffer.recording.descriptors
    keys = keys_of(program, slots)
    settled = keys.changed & ~_note_objects(program, slots, keys) if keys.fresh else keys.changed
    for number in range(settled.bit_length() if settled > 0 and may_use_cache() else 0):
        if settled & bit(number):
            slot = slots[number]
            slot.noted = _key(keys.shaders, slot, number)
            if slot.state == BOUND and keys.fresh & bit(number):
                descriptors.noted.add(slot.noted)
    if keys.changed:
        descriptors.last.stamp = 0


@tracks_before
def descriptors_used(call: Run) -> None:
    """Before, since generated commands leave nothing bound."""
    _note(point_of(call))
