"""Across command buffers, submissions and queues, and with the presentation engine."""

import pytest

from tests.support import Family, fires, row, rows, twin, valid, vk

from .scenes import (
    AFTER_COPY,
    ALL,
    BLIT,
    CLEAR,
    COMPUTE,
    COPY,
    DEVICE,
    FULL,
    RAW,
    RRW,
    TRANSFER,
    WAR,
    WRITE,
    WRR,
    WRW,
    barrier,
    buffer_barrier,
    image_barrier,
    read,
    run,
    write,
)

PRESENTABLE = vk.IMAGE_LAYOUT_PRESENT_SRC_KHR


@fires(RAW, device=DEVICE)
def test_secondaries(gpu, broken):
    buffer, commands, between = gpu.bound_buffer(), gpu.recording(), gpu.recording(secondary=True)
    barrier(gpu, between, *[AFTER_COPY] * (not broken))
    first, last = (use(gpu, gpu.recording(secondary=True), buffer) for use in (write, read))
    gpu.vkCmdExecuteCommands(commands, [gpu.end(each) for each in (first, between, last)])
    run(gpu, commands)


WAITS = ("fence", "status", "queue", "device", "timeline", "barrier")


@rows(*(row(RAW, wait=twin(wait, None)) for wait in WAITS), device=DEVICE)
def test_submissions_to_one_queue(gpu, wait):
    buffer, fence, timeline, later = gpu.bound_buffer(), gpu.fence(), gpu.timeline(), gpu.recording()
    run(gpu, write(gpu, gpu.recording(), buffer), fence=fence, signal=[(timeline, ALL, 1)])
    {
        "fence": lambda: gpu.vkWaitForFences([fence], True, 10**9),
        "status": lambda: gpu.vkGetFenceStatus(fence),
        "device": gpu.vkDeviceWaitIdle,
        "queue": lambda: gpu.vkQueueWaitIdle(gpu.queue()),
        "timeline": lambda: gpu.vkWaitSemaphores({"pSemaphores": [timeline], "pValues": [1]}, 10**9),
        "barrier": lambda: barrier(gpu, later, AFTER_COPY),
        None: lambda: None,
    }[wait]()
    run(gpu, read(gpu, later, buffer))


@rows(
    row(RRW, waits=False, says=("on another queue", "wait for a semaphore")),
    row(WRR, waits=False, given={"steps": (read, write)}),
    row(WRW, waits=False, given={"steps": (write, write)}),
    row(RAW, awaited=BLIT, says="does not hold up the later read"),
    row(RAW, signalled=COMPUTE),
    row(RAW, awaited=BLIT, given={"is_timeline": True}),
    row(RAW, then=twin([(BLIT, 0, COPY, 0)], [(CLEAR, 0, COPY, 0)]), given={"awaited": BLIT}),
    device=DEVICE,
)
def test_two_queues(gpu, steps=(write, read), waits=True, signalled=COPY, awaited=COPY, is_timeline=False, then=()):
    buffer, semaphore = gpu.bound_buffer(), gpu.timeline() if is_timeline else gpu.semaphore()
    run(gpu, steps[0](gpu, gpu.recording(), buffer), signal=[(semaphore, signalled, 1)])
    barrier(gpu, later := gpu.recording(), *then)
    run(gpu, steps[1](gpu, later, buffer), queue=1, wait=[(semaphore, awaited, 1)] * waits)


@rows(row(RAW, stage=twin(TRANSFER, COMPUTE)), device=DEVICE)
def test_the_first_form_of_submission(gpu, stage):
    buffer, semaphore = gpu.bound_buffer(), gpu.semaphore()
    first, later = ({"pCommandBuffers": [gpu.end(use(gpu, gpu.recording(), buffer))]} for use in (write, read))
    gpu.vkQueueSubmit(gpu.queue(), [first | {"pSignalSemaphores": [semaphore]}], 0)
    gpu.vkQueueSubmit(gpu.queue(index=1), [later | {"pWaitSemaphores": [semaphore], "pWaitDstStageMask": [stage]}], 0)


@rows(row(RAW, first=twin(COPY, BLIT)), device=DEVICE)
def test_a_signal_follows_the_earlier_ones(gpu, first):
    buffer, timeline = gpu.bound_buffer(), gpu.timeline()
    run(gpu, write(gpu, gpu.recording(), buffer), signal=[(timeline, first, 1)])
    run(gpu, gpu.recording(), signal=[(timeline, COMPUTE, 2)])
    run(gpu, read(gpu, gpu.recording(), buffer), queue=1, wait=[(timeline, COPY, 2)])


@rows(row(RAW, waits=False), device=DEVICE)
def test_a_signal_follows_the_waits_of_its_batch(gpu, waits=True):
    buffer, there, back = gpu.bound_buffer(), gpu.semaphore(), gpu.semaphore()
    run(gpu, write(gpu, gpu.recording(), buffer), signal=[(there, COPY)])
    run(gpu, gpu.recording(), queue=1, wait=[(there, BLIT)] * waits, signal=[(back, COMPUTE)])
    run(gpu, read(gpu, gpu.recording(), buffer), wait=[(back, COPY)])


@fires(RAW, device=DEVICE)
def test_a_wait_before_its_signal(gpu, broken):
    buffer, timeline = gpu.bound_buffer(), gpu.timeline()
    run(gpu, read(gpu, gpu.recording(), buffer), queue=1, wait=[(timeline, BLIT if broken else COPY, 1)])
    run(gpu, write(gpu, gpu.recording(), buffer), signal=[(timeline, ALL, 1)])


@fires(RRW, device=DEVICE)
def test_work_that_the_host_lets_go(gpu, broken):
    buffer, timeline = gpu.bound_buffer(), gpu.timeline()
    run(gpu, read(gpu, gpu.recording(), buffer), queue=1, wait=[(timeline, ALL, 1)])
    run(gpu, write(gpu, gpu.recording(), buffer))
    if not broken:
        gpu.vkQueueWaitIdle(gpu.queue())
    gpu.vkSignalSemaphore({"semaphore": timeline, "value": 1})


@fires(RRW, device=DEVICE)
def test_ownership_transfer(gpu, broken):
    buffer, semaphore = gpu.bound_buffer(), gpu.semaphore()
    families = {"srcQueueFamilyIndex": Family.TRANSFER, "dstQueueFamilyIndex": Family.UNIVERSAL}
    first, later = write(gpu, gpu.recording(Family.TRANSFER), buffer), gpu.recording()
    buffer_barrier(gpu, first, buffer, (COPY, WRITE, 0, 0), **families)
    run(gpu, first, queue=gpu.queue(Family.TRANSFER), signal=[(semaphore, ALL)])
    buffer_barrier(gpu, later, buffer, (0, 0, *AFTER_COPY[2:]), **families)
    run(gpu, read(gpu, later, buffer), wait=[(semaphore, ALL)] * (not broken))


@rows(
    row(WAR, first=0, says=("presentation engine", "the acquisition's semaphore")),
    row("SYNC-HAZARD-PRESENT-AFTER-WRITE", signalled=CLEAR),
    row("SYNC-HAZARD-PRESENT-AFTER-WRITE", waits=False),
    row("SYNC-HAZARD-WRITE-AFTER-PRESENT", goes_on=True),
    valid("the host waits", first=0, by_fence=True),
    device=DEVICE,
)
def test_presentation(gpu, first=CLEAR, signalled=ALL, waits=True, goes_on=False, by_fence=False):
    swapchain, acquired, done, fence = gpu.swapchain(), gpu.semaphore(), gpu.semaphore(), gpu.fence()
    index = gpu.vkAcquireNextImageKHR(swapchain, 10**9, 0 if by_fence else acquired, fence if by_fence else 0)
    if by_fence:
        gpu.vkWaitForFences([fence], True, 10**9)
    commands, image = gpu.recording(), swapchain.images[index]
    image_barrier(gpu, commands, image, (first, 0, 0, 0), new=PRESENTABLE)
    run(gpu, commands, wait=[(acquired, CLEAR)] * (not by_fence), signal=[(done, signalled)])
    gpu.vkQueuePresentKHR(gpu.queue(), pWaitSemaphores=[done] * waits, pSwapchains=[swapchain], pImageIndices=[index])
    if goes_on:
        image_barrier(gpu, commands := gpu.recording(), image, FULL)
        run(gpu, commands)


@pytest.mark.device(settings=DEVICE.settings)
def test_a_pair_of_commands_is_reported_once_and_hides_no_other(gpu):
    first, second, commands = gpu.bound_buffer(), gpu.bound_buffer(), gpu.recording()
    gpu.end(read(gpu, write(gpu, commands, first), first))
    with gpu.expect(RAW) as findings:
        for _ in range(3):
            gpu.submit(commands)
            gpu.vkDeviceWaitIdle()
        run(gpu, read(gpu, write(gpu, gpu.recording(), second), second))
    assert len(findings) == 2


@fires(RAW, device=DEVICE)
def test_after_the_oldest_barriers_are_dropped(gpu, broken):
    old, new, commands = gpu.bound_buffer(), gpu.bound_buffer(), gpu.recording()
    barrier(gpu, write(gpu, commands, old), AFTER_COPY)
    many = gpu.recording(secondary=True, flags=vk.COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT)
    barrier(gpu, many, *[(BLIT, 0, BLIT, 0)] * 100)
    gpu.vkCmdExecuteCommands(commands, [gpu.end(many)] * 70)
    write(gpu, read(gpu, commands, old), new)
    barrier(gpu, commands, *[AFTER_COPY] * (not broken))
    run(gpu, read(gpu, commands, new))
