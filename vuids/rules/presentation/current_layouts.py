"""The layout of an image that is presented."""

from ... import Findings, checks, show, vk
from ...knowledge.formats import COLOR
from ...knowledge.spans import REMAINING, Part
from ...models.image_layouts import Use, agrees, conflicts, on_host
from ...state import Image
from ...state.presentation import WITH_ENGINE

WHOLE = Part(COLOR, 0, 1, 0, REMAINING)


def _is_presentable(image: Image, shown: object) -> Findings:
    layouts, words = on_host(image), f"VK_IMAGE_LAYOUT_PRESENT_SRC_KHR, which {shown} needs,"
    use = Use("pImageIndices-01430", image, WHOLE, vk.VK_IMAGE_LAYOUT_PRESENT_SRC_KHR, words)
    if any(found.layout != vk.VK_IMAGE_LAYOUT_SHARED_PRESENT_KHR for found in conflicts(layouts, use)):
        yield from agrees(layouts, use)


@checks
def images_are_presentable(info: vk.VkPresentInfoKHR) -> Findings:
    for index, swapchain in enumerate(info.pSwapchains):
        slot = swapchain.presenting.slots.get(info.pImageIndices[index])
        if slot and slot.holder != WITH_ENGINE and (image := slot.image):
            yield from _is_presentable(image, show(info).pImageIndices[index])
