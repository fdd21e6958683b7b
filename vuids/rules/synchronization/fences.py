"""Fences."""

from typing import NamedTuple

from ... import Findings, checks, show, tracks, vk
from ...knowledge.batches import Batched
from ...models.progress import UNFINISHED
from .external import FENCE_COPY
from .payloads import export, replace, unsignal


class Unready(NamedTuple):
    signalled: str
    in_use: str


READY = {
    vk.vkQueueSubmit: Unready(signalled="fence-00063", in_use="fence-00064"),
    vk.vkQueueSubmit2: Unready(signalled="fence-04894", in_use="fence-04895"),
    vk.vkQueueBindSparse: Unready(signalled="fence-01113", in_use="fence-01114"),
    vk.vkAcquireNextImageKHR: Unready(signalled="fence-01287", in_use="fence-10066"),
    vk.VkAcquireNextImageInfoKHR: Unready(signalled="fence-01289", in_use="fence-10067"),
}


@checks
def ready_for_signal(request: Batched | vk.vkAcquireNextImageKHR | vk.VkAcquireNextImageInfoKHR) -> Findings:
    signalled, in_use = READY[type(request)]
    fence = request.fence
    if fence and fence.in_use:
        yield in_use, f"{show(request).fence} is used by {UNFINISHED}"
    elif fence and fence.payloads.active.has_signal:
        yield signalled, f"{show(request).fence} has not been reset since its last signal"


@checks
def idle_when_reset(call: vk.vkResetFences) -> Findings:
    for index, fence in enumerate(call.pFences):
        if fence.in_use:
            yield "pFences-01123", f"{show(call).pFences[index]} is used by {UNFINISHED}"


@checks
def destruction(call: vk.vkDestroyFence) -> Findings:
    if call.fence and call.fence.in_use:
        yield "fence-01120", f"{show(call).fence} is used by {UNFINISHED}"


@tracks
def created(call: vk.vkCreateFence) -> None:
    payloads = call.pFence[0].payloads
    payloads.active.signals = 1 if call.pCreateInfo.flags & vk.VK_FENCE_CREATE_SIGNALED_BIT else 0
    if exportable := call.pCreateInfo.find(vk.VkExportFenceCreateInfo):
        payloads.export_types = exportable.handleTypes


@tracks
def reset(call: vk.vkResetFences) -> None:
    for fence in call.pFences:
        if fence.payloads.is_temporary:  # the payload that this restores is reset as well
            unsignal(fence.payloads)
        unsignal(fence.payloads)


@tracks
def exported(call: vk.vkGetFenceFdKHR | vk.vkGetFenceWin32HandleKHR) -> None:
    info = call.pGetFdInfo if isinstance(call, vk.vkGetFenceFdKHR) else call.pGetWin32HandleInfo
    export(info.fence.payloads, info.handleType, info.handleType == FENCE_COPY)


@tracks
def imported(call: vk.vkImportFenceFdKHR | vk.vkImportFenceWin32HandleKHR) -> None:
    info = call.pImportFenceFdInfo if isinstance(call, vk.vkImportFenceFdKHR) else call.pImportFenceWin32HandleInfo
    replace(info.fence.payloads, info.raw.handleType, info.flags & vk.VK_FENCE_IMPORT_TEMPORARY_BIT != 0)
