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
    INSIDE,
    OPAQUE,
    OUTSIDE,
    PLACE,
    RANGE,
    SECOND_ACCESSES,
    SECOND_STAGES,
    SUBPASSES,
    TRANSITION,
    WRITES,
    Access,
    Barrier,
    Entry,
    History,
    Lane,
    Reach,
)
from .scopes import EVERYTHING

NOTHING = 255  # that a barrier lacks


def _is_from(barrier: Barrier, access: Access) -> bool:
    instance, subpass = barrier.source // SUBPASSES, barrier.source % SUBPASSES
    if subpass in (INSIDE, OUTSIDE):
        return (access.instance == instance) == (subpass == INSIDE)
    return barrier.source in (0, access.subpass)


def _catch(history: History, lane: Lane, barrier: Barrier, earlier: Access) -> None:
    """Notes the stages of its first scope that are the access, or follow it."""
    caught = barrier.caught
    if earlier.entry.traits & (TRANSITION | ACQUISITION) and barrier.dependency == earlier.since:
        caught.ordered, caught.available, caught.visible = EVERYTHING, EVERYTHING, 0
    elif not barrier.waits:
        caught.take(lane.reach, barrier.first)
        if barrier.lane == earlier.lane and barrier.command > earlier.command and _is_from(barrier, earlier):
            caught.ordered |= earlier.entry.stages & barrier.first
    elif barrier.awaited >= earlier.since:
        caught.take(history.barriers[barrier.awaited - history.dropped - 1].caught, barrier.first)
    else:
        caught.clear()


def _makes_available(barrier: Barrier, write: Entry) -> bool:
    return barrier.first_stages & write.stages != 0 and barrier.first_accesses & write.accesses != 0


def _makes_visible(barrier: Barrier, read: Entry) -> bool:
    return barrier.second_stages & read.stages != 0 and barrier.second_accesses & read.accesses != 0


def _lack(barrier: Barrier, later: Access, applies: bool) -> int:
    """Of one that has caught the earlier access."""
    if barrier.signals:
        return A_WAIT
    if not barrier.caught.available:
        return FIRST_ACCESSES if applies else RANGE
    if barrier.lane != later.lane:
        return PLACE
    if later.entry.traits & TRANSITION and barrier.dependency == later.since:
        return NOTHING
    if barrier.command == later.command or barrier.target not in (0, later.subpass):
        return PLACE
    if not barrier.second & later.entry.stages:
        return SECOND_STAGES
    if not barrier.caught.visible:
        return SECOND_ACCESSES if applies else RANGE
    return NOTHING


def _catch_up(lane: Lane, command: int) -> None:
    if lane.reached_at != command:
        lane.reached_at = command
        lane.reach.take(lane.next_reach, EVERYTHING)


def _pass_on(barrier: Barrier, reach: Reach) -> None:
    reach.ordered |= barrier.second
    if barrier.caught.available:
        reach.available |= barrier.second
    if barrier.caught.visible:
        reach.visible |= barrier.second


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
        each.reached_at = 0
        each.next_reach.clear()
    for position in range(earlier.since - history.dropped - 1, len(history.barriers)):
        barrier = history.barriers[position]
        lane, caught = history.lanes[barrier.lane], barrier.caught
        _catch_up(lane, barrier.command)
        _catch(history, lane, barrier, earlier)
        barrier.lack = FIRST_STAGES
        if not caught.ordered:
            continue
        if barrier.waits and barrier.batch <= lane.queue.finished:
            return True, limit
        applies = barrier.entry.traits & EVERYWHERE != 0
        if not applies and point < barrier.end and barrier.start < limit and barrier.space is space:
            applies = barrier.start <= point
            limit = min(limit, barrier.end) if applies else barrier.start
        if not needs_availability or (applies and _makes_available(barrier, earlier.entry)):
            caught.available = caught.ordered
        if not needs_visibility or (applies and _makes_visible(barrier, later.entry)):
            caught.visible |= caught.available
        barrier.lack = _lack(barrier, later, applies)
        if barrier.lack == NOTHING:
            return True, limit
        _pass_on(barrier, lane.next_reach)
    return False, limit
