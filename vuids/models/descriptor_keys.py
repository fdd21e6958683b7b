"""Notes what work uses through descriptors, once for each key.

A *key* stands for one set's contents, the shaders that use it, and all else that a verdict on it depends on. Work
under a key that the recording has noted needs neither checks nor tracking.
"""

from typing import NamedTuple

from .. import current, tracks_before
from ..api.caching import may_use_cache
from ..api.containers import List
from ..knowledge.bound import bit
from ..knowledge.descriptor_kinds import (
    SAMPLER,
)
from ..state.bound import Program
from ..state.bound_sets import BOUND, PUSHED, BoundSet
from ..state.shaders import ACCESSED
from .bound_sets import contents_of
from .image_layouts import need
from .spirv.index import mixed
from .used_descriptors import (
    Run,
    is_attached,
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


class Keys(NamedTuple):
    shaders: int  # stands for the program
    changed: int  # a bit for each set in use whose key is not that of its last use
    fresh: int  # those among them whose key the recording has not noted at all


def _key(shaders: int, slot: BoundSet, number: int) -> int:
    recording, contents = current.command_buffer.recording, contents_of(slot)
    moment = current.device.descriptor_census.losses + recording.effects.changes + recording.subpasses
    moment += recording.descriptors.upheavals
    place = moment << 8 | number << 1 | recording.in_render_pass
    return mixed(mixed(shaders, contents.version if contents else 0), place) | 1


def keys_of(program: Program, slots: List[BoundSet]) -> Keys:
    shaders, numbers = sets_in_use(program, slots)
    if not may_use_cache():
        return Keys(shaders, numbers, numbers)
    changed = fresh = 0
    for number in range(numbers.bit_length()):
        if numbers & bit(number) and (key := _key(shaders, slots[number], number)) != slots[number].noted:
            changed |= bit(number)
            if slots[number].state == PUSHED or key not in current.command_buffer.recording.descriptors.noted:
                fresh |= bit(number)
    return Keys(shaders, changed, fresh)


def _note_objects(program: Program, slots: List[BoundSet], numbers: int) -> int:
    """Gives the sets that must be looked at again by the next command."""
    commands, unsettled = current.command_buffer, 0
    for used in used_descriptors(program, slots, numbers):
        if not is_usable(used):
            continue
        commands.refer(sampler_in(used))
        if used.variable.type != SAMPLER:
            commands.refer(used.descriptor.resource)
        if used.uses & ACCESSED and not used.variable.is_aliased and (view := view_in(used)):
            need(layout_use(used, view))
            unsettled |= bit(used.variable.set) if is_attached(used, view) else 0
    return unsettled


def _note(point: int) -> None:
    if not (program := program_at(point)):
        return
    slots = slots_at(point)
    keys = keys_of(program, slots)
    settled = keys.changed & ~_note_objects(program, slots, keys.fresh) if keys.fresh else keys.changed
    for number in range(settled.bit_length() if settled > 0 and may_use_cache() else 0):
        if settled & bit(number):
            slot = slots[number]
            slot.noted = _key(keys.shaders, slot, number)
            if slot.state == BOUND and keys.fresh & bit(number):
                current.command_buffer.recording.descriptors.noted.add(slot.noted)


@tracks_before
def descriptors_used(call: Run) -> None:
    """Before, since generated commands leave nothing bound."""
    _note(point_of(call))
