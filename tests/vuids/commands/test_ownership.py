from tests.support import Family, row, rows, twin, vk

OLD = "vkQueueSubmit"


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
