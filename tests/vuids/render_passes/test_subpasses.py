from functools import partial

from tests.support import row, rows, twin, valid, vk

from . import scenes as s
from .scenes import CREATE, CREATE2, UNUSED, attachment, depth_resolve, forms, layouts, ref, subpass

SUBPASS = "VkSubpassDescription"
FIRST, SECOND = {CREATE: SUBPASS}, {CREATE2: f"{SUBPASS}2"}
both = partial(s.both, SUBPASS)

# Every scenario has these attachments.
COLOR, OTHER, COLOR_4, DEPTH, DEPTH_4, BGRA, COMPRESSED, COLOR_2, DEPTH_2, STENCIL = range(10)
ATTACHMENTS = [
    attachment(),
    attachment(),
    attachment(samples=4),
    attachment(s.D16),
    attachment(s.D16, 4),
    attachment(s.BGRA),
    attachment(s.BC1),
    attachment(samples=2),
    attachment(s.D16, 2),
    attachment(s.S8),
]
CUSTOM = vk.SUBPASS_DESCRIPTION_CUSTOM_RESOLVE_BIT_EXT
X_ONLY = vk.SUBPASS_DESCRIPTION_PER_VIEW_POSITION_X_ONLY_BIT_NVX
PER_VIEW = vk.SUBPASS_DESCRIPTION_PER_VIEW_ATTRIBUTES_BIT_NVX
RESOLVED = {"colors": [COLOR_4], "resolves": [COLOR]}
PLAIN_RESOLVE = RESOLVED | {"without": "externalFormatResolve"}
UNMIXED = {"without": (*s.MIXED_SAMPLES, "multisampledRenderToSingleSampled")}
STENCIL_APART = [vk.AttachmentReferenceStencilLayout(stencilLayout=s.GENERAL)]


def in_layout(identifier, role, layout):
    given = RESOLVED if role == "resolves" else {}
    return row(identifier, **{role: twin([COLOR], [ref(COLOR, layout)])}, given=given)


def reading(identifier, aspects):
    return row(identifier, inputs=twin([COLOR], [ref(COLOR, aspectMask=aspects)]), owners=SECOND)


@rows(
    in_layout("attachment-06912", "inputs", layouts.COLOR_ATTACHMENT),
    in_layout("attachment-06918", "inputs", layouts.DEPTH_ATTACHMENT),
    in_layout("attachment-06921", "inputs", layouts.ATTACHMENT),
    in_layout("attachment-06913", "colors", layouts.SHADER_READ_ONLY),
    in_layout("attachment-06916", "colors", layouts.DEPTH_READ_ONLY_STENCIL_ATTACHMENT),
    in_layout("attachment-06919", "colors", layouts.STENCIL_READ_ONLY),
    in_layout("attachment-06922", "colors", layouts.READ_ONLY),
    in_layout("attachment-06914", "resolves", layouts.DEPTH_STENCIL_ATTACHMENT),
    in_layout("attachment-06917", "resolves", layouts.DEPTH_ATTACHMENT_STENCIL_READ_ONLY),
    in_layout("attachment-06920", "resolves", layouts.DEPTH_READ_ONLY),
    in_layout("attachment-06923", "resolves", layouts.READ_ONLY),
    row("attachment-06915", depth=twin(DEPTH, ref(DEPTH, layouts.COLOR_ATTACHMENT))),
    row("colorAttachmentCount-00845", colors=twin([UNUSED] * 8, [UNUSED] * 9)),
    row(
        "inputAttachmentCount-12293",
        inputs=twin([UNUSED] * 4, [UNUSED] * 5),
        given={"device": s.limited(maxPerStageDescriptorInputAttachments=4)},
    ),
    *both("pipelineBindPoint-04952", "pipelineBindPoint-04953", pipelineBindPoint=vk.PIPELINE_BIND_POINT_COMPUTE),
    *both("flags-00856", "flags-03076", flags=twin(X_ONLY | PER_VIEW, X_ONLY)),
    *both("flags-03341", "flags-04907", flags=CUSTOM, given=RESOLVED),
    row("flags-04908", flags=CUSTOM, given={"depth": DEPTH_4, "pNext": [depth_resolve(DEPTH)]}, owners=SECOND),
    *both("attachment-00853", "attachment-03073", pPreserveAttachments=[UNUSED]),
    *both("pPreserveAttachments-00854", "pPreserveAttachments-03074", pPreserveAttachments=[0], given={"colors": [0]}),
    *both("layout-02519", "layout-02528", colors=twin([0], [ref(0, layouts.COLOR_ATTACHMENT)]), given={"inputs": [0]}),
    row(
        "pDepthStencilAttachment-04438",
        colors=[DEPTH],
        given={"depth": DEPTH},
        also="pColorAttachments-02648",
        owners=FIRST,
    ),
    row(
        "pDepthStencilAttachment-04440",
        colors=[DEPTH],
        given={"depth": DEPTH},
        also="pColorAttachments-02898",
        owners=SECOND,
    ),
    row(
        "attachment-06251",
        depth=twin(ref(STENCIL, pNext=STENCIL_APART), ref(STENCIL, layouts.STENCIL_ATTACHMENT, pNext=STENCIL_APART)),
        owners=SECOND,
    ),
    reading("attachment-02799", 1 | 1 << 29),
    reading("attachment-02800", 0),
    reading("attachment-02801", vk.IMAGE_ASPECT_METADATA_BIT),
    reading("attachment-04563", vk.IMAGE_ASPECT_MEMORY_PLANE_0_BIT_EXT),
    reading("VkRenderPassCreateInfo2-attachment-02525", vk.IMAGE_ASPECT_DEPTH_BIT),
    *both("pInputAttachments-02647", "pInputAttachments-02897", inputs=twin([COLOR], [COMPRESSED])),
    *both("pColorAttachments-02648", "pColorAttachments-02898", colors=twin([COLOR], [DEPTH])),
    *both("pDepthStencilAttachment-02650", "pDepthStencilAttachment-02900", depth=twin(DEPTH, COLOR)),
    row(
        "pResolveAttachments-02649",
        resolves=[COMPRESSED],
        given=RESOLVED,
        also="pResolveAttachments-00850",
        owners=FIRST,
    ),
    row("pResolveAttachments-09343", resolves=[COMPRESSED], given=RESOLVED, owners=SECOND),
    *both("pResolveAttachments-00847", "externalFormatResolve-09335", colors=[UNUSED], given=PLAIN_RESOLVE),
    *both("pResolveAttachments-00848", "externalFormatResolve-09338", colors=[OTHER], given=PLAIN_RESOLVE),
    *both("pResolveAttachments-00849", "pResolveAttachments-03067", resolves=[COLOR_2], given=RESOLVED),
    *both("pResolveAttachments-00850", "externalFormatResolve-09339", resolves=[BGRA], given=PLAIN_RESOLVE),
    valid("no resolve of an unused colour", colors=[UNUSED], resolves=[UNUSED]),
    *both(
        "pColorAttachments-09430",
        "multisampledRenderToSingleSampled-06869",
        colors=twin([COLOR, OTHER], [COLOR, COLOR_4]),
        given=UNMIXED,
    ),
    *both(
        "pDepthStencilAttachment-01418",
        "multisampledRenderToSingleSampled-06872",
        depth=twin(DEPTH_4, DEPTH),
        given=UNMIXED | {"colors": [COLOR_4]},
    ),
    *both("None-09431", "None-09456", colors=twin([COLOR], [COLOR_4]), given={"depth": DEPTH_2}),
    row(
        "pNext-06870", colors=twin([COLOR, COLOR_4], [COLOR, COLOR_2]), given={"pNext": [s.to_single()]}, owners=SECOND
    ),
    row(
        "pNext-06871",
        pNext=twin([s.to_single(), depth_resolve(None)], [s.to_single()]),
        given={"depth": DEPTH},
        owners=SECOND,
    ),
    row(
        "VkMultisampledRenderToSingleSampledInfoEXT-rasterizationSamples-06878",
        pNext=twin([s.to_single(2)], [s.to_single(1)]),
        owners=SECOND,
    ),
    owners=forms(SUBPASS),
)
def test_subpass(gpu, owner, **changes):
    s.render_pass(gpu, owner, ATTACHMENTS, [subpass(**changes)])


@rows(
    row("attachment-06244", pNext=twin(STENCIL_APART, []), given={"vk_format": s.D24S8}),
    row("attachment-06245", vk_format=twin(s.S8, s.D16), given={"layout": layouts.STENCIL_ATTACHMENT}),
    row("attachment-06246", vk_format=s.S8),
    owners="VkRenderPassCreateInfo2",
)
def test_separate_layouts(gpu, owner, vk_format=s.D16, layout=layouts.DEPTH_ATTACHMENT, **changes):
    s.render_pass(gpu, CREATE2, [attachment(vk_format)], [subpass(depth=ref(0, layout, **changes))])


AVERAGE, MINIMUM = vk.RESOLVE_MODE_AVERAGE_BIT, vk.RESOLVE_MODE_MIN_BIT


def mode_rows(neither, depth, stencil, dependent, partly, **given):
    return (
        row(neither, modes=(0, 0), given=given),
        row(depth, modes=(AVERAGE, 1), given=given | {"device": s.limited(supportedDepthResolveModes=1)}),
        row(stencil, modes=(1, MINIMUM), given=given | {"device": s.limited(supportedStencilResolveModes=1)}),
        row(
            dependent, modes=(1, 0), given=given | {"device": s.limited(independentResolve=0, independentResolveNone=0)}
        ),
        row(partly, modes=twin((1, 0), (1, MINIMUM)), given=given | {"device": s.limited(independentResolve=0)}),
    )


@rows(
    row("pDepthStencilResolveAttachment-03177", depth=None),
    row("pDepthStencilResolveAttachment-03179", source=attachment(s.D24S8)),
    row("pDepthStencilResolveAttachment-03180", target=attachment(s.D24S8, 4)),
    row("pDepthStencilResolveAttachment-02651", target=attachment()),
    row("pDepthStencilResolveAttachment-03181", target=twin(attachment(s.S8), attachment(s.D32))),
    row(
        "pDepthStencilResolveAttachment-03182",
        target=twin(attachment(s.D16), attachment(s.S8)),
        given={"source": attachment(s.D16, 4)},
    ),
    row("VkRenderPassCreateInfo2-pSubpasses-06473", index=2),
    *mode_rows(
        "pDepthStencilResolveAttachment-03178",
        "depthResolveMode-03183",
        "stencilResolveMode-03184",
        "pDepthStencilResolveAttachment-03185",
        "pDepthStencilResolveAttachment-03186",
    ),
    *mode_rows(
        "pNext-06873",
        "pNext-06874",
        "pNext-06875",
        "pNext-06876",
        "pNext-06877",
        source=attachment(s.D24S8),
        index=None,
        chain=[s.to_single()],
    ),
    owners="VkSubpassDescriptionDepthStencilResolve",
)
def test_depth_stencil_resolve(gpu, owner, source=None, target=None, depth=0, index=1, modes=(1, 1), chain=()):
    attachments = [source or attachment(s.D24S8, 4), target or attachment(s.D24S8)]
    s.render_pass(gpu, CREATE2, attachments, [subpass(depth=depth, pNext=[depth_resolve(index, *modes), *chain])])
