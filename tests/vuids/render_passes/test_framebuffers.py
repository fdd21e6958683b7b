from tests.support import changed, fires, format_lacking, pages, row, rows, twin, valid, vk

from . import scenes as s
from .scenes import BEGIN, CREATE, CREATE2, SAMPLED, attachment, subpass

FRAMEBUFFER = "VkFramebufferCreateInfo"

# Render passes, each with the attachment under test first.
COLOR = {"attachments": [attachment()]}
DEPTH = {"attachments": [attachment(s.D16)], "subpasses": [subpass(depth=0)]}
INPUT = {"attachments": [attachment()], "subpasses": [subpass(inputs=[0])]}
RESOLVE = {"attachments": [attachment(), attachment(samples=4)], "subpasses": [subpass([1], [0])]}
DEPTH_RESOLVE = {
    "attachments": [attachment(s.D16), attachment(s.D16, 4)],
    "subpasses": [subpass(depth=1, pNext=[s.depth_resolve(0)])],
}
TO_SINGLE = {"attachments": [attachment()], "subpasses": [subpass([0], pNext=[s.to_single()])]}
RATED = {"attachments": [attachment(s.R8)], "subpasses": [subpass(pNext=[s.rate_attachment(0)])]}
MAPPED = {"attachments": [attachment(s.RG8)], "subpasses": [subpass()], "pNext": [s.density_attachment(0)]}
EXTERNAL = {"attachments": [s.external_attachment(), attachment()], "subpasses": [subpass([1], [0])]}
WITH_COLOR = {"of": EXTERNAL}
FROM_BGRA = EXTERNAL | {"attachments": [s.external_attachment(), attachment(s.BGRA)]}

RATES = {"of": RATED, "usage": s.RATE_USAGE}
STRICT_RATES = RATES | {"without": "maintenance7"}
DENSITIES = s.DENSITY | {"of": MAPPED, "usage": s.DENSITY_USAGE}


def framebuffer(gpu, of, imageless, promise=(), view=(), **changes):
    """Gives the render pass, the framebuffer and the views. `view` and `promise` change the first attachment."""
    render_pass, attachments = s.render_pass(gpu, **of), of["attachments"]
    views = s.views_for(gpu, attachments, dict(view))
    info = {"renderPass": render_pass, "width": 64, "height": 64, "layers": 1, "pAttachments": views}
    if imageless:
        info |= s.imageless(views, promise)
    return render_pass, gpu.vkCreateFramebuffer(changed(info, changes)), views


def either(with_views, imageless, **changes):
    given = changes.pop("given", {})
    return row(with_views, given=given, **changes), row(imageless, given=given | {"imageless": True}, **changes)


def linear(first, second, of):
    device = format_lacking(s.RGBA, vk.FORMAT_FEATURE_2_LINEAR_COLOR_ATTACHMENT_BIT_NV)
    for command, structure, number in (
        (CREATE, "VkSubpassDescription", first),
        (CREATE2, "VkSubpassDescription2", second),
    ):
        given = {"of": of | {"command": command}, "tiling": vk.IMAGE_TILING_LINEAR}
        yield row(f"{structure}-linearColorAttachment-{number}", device=device, given=given)


@rows(
    *either("pAttachments-00877", "flags-03201", usage=SAMPLED),
    *either("pAttachments-00877", "flags-03201", usage=SAMPLED, given={"of": RESOLVE}),
    *either("pAttachments-02633", "flags-03202", usage=SAMPLED, given={"of": DEPTH}),
    *either("pAttachments-02634", "flags-03203", usage=SAMPLED, given={"of": DEPTH_RESOLVE}),
    *either("pAttachments-00879", "flags-03204", usage=SAMPLED, given={"of": INPUT}),
    *either("flags-04548", "flags-04549", usage=SAMPLED, given=RATES),
    *either("flags-04533", "flags-04541", size=(63, 64), says="needs 64"),
    *either("flags-04534", "flags-04542", size=(64, 63)),
    row("flags-04533", level=twin(1, 2), given={"size": (128, 256)}),
    *either("flags-04535", "renderPass-04546", layers=twin(3, 2), given={"depth": 3}),
    *either("renderPass-04536", "renderPass-03198", layers=twin(3, 2), given={"of": COLOR | {"views": [0b100]}}),
    *either("flags-04539", "flags-04543", size=twin((8, 8), (7, 8)), given=STRICT_RATES),
    *either("flags-04540", "flags-04544", size=twin((8, 8), (8, 7)), given=STRICT_RATES),
    valid("robust shading rates", size=(1, 1), **RATES),
    *either("flags-04538", "flags-04545", layers=twin(1, 2), given=RATES | {"depth": 3}),
    *either("flags-04537", "flags-04587", layers=twin(3, 2), given=RATES | {"of": RATED | {"views": [0b100]}}),
    *either("pAttachments-02555", "flags-03196", size=twin((2, 2), (1, 2)), given=DENSITIES),
    *either("pAttachments-02556", "flags-03197", size=twin((2, 2), (2, 1)), given=DENSITIES),
    row("renderPass-02746", layers=2, given=DENSITIES),
    row("renderPass-02746", layers=twin(3, 2), given=DENSITIES | {"of": MAPPED | {"views": [0b100]}}),
    row("pAttachments-00880", format=s.BGRA),
    row("pAttachments-00881", samples=4),
    row("pAttachments-00883", levels=2),
    row("pAttachments-00884", **s.SWIZZLED),
    row("flags-04113", volume=twin(vk.IMAGE_VIEW_TYPE_2D, vk.IMAGE_VIEW_TYPE_3D)),
    row("pAttachments-00891", volume=vk.IMAGE_VIEW_TYPE_2D, given={"of": DEPTH}),
    row("pAttachments-12327", tile=True, given={"of": RESOLVE}),
    row("samples-06881", flags=twin(s.TO_SINGLE, 0), given={"of": TO_SINGLE}),
    row("samples-07009", device=s.few_samples(s.RGBA), given={"of": TO_SINGLE, "flags": s.TO_SINGLE}),
    row("pAttachments-09350", external=8, given=WITH_COLOR),
    row("nullColorAttachmentWithExternalFormatResolve-09349", of=FROM_BGRA, given=WITH_COLOR),
    *linear("06496", "06499", INPUT),
    *linear("06497", "06500", COLOR),
    *linear("06498", "06501", RESOLVE),
    valid("an attachment that no subpass uses", of=COLOR | {"subpasses": [subpass()]}, size=(1, 1), usage=SAMPLED),
    owners=FRAMEBUFFER,
)
def test_attachment(gpu, owner, of=COLOR, imageless=False, depth=1, **view):
    framebuffer(gpu, of, imageless, view=view, layers=depth)


@rows(
    row("pAttachments-02552", map_flags=s.SUBSAMPLED),
    row("renderPass-02553", flags=twin(s.SUBSAMPLED, 0), given={"without": "fragmentDensityMapNonSubsampledImages"}),
    owners=FRAMEBUFFER,
    **s.DENSITY,
)
def test_subsampled(gpu, owner, flags=0, map_flags=0):
    attachments = [attachment(), attachment(s.RG8)]
    render_pass = s.render_pass(gpu, attachments=attachments, pNext=[s.density_attachment()])
    views = s.views_for(gpu, attachments, {"flags": flags}, {"flags": map_flags, "usage": s.DENSITY_USAGE})
    gpu.framebuffer(render_pass, pAttachments=views)


EMPTY = {"of": {"attachments": [], "subpasses": [subpass()]}}
PER_LAYER = EMPTY["of"] | {"flags": vk.RENDER_PASS_CREATE_PER_LAYER_FRAGMENT_DENSITY_BIT_VALVE}
PROMISED = {"imageless": True}


@rows(
    row("attachmentCount-00876", pAttachments=[]),
    row("flags-02778", pAttachments=lambda gpu: pages.unreadable(), given={"attachmentCount": 1}),
    row("flags-02778", pAttachments=[0]),
    row("vkCreateFramebuffer-pCreateInfo-02777", pAttachments=lambda gpu: [gpu.another().image_view()]),
    row("width-00885", width=0),
    row("height-00887", height=0),
    row("layers-00889", layers=0),
    row("width-00886", width=twin(8192, 8193), given=EMPTY),
    row("height-00888", height=twin(8192, 8193), given=EMPTY),
    row("layers-00890", layers=twin(256, 257), given=EMPTY),
    row("renderPass-02531", layers=2, given={"of": EMPTY["of"] | {"views": [1]}}),
    row("renderPass-10830", layers=twin(4, 5), given={"of": PER_LAYER}),
    row("flags-03189", without="imagelessFramebuffer", given=PROMISED),
    row("flags-03190", pNext=[], given=PROMISED),
    row("flags-03191", pNext__0__attachmentImageInfoCount=twin(2, 1), given=PROMISED | {"of": RESOLVE}),
    row("flags-03205", promise={"pViewFormats": [s.BGRA]}, given=PROMISED),
    row(
        "VkFramebufferAttachmentImageInfo-viewFormatCount-09536", promise={"pViewFormats": [s.RGBA, 0]}, given=PROMISED
    ),
    owners=FRAMEBUFFER,
)
def test_framebuffer(gpu, owner, of=COLOR, imageless=False, **changes):
    framebuffer(gpu, of, imageless, **changes)


MUTABLE = {"flags": vk.IMAGE_CREATE_MUTABLE_FORMAT_BIT, "formats": [s.RGBA, s.BGRA]}
LISTED = {"promised": MUTABLE, "promise": {"pViewFormats": [s.BGRA, s.RGBA]}} | MUTABLE
GIVEN = "VkRenderPassAttachmentBeginInfo-pAttachments"
SLICES = {"promised": {"volume": vk.IMAGE_VIEW_TYPE_2D}, "volume": vk.IMAGE_VIEW_TYPE_2D}
TILE_USAGE = {"promise": {"usage": s.usual_usage(s.RGBA) | vk.IMAGE_USAGE_TILE_MEMORY_BIT_QCOM}}


@rows(
    row("framebuffer-03207", imageless=False),
    row("framebuffer-03208", count=0),
    row("framebuffer-03209", flags=vk.IMAGE_CREATE_MUTABLE_FORMAT_BIT),
    row("framebuffer-04627", usage=s.COLOR_USAGE),
    row("framebuffer-03211", size=(65, 64)),
    row("framebuffer-03212", size=(64, 65)),
    row("framebuffer-03213", layers=2),
    row("framebuffer-03214", formats=[s.RGBA], given=LISTED),
    row("framebuffer-03215", formats=[s.RGBA, s.SRGB], given=LISTED, says="but the framebuffer lists VK_FORMAT_"),
    row("framebuffer-03216", format=s.BGRA),
    row("framebuffer-09047", samples=4),
    row("framebuffer-12328", tile=True, given={"of": RESOLVE, "usage": TILE_USAGE["promise"]["usage"]} | TILE_USAGE),
    row("framebuffer-09354", external=8, given=WITH_COLOR),
    row("framebuffer-09353", of=FROM_BGRA, given=WITH_COLOR),
    row(f"{GIVEN}-03218", levels=2),
    row(f"{GIVEN}-03219", **s.SWIZZLED),
    row(f"{GIVEN}-04114", given=SLICES, **s.VOLUME),
    row(
        f"{GIVEN}-07010",
        device=s.few_samples(s.RGBA),
        given={"of": TO_SINGLE, "flags": s.TO_SINGLE, "promised": {"flags": s.TO_SINGLE}},
    ),
    owners="VkRenderPassBeginInfo",
)
def test_imageless_beginning(gpu, owner, of=COLOR, imageless=True, count=None, promised=(), promise=(), **view):
    render_pass, made, _ = framebuffer(gpu, of, imageless, promise, promised)
    given = vk.RenderPassAttachmentBeginInfo(pAttachments=s.views_for(gpu, of["attachments"], view)[:count])
    s.begin(gpu, BEGIN, gpu.recording(), render_pass, made, pNext=[given])


@fires("VUID-VkFramebufferCreateInfo-flags-02778", says="destroyed")
def test_destroyed_view(gpu, broken):
    view = gpu.image_view()
    if broken:
        gpu.destroy(view)
    gpu.framebuffer(pAttachments=[view])
