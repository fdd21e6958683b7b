"""What a transfer asks of each buffer and image that it names, whatever its regions are."""

from typing import NamedTuple

from .. import Findings, current, extensions, limits, named, vk
from ..state import Buffer, Image
from .formats import STENCIL, needs_conversion
from .resources import about_usage, aspects_have_memory, has_feature, has_memory, has_usage

ANY_ACCESS_LAYOUTS = (vk.VK_IMAGE_LAYOUT_GENERAL, vk.VK_IMAGE_LAYOUT_SHARED_PRESENT_KHR)


class Direction(NamedTuple):
    buffer_usage: int
    image_usage: int
    feature: int
    layout: int


READ = Direction(
    vk.VK_BUFFER_USAGE_TRANSFER_SRC_BIT,
    vk.VK_IMAGE_USAGE_TRANSFER_SRC_BIT,
    vk.VK_FORMAT_FEATURE_TRANSFER_SRC_BIT,
    vk.VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL,
)
WRITE = Direction(
    vk.VK_BUFFER_USAGE_TRANSFER_DST_BIT,
    vk.VK_IMAGE_USAGE_TRANSFER_DST_BIT,
    vk.VK_FORMAT_FEATURE_TRANSFER_DST_BIT,
    vk.VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL,
)


class Operand(NamedTuple):
    """The identifiers of one command's statements about one image. An empty one is a statement that it lacks."""

    direction: Direction
    memory: str
    usage: str = ""
    feature: str = ""
    single_sample: str = ""
    subsampled: str = ""
    conversion: str = ""


def buffer_is_usable(memory: str, usage: str, direction: Direction, buffer: Buffer, shown: object) -> Findings:
    yield from has_memory(memory, buffer, shown)
    yield from has_usage(usage, buffer, direction.buffer_usage, shown)


def image_is_usable(operand: Operand, image: Image, aspects: int, shown: object) -> Findings:
    """`aspects` are those that the regions name."""
    direction = operand.direction
    yield from aspects_have_memory(operand.memory, image, aspects, shown)
    if operand.usage and not (image.usage | image.stencil_usage) & direction.image_usage:
        yield operand.usage, f"{shown} {about_usage(image, direction.image_usage)}"
    if operand.feature and extensions.VK_KHR_maintenance1:  # before it, no format reports the transfer features
        yield from has_feature(operand.feature, image, direction.feature, shown)
    if operand.single_sample and image.samples > 1:
        yield operand.single_sample, f"{shown} has {image.samples} samples, but must have one"
    if operand.subsampled and image.flags & vk.VK_IMAGE_CREATE_SUBSAMPLED_BIT_EXT:
        yield operand.subsampled, f"{shown} was created with VK_IMAGE_CREATE_SUBSAMPLED_BIT_EXT"
    if operand.conversion and needs_conversion(image.format):
        yield operand.conversion, f"{shown} has {named('VkFormat', image.format)}, which needs a YCbCr conversion"


class AspectUsage(NamedTuple):
    """Identifiers, for the commands that tell a separate stencil usage from the image's own."""

    other: str
    stencil: str
    separate_stencil: str


def aspects_have_usage(ids: AspectUsage, image: Image, aspects: int, usage: int, shown: object) -> Findings:
    if not image.usage & usage:
        if aspects & ~STENCIL:
            yield ids.other, f"{shown} {about_usage(image, usage)}"
        if aspects & STENCIL and not image.has_stencil_usage and (ids.stencil != ids.other or aspects == STENCIL):
            yield ids.stencil, f"{shown} {about_usage(image, usage)}"
    if aspects & STENCIL and image.has_stencil_usage and not image.stencil_usage & usage:
        needed, given = named("VkImageUsageFlags", usage), named("VkImageUsageFlags", image.stencil_usage)
        yield ids.separate_stencil, f"{shown} needs {needed} in its separate stencil usage, which is {given}"


def layout_suits(identifier: str, direction: Direction, layout: int, shown: object) -> Findings:
    if layout != direction.layout and layout not in ANY_ACCESS_LAYOUTS:
        yield identifier, f"{shown} must be {named('VkImageLayout', direction.layout)}, general or shared present"


def may_read(identifier: str, resource: Buffer | Image) -> Findings:
    if resource.protected and not current.command_buffer.protected and not limits.protectedNoFault:
        yield identifier, f"{resource} is protected, but {current.command_buffer} is not"


def may_write(protected: str, unprotected: str, resource: Buffer | Image) -> Findings:
    """The identifiers are for a resource that is wrongly protected, and for one that is wrongly not."""
    yield from may_read(protected, resource)
    if not resource.protected and current.command_buffer.protected and not limits.protectedNoFault:
        yield unprotected, f"{current.command_buffer} is protected, so it must not write to the unprotected {resource}"
