"""Which submissions of other queues must have signalled before a batch does, by way of semaphores."""

from ...api.containers import Map, scratch
from ...knowledge.batches import Batched, batches, waits
from ...state import Queue, Semaphore
from ...state.queues import Submission


def _include(horizon: Map[Queue, int], submission: Submission) -> bool:
    """Says whether that is news."""
    queue = submission.queue
    if not queue or submission.number <= horizon.get(queue, 0):
        return False
    horizon[queue] = submission.number
    return True


def _include_signal(horizon: Map[Queue, int], timeline: Semaphore, value: int) -> bool:
    """A wait for a value that nothing signals exactly may be ended by a signal that is yet to be submitted."""
    for signal in timeline.timeline.signals:
        if signal.value == value and not timeline.payloads.active.shared:
            return _include(horizon, signal.submission)
    return False


def _widen(horizon: Map[Queue, int]) -> bool:
    widened = False
    for queue in horizon:
        for implication in queue.implications:
            if implication.number > horizon[queue]:
                break
            timeline = implication.timeline
            if (
                _include_signal(horizon, timeline, implication.value)
                if timeline
                else _include(horizon, implication.awaited)
            ):
                widened = True
    return widened


def follows_higher_signal(call: Batched, position: int, semaphore: Semaphore, value: int) -> bool:
    """Whether the batch at `position` waits, however indirectly, for work that signals more than `value`."""
    horizon = scratch(Map[Queue, int])  # for each queue, its last submission that comes first
    horizon[call.queue] = call.queue.submitted
    for earlier, batch in enumerate(batches(call)):
        if earlier > position:
            break
        for awaited, wanted in waits(batch):
            if awaited.is_timeline:
                _include_signal(horizon, awaited, wanted)
            elif not awaited.payloads.active.shared:
                _include(horizon, awaited.payloads.active.signaller)
    while _widen(horizon):
        pass
    for signal in semaphore.timeline.signals:
        queue = signal.submission.queue
        if queue and signal.value > value and signal.submission.number <= horizon.get(queue, 0):
            return True
    return False
