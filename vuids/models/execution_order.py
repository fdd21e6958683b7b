"""The order in which submitted command buffers run, and what they do to layouts and ownership when they do.

It is the order of submission, except that a batch which waits for a timeline value is held back, with all behind it
on its queue, until the host or work that can run signals that value.
"""

from collections.abc import Iterator

from .. import current, tracks_before, vk
from ..api.containers import List, Map, scratch
from ..api.registration import tracks_failure
from ..knowledge.batches import Batch, Batched, batches, command_buffers, signals, waits
from ..state import Buffer, Image, Object, Queue, Semaphore
from ..state.hazards import ACCESS, TRANSITION, VAGUE, WRITES, Entry
from ..state.layouts import RUN, SIGNAL, WAIT, WAIT_FOR_QUEUE, Effects, Step
from ..state.resources import Resource
from .image_layouts import apply
from .video_sessions import abandon_video, run_video

# Every submission looks at all that is held back. Beyond this many steps, their resources are no longer followed.
MOST_HELD = 4096

Starter = Batched | vk.vkSignalSemaphore
"""What can set work going."""


def resource_of(thing: Object | None) -> Resource | None:
    return (thing.to(Buffer) or thing.to(Image)) if thing else None


def effects_of(step: Step) -> Effects | None:
    if step.ticket:
        return current.device.work.backlog.effects.get(step.ticket)
    commands = step.commands
    return commands.recording.effects if commands else None


def accesses_to_released(step: Step) -> Iterator[tuple[Entry, Resource]]:
    """From the log of hazards, to resources with an open release. That of work which was held back may be gone."""
    if not current.device.has_transfers or step.ticket or not (commands := step.commands):
        return
    for entry in commands.recording.log.entries:
        resource = resource_of(entry.thing) if entry.kind == ACCESS else None
        if resource and len(resource.releases) and not resource.owner_is_unknown:
            yield entry, resource


def _reachable(semaphore: Semaphore) -> int:
    return max(semaphore.timeline.value, semaphore.timeline.reachable)


def _add(steps: List[Step], kind: int, queue: Queue | None, number: int) -> Step:
    step = steps.add()
    step.kind, step.queue, step.number = kind, queue, number
    return step


def _add_batch(steps: List[Step], queue: Queue, number: int, batch: Batch) -> None:
    for semaphore, value in waits(batch):
        signaller = semaphore.payloads.active.signaller
        if semaphore.is_timeline and value > _reachable(semaphore):
            step = _add(steps, WAIT, queue, number)
            step.timeline, step.value = semaphore, value
        elif not semaphore.is_timeline and len(current.device.work.backlog.steps):
            step = _add(steps, WAIT_FOR_QUEUE, queue, number)
            step.signaller, step.value = signaller.queue, signaller.number
    for commands in command_buffers(batch):
        effects = commands.recording.effects
        may_meet_releases = current.device.has_transfers and len(commands.recording.log.entries) > 0
        if len(effects.images) or len(effects.transfers) or len(effects.video) or may_meet_releases:
            step = _add(steps, RUN, queue, number)
            step.commands, step.by_submit2 = commands, isinstance(batch, vk.VkSubmitInfo2)
    for semaphore, value in signals(batch):
        if semaphore.is_timeline:
            step = _add(steps, SIGNAL, queue, number)
            step.timeline, step.value = semaphore, value


def _held_steps() -> List[Step]:
    steps = scratch(List[Step])
    for step in current.device.work.backlog.steps:
        steps.append(step)
    return steps


def _signalled(semaphore: Semaphore, value: int) -> List[Step]:
    steps = _held_steps()
    step = _add(steps, SIGNAL, None, 0)
    step.timeline, step.value = semaphore, value
    return steps


def _steps_with(call: Starter) -> List[Step]:
    if isinstance(call, vk.vkSignalSemaphore):
        return _signalled(call.pSignalInfo.semaphore, call.pSignalInfo.value)
    steps = _held_steps()
    for position, batch in enumerate(batches(call)):
        _add_batch(steps, call.queue, call.queue.submitted + position + 1, batch)
    return steps


def _must_wait(step: Step, reached: Map[Semaphore, int], stopped: Map[Queue, int]) -> bool:
    if step.kind == WAIT_FOR_QUEUE:
        signaller = step.signaller
        return signaller is not None and 0 < stopped.get(signaller, 0) <= step.value
    semaphore = step.timeline
    return (
        step.kind == WAIT
        and semaphore is not None
        and step.value > max(_reachable(semaphore), reached.get(semaphore, 0))
    )


def _schedule(steps: List[Step]) -> List[Step]:
    """Marks those that can go, and gives them in order. Only a signal can free a step that was passed over."""
    order, reached, stopped = scratch(List[Step]), scratch(Map[Semaphore, int]), scratch(Map[Queue, int])
    again = True
    while again:
        again = False
        stopped.clear()
        for step in steps:
            queue = step.queue
            if step.goes:
                continue
            if queue and (queue in stopped or _must_wait(step, reached, stopped)):
                if queue not in stopped:
                    stopped[queue] = step.number
                continue
            step.goes = True
            order.append(step)
            if step.kind == SIGNAL and (semaphore := step.timeline):
                reached[semaphore] = max(reached.get(semaphore, 0), step.value)
                again = again or len(stopped) > 0
    return order


def about_to_run(call: Starter) -> List[Step]:
    """For checks. Nothing is changed, and nothing is given if the order is not known."""
    steps = _steps_with(call)
    order = _schedule(steps)
    if _has_lost_track(steps):
        order.clear()
    return order


def _has_lost_track(steps: List[Step]) -> bool:
    """Work that is presumed to have finished, though it still seems to wait, has run at a time that nobody knows."""
    held = 0
    for step in steps:
        if not step.goes and (queue := step.queue):
            held += 1
            if step.number <= queue.finished:
                return True
    return held > MOST_HELD


def _note_late_writes(step: Step) -> None:
    """A transition may be that of the acquisition itself, if an event splits it over two command buffers."""
    for entry, resource in accesses_to_released(step):
        if entry.traits & WRITES:
            for start, end, _ in resource.releases.parts(entry.start, entry.end):
                for _, _, late in resource.late_writes.edit(start, end):
                    late.site = late.site if entry.traits & (VAGUE | TRANSITION) else entry.site


def _run(effects: Effects) -> None:
    run_video(effects.video)
    for image, changes in effects.images.items():
        apply(image.subresources.layouts, image, changes)
    for transfer in effects.transfers:
        resource = resource_of(transfer.resource)
        if resource and len(resource.late_writes):
            resource.late_writes.erase(transfer.start, transfer.end)
        if resource and transfer.acquires:
            resource.releases.erase(transfer.start, transfer.end)
        elif resource:
            resource.releases.set(transfer.start, transfer.end, transfer.handover)


def _abandon(effects: Effects) -> None:
    abandon_video(effects.video)
    for image in effects.images:
        image.subresources.is_followed = False
    for transfer in effects.transfers:
        if resource := resource_of(transfer.resource):
            resource.owner_is_unknown = True


def _hold(step: Step) -> None:
    backlog = current.device.work.backlog
    if not step.ticket and (effects := effects_of(step)):
        backlog.tickets += 1
        backlog.effects[backlog.tickets] = effects
        step.ticket = backlog.tickets
    backlog.steps.append(step)


def _carry_out(step: Step) -> None:
    if effects := effects_of(step):
        if step.goes:
            _note_late_writes(step)
            _run(effects)
        else:
            _abandon(effects)
    if step.kind == SIGNAL and (semaphore := step.timeline):
        semaphore.timeline.reachable = max(semaphore.timeline.reachable, step.value)
    if step.ticket:
        current.device.work.backlog.effects.discard(step.ticket)


def _advance(steps: List[Step]) -> None:
    for step in _schedule(steps):
        _carry_out(step)
    current.device.work.backlog.steps.clear()
    gives_up = _has_lost_track(steps)
    for step in steps:
        if not step.goes and gives_up:
            _carry_out(step)
        elif not step.goes:
            _hold(step)


def catch_up() -> None:
    """Lets go what signals from outside have freed, as far as the application has seen them."""
    if len(current.device.work.backlog.steps):
        _advance(_held_steps())


@tracks_before
def started(call: Starter) -> None:
    _advance(_steps_with(call))


@tracks_before
def signalled_by_driver(call: vk.vkLatencySleepNV) -> None:
    _advance(_signalled(call.pSleepInfo.signalSemaphore, call.pSleepInfo.value))


@tracks_failure
def submission_failed(call: Batched) -> None:
    """It has had no effect, and what it was taken to have done cannot be undone."""
    for batch in batches(call):
        for commands in command_buffers(batch):
            _abandon(commands.recording.effects)
