from tests.support import fires, row, rows, twin, valid, vk
from tests.vuids.presentation.scenes import FIFO, FOREVER, MAILBOX, listing, present, retire

IDS, WAITS = vk.SWAPCHAIN_CREATE_PRESENT_ID_2_BIT_KHR, vk.SWAPCHAIN_CREATE_PRESENT_WAIT_2_BIT_KHR
TIMED = vk.SWAPCHAIN_CREATE_PRESENT_TIMING_BIT_EXT
RELATIVE = {"flags": vk.PRESENT_TIMING_INFO_PRESENT_AT_RELATIVE_TIME_BIT_EXT}
ANY_ORDER = vk.PAST_PRESENTATION_TIMING_ALLOW_OUT_OF_ORDER_RESULTS_BIT_EXT
WHOLE_SWAPCHAIN, PER_STAGE = 1, 2  # the ids of the null driver's time domains
SECOND = {"second": True}


@rows(
    row("VkPresentInfoKHR-pNext-06235", ids=twin([0], [1]), given={"without": "presentId"}),
    row("VkPresentInfoKHR-pNext-10821", ids=twin([0], [1]), given=SECOND | {"without": "presentId2"}),
    row("VkPresentIdKHR-presentIds-04999", ids=twin([5, 0, 6], [5, 0, 5])),
    row("VkPresentId2KHR-presentIds-10819", ids=twin([5, 6], [5, 4]), given=SECOND),
    row("VkPresentId2KHR-None-10820", flags=0, given=SECOND),
    row("VkPresentInfoKHR-presentId2Supported-10822", supported=False, given=SECOND),
    valid("again after a failure", ids=[5, 5], failure=vk.ERROR_OUT_OF_HOST_MEMORY),
)
def test_ids(gpu, ids=(1,), second=False, flags=IDS, supported=True, failure=0):
    gpu.driver.set_surfaces(presentId2Supported=supported)
    swapchain = gpu.swapchain(flags=flags)
    if failure:
        gpu.driver.fail("vkQueuePresentKHR", failure)
    for each in ids:
        present(
            gpu, swapchain, pNext=[(vk.PresentId2KHR if second else vk.PresentIdKHR)(pPresentIds=[each])], check=False
        )


@rows(
    row("swapchain-04997", retired=True), row("presentWait-06234", without="presentWait"), owners="vkWaitForPresentKHR"
)
def test_wait(gpu, owner, retired=False):
    swapchain = gpu.swapchain()
    present(gpu, swapchain, pNext=[vk.PresentIdKHR(pPresentIds=[1])])
    if retired:
        retire(gpu, swapchain)
    gpu.call(owner, swapchain, 1, FOREVER)


@rows(
    row("presentWait2-10814", without="presentWait2"),
    row("None-10815", supported=False),
    row("None-10816", flags=IDS),
    row("presentId-10817", wanted=2),
    owners="vkWaitForPresent2KHR",
)
def test_second_wait(gpu, owner, supported=True, flags=IDS | WAITS, wanted=1):
    gpu.driver.set_surfaces(presentWait2Supported=supported)
    swapchain = gpu.swapchain(flags=flags)
    present(gpu, swapchain, pNext=[vk.PresentId2KHR(pPresentIds=[1])])
    gpu.call(owner, swapchain, {"presentId": wanted, "timeout": FOREVER})


def ask_domains(gpu, swapchain, **changes):
    room = {"pTimeDomains": [0, 0], "pTimeDomainIds": [0, 0], "timeDomainCount": 2} | changes
    gpu.vkGetSwapchainTimeDomainPropertiesEXT(swapchain, pSwapchainTimeDomainProperties=room)


def timed(gpu, flags=TIMED, **changes):
    swapchain = gpu.swapchain(flags=flags, **changes)
    ask_domains(gpu, swapchain)
    return swapchain


def timings(count=1, **members):
    return vk.PresentTimingsInfoEXT(pTimingInfos=[{"timeDomainId": WHOLE_SWAPCHAIN} | members] * count)


@rows(
    row("VkPresentTimingsInfoEXT-swapchainCount-12233", count=2),
    row("VkPresentTimingsInfoEXT-pSwapchains-12234", created=0),
    row("VkPresentTimingsInfoEXT-pSwapchains-12235", modes=[MAILBOX]),
    row("VkPresentTimingsInfoEXT-pSwapchains-12235", modes=twin([MAILBOX, FIFO], [MAILBOX, None])),
    row("targetTime-12236", without="presentAtAbsoluteTime"),
    row("targetTime-12236", lacking="presentAtAbsoluteTimeSupported"),
    row("targetTime-12237", without="presentAtRelativeTime", given=RELATIVE),
    row("targetTime-12237", lacking="presentAtRelativeTimeSupported", given=RELATIVE),
    row("timeDomainId-12238", targetTimeDomainPresentStage=twin(2, 3), given={"timeDomainId": PER_STAGE}),
    row("timeDomainId-12400", timeDomainId=3),
    valid("no target", targetTime=0, modes=[MAILBOX], timeDomainId=PER_STAGE),
    owners="VkPresentTimingInfoEXT",
)
def test_targets(gpu, owner, created=TIMED, modes=(FIFO,), lacking="supportsProtected", targetTime=10**9, **changes):
    gpu.driver.set_surfaces(**{lacking: False})
    swapchain = timed(gpu, created, pNext=[listing(FIFO, MAILBOX)])
    *earlier, last = ([] if mode is None else [vk.SwapchainPresentModeInfoKHR(pPresentModes=[mode])] for mode in modes)
    for chain in earlier:
        present(gpu, swapchain, pNext=chain)
    present(gpu, swapchain, pNext=[timings(targetTime=targetTime, **changes), *last])


@rows(
    row("pTimeDomains-12370", pTimeDomainIds=0),
    row("pTimeDomains-12371", timeDomainCount=0),
    valid("only the count", pTimeDomains=0, pTimeDomainIds=0, timeDomainCount=0),
    owners="VkSwapchainTimeDomainPropertiesEXT",
)
def test_domains(gpu, owner, **changes):
    ask_domains(gpu, gpu.swapchain(flags=TIMED), **changes)


@fires("VUID-vkSetSwapchainPresentTimingQueueSizeEXT-swapchain-12229")
def test_result_queue(gpu, broken):
    gpu.vkSetSwapchainPresentTimingQueueSizeEXT(gpu.swapchain(flags=0 if broken else TIMED), 4)


@rows(
    row("flags-12230", room=twin([3, 3], [1, 3]), given={"flags": ANY_ORDER}),
    row("flags-12231", room=twin([1, 3], [3, 2])),
    owners="vkGetPastPresentationTimingEXT",
)
def test_results(gpu, owner, room, flags=0):
    swapchain = timed(gpu)
    gpu.vkSetSwapchainPresentTimingQueueSizeEXT(swapchain, 4)
    for stages in (0b1, 0, 0b111):
        present(gpu, swapchain, pNext=[timings(presentStageQueries=stages)])
    results = {"pPresentationTimings": [{"pPresentStages": [{}] * count} for count in room]}
    gpu.call(owner, {"swapchain": swapchain, "flags": flags}, pPastPresentationTimingProperties=results)


@rows(row("vkAntiLagUpdateAMD-antiLag-10061", without="antiLag"))
def test_anti_lag(gpu):
    gpu.vkAntiLagUpdateAMD({})


@fires("VUID-VkLatencySleepInfoNV-signalSemaphore-09361")
def test_sleep(gpu, broken):
    swapchain = gpu.swapchain(pNext=[vk.SwapchainLatencyCreateInfoNV(latencyModeEnable=1)])
    gpu.vkLatencySleepNV(swapchain, {"signalSemaphore": gpu.semaphore() if broken else gpu.timeline(), "value": 1})
