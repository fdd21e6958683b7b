from tests.support import Device, row, rows, twin, vk

from . import scenes as s
from .scenes import UNUSED, attachment, ref, subpass

MODE = vk.RESOLVE_MODE_EXTERNAL_FORMAT_DOWNSAMPLE_BIT_ANDROID
NULL_COLOR = "nullColorAttachmentWithExternalFormatResolve"
WITH_COLOR = {"device": Device()}
MAPPED = {"device": s.limited("fragmentDensityMap", **{NULL_COLOR: 1})}
EXTERNAL, COLOR, COLOR_4, SPARE = range(4)


@rows(
    row(f"{NULL_COLOR}-09336", colors=twin([COLOR], [UNUSED]), given=WITH_COLOR),
    row(f"{NULL_COLOR}-09337", colors=[COLOR]),
    row("externalFormatResolve-09344", colors=[UNUSED] * 2, resolves=[EXTERNAL, UNUSED]),
    row("externalFormatResolve-09345", colors=twin([COLOR], [COLOR_4]), given=WITH_COLOR),
    row("externalFormatResolve-09346", viewMask=1),
    row("externalFormatResolve-09347", pNext=twin([s.rate_attachment(UNUSED)], [s.rate_attachment(SPARE)])),
    row(
        "externalFormatResolve-09348",
        inputs=twin([EXTERNAL], [ref(EXTERNAL, aspectMask=vk.IMAGE_ASPECT_PLANE_0_BIT)]),
    ),
    row("VkRenderPassCreateInfo2-pResolveAttachments-09331", chain=[s.density_attachment(SPARE)], given=MAPPED),
    row("VkRenderPassCreateInfo2-pResolveAttachments-10650", chain=[s.tiles()]),
    owners="VkSubpassDescription2",
    **s.NULL_COLOR,
)
def test_subpass(gpu, owner, colors=(UNUSED,), resolves=(EXTERNAL,), chain=(), **changes):
    attachments = [s.external_attachment(), attachment(), attachment(samples=4), attachment(s.RG8)]
    s.render_pass(gpu, attachments=attachments, subpasses=[subpass(colors, resolves, **changes)], pNext=list(chain))


RESOLVED = {"image": None, "resolve": {"external": 7}, "resolveMode": MODE}


@rows(
    row("externalFormatResolve-09323", without="externalFormatResolve", resolve=None),
    row("resolveMode-09324", resolve=None),
    row(f"{NULL_COLOR}-09325", resolve={"samples": 4}, also="resolveMode-09326"),
    row("resolveMode-09326", resolve={}),
    row("resolveMode-09327", resolve={"external": 7, "layers": 2}),
    row("resolveMode-09328", image={}),
    row("resolveMode-09329", image=twin({}, None), given=WITH_COLOR),
    row("resolveMode-09330", image=twin({}, {"format": s.BGRA}), given=WITH_COLOR),
    owners="VkRenderingAttachmentInfo",
    **s.NULL_COLOR,
)
def test_attachment(gpu, owner, **changes):
    s.rendering(gpu, [RESOLVED | changes])


@rows(
    row("pDepthAttachment-09318", colors=[], depth=RESOLVED, also="pDepthAttachment-09477"),
    row("pStencilAttachment-09319", colors=[], stencil=RESOLVED, also="pStencilAttachment-09478"),
    row("colorAttachmentCount-09320", colors=[RESOLVED, {"image": None}]),
    row("resolveMode-09321", density={}, given=MAPPED),
    row("resolveMode-09322", rates={}),
    row("resolveMode-10644", pNext=[s.tiles()]),
    owners="VkRenderingInfo",
    **s.NULL_COLOR,
)
def test_rendering(gpu, owner, colors=(RESOLVED,), **changes):
    s.rendering(gpu, colors, **changes)
