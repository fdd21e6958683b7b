"""Semaphores, as the host uses them."""

from ... import tracks, tracks_before, vk
from ...state import Semaphore
from .payloads import export, replace, share
from .progress import CERTAIN, PRESUMED, reach

COPIED = vk.VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_SYNC_FD_BIT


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
    export(semaphore.payloads, handle_type, handle_type == COPIED)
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
