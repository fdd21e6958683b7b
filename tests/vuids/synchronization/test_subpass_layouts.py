"""The layout that each subpass gives an attachment, as a draw that reads it finds it."""

from pyvalidation.vuids.knowledge import descriptor_kinds as kinds
from tests.support import row, rows, twin, valid, vk
from tests.vuids.descriptors.scenes import FRAGMENT, binding
from tests.vuids.descriptors.work import DEVICE, fill, new_set, prepared
from tests.vuids.render_passes import scenes as s
from tests.vuids.render_passes.scenes import layouts

DEPTH, STENCIL = vk.IMAGE_ASPECT_DEPTH_BIT, vk.IMAGE_ASPECT_STENCIL_BIT
READ = "layout(binding = 0, input_attachment_index = 0) uniform %ssubpassInput it; void main() { subpassLoad(it); }"
WRONG = "vkCmdDraw-None-09600"
APART = {"vk_format": s.D24S8, "layout": layouts.DEPTH_READ_ONLY, "of_stencil": s.GENERAL}


def three_subpasses(gpu, vk_format, layout, of_stencil, aspect):
    """The first renders to the attachment. The second reads it in `layout`, and the third in the general one."""
    own = [vk.AttachmentReferenceStencilLayout(stencilLayout=of_stencil)] if of_stencil else []
    first = s.subpass([0]) if vk_format == s.RGBA else s.subpass(depth=0)
    second = s.subpass(inputs=[s.ref(0, layout, aspectMask=aspect, pNext=own)])
    third = s.subpass(inputs=[s.ref(0, aspectMask=aspect)])
    order = [s.dependency(0, 1), s.dependency(1, 2)]
    return s.render_pass(gpu, s.CREATE2, [s.attachment(vk_format)], [first, second, third], order)


@rows(
    row(WRONG, written=twin(layouts.SHADER_READ_ONLY, s.GENERAL), says="is in VK_IMAGE_LAYOUT_SHADER_READ_ONLY"),
    row(WRONG, number=twin(1, 2), says="is in VK_IMAGE_LAYOUT_GENERAL"),
    row(WRONG, number=twin(1, 2), given={"secondary": True}),
    row(WRONG, written=twin(layouts.DEPTH_READ_ONLY, s.GENERAL), given=APART | {"aspect": DEPTH}),
    row(WRONG, written=twin(s.GENERAL, layouts.STENCIL_READ_ONLY), given=APART | {"aspect": STENCIL}),
    valid("another name of the layout", layout=layouts.READ_ONLY),
    device=DEVICE,
)
def test_input_attachment(
    gpu,
    number=1,
    written=layouts.SHADER_READ_ONLY,
    layout=layouts.SHADER_READ_ONLY,
    of_stencil=None,
    vk_format=s.RGBA,
    aspect=vk.IMAGE_ASPECT_COLOR_BIT,
    secondary=False,
):
    render_pass = three_subpasses(gpu, vk_format, layout, of_stencil, aspect)
    framebuffer = gpu.framebuffer(render_pass)
    view = gpu.image_view(framebuffer.info.pAttachments[0].info.image, subresourceRange__aspectMask=aspect)
    target = new_set(gpu, binding(kinds.INPUT_ATTACHMENT, stageFlags=FRAGMENT))
    fill(gpu, target, kinds.INPUT_ATTACHMENT, {"imageView": view, "imageLayout": written})
    commands = primary = gpu.in_render_pass(framebuffer=framebuffer)
    for _ in range(number):
        gpu.vkCmdNextSubpass(primary, vk.SUBPASS_CONTENTS_SECONDARY_COMMAND_BUFFERS if secondary else 0)
    if secondary:
        continued = {"renderPass": render_pass, "subpass": number}
        flags = vk.COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT
        commands = gpu.recording(secondary=True, flags=flags, pInheritanceInfo=continued)
    source = READ % ("u" if aspect == STENCIL else "")
    prepared(gpu, "vkCmdDraw", source, target, render_pass=render_pass, commands=commands, subpass=number).run()
    if secondary:
        gpu.vkCmdExecuteCommands(primary, [gpu.end(commands)])
