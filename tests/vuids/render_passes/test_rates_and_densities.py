from tests.support import fires, row, rows, twin, valid, vk

from . import scenes as s
from .scenes import DENSITIES, DENSITY, RATES, SAMPLED, SWIZZLED, attachment, layouts, rect, ref, subpass

OF_SUBPASS, OF_RENDERING = "VkFragmentShadingRateAttachmentInfoKHR", "VkRenderingFragmentShadingRateAttachmentInfoKHR"
MAP = "VkRenderingFragmentDensityMapAttachmentInfoEXT"
SQUARISH = {"device": s.limited(maxFragmentShadingRateAttachmentTexelSizeAspectRatio=2)}


def of_each(of_subpass, of_rendering, **changes):
    yield row(f"pFragmentShadingRateAttachment-{of_subpass}", owners=OF_SUBPASS, **changes)
    yield row(f"imageView-{of_rendering}", owners=OF_RENDERING, **changes)


@rows(
    *of_each("04524", "06147", layout=twin(layouts.FRAGMENT_SHADING_RATE_ATTACHMENT, layouts.SHADER_READ_ONLY)),
    *of_each("04525", "06149", texel=(12, 8)),
    *of_each("04526", "06150", texel=twin((32, 32), (64, 32))),
    *of_each("04527", "06151", texel=(4, 8)),
    *of_each("04528", "06152", texel=(8, 12)),
    *of_each("04529", "06153", texel=twin((32, 32), (32, 64))),
    *of_each("04530", "06154", texel=(8, 4)),
    *of_each("04531", "06155", texel=twin((16, 8), (32, 8)), given=SQUARISH),
    *of_each("04532", "06156", texel=twin((8, 16), (8, 32)), given=SQUARISH),
)
def test_texels(gpu, owner, texel=(8, 8), layout=s.GENERAL):
    if owner == OF_RENDERING:
        s.rendering(gpu, rates={"shadingRateAttachmentTexelSize": texel, "imageLayout": layout})
    else:
        rated = subpass(pNext=[s.rate_attachment(ref(0, layout), texel)])
        s.render_pass(gpu, attachments=[attachment(s.R8)], subpasses=[rated])


BY_DEVICE = {"pNext": [vk.DeviceGroupRenderPassBeginInfo(deviceMask=1, pDeviceRenderAreas=[rect()])]}
STRICT = {"without": "maintenance7"}


@rows(
    row(f"{OF_RENDERING}-imageView-06148", image={"usage": SAMPLED}),
    row("imageView-09485", image=SWIZZLED),
    row("pNext-06119", image=twin({"size": (8, 8)}, {"size": (7, 8)}), given=STRICT),
    row("pNext-06121", image=twin({"size": (8, 8)}, {"size": (8, 7)}), given=STRICT),
    row("pNext-06120", image=twin({"size": (8, 8)}, {"size": (7, 8)}), given=STRICT | BY_DEVICE),
    row("pNext-06122", image=twin({"size": (8, 8)}, {"size": (8, 7)}), given=STRICT | BY_DEVICE),
    row("pNext-06119", image=twin({"size": (1, 8)}, {"size": (2, 16), "level": 1})),
    row("imageView-06123", image=twin({"layers": 3}, {"layers": 2}), given={"layerCount": 3}),
    row("imageView-06124", image=twin({"layers": 3}, {"layers": 2}), given={"viewMask": 4}),
    valid("one layer serves all", layerCount=3),
    owners="VkRenderingInfo",
)
def test_shading_rates(gpu, owner, image=(), **changes):
    s.rendering(gpu, (), rates={"image": RATES | dict(image)}, **changes)


@rows(
    row(f"{MAP}-imageView-06157", layout=twin(layouts.FRAGMENT_DENSITY_MAP, layouts.SHADER_READ_ONLY)),
    row(f"{MAP}-imageView-06158", image={"usage": SAMPLED}),
    row(f"{MAP}-imageView-06159", image={"flags": s.SUBSAMPLED}),
    row("imageView-09486", image=SWIZZLED),
    row("imageView-10643", pNext=[s.tiles()]),
    row("imageView-06108", image=twin({"layers": 3}, {"layers": 2}), given={"viewMask": 4}),
    row("imageView-06109", image={"layers": 2}),
    row(
        "imageView-06107",
        colors=twin([{"image": {"flags": s.SUBSAMPLED}}], [{}]),
        given={"without": "fragmentDensityMapNonSubsampledImages"},
    ),
    row("pNext-06112", image=twin({"size": (2, 2)}, {"size": (1, 2)})),
    row("pNext-06114", image=twin({"size": (2, 2)}, {"size": (2, 1)})),
    row("pNext-06113", image=twin({"size": (2, 2)}, {"size": (1, 2)}), given=BY_DEVICE),
    row("pNext-06115", image=twin({"size": (2, 2)}, {"size": (2, 1)}), given=BY_DEVICE),
    owners="VkRenderingInfo",
    **DENSITY,
)
def test_density_map(gpu, owner, image=(), layout=s.GENERAL, colors=(), **changes):
    s.rendering(gpu, colors, density={"image": DENSITIES | dict(image), "imageLayout": layout}, **changes)


@rows(
    row("imageView-06116", shared=twin(False, True), given=DENSITY | {"roles": ("density", "colors")}),
    row("imageView-06125", shared=twin(False, True), given={"roles": ("rates", "colors")}),
    row("imageView-06126", shared=twin(False, True), given={"roles": ("rates", "density")}),
    owners="VkRenderingInfo",
)
def test_one_view_in_two_roles(gpu, owner, roles, shared):
    usages = {"colors": s.COLOR_USAGE, "rates": s.RATE_USAGE, "density": s.DENSITY_USAGE}
    views = [s.view(gpu, s.RG8, sum(usages[role] for role in roles)) for _ in roles]
    given = {role: {"image": None, "imageView": views[0 if shared else index]} for index, role in enumerate(roles)}
    s.rendering(gpu, [given.pop("colors")] if "colors" in given else [], **given)


OFFSETS = "VkRenderPassFragmentDensityMapOffsetEndInfoEXT"
MOVABLE = {"flags": vk.IMAGE_CREATE_FRAGMENT_DENSITY_MAP_OFFSET_BIT_EXT}
DENSITY_MAP, COLOR, RESOLVE, INPUT, DEPTH, PRESERVED = range(6)


def moved(*offsets):
    return {"pNext": [vk.RenderPassFragmentDensityMapOffsetEndInfoEXT(pFragmentDensityOffsets=list(offsets))]}


@rows(
    row("fragmentDensityMapOffsets-06503", mapped=False),
    row("fragmentDensityMapAttachment-06504", fixed=DENSITY_MAP),
    row("pDepthStencilAttachment-06505", fixed=DEPTH),
    row("pInputAttachments-06506", fixed=INPUT),
    row("pColorAttachments-06507", fixed=COLOR),
    row("pResolveAttachments-06508", fixed=RESOLVE),
    row("pPreserveAttachments-06509", fixed=PRESERVED, also="pInputAttachments-06506"),
    row("fragmentDensityOffsetCount-06510", offsets=[(0, 0)] * 2, given={"views": [1, 1]}),
    row("fragmentDensityOffsetCount-06511", offsets=[(0, 0)] * 2),
    row("x-06512", offsets=[(-8, 0)]),
    row("y-06513", offsets=[(0, 8)]),
    valid("no offsets", fixed=COLOR, offsets=[]),
    owners=OFFSETS,
    **DENSITY,
)
def test_offsets(gpu, owner, fixed=None, offsets=((-16, 16),), mapped=True, views=()):
    attachments = [
        attachment(s.RG8),
        attachment(samples=4),
        attachment(),
        attachment(),
        attachment(s.D16, 4),
        attachment(),
    ]
    subpasses = [
        subpass(inputs=[PRESERVED]),
        subpass([COLOR], [RESOLVE], [INPUT], DEPTH, pPreserveAttachments=[PRESERVED]),
    ]
    chain = [s.density_attachment(DENSITY_MAP)] if mapped else []
    render_pass = s.render_pass(gpu, s.CREATE2, attachments, subpasses, [s.dependency()], views, pNext=chain)
    changes = [{} if index == fixed else MOVABLE for index in range(len(attachments))]
    changes[DENSITY_MAP] = changes[DENSITY_MAP] | DENSITIES
    framebuffer = gpu.framebuffer(render_pass, pAttachments=s.views_for(gpu, attachments, *changes))
    commands = gpu.in_render_pass(framebuffer=framebuffer)
    gpu.vkCmdNextSubpass(commands, 0)
    gpu.vkCmdEndRenderPass2(commands, moved(*offsets))


@fires(f"VUID-{OFFSETS}-pColorAttachments-06507", **DENSITY)
def test_offsets_of_rendering(gpu, broken):
    commands = s.rendering(gpu, [{} if broken else {"image": MOVABLE}], density={"image": DENSITIES | MOVABLE})
    gpu.vkCmdEndRendering2KHR(commands, moved((0, 0)))


@fires(f"VUID-{OFFSETS}-pFragmentDensityOffsets-10730", **DENSITY)
def test_offsets_across_suspension(gpu, broken):
    commands, density = gpu.recording(), {"image": None, "imageView": s.view(gpu, **DENSITIES, **MOVABLE)}
    for flags, x in ((vk.RENDERING_SUSPENDING_BIT, 16), (vk.RENDERING_RESUMING_BIT, 32 if broken else 16)):
        s.rendering(gpu, (), density=density, commands=commands, flags=flags)
        gpu.vkCmdEndRendering2KHR(commands, moved((x, 0)))
