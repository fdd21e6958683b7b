import itertools

from tests.support import Family, row, rows, twin, valid, vk
from tests.vuids.synchronization.barriers import BUFFER, GENERAL, IMAGE, PIPELINE_BARRIERS, WAITS, record

OUTPUT, FRAGMENT = vk.PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT, vk.PIPELINE_STAGE_FRAGMENT_SHADER_BIT
VERTEX, COMPUTE = vk.PIPELINE_STAGE_VERTEX_SHADER_BIT, vk.PIPELINE_STAGE_COMPUTE_SHADER_BIT
BY_REGION, VIEW_LOCAL = vk.DEPENDENCY_BY_REGION_BIT, vk.DEPENDENCY_VIEW_LOCAL_BIT
WRITE, INPUT = vk.ACCESS_COLOR_ATTACHMENT_WRITE_BIT, vk.ACCESS_INPUT_ATTACHMENT_READ_BIT
LOCAL_READ, TARGET = vk.IMAGE_LAYOUT_RENDERING_LOCAL_READ, vk.IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL
FEEDBACK = {"srcStageMask": OUTPUT, "dstStageMask": FRAGMENT, "flags": BY_REGION}
SELF = {
    "srcStageMask": OUTPUT,
    "dstStageMask": FRAGMENT,
    "srcAccessMask": WRITE,
    "dstAccessMask": INPUT,
    "dependencyFlags": BY_REGION,
}
UNCOVERED = "None-07889"
TRANSFER = {"srcQueueFamilyIndex": Family.UNIVERSAL, "dstQueueFamilyIndex": Family.COMPUTE}
NO_LOCAL_READ = {"without": "dynamicRenderingLocalRead"}
TILE_IMAGES = tuple(f"shaderTileImage{aspect}ReadAccess" for aspect in ("Color", "Depth", "Stencil"))
ALL_FOUR = [*PIPELINE_BARRIERS, *WAITS]


def in_subpass(gpu, dependencies=(SELF,), reads=True, samples=(1,), contents=vk.SUBPASS_CONTENTS_INLINE, **subpass):
    """Attachment 0 is written, and read as an input."""
    attachment = {"format": vk.FORMAT_R8G8B8A8_UNORM, "initialLayout": GENERAL, "finalLayout": GENERAL}
    first = [{"layout": GENERAL}]
    render_pass = gpu.render_pass(
        pAttachments=[attachment | {"samples": count} for count in samples],
        pSubpasses=[{"pColorAttachments": first, "pInputAttachments": first * reads} | subpass],
        pDependencies=list(dependencies),
    )
    commands = gpu.in_render_pass(framebuffer=gpu.framebuffer(render_pass), contents=contents)
    return commands, [view.info.image for view in commands.framebuffer.info.pAttachments]


def inside(gpu, command, commands, image, **changes):
    changes = FEEDBACK | {"flags": BY_REGION * (command in PIPELINE_BARRIERS)} | changes
    record(gpu, command, commands, **changes, **{"image": image} if changes.get("array") == IMAGE else {})


IMAGES = {"array": IMAGE}


@rows(
    row(UNCOVERED, subpass={"dependencies": ()}),
    row(UNCOVERED, dstStageMask=twin(OUTPUT, vk.PIPELINE_STAGE_EARLY_FRAGMENT_TESTS_BIT)),
    row(UNCOVERED, dstAccessMask=twin(INPUT, vk.ACCESS_SHADER_WRITE_BIT)),
    row(UNCOVERED, flags=0, given={"srcStageMask": VERTEX}),
    valid(
        "any read",
        subpass={"dependencies": [SELF | {"dstAccessMask": vk.ACCESS_MEMORY_READ_BIT}]},
        dstAccessMask=vk.ACCESS_SHADER_READ_BIT,
    ),
    row("bufferMemoryBarrierCount-01178", array=BUFFER),
    row("image-04073", subpass={"reads": False}, given=IMAGES),
    row("None-07890", dstStageMask=VERTEX, also=UNCOVERED),
    row("dependencyFlags-07891", flags=0, also=UNCOVERED),
    row("None-07892", srcStageMask=COMPUTE, also=UNCOVERED),
    row("oldLayout-01181", newLayout=TARGET, given=IMAGES, owners=ALL_FOUR),
    row("srcQueueFamilyIndex-01182", **TRANSFER, given=IMAGES, owners=[*PIPELINE_BARRIERS, WAITS[1]]),
    row("srcQueueFamilyIndex-01182", **TRANSFER, given=IMAGES, also="srcQueueFamilyIndex-02803", owners=WAITS[0]),
    row("oldLayout-10758", oldLayout=TARGET, newLayout=TARGET, given=IMAGES, owners="vkCmdPipelineBarrier"),
    owners=PIPELINE_BARRIERS,
)
def test_subpass(gpu, owner, subpass=None, **changes):
    commands, images = in_subpass(gpu, **subpass or {})
    inside(gpu, owner, commands, images[0], **changes)


@rows(row(("image-09373", "image-09374"), index=twin(0, 1)), owners=ALL_FOUR)
def test_resolve_attachment(gpu, owner, index):
    references = [{"attachment": each, "layout": GENERAL} for each in (0, 1)]
    commands, images = in_subpass(gpu, samples=(4, 1), pResolveAttachments=references[1:], pInputAttachments=references)
    inside(gpu, owner, commands, images[index], array=IMAGE)


@rows(
    row("None-09553", without=twin(NO_LOCAL_READ["without"], (NO_LOCAL_READ["without"], *TILE_IMAGES))),
    row("None-09554", array=BUFFER, given=NO_LOCAL_READ),
    row("None-09586", dstAccessMask=INPUT, given=NO_LOCAL_READ | {"srcAccessMask": WRITE}),
    row("srcStageMask-09556", srcStageMask=VERTEX),
    row("None-07893", flags=twin(BY_REGION | VIEW_LOCAL, BY_REGION), given={"views": 0b11}),
    valid("one view", views=0b10),
    row("image-09555", layout=twin(LOCAL_READ, TARGET), given=IMAGES),
    row("oldLayout-10759", oldLayout=TARGET, newLayout=TARGET, given=IMAGES, owners="vkCmdPipelineBarrier"),
    owners=PIPELINE_BARRIERS,
)
def test_dynamic_rendering(gpu, owner, layout=GENERAL, views=0, **changes):
    usage = vk.IMAGE_USAGE_COLOR_ATTACHMENT_BIT | vk.IMAGE_USAGE_INPUT_ATTACHMENT_BIT
    image = gpu.bound_image(usage=usage, arrayLayers=2)
    view = gpu.image_view(image, viewType=vk.IMAGE_VIEW_TYPE_2D_ARRAY, subresourceRange__layerCount=2)
    commands = gpu.in_rendering(viewMask=views, pColorAttachments=[{"imageView": view, "imageLayout": layout}])
    layouts = {"oldLayout": layout, "newLayout": layout} if changes.get("array") == IMAGE else {}
    inside(gpu, owner, commands, image, **layouts | changes)


@rows(row("dependencyFlags-01186", flags=twin(BY_REGION, VIEW_LOCAL)), owners=PIPELINE_BARRIERS)
def test_outside(gpu, owner, flags):
    record(gpu, owner, flags=flags)


@rows(
    row(UNCOVERED, dependencies=[], owners=PIPELINE_BARRIERS),
    *(row(f"{each}-image-04073", reads=False, given={"command": each}) for each in PIPELINE_BARRIERS),
    row("vkCmdPipelineBarrier-image-04073", reads=False, given={"depth": 2}),
    row("vkCmdPipelineBarrier-oldLayout-10758", layout=TARGET),
)
def test_secondary_without_framebuffer(
    gpu, owner=None, command=PIPELINE_BARRIERS[0], layout=GENERAL, depth=1, **subpass
):
    primary, images = in_subpass(gpu, contents=vk.SUBPASS_CONTENTS_SECONDARY_COMMAND_BUFFERS, **subpass)
    begin = {
        "flags": vk.COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT,
        "pInheritanceInfo": {"renderPass": primary.render_pass},
    }
    chain = [*(gpu.recording(secondary=True, **begin) for _ in range(depth)), primary]
    inside(gpu, owner or command, chain[0], images[0], array=IMAGE, oldLayout=layout, newLayout=layout)
    for inner, outer in itertools.pairwise(chain):
        gpu.vkCmdExecuteCommands(outer, [gpu.end(inner)])
