"""Device memory."""

from __future__ import annotations

from .. import vk
from ..api.containers import List, Map
from ..api.ranges import RangeMap
from .hazards import Touched
from .objects import Object
from .sparse import Counterpart

# The size of memory that the platform sizes. It is so large that every range fits.
UNKNOWN_SIZE = 1 << 62


class DeviceMemory(Object, handle="VkDeviceMemory"):
    size: int
    type_index: int
    property_flags: int
    heap_flags: int
    allocate_flags: int
    device_mask: int  # the physical devices that hold an instance

    dedicated: Object | None  # the buffer, image or tensor; the flags below outlive it
    dedicated_to_buffer: bool
    dedicated_to_image: bool
    dedicated_to_tensor: bool
    dedicated_nv: bool  # by VkDedicatedAllocationMemoryAllocateInfoNV

    has_export_info: bool
    export_types: int  # VkExternalMemoryHandleTypeFlags
    exported_types: int  # the Win32 ones among them that it has given a handle of
    export_types_nv: int  # VkExternalMemoryHandleTypeFlagsNV
    imported: bool
    import_type: int  # 0 for an import from a buffer collection
    resolved_from: int  # the colorAttachmentFormat of an imported hardware buffer

    mapped: bool
    map_offset: int
    map_size: int  # never VK_WHOLE_SIZE
    map_address: int

    touched: Touched
    tenants: RangeMap[Counterpart]  # the last sparse resource to be bound to each range, which may have left since

    @property
    def size_is_known(self) -> bool:
        return self.size != UNKNOWN_SIZE

    @property
    def host_visible(self) -> bool:
        return self.property_flags & vk.VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT != 0

    @property
    def protected(self) -> bool:
        return self.property_flags & vk.VK_MEMORY_PROPERTY_PROTECTED_BIT != 0

    @property
    def multi_instance(self) -> bool:
        return self.device_mask.bit_count() > 1


class BufferCollection(Object, handle="VkBufferCollectionFUCHSIA"):
    members: Map[Object, int]  # the buffers and images that were created from it, each with its index
    memory_types: int  # 0 until the application has asked
    buffer_count: int  # likewise
    is_constrained: bool
    kinds: List[int]  # a digest of each create info that its constraints offer, or of the one that was chosen
