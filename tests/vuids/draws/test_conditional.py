from tests.support import row, rows, twin, valid, vk

from .scenes import address_range

CONDITIONS = vk.BUFFER_USAGE_CONDITIONAL_RENDERING_BIT_EXT


@rows(
    row("buffer-01981", bound=False),
    row("buffer-01982", usage=vk.BUFFER_USAGE_INDIRECT_BUFFER_BIT),
    row("offset-01983", offset=twin(252, 256)),
    row("offset-01984", offset=2),
    owners="VkConditionalRenderingBeginInfoEXT",
)
def test_condition(gpu, owner, bound=True, usage=CONDITIONS, offset=0):
    buffer = gpu.bound_buffer(usage=usage) if bound else gpu.buffer(usage=usage)
    gpu.vkCmdBeginConditionalRenderingEXT(gpu.recording(), buffer=buffer, offset=offset)


@rows(
    row("vkCmdBeginConditionalRenderingEXT-None-01980", steps=twin("begin end begin", "begin begin")),
    row("vkCmdBeginConditionalRendering2EXT-None-13063", steps=twin("begin end begin2", "begin begin2")),
    row("vkCmdEndConditionalRenderingEXT-None-01985", steps=twin("begin2 end", "begin2 end end")),
    row("vkCmdEndConditionalRenderingEXT-None-01986", steps=twin("begin enter leave end", "begin enter end")),
    row("vkCmdEndConditionalRenderingEXT-None-01987", steps=twin("enter begin end", "enter begin leave end")),
    valid("twice in one subpass", steps="enter begin end begin2 end leave"),
)
def test_scope(gpu, steps):
    commands = gpu.recording()
    actions = {
        "begin": lambda: gpu.vkCmdBeginConditionalRenderingEXT(commands, buffer=gpu.bound_buffer(usage=CONDITIONS)),
        "begin2": lambda: gpu.vkCmdBeginConditionalRendering2EXT(commands, addressRange=address_range(gpu, CONDITIONS)),
        "end": lambda: gpu.vkCmdEndConditionalRenderingEXT(commands),
        "enter": lambda: gpu.in_rendering(commands),
        "leave": lambda: gpu.vkCmdEndRendering(commands),
    }
    for step in steps.split():
        actions[step]()
