from tests.support import Family, row, rows, valid, vk

SIMULTANEOUS = vk.COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT
PROTECTED = vk.COMMAND_POOL_CREATE_PROTECTED_BIT
OLD, NEW = "vkQueueSubmit", "vkQueueSubmit2"


def both(old, new, **changes):
    """The same row for each form of submission."""
    return row(old, owners=OLD, **changes), row(new, owners=NEW, **changes)


@rows(
    *both("pCommandBuffers-00070", "commandBuffer-03874", ended=False, says=("pSubmits[1]", "still recording")),
    *both("pCommandBuffers-00072", "commandBuffer-03876", secondary_reset=True),
    *both("pCommandBuffers-00074", "commandBuffer-03878", family=Family.COMPUTE),
    *both("VkSubmitInfo-pCommandBuffers-00075", "VkCommandBufferSubmitInfo-commandBuffer-03890", secondary=True),
    row("synchronization2-03866", without="synchronization2", owners=NEW),
)
def test_ready(gpu, owner, ended=True, family=Family.UNIVERSAL, secondary=False, secondary_reset=False):
    commands, inner = gpu.recording(family, secondary=secondary), gpu.executable(family, secondary=True)
    if not secondary:
        gpu.vkCmdExecuteCommands(commands, [inner])
    if ended:
        gpu.end(commands)
    if secondary_reset:
        gpu.vkResetCommandBuffer(inner)
    gpu.submit_batches(owner, [gpu.executable()], [commands])


@rows(
    *both("pCommandBuffers-00071", "commandBuffer-03875", flags=0, says="is pending"),
    *both("pCommandBuffers-00071", "commandBuffer-03875", flags=0, given={"same_call": True}, says="twice"),
    *both("pCommandBuffers-00073", "commandBuffer-03877", inner_flags=0),
    *both("pCommandBuffers-00073", "commandBuffer-03877", inner_flags=0, given={"same_call": True}),
    valid("after a wait", flags=0, inner_flags=0, waits=True, owners=(OLD, NEW)),
)
def test_submitted_twice(gpu, owner, flags=SIMULTANEOUS, inner_flags=SIMULTANEOUS, same_call=False, waits=False):
    commands = gpu.recording(flags=flags)
    gpu.vkCmdExecuteCommands(commands, [gpu.executable(secondary=True, flags=inner_flags)])
    gpu.end(commands)
    if not same_call:
        fence = gpu.held_submission(commands)
    if waits:
        gpu.finish(fence)
    gpu.submit_batches(owner, *[[commands]] * (1 + same_call))


@rows(
    *both("queue-06448", "queue-06447", queue=False),
    *both("VkSubmitInfo-pNext-04148", "VkSubmitInfo2-flags-03886", pool=0),
    *both("VkSubmitInfo-pNext-04120", "VkSubmitInfo2-flags-03887", batch=False),
    valid("unprotected on a protected queue", pool=0, batch=False, owners=(OLD, NEW)),
)
def test_protection(gpu, owner, queue=True, pool=PROTECTED, batch=True):
    marks = {OLD: {"pNext": [vk.ProtectedSubmitInfo(protectedSubmit=batch)]}, NEW: {"flags": int(batch)}}
    commands = gpu.executable(pool=gpu.command_pool(flags=pool))
    gpu.submit_batches(owner, [commands], queue=gpu.queue(protected=queue), **marks[owner])


@rows(*both("VkSubmitInfo-pNext-09683", "VkSubmitInfo2-pNext-09682", boundary=False))
def test_frame_boundary(gpu, owner, boundary=True):
    description = {"format": vk.FORMAT_R8_UINT, "pDimensions": [4], "usage": vk.TENSOR_USAGE_SHADER_BIT_ARM}
    tensors = vk.FrameBoundaryTensorsARM(pTensors=[gpu.vkCreateTensorARM(pDescription=description)])
    gpu.submit_batches(owner, [], pNext=[tensors, *[vk.FrameBoundaryEXT()] * boundary])
