"""Whether two accesses of one range are a hazard, and what is kept for its finding."""

from ... import current
from ...knowledge.digests import digest
from ...models.execution_order import resource_of
from ...state import Object
from ...state.hazards import (
    ACQUISITION,
    ATTACHMENT,
    BOXED,
    FIRST_STAGES,
    LOAD,
    OPAQUE,
    QUIET,
    SHIELDED,
    STORE,
    TRANSITION,
    VAGUE,
    WRITES,
    Access,
    Barrier,
    Hazard,
    History,
)
from .ordering import follow
from .scopes import IN_PRESENTATION

MOST_FOUND = 64  # by one call. The others come to light at a later submission
MOST_SHOWN = 4  # of the barriers between two accesses


def _is_over(history: History, earlier: Access, later: Access) -> bool:
    """Whether the host has waited for it, or anything may have."""
    if earlier.command <= history.horizon:
        return True
    if earlier.entry.traits & ACQUISITION:
        return False
    lane = history.lanes[earlier.lane]
    return earlier.batch <= lane.queue.finished or (earlier.lane != later.lane and lane.stalled > lane.queue.finished)


def _in_render_order(earlier: Access, later: Access) -> bool:
    """Within a subpass only a shader's read of what was drawn needs a barrier."""
    first, second = earlier.entry.traits, later.entry.traits
    if second & SHIELDED and earlier.command <= later.instance:
        return True
    if not earlier.subpass or earlier.instance != later.instance or (first | second) & TRANSITION:
        return False
    if first & LOAD or second & STORE:
        return True
    is_rasterized = second & ATTACHMENT != 0 or (first & ATTACHMENT != 0 and second & WRITES != 0)
    return earlier.subpass == later.subpass and is_rasterized


def _may_race(earlier: Access, later: Access) -> bool:
    first, second = earlier.entry.traits, later.entry.traits
    both = first & second
    if earlier.command == later.command or both & (VAGUE | WRITES) == VAGUE | WRITES:
        return False
    if both & TRANSITION and earlier.lane == later.lane:
        return False
    if (first | second) & OPAQUE:
        return earlier.entry.thing is not later.entry.thing and not second & SHIELDED
    if both & BOXED and not earlier.entry.box.meets(later.entry.box):
        return False
    if earlier.entry.stages == IN_PRESENTATION and not second & WRITES:  # its layout is wrong, and that is reported
        return False
    return not _in_render_order(earlier, later)


def _surrounds(exact: Access, vague: Access) -> bool:
    return (
        not exact.entry.traits & (VAGUE | BOXED)
        and exact.entry.start <= vague.entry.start
        and vague.entry.end <= exact.entry.end
    )


def _is_certain(earlier: Access, later: Access) -> bool:
    """Two draws of a subpass may cover different pixels."""
    if earlier.entry.traits & ATTACHMENT and earlier.subpass == later.subpass and not later.entry.traits & TRANSITION:
        return False
    if earlier.entry.traits & VAGUE:
        return _surrounds(later, earlier)
    return not later.entry.traits & VAGUE or _surrounds(earlier, later)


def _is_telling(barrier: Barrier, hazard: Hazard) -> bool:
    """Whether it has come close, or seems meant for these accesses."""
    return barrier.lack != FIRST_STAGES or barrier.entry.thing is hazard.later.entry.thing


def _keep_barriers(history: History, hazard: Hazard) -> None:
    first = hazard.earlier.since - history.dropped - 1
    hazard.between = len(history.barriers) - first
    for position in range(first, len(history.barriers)):
        barrier = history.barriers[position]
        if hazard.between <= MOST_SHOWN or _is_telling(barrier, hazard):
            if len(hazard.barriers) == MOST_SHOWN:  # the first and the last say most
                hazard.barriers.remove(MOST_SHOWN // 2)
            hazard.barriers.append(barrier)


def _note(history: History, earlier: Access, later: Access, start: int, end: int) -> None:
    """Once for each resource and pair of lines. One missing barrier gives one hazard, however many it causes."""
    resource = resource_of(later.entry.thing)
    if not resource or len(history.found) >= MOST_FOUND:
        return
    footprint = resource.hazards
    if earlier.command == footprint.earlier or later.command == footprint.later:
        return
    footprint.earlier, footprint.later = earlier.command, later.command
    pair = digest(
        earlier.entry.site, later.entry.site, (earlier.entry.traits & WRITES) * 2 + (later.entry.traits & WRITES)
    )
    if pair in footprint.reported:
        return
    footprint.reported.add(pair)
    hazard = history.found.add()
    hazard.earlier, hazard.later, hazard.start, hazard.end = earlier, later, start, end
    hazard.reporter, hazard.is_certain = current.subject.handle, _is_certain(earlier, later)
    _keep_barriers(history, hazard)


def judge(history: History, earlier: Access, later: Access, space: Object, start: int, end: int) -> None:
    if _is_over(history, earlier, later) or not _may_race(earlier, later):
        return
    if (earlier.entry.traits | later.entry.traits) & QUIET and not _is_certain(earlier, later):
        return
    point = start
    while point < end:
        is_ordered, limit = follow(history, earlier, later, space, point, end)
        if not is_ordered:
            _note(history, earlier, later, point, limit)
            return
        point = limit
