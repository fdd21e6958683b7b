"""Asks what a physical device supports, before any device has made it a fact."""

from typing import TypeVar

from ... import current, vk
from ...api.driver import ask, blank
from ...api.views import View

V = TypeVar("V", bound=View)


def properties(structure: type[V], extension: str) -> V:
    """All zero if the physical device lacks the extension."""
    answer, gpu = blank(structure), current.physical_device
    if extension in gpu.supported_extensions:
        ask(vk.vkGetPhysicalDeviceProperties2, gpu, blank(vk.VkPhysicalDeviceProperties2, pNext=answer))
    return answer


def supports_maintenance9() -> bool:
    answer, gpu = blank(vk.VkPhysicalDeviceMaintenance9FeaturesKHR), current.physical_device
    if "VK_KHR_maintenance9" in gpu.supported_extensions:
        ask(vk.vkGetPhysicalDeviceFeatures2, gpu, blank(vk.VkPhysicalDeviceFeatures2, pNext=answer))
    return bool(answer.maintenance9)
