"""The memory of micromaps and acceleration structures."""

from .. import Findings
from ..state.micromaps import Placed
from .resources import about_binding


def place_has_memory(identifier: str, placed: Placed, shown: object) -> Findings:
    buffer = placed.buffer
    if not buffer and not placed.place_is_unknown:
        yield identifier, f"{shown} was created in a buffer that has been destroyed"
    elif buffer and not buffer.is_backed:
        yield identifier, f"{shown} lies in {buffer}, which {about_binding(buffer)}"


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
    yield from place_has_memory(host_visible, placed, shown)
    yield from suits_the_host(host_visible, one_instance, placed, shown)
