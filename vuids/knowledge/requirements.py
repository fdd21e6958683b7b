"""What the driver says of a buffer or image that exists."""

from .. import current, vk
from ..api.driver import ask, blank
from ..state import Buffer, Image
from ..state.resources import Requirements
from .allocations import LAID_OUT_BY_IMPORT


def note_requirements(kept: Requirements, reported: vk.VkMemoryRequirements) -> None:
    kept.size, kept.alignment, kept.memory_types = reported.size, reported.alignment, reported.memoryTypeBits
    kept.known = True


def may_ask_as_a_whole(resource: Buffer | Image) -> bool:
    return isinstance(resource, Buffer) or not (resource.disjoint or resource.external_types & LAID_OUT_BY_IMPORT)


def requirements_of(resource: Buffer | Image) -> Requirements:
    """For checks. All zero where the application has not asked, and the layer may not."""
    if not resource.requirements.known and may_ask_as_a_whole(resource):
        question = vk.vkGetImageMemoryRequirements if isinstance(resource, Image) else vk.vkGetBufferMemoryRequirements
        answer = blank(vk.VkMemoryRequirements)
        ask(question, current.device, resource, answer)
        note_requirements(resource.requirements, answer)
    return resource.requirements


def ask_about_image(image: Image, question_chain: object, answer_chain: object) -> int:
    """Asks what the physical device supports for images of its kind, and gives the VkResult."""
    question = blank(
        vk.VkPhysicalDeviceImageFormatInfo2,
        pNext=question_chain,
        format=image.format,
        type=image.type,
        tiling=image.tiling,
        usage=image.usage,
        flags=image.flags,
    )
    answer = blank(vk.VkImageFormatProperties2, pNext=answer_chain)
    return ask(vk.vkGetPhysicalDeviceImageFormatProperties2, current.device.physical_device, question, answer)
