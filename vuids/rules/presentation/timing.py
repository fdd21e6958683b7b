"""Present IDs, waits for a presentation, target times and latency."""

from typing import NamedTuple

from ... import Findings, checks, named, show, tracks, tracks_before, vk
from ...api.registration import tracks_failure
from ...knowledge.comparisons import needs
from ...models.progress import had_no_effect, present_id
from ...state import Swapchain
from .presenting import mode_of
from .questions import ABSOLUTE_TIMES, PRESENT_ID_2, PRESENT_WAIT_2, RELATIVE_TIMES
from .swapchains import has_flag

TIMED = vk.VK_SWAPCHAIN_CREATE_PRESENT_TIMING_BIT_EXT
FIFO_MODES = (
    vk.VK_PRESENT_MODE_FIFO_KHR,
    vk.VK_PRESENT_MODE_FIFO_RELAXED_KHR,
    vk.VK_PRESENT_MODE_FIFO_LATEST_READY_KHR,
)
# An application that never reads its results must not make the layer grow.
MOST_AWAITED = 1024


class Ids(NamedTuple):
    feature: str
    disabled: str
    not_rising: str


FIRST_IDS = Ids("presentId", disabled="pNext-06235", not_rising="VUID-VkPresentIdKHR-presentIds-04999")
SECOND_IDS = Ids("presentId2", disabled="pNext-10821", not_rising="VUID-VkPresentId2KHR-presentIds-10819")


def _is_offered(identifier: str, swapchain: Swapchain, capability: int, name: str, shown: object) -> Findings:
    if swapchain.presenting.lacks & capability:
        yield identifier, f"{shown} needs {name}, which the surface of {swapchain} lacks"


# Present IDs


def _ids_rise(info: vk.VkPresentInfoKHR, ids: vk.VkPresentIdKHR | vk.VkPresentId2KHR) -> Findings:
    feature, disabled, not_rising = SECOND_IDS if isinstance(ids, vk.VkPresentId2KHR) else FIRST_IDS
    for index in range(min(len(ids.pPresentIds), info.swapchainCount)):
        given, swapchain, shown = ids.pPresentIds[index], info.pSwapchains[index], show(ids).pPresentIds[index]
        yield from needs(disabled, given != 0, feature, shown)
        if 0 < given <= swapchain.presenting.accepted_id:
            yield not_rising, f"{shown} must exceed {swapchain.presenting.accepted_id}, which {swapchain} has had"
        if given and isinstance(ids, vk.VkPresentId2KHR):
            flag = vk.VK_SWAPCHAIN_CREATE_PRESENT_ID_2_BIT_KHR
            yield from has_flag("VUID-VkPresentId2KHR-None-10820", swapchain, flag, shown)
            yield from _is_offered("presentId2Supported-10822", swapchain, PRESENT_ID_2, "presentId2Supported", shown)


@checks
def present_ids(info: vk.VkPresentInfoKHR) -> Findings:
    if first := info.find(vk.VkPresentIdKHR):
        yield from _ids_rise(info, first)
    if second := info.find(vk.VkPresentId2KHR):
        yield from _ids_rise(info, second)


@tracks_before
def ids_offered(call: vk.vkQueuePresentKHR) -> None:
    for index, swapchain in enumerate(call.pPresentInfo.pSwapchains):
        swapchain.presenting.offered_id = max(swapchain.presenting.offered_id, present_id(call.pPresentInfo, index))


@tracks
def ids_accepted(call: vk.vkQueuePresentKHR) -> None:
    for index, swapchain in enumerate(call.pPresentInfo.pSwapchains):
        swapchain.presenting.accepted_id = max(swapchain.presenting.accepted_id, present_id(call.pPresentInfo, index))


@checks
def wait_is_enabled(call: vk.vkWaitForPresentKHR) -> Findings:
    yield from needs("presentWait-06234", True, "presentWait", "waiting for a presentation")


@checks
def second_wait(call: vk.vkWaitForPresent2KHR) -> Findings:
    info, swapchain, what = call.pPresentWait2Info, call.swapchain, "waiting for a presentation"
    yield from needs("presentWait2-10814", True, "presentWait2", what)
    yield from _is_offered("None-10815", swapchain, PRESENT_WAIT_2, "presentWait2Supported", what)
    yield from has_flag("None-10816", swapchain, vk.VK_SWAPCHAIN_CREATE_PRESENT_WAIT_2_BIT_KHR, what)
    if info.presentId > swapchain.presenting.offered_id:
        yield (
            "presentId-10817",
            f"{show(info).presentId} exceeds {swapchain.presenting.offered_id}, the highest that {swapchain} was "
            "presented with",
        )


# Target times


def _target_is_possible(timing: vk.VkPresentTimingInfoEXT, swapchain: Swapchain, mode: int) -> Findings:
    shown = show(timing).targetTime
    if timing.flags & vk.VK_PRESENT_TIMING_INFO_PRESENT_AT_RELATIVE_TIME_BIT_EXT:
        relative = "VUID-VkPresentTimingInfoEXT-targetTime-12237"
        yield from needs(relative, True, "presentAtRelativeTime", shown)
        yield from _is_offered(relative, swapchain, RELATIVE_TIMES, "presentAtRelativeTimeSupported", shown)
    else:
        absolute = "VUID-VkPresentTimingInfoEXT-targetTime-12236"
        yield from needs(absolute, True, "presentAtAbsoluteTime", shown)
        yield from _is_offered(absolute, swapchain, ABSOLUTE_TIMES, "presentAtAbsoluteTimeSupported", shown)
    if mode not in FIFO_MODES:
        yield (
            "VUID-VkPresentTimingsInfoEXT-pSwapchains-12235",
            f"{shown} needs a FIFO mode, but {swapchain} presents with {named('VkPresentModeKHR', mode)}",
        )
    domain = swapchain.presenting.timing.domains.get(timing.timeDomainId, vk.VK_TIME_DOMAIN_DEVICE_KHR)
    if domain == vk.VK_TIME_DOMAIN_PRESENT_STAGE_LOCAL_EXT and timing.targetTimeDomainPresentStage.bit_count() != 1:
        yield (
            "VUID-VkPresentTimingInfoEXT-timeDomainId-12238",
            f"{show(timing).targetTimeDomainPresentStage} must be one stage, as {show(timing).timeDomainId} names a "
            "domain that is local to a stage",
        )


@checks
def timings(info: vk.VkPresentInfoKHR) -> Findings:
    given = info.find(vk.VkPresentTimingsInfoEXT)
    if not given:
        return
    for swapchain in info.pSwapchains:
        yield from has_flag("VUID-VkPresentTimingsInfoEXT-pSwapchains-12234", swapchain, TIMED, show(given))
    for index in range(min(len(given.pTimingInfos), info.swapchainCount)):
        timing, swapchain = given.pTimingInfos[index], info.pSwapchains[index]
        if timing.timeDomainId not in swapchain.presenting.timing.domains:
            yield (
                "VUID-VkPresentTimingInfoEXT-timeDomainId-12400",
                f"{show(timing).timeDomainId} was never given for {swapchain} by vkGetSwapchainTimeDomainPropertiesEXT",
            )
        if timing.targetTime:
            yield from _target_is_possible(timing, swapchain, mode_of(info, index))


@checks
def domains_have_room(call: vk.vkGetSwapchainTimeDomainPropertiesEXT) -> Findings:
    out = call.pSwapchainTimeDomainProperties
    if bool(out.raw.pTimeDomains) != bool(out.raw.pTimeDomainIds):
        yield (
            "VUID-VkSwapchainTimeDomainPropertiesEXT-pTimeDomains-12370",
            f"{show(out).pTimeDomains} and {show(out).pTimeDomainIds} must both be given, or neither",
        )
    elif out.raw.pTimeDomains and not out.timeDomainCount:
        yield (
            "VUID-VkSwapchainTimeDomainPropertiesEXT-pTimeDomains-12371",
            f"{show(out).timeDomainCount} must be greater than 0, as there are arrays to fill",
        )


@tracks
def domains_told(call: vk.vkGetSwapchainTimeDomainPropertiesEXT) -> None:
    out = call.pSwapchainTimeDomainProperties
    for domain_id, domain in zip(out.pTimeDomainIds, out.pTimeDomains, strict=False):
        call.swapchain.presenting.timing.domains[domain_id] = domain


# Results


@checks
def has_result_queue(call: vk.vkSetSwapchainPresentTimingQueueSizeEXT) -> Findings:
    yield from has_flag("swapchain-12229", call.swapchain, TIMED, "a queue of timing results")


@tracks
def stages_queried(call: vk.vkQueuePresentKHR) -> None:
    if given := call.pPresentInfo.find(vk.VkPresentTimingsInfoEXT):
        for asked, swapchain in zip(given.pTimingInfos, call.pPresentInfo.pSwapchains, strict=False):
            timing = swapchain.presenting.timing
            timing.out_of_step = timing.out_of_step or len(timing.awaited_stages) >= MOST_AWAITED
            if asked.presentStageQueries and not timing.out_of_step:
                timing.awaited_stages.append(asked.presentStageQueries.bit_count())


@tracks_failure
def queries_turned_down(call: vk.vkQueuePresentKHR) -> None:
    if call.pPresentInfo.find(vk.VkPresentTimingsInfoEXT) and not had_no_effect(call.result):
        for swapchain in call.pPresentInfo.pSwapchains:
            swapchain.presenting.timing.out_of_step = True


def _in_any_order(call: vk.vkGetPastPresentationTimingEXT) -> bool:
    return (
        call.pPastPresentationTimingInfo.flags & vk.VK_PAST_PRESENTATION_TIMING_ALLOW_OUT_OF_ORDER_RESULTS_BIT_EXT != 0
    )


@checks
def results_have_room(call: vk.vkGetPastPresentationTimingEXT) -> Findings:
    out, timing = call.pPastPresentationTimingProperties, call.pPastPresentationTimingInfo.swapchain.presenting.timing
    if timing.out_of_step or not out.raw.pPresentationTimings:
        return
    most = 0
    for stages in timing.awaited_stages:
        most = max(most, stages)
    for index, result in enumerate(out.pPresentationTimings):
        in_order = timing.awaited_stages[index] if index < len(timing.awaited_stages) else 0
        stages = most if _in_any_order(call) else in_order
        if result.presentStageCount < stages:
            yield (
                "flags-12230" if _in_any_order(call) else "flags-12231",
                f"{show(result).presentStageCount} is less than the {stages} stages that a presentation asked for",
            )


@tracks
def results_read(call: vk.vkGetPastPresentationTimingEXT) -> None:
    out, timing = call.pPastPresentationTimingProperties, call.pPastPresentationTimingInfo.swapchain.presenting.timing
    if not out.raw.pPresentationTimings:
        return
    complete = sum(1 for result in out.pPresentationTimings if result.reportComplete)
    if complete > len(timing.awaited_stages) or (_in_any_order(call) and 0 < complete < len(timing.awaited_stages)):
        timing.out_of_step = True
    else:
        timing.awaited_stages.remove(0, complete)


# Latency


@checks
def anti_lag_is_enabled(call: vk.vkAntiLagUpdateAMD) -> Findings:
    yield from needs("antiLag-10061", True, "antiLag", "reducing lag")


@checks
def sleeps_on_timeline(info: vk.VkLatencySleepInfoNV) -> Findings:
    if not info.signalSemaphore.is_timeline:
        yield "signalSemaphore-09361", f"{show(info).signalSemaphore} must be a timeline semaphore"
