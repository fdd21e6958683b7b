"""Runs the entries that queues were given, in an order in which the device could."""

from ...api.containers import List, scratch
from ...state import Buffer, Event, Image, Semaphore
from ...state.hazards import (
    ACCESS,
    BARRIER,
    BATCH,
    FOREIGN,
    IN_SUBPASS,
    NEW_COMMAND,
    NEW_DEPENDENCY,
    NEW_INSTANCE,
    PRESENTED,
    SET_EVENT,
    SIGNAL,
    SUBPASS,
    SUBPASSES,
    TRANSITION,
    WAIT,
    WAIT_EVENT,
    Access,
    Barrier,
    Entry,
    History,
    Lane,
)
from .accesses import touch_buffer, touch_image
from .scopes import EVERYTHING, IN_SIGNAL, IN_WAIT, access_types, first_stages, named_stages, second_stages

MOST_BARRIERS = 4096  # then the older half is dropped, and with it all that was accessed before them
MOST_SIGNALS = 64  # of one semaphore
MOST_PENDING = 1 << 18


def forget(history: History) -> None:
    """Something unseen may have ordered all that has been replayed before all that is to come."""
    history.horizon, history.forgotten = history.commands, history.next_serial


def _drop_older_barriers(history: History) -> None:
    count = len(history.barriers) - MOST_BARRIERS // 2
    history.horizon = max(history.horizon, history.barriers[count - 1].command)
    history.barriers.remove(0, count)
    history.dropped += count


def _subpass(lane: Lane, number: int) -> int:
    return lane.instance * SUBPASSES + number if number else 0


def _keep(history: History, lane: Lane, entry: Entry) -> Barrier:
    barrier = history.barriers.add()
    barrier.entry, barrier.lane, barrier.batch = entry, lane.number, lane.batch
    barrier.command, barrier.dependency = lane.command, lane.dependency
    return barrier


def _barrier(history: History, lane: Lane, entry: Entry) -> None:
    barrier, thing = _keep(history, lane, entry), entry.thing
    barrier.first, barrier.second = first_stages(entry.stages), second_stages(entry.later_stages)
    barrier.first_stages, barrier.second_stages = named_stages(entry.stages), named_stages(entry.later_stages)
    barrier.first_accesses, barrier.second_accesses = access_types(entry.accesses), access_types(entry.later_accesses)
    barrier.source, barrier.target = _subpass(lane, entry.source), _subpass(lane, entry.target)
    if entry.traits & IN_SUBPASS:
        barrier.source = barrier.target = lane.subpass
    barrier.awaited, barrier.waits = lane.awaited, lane.awaited != 0
    barrier.space, barrier.start, barrier.end = thing, entry.start, entry.end
    buffer = thing.to(Buffer) if thing else None
    if buffer and (memory := buffer.memory):
        barrier.space = memory
        barrier.start, barrier.end = entry.start + buffer.memory_offset, entry.end + buffer.memory_offset


def _signal(history: History, lane: Lane, entry: Entry) -> Barrier:
    barrier = _keep(history, lane, entry)
    barrier.signals, barrier.first = True, first_stages(entry.stages)
    return barrier


def note_signal(semaphore: Semaphore, value: int, serial: int) -> None:
    replayed = semaphore.signals.replayed
    if len(replayed) >= MOST_SIGNALS:
        replayed.remove(0, MOST_SIGNALS // 2)
    added = replayed.add()
    added.value, added.serial = value, serial


def _signal_for(semaphore: Semaphore, value: int) -> int | None:
    """The serial of the first signal that reaches a value; 0 if the device has no part in it."""
    replayed = semaphore.signals.replayed
    position = len(replayed)
    while position and replayed[position - 1].value >= value:
        position -= 1
    if position < len(replayed):
        return replayed[position].serial
    return 0 if value <= semaphore.timeline.value else None


def _wait(history: History, lane: Lane, entry: Entry) -> bool:
    """Whether it can go. One that has finished without a signal that was seen, has had one from outside."""
    thing = entry.thing
    semaphore = thing.to(Semaphore) if thing else None
    serial = _signal_for(semaphore, entry.start) if semaphore else None
    if serial is None and semaphore and lane.batch > lane.queue.finished and len(lane.pending) < MOST_PENDING:
        return False
    if serial is None or entry.traits & FOREIGN:
        forget(history)
    elif serial:
        barrier, lane.last_wait = _keep(history, lane, entry), lane.batch
        barrier.waits, barrier.awaited, barrier.first = True, serial, EVERYTHING
        barrier.second = second_stages(entry.later_stages) | IN_WAIT
        barrier.second_stages = barrier.second_accesses = EVERYTHING
    return True


def _on_signal(history: History, lane: Lane, entry: Entry) -> None:
    """Whatever its stages, it follows the queue's earlier signals and the waits of its batch."""
    serial, barrier, thing = history.next_serial, _signal(history, lane, entry), entry.thing
    barrier.first_stages = barrier.first_accesses = EVERYTHING
    if thing and (semaphore := thing.to(Semaphore)):
        barrier.first |= IN_SIGNAL | (IN_WAIT if lane.last_wait == lane.batch else 0)
        barrier.second = IN_SIGNAL
        note_signal(semaphore, entry.start, serial)
    elif thing and (image := thing.to(Image)):
        image.hazards.presentation = serial


def _on_event(history: History, lane: Lane, entry: Entry) -> None:
    thing = entry.thing
    event = thing.to(Event) if thing else None
    if entry.kind == WAIT_EVENT:
        lane.awaited = event.signal if event else 0
        if not lane.awaited:  # the host sets it, and may have waited for anything by then
            forget(history)
            lane.stalled = lane.batch
    elif event and entry.kind != SET_EVENT:
        event.signal = 0
    elif event and event.signal < max(history.forgotten, 1):  # setting it again does nothing
        event.signal = history.next_serial
        _signal(history, lane, entry)


def _access(history: History, lane: Lane, entry: Entry, access: Access) -> None:
    access.entry, access.lane, access.batch = entry, lane.number, lane.batch
    access.command, access.subpass = lane.command, lane.subpass
    access.since = lane.dependency if entry.traits & TRANSITION else history.next_serial
    thing = entry.thing
    if thing and (buffer := thing.to(Buffer)):
        touch_buffer(history, buffer, access)
    elif thing and (image := thing.to(Image)):
        touch_image(history, image, access)


def _step(history: History, lane: Lane, entry: Entry, access: Access) -> bool:
    """Whether the queue gets past it."""
    kind = entry.kind
    if entry.traits & NEW_COMMAND:
        history.commands += 1
        lane.command, lane.awaited = history.commands, 0
    if entry.traits & NEW_DEPENDENCY:
        lane.dependency = history.next_serial
    if kind == ACCESS:
        _access(history, lane, entry, access)
    elif kind == BARRIER:
        _barrier(history, lane, entry)
    elif kind == SUBPASS:
        if entry.traits & NEW_INSTANCE:
            lane.instance = lane.command
        lane.subpass = _subpass(lane, entry.target)
    elif kind == BATCH:
        lane.batch = entry.start
    elif kind == WAIT:
        return _wait(history, lane, entry)
    elif kind in (SIGNAL, PRESENTED):
        _on_signal(history, lane, entry)
    else:
        _on_event(history, lane, entry)
    return True


def _run(history: History, lane: Lane, entries: List[Entry]) -> int:
    """How many of them the queue gets past."""
    access = scratch(Access)
    for done, entry in enumerate(entries):
        if len(history.barriers) >= MOST_BARRIERS and entry.traits & NEW_COMMAND:
            _drop_older_barriers(history)
        if not _step(history, lane, entry, access):
            return done
    return len(entries)


def run_pending(history: History) -> None:
    """Until every queue is empty or waits."""
    again = True
    while again:
        again = False
        for lane in history.lanes:
            if len(lane.pending) and (done := _run(history, lane, lane.pending)):
                lane.pending.remove(0, done)
                again = True


def run_log(history: History, lane: Lane, entries: List[Entry]) -> None:
    """Nothing in a log can hold a queue back, so it is copied only if the queue waits already."""
    run_pending(history)
    if not len(lane.pending):
        _run(history, lane, entries)
        return
    for entry in entries:
        lane.pending.append(entry)
