from tests.support import Family, format_lacking, limits, pages, row, rows, twin, valid, vk
from tests.support.builders import COLOR_FORMAT

CONTINUES = vk.COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT
PRECISE = vk.QUERY_CONTROL_PRECISE_BIT
DEPTH, STENCIL, BOTH = vk.FORMAT_D32_SFLOAT, vk.FORMAT_S8_UINT, vk.FORMAT_D24_UNORM_S8_UINT
GARBAGE = 0xDEAD0
ATTACHMENT = vk.FORMAT_FEATURE_DEPTH_STENCIL_ATTACHMENT_BIT


@rows(
    row("commandBuffer-00051", pInheritanceInfo=None),
    row("commandBuffer-00051", pInheritanceInfo=lambda gpu: pages.unreadable()),
    row("VkCommandBufferInheritanceInfo-sType-sType", pInheritanceInfo={"sType": 1}),
    valid("a primary ignores it", secondary=False, flags=CONTINUES, pInheritanceInfo=lambda gpu: pages.unreadable()),
    valid("handles outside an instance", pInheritanceInfo={"renderPass": GARBAGE, "framebuffer": GARBAGE}),
    owners="vkBeginCommandBuffer",
)
def test_presence(gpu, owner, secondary=True, **begin):
    gpu.recording(secondary=secondary, **begin)


@rows(
    row("vkBeginCommandBuffer-commandBuffer-00052", occlusionQueryEnable=twin(1, 0), given={"queryFlags": PRECISE}),
    row(
        "vkBeginCommandBuffer-commandBuffer-00052",
        without="occlusionQueryPrecise",
        given={"queryFlags": PRECISE, "occlusionQueryEnable": 1},
    ),
    row("occlusionQueryEnable-00056", without="inheritedQueries", given={"occlusionQueryEnable": 1}),
    row("queryFlags-02788", queryFlags=2, given={"without": "inheritedQueries"}),
    row("queryFlags-00057", queryFlags=2),
    row("pipelineStatistics-02789", pipelineStatistics=twin(0x3FFF, 0x4000)),
    row("pipelineStatistics-00058", without="pipelineStatisticsQuery", given={"pipelineStatistics": 1}),
    owners="VkCommandBufferInheritanceInfo",
)
def test_queries(gpu, owner, **inheritance):
    gpu.recording(secondary=True, pInheritanceInfo=inheritance)


@rows(
    row("flags-09123", family=Family.COMPUTE),
    row("flags-06000", renderPass=GARBAGE),
    row("flags-06001", subpass=1),
    row("flags-00055", framebuffer=twin(0, GARBAGE)),
    row("flags-00055", framebuffer_format=vk.FORMAT_R8_UNORM, says="format"),
    row("flags-09240", renderPass=0, given={"without": "dynamicRendering"}),
    row("flags-06002", renderPass=0),
    valid("formats are ignored", pNext=[vk.CommandBufferInheritanceRenderingInfo(depthAttachmentFormat=COLOR_FORMAT)]),
    owners="VkCommandBufferBeginInfo",
)
def test_render_pass(gpu, owner, family=Family.UNIVERSAL, framebuffer_format=COLOR_FORMAT, **changes):
    framebuffer = gpu.framebuffer(gpu.render_pass(pAttachments__0__format=framebuffer_format))
    inheritance = {"renderPass": gpu.render_pass(), "framebuffer": framebuffer} | changes
    gpu.recording(family, secondary=True, flags=CONTINUES, pInheritanceInfo=inheritance)


@rows(
    row("flags-parameter", flags=twin(0, CONTINUES), given={"garbage": {"flags": 1 << 30}}),
    row(
        "depthAttachmentFormat-parameter",
        render_pass=twin(True, False),
        given={"garbage": {"depthAttachmentFormat": 999}},
    ),
    row(
        "pColorAttachmentFormats-parameter",
        render_pass=twin(True, False),
        given={"garbage": {"colorAttachmentCount": 7, "pColorAttachmentFormats": GARBAGE}},
    ),
    row(
        "rasterizationSamples-parameter",
        without="variableMultisampleRate",
        given={"garbage": {"rasterizationSamples": 3}},
    ),
    owners="VkCommandBufferInheritanceRenderingInfo",
)
def test_ignored_rendering(gpu, owner, garbage, flags=CONTINUES, render_pass=False):
    chain = [vk.CommandBufferInheritanceRenderingInfo(**{"rasterizationSamples": 1} | garbage)]
    inheritance = {"renderPass": gpu.render_pass() if render_pass else 0, "pNext": chain}
    gpu.recording(secondary=True, flags=flags, pInheritanceInfo=inheritance)


@rows(
    valid("counts", link=vk.AttachmentSampleCountInfoAMD(colorAttachmentCount=7, pColorAttachmentSamples=GARBAGE)),
    valid(
        "locations", link=vk.RenderingAttachmentLocationInfo(colorAttachmentCount=7, pColorAttachmentLocations=GARBAGE)
    ),
)
def test_ignored_beside_rendering(gpu, link):
    gpu.recording(secondary=True, pInheritanceInfo={"pNext": [link]})


def sample_counts(*colors):
    return [vk.AttachmentSampleCountInfoAMD(pColorAttachmentSamples=colors, depthStencilAttachmentSamples=1)]


@rows(
    row("colorAttachmentCount-06004", pColorAttachmentFormats=twin([], [COLOR_FORMAT]), given={"samples": 0}),
    row(
        "variableMultisampleRate-06005",
        without="variableMultisampleRate",
        given={"samples": 0, "pColorAttachmentFormats": []},
    ),
    row("pColorAttachmentFormats-06492", pColorAttachmentFormats=twin([0, COLOR_FORMAT], [0, DEPTH])),
    row("depthAttachmentFormat-06540", depthAttachmentFormat=twin(DEPTH, STENCIL)),
    row("stencilAttachmentFormat-06541", stencilAttachmentFormat=twin(STENCIL, DEPTH)),
    row("depthAttachmentFormat-06007", device=format_lacking(BOTH, ATTACHMENT), given={"depthAttachmentFormat": BOTH}),
    row(
        "stencilAttachmentFormat-06199",
        device=format_lacking(BOTH, ATTACHMENT),
        given={"stencilAttachmentFormat": BOTH},
    ),
    row(
        "depthAttachmentFormat-06200", depthAttachmentFormat=twin(BOTH, DEPTH), given={"stencilAttachmentFormat": BOTH}
    ),
    row("multiview-06008", without="multiview", given={"viewMask": 1}),
    row("viewMask-06009", viewMask=twin(1 << limits.maxMultiviewViewCount - 1, 1 << limits.maxMultiviewViewCount)),
    row("VkCommandBufferBeginInfo-flags-06003", chain=twin(sample_counts(1), sample_counts(1, 1))),
    owners="VkCommandBufferInheritanceRenderingInfo",
)
def test_rendering(gpu, owner, samples=1, chain=(), **changes):
    members = {"pColorAttachmentFormats": [COLOR_FORMAT], "rasterizationSamples": samples} | changes
    inheritance = {"pNext": [vk.CommandBufferInheritanceRenderingInfo(**members), *chain]}
    gpu.recording(secondary=True, flags=CONTINUES, pInheritanceInfo=inheritance)


@rows(
    row("viewportScissor2D-04782", without="inheritedViewportScissor2D"),
    row("viewportScissor2D-04783", without="multiViewport", given={"viewportDepthCount": 2}),
    row("viewportScissor2D-04784", viewportDepthCount=0),
    row("viewportScissor2D-04785", pViewportDepths=0),
    row("viewportScissor2D-04786", flags=0),
    valid("off", flags=0, viewportScissor2D=0, pViewportDepths=0),
    owners="VkCommandBufferInheritanceViewportScissorInfoNV",
)
def test_viewports(gpu, owner, flags=CONTINUES, **changes):
    members = {"viewportScissor2D": 1, "viewportDepthCount": 1, "pViewportDepths": gpu.pin(bytes(48))} | changes
    chain = [vk.CommandBufferInheritanceViewportScissorInfoNV(**members)]
    gpu.recording(secondary=True, flags=flags, pInheritanceInfo={"renderPass": gpu.render_pass(), "pNext": chain})


def transform(value):
    return [vk.CommandBufferInheritanceRenderPassTransformInfoQCOM(transform=value)]


@rows(
    row(
        "VkCommandBufferInheritanceConditionalRenderingInfoEXT-conditionalRenderingEnable-01977",
        without="inheritedConditionalRendering",
        given={"chain": [vk.CommandBufferInheritanceConditionalRenderingInfoEXT(conditionalRenderingEnable=1)]},
    ),
    row(
        "VkCommandBufferInheritanceRenderPassTransformInfoQCOM-transform-02864",
        chain=twin(
            transform(vk.SURFACE_TRANSFORM_ROTATE_270_BIT_KHR),
            transform(vk.SURFACE_TRANSFORM_HORIZONTAL_MIRROR_BIT_KHR),
        ),
    ),
)
def test_extensions(gpu, chain):
    gpu.recording(secondary=True, pInheritanceInfo={"pNext": chain})
