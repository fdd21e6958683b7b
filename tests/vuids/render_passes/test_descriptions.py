from tests.support import row, rows, twin, valid, vk

from . import scenes as s
from .scenes import CREATE, CREATE2, attachment, both, forms, layouts, ref, subpass

SKIP = vk.ATTACHMENT_DESCRIPTION_RESOLVE_SKIP_TRANSFER_FUNCTION_BIT_KHR
ENABLE = vk.ATTACHMENT_DESCRIPTION_RESOLVE_ENABLE_TRANSFER_FUNCTION_BIT_KHR
SRGB_SKIP = {"format": s.SRGB, "flags": SKIP}
DESCRIPTION = "VkAttachmentDescription"
FIRST, SECOND = {CREATE: DESCRIPTION}, {CREATE2: f"{DESCRIPTION}2"}


def stencil_layouts(initial=s.GENERAL, final=s.GENERAL):
    return [vk.AttachmentDescriptionStencilLayout(stencilInitialLayout=initial, stencilFinalLayout=final)]


def misfit(initial, final, vk_format, layout, **more):
    given = {"format": vk_format}
    return row(initial, initialLayout=layout, given=given, **more), row(final, finalLayout=layout, given=given, **more)


def gated(feature, initial, final, **given):
    layout = given.pop("layout")
    return (
        row(f"{feature}-{initial}", without=feature, given=given | {"initialLayout": layout}),
        row(f"{feature}-{final}", without=feature, given=given | {"finalLayout": layout}),
    )


@rows(
    row("format-06699", initialLayout=twin(s.GENERAL, 0), given={"loadOp": s.LOAD}, says="discards the contents"),
    row("finalLayout-00843", finalLayout=layouts.UNDEFINED),
    *misfit("format-03280", "format-03282", s.RGBA, layouts.DEPTH_STENCIL_ATTACHMENT),
    *misfit("format-06487", "format-06488", s.RGBA, layouts.DEPTH_READ_ONLY_STENCIL_ATTACHMENT),
    *misfit("format-03286", "format-03287", s.RGBA, layouts.DEPTH_READ_ONLY),
    *misfit("format-03281", "format-03283", s.D16, layouts.COLOR_ATTACHMENT),
    *misfit("format-06906", "format-06907", s.D24S8, layouts.STENCIL_ATTACHMENT),
    *misfit("format-03290", "format-03291", s.D16, layouts.STENCIL_READ_ONLY),
    *misfit("format-03292", "format-03293", s.S8, layouts.DEPTH_ATTACHMENT, owners=FIRST),
    *misfit("format-06242", "format-06243", s.D24S8, layouts.DEPTH_ATTACHMENT, owners=FIRST),
    *misfit("format-06247", "format-06248", s.S8, layouts.DEPTH_ATTACHMENT, owners=SECOND),
    *misfit("format-06249", "format-06250", s.D24S8, layouts.DEPTH_ATTACHMENT, owners=SECOND),
    valid(
        "stencil apart", format=s.D24S8, finalLayout=layouts.DEPTH_ATTACHMENT, pNext=stencil_layouts(), owners=SECOND
    ),
    valid("operations on missing aspects", format=s.S8, loadOp=s.LOAD),
    valid("stencil operation on a colour", stencilLoadOp=s.LOAD),
    *gated("separateDepthStencilLayouts", "03284", "03285", layout=layouts.DEPTH_ATTACHMENT, format=s.D16),
    *gated("synchronization2", "06908", "06909", layout=layouts.ATTACHMENT),
    *gated("attachmentFeedbackLoopLayout", "07309", "07310", layout=layouts.ATTACHMENT_FEEDBACK_LOOP),
    *gated("dynamicRenderingLocalRead", "09544", "09545", layout=layouts.RENDERING_LOCAL_READ),
    row("samples-08745", samples=twin(8, 16)),
    row("flags-11773", flags=SKIP | ENABLE, given=SRGB_SKIP),
    row("flags-11774", device=s.limited(resolveSrgbFormatSupportsTransferFunctionControl=0), given=SRGB_SKIP),
    row("flags-11775", without="maintenance10", given=SRGB_SKIP),
    row("flags-11776", format=s.RGBA, given=SRGB_SKIP),
    row("flags-11777", samples=4, given=SRGB_SKIP),
    row("format-06698", format=0, owners=FIRST),
    row("format-09332", without="externalFormatResolve", given=s.external_attachment(), owners=SECOND),
    row("format-09334", pNext=[], given=s.external_attachment(), owners=SECOND),
    *both(DESCRIPTION, "format-06700", "pNext-06704", stencilLoadOp=s.LOAD, given={"format": s.D24S8}),
    row(
        "pNext-06705",
        pNext=twin(stencil_layouts(), stencil_layouts(initial=0)),
        given={"format": s.D24S8, "stencilLoadOp": s.LOAD},
        owners=SECOND,
    ),
    owners=forms(DESCRIPTION),
)
def test_description(gpu, owner, **changes):
    s.render_pass(gpu, owner, [attachment() | changes], [subpass()])


@rows(
    row("stencilInitialLayout-03308", initial=layouts.DEPTH_ATTACHMENT),
    row("stencilFinalLayout-03309", final=layouts.DEPTH_STENCIL_READ_ONLY),
    row("stencilFinalLayout-03310", final=layouts.UNDEFINED),
    row("VkAttachmentReferenceStencilLayout-stencilLayout-03318", within=layouts.DEPTH_STENCIL_ATTACHMENT),
    owners="VkAttachmentDescriptionStencilLayout",
)
def test_stencil_layouts(gpu, owner, within=layouts.STENCIL_ATTACHMENT, **changes):
    depth = ref(0, pNext=[vk.AttachmentReferenceStencilLayout(stencilLayout=within)])
    s.render_pass(gpu, CREATE2, [attachment(s.D24S8, pNext=stencil_layouts(**changes))], [subpass(depth=depth)])


@rows(
    row("layout-03077", layout=layouts.PRESENT_SRC),
    valid("unused", index=s.UNUSED, layout=layouts.UNDEFINED),
    *(
        row(f"{feature}-{number}", without=feature, given={"layout": layout})
        for feature, number, layout in (
            ("separateDepthStencilLayouts", "03313", layouts.DEPTH_ATTACHMENT),
            ("synchronization2", "06910", layouts.ATTACHMENT),
            ("attachmentFeedbackLoopLayout", "07311", layouts.ATTACHMENT_FEEDBACK_LOOP),
            ("dynamicRenderingLocalRead", "09546", layouts.RENDERING_LOCAL_READ),
        )
    ),
    owners=forms("VkAttachmentReference"),
)
def test_reference(gpu, owner, index=0, layout=s.GENERAL):
    s.render_pass(gpu, owner, [attachment(s.D16)], [subpass(depth=ref(index, layout))])


@rows(
    row("VkInputAttachmentAspectReference-aspectMask-01964", aspectMask=vk.IMAGE_ASPECT_METADATA_BIT),
    row("VkInputAttachmentAspectReference-aspectMask-02250", aspectMask=vk.IMAGE_ASPECT_MEMORY_PLANE_0_BIT_EXT),
    row("pNext-01926", subpass=1),
    row("pNext-01927", inputAttachmentIndex=1),
    row("pNext-01963", aspectMask=vk.IMAGE_ASPECT_DEPTH_BIT),
    owners="VkRenderPassCreateInfo",
)
def test_input_aspects(gpu, owner, **changes):
    aspects = vk.RenderPassInputAttachmentAspectCreateInfo(pAspectReferences=[{"aspectMask": 1} | changes])
    s.render_pass(gpu, CREATE, subpasses=[subpass(inputs=[0])], pNext=[aspects])
