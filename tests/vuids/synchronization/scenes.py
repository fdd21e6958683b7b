"""What the tests of waiting share."""

from tests.support import vk

ONE_SECOND = 10**9


def using(gpu, event, **changes):
    commands = gpu.recording(**changes)
    gpu.vkCmdSetEvent(commands, event, vk.PIPELINE_STAGE_ALL_COMMANDS_BIT)
    return gpu.end(commands)
