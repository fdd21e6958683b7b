"""Instances, physical devices and devices."""

from __future__ import annotations

from ..api.containers import List, Map, Set
from ..api.records import Row
from ..generated.capabilities import EXTENSIONS, FEATURES
from .descriptor_memory import DescriptorMemory
from .descriptors import Census, Definitions
from .hazards import History
from .objects import Object
from .queues import Work
from .resources import Resources
from .sparse import Bindings


class Capabilities(Row):
    """Some versions, extensions and features, by the slots of their facts. `"VK_KHR_surface" in` one tests a name."""

    slots: Set[int]

    def __contains__(self, name: str) -> bool:
        return (EXTENSIONS.get(name, 0) or FEATURES.get(name, 0)) in self.slots

    def add_extension(self, name: str) -> bool:
        """Returns whether the registry knows it."""
        if slot := EXTENSIONS.get(name, 0):
            self.slots.add(slot)
        return slot != 0


class Instance(Object, handle="VkInstance"):
    api_version: int  # the one that the application asked for


class QueueFamily(Row):
    capabilities: int  # VkQueueFlags, with transfer where graphics or compute implies it
    queue_count: int
    timestamp_bits: int
    granularity_width: int
    granularity_height: int
    granularity_depth: int


class MemoryType(Row):
    flags: int
    heap: int
    heap_flags: int
    heap_size: int


class PhysicalDevice(Object, handle="VkPhysicalDevice"):
    api_version: int
    accepts_any_value: bool  # in the enumerants and flags of a query, as maintenance5 promises
    queue_families: List[QueueFamily]
    memory_types: List[MemoryType]
    supported_extensions: Capabilities
    first_revisions: Capabilities  # those of them whose specVersion is 1
    group: Set[int]  # the handles of its device group, once the application has asked


class QueueRequest(Row):
    family: int
    flags: int
    count: int


class Device(Object, handle="VkDevice"):
    physical_device: PhysicalDevice
    is_lost: bool  # as far as the application has been told
    group_size: int  # the number of physical devices
    allocations: int  # of device memory
    queue_requests: List[QueueRequest]
    external_formats: Set[int]  # those that the application has been told of
    sparse_bindings: Map[Object, Bindings]  # only without sparseResidencyAliased
    has_transfers: bool  # of ownership between queue families: one has been recorded, without maintenance9
    generates_compute: bool  # computeBindingPointSupport, which is queried and never enabled
    profiling_holders: int  # a driver may grant the profiling lock several times over
    profiling_lock: int  # counts the times that it was taken while it had no holder
    work: Work
    history: History
    resources: Resources
    set_definitions: Definitions
    descriptor_census: Census
    descriptor_memory: DescriptorMemory
    acceleration_addresses: Set[int]  # all that were ever retrieved, if descriptor buffers or heaps are enabled
    border_colors: Set[int]  # the indices that vkRegisterCustomBorderColorEXT has given
    internal_cache_disabled: bool  # that of pipeline binaries
