import itertools

from tests.support import Device, changed, fires, row, rows, twin, valid, vk
from tests.vuids.copies import scenarios as s
from tests.vuids.copies.scenarios import COLOR, DEPTH, GENERAL, STENCIL
from tests.vuids.render_passes.scenes import rendering

COMMAND = "vkCmdClearAttachments"
RECT = {"rect": {"extent": {"width": 8, "height": 8}}, "layerCount": 1}
AREA = {"offset": {"x": 8, "y": 8}, "extent": {"width": 16, "height": 16}}
RESTRICTED = {"aspectMask": DEPTH, "without": "VK_EXT_depth_range_unrestricted"}
WIDE = twin({"format": vk.FORMAT_R64G64_UINT}, {"format": vk.FORMAT_R64G64B64A64_UINT})
ATTACHMENT = {"usage": vk.IMAGE_USAGE_COLOR_ATTACHMENT_BIT}


def depth(value):
    return {"depthStencil": {"depth": value}}


def clear(gpu, commands, rect=None, **attachment):
    gpu.vkCmdClearAttachments(commands, [{"aspectMask": COLOR} | attachment], [changed(RECT, rect or {})])


IN_ANY_INSTANCE = [
    row("aspectMask-07271", colorAttachment=1),
    row("rect-02682", rect={"rect__extent__width": 0}),
    row("rect-02683", rect={"rect__extent__height": 0}),
    row("layerCount-01934", rect={"layerCount": 0}),
    row("pRects-06937", rect={"baseArrayLayer": 1}),
    row("pRects-00016", rect=twin({"rect__offset": (16, 8)}, {"rect__offset": (17, 8)}), given={"area": AREA}),
    row("pRects-00016", rect=twin({"rect__offset": (8, 8)}, {"rect__offset": (8, 7)}), given={"area": AREA}),
    row("None-09679", target=WIDE),
    *s.protection_rows(None, "commandBuffer-02504", "commandBuffer-02505"),
    row("VkClearAttachment-aspectMask-00019", aspectMask=COLOR | DEPTH),
    row("VkClearAttachment-aspectMask-00020", aspectMask=vk.IMAGE_ASPECT_METADATA_BIT),
    row("VkClearAttachment-aspectMask-02246", aspectMask=vk.IMAGE_ASPECT_MEMORY_PLANE_0_BIT_EXT),
    row("VkClearDepthStencilValue-depth-00022", clearValue=twin(depth(1), depth(2)), given=RESTRICTED),
    valid("a depth that is not used passes", clearValue=depth(2), **RESTRICTED | {"aspectMask": STENCIL}),
    valid("an index that depth ignores", aspectMask=DEPTH, colorAttachment=99),
]


def clear_one(gpu, dynamic, target=None, protected=False, area=None, **changes):
    commands, image = s.recording(gpu, protected=protected), s.make_image(gpu, **ATTACHMENT | (target or {}))
    view, begin = gpu.image_view(image), {"renderArea": area} if area else {}
    if dynamic:
        gpu.in_rendering(commands, pColorAttachments__0__imageView=view, **begin)
    else:
        render_pass = gpu.render_pass(pAttachments__0__format=image.info.format)
        gpu.in_render_pass(commands, gpu.framebuffer(render_pass, pAttachments=[view]), **begin)
    clear(gpu, commands, **changes)


@rows(*IN_ANY_INSTANCE, owners=COMMAND)
def test_in_render_pass(gpu, owner, **changes):
    clear_one(gpu, False, **changes)


@rows(*IN_ANY_INSTANCE, owners=COMMAND)
def test_in_dynamic_rendering(gpu, owner, **changes):
    clear_one(gpu, True, **changes)


@rows(
    row("aspectMask-07884", aspectMask=twin(STENCIL, DEPTH), given={"vk_format": vk.FORMAT_S8_UINT}),
    row("aspectMask-07885", aspectMask=twin(DEPTH, STENCIL), given={"vk_format": vk.FORMAT_D32_SFLOAT}),
    owners=COMMAND,
)
def test_depth_stencil_attachment(gpu, owner, vk_format, **attachment):
    subpass = {"pDepthStencilAttachment": {"layout": GENERAL}}
    render_pass = gpu.render_pass(pAttachments__0__format=vk_format, pSubpasses=[subpass])
    clear(gpu, gpu.in_render_pass(framebuffer=gpu.framebuffer(render_pass)), **attachment)


@fires("baseArrayLayer-00018", owners=COMMAND)
def test_multiview(gpu, owner, broken):
    image = gpu.bound_image(**s.LAYERED)
    view = gpu.image_view(image, viewType=vk.IMAGE_VIEW_TYPE_2D_ARRAY, subresourceRange__layerCount=2)
    commands = gpu.in_rendering(viewMask=0b11, pColorAttachments__0__imageView=view)
    clear(gpu, commands, {"layerCount": 2 if broken else 1})


@fires("colorAttachment-09503", owners=COMMAND)
def test_remapped_attachment(gpu, owner, broken):
    commands = gpu.in_rendering()
    gpu.vkCmdSetRenderingAttachmentLocations(
        commands, pColorAttachmentLocations=[vk.ATTACHMENT_UNUSED if broken else 1]
    )
    clear(gpu, commands)


@rows(valid(colorAttachment=1), owners=COMMAND)
def test_attachment_after_a_resolve_view_whose_handle_is_repeated(gpu, owner, **attachment):
    image = gpu.bound_image()
    target = gpu.image_view(image)
    gpu.driver.repeat_handle()
    assert gpu.image_view(image) == target
    first, second = ({"imageView": gpu.image_view(gpu.bound_image(samples=4)), "imageLayout": GENERAL} for _ in "12")
    first |= {"resolveMode": vk.RESOLVE_MODE_AVERAGE_BIT, "resolveImageView": target, "resolveImageLayout": GENERAL}
    clear(gpu, gpu.in_rendering(pColorAttachments=[first, second]), **attachment)


@fires("None-10616", owners=COMMAND)
def test_per_tile_execution(gpu, owner, broken):
    tiles = vk.RenderPassTileShadingCreateInfoQCOM(flags=vk.TILE_SHADING_RENDER_PASS_ENABLE_BIT_QCOM)
    commands = gpu.in_rendering(pNext=[tiles])
    gpu.vkCmdBeginPerTileExecutionQCOM(commands)
    if not broken:
        gpu.vkCmdEndPerTileExecutionQCOM(commands)
    clear(gpu, commands)


def continuing(gpu, **inheritance):
    flags = vk.COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT
    return gpu.recording(secondary=True, flags=flags, pInheritanceInfo=inheritance)


@rows(row("aspectMask-09298", aspectMask=s.PLANE_0), owners=COMMAND)
def test_external_format_resolve(gpu, owner, **attachment):
    color = {"format": s.RGBA, "samples": 1, "initialLayout": GENERAL, "finalLayout": GENERAL}
    external = color | {"format": vk.FORMAT_UNDEFINED, "pNext": [vk.ExternalFormatANDROID(externalFormat=1)]}
    first, second = ({"attachment": index, "layout": GENERAL} for index in range(2))
    subpass = {"pColorAttachments": [first], "pResolveAttachments": [second]}
    render_pass = gpu.vkCreateRenderPass2(pAttachments=[color, external], pSubpasses=[subpass])
    clear(gpu, continuing(gpu, renderPass=render_pass), **attachment)


@rows(row("aspectMask-09298", aspectMask=s.PLANE_0), owners=COMMAND)
def test_dynamic_external_format_resolve(gpu, owner, **attachment):
    mode = vk.RESOLVE_MODE_EXTERNAL_FORMAT_DOWNSAMPLE_BIT_ANDROID
    clear(gpu, rendering(gpu, [{"resolve": {"external": 7}, "resolveMode": mode}]), **attachment)


@rows(
    row("aspectMask-07271", colorAttachment=1, given={"device": Device(without="dynamicRenderingUnusedAttachments")}),
    valid("the area and layers are not inherited", rect={"rect__offset": (900, 900), "layerCount": 9}),
    owners=COMMAND,
)
def test_secondary(gpu, owner, **changes):
    gpu.image()  # the first use of a format asks the driver, which beginning a command buffer should not have to
    formats = vk.CommandBufferInheritanceRenderingInfo(pColorAttachmentFormats=[s.RGBA], rasterizationSamples=1)
    clear(gpu, continuing(gpu, pNext=[formats]), **changes)


@rows(
    row(f"{COMMAND}-pRects-00016", rect__offset=twin((16, 8), (17, 8)), says="is executed"),
    row(f"{COMMAND}-pRects-00016", rect__offset=twin((16, 8), (17, 8)), given={"depth": 2}),
    row(f"{COMMAND}-pRects-06937", layerCount=2),
    row(f"{COMMAND}-pRects-06937", layerCount=vk.REMAINING_ARRAY_LAYERS),
    owners=["render pass", "dynamic rendering"],
    rect__offset=(8, 8),
)
def test_secondary_where_it_is_executed(gpu, owner, depth=1, **rect):
    if owner == "render pass":
        primary = gpu.in_render_pass(renderArea=AREA, contents=vk.SUBPASS_CONTENTS_SECONDARY_COMMAND_BUFFERS)
        inheritance = {"renderPass": primary.render_pass}
    else:
        flags = vk.RENDERING_CONTENTS_SECONDARY_COMMAND_BUFFERS_BIT
        primary = gpu.in_rendering(renderArea=AREA, flags=flags)
        formats = vk.CommandBufferInheritanceRenderingInfo(pColorAttachmentFormats=[s.RGBA], rasterizationSamples=1)
        inheritance = {"pNext": [formats]}
    chain = [*(continuing(gpu, **inheritance) for _ in range(depth)), primary]
    clear(gpu, chain[0], rect)
    for inner, outer in itertools.pairwise(chain):
        gpu.vkCmdExecuteCommands(outer, [gpu.end(inner)])
