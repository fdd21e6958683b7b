from tests.support import Device, row, rows, twin, valid, vk
from tests.vuids.copies.scenarios import transition
from tests.vuids.render_passes import scenes
from tests.vuids.synchronization.layouts import GENERAL, SAMPLED, SOURCE, TARGET, UNDEFINED, after_transitions

COLOR, DEPTH, STENCIL = vk.IMAGE_ASPECT_COLOR_BIT, vk.IMAGE_ASPECT_DEPTH_BIT, vk.IMAGE_ASPECT_STENCIL_BIT
BOTH = vk.FORMAT_D24_UNORM_S8_UINT
AREA = {"extent": (64, 64)}
BEGINNINGS = {"vkCmdBeginRenderPass": "initialLayout-00900", "vkCmdBeginRenderPass2": "initialLayout-03100"}
BARRIER = "VkImageMemoryBarrier-oldLayout-01197"


def render(gpu, command, commands, image, initial, final, stencil=None, mask=0, layers=1, imageless=False):
    """One attachment, a view of all the image's layers. `stencil` gives that aspect's own initial and final layouts."""
    info, depth = image.info, image.info.format == BOTH
    attachment = {"format": info.format, "samples": 1, "initialLayout": initial, "finalLayout": final}
    attachment |= {"loadOp": vk.ATTACHMENT_LOAD_OP_DONT_CARE, "stencilLoadOp": vk.ATTACHMENT_LOAD_OP_DONT_CARE}
    if stencil:
        own = vk.AttachmentDescriptionStencilLayout(stencilInitialLayout=stencil[0], stencilFinalLayout=stencil[1])
        attachment["pNext"] = [own]
    subpass = (
        {"pDepthStencilAttachment": {"layout": GENERAL}} if depth else {"pColorAttachments": [{"layout": GENERAL}]}
    )
    made = gpu.vkCreateRenderPass2({"pAttachments": [attachment], "pSubpasses": [subpass | {"viewMask": mask}]})
    part = gpu.subresource_range(image, layerCount=info.arrayLayers)
    views, chain = [gpu.image_view(image, viewType=vk.IMAGE_VIEW_TYPE_2D_ARRAY, subresourceRange=part)], []
    given = {"pAttachments": views}
    if imageless:
        given = scenes.imageless(views)
        chain = [vk.RenderPassAttachmentBeginInfo(pAttachments=views)]
    begin = {"renderPass": made, "framebuffer": gpu.framebuffer(made, layers=layers, **given), "renderArea": AREA}
    gpu.call(command, commands, begin | {"pNext": chain}, {} if command.endswith("2") else 0)
    gpu.vkCmdEndRenderPass(commands)


def two_layers(gpu, vk_format=vk.FORMAT_R8G8B8A8_UNORM):
    return gpu.bound_image(
        format=vk_format, arrayLayers=2, pNext=[vk.ImageFormatListCreateInfo(pViewFormats=[vk_format])]
    )


def beginning(**change):
    return [
        row(f"{command}-{identifier}", **change | {"given": change.get("given", {}) | {"command": command}})
        for command, identifier in BEGINNINGS.items()
    ]


SECOND_LAYER = {"wrong": {"baseArrayLayer": 1}}


@rows(
    *beginning(wrong={}, says="attachment 0"),
    *beginning(wrong={}, given={"submitted": True}),
    *beginning(wrong={}, given={"imageless": True}),
    *beginning(layers=2, given=SECOND_LAYER),
    *beginning(mask=twin(0b01, 0b10), given=SECOND_LAYER),
    *beginning(
        stencil=twin((SOURCE, GENERAL), (TARGET, GENERAL)),
        given={"wrong": {"aspectMask": STENCIL}, "vk_format": BOTH},
        says="stencil aspect",
    ),
    valid("discarded", wrong={}, initial=UNDEFINED),
)
def test_initial_layout(
    gpu,
    command="vkCmdBeginRenderPass",
    wrong=None,
    submitted=False,
    initial=TARGET,
    vk_format=vk.FORMAT_R8G8B8A8_UNORM,
    **changes,
):
    image = two_layers(gpu, vk_format)
    commands = after_transitions(gpu, submitted, (image, TARGET, {}), *[(image, SOURCE, wrong)] * (wrong is not None))
    render(gpu, command, commands, image, initial, GENERAL, **changes)
    gpu.submit(gpu.end(commands))


@rows(
    row(BARRIER, old=twin(SAMPLED, GENERAL)),
    row(BARRIER, old=twin(SAMPLED, GENERAL), given={"imageless": True}),
    row(BARRIER, aspectMask=twin(DEPTH, STENCIL), given={"vk_format": BOTH, "stencil": (UNDEFINED, SOURCE)}),
    row(
        BARRIER,
        old=twin(SOURCE, SAMPLED),
        given={"vk_format": BOTH, "stencil": (UNDEFINED, SOURCE), "aspectMask": STENCIL},
    ),
    valid("a layer of the view but not of the framebuffer", old=TARGET, baseArrayLayer=1),
)
def test_final_layout(gpu, old=SAMPLED, vk_format=vk.FORMAT_R8G8B8A8_UNORM, stencil=None, imageless=False, **part):
    image = two_layers(gpu, vk_format)
    commands = after_transitions(gpu, True, (image, TARGET, {}))
    render(gpu, "vkCmdBeginRenderPass2", commands, image, UNDEFINED, SAMPLED, stencil, imageless=imageless)
    gpu.submit(gpu.end(commands))
    commands = gpu.recording()
    transition(gpu, commands, image, TARGET, old, layerCount=1, **part)
    gpu.submit(gpu.end(commands))


def dynamic(identifier, **given):
    return [
        row(f"vkCmdBeginRendering-{identifier}", layout=SOURCE, given=given | {"submitted": submitted})
        for submitted in (False, True)
    ]


@rows(
    *dynamic("pRenderingInfo-09592", aspect=COLOR),
    *dynamic("pRenderingInfo-09593", aspect=COLOR, resolved=True),
    *dynamic("pRenderingInfo-09588", aspect=DEPTH),
    *dynamic("pRenderingInfo-09589", aspect=DEPTH, resolved=True),
    *dynamic("pRenderingInfo-09590", aspect=STENCIL),
    *dynamic("pRenderingInfo-09591", aspect=STENCIL, resolved=True),
    row(
        "vkCmdBeginRendering-pRenderingInfo-09588",
        layout=twin(
            vk.IMAGE_LAYOUT_DEPTH_ATTACHMENT_STENCIL_READ_ONLY_OPTIMAL,
            vk.IMAGE_LAYOUT_DEPTH_READ_ONLY_STENCIL_ATTACHMENT_OPTIMAL,
        ),
        given={"aspect": DEPTH, "imageLayout": vk.IMAGE_LAYOUT_ATTACHMENT_OPTIMAL, "whole": True},
    ),
    valid(
        "never accessed",
        aspect=COLOR,
        layout=SOURCE,
        loadOp=vk.ATTACHMENT_LOAD_OP_NONE,
        storeOp=vk.ATTACHMENT_STORE_OP_NONE,
    ),
)
def test_dynamic_rendering(gpu, aspect, layout=GENERAL, resolved=False, submitted=False, whole=False, **changes):
    kind = {} if aspect == COLOR else {"format": BOTH}
    image = gpu.bound_image(**kind)
    steps = [(image, TARGET, {}), (image, layout, {} if whole else {"aspectMask": aspect})]
    attachment = {"imageView": gpu.image_view(image), "imageLayout": GENERAL} | changes
    if resolved:
        source = gpu.bound_image(samples=4, **kind)
        steps.append((source, GENERAL, {}))
        mode = vk.RESOLVE_MODE_AVERAGE_BIT if aspect == COLOR else vk.RESOLVE_MODE_SAMPLE_ZERO_BIT
        attachment |= {"resolveMode": mode, "resolveImageView": attachment["imageView"], "resolveImageLayout": GENERAL}
        attachment["imageView"] = gpu.image_view(source)
    member = {COLOR: "pColorAttachments", DEPTH: "pDepthAttachment", STENCIL: "pStencilAttachment"}[aspect]
    commands = after_transitions(gpu, submitted, *steps)
    gpu.vkCmdBeginRendering(
        commands, {"renderArea": AREA, "layerCount": 1, member: [attachment] if aspect == COLOR else attachment}
    )
    gpu.vkCmdEndRendering(commands)
    gpu.submit(gpu.end(commands))


@rows(
    *dynamic("imageView-12276", density=True, device=Device(enable="fragmentDensityMap")),
    *dynamic("imageView-12277", density=False),
)
def test_maps(gpu, density, submitted, layout=GENERAL):
    usage = (
        vk.IMAGE_USAGE_FRAGMENT_DENSITY_MAP_BIT_EXT
        if density
        else vk.IMAGE_USAGE_FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR
    )
    image = gpu.bound_image(
        format=vk.FORMAT_R8G8_UNORM if density else vk.FORMAT_R8_UINT, usage=usage | vk.IMAGE_USAGE_TRANSFER_SRC_BIT
    )
    members = {"imageView": gpu.image_view(image), "imageLayout": GENERAL}
    if density:
        chained = vk.RenderingFragmentDensityMapAttachmentInfoEXT(**members)
    else:
        chained = vk.RenderingFragmentShadingRateAttachmentInfoKHR(**members, shadingRateAttachmentTexelSize=(8, 8))
    commands = after_transitions(gpu, submitted, (image, layout, {}))
    gpu.vkCmdBeginRendering(commands, {"renderArea": AREA, "layerCount": 1, "pNext": [chained]})
    gpu.vkCmdEndRendering(commands)
    gpu.submit(gpu.end(commands))
