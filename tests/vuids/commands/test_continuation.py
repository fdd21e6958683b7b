from tests.support import row, rows, twin, valid, vk
from tests.support.builders import COLOR_FORMAT

CONTINUES = vk.COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT
INLINE, SECONDARIES = vk.SUBPASS_CONTENTS_INLINE, vk.SUBPASS_CONTENTS_SECONDARY_COMMAND_BUFFERS
TAKES_SECONDARIES = vk.RENDERING_CONTENTS_SECONDARY_COMMAND_BUFFERS_BIT
CUSTOM_RESOLVE = vk.RENDERING_CUSTOM_RESOLVE_BIT_EXT
GENERAL = vk.IMAGE_LAYOUT_GENERAL
DEPTH_STENCIL, OTHER_DEPTH_STENCIL = vk.FORMAT_D24_UNORM_S8_UINT, vk.FORMAT_D32_SFLOAT_S8_UINT
SUBPASS = {"pColorAttachments": [{"layout": GENERAL}]}
SUBPASS_WITH_UNUSED = {"pColorAttachments": [{"layout": GENERAL}, {"attachment": vk.ATTACHMENT_UNUSED}]}
TWO_SUBPASSES = {
    "pSubpasses": [SUBPASS] * 2,
    "pDependencies": [{"dstSubpass": 1, "srcStageMask": 1, "dstStageMask": 1}],
}
EXECUTE = "vkCmdExecuteCommands"


def continuing(gpu, flags=CONTINUES, **inheritance):
    return gpu.executable(secondary=True, flags=flags, pInheritanceInfo=inheritance)


@rows(
    row("pCommandBuffers-00096", flags=0),
    row("pCommandBuffers-00100", flags=twin(0, CONTINUES), given={"inside": False}),
    row("contents-09680", contents=twin([SECONDARIES], [INLINE])),
    row("None-09681", contents=twin([INLINE, SECONDARIES], [SECONDARIES, INLINE]), given={"subpass": 1}),
    row("pCommandBuffers-06019", subpass=1),
    row("pCommandBuffers-00099", framebuffer=twin("same", "another")),
    row("pBeginInfo-06020", pAttachments__0__format=vk.FORMAT_R8_UNORM, says="format"),
    row("pBeginInfo-06020", pAttachments__0__samples=4, says="sample count"),
    row("pBeginInfo-06020", pSubpasses=[SUBPASS], pDependencies=[], says="subpasses"),
    row("pBeginInfo-06020", pDependencies=[], says="dependencies"),
    row("pBeginInfo-06020", pNext=[vk.RenderPassMultiviewCreateInfo(pViewMasks=[1, 1])], says="view masks"),
    valid("other operations and layouts", pAttachments__0__storeOp=1, pAttachments__0__initialLayout=GENERAL),
    valid("an unused attachment more", pSubpasses=[SUBPASS_WITH_UNUSED, SUBPASS]),
    valid("inline too", contents=[vk.SUBPASS_CONTENTS_INLINE_AND_SECONDARY_COMMAND_BUFFERS_KHR]),
    owners=EXECUTE,
)
def test_render_pass(
    gpu, owner, flags=CONTINUES, inside=True, contents=(SECONDARIES,), subpass=0, framebuffer=None, **changes
):  # fmt: skip
    """The changes are to the render pass that the secondary is begun with."""
    commands, actual = gpu.recording(), gpu.framebuffer(gpu.render_pass(**TWO_SUBPASSES))
    expected = gpu.render_pass(**TWO_SUBPASSES | changes)
    given = gpu.framebuffer(expected) if framebuffer == "another" else actual if framebuffer else 0
    secondary = continuing(gpu, flags, renderPass=expected, subpass=subpass, framebuffer=given)
    if inside:
        gpu.in_render_pass(commands, actual, contents=contents[0])
    for following in contents[1:]:
        gpu.vkCmdNextSubpass(commands, following)
    gpu.vkCmdExecuteCommands(commands, [secondary])


@rows(valid())
def test_both_forms_of_creation_are_compatible(gpu):
    attachment = {"format": COLOR_FORMAT, "samples": 1, "finalLayout": GENERAL, "loadOp": 2, "stencilLoadOp": 2}
    newer = gpu.vkCreateRenderPass2({"pAttachments": [attachment], "pSubpasses": [SUBPASS]})
    secondary = continuing(gpu, renderPass=newer)
    gpu.destroy(newer)
    gpu.vkCmdExecuteCommands(gpu.in_render_pass(contents=SECONDARIES), [secondary])


@rows(
    row("pBeginInfo-06020", dynamic_secondary=True),
    row("pBeginInfo-06025", dynamic_secondary=twin(True, False), given={"dynamic": True}),
    owners=EXECUTE,
)
def test_kinds_of_instance(gpu, owner, dynamic=False, dynamic_secondary=False):
    formats = vk.CommandBufferInheritanceRenderingInfo(pColorAttachmentFormats=[COLOR_FORMAT], rasterizationSamples=1)
    secondary = continuing(gpu, pNext=[formats], renderPass=0 if dynamic_secondary else gpu.render_pass())
    commands = gpu.in_rendering(flags=TAKES_SECONDARIES) if dynamic else gpu.in_render_pass(contents=SECONDARIES)
    gpu.vkCmdExecuteCommands(commands, [secondary])


def counts(color=1, depth_stencil=1):
    return [
        vk.AttachmentSampleCountInfoAMD(pColorAttachmentSamples=[color], depthStencilAttachmentSamples=depth_stencil)
    ]


DEPTH_ONLY = {"slots": ["depth"], "pColorAttachmentFormats": [0], "depthAttachmentFormat": DEPTH_STENCIL}
STENCIL_ONLY = {"slots": ["stencil"], "pColorAttachmentFormats": [0], "stencilAttachmentFormat": DEPTH_STENCIL}
TO_SINGLE = vk.MultisampledRenderToSingleSampledInfoEXT(
    multisampledRenderToSingleSampledEnable=1, rasterizationSamples=4
)


@rows(
    row("flags-06024", instance={"flags": 0}),
    row("flags-06026", flags=vk.RENDERING_SUSPENDING_BIT),
    row("viewMask-06031", viewMask=twin(3, 1), given={"instance": {"viewMask": 3}}),
    row("colorAttachmentCount-06027", pColorAttachmentFormats=[COLOR_FORMAT, 0]),
    row("imageView-06028", pColorAttachmentFormats=[vk.FORMAT_R8_UNORM], says="VK_FORMAT_R8G8B8A8_UNORM"),
    row("imageView-07606", pColorAttachmentFormats=twin([0], [COLOR_FORMAT]), given={"slots": []}),
    row("pDepthAttachment-06029", depthAttachmentFormat=OTHER_DEPTH_STENCIL, given=DEPTH_ONLY),
    row(
        "pDepthAttachment-11535",
        depthAttachmentFormat=OTHER_DEPTH_STENCIL,
        given=DEPTH_ONLY
        | {
            "flags": CUSTOM_RESOLVE,
            "instance": {"flags": TAKES_SECONDARIES | CUSTOM_RESOLVE},
            "chain": [vk.CustomResolveCreateInfoEXT(pColorAttachmentFormats=[0])],
        },
    ),
    row("pStencilAttachment-06030", stencilAttachmentFormat=OTHER_DEPTH_STENCIL, given=STENCIL_ONLY),
    row("pDepthAttachment-06774", depthAttachmentFormat=DEPTH_STENCIL),
    row("pStencilAttachment-06775", stencilAttachmentFormat=DEPTH_STENCIL),
    row("pNext-06035", rasterizationSamples=4),
    row("pNext-06036", rasterizationSamples=4, given=DEPTH_ONLY),
    row("pNext-06037", rasterizationSamples=4, given=STENCIL_ONLY),
    row("pNext-06032", chain=twin(counts(), counts(color=4)), given={"rasterizationSamples": 4}),
    row("pNext-06033", chain=twin(counts(), counts(depth_stencil=4)), given=DEPTH_ONLY),
    row("pNext-06034", chain=twin(counts(), counts(depth_stencil=4)), given=STENCIL_ONLY),
    valid(
        "multisampled to single-sampled",
        rasterizationSamples=4,
        instance={"pNext": [TO_SINGLE]},
        image_flags=vk.IMAGE_CREATE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_BIT_EXT,
    ),
    owners=EXECUTE,
)
def test_rendering(gpu, owner, slots=("color",), instance=None, chain=(), image_flags=0, **changes):
    def attachment(slot, image_format):
        if slot not in slots:
            return {}
        image = gpu.bound_image(format=image_format, arrayLayers=2, flags=image_flags)
        view = gpu.image_view(image, viewType=vk.IMAGE_VIEW_TYPE_2D_ARRAY, subresourceRange__layerCount=2)
        return {"imageView": view, "imageLayout": GENERAL, "storeOp": vk.ATTACHMENT_STORE_OP_DONT_CARE}

    info = {
        "flags": TAKES_SECONDARIES,
        "pColorAttachments": [attachment("color", COLOR_FORMAT)],
        "pDepthAttachment": attachment("depth", DEPTH_STENCIL),
        "pStencilAttachment": attachment("stencil", DEPTH_STENCIL),
    }
    members = {"pColorAttachmentFormats": [COLOR_FORMAT], "rasterizationSamples": 1} | changes
    secondary = continuing(gpu, pNext=[vk.CommandBufferInheritanceRenderingInfo(**members), *chain])
    gpu.vkCmdExecuteCommands(gpu.in_rendering(**info | (instance or {})), [secondary])


def locations(*values):
    return [vk.RenderingAttachmentLocationInfo(pColorAttachmentLocations=values)]


def inputs(*colors, depth=None):
    return [vk.RenderingInputAttachmentIndexInfo(pColorAttachmentInputIndices=colors, pDepthInputAttachmentIndex=depth)]


@rows(
    row("pCommandBuffers-09504", chain=twin(locations(0), locations(1))),
    row("pCommandBuffers-09504", chain=twin(locations(1), []), given={"location": 1}),
    row("pCommandBuffers-09505", chain=twin(inputs(0), inputs(1))),
    row("pCommandBuffers-09505", chain=twin(inputs(1), []), given={"input_index": 1}),
    row("pCommandBuffers-09505", chain=twin(inputs(0), inputs(0, depth=[1]))),
    owners=EXECUTE,
)
def test_remapping(gpu, owner, chain, location=0, input_index=0):
    formats = vk.CommandBufferInheritanceRenderingInfo(pColorAttachmentFormats=[COLOR_FORMAT], rasterizationSamples=1)
    commands = gpu.in_rendering(flags=TAKES_SECONDARIES | vk.RENDERING_CONTENTS_INLINE_BIT_KHR)
    gpu.vkCmdSetRenderingAttachmentLocations(commands, pColorAttachmentLocations=[location])
    gpu.vkCmdSetRenderingInputAttachmentIndices(commands, pColorAttachmentInputIndices=[input_index])
    gpu.vkCmdExecuteCommands(commands, [continuing(gpu, pNext=[formats, *chain])])
