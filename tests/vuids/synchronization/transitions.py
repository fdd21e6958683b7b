"""One layout transition, by a barrier or on the host."""

from tests.support import vk
from tests.vuids.synchronization.barriers import GENERAL, IMAGE_BARRIERS, record_structure

ON_HOST = "VkHostImageLayoutTransitionInfo"
TRANSITIONS = [*IMAGE_BARRIERS, ON_HOST]
UNDEFINED = vk.IMAGE_LAYOUT_UNDEFINED


def image_for(gpu, owner, usage=vk.IMAGE_USAGE_TRANSFER_DST_BIT, bound=True, **changes):
    usage |= vk.IMAGE_USAGE_HOST_TRANSFER_BIT * (owner == ON_HOST)
    return (gpu.bound_image if bound else gpu.image)(usage=usage, **changes)


def transition(gpu, owner, image, oldLayout=UNDEFINED, newLayout=GENERAL, part=None, **changes):
    members = {"image": image, "oldLayout": oldLayout, "newLayout": newLayout}
    members["subresourceRange"] = gpu.subresource_range(image, **part or {})
    if owner == ON_HOST:
        gpu.vkTransitionImageLayout([members])
    else:
        record_structure(gpu, owner, **members, **changes)


def make_presentable(gpu, image, queue):
    commands = gpu.recording()
    layout, part = vk.IMAGE_LAYOUT_PRESENT_SRC_KHR, {"layerCount": vk.REMAINING_ARRAY_LAYERS}
    transition(gpu, "VkImageMemoryBarrier", image, newLayout=layout, part=part, commands=commands)
    gpu.submit(gpu.end(commands), queue=queue)
