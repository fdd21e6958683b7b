"""What a queue family can do."""

from .. import Findings, current, show, vk
from ..api.inspection import readable
from ..state import CommandPool

Shared = (
    vk.VkBufferCreateInfo
    | vk.VkImageCreateInfo
    | vk.VkTensorCreateInfoARM
    | vk.VkSwapchainCreateInfoKHR
    | vk.VkPhysicalDeviceImageDrmFormatModifierInfoEXT
)

ANY_CAPABILITY = 0xFFFFFFFF


def family_capabilities(family: int) -> int:
    """Those of a family that does not exist are not held against the calls that follow."""
    families = current.device.physical_device.queue_families
    return families[family].capabilities if family < len(families) else ANY_CAPABILITY


def has_graphics(pool: CommandPool) -> bool:
    return pool.capabilities & vk.VK_QUEUE_GRAPHICS_BIT != 0


def only_transfers(pool: CommandPool) -> bool:
    return not pool.capabilities & (vk.VK_QUEUE_GRAPHICS_BIT | vk.VK_QUEUE_COMPUTE_BIT)


def are_families(unreadable: str, wrong: str, info: Shared) -> Findings:
    """Those that share something concurrently."""
    count = info.queueFamilyIndexCount
    if count and not readable(info.raw.pQueueFamilyIndices, 4 * count):
        yield unreadable, f"{show(info).pQueueFamilyIndices} must point to {count} readable queue family indices"
        return
    is_query = isinstance(info, vk.VkPhysicalDeviceImageDrmFormatModifierInfoEXT)
    families = len((current.physical_device if is_query else current.device.physical_device).queue_families)
    for position, family in enumerate(info.pQueueFamilyIndices):
        if family >= families:
            yield wrong, f"{show(info).pQueueFamilyIndices[position]} must be less than the {families} queue families"
        elif any(info.pQueueFamilyIndices[earlier] == family for earlier in range(position)):
            yield wrong, f"{show(info).pQueueFamilyIndices[position]} is listed twice"
