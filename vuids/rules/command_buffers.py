"""Command pools, and the life cycle of command buffers."""

from .. import current, tracks, vk
from ..state import CommandBuffer
from ..state.command_buffers import EXECUTABLE, INITIAL, RECORDING
from .devices import family_capabilities
from .render_passes import continue_instance


@tracks
def pool_created(call: vk.vkCreateCommandPool) -> None:
    pool, info = call.pCommandPool[0], call.pCreateInfo
    pool.flags, pool.family = info.flags, info.queueFamilyIndex
    pool.capabilities = family_capabilities(info.queueFamilyIndex)


@tracks
def allocated(call: vk.vkAllocateCommandBuffers) -> None:
    for commands in call.pCommandBuffers:
        commands.primary = call.pAllocateInfo.level == vk.VK_COMMAND_BUFFER_LEVEL_PRIMARY
        commands.pool = call.pAllocateInfo.commandPool
        commands.protected = commands.pool.flags & vk.VK_COMMAND_POOL_CREATE_PROTECTED_BIT != 0


def _reset(commands: CommandBuffer) -> None:
    commands.state = INITIAL
    commands.generation += 1
    commands.recording.reset()


@tracks
def reset(call: vk.vkResetCommandBuffer) -> None:
    _reset(call.commandBuffer)


@tracks
def pool_reset(call: vk.vkResetCommandPool) -> None:
    for commands in call.commandPool.children(CommandBuffer):
        _reset(commands)


@tracks
def begun(call: vk.vkBeginCommandBuffer) -> None:
    commands = call.commandBuffer
    _reset(commands)
    commands.state = RECORDING
    commands.recording.usage = usage = call.pBeginInfo.flags
    continues = usage & vk.VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT != 0
    group = call.pBeginInfo.find(vk.VkDeviceGroupCommandBufferBeginInfo)
    commands.recording.device_mask = group.deviceMask if group else (1 << current.device.group_size) - 1
    if continues and not commands.primary and (inheritance := call.pBeginInfo.pInheritanceInfo):
        continue_instance(commands, inheritance)


@tracks
def ended(call: vk.vkEndCommandBuffer) -> None:
    call.commandBuffer.state = EXECUTABLE


@tracks
def secondaries_executed(call: vk.vkCmdExecuteCommands) -> None:
    secondaries = call.commandBuffer.recording.secondaries
    for secondary in call.pCommandBuffers:
        secondaries[secondary] = secondary.generation
        for nested, generation in secondary.recording.secondaries.items():
            secondaries[nested] = generation
