from tests.support import Device, fires, row, rows, twin, valid, vk
from tests.vuids.synchronization.scenes import ONE_SECOND

NEAR = Device(limits={"maxTimelineSemaphoreValueDifference": 1 << 32})


@rows(
    row("timelineSemaphore-03252", without="timelineSemaphore"),
    row("semaphoreType-03279", initialValue=1, given={"semaphoreType": vk.SEMAPHORE_TYPE_BINARY}),
    owners="VkSemaphoreTypeCreateInfo",
)
def test_creation(gpu, owner, semaphoreType=vk.SEMAPHORE_TYPE_TIMELINE, initialValue=0):
    gpu.semaphore(pNext=[vk.SemaphoreTypeCreateInfo(semaphoreType=semaphoreType, initialValue=initialValue)])


@fires("VUID-vkDestroySemaphore-semaphore-05149")
def test_destruction(gpu, broken):
    semaphore = gpu.semaphore()
    fence = gpu.held_submission(signal=[semaphore])
    if not broken:
        gpu.finish(fence)
    gpu.destroy(semaphore)


@rows(
    row("semaphore-03255", binary=True, owners="vkGetSemaphoreCounterValue"),
    row("pSemaphores-03256", binary=True, owners="VkSemaphoreWaitInfo"),
    row("semaphore-03257", binary=True, owners="VkSemaphoreSignalInfo"),
)
def test_timeline_only(gpu, owner, binary=False):
    semaphore = gpu.semaphore() if binary else gpu.timeline()
    if owner == "VkSemaphoreWaitInfo":
        gpu.vkWaitSemaphores({"pSemaphores": [semaphore], "pValues": [0]}, 0)
    elif owner == "VkSemaphoreSignalInfo":
        gpu.vkSignalSemaphore(semaphore=semaphore, value=1)
    else:
        gpu.vkGetSemaphoreCounterValue(semaphore)


@rows(
    row("value-03258", value=twin(6, 5)),
    row("value-03258", value=twin(11, 10), given={"submitted": 10, "finished": True}),
    row("value-03259", value=twin(9, 10), given={"submitted": 10}),
    row("value-03260", value=twin(5 + 2**32, 6 + 2**32), given={"device": NEAR}),
    valid("presumed finished", value=6, submitted=10, polled=True),
    owners="VkSemaphoreSignalInfo",
)
def test_signal(gpu, owner, value, submitted=0, finished=False, polled=False):
    timeline = gpu.timeline(5)
    if submitted:
        fence = gpu.held_submission(signal=[(timeline, submitted)])
    if finished:
        gpu.finish(fence)
    if polled:
        gpu.vkWaitForFences([fence, gpu.fence()], False, 0)
        gpu.vkWaitSemaphores(
            {"flags": vk.SEMAPHORE_WAIT_ANY_BIT, "pSemaphores": [timeline] * 2, "pValues": [5, submitted]}, 0
        )
    gpu.vkSignalSemaphore(semaphore=timeline, value=value)


def acquiring(timeline, signalled, neither, owner):
    return (
        row(timeline, semaphore=lambda gpu: gpu.timeline(), owners=owner),
        row(signalled, awaited=False, owners=owner),
        row(neither, semaphore=0, owners=owner),
    )


@rows(
    *acquiring("semaphore-03265", "semaphore-01286", "semaphore-01780", "vkAcquireNextImageKHR"),
    *acquiring("semaphore-03266", "semaphore-01288", "semaphore-01782", "VkAcquireNextImageInfoKHR"),
)
def test_acquisition(gpu, owner, semaphore=None, awaited=True):
    swapchain, used = gpu.swapchain(), gpu.semaphore()
    gpu.vkAcquireNextImageKHR(swapchain, ONE_SECOND, used, 0)
    gpu.submit(wait=[used] * awaited)
    gpu.vkDeviceWaitIdle()
    request = {"swapchain": swapchain, "semaphore": used if semaphore is None else semaphore}
    if owner == "vkAcquireNextImageKHR":
        gpu.vkAcquireNextImageKHR(**request)
    else:
        gpu.vkAcquireNextImage2KHR(request | {"deviceMask": 1})
