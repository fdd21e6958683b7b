"""What a device knows of the descriptors that live in the application's memory: in buffers, or in heaps."""

from __future__ import annotations

from ..api.containers import Map
from ..api.records import Row
from ..api.shader_code import Counter
from .objects import Object


class BoundBuffer(Row):
    """An element of the last vkCmdBindDescriptorBuffersEXT."""

    address: int
    usage: int


class ReservedRange(Row):
    """The part of a heap that command buffers have handed to the driver."""

    buffer: Object | None
    start: int
    size: int
    of_samplers: bool
    holders: Map[Object, int]  # command buffers, each with its `generation` then


class SharedNames(Row):
    """Properties whose names descriptor buffers and heaps both use, each with a value of its own. 0 until asked for."""

    sampler_in_buffer: int
    tensor_in_buffer: int
    sampler_in_heap: int


class DescriptorMemory(Row):
    sizes: SharedNames
    sizes_in_heaps: Map[int, int]  # by descriptor type
    structure_sizes: Map[int, int]  # of the largest acceleration structure that each address was retrieved from
    sampler_space: int  # the bytes of the buffers for sampler descriptors
    resource_space: int
    total_space: int
    reserved: Map[int, ReservedRange]  # by a digest of the range
    embedded_samplers: Counter  # the distinct ones
