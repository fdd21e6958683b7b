"""An attachment that one command buffer of a subpass writes, and another reads through a descriptor."""

from pyvalidation.vuids.knowledge import descriptor_kinds as kinds
from tests.support import Device, row, rows, twin, valid, vk
from tests.support.builders import COLOR_FORMAT
from tests.vuids.descriptors.scenes import SHADER_USAGE, image_view
from tests.vuids.descriptors.work import GENERAL, use
from tests.vuids.draws import scenes as draws
from tests.vuids.render_passes import scenes as passes

from .scenes import ON

FETCH = "layout(binding = 0) uniform sampler2D it; void main() { texelFetch(it, ivec2(0), 0); }"
MASKED = {"pColorBlendState__pAttachments": [{}]}


def secondary(gpu, step, attached):
    chain = [vk.CommandBufferInheritanceRenderingInfo(pColorAttachmentFormats=[COLOR_FORMAT], rasterizationSamples=1)]
    flags = vk.COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT
    commands = gpu.recording(secondary=True, flags=flags, pInheritanceInfo={"pNext": chain})
    if step == "draw":
        draws.draw(gpu, "vkCmdDraw", commands=commands, code=draws.writing(0))
    else:
        view = attached if step == "read" else image_view(gpu, {})
        held = {"sampler": gpu.sampler(), "imageView": view, "imageLayout": GENERAL}
        use(gpu, "vkCmdDraw", FETCH, kinds.COMBINED, held, commands=commands, **MASKED)
    return gpu.end(commands)


@rows(
    row("commandBuffer-06533", calls=twin("draw, other", "draw, read"), says="colour attachment 0"),
    row("commandBuffer-06533", calls=twin("draw, other, other", "draw, other, read")),
    row("commandBuffer-06534", calls=twin("other, draw", "read, draw")),
    row("pCommandBuffers-06535", calls=twin("draw other", "draw read")),
    row("pCommandBuffers-06536", calls=twin("read read", "read draw")),
    valid("a feedback loop may be meant", calls="draw read", device=Device(settings=ON)),
    owners="vkCmdExecuteCommands",
    device=Device(without=("attachmentFeedbackLoopLayout", "attachmentFeedbackLoopDynamicState"), settings=ON),
)
def test_feedback(gpu, owner, calls):
    view = image_view(gpu, {"usage": SHADER_USAGE | vk.IMAGE_USAGE_COLOR_ATTACHMENT_BIT})
    flags = vk.RENDERING_CONTENTS_SECONDARY_COMMAND_BUFFERS_BIT
    commands = passes.rendering(gpu, [{"imageView": view}], flags=flags)
    for call in calls.split(","):
        gpu.vkCmdExecuteCommands(commands, [secondary(gpu, step, view) for step in call.split()])
