"""What a queue family can do."""

from .. import current, vk
from ..state import CommandPool

ANY_CAPABILITY = 0xFFFFFFFF


def family_capabilities(family: int) -> int:
    """Those of a family that does not exist are not held against the calls that follow."""
    families = current.device.physical_device.queue_families
    return families[family].capabilities if family < len(families) else ANY_CAPABILITY


def has_graphics(pool: CommandPool) -> bool:
    return pool.capabilities & vk.VK_QUEUE_GRAPHICS_BIT != 0


def only_transfers(pool: CommandPool) -> bool:
    return not pool.capabilities & (vk.VK_QUEUE_GRAPHICS_BIT | vk.VK_QUEUE_COMPUTE_BIT)
