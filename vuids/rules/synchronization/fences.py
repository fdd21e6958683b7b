"""Fences."""

from ... import tracks, vk
from .payloads import export, replace, unsignal

COPIED = vk.VK_EXTERNAL_FENCE_HANDLE_TYPE_SYNC_FD_BIT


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
    export(info.fence.payloads, info.handleType, info.handleType == COPIED)


@tracks
def imported(call: vk.vkImportFenceFdKHR | vk.vkImportFenceWin32HandleKHR) -> None:
    info = call.pImportFenceFdInfo if isinstance(call, vk.vkImportFenceFdKHR) else call.pImportFenceWin32HandleInfo
    replace(info.fence.payloads, info.raw.handleType, info.flags & vk.VK_FENCE_IMPORT_TEMPORARY_BIT != 0)
