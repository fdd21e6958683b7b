"""Reports the hazards that a call has brought to light."""

from ... import Findings, current, tracks, vk
from ...api.registration import checks_result, tracks_failure
from ...knowledge.batches import Batched
from .wording import finding

Finder = Batched | vk.vkQueuePresentKHR | vk.vkSignalSemaphore


@checks_result
def hazards(call: Finder) -> Findings:
    for hazard in current.device.history.found:
        if hazard.reporter == current.subject.handle:
            yield finding(hazard)


@tracks
@tracks_failure
def reported(call: Finder) -> None:
    found, position = current.device.history.found, 0
    while position < len(found):
        if found[position].reporter == current.subject.handle:
            found.remove(position)
        else:
            position += 1
