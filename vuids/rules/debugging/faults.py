"""Asking why a device was lost."""

from ... import Findings, checks, current, show, tracks, vk, warning
from ...api.inspection import writable
from ...api.registration import tracks_failure

NOT_LOST = {
    vk.vkGetDeviceFaultInfoEXT: "device-07336",
    vk.vkGetDeviceFaultDebugInfoKHR: "device-12383",
    vk.vkGetQueueCheckpointDataNV: "queue-02025",
    vk.vkGetQueueCheckpointData2NV: "queue-03892",
}
# An array of VkDeviceFaultInfoEXT, its count, and the size of an element.
FAULT_ARRAYS = (
    ("pFaultCounts-07337", "pAddressInfos", "addressInfoCount", vk.VkDeviceFaultAddressInfoKHR._size),
    ("pFaultCounts-07338", "pVendorInfos", "vendorInfoCount", vk.VkDeviceFaultVendorInfoKHR._size),
    ("pFaultCounts-07339", "pVendorBinaryData", "vendorBinarySize", 1),
)


@tracks_failure
def loss_returned(
    call: vk.vkQueueSubmit
    | vk.vkQueueSubmit2
    | vk.vkQueueBindSparse
    | vk.vkQueueWaitIdle
    | vk.vkQueueSetPerfHintQCOM
    | vk.vkDeviceWaitIdle
    | vk.vkGetFenceStatus
    | vk.vkWaitForFences
    | vk.vkGetEventStatus
    | vk.vkGetSemaphoreCounterValue
    | vk.vkWaitSemaphores
    | vk.vkGetQueryPoolResults
    | vk.vkCreateSwapchainKHR
    | vk.vkCreateSharedSwapchainsKHR
    | vk.vkAcquireNextImageKHR
    | vk.vkAcquireNextImage2KHR
    | vk.vkQueuePresentKHR
    | vk.vkWaitForPresentKHR
    | vk.vkWaitForPresent2KHR
    | vk.vkGetSwapchainStatusKHR
    | vk.vkGetSwapchainCounterEXT
    | vk.vkGetRefreshCycleDurationGOOGLE
    | vk.vkGetPastPresentationTimingGOOGLE
    | vk.vkGetPastPresentationTimingEXT,
) -> None:
    if call.result == vk.VK_ERROR_DEVICE_LOST:
        current.device.is_lost = True


@tracks
def loss_reported(call: vk.vkGetDeviceFaultReportsKHR) -> None:
    for fault in call.pFaultInfo:
        if fault.flags & vk.VK_DEVICE_FAULT_FLAG_DEVICE_LOST_KHR:
            call.device.is_lost = True


@checks
def device_is_lost(
    call: vk.vkGetDeviceFaultInfoEXT
    | vk.vkGetDeviceFaultDebugInfoKHR
    | vk.vkGetQueueCheckpointDataNV
    | vk.vkGetQueueCheckpointData2NV,
) -> Findings:
    """A warning, as a device may be lost before any command has said so."""
    if not current.device.is_lost:
        yield (
            NOT_LOST[type(call)],
            warning(f"{current.device} must be lost, but no command has returned VK_ERROR_DEVICE_LOST"),
        )


@checks
def room_for_faults(call: vk.vkGetDeviceFaultInfoEXT) -> Findings:
    if not (info := call.pFaultInfo):
        return
    for identifier, array, count, element in FAULT_ARRAYS:
        address, size = getattr(info.raw, array), getattr(call.pFaultCounts, count) * element
        if address and size and not writable(address, size):
            yield (
                identifier,
                f"{getattr(show(info), array)} must point to {size} writable bytes, "
                f"for {getattr(show(call.pFaultCounts), count)}",
            )
