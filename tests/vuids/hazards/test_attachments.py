"""Render pass objects and dynamic rendering."""

from tests.support import fires, row, rows, twin, valid, vk
from tests.vuids.draws.scenes import Scene
from tests.vuids.render_passes import scenes as passes
from tests.vuids.render_passes.scenes import D32, EXTERNAL, LOAD, attachment, ref, subpass

from .scenes import (
    COPY,
    DEVICE,
    EARLY,
    FULL,
    GENERAL,
    LATE,
    OUTPUT,
    RAW,
    READ,
    TRANSFER,
    WAR,
    WAW,
    WRITE,
    barrier,
    download,
    masks,
    run,
    settle,
    upload,
)  # fmt: skip

NO_LOAD, NO_STORE = vk.ATTACHMENT_LOAD_OP_NONE, vk.ATTACHMENT_STORE_OP_NONE
COLOR_LAYOUT = vk.IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL
UNTOUCHED = {"loadOp": NO_LOAD, "storeOp": NO_STORE}
STORED, LOADED = (OUTPUT, WRITE, TRANSFER, READ), (TRANSFER, WRITE, OUTPUT, READ)
CLEARED = {"aspectMask": 1}, {"rect": passes.rect(), "layerCount": 1}


def begin_rendering(gpu, commands, image, flags=0, area=None, view=None, **operations):
    target = {"imageView": view or gpu.image_view(image), "imageLayout": GENERAL} | operations
    info = {"flags": flags, "renderArea": area or passes.rect(), "layerCount": 1, "pColorAttachments": [target]}
    gpu.vkCmdBeginRendering(commands, info)


@rows(
    row(RAW, before=[], says="in a load operation"),
    row(WAW, before=[], given={"loadOp": passes.CLEAR}),
    row(RAW, after=[], says="in a store operation"),
    row(RAW, work=twin(None, "draw"), given={"after": [], "before": [FULL]} | UNTOUCHED, says="vkCmdDraw"),
    row(WAW, work=twin(None, "clear"), given={"before": []} | UNTOUCHED),
    row(RAW, area=twin(passes.rect(4, 0, 8), passes.rect(3, 0, 8)), given={"before": [], "after": []}),
    device=DEVICE,
)
def test_dynamic_rendering(gpu, before=(LOADED,), after=(STORED,), work=None, **operations):
    (image,), commands = settle(gpu, gpu.bound_image()), gpu.recording()
    upload(gpu, commands, image)
    barrier(gpu, commands, *before)
    begin_rendering(gpu, commands, image, **operations)
    if work == "draw":
        Scene(gpu, "vkCmdDraw", commands=commands).run()
    elif work == "clear":
        gpu.vkCmdClearAttachments(commands, [CLEARED[0]], [CLEARED[1]])
    gpu.vkCmdEndRendering(commands)
    barrier(gpu, commands, *after, (COPY, WRITE, COPY, READ))
    download(gpu, commands, image)
    run(gpu, commands)


@fires(RAW, device=DEVICE)
def test_a_resumed_instance_is_one_with_the_suspended(gpu, broken):
    (image,), both = settle(gpu, gpu.bound_image()), [gpu.recording(), gpu.recording()]
    view = gpu.image_view(image)
    for commands, flags in zip(both, (vk.RENDERING_SUSPENDING_BIT, vk.RENDERING_RESUMING_BIT), strict=True):
        begin_rendering(gpu, commands, image, 0 if broken else flags, view=view)
        gpu.vkCmdEndRendering(commands)
    run(gpu, *both)


@fires(RAW, device=DEVICE)
def test_resolve(gpu, broken):
    (samples, image), commands = settle(gpu, gpu.bound_image(samples=4), gpu.bound_image()), gpu.recording()
    resolve = {"resolveImageView": gpu.image_view(image), "resolveImageLayout": GENERAL}
    begin_rendering(gpu, commands, samples, resolveMode=vk.RESOLVE_MODE_AVERAGE_BIT, **resolve)
    gpu.vkCmdEndRendering(commands)
    barrier(gpu, commands, *[STORED] * (not broken))
    download(gpu, commands, image)
    run(gpu, commands)


def dependency(source, destination, given):
    return {"srcSubpass": source, "dstSubpass": destination} | masks(given)


def framebuffer_for(gpu, attachments, subpasses, dependencies):
    made = gpu.framebuffer(passes.render_pass(gpu, passes.CREATE, attachments, subpasses, dependencies))
    return made, settle(gpu, *(view.info.image for view in made.info.pAttachments))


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
    described = [attachment(loadOp=LOAD, initialLayout=GENERAL)]
    framebuffer, (image,) = framebuffer_for(gpu, described, [subpass([ref(0, layout)])], dependencies)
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
    row("SYNC-HAZARD-WRITE-RACING-WRITE", source=twin(0, EXTERNAL), says="put a subpass dependency"),
    row("SYNC-HAZARD-WRITE-RACING-WRITE", source=twin(0, EXTERNAL), given={"by_secondary": True}),
    device=DEVICE,
)
def test_two_subpasses_write_one_attachment(gpu, source, by_secondary=False):
    dependencies = [dependency(source, 1, (OUTPUT, WRITE, OUTPUT, WRITE))]
    framebuffer, _ = framebuffer_for(gpu, [attachment(initialLayout=GENERAL)], [subpass([0])] * 2, dependencies)
    commands = inner = gpu.in_render_pass(None, framebuffer)
    gpu.vkCmdClearAttachments(commands, [CLEARED[0]], [CLEARED[1]])
    gpu.vkCmdNextSubpass(commands, int(by_secondary))
    if by_secondary:
        inherited = {"renderPass": commands.render_pass, "subpass": 1}
        flags = vk.COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT
        inner = gpu.recording(secondary=True, flags=flags, pInheritanceInfo=inherited)
    gpu.vkCmdClearAttachments(inner, [CLEARED[0]], [CLEARED[1]])
    if by_secondary:
        gpu.vkCmdExecuteCommands(commands, [gpu.end(inner)])
    gpu.vkCmdEndRenderPass(commands)
    run(gpu, commands)


@fires(WAR, device=DEVICE)
def test_a_store_after_a_read(gpu, broken):
    (image,), commands = settle(gpu, gpu.bound_image()), gpu.recording()
    download(gpu, commands, image)
    begin_rendering(gpu, commands, image, storeOp=vk.ATTACHMENT_STORE_OP_STORE if broken else NO_STORE)
    gpu.vkCmdEndRendering(commands)
    run(gpu, commands)
