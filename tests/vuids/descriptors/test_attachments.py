"""Descriptors that lead to an attachment of the subpass."""

from pyvalidation.vuids.knowledge import descriptor_kinds as kinds
from tests.support import row, rows, twin, valid, vk
from tests.vuids.draws import scenes as draws
from tests.vuids.render_passes import scenes as passes

from .scenes import FRAGMENT, SHADER_USAGE, binding, image_view
from .work import DEVICE, GENERAL, fill, new_set, prepared, use

OWNERS = draws.DRAWS
OUTPUT = (
    "layout(location = 0) out vec4 color; layout(binding = 0%s) uniform %s it; void main() { color = vec4(1); %s; }"
)
FETCH = OUTPUT % ("", "sampler2D", "texelFetch(it, ivec2(0), 0)")
FETCH_STENCIL = OUTPUT % ("", "usampler2D", "texelFetch(it, ivec2(0), 0)")
STORE = OUTPUT % (", rgba8", "image2D", "imageStore(it, ivec2(0), vec4(0))")
INPUT = OUTPUT % (", input_attachment_index = 0", "subpassInput", "subpassLoad(it)")
LOAD, CLEAR = vk.ATTACHMENT_LOAD_OP_LOAD, vk.ATTACHMENT_LOAD_OP_CLEAR
LOOP = vk.PIPELINE_CREATE_COLOR_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT


def feed_color(gpu, owner, level=1, levels=1, kind=kinds.COMBINED, load=LOAD, **changes):
    image = gpu.bound_image(usage=SHADER_USAGE | vk.IMAGE_USAGE_COLOR_ATTACHMENT_BIT, mipLevels=2)
    view = gpu.image_view(image, subresourceRange__baseMipLevel=level, subresourceRange__levelCount=levels)
    held = {"sampler": gpu.sampler(), "imageView": view, "imageLayout": GENERAL}
    colors = [{"imageView": gpu.image_view(image), "loadOp": load}]
    use(gpu, owner, FETCH if kind == kinds.COMBINED else STORE, kind, held, colors=colors, **changes)


@rows(
    row("None-12338", level=0, says="colour attachment"),
    row("None-10795", load=CLEAR, given={"level": 0, "pColorBlendState__pAttachments": [{}]}),
    row("None-06537", level=0, given={"kind": kinds.STORAGE_IMAGE}),
    owners=OWNERS,
    device=DEVICE,
)
def test_color(gpu, owner, **changes):
    feed_color(gpu, owner, **changes)


@rows(
    valid("a feedback loop", flags=LOOP),
    valid("a view that has another level to read", levels=2),
    row("VUID-vkCmdDraw-None-12338", ATTACHMENT_FEEDBACK_LOOP_ENABLE_EXT=twin(vk.IMAGE_ASPECT_COLOR_BIT, 0)),
    valid("masked", pColorBlendState__pAttachments=[{}]),
    device=DEVICE,
)
def test_color_that_may_be_read(gpu, **changes):
    feed_color(gpu, "vkCmdDraw", level=0, **changes)


@rows(row("None-12338", level=0), owners=["vkCmdDraw"], device=DEVICE)
def test_a_set_that_was_fit_in_the_instance_before(gpu, owner, level=1):
    image = gpu.bound_image(usage=SHADER_USAGE | vk.IMAGE_USAGE_COLOR_ATTACHMENT_BIT, mipLevels=2)
    view = gpu.image_view(image, subresourceRange__baseMipLevel=level)
    held = {"sampler": gpu.sampler(), "imageView": view, "imageLayout": GENERAL}
    work = use(gpu, owner, FETCH, kinds.COMBINED, held)
    gpu.vkCmdEndRendering(work.commands)
    passes.rendering(gpu, [{"imageView": gpu.image_view(image)}], commands=work.commands)
    work.run()


FACE = {"passOp": vk.STENCIL_OP_REPLACE, "compareOp": vk.COMPARE_OP_ALWAYS, "writeMask": 1}


@rows(
    row("None-10796", load=CLEAR, given={"state": {}}),
    row("None-10797", load=CLEAR, given={"state": {}, "aspect": vk.IMAGE_ASPECT_STENCIL_BIT}),
    row("None-12339", state=twin({"depthTestEnable": 1}, {"depthTestEnable": 1, "depthWriteEnable": 1})),
    row(
        "None-12340",
        state=twin({"stencilTestEnable": 1}, {"stencilTestEnable": 1, "front": FACE, "back": FACE}),
        given={"aspect": vk.IMAGE_ASPECT_STENCIL_BIT},
    ),
    owners=OWNERS,
    device=DEVICE,
)
def test_depth_stencil(gpu, owner, state, aspect=vk.IMAGE_ASPECT_DEPTH_BIT, load=LOAD):
    image = gpu.bound_image(format=draws.DEPTH_FORMAT)
    view = gpu.image_view(image, subresourceRange__aspectMask=aspect)
    held = {"sampler": gpu.sampler(), "imageView": view, "imageLayout": GENERAL}
    source = FETCH if aspect == vk.IMAGE_ASPECT_DEPTH_BIT else FETCH_STENCIL
    depth = draws.DEPTH | {"imageView": gpu.image_view(image), "loadOp": load}
    use(gpu, owner, source, kinds.COMBINED, held, depth=depth, stencil={}, pDepthStencilState=state)


@rows(row("None-07469", other_format=True, says="input attachment 0"), owners=OWNERS, device=DEVICE)
def test_input(gpu, owner, other_format=False):
    subpass = passes.subpass(colors=[0], inputs=[1])
    render_pass = gpu.render_pass(
        pAttachments=[passes.attachment(), passes.attachment(initialLayout=GENERAL)], pSubpasses=[subpass]
    )
    view = image_view(gpu, {"format": vk.FORMAT_R16G16B16A16_SFLOAT if other_format else passes.RGBA})
    target = new_set(gpu, binding(kinds.INPUT_ATTACHMENT, stageFlags=FRAGMENT))
    fill(gpu, target, kinds.INPUT_ATTACHMENT, {"imageView": view, "imageLayout": GENERAL})
    prepared(gpu, owner, INPUT, target, render_pass=render_pass).run()


@rows(row("pDepthInputAttachmentIndex-09595", other_format=True), owners=OWNERS, device=DEVICE)
def test_local_read(gpu, owner, other_format=False):
    usage = {"usage": SHADER_USAGE | vk.IMAGE_USAGE_COLOR_ATTACHMENT_BIT}
    attached, other = image_view(gpu, usage), image_view(gpu, usage | {"format": vk.FORMAT_R16G16B16A16_SFLOAT})
    target = new_set(gpu, binding(kinds.INPUT_ATTACHMENT, stageFlags=FRAGMENT))
    fill(
        gpu, target, kinds.INPUT_ATTACHMENT, {"imageView": other if other_format else attached, "imageLayout": GENERAL}
    )
    prepared(gpu, owner, INPUT, target, colors=[{"imageView": attached}]).run()
