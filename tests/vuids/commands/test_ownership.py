from tests.support import Family, row, rows, twin, valid, vk

ANY_STAGE = vk.PIPELINE_STAGE_ALL_COMMANDS_BIT
GENERAL = vk.IMAGE_LAYOUT_GENERAL
OLD, NEW = "vkQueueSubmit", "vkQueueSubmit2"


def transfer(gpu, owner, resource, family, source, destination, secondary=False):
    barrier = {"srcQueueFamilyIndex": source, "dstQueueFamilyIndex": destination}
    if resource.type == "VkBuffer":
        barriers = {"pBufferMemoryBarriers": [barrier | {"buffer": resource, "size": vk.WHOLE_SIZE}]}
    else:
        barrier |= {"image": resource, "oldLayout": GENERAL, "newLayout": GENERAL}
        barriers = {"pImageMemoryBarriers": [barrier | {"subresourceRange": gpu.subresource_range(resource)}]}
    commands = recorded = gpu.recording(family, secondary=secondary)
    if owner == OLD:
        gpu.vkCmdPipelineBarrier(commands, ANY_STAGE, ANY_STAGE, **barriers)
    else:
        gpu.vkCmdPipelineBarrier2(commands, barriers)
    if secondary:
        commands = gpu.recording(family)
        gpu.vkCmdExecuteCommands(commands, [gpu.end(recorded)])
    gpu.submit_batches(owner, [gpu.end(commands)], queue=gpu.queue(family))


@rows(
    row("pSubmits-02207", released_to=None, owners=OLD),
    row("pSubmits-02207", released_to=Family.GRAPHICS, given={"kind": "image"}, owners=OLD),
    row("pSubmits-02207", released_to=None, given={"secondary": True}, owners=OLD),
    row("commandBuffer-03879", released_to=None, owners=NEW),
    row("commandBuffer-03879", released_to=None, given={"kind": "image"}, owners=NEW),
    valid("from outside", released_to=None, source=vk.QUEUE_FAMILY_EXTERNAL, owners=OLD),
    valid("optional transfers", released_to=None, without=(), owners=OLD),
    without="maintenance9",
)
def test_acquisition(gpu, owner, kind="buffer", source=Family.COMPUTE, released_to=Family.UNIVERSAL, secondary=False):
    resource = gpu.bound_buffer() if kind == "buffer" else gpu.bound_image()
    if released_to is not None:
        transfer(gpu, owner, resource, source, source, released_to, secondary)
    transfer(gpu, owner, resource, Family.UNIVERSAL, source, Family.UNIVERSAL, secondary)


@rows(
    row("pSubmits-02207", released=False, owners=OLD, says="timeline", warning=True),
    row("commandBuffer-03879", released=False, owners=NEW, says="timeline", warning=True),
    without="maintenance9",
)
def test_acquisition_behind_a_timeline_wait(gpu, owner, released=True):
    buffer, timeline = gpu.bound_buffer(), gpu.timeline()
    if released:
        transfer(gpu, owner, buffer, Family.COMPUTE, Family.COMPUTE, Family.UNIVERSAL)
    gpu.submit(wait=[(timeline, 1)])
    transfer(gpu, owner, buffer, Family.UNIVERSAL, Family.COMPUTE, Family.UNIVERSAL)
    gpu.vkSignalSemaphore(semaphore=timeline, value=1)


@rows(
    row("pSubmits-04626", family=twin(Family.COMPUTE, Family.UNIVERSAL)),
    row("pSubmits-04626", family=twin(Family.COMPUTE, Family.UNIVERSAL), given={"secondary": True}),
    owners=OLD,
)
def test_concurrent_resource(gpu, owner, family, secondary=False):
    gpu.vkGetPhysicalDeviceQueueFamilyProperties()  # the Khronos layer learns them from this
    shared = {"sharingMode": vk.SHARING_MODE_CONCURRENT, "pQueueFamilyIndices": [Family.GRAPHICS, Family.COMPUTE]}
    commands = recorded = gpu.recording(family, secondary=secondary)
    gpu.vkCmdFillBuffer(recorded, gpu.bound_buffer(**shared), 0, 4, 0)
    if secondary:
        commands = gpu.recording(family)
        gpu.vkCmdExecuteCommands(commands, [gpu.end(recorded)])
    gpu.submit(gpu.end(commands), queue=gpu.queue(family))
