"""How many viewports and scissors there are, and how much of the state that there is one of for each viewport."""

from typing import Any, NamedTuple

from ... import Findings, checks, named, show, vk
from ...api.caching import only_if
from ...knowledge.comparisons import at_most, ends_within, needs
from ...knowledge.pipeline_gates import has_chained_state
from ...knowledge.pipeline_state import Info, is_dynamic, viewport_state


class Range(NamedTuple):
    """The last two statements hold without multiViewport."""

    first_member: str
    count_member: str
    past_end: str
    not_first: str
    several: str


RANGES = {
    vk.vkCmdSetViewport: Range(
        "firstViewport",
        "viewportCount",
        past_end="firstViewport-01223",
        not_first="firstViewport-01224",
        several="viewportCount-01225",
    ),
    vk.vkCmdSetScissor: Range(
        "firstScissor",
        "scissorCount",
        past_end="firstScissor-00592",
        not_first="firstScissor-00593",
        several="scissorCount-00594",
    ),
    vk.vkCmdSetExclusiveScissorNV: Range(
        "firstExclusiveScissor",
        "exclusiveScissorCount",
        past_end="firstExclusiveScissor-02034",
        not_first="firstExclusiveScissor-02035",
        several="exclusiveScissorCount-02036",
    ),
    vk.vkCmdSetViewportShadingRatePaletteNV: Range(
        "firstViewport",
        "viewportCount",
        past_end="firstViewport-02067",
        not_first="firstViewport-02068",
        several="viewportCount-02069",
    ),
}


class Count(NamedTuple):
    member: str
    too_many: str
    several: str


COUNTS = {
    vk.vkCmdSetViewportWithCount: (
        Count("viewportCount", too_many="viewportCount-03394", several="viewportCount-03395"),
    ),
    vk.vkCmdSetScissorWithCount: (Count("scissorCount", too_many="scissorCount-03397", several="scissorCount-03398"),),
    vk.VkPipelineViewportStateCreateInfo: (
        Count("viewportCount", too_many="viewportCount-01218", several="viewportCount-01216"),
        Count("scissorCount", too_many="scissorCount-01219", several="scissorCount-01217"),
    ),
    vk.VkPipelineViewportExclusiveScissorStateCreateInfoNV: (
        Count("exclusiveScissorCount", too_many="exclusiveScissorCount-02028", several="exclusiveScissorCount-02027"),
    ),
    vk.VkPipelineViewportShadingRateImageStateCreateInfoNV: (
        Count("viewportCount", too_many="viewportCount-02055", several="viewportCount-02054"),
    ),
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


class PerViewport(NamedTuple):
    too_few: str
    structure: type[Any]
    switch: str  # the member that turns it on
    count_member: str
    overridden_by: int  # a dynamic state


PER_VIEWPORT = (
    PerViewport(
        too_few="VUID-VkPipelineViewportStateCreateInfo-viewportWScalingEnable-01726",
        structure=vk.VkPipelineViewportWScalingStateCreateInfoNV,
        switch="viewportWScalingEnable",
        count_member="viewportCount",
        overridden_by=vk.VK_DYNAMIC_STATE_VIEWPORT_W_SCALING_ENABLE_NV,
    ),
    PerViewport(
        too_few="VUID-VkPipelineViewportSwizzleStateCreateInfoNV-viewportCount-01215",
        structure=vk.VkPipelineViewportSwizzleStateCreateInfoNV,
        switch="viewportCount",
        count_member="viewportCount",
        overridden_by=vk.VK_DYNAMIC_STATE_VIEWPORT_SWIZZLE_NV,
    ),
    PerViewport(
        too_few="VUID-VkPipelineViewportShadingRateImageStateCreateInfoNV-shadingRateImageEnable-02056",
        structure=vk.VkPipelineViewportShadingRateImageStateCreateInfoNV,
        switch="shadingRateImageEnable",
        count_member="viewportCount",
        overridden_by=vk.VK_DYNAMIC_STATE_SHADING_RATE_IMAGE_ENABLE_NV,
    ),
    PerViewport(
        too_few="VUID-VkPipelineViewportExclusiveScissorStateCreateInfoNV-exclusiveScissorCount-02029",
        structure=vk.VkPipelineViewportExclusiveScissorStateCreateInfoNV,
        switch="exclusiveScissorCount",
        count_member="exclusiveScissorCount",
        overridden_by=vk.VK_DYNAMIC_STATE_EXCLUSIVE_SCISSOR_ENABLE_NV,
    ),
)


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
@only_if(has_chained_state)
def extensions_cover_all_viewports(info: Info) -> Findings:
    state = viewport_state(info)
    if not state:
        return
    for each in PER_VIEWPORT:
        chained = state.find(each.structure)
        if not chained or not getattr(chained, each.switch) or is_dynamic(info, each.overridden_by):
            continue
        if getattr(chained, each.count_member) < state.viewportCount:
            yield each.too_few, f"{getattr(show(chained), each.count_member)} is less than {show(state).viewportCount}"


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
