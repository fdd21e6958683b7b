import ctypes

from tests.support import row, rows, twin

# The null driver allocates nothing through callbacks, so any function will do.
FUNCTION = ctypes.cast(ctypes.CDLL(None).abort, ctypes.c_void_p).value


@rows(
    row("pfnAllocation-00632", pfnAllocation=0),
    row("pfnReallocation-00633", pfnReallocation=0),
    row("pfnFree-00634", pfnFree=0),
    row("pfnInternalAllocation-00635", pfnInternalAllocation=FUNCTION),
    row("pfnInternalAllocation-00635", pfnInternalAllocation=twin(FUNCTION, 0), given={"pfnInternalFree": FUNCTION}),
    owners="VkAllocationCallbacks",
)
def test_callbacks(gpu, owner, **changes):
    allocator = dict.fromkeys(["pfnAllocation", "pfnReallocation", "pfnFree"], FUNCTION) | changes
    gpu.vkDestroyBuffer(gpu.buffer(pAllocator=allocator), pAllocator=allocator)
