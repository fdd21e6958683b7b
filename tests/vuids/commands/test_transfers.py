from tests.support import Device, Family, row, rows, twin, valid, vk
from tests.vuids.hazards.scenes import ON
from tests.vuids.synchronization.layouts import CLEAR, GENERAL, SAMPLED, SOURCE, TARGET, clearing, moving

ANY_STAGE = vk.PIPELINE_STAGE_ALL_COMMANDS_BIT
OLD, NEW = "vkQueueSubmit", "vkQueueSubmit2"
IMAGE = {"kind": "image"}
ROUTE = {"srcQueueFamilyIndex": Family.COMPUTE, "dstQueueFamilyIndex": Family.UNIVERSAL}


def transfer(gpu, owner, resource, family, secondary=False, **changes):
    if resource.type == "VkBuffer":
        barriers = {"pBufferMemoryBarriers": [ROUTE | {"buffer": resource, "size": vk.WHOLE_SIZE} | changes]}
    else:
        part = gpu.subresource_range(resource, layerCount=changes.pop("layers", vk.REMAINING_ARRAY_LAYERS))
        barrier = {"image": resource, "oldLayout": GENERAL, "newLayout": TARGET, "subresourceRange": part}
        barriers = {"pImageMemoryBarriers": [ROUTE | barrier | changes]}
    commands = recorded = gpu.recording(family, secondary=secondary)
    if owner == OLD:
        gpu.vkCmdPipelineBarrier(commands, ANY_STAGE, ANY_STAGE, **barriers)
    else:
        gpu.vkCmdPipelineBarrier2(commands, barriers)
    if secondary:
        commands = gpu.recording(family)
        gpu.vkCmdExecuteCommands(commands, [gpu.end(recorded)])
    return gpu.end(commands)


def general_image(gpu):
    image = gpu.bound_image(arrayLayers=2)
    gpu.finish(gpu.held_submission(moving(gpu, image, GENERAL)))
    return image


@rows(
    row("pSubmits-02207", released=None, says="no release", owners=OLD),
    row("pSubmits-02207", released={"dstQueueFamilyIndex": Family.GRAPHICS}, given=IMAGE, owners=OLD),
    row("pSubmits-02207", released=None, given={"secondary": True}, owners=OLD),
    row("pSubmits-02207", released=twin({"size": 256}, {"size": 128}), says="byte 128", owners=OLD),
    row("pSubmits-02207", released=twin({"layers": 2}, {"layers": 1}), given=IMAGE, says="layer 1", owners=OLD),
    row("pSubmits-02207", released={"newLayout": SAMPLED}, given=IMAGE, says="SHADER_READ_ONLY", owners=OLD),
    row("pSubmits-02207", calls=[1, 1], owners=OLD),
    row("pSubmits-02207", calls=[2], owners=OLD),
    row("commandBuffer-03879", released=None, owners=NEW),
    row("commandBuffer-03879", released=None, given=IMAGE, owners=NEW),
    valid("from outside", released=None, srcQueueFamilyIndex=vk.QUEUE_FAMILY_EXTERNAL, owners=OLD),
    valid("optional transfers", released=None, without=(), owners=OLD),
    without="maintenance9",
)
def test_acquisition(gpu, owner, kind="buffer", released=(), secondary=False, calls=(1,), **changes):
    resource = gpu.bound_buffer() if kind == "buffer" else general_image(gpu)
    if released is not None:
        release = transfer(gpu, owner, resource, Family.COMPUTE, secondary, **dict(released))
        gpu.submit_batches(owner, [release], queue=gpu.queue(Family.COMPUTE))
    for count in calls:
        gpu.submit_batches(
            owner, [transfer(gpu, owner, resource, Family.UNIVERSAL, secondary, **changes) for _ in range(count)]
        )


@rows(row("vkQueueSubmit-pSubmits-02207", released=False), without="maintenance9")
def test_acquisition_behind_a_timeline_wait(gpu, released=True):
    buffer, timeline = gpu.bound_buffer(), gpu.timeline()
    gpu.submit(transfer(gpu, OLD, buffer, Family.UNIVERSAL), wait=[(timeline, 1)])
    release = [transfer(gpu, OLD, buffer, Family.COMPUTE)] * released
    gpu.submit(*release, signal=[(timeline, 1)], queue=gpu.queue(Family.COMPUTE))


@rows(row(CLEAR, newLayout=SOURCE), row("VkImageMemoryBarrier-oldLayout-01197", oldLayout=SOURCE))
def test_the_transition_happens_once(gpu, **changes):
    image = general_image(gpu)
    gpu.submit(transfer(gpu, OLD, image, Family.COMPUTE, **changes), queue=gpu.queue(Family.COMPUTE))
    gpu.submit(transfer(gpu, OLD, image, Family.UNIVERSAL, **changes), clearing(gpu, image))


def filling(gpu, buffer, family, offset=0):
    commands = gpu.recording(family)
    gpu.vkCmdFillBuffer(commands, buffer, offset, 4, 0)
    return gpu.end(commands)


@rows(
    row("pSubmits-10911", steps=twin("write release acquire", "release write acquire"), owners=OLD),
    row("commandBuffer-10910", steps=twin("release write_beside acquire", "release write acquire"), owners=NEW),
    row("pSubmits-02808", steps=twin("release acquire read", "release read"), owners=OLD),
    valid("released anew", steps="release write release acquire", owners=OLD),
    valid("contents that are replaced", steps="release overwrite read", owners=OLD),
    device=Device(without=("maintenance9",), settings=ON),
)
def test_between_the_halves(gpu, owner, steps):
    buffer, half = gpu.bound_buffer(), {"size": 128}

    def reading():
        commands = gpu.recording()
        gpu.vkCmdCopyBuffer(commands, buffer, gpu.bound_buffer(), [{"size": 4}])
        return gpu.end(commands)

    actions = {
        "release": (Family.COMPUTE, lambda: transfer(gpu, owner, buffer, Family.COMPUTE, **half)),
        "acquire": (Family.UNIVERSAL, lambda: transfer(gpu, owner, buffer, Family.UNIVERSAL, **half)),
        "write": (Family.COMPUTE, lambda: filling(gpu, buffer, Family.COMPUTE)),
        "write_beside": (Family.COMPUTE, lambda: filling(gpu, buffer, Family.COMPUTE, 128)),
        "overwrite": (Family.UNIVERSAL, lambda: filling(gpu, buffer, Family.UNIVERSAL)),
        "read": (Family.UNIVERSAL, reading),
    }
    for step in steps.split():
        family, record = actions[step]
        gpu.submit_batches(owner, [record()], queue=gpu.queue(family))
        gpu.vkDeviceWaitIdle()
