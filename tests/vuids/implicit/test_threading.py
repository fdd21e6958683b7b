"""Two threads on one object. The first call stays inside the driver while the second is made."""

import contextlib
import threading

from tests.support import row, rows, twin, vk

READ, WRITE = (f"UNASSIGNED-Threading-MultipleThreads-{access}" for access in ("Read", "Write"))


@contextlib.contextmanager
def meanwhile(gpu, command, *arguments):
    gpu.driver.pause(command)
    thread = threading.Thread(target=gpu.call, args=(command, *arguments))
    thread.start()
    try:
        gpu.driver.await_pause()
        yield
    finally:
        gpu.driver.resume()
        thread.join()


@rows(row(WRITE, same=True, says="pFences[1]"))
def test_two_writers(gpu, same=False):
    fence, others = gpu.fence(), [gpu.fence(), gpu.fence()]
    with meanwhile(gpu, "vkResetFences", [fence]):
        gpu.vkResetFences([others[0], fence if same else others[1]])


@rows(row(READ, first=twin("vkGetEventStatus", "vkSetEvent")))
def test_a_reader_beside_a_writer(gpu, first):
    event = gpu.event()
    with meanwhile(gpu, first, event):
        gpu.vkGetEventStatus(event)


def test_an_object_is_free_again_after_the_call(gpu):
    event = gpu.event()
    with meanwhile(gpu, "vkSetEvent", event):
        pass
    assert gpu.vkResetEvent(event) == vk.SUCCESS


def test_one_call_may_name_an_object_twice(gpu):
    assert gpu.vkResetFences([gpu.fence()] * 2) == vk.SUCCESS


@rows(
    row(WRITE, second=lambda _: lambda gpu, first, sibling: gpu.vkCmdSetLineWidth(first, 1.0)),
    row(WRITE, second=lambda _: lambda gpu, first, sibling: gpu.vkCmdSetLineWidth(sibling, 1.0), says="VkCommandPool"),
    row(WRITE, second=lambda _: lambda gpu, first, sibling: gpu.vkEndCommandBuffer(sibling)),
    row(WRITE, second=lambda _: lambda gpu, first, sibling: gpu.command_buffer(pool=first.pool)),
    row(WRITE, second=lambda _: lambda gpu, first, sibling: gpu.vkResetCommandPool(first.pool)),
)
def test_recording_takes_the_pool(gpu, second=None):
    first, stranger = gpu.recording(), gpu.recording()
    sibling = gpu.recording(pool=first.pool)
    with meanwhile(gpu, "vkCmdSetLineWidth", first, 1.0):
        second(gpu, first, sibling) if second else gpu.vkCmdSetLineWidth(stranger, 1.0)


@rows(
    row(WRITE, second="vkQueueWaitIdle"),
    row(WRITE, second="vkDeviceWaitIdle", says="all its queues"),
)
def test_a_queue(gpu, second=None):
    queue, other = gpu.queue(), gpu.queue(index=1)
    with meanwhile(gpu, "vkQueueSubmit", queue, [], 0):
        gpu.vkDeviceWaitIdle() if second == "vkDeviceWaitIdle" else gpu.vkQueueWaitIdle(queue if second else other)


def test_an_internally_synchronized_queue(gpu):
    flags = vk.DEVICE_QUEUE_CREATE_INTERNALLY_SYNCHRONIZED_BIT_KHR
    device = gpu.vkCreateDevice(gpu.device_info(pQueueCreateInfos=[{"flags": flags, "pQueuePriorities": [1.0]}]))
    queue = gpu.vkGetDeviceQueue2(device=device, flags=flags)
    with meanwhile(gpu, "vkQueueSubmit", queue, [], 0):
        assert gpu.vkQueueWaitIdle(queue) == vk.SUCCESS


@rows(row(WRITE, flags=vk.PIPELINE_CACHE_CREATE_EXTERNALLY_SYNCHRONIZED_BIT))
def test_a_pipeline_cache_in_creation(gpu, flags=0):
    cache, info = gpu.vkCreatePipelineCache(flags=flags), gpu.compute_pipeline().info
    with meanwhile(gpu, "vkCreateComputePipelines", cache, [info]):
        gpu.vkCreateComputePipelines(cache, [info])


@rows(
    row(WRITE, flags=twin(vk.PIPELINE_CACHE_CREATE_INTERNALLY_SYNCHRONIZED_MERGE_BIT_KHR, 0)),
)
def test_a_pipeline_cache_in_a_merge(gpu, flags):
    target, source = gpu.vkCreatePipelineCache(flags=flags), gpu.vkCreatePipelineCache()
    with meanwhile(gpu, "vkMergePipelineCaches", target, [source]):
        gpu.vkMergePipelineCaches(target, [source])
