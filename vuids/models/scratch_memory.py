"""Where the scratch memory of a build lies, so that it can be compared with what lies in buffers."""

from typing import NamedTuple

from ..knowledge.addresses import buffer_at
from .mappings import mapping_in

_HOST_ADDRESSES, _DEVICE_ADDRESSES = -1, -2


class ScratchPlace(NamedTuple):
    space: int  # the handle of a memory object, or else a kind of address
    start: int


def place_of_scratch(address: int, on_host: bool) -> ScratchPlace:
    if on_host and (memory := mapping_in(address, 1)):
        return ScratchPlace(memory.handle, address - memory.map_address + memory.map_offset)
    if not on_host and (buffer := buffer_at(address)) and buffer.memory:
        return ScratchPlace(buffer.memory.handle, address - buffer.address + buffer.memory_offset)
    return ScratchPlace(_HOST_ADDRESSES if on_host else _DEVICE_ADDRESSES, address)
