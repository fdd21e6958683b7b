"""Memory that is dedicated to one resource."""

from ... import tracks, vk
from ...state import DeviceMemory

Dedication = vk.VkMemoryDedicatedAllocateInfo | vk.VkDedicatedAllocationMemoryAllocateInfoNV


def _dedicate(memory: DeviceMemory, dedication: Dedication) -> None:
    if dedication.raw.image:
        memory.dedicated_to_image = True
        memory.dedicated = dedication.image
    elif dedication.raw.buffer:
        memory.dedicated_to_buffer = True
        memory.dedicated = dedication.buffer


@tracks
def dedicated(call: vk.vkAllocateMemory) -> None:
    memory, info = call.pMemory[0], call.pAllocateInfo
    if dedication := info.find(vk.VkMemoryDedicatedAllocateInfo):
        _dedicate(memory, dedication)
    if legacy := info.find(vk.VkDedicatedAllocationMemoryAllocateInfoNV):
        memory.dedicated_nv = bool(legacy.raw.image or legacy.raw.buffer)
        _dedicate(memory, legacy)
    if for_tensor := info.find(vk.VkMemoryDedicatedAllocateInfoTensorARM):
        memory.dedicated_to_tensor = True
        memory.dedicated = for_tensor.tensor
