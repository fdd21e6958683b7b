"""When the layout of an image is certain. Each command's identifier is tested with that command."""

from tests.support import Device, MemoryType, row, rows, twin, valid, vk
from tests.vuids.copies import scenarios as s
from tests.vuids.copies.scenarios import FOR_WRITING, GENERAL, READ_ONLY, transition

WRONG = "vkCmdClearColorImage-imageLayout-00004"
EVERY_STAGE = vk.PIPELINE_STAGE_ALL_COMMANDS_BIT


def clear(gpu, commands, image, **part):
    gpu.vkCmdClearColorImage(commands, image, FOR_WRITING, {}, [gpu.subresource_range(image, **part)])


@rows(
    row(WRONG, barriers=twin([(READ_ONLY, {}), (FOR_WRITING, {})], [(FOR_WRITING, {}), (READ_ONLY, {})])),
    row(WRONG, baseMipLevel=1, given={"barriers": [(FOR_WRITING, {}), (READ_ONLY, {"baseMipLevel": 1})]}),
    row(WRONG, layerCount=twin(2, s.REMAINING), given={"barriers": [(READ_ONLY, {"baseArrayLayer": 2})]}),
    row(WRONG, barriers=[(FOR_WRITING, {})] * 100 + [(READ_ONLY, {})]),
    valid("no barrier"),
    valid("no transition", barriers=[(FOR_WRITING, {}), (GENERAL, {"old": GENERAL})]),
    valid("an alias may be transitioned", flags=vk.IMAGE_CREATE_ALIAS_BIT, barriers=[(READ_ONLY, {})]),
    valid("a device group", device=Device(group=True), barriers=[(READ_ONLY, {})]),
)
def test_barriers(gpu, barriers=(), flags=0, **part):
    commands, image = gpu.recording(), gpu.bound_image(mipLevels=2, arrayLayers=4, flags=flags)
    for layout, changes in barriers:
        transition(gpu, commands, image, layout, **changes)
    clear(gpu, commands, image, **part)


@rows(
    *(
        row(WRONG, layout=twin(FOR_WRITING, READ_ONLY), given={"command": command})
        for command in ("vkCmdPipelineBarrier2", "vkCmdWaitEvents", "vkCmdWaitEvents2")
    )
)
def test_other_barrier_commands(gpu, command, layout):
    commands, image, event = gpu.recording(), gpu.bound_image(), gpu.event()
    barriers = {
        "pImageMemoryBarriers": [
            {"image": image, "newLayout": layout, "subresourceRange": gpu.subresource_range(image)}
        ]
    }
    if command == "vkCmdPipelineBarrier2":
        gpu.vkCmdPipelineBarrier2(commands, barriers)
    elif command == "vkCmdWaitEvents":
        gpu.vkCmdSetEvent(commands, event, EVERY_STAGE)
        gpu.vkCmdWaitEvents(commands, [event], EVERY_STAGE, EVERY_STAGE, **barriers)
    else:
        gpu.vkCmdSetEvent2(commands, event, barriers)
        gpu.vkCmdWaitEvents2(commands, [event], [barriers])
    clear(gpu, commands, image)


def render(gpu, commands, image):
    render_pass = gpu.render_pass(pAttachments__0__finalLayout=FOR_WRITING)
    gpu.in_render_pass(commands, gpu.framebuffer(render_pass, pAttachments=[gpu.image_view(image)]))
    gpu.vkCmdEndRenderPass(commands)


def execute(gpu, commands, image):
    secondary = gpu.recording(secondary=True)
    transition(gpu, secondary, image, FOR_WRITING)
    gpu.vkCmdExecuteCommands(commands, [gpu.end(secondary)])


def begin_again(gpu, commands, _image):
    gpu.vkBeginCommandBuffer(gpu.end(commands))


@rows(*(row(WRONG, between=twin([step], [])) for step in (render, execute, begin_again)))
def test_what_comes_between(gpu, between):
    commands, image = gpu.recording(), gpu.bound_image()
    transition(gpu, commands, image, READ_ONLY)
    for step in between:
        step(gpu, commands, image)
    clear(gpu, commands, image)


@rows(row("VkImageMemoryBarrier-oldLayout-01197", old=twin(READ_ONLY, FOR_WRITING)))
def test_colour_stands_for_all_planes(gpu, old):
    commands, image = gpu.recording(), gpu.image(flags=vk.IMAGE_CREATE_DISJOINT_BIT, **s.PLANAR)
    planes, memory = (s.PLANE_0, s.PLANE_1), gpu.memory(allocationSize=1 << 20, memory_type=MemoryType.DEVICE_LOCAL)
    binds = [
        {
            "image": image,
            "memory": memory,
            "memoryOffset": index << 19,
            "pNext": [vk.BindImagePlaneMemoryInfo(planeAspect=plane)],
        }
        for index, plane in enumerate(planes)
    ]
    gpu.vkBindImageMemory2(binds)
    transition(gpu, commands, image, FOR_WRITING, aspectMask=s.COLOR)
    for plane in planes:
        transition(gpu, commands, image, READ_ONLY, FOR_WRITING, aspectMask=plane)
    transition(gpu, commands, image, GENERAL, old, aspectMask=s.COLOR)
