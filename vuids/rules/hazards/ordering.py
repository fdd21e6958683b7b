"""Whether the barriers between two accesses put them in order.

Barriers are not applied to the ranges, which would cost each one a visit to all that was ever touched. They are kept
in a row, and followed from an access only when another meets it, and only until the two are in order.
"""

from ...state import Object
from ...state.hazards import (
    A_WAIT,
    ACQUISITION,
    EVERYWHERE,
    FIRST_ACCESSES,
    FIRST_STAGES,
    OPAQUE,
    OUTSIDE,
    PLACE,
    RANGE,
    SECOND_ACCESSES,
    SECOND_STAGES,
    TRANSITION,
    WRITES,
    Access,
    Barrier,
    History,
    Lane,
)
from .scopes import EVERYTHING

NOTHING = 255  # that a barrier lacks
SUBPASSES = 256  # the numbers that each render pass instance has for them


def _is_from(barrier: Barrier, subpass: int) -> bool:
    if barrier.source % SUBPASSES == OUTSIDE:
        return subpass // SUBPASSES != barrier.source // SUBPASSES
    return barrier.source in (0, subpass)


def _catch(history: History, lane: Lane, barrier: Barrier, earlier: Access) -> None:
    """Notes the stages of its first scope that are or follow the access, and those that follow its availability."""
    caught = barrier.caught
    if earlier.entry.traits & (TRANSITION | ACQUISITION) and barrier.dependency == earlier.since:
        caught.ordered, caught.available = EVERYTHING, EVERYTHING
    elif not barrier.waits:
        is_after = barrier.lane == earlier.lane and barrier.command > earlier.command
        own = earlier.entry.stages if is_after and _is_from(barrier, earlier.subpass) else 0
        caught.ordered = (lane.reach.ordered | own) & barrier.first
        caught.available = lane.reach.available & barrier.first
    elif barrier.awaited >= earlier.since:
        signal = history.barriers[barrier.awaited - history.dropped - 1].caught
        caught.ordered, caught.available = signal.ordered & barrier.first, signal.available & barrier.first
    else:
        caught.ordered, caught.available = 0, 0


def _lack_before(barrier: Barrier, earlier: Access, applies: bool) -> int:
    """To make a write available."""
    if not applies:
        return RANGE
    if barrier.first_stages & earlier.entry.stages and barrier.first_accesses & earlier.entry.accesses:
        return NOTHING
    return FIRST_ACCESSES


def _lack_after(barrier: Barrier, later: Access, needs_visibility: bool, applies: bool) -> int:
    if barrier.signals:
        return A_WAIT
    if barrier.lane != later.lane:
        return PLACE
    if later.entry.traits & TRANSITION and barrier.dependency == later.since:
        return NOTHING
    if barrier.command == later.command or barrier.target not in (0, later.subpass):
        return PLACE
    if not barrier.second & later.entry.stages:
        return SECOND_STAGES
    if not needs_visibility:
        return NOTHING
    if not applies:
        return RANGE
    if barrier.second_stages & later.entry.stages and barrier.second_accesses & later.entry.accesses:
        return NOTHING
    return SECOND_ACCESSES


def _catch_up(lane: Lane, command: int) -> None:
    if lane.reached_at != command:
        lane.reached_at = command
        lane.reach.ordered, lane.reach.available = lane.next_reach.ordered, lane.next_reach.available


def follow(history: History, earlier: Access, later: Access, space: Object, point: int, end: int) -> tuple[bool, int]:
    """Whether they are in order at one byte or subresource, and up to where before `end` the answer is the same.

    By the memory model, a write needs to be visible only to a read. Where an image shares memory, the barriers' ranges
    cannot be compared, and the order of execution alone is asked for.
    """
    is_exact = not (earlier.entry.traits | later.entry.traits) & OPAQUE
    needs_availability = is_exact and earlier.entry.traits & (WRITES | TRANSITION) == WRITES
    needs_visibility = is_exact and not later.entry.traits & WRITES
    limit = end
    for each in history.lanes:
        each.reached_at = each.next_reach.ordered = each.next_reach.available = 0
    for position in range(earlier.since - history.dropped - 1, len(history.barriers)):
        barrier = history.barriers[position]
        lane = history.lanes[barrier.lane]
        _catch_up(lane, barrier.command)
        _catch(history, lane, barrier, earlier)
        barrier.lack = FIRST_STAGES
        if not barrier.caught.ordered:
            continue
        if barrier.waits and barrier.batch <= lane.queue.finished:
            return True, limit
        applies = barrier.entry.traits & EVERYWHERE != 0
        if not applies and point < barrier.end and barrier.start < limit and barrier.space is space:
            applies = barrier.start <= point
            limit = min(limit, barrier.end) if applies else barrier.start
        lack = _lack_before(barrier, earlier, applies) if needs_availability else NOTHING
        if lack == NOTHING:
            barrier.caught.available = barrier.caught.ordered
        if barrier.caught.available:
            lack = _lack_after(barrier, later, needs_visibility, applies)
            if lack == NOTHING:
                return True, limit
            lane.next_reach.available |= barrier.second
        elif barrier.signals:
            lack = A_WAIT
        lane.next_reach.ordered |= barrier.second
        barrier.lack = lack
    return False, limit
