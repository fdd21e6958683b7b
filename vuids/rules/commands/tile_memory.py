"""The tile memory that a secondary command buffer inherits."""

from ... import Findings, checks, features, show, tracks, vk
from ...state import DeviceMemory


@tracks
def inherited(call: vk.vkBeginCommandBuffer) -> None:
    commands = call.commandBuffer
    if features.tileMemoryHeap and not commands.primary and (info := call.pBeginInfo.pInheritanceInfo):
        tiles = info.find(vk.VkTileMemoryBindInfoQCOM)
        commands.recording.inheritance.tile_memory_size = tiles.memory.size if tiles else 0


@checks
def same_size(call: vk.vkCmdExecuteCommands) -> Findings:
    recording = call.commandBuffer.recording
    if not features.tileMemoryHeap or not recording.in_render_pass:
        return
    memory = recording.descriptors.tile_memory.to(DeviceMemory) if recording.descriptors.tile_memory else None
    bound = memory.size if memory else recording.inheritance.tile_memory_size
    for index, secondary in enumerate(call.pCommandBuffers):
        if (size := secondary.recording.inheritance.tile_memory_size) not in (0, bound):
            yield (
                "memory-10724",
                f"{show(call).pCommandBuffers[index]} inherits {size} bytes of tile memory, but {bound} are bound",
            )
