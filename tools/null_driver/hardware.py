"""The queue families and memory of the imaginary GPU. The enumerations give their indices."""

from __future__ import annotations

from enum import IntEnum


class Family(IntEnum):
    UNIVERSAL = 0
    COMPUTE = 1
    TRANSFER = 2
    GRAPHICS = 3
    SPARSE = 4
    VIDEO_DECODE = 5
    VIDEO_ENCODE = 6
    OPTICAL_FLOW = 7
    DATA_GRAPH = 8
    WHOLE_MIP_TRANSFER = 9


class Heap(IntEnum):
    DEVICE = 0
    HOST = 1
    MULTI_INSTANCE = 2
    TILE = 3


class MemoryType(IntEnum):
    """In the order that Vulkan demands: a type comes before those with more properties."""

    DEVICE_LOCAL = 0
    MULTI_INSTANCE = 1
    TILE = 2
    HOST_COHERENT = 3
    HOST_NON_COHERENT = 4
    DEVICE_LOCAL_HOST_VISIBLE = 5
    MULTI_INSTANCE_HOST_VISIBLE = 6
    LAZILY_ALLOCATED = 7
    PROTECTED = 8
    DEVICE_COHERENT = 9
    RDMA = 10


# Family -> capabilities (none listed: all), queue count, valid timestamp bits, image transfer granularity
FAMILIES = {
    Family.UNIVERSAL: ((), 4, 64, 1),
    Family.COMPUTE: (("COMPUTE_BIT",), 2, 64, 1),
    Family.TRANSFER: (("TRANSFER_BIT",), 2, 0, 4),
    Family.GRAPHICS: (("GRAPHICS_BIT",), 1, 64, 1),
    Family.SPARSE: (("SPARSE_BINDING_BIT",), 1, 0, 0),
    Family.VIDEO_DECODE: (("VIDEO_DECODE_BIT_KHR",), 1, 64, 0),
    Family.VIDEO_ENCODE: (("VIDEO_ENCODE_BIT_KHR",), 1, 64, 0),
    Family.OPTICAL_FLOW: (("OPTICAL_FLOW_BIT_NV",), 1, 64, 0),
    Family.DATA_GRAPH: (("DATA_GRAPH_BIT_ARM",), 1, 0, 0),
    Family.WHOLE_MIP_TRANSFER: (("TRANSFER_BIT",), 1, 64, 0),
}

HEAPS = {
    Heap.DEVICE: (8 << 30, ("DEVICE_LOCAL_BIT",)),
    Heap.HOST: (2 << 30, ()),
    Heap.MULTI_INSTANCE: (1 << 30, ("DEVICE_LOCAL_BIT", "MULTI_INSTANCE_BIT")),
    Heap.TILE: (16 << 20, ("DEVICE_LOCAL_BIT", "TILE_MEMORY_BIT_QCOM")),
}

_LOCAL = ("DEVICE_LOCAL_BIT",)
_COHERENT = ("HOST_VISIBLE_BIT", "HOST_COHERENT_BIT")
_DEVICE_COHERENT = ("DEVICE_COHERENT_BIT_AMD", "DEVICE_UNCACHED_BIT_AMD")

MEMORY_TYPES = {
    MemoryType.DEVICE_LOCAL: (Heap.DEVICE, _LOCAL),
    MemoryType.MULTI_INSTANCE: (Heap.MULTI_INSTANCE, _LOCAL),
    MemoryType.TILE: (Heap.TILE, _LOCAL),
    MemoryType.HOST_COHERENT: (Heap.HOST, _COHERENT),
    MemoryType.HOST_NON_COHERENT: (Heap.HOST, ("HOST_VISIBLE_BIT", "HOST_CACHED_BIT")),
    MemoryType.DEVICE_LOCAL_HOST_VISIBLE: (Heap.DEVICE, _LOCAL + _COHERENT),
    MemoryType.MULTI_INSTANCE_HOST_VISIBLE: (Heap.MULTI_INSTANCE, _LOCAL + _COHERENT),
    MemoryType.LAZILY_ALLOCATED: (Heap.DEVICE, (*_LOCAL, "LAZILY_ALLOCATED_BIT")),
    MemoryType.PROTECTED: (Heap.DEVICE, (*_LOCAL, "PROTECTED_BIT")),
    MemoryType.DEVICE_COHERENT: (Heap.DEVICE, _LOCAL + _COHERENT + _DEVICE_COHERENT),
    MemoryType.RDMA: (Heap.DEVICE, (*_LOCAL, "RDMA_CAPABLE_BIT_NV")),
}
