"""Command buffers that change or need a layout, and the ways in which one can come before another."""

from tests.support import vk
from tests.vuids.copies.scenarios import transition

UNDEFINED, GENERAL = vk.IMAGE_LAYOUT_UNDEFINED, vk.IMAGE_LAYOUT_GENERAL
TARGET, SOURCE = vk.IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, vk.IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL
SAMPLED = vk.IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL
CLEAR = "vkCmdClearColorImage-imageLayout-00004"


def moving(gpu, image, layout, old=UNDEFINED, *, secondary=False, **part):
    commands = gpu.recording(secondary=secondary)
    transition(gpu, commands, image, layout, old, **part)
    return gpu.end(commands)


def clearing(gpu, image, layout=TARGET, *, secondary=False, **part):
    commands = gpu.recording(secondary=secondary)
    gpu.vkCmdClearColorImage(commands, image, layout, {}, [gpu.subresource_range(image, **part)])
    return gpu.end(commands)


def executing(gpu, *secondaries, commands=None):
    commands = commands or gpu.recording()
    gpu.vkCmdExecuteCommands(commands, list(secondaries))
    return gpu.end(commands)


def after_transitions(gpu, submitted, *steps):
    """A command buffer being recorded, whose images are (image, layout, part) by its own or by submitted barriers."""
    commands = gpu.recording()
    for image, layout, part in steps:
        transition(gpu, commands, image, layout, **part)
    if not submitted:
        return commands
    gpu.submit(gpu.end(commands))
    return gpu.recording()
