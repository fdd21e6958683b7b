"""Command pools, and the life cycle of command buffers."""

from .. import tracks, vk
from ..state import CommandBuffer
from ..state.command_buffers import EXECUTABLE, INITIAL, RECORDING
from .devices import family_capabilities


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


def _reset(commands: CommandBuffer) -> None:
    commands.state = INITIAL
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
    commands.recording.in_render_pass = continues and not commands.primary


@tracks
def ended(call: vk.vkEndCommandBuffer) -> None:
    call.commandBuffer.state = EXECUTABLE
