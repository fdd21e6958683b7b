"""Host access to device memory."""

from ... import tracks, vk
from ...state import DeviceMemory

Mapping = vk.vkMapMemory | vk.VkMemoryMapInfo


def _remember(request: Mapping) -> DeviceMemory:
    memory = request.memory
    memory.mapped, memory.map_offset = True, request.offset
    memory.map_size = min(request.size, max(memory.size - request.offset, 0))
    return memory


@tracks
def mapped(call: vk.vkMapMemory) -> None:
    _remember(call).map_address = call.ppData[0]


@tracks
def mapped_by_info(call: vk.vkMapMemory2) -> None:
    _remember(call.pMemoryMapInfo).map_address = call.ppData[0]


@tracks
def unmapped(call: vk.vkUnmapMemory) -> None:
    call.memory.mapped = False


@tracks
def unmapped_by_info(call: vk.vkUnmapMemory2) -> None:
    call.pMemoryUnmapInfo.memory.mapped = False
