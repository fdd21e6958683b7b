from tests.support import row, rows, twin, valid, vk

from . import scenes as s
from .scenes import BGRA, D24S8, RGBA, rect

EXECUTE = "vkCmdExecuteCommands"
CONTINUES = vk.COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT
SECONDARIES, CUSTOM_FLAG = vk.RENDERING_CONTENTS_SECONDARY_COMMAND_BUFFERS_BIT, vk.RENDERING_CUSTOM_RESOLVE_BIT_EXT


def secondary(gpu, *chain, **inheritance):
    return gpu.executable(secondary=True, flags=CONTINUES, pInheritanceInfo=inheritance | {"pNext": list(chain)})


def formats(**members):
    return vk.CommandBufferInheritanceRenderingInfo(**{"rasterizationSamples": 1} | members)


@rows(
    row("flags-10617", inherited=s.tiles(0)),
    row("flags-10618", created=s.tiles(0)),
    row("flags-10619", inherited=s.tiles(apron=(1, 1))),
    owners="VkCommandBufferBeginInfo",
)
def test_inherited_tile_shading(gpu, owner, created=None, inherited=None):
    secondary(gpu, inherited or s.tiles(), renderPass=s.render_pass(gpu, pNext=[created or s.tiles()]))


@rows(
    row("pCommandBuffers-10620", inherited=s.tiles(0)),
    row("pCommandBuffers-10623", actual=s.tiles(0)),
    row("tileApronSize-10622", actual=s.tiles(apron=(1, 1))),
    row("pCommandBuffers-10621", inherited=twin(s.tiles(s.TILES | s.PER_TILE), s.tiles()), given={"per_tile": True}),
    row("pCommandBuffers-10624", inherited=s.tiles(s.TILES | s.PER_TILE)),
    owners=EXECUTE,
)
def test_tiles(gpu, owner, actual=None, inherited=None, per_tile=False):
    flags = SECONDARIES | vk.RENDERING_CONTENTS_INLINE_BIT_KHR
    commands = s.rendering(gpu, (), flags=flags, pNext=[actual or s.tiles()])
    if per_tile:
        gpu.vkCmdBeginPerTileExecutionQCOM(commands, {})
    gpu.call(owner, commands, [secondary(gpu, formats(), inherited or s.tiles())])


@rows(
    row("pNext-02865", inherits=False),
    row("pNext-02866", transform=vk.SURFACE_TRANSFORM_ROTATE_180_BIT_KHR),
    row("pNext-02867", renderArea=rect(width=32)),
    owners=EXECUTE,
)
def test_transform(gpu, owner, inherits=True, **changes):
    render_pass = s.render_pass(gpu, flags=vk.RENDER_PASS_CREATE_TRANSFORM_BIT_QCOM)
    turned = [vk.RenderPassTransformBeginInfoQCOM(transform=1)]
    commands = s.begin(gpu, s.BEGIN, gpu.recording(), render_pass, gpu.framebuffer(render_pass), 1, pNext=turned)
    expected = vk.CommandBufferInheritanceRenderPassTransformInfoQCOM(
        **{"transform": 1, "renderArea": rect()} | changes
    )
    gpu.call(owner, commands, [secondary(gpu, *[expected] * inherits, renderPass=render_pass)])


BEGUN = {"begun": True, "customResolve": True, "samples": 1}


@rows(
    row("pCommandBuffers-11500", chained=False),
    row("pCommandBuffers-11501", chained=twin(False, True), given={"flags": 0, "resolved": ()}),
    row("pCommandBuffers-11502", customResolve=False, given=BEGUN),
    row("pCommandBuffers-11503", customResolve=True),
    row("colorAttachmentCount-11532", pColorAttachmentFormats=[RGBA, RGBA]),
    row("resolveImageView-11533", pColorAttachmentFormats=[BGRA]),
    row("resolveImageView-11534", pColorAttachmentFormats=[RGBA], given={"resolved": ()}),
    row("pStencilAttachment-11536", stencilAttachmentFormat=s.S8, given={"resolved": ["stencil"]}),
    row("pDepthAttachment-11537", depthAttachmentFormat=D24S8),
    row("pStencilAttachment-11538", stencilAttachmentFormat=D24S8),
    row("resolveImageView-11526", samples=4, given=BEGUN),
    row("pDepthAttachment-11527", samples=4, given=BEGUN | {"resolved": ["depth"]}),
    row("pStencilAttachment-11528", samples=4, given=BEGUN | {"resolved": ["stencil"]}),
    owners=EXECUTE,
)
def test_custom_resolve(
    gpu, owner, flags=CUSTOM_FLAG, resolved=("color",), begun=False, chained=True, samples=4, **changes
):
    def resolve(role, vk_format):
        target = {"resolveImageView": s.view(gpu, vk_format), "resolveImageLayout": s.GENERAL}
        nothing = {"resolveMode": 0, "resolveImageView": 0}
        return target | {"resolveMode": vk.RESOLVE_MODE_CUSTOM_BIT_EXT} if role in resolved else nothing

    color = {"image": {"samples": 4}} | resolve("color", RGBA)
    depth = {"image": {"format": D24S8, "samples": 4}} | resolve("depth", D24S8)
    contents = SECONDARIES | vk.RENDERING_CONTENTS_INLINE_BIT_KHR
    commands = s.rendering(gpu, [color], depth, resolve("stencil", D24S8), flags=flags | contents)
    if begun:
        gpu.vkCmdBeginCustomResolveEXT(commands, {})
    rendered = {"pColorAttachmentFormats": [RGBA], "depthAttachmentFormat": D24S8, "stencilAttachmentFormat": D24S8}
    targets = {f"{role}AttachmentFormat": D24S8 for role in ("depth", "stencil") if role in resolved}
    targets["pColorAttachmentFormats"] = [RGBA if "color" in resolved else 0]
    custom = [vk.CustomResolveCreateInfoEXT(**targets | changes)] * chained
    gpu.call(owner, commands, [secondary(gpu, formats(flags=flags, rasterizationSamples=samples, **rendered), *custom)])


@rows(row("pNext-09299", number=8), row("pNext-09300", samples=4), owners=EXECUTE, **s.NULL_COLOR)
def test_external_format(gpu, owner, number=7, samples=1):
    mode = vk.RESOLVE_MODE_EXTERNAL_FORMAT_DOWNSAMPLE_BIT_ANDROID
    commands = s.rendering(gpu, [{"image": None, "resolve": {"external": 7}, "resolveMode": mode}], flags=SECONDARIES)
    rendered = formats(pColorAttachmentFormats=[0], rasterizationSamples=samples)
    gpu.call(owner, commands, [secondary(gpu, rendered, vk.ExternalFormatANDROID(externalFormat=number))])


@rows(
    row("commandBuffer-09445", semaphores=0),
    row("commandBuffer-09445", semaphores=0, given={"nested": True}),
    row("pNext-09446", semaphores=2),
    valid("a resumed instance has no further stripes", parts=(vk.RENDERING_SUSPENDING_BIT, vk.RENDERING_RESUMING_BIT)),
    owners="VkCommandBufferSubmitInfo",
)
def test_stripes(gpu, owner, semaphores=1, nested=False, parts=(0,)):
    commands = striped = gpu.recording(secondary=nested)
    for flags in parts:
        stripes = vk.RenderPassStripeBeginInfoARM(pStripeInfos=[{"stripeArea": rect()}])
        gpu.vkCmdEndRendering(s.rendering(gpu, (), commands=striped, flags=flags, pNext=[stripes]))
    if nested:
        commands = gpu.recording()
        gpu.vkCmdExecuteCommands(commands, [gpu.end(striped)])
    signals = [{"semaphore": gpu.semaphore()} for _ in range(semaphores)]
    chain = [vk.RenderPassStripeSubmitInfoARM(pStripeSemaphoreInfos=signals)] if signals else []
    gpu.vkQueueSubmit2(gpu.queue(), [{"pCommandBufferInfos": [{"commandBuffer": gpu.end(commands), "pNext": chain}]}])
