"""Lays an access over the last ones of its range, and notes the hazards between them."""

from ... import current
from ...knowledge.digests import digest
from ...models.execution_order import resource_of
from ...state import Buffer, Image, Object
from ...state.hazards import (
    ACQUISITION,
    ATTACHMENT,
    BOXED,
    FIRST_STAGES,
    LOAD,
    OPAQUE,
    QUIET,
    STORE,
    TRANSITION,
    UNJUDGED,
    VAGUE,
    WRITES,
    Access,
    Barrier,
    Hazard,
    History,
    Reads,
    Touched,
)
from .ordering import SUBPASSES, follow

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
    first, second = earlier.entry.traits, later.entry.traits
    if not earlier.subpass or earlier.subpass // SUBPASSES != later.subpass // SUBPASSES or first & TRANSITION:
        return False
    if first & LOAD or second & STORE:
        return True
    return earlier.subpass == later.subpass and (first | second) & ATTACHMENT != 0 and not second & TRANSITION


def _may_race(earlier: Access, later: Access) -> bool:
    first, second = earlier.entry.traits, later.entry.traits
    both = first & second
    if earlier.command == later.command or second & UNJUDGED or both & (VAGUE | WRITES) == VAGUE | WRITES:
        return False
    if both & TRANSITION and earlier.lane == later.lane:
        return False
    if (first | second) & OPAQUE:
        return earlier.entry.thing is not later.entry.thing
    if both & BOXED and not earlier.entry.box.meets(later.entry.box):
        return False
    return not _in_render_order(earlier, later)


def _surrounds(exact: Access, vague: Access) -> bool:
    return (
        not exact.entry.traits & (VAGUE | BOXED)
        and exact.entry.start <= vague.entry.start
        and vague.entry.end <= exact.entry.end
    )


def _is_certain(earlier: Access, later: Access) -> bool:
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


def _judge(history: History, earlier: Access, later: Access, space: Object, start: int, end: int) -> None:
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


def _reads_like(touched: Touched, access: Access) -> Reads:
    for reads in touched.reads:
        if (
            reads.stages == access.entry.stages
            and reads.accesses == access.entry.accesses
            and reads.lane == access.lane
        ):
            return reads
    added = touched.reads.add()
    added.lane, added.stages, added.accesses = access.lane, access.entry.stages, access.entry.accesses
    return added


def _read(history: History, space: Object, touched: Touched, access: Access) -> None:
    """Where a read of the same kind has met the last write, that need not be done again."""
    start, end, reads = access.entry.start, access.entry.end, _reads_like(touched, access)
    if len(touched.writes):
        for first, last in reads.ranges.gaps(start, end):
            for low, high, write in touched.writes.parts(first, last):
                _judge(history, write, access, space, low, high)
    reads.ranges.set(start, end, access)


def _write(history: History, space: Object, touched: Touched, access: Access) -> None:
    start, end = access.entry.start, access.entry.end
    for reads in touched.reads:
        if len(reads.ranges):
            for low, high, read in reads.ranges.parts(start, end):
                _judge(history, read, access, space, low, high)
            reads.ranges.erase(start, end)
    for low, high, write in touched.writes.parts(start, end):
        _judge(history, write, access, space, low, high)
    touched.writes.set(start, end, access)


def forget_accesses(touched: Touched) -> None:
    touched.writes.clear()
    touched.reads.clear()


def _touch(history: History, space: Object, touched: Touched, access: Access) -> None:
    if touched.latest <= history.horizon:
        forget_accesses(touched)
    touched.latest = access.command
    if access.entry.traits & WRITES:
        _write(history, space, touched, access)
    else:
        _read(history, space, touched, access)


def touch_buffer(history: History, buffer: Buffer, access: Access) -> None:
    """In the bytes of its memory, where its aliases are."""
    if memory := buffer.memory:
        access.entry.start += buffer.memory_offset
        access.entry.end += buffer.memory_offset
        _touch(history, memory, memory.touched, access)
    else:
        _touch(history, buffer, buffer.hazards.touched, access)


def touch_image(history: History, image: Image, access: Access) -> None:
    """Only of a whole image is it known which bytes of memory it has."""
    _touch(history, image, image.hazards.touched, access)
    entry, memory = access.entry, image.memory
    is_whole = entry.end - entry.start == image.subresources.count and not entry.traits & BOXED
    if memory and is_whole and image.requirements.known:
        entry.traits |= OPAQUE
        entry.start, entry.end = image.memory_offset, image.memory_offset + image.requirements.size
        _touch(history, memory, memory.touched, access)
