"""Waiting for a whole device."""

from ... import Findings, checks, vk
from ...api.lifetime import contention
from ...knowledge.implicit import WRITE_CONFLICT
from ...state import Queue


@checks
def queues_are_free(call: vk.vkDeviceWaitIdle) -> Findings:
    for queue in call.device.children(Queue):
        if queue.externally_synchronized and contention(queue, True):
            yield (
                WRITE_CONFLICT,
                f"waiting for the device uses all its queues, but another thread is in a call on {queue}",
            )
