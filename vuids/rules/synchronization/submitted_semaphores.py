"""The semaphores that queues are told to wait for and to signal."""

from typing import NamedTuple

from ... import Findings, checks, current, limits, show, vk
from ...knowledge.batches import Batch, Batched, batches, signals, waits
from ...knowledge.stages import HOST, are_enabled, are_given, gates, suit_queue
from ...models.progress import UNFINISHED, awaits_future, is_stuck, may_be_held_back
from ...state import Queue, Semaphore
from .signal_order import follows_higher_signal

WAIT_STAGES = gates("pWaitDstStageMask")


class Statements(NamedTuple):
    signalled_twice: str
    awaited_twice: str
    never_signalled: str
    not_rising: str
    far_wait: str
    far_signal: str


STATEMENTS = {
    vk.vkQueueSubmit: Statements(
        signalled_twice="pSignalSemaphores-00067",
        awaited_twice="pWaitSemaphores-00068",
        never_signalled="pWaitSemaphores-03238",
        not_rising="VUID-VkSubmitInfo-pSignalSemaphores-03242",
        far_wait="VUID-VkSubmitInfo-pWaitSemaphores-03243",
        far_signal="VUID-VkSubmitInfo-pSignalSemaphores-03244",
    ),
    vk.vkQueueSubmit2: Statements(
        signalled_twice="semaphore-03868",
        awaited_twice="semaphore-03871",
        never_signalled="semaphore-03873",
        not_rising="VUID-VkSubmitInfo2-semaphore-03882",
        far_wait="VUID-VkSubmitInfo2-semaphore-03884",
        far_signal="VUID-VkSubmitInfo2-semaphore-03883",
    ),
    vk.vkQueueBindSparse: Statements(
        signalled_twice="pSignalSemaphores-01115",
        awaited_twice="pWaitSemaphores-01116",
        never_signalled="pWaitSemaphores-03245",
        not_rising="VUID-VkBindSparseInfo-pSignalSemaphores-03249",
        far_wait="VUID-VkBindSparseInfo-pWaitSemaphores-03250",
        far_signal="VUID-VkBindSparseInfo-pSignalSemaphores-03251",
    ),
}


class Values(NamedTuple):
    missing: str
    too_few_waits: str
    too_few_signals: str


VALUES = {
    vk.VkSubmitInfo: Values(
        missing="pWaitSemaphores-03239", too_few_waits="pNext-03240", too_few_signals="pNext-03241"
    ),
    vk.VkBindSparseInfo: Values(
        missing="pWaitSemaphores-03246", too_few_waits="pNext-03247", too_few_signals="pNext-03248"
    ),
}


def is_near(identifier: str, semaphore: Semaphore, value: int, highest: int) -> Findings:
    """The counter lies somewhere between the value that it is known to have and the highest that it is to get."""
    most = limits.maxTimelineSemaphoreValueDifference
    if value + most < semaphore.timeline.value or (value > highest + most and not semaphore.payloads.active.shared):
        yield (
            identifier,
            f"value {value} is more than maxTimelineSemaphoreValueDifference ({most}) from that of {semaphore}, "
            f"which is between {semaphore.timeline.value} and {highest}",
        )


def _has_signal(twice: str, never: str, queue: Queue, semaphore: Semaphore, may_get_unstuck: bool) -> Findings:
    payload, waiter = semaphore.payloads.active, semaphore.waiter
    if payload.shared:
        return
    if semaphore.forecast:
        semaphore.forecast -= 1
        if payload.signals == 1 and not may_get_unstuck and is_stuck(payload.signaller):
            yield (
                never,
                f"the signal of {semaphore} waits for a timeline value that nothing has been submitted to signal",
            )
    elif waiter.is_pending and waiter.queue is not queue:
        yield twice, f"{semaphore} is already waited for by {UNFINISHED} on {waiter.queue}"
    else:
        yield never, f"{semaphore} is waited for, but has no signal, neither done nor submitted"


def _lacks_signal(identifier: str, semaphore: Semaphore, postponed: bool) -> Findings:
    """A signal that is held back may yet come after a wait that is submitted later."""
    if semaphore.forecast and not (semaphore.payloads.active.shared or postponed or may_be_held_back()):
        yield identifier, f"{semaphore} is to be signalled, but nothing waited for its last signal"
    semaphore.forecast += 1


def _is_overtaken(call: Batched, position: int, semaphore: Semaphore, value: int) -> bool:
    """Whether a signal that has been submitted must make the counter this high first."""
    return value <= semaphore.timeline.highest and (
        any(signal.value == value for signal in semaphore.timeline.signals)
        or follows_higher_signal(call, position, semaphore, value)
    )


def _rises(statements: Statements, call: Batched, position: int, semaphore: Semaphore, value: int) -> Findings:
    if value <= semaphore.forecast:
        yield (
            statements.not_rising,
            f"{semaphore} is to be signalled with {value}, but has {semaphore.forecast} by then",
        )
    elif _is_overtaken(call, position, semaphore, value):
        yield statements.not_rising, f"{semaphore} is to be signalled with {value}, but an earlier signal reaches that"
    else:
        yield from is_near(statements.far_signal, semaphore, value, max(semaphore.timeline.highest, semaphore.forecast))


def _start_forecast(semaphore: Semaphore) -> None:
    semaphore.forecast = semaphore.timeline.value if semaphore.is_timeline else semaphore.payloads.active.signals


def _has_values(batch: Batch) -> bool:
    if isinstance(batch, vk.VkSubmitInfo2):
        return True
    given = batch.find(vk.VkTimelineSemaphoreSubmitInfo)
    return given is not None and len(given.pSignalSemaphoreValues) == batch.signalSemaphoreCount


@checks
def operations_can_happen(call: Batched) -> Findings:
    """Plays the batches through in order."""
    statements, queue = STATEMENTS[type(call)], call.queue
    for batch in batches(call):
        for semaphore, _ in waits(batch):
            _start_forecast(semaphore)
        for semaphore, _ in signals(batch):
            _start_forecast(semaphore)
    postponed = signals_timeline = False
    for position, batch in enumerate(batches(call)):
        for semaphore, value in waits(batch):
            if not semaphore.is_timeline:
                twice, never = statements.awaited_twice, statements.never_signalled
                yield from _has_signal(twice, never, queue, semaphore, signals_timeline)
            elif value:
                yield from is_near(
                    statements.far_wait, semaphore, value, max(semaphore.timeline.highest, semaphore.forecast)
                )
                postponed = postponed or awaits_future(semaphore, value)
                semaphore.forecast = max(semaphore.forecast, value)
        for semaphore, value in signals(batch):
            if not semaphore.is_timeline:
                yield from _lacks_signal(statements.signalled_twice, semaphore, postponed)
            elif _has_values(batch):
                yield from _rises(statements, call, position, semaphore, value)
                semaphore.forecast, signals_timeline = max(semaphore.forecast, value), True


@checks
def presentation_can_happen(call: vk.vkQueuePresentKHR) -> Findings:
    info = call.pPresentInfo
    for semaphore in info.pWaitSemaphores:
        _start_forecast(semaphore)
    for index, semaphore in enumerate(info.pWaitSemaphores):
        if semaphore.is_timeline:
            yield "pWaitSemaphores-03267", f"{show(info).pWaitSemaphores[index]} must be a binary semaphore"
        else:
            yield from _has_signal(
                twice="pWaitSemaphores-01294",
                never="pWaitSemaphores-03268",
                queue=call.queue,
                semaphore=semaphore,
                may_get_unstuck=False,
            )


@checks
def timelines_have_values(info: vk.VkSubmitInfo | vk.VkBindSparseInfo) -> Findings:
    awaited = any(semaphore.is_timeline for semaphore in info.pWaitSemaphores)
    signalled = any(semaphore.is_timeline for semaphore in info.pSignalSemaphores)
    if not awaited and not signalled:
        return
    no_values, too_few_waits, too_few_signals = VALUES[type(info)]
    given = info.find(vk.VkTimelineSemaphoreSubmitInfo)
    if not given:
        yield no_values, f"{show(info).pNext!s} needs a VkTimelineSemaphoreSubmitInfo, as the batch has a timeline"
        return
    if awaited and given.waitSemaphoreValueCount != info.waitSemaphoreCount:
        yield too_few_waits, f"{show(given).waitSemaphoreValueCount} must equal {show(info).waitSemaphoreCount}"
    if signalled and given.signalSemaphoreValueCount != info.signalSemaphoreCount:
        yield too_few_signals, f"{show(given).signalSemaphoreValueCount} must equal {show(info).signalSemaphoreCount}"


@checks
def direct3d_fences_have_values(info: vk.VkSubmitInfo) -> Findings:
    if given := info.find(vk.VkD3D12FenceSubmitInfoKHR):
        if given.waitSemaphoreValuesCount != info.waitSemaphoreCount:
            yield (
                "VUID-VkD3D12FenceSubmitInfoKHR-waitSemaphoreValuesCount-00079",
                f"{show(given).waitSemaphoreValuesCount} must equal {show(info).waitSemaphoreCount}",
            )
        if given.signalSemaphoreValuesCount != info.signalSemaphoreCount:
            yield (
                "VUID-VkD3D12FenceSubmitInfoKHR-signalSemaphoreValuesCount-00080",
                f"{show(given).signalSemaphoreValuesCount} must equal {show(info).signalSemaphoreCount}",
            )


@checks
def signal_exceeds_wait(info: vk.VkSubmitInfo2) -> Findings:
    for signal in info.pSignalSemaphoreInfos:
        for wait in info.pWaitSemaphoreInfos:
            if signal.raw.semaphore == wait.raw.semaphore and signal.value <= wait.value and wait.semaphore.is_timeline:
                yield (
                    "semaphore-03881",
                    f"{show(signal).value} must exceed {show(wait).value}, both of {wait.semaphore}",
                )


@checks
def device_exists(info: vk.VkSemaphoreSubmitInfo) -> Findings:
    count = current.device.group_size
    if info.deviceIndex >= count:
        yield (
            "device-03888" if count == 1 else "device-03889",
            f"{show(info).deviceIndex} must be less than {count}, the number of physical devices",
        )


@checks
def stripes_are_binary(info: vk.VkRenderPassStripeSubmitInfoARM) -> Findings:
    for stripe in info.pStripeSemaphoreInfos:
        if stripe.semaphore.is_timeline:
            yield "semaphore-09447", f"{show(stripe).semaphore} must be a binary semaphore"


@checks
def wait_stages(info: vk.VkSubmitInfo) -> Findings:
    for index, mask in enumerate(info.pWaitDstStageMask):
        yield from are_given("pWaitDstStageMask-03937", mask, show(info).pWaitDstStageMask[index])
        yield from are_enabled(WAIT_STAGES, mask, show(info).pWaitDstStageMask[index])
        yield from suit_queue(
            "VUID-vkQueueSubmit-pWaitDstStageMask-00066",
            mask,
            current.queue.capabilities,
            show(info).pWaitDstStageMask[index],
        )
        if mask & HOST:
            yield "pWaitDstStageMask-00078", f"{show(info).pWaitDstStageMask[index]} must not have the host stage"


@checks
def stages_suit_queue(call: vk.vkQueueSubmit2) -> Findings:
    capabilities = call.queue.capabilities
    for batch in call.pSubmits:
        for wait in batch.pWaitSemaphoreInfos:
            yield from suit_queue("stageMask-03870", wait.stageMask, capabilities, show(wait).stageMask)
        for signal in batch.pSignalSemaphoreInfos:
            yield from suit_queue("stageMask-03869", signal.stageMask, capabilities, show(signal).stageMask)
