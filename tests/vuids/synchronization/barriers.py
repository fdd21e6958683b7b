"""Records one barrier of any kind, by any command that takes it."""

from tests.support import vk

ALL = vk.PIPELINE_STAGE_ALL_COMMANDS_BIT
GENERAL = vk.IMAGE_LAYOUT_GENERAL
IGNORED = vk.QUEUE_FAMILY_IGNORED
ADDRESSABLE = vk.BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT

MEMORY, BUFFER, IMAGE = "pMemoryBarriers", "pBufferMemoryBarriers", "pImageMemoryBarriers"
RANGE = "VkMemoryRangeBarrierKHR"
BUFFER_BARRIERS = ["VkBufferMemoryBarrier", "VkBufferMemoryBarrier2"]
IMAGE_BARRIERS = ["VkImageMemoryBarrier", "VkImageMemoryBarrier2"]
BARRIERS2 = ["VkMemoryBarrier2", "VkBufferMemoryBarrier2", "VkImageMemoryBarrier2", RANGE]
OLD_COMMANDS = ["vkCmdPipelineBarrier", "vkCmdWaitEvents"]
PIPELINE_BARRIERS = ["vkCmdPipelineBarrier", "vkCmdPipelineBarrier2"]
WAITS = ["vkCmdWaitEvents", "vkCmdWaitEvents2"]


def barrier(gpu, array, **changes):
    """An element of one of the three arrays that changes nothing."""
    members = {} if array == MEMORY else {"srcQueueFamilyIndex": IGNORED, "dstQueueFamilyIndex": IGNORED}
    if array == BUFFER:
        members |= {"buffer": changes.get("buffer") or gpu.bound_buffer(), "size": vk.WHOLE_SIZE}
    if array == IMAGE:
        image = changes.get("image") or gpu.bound_image()
        members |= {"image": image, "subresourceRange": gpu.subresource_range(image)}
        members |= {"oldLayout": GENERAL, "newLayout": GENERAL}
    return members | changes


def spelling(gpu, command):
    return command + "KHR" if command.endswith("2") and gpu.api < (1, 3) else command


def record(gpu, command, commands=None, array=MEMORY, *, flags=0, event=None, barriers=None, **changes):
    """Stage masks go where the command takes them, and the other changes into its one barrier."""
    commands = commands or gpu.recording()
    stages = {name: changes.pop(name, ALL) for name in ("srcStageMask", "dstStageMask")}
    barriers = [barrier(gpu, array, **changes)] if barriers is None else barriers
    info = {array: [each | stages for each in barriers], "dependencyFlags": flags}
    if command == "vkCmdPipelineBarrier":
        gpu.call(command, commands, dependencyFlags=flags, **stages, **{array: barriers})
    elif command == "vkCmdWaitEvents":
        gpu.call(command, commands, pEvents=[event or gpu.event()], **stages, **{array: barriers})
    elif command == "vkCmdPipelineBarrier2":
        gpu.call(spelling(gpu, command), commands, info)
    elif command == "vkCmdSetEvent2":
        gpu.call(spelling(gpu, command), commands, event or gpu.event(), info)
    else:
        gpu.call(spelling(gpu, command), commands, [event or gpu.event()], [info])


def record_structure(gpu, structure, commands=None, **changes):
    """A pipeline barrier with one structure of this type."""
    if structure == RANGE:
        address = changes.pop("address", None) or gpu.address(
            changes.pop("buffer", None) or gpu.bound_buffer(usage=ADDRESSABLE)
        )
        members = {"srcStageMask": ALL, "dstStageMask": ALL, "addressRange": {"address": address, "size": 16}}
        members |= {"srcQueueFamilyIndex": IGNORED, "dstQueueFamilyIndex": IGNORED}
        ranges = vk.MemoryRangeBarriersInfoKHR(pMemoryRangeBarriers=[members | changes])
        gpu.call(spelling(gpu, "vkCmdPipelineBarrier2"), commands or gpu.recording(), {"pNext": [ranges]})
    else:
        array = BUFFER if "Buffer" in structure else IMAGE if "Image" in structure else MEMORY
        record(gpu, "vkCmdPipelineBarrier" + "2" * structure.endswith("2"), commands, array, **changes)


def change_event(gpu, command, commands=None, event=None, stages=ALL):
    if command == "vkCmdSetEvent2":
        record(gpu, command, commands, event=event, srcStageMask=stages)
    else:
        gpu.call(spelling(gpu, command), commands or gpu.recording(), event or gpu.event(), stages)
