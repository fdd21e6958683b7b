from tests.support import row, rows, twin, valid, vk

from .scenes import graphics

LOCATIONS, INDICES = "VkRenderingAttachmentLocationInfo", "VkRenderingInputAttachmentIndexInfo"
SET_LOCATIONS, SET_INDICES = "vkCmdSetRenderingAttachmentLocations", "vkCmdSetRenderingInputAttachmentIndices"
CREATE = "vkCreateGraphicsPipelines"
UNUSED, FEATURE = vk.ATTACHMENT_UNUSED, "dynamicRenderingLocalRead"


def remap(gpu, command, info):
    """For two colour attachments."""
    if command == CREATE:
        graphics(gpu, formats={"pColorAttachmentFormats": [0, 0]}, chain=[info], pColorBlendState=None)
    else:
        gpu.call(command, gpu.in_rendering(pColorAttachments=[{}, {}]), info)


@rows(
    row(f"{FEATURE}-09512", locations=[1, 0], given={"without": FEATURE}, owners={CREATE: LOCATIONS}),
    row("pColorAttachmentLocations-09513", locations=twin([UNUSED, UNUSED], [1, 1])),
    row("pColorAttachmentLocations-09515", locations=twin([0, 7], [0, 8])),
    owners=dict.fromkeys((CREATE, SET_LOCATIONS), LOCATIONS),
)
def test_locations(gpu, owner, locations=(0, 1)):
    remap(gpu, owner, vk.RenderingAttachmentLocationInfo(pColorAttachmentLocations=list(locations)))


def gated(number, **changes):
    return row(f"{FEATURE}-{number}", **changes, given={"without": FEATURE}, owners={CREATE: INDICES})


@rows(
    gated("09519", colors=[0, UNUSED]),
    gated("09520", depth=0),
    gated("09521", stencil=0),
    row("pColorAttachmentInputIndices-09522", colors=twin([1, 0], [1, 1])),
    row("pColorAttachmentInputIndices-09523", depth=twin(2, 1), given={"colors": [0, 1]}),
    row("pColorAttachmentInputIndices-09524", stencil=twin(2, 1), given={"colors": [0, 1]}),
    valid("one index for depth and stencil", depth=0, stencil=0),
    row("pDepthInputAttachmentIndex-12274", depth=twin(0, 1 << 30)),
    owners=dict.fromkeys((CREATE, SET_INDICES), INDICES),
)
def test_input_indices(gpu, owner, colors=(UNUSED, UNUSED), depth=UNUSED, stencil=UNUSED):
    members = {"pDepthInputAttachmentIndex": [depth], "pStencilInputAttachmentIndex": [stencil]}
    remap(gpu, owner, vk.RenderingInputAttachmentIndexInfo(pColorAttachmentInputIndices=list(colors), **members))


@rows(
    row(f"{FEATURE}-09509", without=FEATURE, owners=SET_LOCATIONS),
    row(f"{FEATURE}-09516", without=FEATURE, owners=SET_INDICES),
    row("pLocationInfo-09510", count=2, owners=SET_LOCATIONS),
    row("pInputAttachmentIndexInfo-09517", count=2, owners=SET_INDICES),
    row("commandBuffer-09511", dynamic=False, owners=SET_LOCATIONS),
    row("commandBuffer-09518", dynamic=False, owners=SET_INDICES),
)
def test_commands(gpu, owner, count=1, dynamic=True):
    gpu.call(owner, gpu.in_rendering() if dynamic else gpu.in_render_pass(), {"colorAttachmentCount": count})
