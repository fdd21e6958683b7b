"""Which command buffers of vkCmdExecuteCommands hand their records to the one that executes them."""

from collections.abc import Iterator

from .. import vk
from ..state.command_buffers import RECORDING, CommandBuffer


def taken_over(call: vk.vkCmdExecuteCommands) -> Iterator[CommandBuffer]:
    """Two that execute each other would double their lists with each call. So only one that records takes any, and
    none gives while it records."""
    if call.commandBuffer.state == RECORDING:
        for secondary in call.pCommandBuffers:
            if secondary.state != RECORDING:
                yield secondary
