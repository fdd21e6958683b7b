"""Semaphores, as the host uses them."""

from typing import NamedTuple

from ... import Findings, checks, features, show, tracks, tracks_before, vk
from ...models.progress import CERTAIN, PRESUMED, UNFINISHED, reach
from ...state import Semaphore
from .external import SEMAPHORE_COPY
from .payloads import export, replace, share
from .submitted_semaphores import is_near


class Acquiring(NamedTuple):
    timeline: str
    signalled: str
    neither: str  # a semaphore nor a fence


ACQUISITIONS = {
    vk.vkAcquireNextImageKHR: Acquiring(
        timeline="semaphore-03265", signalled="semaphore-01286", neither="semaphore-01780"
    ),
    vk.VkAcquireNextImageInfoKHR: Acquiring(
        timeline="semaphore-03266", signalled="semaphore-01288", neither="semaphore-01782"
    ),
}


@checks
def kind_of_semaphore(info: vk.VkSemaphoreTypeCreateInfo) -> Findings:
    if info.semaphoreType == vk.VK_SEMAPHORE_TYPE_BINARY and info.initialValue:
        yield "semaphoreType-03279", f"{show(info).initialValue} must be 0 for a binary semaphore"


@checks
def timelines_are_enabled(info: vk.VkSemaphoreCreateInfo) -> Findings:
    """The structure also occurs in a query of a physical device, which has no enabled features."""
    kind = info.find(vk.VkSemaphoreTypeCreateInfo)
    if kind and kind.semaphoreType == vk.VK_SEMAPHORE_TYPE_TIMELINE and not features.timelineSemaphore:
        yield (
            "VUID-VkSemaphoreTypeCreateInfo-timelineSemaphore-03252",
            f"{show(kind).semaphoreType} needs the timelineSemaphore feature",
        )


@checks
def destruction(call: vk.vkDestroySemaphore) -> Findings:
    if call.semaphore and call.semaphore.in_use:
        yield "semaphore-05149", f"{show(call).semaphore} is used by {UNFINISHED}"


def _is_timeline(identifier: str, semaphore: Semaphore, shown: object) -> Findings:
    if not semaphore.is_timeline:
        yield identifier, f"{shown} is a binary semaphore, which the host can neither read nor signal"


@checks
def counter_exists(call: vk.vkGetSemaphoreCounterValue) -> Findings:
    yield from _is_timeline("semaphore-03255", call.semaphore, show(call).semaphore)


@checks
def wait_on_host(info: vk.VkSemaphoreWaitInfo) -> Findings:
    for index, semaphore in enumerate(info.pSemaphores):
        yield from _is_timeline("pSemaphores-03256", semaphore, show(info).pSemaphores[index])


@checks
def signal_on_host(info: vk.VkSemaphoreSignalInfo) -> Findings:
    semaphore, timeline = info.semaphore, info.semaphore.timeline
    if not semaphore.is_timeline:
        yield from _is_timeline("semaphore-03257", semaphore, show(info).semaphore)
    elif info.value <= timeline.value:
        yield "value-03258", f"{show(info).value} must exceed {timeline.value}, which {semaphore} has reached"
    else:
        yield from is_near("value-03260", semaphore, info.value, timeline.highest)
        for signal in timeline.signals:
            if signal.value <= info.value:
                yield (
                    "value-03259",
                    f"{show(info).value} must be less than {signal.value}, with which {UNFINISHED} signals {semaphore}",
                )
                return


@checks
def acquisition(request: vk.vkAcquireNextImageKHR | vk.VkAcquireNextImageInfoKHR) -> Findings:
    timeline, signalled, neither = ACQUISITIONS[type(request)]
    semaphore = request.semaphore
    if not semaphore:
        if not request.raw.fence:
            yield neither, f"{show(request).semaphore!s} or {show(request).fence!s} must be given"
    elif semaphore.is_timeline:
        yield timeline, f"{show(request).semaphore} must be a binary semaphore"
    elif semaphore.payloads.active.has_signal:
        yield signalled, f"{show(request).semaphore} is to be signalled, but nothing waited for its last signal"


@tracks
def created(call: vk.vkCreateSemaphore) -> None:
    semaphore, info = call.pSemaphore[0], call.pCreateInfo
    kind = info.find(vk.VkSemaphoreTypeCreateInfo)
    if kind and kind.semaphoreType == vk.VK_SEMAPHORE_TYPE_TIMELINE:
        semaphore.is_timeline = True
        semaphore.timeline.value = semaphore.timeline.passed = semaphore.timeline.highest = kind.initialValue
    if exportable := info.find(vk.VkExportSemaphoreCreateInfo):
        semaphore.payloads.export_types = exportable.handleTypes
    if info.find(vk.VkImportMetalSharedEventInfoEXT) or info.find(vk.VkExportMetalObjectCreateInfoEXT):
        share(semaphore.payloads.active)


@tracks_before
def signalled(call: vk.vkSignalSemaphore) -> None:
    """Other threads may wake before this returns. Should it fail, the counter is only presumed to have risen."""
    _promise(call.pSignalInfo.semaphore, call.pSignalInfo.value)


def _promise(semaphore: Semaphore, value: int) -> None:
    timeline = semaphore.timeline
    timeline.highest = max(timeline.highest, value)
    if semaphore.is_timeline and value > timeline.passed:
        timeline.signals.add().value = value
        reach(semaphore, value, PRESUMED)


@tracks
def signal_succeeded(call: vk.vkSignalSemaphore) -> None:
    reach(call.pSignalInfo.semaphore, call.pSignalInfo.value, CERTAIN)


@tracks_before
def signalled_by_driver(call: vk.vkLatencySleepNV) -> None:
    _promise(call.pSleepInfo.signalSemaphore, call.pSleepInfo.value)


def _exported(semaphore: Semaphore, handle_type: int) -> None:
    export(semaphore.payloads, handle_type, handle_type == SEMAPHORE_COPY)
    reach(semaphore, semaphore.timeline.highest, PRESUMED)


@tracks
def exported(call: vk.vkGetSemaphoreFdKHR | vk.vkGetSemaphoreWin32HandleKHR) -> None:
    info = call.pGetFdInfo if isinstance(call, vk.vkGetSemaphoreFdKHR) else call.pGetWin32HandleInfo
    _exported(info.semaphore, info.handleType)


@tracks
def exported_to_zircon(call: vk.vkGetSemaphoreZirconHandleFUCHSIA) -> None:
    _exported(call.pGetZirconHandleInfo.semaphore, call.pGetZirconHandleInfo.handleType)


def _imported(semaphore: Semaphore, handle_type: int, flags: int) -> None:
    replace(semaphore.payloads, handle_type, flags & vk.VK_SEMAPHORE_IMPORT_TEMPORARY_BIT != 0)
    semaphore.timeline.reset()


@tracks
def imported_from_fd(call: vk.vkImportSemaphoreFdKHR) -> None:
    info = call.pImportSemaphoreFdInfo
    _imported(info.semaphore, info.handleType, info.flags)


@tracks
def imported_from_win32(call: vk.vkImportSemaphoreWin32HandleKHR) -> None:
    info = call.pImportSemaphoreWin32HandleInfo
    _imported(info.semaphore, info.raw.handleType, info.flags)


@tracks
def imported_from_zircon(call: vk.vkImportSemaphoreZirconHandleFUCHSIA) -> None:
    info = call.pImportSemaphoreZirconHandleInfo
    _imported(info.semaphore, info.handleType, info.flags)
