"""Beginning an instance of a render pass object."""

from ... import Findings, checks, show, vk
from ...api.inspection import readable
from ...knowledge.attachments import Begin
from ...knowledge.gates import Gate, need_feature
from ...knowledge.implicit import about_memory
from ...knowledge.stages import OnQueue, about_queue, unsupported

CLEAR_VALUE_SIZE = 16
NOT_FOR_GRAPHICS = unsupported(vk.VK_QUEUE_GRAPHICS_BIT)
MIXED_CONTENTS = (vk.VK_SUBPASS_CONTENTS_INLINE_AND_SECONDARY_COMMAND_BUFFERS_KHR,)
CONTENTS = {
    vk.vkCmdBeginRenderPass: Gate("contents-09640", "maintenance7", 0, MIXED_CONTENTS, "nestedCommandBuffer"),
    vk.VkSubpassBeginInfo: Gate("contents-09382", "maintenance7", 0, MIXED_CONTENTS, "nestedCommandBuffer"),
}
ON_QUEUE = {
    vk.vkCmdBeginRenderPass: OnQueue(source="srcStageMask-06451", destination="dstStageMask-06452"),
    vk.vkCmdBeginRenderPass2: OnQueue(source="srcStageMask-06453", destination="dstStageMask-06454"),
}


@checks
def framebuffer_is_compatible(info: vk.VkRenderPassBeginInfo) -> Findings:
    expected, actual = info.framebuffer.signature, info.renderPass.signature
    if not expected.matches(actual):
        yield (
            "renderPass-00904",
            f"{show(info).renderPass} is not compatible with the render pass that {info.framebuffer} was created "
            f"for: {expected.difference(actual)}",
        )


@checks
def clear_values(info: vk.VkRenderPassBeginInfo) -> Findings:
    needed, size = info.renderPass.clear_values, info.clearValueCount * CLEAR_VALUE_SIZE
    if info.clearValueCount < needed:
        yield (
            "clearValueCount-00902",
            f"{show(info).clearValueCount} must be at least {needed}, as {info.renderPass} clears "
            f"attachment {needed - 1} and the values are indexed by attachment",
        )
    if size and not readable(info.raw.pClearValues, size):
        yield "clearValueCount-04962", about_memory(show(info).pClearValues, info.raw.pClearValues, size, "readable")


@checks
def contents(begin: vk.vkCmdBeginRenderPass | vk.VkSubpassBeginInfo) -> Findings:
    yield from need_feature(CONTENTS[type(begin)], begin.contents, show(begin).contents)


@checks
def dependencies_suit_queue(call: Begin) -> Findings:
    source, destination = ON_QUEUE[type(call)]
    render_pass, capabilities = call.pRenderPassBegin.renderPass, call.commandBuffer.pool.capabilities
    if not (render_pass.source_stages | render_pass.destination_stages) & NOT_FOR_GRAPHICS:
        return
    if not capabilities & vk.VK_QUEUE_GRAPHICS_BIT:  # the command itself is then reported
        return
    lacking = unsupported(capabilities)
    if missing := render_pass.source_stages & lacking:
        yield source, f"the srcStageMask of a dependency of {render_pass} {about_queue(missing, capabilities)}"
    if missing := render_pass.destination_stages & lacking:
        yield destination, f"the dstStageMask of a dependency of {render_pass} {about_queue(missing, capabilities)}"


@checks
def sample_locations(info: vk.VkRenderPassBeginInfo) -> Findings:
    if not (given := info.find(vk.VkRenderPassSampleLocationsBeginInfoEXT)):
        return
    render_pass = info.renderPass
    for initial in given.pAttachmentInitialSampleLocations:
        if initial.attachmentIndex >= len(render_pass.attachments):
            yield (
                "VUID-VkAttachmentSampleLocationsEXT-attachmentIndex-01531",
                f"{show(initial).attachmentIndex} must be less than the {len(render_pass.attachments)} "
                f"attachment(s) of {render_pass}",
            )
    for later in given.pPostSubpassSampleLocations:
        if later.subpassIndex >= len(render_pass.subpasses):
            yield (
                "VUID-VkSubpassSampleLocationsEXT-subpassIndex-01532",
                f"{show(later).subpassIndex} must be less than the {len(render_pass.subpasses)} "
                f"subpass(es) of {render_pass}",
            )
