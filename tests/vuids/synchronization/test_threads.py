"""Work that one thread submits and another waits for, as engines with a retirement thread do."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support import Device, Family, vk
from tests.vuids.synchronization.scenes import ONE_SECOND, using

FRAMES = 40
TIMEOUT = 60 * ONE_SECOND


@pytest.mark.device(Device(limits={"maxTimelineSemaphoreValueDifference": 2**64 - 1}))
def test_a_thread_retires_what_two_queues_have_finished(gpu):
    """It waits before the work is submitted, so it may wake while the submitting call is still under way."""
    drawn, finished = gpu.timeline(), gpu.timeline()
    graphics, compute = gpu.queue(), gpu.queue(Family.COMPUTE)
    events = [gpu.event() for _ in range(FRAMES)]
    frames = list(enumerate([using(gpu, event) for event in events], 1))
    start = threading.Barrier(3)

    def draw():
        start.wait()
        for frame, commands in frames:
            gpu.submit(commands, queue=graphics, signal=[(drawn, frame)])

    def post_process():
        start.wait()
        for frame, _ in frames:
            gpu.submit(queue=compute, wait=[(drawn, frame)], signal=[(finished, frame)])

    def retire():
        start.wait()
        for (frame, commands), event in zip(frames, events, strict=True):
            assert gpu.vkWaitSemaphores({"pSemaphores": [finished], "pValues": [frame]}, TIMEOUT) == vk.SUCCESS
            gpu.vkResetCommandBuffer(commands)
            gpu.destroy(event)

    with ThreadPoolExecutor(3) as threads:
        for job in [threads.submit(each) for each in (retire, post_process, draw)]:
            job.result()
    gpu.destroy(drawn)
    gpu.destroy(finished)
