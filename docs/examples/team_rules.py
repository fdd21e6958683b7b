"""Four rules that a team might keep. Copy this folder, and run `pytest` in it."""

from pyvalidation.vuids import Findings, checks, current, named, show, tracks, tracks_before, vk, warning
from pyvalidation.vuids.objects import FORMATS, Image

BUDGET = 512 << 20
LARGEST_UNCOMPRESSED = 1024
TEXTURE = vk.VK_IMAGE_USAGE_SAMPLED_BIT | vk.VK_IMAGE_USAGE_TRANSFER_DST_BIT
ATTACHMENT = vk.VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | vk.VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT


@checks
def textures_are_compressed(info: vk.VkImageCreateInfo) -> Findings:
    is_large = max(info.extent.width, info.extent.height) > LARGEST_UNCOMPRESSED
    if info.usage == TEXTURE and is_large and not FORMATS[info.format].compression:
        yield "TEAM-uncompressed-texture", f"{show(info).format} is not compressed, in a texture this large"


def is_render_target(image: Image) -> bool:
    return bool(image.usage & ATTACHMENT)


@checks
def render_targets_are_named(info: vk.VkImageViewCreateInfo) -> Findings:
    if is_render_target(info.image) and not info.image.name:
        yield "TEAM-unnamed-target", warning(f"{info.image} has no debug name, so captures will be hard to read")


@checks
def readbacks_are_cached(copy: vk.vkCmdCopyBuffer | vk.VkCopyBufferInfo2) -> Findings:
    target = copy.dstBuffer
    if target.usage == vk.VK_BUFFER_USAGE_TRANSFER_DST_BIT and target.memory:
        flags = target.memory.property_flags
        if flags & vk.VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT and not flags & vk.VK_MEMORY_PROPERTY_HOST_CACHED_BIT:
            kind = named("VkMemoryPropertyFlags", flags)
            yield "TEAM-uncached-readback", f"the host will be slow to read {target}, whose memory is {kind}"


def memory_in_use() -> int:
    return int(current.device.notes.get("memory", 0))


@tracks
def allocated(call: vk.vkAllocateMemory) -> None:
    call.device.notes["memory"] = memory_in_use() + call.pAllocateInfo.allocationSize


@tracks_before
def freed(call: vk.vkFreeMemory) -> None:
    if call.memory:
        call.device.notes["memory"] = memory_in_use() - call.memory.size


@checks
def memory_fits_the_budget(info: vk.VkMemoryAllocateInfo) -> Findings:
    if memory_in_use() + info.allocationSize > BUDGET:
        yield "TEAM-over-budget", f"{show(info).allocationSize} and the {memory_in_use()} in use exceed {BUDGET} bytes"
