"""The application's allocator for host memory."""

from ... import Findings, checks, show, vk


@checks
def callbacks(allocator: vk.VkAllocationCallbacks) -> Findings:
    if not allocator.pfnAllocation:
        yield "pfnAllocation-00632", f"{show(allocator).pfnAllocation!s} is NULL"
    if not allocator.pfnReallocation:
        yield "pfnReallocation-00633", f"{show(allocator).pfnReallocation!s} is NULL"
    if not allocator.pfnFree:
        yield "pfnFree-00634", f"{show(allocator).pfnFree!s} is NULL"
    if bool(allocator.pfnInternalAllocation) != bool(allocator.pfnInternalFree):
        yield (
            "pfnInternalAllocation-00635",
            f"{show(allocator).pfnInternalAllocation} and {show(allocator).pfnInternalFree} must be set together",
        )
