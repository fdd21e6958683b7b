"""Sparse resources. A block of the null driver has 128 by 128 texels."""

from tests.support import MemoryType, vk
from tests.vuids.resources.common import BINDING, COLOR, RESIDENT

BLOCK, SIDE = 1 << 16, 128


def sparse_buffer(gpu, **changes):
    return gpu.buffer(**{"flags": BINDING, "size": 4 * BLOCK} | changes)


def sparse_image(gpu, **changes):
    """Two blocks and a bit in both directions."""
    return gpu.image(**{"flags": RESIDENT, "extent": (300, 300, 1)} | changes)


def blocks_of_memory(gpu, count=4, memory_type=MemoryType.DEVICE_LOCAL, **changes):
    return gpu.memory(allocationSize=count * BLOCK, memory_type=memory_type, **changes)


def opaque(resource, memory, **changes):
    """A batch that binds the first block."""
    binds = [{"size": BLOCK, "memory": memory} | changes]
    if resource.type == "VkBuffer":
        return {"pBufferBinds": [{"buffer": resource, "pBinds": binds}]}
    return {"pImageOpaqueBinds": [{"image": resource, "pBinds": binds}]}


def texels(image, memory, subresource=(), **changes):
    """Likewise, by its texels."""
    bind = {"subresource": {"aspectMask": COLOR, **dict(subresource)}, "extent": (SIDE, SIDE, 1), "memory": memory}
    return {"pImageBinds": [{"image": image, "pBinds": [bind | changes]}]}


def bind(gpu, *batches):
    gpu.vkQueueBindSparse(gpu.queue(), list(batches))


def after(timeline, value):
    return {"pWaitSemaphores": [timeline], "pNext": [vk.TimelineSemaphoreSubmitInfo(pWaitSemaphoreValues=[value])]}
