"""What many commands ask of a buffer or image. `shown` is the member that names it, as `show(call).srcBuffer`."""

from .. import Findings, named, vk
from ..state import Buffer, Image, Tensor
from .bits import any_of


def has_memory(identifier: str, resource: Buffer | Image, shown: object) -> Findings:
    if not resource.is_backed:
        yield identifier, f"{shown} {about_binding(resource)}"


def aspects_have_memory(identifier: str, image: Image, aspects: int, shown: object) -> Findings:
    """For a disjoint image only the planes among the aspects count."""
    if not image.backs(aspects):
        yield identifier, f"{shown} {about_binding(image)}"


def about_binding(resource: Buffer | Image | Tensor) -> str:
    if isinstance(resource, Image) and resource.disjoint:
        return "is disjoint, and has a plane without memory"
    return "was bound to memory that has been freed" if resource.was_bound else "is not bound to memory"


def has_usage(identifier: str, resource: Buffer | Image, usage: int, shown: object) -> Findings:
    """Any one bit of `usage` will do."""
    if not resource.usage & usage:
        yield identifier, f"{shown} {about_usage(resource, usage)}"


def about_usage(resource: Buffer | Image, usage: int) -> str:
    kind = "VkImageUsageFlags" if isinstance(resource, Image) else "VkBufferUsageFlags"
    if (resource.usage | usage) >> 31:
        kind = "VkImageUsageFlags2KHR" if isinstance(resource, Image) else "VkBufferUsageFlags2"
    return f"needs {any_of(kind, usage)}, but was created with {named(kind, resource.usage)}"


def has_feature(identifier: str, image: Image, feature: int, shown: object) -> Findings:
    """Any one bit of `feature` will do."""
    if not image.features & feature:
        yield (
            identifier,
            f"{shown} has format {named('VkFormat', image.format)}, which lacks "
            f"{named('VkFormatFeatureFlags2', feature)} with {named('VkImageTiling', image.tiling)}",
        )


def size_from(buffer: Buffer, offset: int, size: int) -> int:
    """A size that may be VK_WHOLE_SIZE, in bytes."""
    return max(buffer.size - offset, 0) if size == vk.VK_WHOLE_SIZE else size


def needs_replay_flag(identifier: str, flags: int, flag: int, kind: str, shown: object) -> Findings:
    if not flags & flag:
        yield identifier, f"{shown} needs {named(kind, flag)}, as the chain has data to replay"


def starts_inside(identifier: str, buffer: Buffer, offset: int, shown: object) -> Findings:
    if offset >= buffer.size:
        yield identifier, f"{shown} must be less than the size of {buffer} ({buffer.size})"


def ends_inside(identifier: str, buffer: Buffer, offset: int, size: int, shown: object) -> Findings:
    if offset + size > buffer.size:
        yield identifier, f"{shown} from offset {offset} exceeds the size of {buffer} ({buffer.size})"
