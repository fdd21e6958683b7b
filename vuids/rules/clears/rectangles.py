"""The rectangles of vkCmdClearAttachments. Those of a secondary are measured again where it is executed."""

from ... import Findings, checks, current, show, tracks, vk
from ...api.containers import scratch
from ...api.wording import located
from ...knowledge.secondaries import taken_over
from ...state.command_buffers import Clear
from ...state.render_passes import Rendering


def _describe(clear: Clear, given: vk.VkClearRect) -> None:
    rect = given.rect
    clear.x, clear.y, clear.width, clear.height = rect.offset.x, rect.offset.y, rect.extent.width, rect.extent.height
    clear.first_layer, clear.layers, clear.site = given.baseArrayLayer, given.layerCount, current.site


def _within_area(area: Rendering, clear: Clear, shown: object) -> Findings:
    x, y, width, height = clear.x, clear.y, clear.width, clear.height
    is_inside = area.x <= x <= area.x + area.width - width and area.y <= y <= area.y + area.height - height
    if area.has_area and not is_inside:
        yield (
            "VUID-vkCmdClearAttachments-pRects-00016",
            located(
                f"{shown} is {width} x {height} at ({x}, {y}), which leaves the render area "
                f"of {area.width} x {area.height} at ({area.x}, {area.y})",
                at=clear.site,
            ),
        )


def _within_layers(rendering: Rendering, clear: Clear, shown: object) -> Findings:
    if not rendering.subpass.view_mask and 0 < rendering.layers < clear.first_layer + clear.layers:
        yield (
            "VUID-vkCmdClearAttachments-pRects-06937",
            located(
                f"{shown!s} ({clear.layers}) from layer {clear.first_layer} "
                f"exceeds the {rendering.layers} layers that are rendered",
                at=clear.site,
            ),
        )


@checks
def rectangles(call: vk.vkCmdClearAttachments) -> Findings:
    recording, clear = call.commandBuffer.recording, scratch(Clear)
    for each in call.pRects:
        if each.rect.extent.width == 0:
            yield "rect-02682", f"{show(each).rect.extent.width!s} must not be 0"
        if each.rect.extent.height == 0:
            yield "rect-02683", f"{show(each).rect.extent.height!s} must not be 0"
        if each.layerCount == 0:
            yield "layerCount-01934", f"{show(each).layerCount!s} must not be 0"
        if not recording.in_render_pass:
            continue
        _describe(clear, each)
        yield from _within_area(recording.rendering, clear, show(each).rect)
        yield from _within_layers(recording.rendering, clear, show(each).layerCount)
        if recording.rendering.subpass.view_mask and (each.baseArrayLayer, each.layerCount) != (0, 1):
            yield (
                "baseArrayLayer-00018",
                f"{show(each).baseArrayLayer} must be 0 and {show(each).layerCount} 1 with multiview",
            )


@tracks
def left_to_the_primary(call: vk.vkCmdClearAttachments) -> None:
    recording = call.commandBuffer.recording
    if recording.rendering.inherited:
        for each in call.pRects:
            _describe(recording.clears.add(), each)


@checks
def rectangles_of_secondaries(call: vk.vkCmdExecuteCommands) -> Findings:
    recording = call.commandBuffer.recording
    if not recording.in_render_pass:
        return
    for secondary in call.pCommandBuffers:
        for clear in secondary.recording.clears:
            yield from _within_area(recording.rendering, clear, f"where {secondary} is executed, a rectangle")
            if not secondary.recording.rendering.layers:  # or else its framebuffer has told it
                yield from _within_layers(recording.rendering, clear, f"where {secondary} is executed, layerCount")


@tracks
def secondaries_executed(call: vk.vkCmdExecuteCommands) -> None:
    recording = call.commandBuffer.recording
    for secondary in taken_over(call):
        if recording.rendering.inherited:
            for clear in secondary.recording.clears:
                recording.clears.append(clear)
