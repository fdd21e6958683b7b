"""Runs the entries that queues were given, in an order in which the device could."""

from ...api.containers import scratch
from ...state import Buffer, Event, Image, Semaphore
from ...state.hazards import (
    ACCESS,
    BARRIER,
    BATCH,
    FOREIGN,
    NEW_COMMAND,
    NEW_DEPENDENCY,
    NEW_INSTANCE,
    PRESENTED,
    SET_EVENT,
    SIGNAL,
    SUBPASS,
    TRANSITION,
    WAIT,
    WAIT_EVENT,
    Access,
    Barrier,
    Entry,
    History,
    Lane,
)
from .conflicts import touch_buffer, touch_image
from .ordering import SUBPASSES
from .scopes import EVERYTHING, access_types, first_stages, named_stages, second_stages

MOST_BARRIERS = 4096  # then the older half is dropped, and with it all that was accessed before them
MOST_SIGNALS = 64  # of one semaphore
MOST_PENDING = 1 << 18


def forget(history: History) -> None:
    """Something unseen may have ordered all that has been replayed before all that is to come."""
    history.horizon = history.commands


def _make_room(history: History) -> None:
    if len(history.barriers) >= MOST_BARRIERS:
        count = len(history.barriers) - MOST_BARRIERS // 2
        history.horizon = max(history.horizon, history.barriers[count - 1].command)
        history.barriers.remove(0, count)
        history.dropped += count


def _subpass(lane: Lane, number: int) -> int:
    return lane.instance * SUBPASSES + number if number else 0


def _keep(history: History, number: int, entry: Entry) -> Barrier:
    lane, barrier = history.lanes[number], history.barriers.add()
    barrier.entry, barrier.lane, barrier.batch = entry, number, lane.batch
    barrier.command, barrier.dependency = lane.command, lane.dependency
    return barrier


def _barrier(history: History, number: int, entry: Entry) -> None:
    lane, barrier, thing = history.lanes[number], _keep(history, number, entry), entry.thing
    barrier.first, barrier.second = first_stages(entry.stages), second_stages(entry.later_stages)
    barrier.first_stages, barrier.second_stages = named_stages(entry.stages), named_stages(entry.later_stages)
    barrier.first_accesses, barrier.second_accesses = access_types(entry.accesses), access_types(entry.later_accesses)
    barrier.source, barrier.target = _subpass(lane, entry.source), _subpass(lane, entry.target)
    barrier.awaited, barrier.waits = lane.awaited, lane.awaited != 0
    barrier.space, barrier.start, barrier.end = thing, entry.start, entry.end
    buffer = thing.to(Buffer) if thing else None
    if buffer and (memory := buffer.memory):
        barrier.space = memory
        barrier.start, barrier.end = entry.start + buffer.memory_offset, entry.end + buffer.memory_offset


def _signal(history: History, number: int, entry: Entry, accesses: int) -> int:
    """Returns its serial."""
    barrier = _keep(history, number, entry)
    barrier.signals, barrier.first = True, first_stages(entry.stages)
    barrier.first_stages, barrier.first_accesses = EVERYTHING, accesses
    return history.next_serial - 1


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


def _wait(history: History, number: int, entry: Entry) -> bool:
    """Whether it can go. One that has finished without a signal that was seen, has had one from outside."""
    lane, thing = history.lanes[number], entry.thing
    semaphore = thing.to(Semaphore) if thing else None
    serial = _signal_for(semaphore, entry.start) if semaphore else None
    if serial is None and semaphore and lane.batch > lane.queue.finished and len(lane.pending) < MOST_PENDING:
        return False
    if serial is None or entry.traits & FOREIGN:
        forget(history)
    elif serial:
        barrier = _keep(history, number, entry)
        barrier.waits, barrier.awaited, barrier.first = True, serial, EVERYTHING
        barrier.second = barrier.second_stages = second_stages(entry.later_stages)
        barrier.second_accesses = EVERYTHING
    return True


def _on_event(history: History, number: int, entry: Entry) -> None:
    lane, thing = history.lanes[number], entry.thing
    event = thing.to(Event) if thing else None
    if entry.kind == WAIT_EVENT:
        lane.awaited = event.signal if event else 0
        if not lane.awaited:  # the host sets it, and may have waited for anything by then
            forget(history)
            lane.stalled = lane.batch
    elif event:
        event.signal = _signal(history, number, entry, 0) if entry.kind == SET_EVENT else 0


def _on_signal(history: History, number: int, entry: Entry) -> None:
    serial, thing = _signal(history, number, entry, EVERYTHING), entry.thing
    if thing and (semaphore := thing.to(Semaphore)):
        note_signal(semaphore, entry.start, serial)
    elif thing and (image := thing.to(Image)):
        image.hazards.presentation = serial


def _access(history: History, number: int, entry: Entry, access: Access) -> None:
    lane, thing = history.lanes[number], entry.thing
    access.entry, access.lane, access.batch = entry, number, lane.batch
    access.command, access.subpass = lane.command, lane.subpass
    access.since = lane.dependency if entry.traits & TRANSITION else history.next_serial
    if thing and (buffer := thing.to(Buffer)):
        touch_buffer(history, buffer, access)
    elif thing and (image := thing.to(Image)):
        touch_image(history, image, access)


def _step(history: History, number: int, entry: Entry, access: Access) -> bool:
    """Whether the queue gets past it."""
    lane, kind = history.lanes[number], entry.kind
    if entry.traits & NEW_COMMAND:
        _make_room(history)
        history.commands += 1
        lane.command, lane.awaited = history.commands, 0
    if entry.traits & NEW_DEPENDENCY:
        lane.dependency = history.next_serial
    if kind == ACCESS:
        _access(history, number, entry, access)
    elif kind == BARRIER:
        _barrier(history, number, entry)
    elif kind == SUBPASS:
        if entry.traits & NEW_INSTANCE:
            lane.instance = lane.command
        lane.subpass = _subpass(lane, entry.target)
    elif kind == BATCH:
        lane.batch = entry.start
    elif kind == WAIT:
        return _wait(history, number, entry)
    elif kind in (SIGNAL, PRESENTED):
        _on_signal(history, number, entry)
    else:
        _on_event(history, number, entry)
    return True


def run_pending(history: History) -> None:
    """Until every queue is empty or waits."""
    access, again = scratch(Access), True
    while again:
        again = False
        for number in range(len(history.lanes)):
            pending, done = history.lanes[number].pending, 0
            while done < len(pending) and _step(history, number, pending[done], access):
                done += 1
            if done:
                pending.remove(0, done)
                again = True
