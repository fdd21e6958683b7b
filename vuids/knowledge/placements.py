"""The memory of micromaps and acceleration structures, and the device addresses that their commands take."""

from .. import Findings
from ..state.micromaps import Placed
from .addresses import buffer_at, buffers_at
from .resources import about_memory, about_usage


def has_memory(identifier: str, placed: Placed, shown: object) -> Findings:
    buffer = placed.buffer
    if not buffer and not placed.place_is_unknown:
        yield identifier, f"{shown} was created in a buffer that has been destroyed"
    elif buffer and not buffer.is_backed:
        yield identifier, f"{shown} lies in {buffer}, which {about_memory(buffer)}"


def suits_the_host(host_visible: str, one_instance: str, placed: Placed, shown: object) -> Findings:
    """Only of the memory that it has."""
    buffer = placed.buffer
    memory = buffer.memory if buffer else None
    if memory and not memory.host_visible:
        yield host_visible, f"{shown} lies in {buffer}, whose {memory} (type {memory.type_index}) is not host-visible"
    if memory and memory.multi_instance:
        yield (
            one_instance,
            f"{shown} lies in {buffer}, whose {memory} has an instance on each of several physical devices "
            f"(device mask {memory.device_mask:#b})",
        )


def host_can_reach(host_visible: str, one_instance: str, placed: Placed, shown: object) -> Findings:
    yield from has_memory(host_visible, placed, shown)
    yield from suits_the_host(host_visible, one_instance, placed, shown)


def is_device_address(identifier: str, address: int, shown: object) -> Findings:
    buffer = buffer_at(address)
    if not buffer:
        yield identifier, f"{shown} lies in no buffer whose device address was retrieved"
    elif not buffer.is_backed:
        yield identifier, f"{shown} lies in {buffer}, which {about_memory(buffer)}"


def lies_in_usage(identifier: str, address: int, usage: int, shown: object) -> Findings:
    """Silent where there is no buffer."""
    buffer = buffer_at(address, 1, usage)
    if buffer and not buffer.usage & usage:
        yield identifier, f"{shown} lies in {buffer}, which {about_usage(buffer, usage)}"


def is_address_for(identifier: str, address: int, usage: int, shown: object) -> Findings:
    yield from is_device_address(identifier, address, shown)
    yield from lies_in_usage(identifier, address, usage, shown)


def has_room(identifier: str, address: int, size: int, shown: object) -> Findings:
    """Silent where there is no buffer."""
    room = max((buffer.address + buffer.size - address for buffer in buffers_at(address)), default=size)
    if room < size:
        yield identifier, f"{shown} is {room} bytes from the end of its buffer, but {size} are needed"
