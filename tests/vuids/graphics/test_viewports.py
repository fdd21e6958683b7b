from tests.support import Device, limits, row, rows, twin, valid, vk

VIEWPORT = {"width": 8, "height": 8, "maxDepth": 1}
MOST = limits.maxViewports
WIDEST, TALLEST = limits.maxViewportDimensions
LOW, HIGH = limits.viewportBoundsRange
NAN, INT32_MAX = float("nan"), 2**31 - 1


def vulkan_1_0(*extensions):
    return Device(bare=True, api=(1, 0), enable=extensions, limits={"apiVersion": 1 << 22})


@rows(
    row("width-01770", width=twin(0.5, 0)),
    row("width-01770", width=NAN),
    row("width-01771", width=twin(WIDEST, WIDEST + 1)),
    row("apiVersion-07917", device=twin(vulkan_1_0("VK_KHR_maintenance1"), vulkan_1_0()), given={"height": -8}),
    valid("negative heights of AMD", device=vulkan_1_0("VK_AMD_negative_viewport_height"), height=-8),
    valid("negative heights on a newer device", device=Device(bare=True, api=(1, 0)), height=-8),
    row("height-01773", height=twin(-TALLEST, -TALLEST - 1)),
    row("x-01774", x=twin(LOW, LOW - 1)),
    row("x-01232", x=twin(HIGH - 8, HIGH - 7)),
    row("y-01775", y=twin(LOW, LOW - 1)),
    row("y-01776", y=twin(HIGH, HIGH + 1), given={"height": -8}),
    row("y-01777", y=twin(LOW + 8, LOW + 7), given={"height": -8}),
    row("y-01233", y=twin(HIGH - 8, HIGH - 7)),
    row("minDepth-01234", without="VK_EXT_depth_range_unrestricted", given={"minDepth": -0.5}),
    row("maxDepth-01235", without="VK_EXT_depth_range_unrestricted", given={"maxDepth": 1.5}),
    valid("reversed depth", without="VK_EXT_depth_range_unrestricted", minDepth=1, maxDepth=0),
    owners=dict.fromkeys(["vkCmdSetViewport", "vkCreateGraphicsPipelines"], "VkViewport"),
)
def test_viewport(gpu, owner, **members):
    if owner == "vkCmdSetViewport":
        gpu.vkCmdSetViewport(gpu.recording(), 0, [VIEWPORT | members])
    else:
        gpu.graphics_pipeline(pViewportState__pViewports=[VIEWPORT | members])


def several(identifier, owner, **given):
    return row(identifier, owners=owner, without="multiViewport", given=given)


def ranges(owner, past_end, not_first, too_many):
    return (
        row(past_end, owners=owner, first=twin(MOST - 2, MOST - 1), given={"count": 2}),
        several(not_first, owner, first=1),
        several(too_many, owner, count=2),
    )


def rectangles(owner, negative, x_overflows, y_overflows):
    return (
        row(negative, owners=owner, offset=(-1, 0)),
        row(negative, owners=owner, offset=(0, -1), says="offset.y"),
        row(x_overflows, owners=owner, offset=(1, 0), given={"extent": (INT32_MAX, 1)}),
        row(y_overflows, owners=owner, offset=(0, 1), given={"extent": (1, INT32_MAX)}),
    )


def inherited(identifier, owner):
    return row(identifier, owners=owner, inherits=twin(False, True))


def secondary(gpu, inherits):
    chained = vk.CommandBufferInheritanceViewportScissorInfoNV(
        viewportScissor2D=inherits, pViewportDepths=[VIEWPORT], viewportDepthCount=1
    )
    inheritance = {"renderPass": gpu.render_pass(), "pNext": [chained]}
    return gpu.recording(
        secondary=True, flags=vk.COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT, pInheritanceInfo=inheritance
    )


@rows(
    *ranges("vkCmdSetViewport", "firstViewport-01223", "firstViewport-01224", "viewportCount-01225"),
    *ranges("vkCmdSetScissor", "firstScissor-00592", "firstScissor-00593", "scissorCount-00594"),
    *ranges(
        "vkCmdSetExclusiveScissorNV",
        "firstExclusiveScissor-02034",
        "firstExclusiveScissor-02035",
        "exclusiveScissorCount-02036",
    ),
    row("None-02031", owners="vkCmdSetExclusiveScissorNV", without="exclusiveScissor"),
    row("viewportCount-03394", owners="vkCmdSetViewportWithCount", count=twin(MOST, MOST + 1)),
    several("viewportCount-03395", "vkCmdSetViewportWithCount", count=2),
    row("scissorCount-03397", owners="vkCmdSetScissorWithCount", count=twin(MOST, MOST + 1)),
    several("scissorCount-03398", "vkCmdSetScissorWithCount", count=2),
    row("firstViewport-01324", owners="vkCmdSetViewportWScalingNV", first=twin(MOST - 1, MOST)),
    row("firstDiscardRectangle-00585", owners="vkCmdSetDiscardRectangleEXT", first=twin(3, 4)),
    *rectangles("vkCmdSetScissor", "x-00595", "offset-00596", "offset-00597"),
    *rectangles("vkCmdSetScissorWithCount", "x-03399", "offset-03400", "offset-03401"),
    *rectangles("vkCmdSetExclusiveScissorNV", "x-02037", "offset-02038", "offset-02039"),
    *rectangles("vkCmdSetDiscardRectangleEXT", "x-00587", "offset-00588", "offset-00589"),
    inherited("commandBuffer-04821", "vkCmdSetViewport"),
    inherited("commandBuffer-04819", "vkCmdSetViewportWithCount"),
    inherited("viewportScissor2D-04789", "vkCmdSetScissor"),
    inherited("commandBuffer-04820", "vkCmdSetScissorWithCount"),
    inherited("viewportScissor2D-04788", "vkCmdSetDiscardRectangleEXT"),
)
def test_command(gpu, owner, first=0, count=1, inherits=None, **rectangle):
    commands = gpu.recording() if inherits is None else secondary(gpu, inherits)
    element = VIEWPORT if owner in ("vkCmdSetViewport", "vkCmdSetViewportWithCount") else rectangle
    gpu.call(owner, commands, *[] if owner.endswith("WithCount") else [first], [element] * count)


STATE = "VkPipelineViewportStateCreateInfo"
EXCLUSIVE = "VkPipelineViewportExclusiveScissorStateCreateInfoNV"
RATES = "VkPipelineViewportShadingRateImageStateCreateInfoNV"
ANY_SCISSORS, ANY_VIEWPORTS = (
    {"dynamic": ["SCISSOR_WITH_COUNT"], "scissors": 0},
    {"dynamic": ["VIEWPORT_WITH_COUNT"], "viewports": 0},
)
TWO = {"viewports": 2, "scissors": 2}


def exclusive(count):
    return vk.PipelineViewportExclusiveScissorStateCreateInfoNV(pExclusiveScissors=[{}] * count)


def rates(count, enable=False):
    palettes = [{"pShadingRatePaletteEntries": [0]}] * count
    return vk.PipelineViewportShadingRateImageStateCreateInfoNV(
        shadingRateImageEnable=enable, pShadingRatePalettes=palettes
    )


def scaling(count):
    return vk.PipelineViewportWScalingStateCreateInfoNV(viewportWScalingEnable=True, pViewportWScalings=[{}] * count)


def swizzles(count):
    return vk.PipelineViewportSwizzleStateCreateInfoNV(pViewportSwizzles=[{}] * count)


@rows(
    several("viewportCount-01216", STATE, viewports=2, **ANY_SCISSORS),
    several("scissorCount-01217", STATE, scissors=2, **ANY_VIEWPORTS),
    row("viewportCount-01218", viewports=twin(MOST, MOST + 1), given=ANY_SCISSORS),
    row("scissorCount-01219", scissors=twin(MOST, MOST + 1), given=ANY_VIEWPORTS),
    *rectangles(STATE, "x-02821", "offset-02822", "offset-02823"),
    valid("dynamic scissors", dynamic=["SCISSOR"], offset=(-1, -1)),
    row("scissorCount-04134", scissors=2),
    row("viewportCount-04135", viewports=1, given=ANY_VIEWPORTS),
    row("viewportCount-04135", viewports=0, given=ANY_SCISSORS),
    row("scissorCount-04136", scissors=1, given=ANY_SCISSORS),
    row("scissorCount-04136", scissors=0, given=ANY_VIEWPORTS),
    row("viewportWScalingEnable-01726", pNext=twin(scaling(2), scaling(1)), given=TWO),
    row(
        "VkPipelineViewportSwizzleStateCreateInfoNV-viewportCount-01215",
        pNext=twin(swizzles(2), swizzles(1)),
        given=TWO,
    ),
    several("exclusiveScissorCount-02027", EXCLUSIVE, pNext=exclusive(2)),
    row("exclusiveScissorCount-02028", owners=EXCLUSIVE, pNext=twin(exclusive(MOST), exclusive(MOST + 1))),
    row("exclusiveScissorCount-02029", owners=EXCLUSIVE, pNext=twin(exclusive(0), exclusive(1)), given=TWO),
    several("viewportCount-02054", RATES, pNext=rates(2)),
    row("viewportCount-02055", owners=RATES, pNext=twin(rates(MOST), rates(MOST + 1))),
    row(
        "shadingRateImageEnable-02056",
        owners=RATES,
        pNext=twin(rates(2, True), rates(1, True)),
        given=TWO | {"device": Device(enable="shadingRateImage")},
    ),
    row("VkPipelineDiscardRectangleStateCreateInfoEXT-discardRectangleCount-00582", discards=twin(4, 5)),
    owners=STATE,
)
def test_pipeline(gpu, owner, viewports=1, scissors=1, dynamic=(), pNext=None, discards=0, **scissor):
    state = {"pViewports": [VIEWPORT] * viewports, "pScissors": [scissor] * scissors, "pNext": pNext}
    discard = [vk.PipelineDiscardRectangleStateCreateInfoEXT(pDiscardRectangles=[{}] * discards)] if discards else []
    gpu.graphics_pipeline(dynamic, pViewportState=state, pNext=discard)
