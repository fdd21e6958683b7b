from tests.support import Device, format_lacking, pages, row, rows, twin, valid, vk
from tests.support.builders import COLOR_FORMAT
from tests.vuids.pipelines.scenes import (
    DEPTH_FORMAT,
    EARLY,
    EXTERNAL,
    GRAPHICS_INFO,
    graphics,
    part,
    render_pass,
    resolving_pass,
)

DEPTH, STENCIL, COMPRESSED = vk.FORMAT_D32_SFLOAT, vk.FORMAT_S8_UINT, vk.FORMAT_BC1_RGB_UNORM_BLOCK
INTEGERS, SHARED_EXPONENT = vk.FORMAT_R8_UINT, vk.FORMAT_E5B9G9R9_UFLOAT_PACK32
RESOLVE = "VkCustomResolveCreateInfoEXT"
NO_DEPTH = format_lacking(DEPTH_FORMAT, vk.FORMAT_FEATURE_DEPTH_STENCIL_ATTACHMENT_BIT)
BOTH = {"depthAttachmentFormat": DEPTH_FORMAT, "stencilAttachmentFormat": DEPTH_FORMAT}


@rows(
    row("renderPass-06579", pColorAttachmentFormats=None, given={"colorAttachmentCount": 1}),
    row("renderPass-06580", pColorAttachmentFormats=[999]),
    row("renderPass-06582", pColorAttachmentFormats=[COMPRESSED]),
    row("renderPass-06583", depthAttachmentFormat=999),
    row("renderPass-06584", stencilAttachmentFormat=999),
    row("renderPass-06585", device=NO_DEPTH, given={"depthAttachmentFormat": DEPTH_FORMAT}),
    row("renderPass-06586", device=NO_DEPTH, given={"stencilAttachmentFormat": DEPTH_FORMAT}),
    row("renderPass-06587", depthAttachmentFormat=twin(DEPTH, STENCIL)),
    row("renderPass-06588", stencilAttachmentFormat=twin(STENCIL, DEPTH)),
    row("renderPass-06589", depthAttachmentFormat=DEPTH, given=BOTH),
    row("VkPipelineRenderingCreateInfo-colorAttachmentCount-09533", pColorAttachmentFormats=twin([0] * 8, [0] * 9)),
    owners=GRAPHICS_INFO,
)
def test_formats(gpu, owner, **formats):
    colors = len(formats.get("pColorAttachmentFormats") or [0])
    graphics(gpu, formats=formats, pDepthStencilState={}, pColorBlendState__pAttachments=[{}] * colors)


def test_formats_are_ignored_before_rasterization(gpu):
    formats = {"colorAttachmentCount": 99, "pColorAttachmentFormats": pages.unreadable(), "depthAttachmentFormat": 999}
    assert part(gpu, EARLY, formats=formats)


@rows(
    row("depthAttachmentFormat-11508", depthAttachmentFormat=twin(DEPTH, STENCIL)),
    row("depthAttachmentFormat-11509", device=NO_DEPTH, given={"depthAttachmentFormat": DEPTH_FORMAT}),
    row("pColorAttachmentFormats-11510", color=COMPRESSED),
    row("stencilAttachmentFormat-11511", stencilAttachmentFormat=twin(STENCIL, DEPTH)),
    row("stencilAttachmentFormat-11512", device=NO_DEPTH, given={"stencilAttachmentFormat": DEPTH_FORMAT}),
    row("depthAttachmentFormat-11513", depthAttachmentFormat=DEPTH, given=BOTH),
    owners=RESOLVE,
)
def test_resolve_formats(gpu, owner, color=COLOR_FORMAT, **members):
    resolve = vk.CustomResolveCreateInfoEXT(pColorAttachmentFormats=[color], **members)
    graphics(gpu, formats={"pColorAttachmentFormats": [0]}, chain=[resolve], pColorBlendState=None)


def counting(structure, member, value, **members):
    return twin(*([structure(**{member: [value] * count}, **members)] for count in (1, 2)))


def samples(color=1, depth=0):
    return [vk.AttachmentSampleCountInfoAMD(pColorAttachmentSamples=[color], depthStencilAttachmentSamples=depth)]


UNUSED = vk.ATTACHMENT_UNUSED


@rows(
    row("renderPass-11504", chain=counting(vk.CustomResolveCreateInfoEXT, "pColorAttachmentFormats", COLOR_FORMAT)),
    row("renderPass-06063", chain=counting(vk.AttachmentSampleCountInfoAMD, "pColorAttachmentSamples", 1)),
    row(
        "renderPass-09531", chain=counting(vk.RenderingInputAttachmentIndexInfo, "pColorAttachmentInputIndices", UNUSED)
    ),
    row("renderPass-09532", chain=counting(vk.RenderingAttachmentLocationInfo, "pColorAttachmentLocations", UNUSED)),
    row("pColorAttachmentSamples-06592", chain=twin(samples(), samples(color=3))),
    row("depthStencilAttachmentSamples-06593", chain=twin(samples(depth=1), samples(depth=3))),
    owners=GRAPHICS_INFO,
)
def test_chained_counts(gpu, owner, chain):
    graphics(gpu, formats={}, chain=chain)


BLENDS = {"pColorBlendState__pAttachments": [{"blendEnable": True}]}
PRESET = ["COLOR_BLEND_ENABLE_EXT", "COLOR_BLEND_EQUATION_EXT", "COLOR_WRITE_MASK_EXT", "COLOR_BLEND_ADVANCED_EXT"]


@rows(
    row("renderPass-07609", pColorBlendState__pAttachments=[{}, {}]),
    row("renderPass-06055", pColorBlendState__pAttachments=[], given={"rendering": True}),
    valid("dynamic attachments", pColorBlendState__pAttachments=[], dynamic=PRESET),
    row("renderPass-06041", color=INTEGERS, given=BLENDS),
    row("renderPass-06062", color=INTEGERS, given=BLENDS | {"rendering": True}),
    valid("dynamic blending", color=INTEGERS, **BLENDS, dynamic=["COLOR_BLEND_ENABLE_EXT"]),
    row("None-09043", pColorBlendState__pAttachments__0__colorWriteMask=twin(15, 3), given={"color": SHARED_EXPONENT}),
    owners=GRAPHICS_INFO,
)
def test_blending(gpu, owner, rendering=False, color=COLOR_FORMAT, **changes):
    if rendering:
        graphics(gpu, formats={"pColorAttachmentFormats": [color]}, **changes)
    else:
        graphics(gpu, renderPass=render_pass(gpu, color_format=color), **changes)


def in_subpass(identifier, aspect, **given):
    wanted = getattr(vk, f"SUBPASS_DESCRIPTION_RASTERIZATION_ORDER_ATTACHMENT_{aspect}_ACCESS_BIT_EXT")
    return row(identifier, subpass_flags=twin(wanted, 0), given=given)


@rows(
    in_subpass("renderPass-09527", "COLOR", pColorBlendState__flags=1),
    in_subpass("renderPass-09528", "DEPTH", pDepthStencilState__flags=1),
    in_subpass("renderPass-09529", "STENCIL", pDepthStencilState__flags=2),
    row("flags-06482", without="dynamicRenderingLocalRead", given={"pColorBlendState__flags": 1}),
    row("None-09526", without="dynamicRenderingLocalRead", given={"pDepthStencilState__flags": 1}),
    owners=GRAPHICS_INFO,
)
def test_ordered_access(gpu, owner, subpass_flags=None, **changes):
    if subpass_flags is None:
        graphics(gpu, formats=BOTH, pDepthStencilState={}, **changes)
    else:
        graphics(gpu, renderPass=render_pass(gpu, depth=1, flags=subpass_flags), pDepthStencilState={}, **changes)


def resolved(with_pass, without_pass, **changes):
    yield row(f"externalFormatResolve-{with_pass}", **changes)
    yield row(f"externalFormatResolve-{without_pass}", **changes, given={"formats": {}})


@rows(
    *resolved("09313", "09304", pMultisampleState__rasterizationSamples=2),
    *resolved("09314", "09305", **BLENDS),
    *resolved("09315", "09306", size=(2, 1)),
    *resolved("09316", "09307", size=(1, 2)),
    row("externalFormatResolve-09301", formats=twin({}, {"viewMask": 1})),
    row("externalFormatResolve-09309", formats=twin({}, {"pColorAttachmentFormats": [0, 0]}), pColorBlendState=None),
    owners=GRAPHICS_INFO,
    device=Device(limits={"nullColorAttachmentWithExternalFormatResolve": 0}),
)
def test_external_resolve(gpu, owner, formats=None, size=(1, 1), **changes):
    rate = vk.PipelineFragmentShadingRateStateCreateInfoKHR(fragmentSize=size)
    if formats is None:
        graphics(gpu, renderPass=resolving_pass(gpu), chain=[rate], **changes)
    else:
        graphics(gpu, formats=formats, chain=[rate, EXTERNAL], **changes)


@rows(
    row("subpass-04946", bind_point=vk.PIPELINE_BIND_POINT_GRAPHICS),
    owners="VkSubpassShadingPipelineCreateInfoHUAWEI",
)
def test_subpass_shading(gpu, owner, bind_point=vk.PIPELINE_BIND_POINT_SUBPASS_SHADING_HUAWEI):
    shading = vk.SubpassShadingPipelineCreateInfoHUAWEI(renderPass=render_pass(gpu, 0, pipelineBindPoint=bind_point))
    gpu.compute_pipeline(pNext=[shading])
