from tests.support import row, rows, twin, vk

from . import scenes as s
from .scenes import BEGIN, BEGIN2


def destroy(gpu, view, gone):
    if gone:
        gpu.destroy(view if gone == "view" else view.info.image)


@rows(
    row("framebuffer-parameter", gone="view", says="attachment 0"),
    row("framebuffer-parameter", gone="image", says="an image that has been destroyed"),
    row("VkRenderPassAttachmentBeginInfo-pAttachments-parameter", gone="image", given={"imageless": True}),
    owners={BEGIN: "VkRenderPassBeginInfo", BEGIN2: "VkRenderPassBeginInfo"},
)
def test_framebuffer(gpu, owner, gone=None, imageless=False):
    render_pass, view = s.render_pass(gpu), s.view(gpu, usage=s.COLOR_USAGE, formats=[s.RGBA])
    given, chain = {"pAttachments": [view]}, []
    if imageless:
        given = s.imageless([view])
        chain = [vk.RenderPassAttachmentBeginInfo(pAttachments=[view])]
    framebuffer = gpu.framebuffer(render_pass, **given)
    destroy(gpu, view, gone)
    s.begin(gpu, owner, gpu.recording(), render_pass, framebuffer, pNext=chain)


@rows(
    row("imageView-parameter", member=twin(None, "imageView")),
    row("resolveImageView-parameter", member=twin(None, "resolveImageView")),
    owners="VkRenderingAttachmentInfo",
)
def test_rendering(gpu, owner, member):
    color = s.target(gpu, {"samples": 4}, {})
    destroy(gpu, color.get(member), member and "image")
    s.rendering(gpu, [color | {"image": None}])


@rows(row("VkRenderingAttachmentInfo-imageView-parameter", stale=True, says="with its swapchain"))
def test_recreated_swapchain(gpu, stale=False):
    old = gpu.swapchain()
    new = gpu.swapchain(surface=old.info.surface, oldSwapchain=old)
    part = {"aspectMask": vk.IMAGE_ASPECT_COLOR_BIT, "levelCount": 1, "layerCount": 1}
    image = (old if stale else new).images[0]
    view = gpu.vkCreateImageView(
        image=image, viewType=vk.IMAGE_VIEW_TYPE_2D, format=old.info.imageFormat, subresourceRange=part
    )
    gpu.destroy(old)
    s.rendering(gpu, [{"image": None, "imageView": view}], renderArea=s.rect(width=1, height=1))
