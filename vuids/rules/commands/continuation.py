"""Secondary command buffers must have been begun for the render pass instance that they are executed in."""

from ... import Findings, checks, named, show, vk
from ...api.containers import List
from ...state import CommandBuffer
from ...state.render_passes import Attachment, Remapping, Rendering

SECONDARIES = vk.VK_RENDERING_CONTENTS_SECONDARY_COMMAND_BUFFERS_BIT
CONTENTS = SECONDARIES | vk.VK_RENDERING_CONTENTS_INLINE_BIT_KHR


@checks
def instance_takes_secondaries(call: vk.vkCmdExecuteCommands) -> Findings:
    commands, rendering = call.commandBuffer, call.commandBuffer.recording.rendering
    if not commands.recording.in_render_pass or rendering.inherited:
        return
    if rendering.dynamic and not rendering.flags & SECONDARIES:
        yield "flags-06024", f"{commands} began rendering without {named('VkRenderingFlags', SECONDARIES)}"
    if not rendering.dynamic and rendering.contents == vk.VK_SUBPASS_CONTENTS_INLINE:
        yield (
            "None-09681" if rendering.subpass_index else "contents-09680",
            f"{commands} entered subpass {rendering.subpass_index} with VK_SUBPASS_CONTENTS_INLINE",
        )


@checks
def secondaries_fit(call: vk.vkCmdExecuteCommands) -> Findings:
    commands, recording = call.commandBuffer, call.commandBuffer.recording
    for index, secondary in enumerate(call.pCommandBuffers):
        shown = show(call).pCommandBuffers[index]
        continues = secondary.recording.rendering.inherited
        if continues and not recording.in_render_pass:
            yield (
                "pCommandBuffers-00100",
                f"{shown} was begun with VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT, "
                f"but {commands} is outside a render pass instance",
            )
        elif not continues and recording.in_render_pass:
            yield (
                "pCommandBuffers-00096",
                f"{shown} was begun without VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT, "
                f"but {commands} is inside a render pass instance",
            )
        elif continues and recording.rendering.dynamic:
            yield from _fits_rendering(secondary, recording.rendering, shown)
        elif continues:
            yield from _fits_render_pass(secondary.recording.rendering, recording.rendering, shown)


def _fits_render_pass(expected: Rendering, actual: Rendering, shown: object) -> Findings:
    if expected.dynamic:
        yield "pBeginInfo-06020", f"{shown} was begun for dynamic rendering, but is executed in {actual.render_pass}"
        return
    if not expected.signature.matches(actual.signature):
        yield (
            "pBeginInfo-06020",
            f"{shown} was begun for a render pass that is not compatible with {actual.render_pass}: "
            f"{expected.signature.difference(actual.signature)}",
        )
    if expected.subpass_index != actual.subpass_index:
        yield (
            "pCommandBuffers-06019",
            f"{shown} was begun for subpass {expected.subpass_index}, but is executed in {actual.subpass_index}",
        )
    if expected.framebuffer and actual.framebuffer and expected.framebuffer is not actual.framebuffer:
        yield (
            "pCommandBuffers-00099",
            f"{shown} was begun for {expected.framebuffer}, but is executed with {actual.framebuffer}",
        )


def _fits_rendering(secondary: CommandBuffer, actual: Rendering, shown: object) -> Findings:
    expected = secondary.recording.rendering
    if not expected.dynamic:
        yield "pBeginInfo-06025", f"{shown} was begun for a render pass object, but is executed in dynamic rendering"
        return
    if (expected.flags ^ actual.flags) & ~CONTENTS:
        yield (
            "flags-06026",
            f"{shown} was begun for the rendering flags {named('VkRenderingFlags', expected.flags)}, "
            f"but the instance has {named('VkRenderingFlags', actual.flags & ~CONTENTS)}",
        )
    if expected.subpass.view_mask != actual.subpass.view_mask:
        yield (
            "viewMask-06031",
            f"{shown} was begun for the view mask {expected.subpass.view_mask:#x}, "
            f"but the instance has {actual.subpass.view_mask:#x}",
        )
    if len(expected.subpass.colors) != len(actual.subpass.colors):
        yield (
            "colorAttachmentCount-06027",
            f"{shown} was begun for {len(expected.subpass.colors)} colour attachment(s), "
            f"but the instance has {len(actual.subpass.colors)}",
        )
        return
    yield from _formats(expected, actual, shown)
    if not (actual.inherited or actual.custom_resolve_begun or actual.multisampled_to_single):
        yield from _sample_counts(expected, actual, secondary.recording.inheritance.samples_by_attachment, shown)
    yield from _mappings(secondary.recording.inheritance.remapping, actual, shown)


def _formats(expected: Rendering, actual: Rendering, shown: object) -> Findings:
    wanted, found = expected.subpass, actual.subpass
    for index, color in enumerate(found.colors):
        identifier = "imageView-06028" if color.used else "imageView-07606"
        yield from _format(identifier, wanted.colors[index], color, shown, f"colour attachment {index}")
    # The statements about custom resolves repeat the one about the depth format, under a number of their own.
    resolves = actual.flags & vk.VK_RENDERING_CUSTOM_RESOLVE_BIT_EXT
    mismatch = "pDepthAttachment-11535" if resolves else "pDepthAttachment-06029"
    depth = mismatch if found.depth.used else "pDepthAttachment-06774"
    yield from _format(depth, wanted.depth, found.depth, shown, "the depth attachment")
    stencil = "pStencilAttachment-06030" if found.stencil.used else "pStencilAttachment-06775"
    yield from _format(stencil, wanted.stencil, found.stencil, shown, "the stencil attachment")


def _format(identifier: str, expected: Attachment, actual: Attachment, shown: object, role: str) -> Findings:
    if expected.format != actual.format:
        yield (
            identifier,
            f"{shown} was begun with {named('VkFormat', expected.format)} for {role}, "
            f"but the instance has {named('VkFormat', actual.format) if actual.used else 'none'}",
        )


def _sample_counts(expected: Rendering, actual: Rendering, by_attachment: bool, shown: object) -> Findings:
    wanted, found = expected.subpass, actual.subpass
    for index, color in enumerate(found.colors):
        identifier = "pNext-06032" if by_attachment else "pNext-06035"
        yield from _samples(identifier, wanted.colors[index], color, shown, f"colour attachment {index}")
    depth = "pNext-06033" if by_attachment else "pNext-06036"
    yield from _samples(depth, wanted.depth, found.depth, shown, "the depth attachment")
    stencil = "pNext-06034" if by_attachment else "pNext-06037"
    yield from _samples(stencil, wanted.stencil, found.stencil, shown, "the stencil attachment")


def _samples(identifier: str, expected: Attachment, actual: Attachment, shown: object, role: str) -> Findings:
    if actual.used and expected.samples != actual.samples:
        yield (
            identifier,
            f"{shown} was begun for {expected.samples} sample(s), but {role}, {actual.view}, has {actual.samples}",
        )


def _mapped(mapping: List[int], index: int) -> int:
    return mapping[index] if index < len(mapping) else index


def _mappings(expected: Remapping, rendering: Rendering, shown: object) -> Findings:
    actual = rendering.remapping
    for index in range(len(rendering.subpass.colors)):
        if _mapped(expected.locations, index) != _mapped(actual.locations, index):
            yield (
                "pCommandBuffers-09504",
                f"{shown} was begun with colour attachment {index} at location {_mapped(expected.locations, index)}, "
                f"but it is now at {_mapped(actual.locations, index)}",
            )
        if _mapped(expected.input_indices, index) != _mapped(actual.input_indices, index):
            yield (
                "pCommandBuffers-09505",
                f"{shown} was begun with colour attachment {index} as input {_mapped(expected.input_indices, index)}, "
                f"but it is now input {_mapped(actual.input_indices, index)}",
            )
    if expected.depth_input != actual.depth_input or expected.stencil_input != actual.stencil_input:
        yield "pCommandBuffers-09505", f"{shown} was begun with other depth or stencil input indices than are now set"
