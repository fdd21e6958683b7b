"""Which device memory the host has mapped at an address."""

from .. import current
from ..state import DeviceMemory


def mapping_in(address: int, size: int) -> DeviceMemory | None:
    """A memory object of this device whose mapping overlaps a range of host addresses."""
    for memory in current.device.children(DeviceMemory):
        extent = memory.map_size if memory.size_is_known else 1
        if memory.mapped and memory.map_address < address + size and address < memory.map_address + extent:
            return memory
    return None
