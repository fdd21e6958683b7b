"""Each viewport and scissor on its own, and those that a secondary command buffer inherits."""

from typing import NamedTuple

from ... import Findings, checks, current, extensions, limits, show, tracks, vk
from ...knowledge.comparisons import is_depth
from ...knowledge.pipeline_state import Info, scissors_are_dynamic, viewport_state

INT32_MAX = 2**31 - 1


class Rectangles(NamedTuple):
    member: str
    negative: str
    x_overflows: str
    y_overflows: str


RECTANGLES = {
    vk.vkCmdSetScissor: Rectangles(
        "pScissors", negative="x-00595", x_overflows="offset-00596", y_overflows="offset-00597"
    ),
    vk.vkCmdSetScissorWithCount: Rectangles(
        "pScissors", negative="x-03399", x_overflows="offset-03400", y_overflows="offset-03401"
    ),
    vk.vkCmdSetExclusiveScissorNV: Rectangles(
        "pExclusiveScissors", negative="x-02037", x_overflows="offset-02038", y_overflows="offset-02039"
    ),
    vk.vkCmdSetDiscardRectangleEXT: Rectangles(
        "pDiscardRectangles", negative="x-00587", x_overflows="offset-00588", y_overflows="offset-00589"
    ),
}

INHERITED = {
    vk.vkCmdSetViewport: "commandBuffer-04821",
    vk.vkCmdSetViewportWithCount: "commandBuffer-04819",
    vk.vkCmdSetScissor: "viewportScissor2D-04789",
    vk.vkCmdSetScissorWithCount: "commandBuffer-04820",
    vk.vkCmdSetDiscardRectangleEXT: "viewportScissor2D-04788",
}

# One viewport or rectangle


def _heights_may_be_negative() -> bool:
    return (
        extensions.VK_KHR_maintenance1
        or extensions.VK_AMD_negative_viewport_height
        or current.device.physical_device.api_version >= vk.VK_API_VERSION_1_1
    )


@checks
def viewport_size(viewport: vk.VkViewport) -> Findings:
    """Comparisons are negated so that a NaN breaks them."""
    widest, tallest = limits.maxViewportDimensions
    if not viewport.width > 0:
        yield "width-01770", f"{show(viewport).width} is not greater than 0"
    if viewport.width > widest:
        yield "width-01771", f"{show(viewport).width} exceeds maxViewportDimensions[0] ({widest})"
    if viewport.height <= 0 and not _heights_may_be_negative():
        yield (
            "apiVersion-07917",
            f"{show(viewport).height} must be greater than 0 without Vulkan 1.1 or VK_KHR_maintenance1",
        )
    if not abs(viewport.height) <= tallest:
        yield "height-01773", f"{show(viewport).height} exceeds maxViewportDimensions[1] ({tallest}) in magnitude"


@checks
def viewport_position(viewport: vk.VkViewport) -> Findings:
    low, high = limits.viewportBoundsRange
    shown = show(viewport)
    if not viewport.x >= low:
        yield "x-01774", f"{shown.x} is not at least viewportBoundsRange[0] ({low:g})"
    if viewport.x + viewport.width > high:
        yield "x-01232", f"{shown.x} plus {shown.width} exceeds viewportBoundsRange[1] ({high:g})"
    if not viewport.y >= low:
        yield "y-01775", f"{shown.y} is not at least viewportBoundsRange[0] ({low:g})"
    if viewport.y > high:
        yield "y-01776", f"{shown.y} exceeds viewportBoundsRange[1] ({high:g})"
    if viewport.y + viewport.height < low:
        yield "y-01777", f"{shown.y} plus {shown.height} is less than viewportBoundsRange[0] ({low:g})"
    if viewport.y + viewport.height > high:
        yield "y-01233", f"{shown.y} plus {shown.height} exceeds viewportBoundsRange[1] ({high:g})"


@checks
def viewport_depths(viewport: vk.VkViewport) -> Findings:
    yield from is_depth("minDepth-01234", viewport.minDepth, show(viewport).minDepth)
    yield from is_depth("maxDepth-01235", viewport.maxDepth, show(viewport).maxDepth)


def _rectangle(rectangle: vk.VkRect2D, negative: str, x_overflows: str, y_overflows: str) -> Findings:
    offset, extent, shown = rectangle.offset, rectangle.extent, show(rectangle)
    if offset.x < 0 or offset.y < 0:
        yield negative, f"{shown.offset.x if offset.x < 0 else shown.offset.y} is negative"
    if offset.x + extent.width > INT32_MAX:
        yield x_overflows, f"{shown.offset.x} plus {shown.extent.width} overflows int32_t"
    if offset.y + extent.height > INT32_MAX:
        yield y_overflows, f"{shown.offset.y} plus {shown.extent.height} overflows int32_t"


@checks
def rectangles(
    call: vk.vkCmdSetScissor
    | vk.vkCmdSetScissorWithCount
    | vk.vkCmdSetExclusiveScissorNV
    | vk.vkCmdSetDiscardRectangleEXT,
) -> Findings:
    member, negative, x_overflows, y_overflows = RECTANGLES[type(call)]
    for rectangle in getattr(call, member):
        yield from _rectangle(rectangle, negative, x_overflows, y_overflows)


@checks
def static_scissors(info: Info) -> Findings:
    if (state := viewport_state(info)) and not scissors_are_dynamic(info):
        for scissor in state.pScissors:
            yield from _rectangle(
                scissor,
                negative="VUID-VkPipelineViewportStateCreateInfo-x-02821",
                x_overflows="VUID-VkPipelineViewportStateCreateInfo-offset-02822",
                y_overflows="VUID-VkPipelineViewportStateCreateInfo-offset-02823",
            )


# Inheritance


@tracks
def begun(call: vk.vkBeginCommandBuffer) -> None:
    if not call.commandBuffer.primary and (inheritance := call.pBeginInfo.pInheritanceInfo):
        inherited = inheritance.find(vk.VkCommandBufferInheritanceViewportScissorInfoNV)
        call.commandBuffer.recording.inheritance.viewports = inherited is not None and inherited.viewportScissor2D != 0


@checks
def not_inherited(
    call: vk.vkCmdSetViewport
    | vk.vkCmdSetViewportWithCount
    | vk.vkCmdSetScissor
    | vk.vkCmdSetScissorWithCount
    | vk.vkCmdSetDiscardRectangleEXT,
) -> Findings:
    if current.command_buffer.recording.inheritance.viewports:
        yield (
            INHERITED[type(call)],
            f"{show(call).commandBuffer} was begun with viewportScissor2D, so it inherits this state",
        )
