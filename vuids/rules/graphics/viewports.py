"""Viewports, scissors, and the other state that there is one of for each viewport."""

from ... import Findings, checks, current, extensions, limits, named, show, tracks, vk
from ...knowledge.comparisons import at_most, ends_within, is_depth, needs
from ...knowledge.pipeline_state import Info, is_dynamic, scissors_are_dynamic, viewport_state

INT32_MAX = 2**31 - 1

# The first index and the count; then the identifiers for their sum, and for each without multiViewport.
RANGES = {
    vk.vkCmdSetViewport: (
        "firstViewport",
        "viewportCount",
        "firstViewport-01223",
        "firstViewport-01224",
        "viewportCount-01225",
    ),
    vk.vkCmdSetScissor: (
        "firstScissor",
        "scissorCount",
        "firstScissor-00592",
        "firstScissor-00593",
        "scissorCount-00594",
    ),
    vk.vkCmdSetExclusiveScissorNV: (
        "firstExclusiveScissor",
        "exclusiveScissorCount",
        "firstExclusiveScissor-02034",
        "firstExclusiveScissor-02035",
        "exclusiveScissorCount-02036",
    ),
    vk.vkCmdSetViewportShadingRatePaletteNV: (
        "firstViewport",
        "viewportCount",
        "firstViewport-02067",
        "firstViewport-02068",
        "viewportCount-02069",
    ),
}

# A count; then the identifiers for the limit and for multiViewport.
COUNTS = {
    vk.vkCmdSetViewportWithCount: (("viewportCount", "viewportCount-03394", "viewportCount-03395"),),
    vk.vkCmdSetScissorWithCount: (("scissorCount", "scissorCount-03397", "scissorCount-03398"),),
    vk.VkPipelineViewportStateCreateInfo: (
        ("viewportCount", "viewportCount-01218", "viewportCount-01216"),
        ("scissorCount", "scissorCount-01219", "scissorCount-01217"),
    ),
    vk.VkPipelineViewportExclusiveScissorStateCreateInfoNV: (
        ("exclusiveScissorCount", "exclusiveScissorCount-02028", "exclusiveScissorCount-02027"),
    ),
    vk.VkPipelineViewportShadingRateImageStateCreateInfoNV: (
        ("viewportCount", "viewportCount-02055", "viewportCount-02054"),
    ),
}

# The array; then the identifiers for a negative offset and for overflow in x and in y.
RECTANGLES = {
    vk.vkCmdSetScissor: ("pScissors", "x-00595", "offset-00596", "offset-00597"),
    vk.vkCmdSetScissorWithCount: ("pScissors", "x-03399", "offset-03400", "offset-03401"),
    vk.vkCmdSetExclusiveScissorNV: ("pExclusiveScissors", "x-02037", "offset-02038", "offset-02039"),
    vk.vkCmdSetDiscardRectangleEXT: ("pDiscardRectangles", "x-00587", "offset-00588", "offset-00589"),
}

INHERITED = {
    vk.vkCmdSetViewport: "commandBuffer-04821",
    vk.vkCmdSetViewportWithCount: "commandBuffer-04819",
    vk.vkCmdSetScissor: "viewportScissor2D-04789",
    vk.vkCmdSetScissorWithCount: "commandBuffer-04820",
    vk.vkCmdSetDiscardRectangleEXT: "viewportScissor2D-04788",
}

COUNTED_STATES = (
    (
        "VUID-VkPipelineViewportStateCreateInfo-viewportCount-04135",
        "viewportCount",
        vk.VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT,
    ),
    (
        "VUID-VkPipelineViewportStateCreateInfo-scissorCount-04136",
        "scissorCount",
        vk.VK_DYNAMIC_STATE_SCISSOR_WITH_COUNT,
    ),
)

# Chained structures, with the member that switches each on, its count, and the dynamic state that overrides it.
PER_VIEWPORT = (
    (
        "VUID-VkPipelineViewportStateCreateInfo-viewportWScalingEnable-01726",
        vk.VkPipelineViewportWScalingStateCreateInfoNV,
        "viewportWScalingEnable",
        "viewportCount",
        vk.VK_DYNAMIC_STATE_VIEWPORT_W_SCALING_ENABLE_NV,
    ),
    (
        "VUID-VkPipelineViewportSwizzleStateCreateInfoNV-viewportCount-01215",
        vk.VkPipelineViewportSwizzleStateCreateInfoNV,
        "viewportCount",
        "viewportCount",
        vk.VK_DYNAMIC_STATE_VIEWPORT_SWIZZLE_NV,
    ),
    (
        "VUID-VkPipelineViewportShadingRateImageStateCreateInfoNV-shadingRateImageEnable-02056",
        vk.VkPipelineViewportShadingRateImageStateCreateInfoNV,
        "shadingRateImageEnable",
        "viewportCount",
        vk.VK_DYNAMIC_STATE_SHADING_RATE_IMAGE_ENABLE_NV,
    ),
    (
        "VUID-VkPipelineViewportExclusiveScissorStateCreateInfoNV-exclusiveScissorCount-02029",
        vk.VkPipelineViewportExclusiveScissorStateCreateInfoNV,
        "exclusiveScissorCount",
        "exclusiveScissorCount",
        vk.VK_DYNAMIC_STATE_EXCLUSIVE_SCISSOR_ENABLE_NV,
    ),
)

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


# How many there are


@checks
def index_range(
    call: vk.vkCmdSetViewport
    | vk.vkCmdSetScissor
    | vk.vkCmdSetExclusiveScissorNV
    | vk.vkCmdSetViewportShadingRatePaletteNV,
) -> Findings:
    first_name, count_name, past_end, not_first, several = RANGES[type(call)]
    first, count = getattr(call, first_name), getattr(call, count_name)
    if first + count > 1:
        shown_first, shown_count = getattr(show(call), first_name), getattr(show(call), count_name)
        yield from ends_within(past_end, first + count, "maxViewports", shown_first, shown_count)
        yield from needs(not_first, first != 0, "multiViewport", shown_first)
        yield from needs(several, count > 1, "multiViewport", shown_count)


@checks
def counts(
    owner: vk.vkCmdSetViewportWithCount
    | vk.vkCmdSetScissorWithCount
    | vk.VkPipelineViewportStateCreateInfo
    | vk.VkPipelineViewportExclusiveScissorStateCreateInfoNV
    | vk.VkPipelineViewportShadingRateImageStateCreateInfoNV,
) -> Findings:
    for member, too_many, several in COUNTS[type(owner)]:
        count, shown = getattr(owner, member), getattr(show(owner), member)
        yield from at_most(too_many, count, "maxViewports", shown)
        yield from needs(several, count > 1, "multiViewport", shown)


@checks
def static_counts(info: Info) -> Findings:
    state = viewport_state(info)
    if not state:
        return
    both_static = True
    for identifier, member, dynamic in COUNTED_STATES:
        count, shown = getattr(state, member), getattr(show(state), member)
        if is_dynamic(info, dynamic):
            both_static = False
            if count:
                yield identifier, f"{shown} must be 0 with {named('VkDynamicState', dynamic)}"
        elif not count:
            yield identifier, f"{shown!s} is 0, which needs {named('VkDynamicState', dynamic)}"
    if both_static and state.scissorCount != state.viewportCount:
        yield (
            "VUID-VkPipelineViewportStateCreateInfo-scissorCount-04134",
            f"{show(state).scissorCount} differs from {show(state).viewportCount}",
        )


@checks
def extensions_cover_all_viewports(info: Info) -> Findings:
    state = viewport_state(info)
    if not state:
        return
    for identifier, structure, switch, count, dynamic in PER_VIEWPORT:
        chained = state.find(structure)
        if not chained or not getattr(chained, switch) or is_dynamic(info, dynamic):
            continue
        if getattr(chained, count) < state.viewportCount:
            yield identifier, f"{getattr(show(chained), count)} is less than {show(state).viewportCount}"


@checks
def scaled_viewports(call: vk.vkCmdSetViewportWScalingNV) -> Findings:
    end = call.firstViewport + call.viewportCount
    yield from ends_within(
        "firstViewport-01324", end, "maxViewports", show(call).firstViewport, show(call).viewportCount
    )


@checks
def static_discard_rectangles(state: vk.VkPipelineDiscardRectangleStateCreateInfoEXT) -> Findings:
    count, shown = state.discardRectangleCount, show(state).discardRectangleCount
    yield from at_most("discardRectangleCount-00582", count, "maxDiscardRectangles", shown)


@checks
def dynamic_discard_rectangles(call: vk.vkCmdSetDiscardRectangleEXT) -> Findings:
    end, shown = call.firstDiscardRectangle + call.discardRectangleCount, show(call)
    yield from ends_within(
        "firstDiscardRectangle-00585",
        end,
        "maxDiscardRectangles",
        shown.firstDiscardRectangle,
        shown.discardRectangleCount,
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
