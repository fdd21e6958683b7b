"""The dependencies of render pass objects, and the order within a subpass."""

from tests.support import row, rows, twin, valid, vk
from tests.vuids.draws.scenes import Scene, writing
from tests.vuids.render_passes.scenes import D32, EXTERNAL, LOAD, attachment, ref, rendering, subpass

from .scenes import (
    ALL,
    COPY,
    DEVICE,
    EARLY,
    FRAGMENT,
    FULL,
    GENERAL,
    LATE,
    LOADED,
    OUTPUT,
    RAW,
    READ,
    RRW,
    STORED,
    TRANSFER,
    VERTEX,
    WAR,
    WAW,
    WRITE,
    WRR,
    WRW,
    barrier,
    bound_scene,
    clear_attachment,
    dependency,
    download,
    framebuffer_for,
    masks,
    run,
    upload,
)

COLOR_LAYOUT, READ_ONLY = vk.IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL, vk.IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL
NO_STORE, BY_REGION = vk.ATTACHMENT_STORE_OP_NONE, vk.DEPENDENCY_BY_REGION_BIT
TO_INPUT = (OUTPUT, WRITE, FRAGMENT, READ)
KEPT = attachment(loadOp=LOAD, initialLayout=GENERAL)


def read_input(gpu, commands, framebuffer, index=0, layout=GENERAL, **changes):
    """Records a draw, and gives its scene."""
    source = "layout(binding = 0, input_attachment_index = 0) uniform subpassInput i;"
    if "colors" in changes:
        source += "layout(location = 0) out vec4 color; void main() { color = subpassLoad(i); }"
    else:
        source += "void main() { if (subpassLoad(i).x > 0) discard; }"
    written = {"pImageInfo": [{"imageView": framebuffer.info.pAttachments[0], "imageLayout": layout}]}
    place = {"commands": commands, "render_pass": framebuffer.info.renderPass, "subpass": index, "colors": ()}
    kind, stage = vk.DESCRIPTOR_TYPE_INPUT_ATTACHMENT, vk.SHADER_STAGE_FRAGMENT_BIT
    scene = bound_scene(gpu, "vkCmdDraw", kind, stage, source, written, **place | changes)
    scene.run()
    return scene


def continuing(gpu, commands, index=0):
    flags, inherited = (
        vk.COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT,
        {"renderPass": commands.render_pass, "subpass": index},
    )
    return gpu.recording(secondary=True, flags=flags, pInheritanceInfo=inherited)


@rows(
    row(WAW, into=[], says="implicit subpass dependency"),
    row(RAW, into=[(TRANSFER, WRITE, OUTPUT, 0)]),
    row(RAW, out_of=[], says="in a layout transition"),
    row(WAW, out_of=[(OUTPUT, 0, TRANSFER, READ)]),
    row(RAW, out_of=[], given={"layout": GENERAL}, says="in a store operation"),
    valid("a barrier after the implicit dependency", out_of=[], after=[FULL]),
    device=DEVICE,
)
def test_external_dependencies(gpu, into=(LOADED,), out_of=(STORED,), layout=COLOR_LAYOUT, after=()):
    dependencies = [dependency(EXTERNAL, 0, each) for each in into] + [dependency(0, EXTERNAL, each) for each in out_of]
    framebuffer, (image,) = framebuffer_for(gpu, [KEPT], [subpass([ref(0, layout)])], dependencies)
    upload(gpu, commands := gpu.recording(), image)
    gpu.vkCmdEndRenderPass(gpu.in_render_pass(commands, framebuffer))
    barrier(gpu, commands, *after)
    download(gpu, commands, image)
    run(gpu, commands)


@rows(row(WAW, given_masks=twin((LATE, WRITE, EARLY, WRITE), (EARLY, WRITE, EARLY, WRITE))), device=DEVICE)
def test_one_depth_buffer_for_two_frames(gpu, given_masks):
    described = [attachment(D32, initialLayout=GENERAL)]
    framebuffer, _ = framebuffer_for(gpu, described, [subpass(depth=0)], [dependency(EXTERNAL, 0, given_masks)])
    for _ in range(2):
        gpu.vkCmdEndRenderPass(commands := gpu.in_render_pass(None, framebuffer))
        run(gpu, commands)


@rows(
    row(WRW, source=twin(0, EXTERNAL), says="put a subpass dependency"),
    row(WRW, source=twin(0, EXTERNAL), given={"by_secondary": True}, says="vkCmdClearAttachments(): it writes"),
    device=DEVICE,
)
def test_two_subpasses_write_one_attachment(gpu, source, by_secondary=False):
    dependencies = [dependency(source, 1, (OUTPUT, WRITE, OUTPUT, WRITE))]
    framebuffer, _ = framebuffer_for(gpu, [attachment(initialLayout=GENERAL)], [subpass([0])] * 2, dependencies)
    clear_attachment(gpu, commands := gpu.in_render_pass(None, framebuffer))
    gpu.vkCmdNextSubpass(commands, int(by_secondary))
    clear_attachment(gpu, inner := continuing(gpu, commands, 1) if by_secondary else commands)
    if by_secondary:
        gpu.vkCmdExecuteCommands(commands, [gpu.end(inner)])
    gpu.vkCmdEndRenderPass(commands)
    run(gpu, commands)


@rows(
    row(RAW, between=(OUTPUT, WRITE, OUTPUT, READ), says="INPUT_ATTACHMENT_READ"),
    row(RRW, between=None),
    row(WAW, between=(OUTPUT, 0, FRAGMENT, READ), given={"layout": READ_ONLY}, says="vkCmdNextSubpass(): it writes"),
    row(RAW, between=(OUTPUT, WRITE, FRAGMENT, 0), given={"layout": READ_ONLY}, says="in a layout transition"),
    row(RAW, after=(FRAGMENT, 0, COPY, READ), says="vkCmdEndRenderPass writes in a store operation"),
    valid("nothing is stored", after=(FRAGMENT, 0, COPY, READ), storeOp=NO_STORE),
    device=DEVICE,
)
def test_an_input_from_the_last_subpass(gpu, between=TO_INPUT, layout=GENERAL, after=FULL, **changes):
    subpasses, dependencies = (
        [subpass([0]), subpass(inputs=[ref(0, layout)])],
        [dependency(0, 1, between)] if between else [],
    )
    framebuffer, (image,) = framebuffer_for(gpu, [KEPT | changes], subpasses, dependencies)
    clear_attachment(gpu, commands := gpu.in_render_pass(None, framebuffer))
    gpu.vkCmdNextSubpass(commands, 0)
    read_input(gpu, commands, framebuffer, 1, layout)
    gpu.vkCmdEndRenderPass(commands)
    barrier(gpu, commands, after)
    download(gpu, commands, image)
    run(gpu, commands)


@rows(row(WRR, source=twin(0, EXTERNAL)), row(WAR, stage=VERTEX), device=DEVICE)
def test_drawing_over_what_the_last_subpass_reads(gpu, source=0, stage=FRAGMENT):
    dependencies = [dependency(source, 1, (stage, 0, OUTPUT, 0))]
    framebuffer, _ = framebuffer_for(gpu, [KEPT], [subpass(inputs=[0]), subpass([0])], dependencies)
    read_input(gpu, commands := gpu.in_render_pass(None, framebuffer), framebuffer)
    gpu.vkCmdNextSubpass(commands, 0)
    clear_attachment(gpu, commands)
    gpu.vkCmdEndRenderPass(commands)
    run(gpu, commands)


@rows(
    row(RAW, stage=twin(OUTPUT, COPY), says="in a load operation"),
    valid("ordered for the shader", stage=FRAGMENT),
    device=DEVICE,
)
def test_an_input_from_before_the_render_pass(gpu, stage):
    framebuffer, (image,) = framebuffer_for(gpu, [KEPT | {"storeOp": NO_STORE}], [subpass(inputs=[0])])
    upload(gpu, commands := gpu.recording(), image)
    barrier(gpu, commands, (COPY, WRITE, stage, READ))
    read_input(gpu, gpu.in_render_pass(commands, framebuffer), framebuffer)
    gpu.vkCmdEndRenderPass(commands)
    run(gpu, commands)


@rows(row(WAW, inner=twin(OUTPUT, VERTEX), says="vkCmdEndRenderPass(): it writes"), device=DEVICE)
def test_a_final_transition_follows_every_dependency_from_its_subpass(gpu, inner):
    dependencies = [dependency(0, 1, (inner, WRITE, FRAGMENT, 0)), dependency(0, EXTERNAL, (0, 0, ALL, 0))]
    framebuffer, _ = framebuffer_for(gpu, [KEPT], [subpass([ref(0, COLOR_LAYOUT)]), subpass()], dependencies)
    gpu.vkCmdNextSubpass(commands := gpu.in_render_pass(None, framebuffer), 0)
    gpu.vkCmdEndRenderPass(commands)
    run(gpu, commands)


def fence_in(gpu, commands):
    gpu.vkCmdPipelineBarrier2(commands, {"dependencyFlags": BY_REGION, "pMemoryBarriers": [masks(TO_INPUT)]})


IN_ORDER = vk.SUBPASS_DESCRIPTION_RASTERIZATION_ORDER_ATTACHMENT_COLOR_ACCESS_BIT_EXT


@rows(
    row(RAW, barriers=twin([1, 1], [0, 1]), warning=True, says="Only the device"),
    row(RAW, barriers=twin([1, 1], [1, 0]), warning=True),
    row(RAW, barriers=twin([1, 1], [1, 0]), given={"by_secondary": True}, warning=True, says="which vkCmdDraw writes"),
    valid("in rasterization order", barriers=[0, 0], flags=IN_ORDER),
    device=DEVICE,
)
def test_draws_that_read_their_own_attachment(gpu, barriers, flags=0, by_secondary=False):
    subpasses, dependencies = [subpass([0], inputs=[0], flags=flags)], [dependency(0, 0, TO_INPUT, BY_REGION)]
    framebuffer, _ = framebuffer_for(gpu, [KEPT], subpasses, dependencies)
    commands = gpu.in_render_pass(None, framebuffer, contents=int(by_secondary))
    inner = continuing(gpu, commands) if by_secondary else commands
    blending = vk.PIPELINE_COLOR_BLEND_STATE_CREATE_RASTERIZATION_ORDER_ATTACHMENT_ACCESS_BIT_EXT if flags else 0
    scene = read_input(gpu, inner, framebuffer, colors=[{}], pColorBlendState__flags=blending)
    for is_fenced in barriers:
        if is_fenced:
            fence_in(gpu, inner)
        scene.run()
    if by_secondary:
        gpu.vkCmdExecuteCommands(commands, [gpu.end(inner)])
    gpu.vkCmdEndRenderPass(commands)
    run(gpu, commands)


@rows(row(RAW, is_inside=True, says="does not apply to the later read"), device=DEVICE)
def test_a_barrier_in_a_subpass_ends_with_it(gpu, is_inside=False):
    dependencies = [dependency(0, 0, TO_INPUT, BY_REGION)]
    framebuffer, _ = framebuffer_for(gpu, [KEPT | {"storeOp": NO_STORE}], [subpass([0])], dependencies)
    commands = gpu.in_render_pass(None, framebuffer)
    Scene(gpu, "vkCmdDraw", commands=commands, render_pass=commands.render_pass, code=writing(0)).run()
    if is_inside:
        fence_in(gpu, commands)
    gpu.vkCmdEndRenderPass(commands)
    barrier(gpu, commands, *[TO_INPUT] * (not is_inside))
    source = "layout(binding = 0) uniform sampler2D s; void main() { if (texture(s, vec2(0)).x > 0) discard; }"
    sampled = {"sampler": gpu.sampler(), "imageView": framebuffer.info.pAttachments[0], "imageLayout": GENERAL}
    kind, stage = vk.DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, vk.SHADER_STAGE_FRAGMENT_BIT
    rendering(gpu, colors=(), commands=commands)
    bound_scene(gpu, "vkCmdDraw", kind, stage, source, {"pImageInfo": [sampled]}, commands=commands, colors=()).run()
    gpu.vkCmdEndRendering(commands)
    run(gpu, commands)
