from tests.support import row, rows, twin, valid, vk
from tests.vuids.synchronization.barriers import GENERAL, IMAGE, IMAGE_BARRIERS, barrier, record
from tests.vuids.synchronization.transitions import ON_HOST, UNDEFINED, image_for, transition

TARGET, SOURCE = vk.IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, vk.IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL
WRONG = {"oldLayout": SOURCE}


def render_pass(gpu, commands, image):
    made = gpu.render_pass(pAttachments__0__finalLayout=SOURCE)
    framebuffer = gpu.framebuffer(made, pAttachments=[gpu.image_view(image)])
    gpu.vkCmdEndRenderPass(gpu.in_render_pass(commands, framebuffer))


def secondary(gpu, commands, image):
    inner = gpu.recording(secondary=True)
    transition(gpu, "VkImageMemoryBarrier", image, TARGET, SOURCE, commands=inner)
    gpu.vkCmdExecuteCommands(commands, [gpu.end(inner)])


def alias(gpu, commands, image):
    other = gpu.bind(gpu.vkCreateImage(image.info), image.memory)
    transition(gpu, "VkImageMemoryBarrier", other, TARGET, SOURCE, commands=commands)


@rows(
    row("oldLayout-01197", oldLayout=twin(TARGET, SOURCE), says="TRANSFER_DST"),
    row("oldLayout-01197", part=twin({"baseMipLevel": 1}, {"levelCount": 2}), given=WRONG),
    row("oldLayout-01197", part=twin({"baseArrayLayer": 1}, {"layerCount": vk.REMAINING_ARRAY_LAYERS}), given=WRONG),
    row(
        "oldLayout-01197",
        oldLayout=vk.IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL,
        given={"first": vk.IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL},
    ),
    valid("discarded", oldLayout=UNDEFINED),
    valid("spelling", first=vk.IMAGE_LAYOUT_READ_ONLY_OPTIMAL, oldLayout=vk.IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL),
    valid("after a render pass", between=(render_pass,), **WRONG),
    valid("after a secondary", between=(secondary,), **WRONG),
    valid("alias", between=(alias,), flags=vk.IMAGE_CREATE_ALIAS_BIT, **WRONG),
    owners=IMAGE_BARRIERS,
)
def test_after_barrier(gpu, owner, first=TARGET, between=(), flags=0, **second):
    image, commands = gpu.bound_image(mipLevels=2, arrayLayers=2, flags=flags), gpu.recording()
    transition(gpu, owner, image, newLayout=first, commands=commands)
    for step in between:
        step(gpu, commands, image)
    transition(gpu, owner, image, commands=commands, **second)


def test_two_transitions_in_one_command(gpu):
    image, commands = gpu.bound_image(), gpu.recording()
    transition(gpu, "VkImageMemoryBarrier", image, commands=commands)
    steps = [(GENERAL, TARGET), (TARGET, SOURCE)]
    barriers = [barrier(gpu, IMAGE, image=image, oldLayout=old, newLayout=new) for old, new in steps]
    record(gpu, "vkCmdPipelineBarrier", commands, IMAGE, barriers=barriers)
    with gpu.expect("VUID-VkImageMemoryBarrier-oldLayout-01197"):
        transition(gpu, "VkImageMemoryBarrier", image, oldLayout=TARGET, commands=commands)


@rows(row("oldLayout-09229", oldLayout=twin(GENERAL, TARGET)), owners=ON_HOST)
def test_on_host(gpu, owner, oldLayout):
    image = image_for(gpu, owner)
    transition(gpu, owner, image)
    transition(gpu, owner, image, oldLayout)
