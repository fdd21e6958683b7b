"""The layout that an image is in when a transfer reaches it, where that is certain.

On the device it is certain after a barrier in the same command buffer. On the host it is certain for as long as only
the host can have changed it. Everywhere else these rules are silent.
"""

from typing import NamedTuple

from ... import Findings, checks, show, vk
from ...models.image_layouts import (
    is_left_in,
    is_recorded_in,
)

# Transitions


# Uses


class Use(NamedTuple):
    identifier: str
    # The members that hold:
    image: str
    layout: str
    part: str


def _read(identifier: str, part: str = "srcSubresource") -> Use:
    return Use(identifier, "srcImage", "srcImageLayout", part)


def _written(identifier: str, part: str = "dstSubresource") -> Use:
    return Use(identifier, "dstImage", "dstImageLayout", part)


COPY = _read("srcImageLayout-00128"), _written("dstImageLayout-00133")
BLIT = _read("srcImageLayout-00221"), _written("dstImageLayout-00226")
RESOLVE = _read("srcImageLayout-00260"), _written("dstImageLayout-00262")
UPLOAD = (_written("dstImageLayout-00180", "imageSubresource"),)
DOWNLOAD = (_read("srcImageLayout-00189", "imageSubresource"),)
USES = {
    vk.vkCmdCopyImage: COPY,
    vk.VkCopyImageInfo2: COPY,
    vk.vkCmdBlitImage: BLIT,
    vk.VkBlitImageInfo2: BLIT,
    vk.vkCmdResolveImage: RESOLVE,
    vk.VkResolveImageInfo2: RESOLVE,
    vk.vkCmdCopyBufferToImage: UPLOAD,
    vk.VkCopyBufferToImageInfo2: UPLOAD,
    vk.vkCmdCopyImageToBuffer: DOWNLOAD,
    vk.VkCopyImageToBufferInfo2: DOWNLOAD,
    vk.VkCopyMemoryToImageInfo: (_written("dstImageLayout-09059", "imageSubresource"),),
    vk.VkCopyImageToMemoryInfo: (_read("srcImageLayout-09064", "imageSubresource"),),
    vk.VkCopyImageToImageInfo: (_read("srcImageLayout-09070"), _written("dstImageLayout-09071")),
}


@checks
def on_device(
    transfer: vk.vkCmdCopyImage
    | vk.VkCopyImageInfo2
    | vk.vkCmdBlitImage
    | vk.VkBlitImageInfo2
    | vk.vkCmdResolveImage
    | vk.VkResolveImageInfo2
    | vk.vkCmdCopyBufferToImage
    | vk.VkCopyBufferToImageInfo2
    | vk.vkCmdCopyImageToBuffer
    | vk.VkCopyImageToBufferInfo2,
) -> Findings:
    for use in USES[type(transfer)]:
        image, layout, shown = getattr(transfer, use.image), getattr(transfer, use.layout), show(transfer)
        for region in transfer.pRegions:
            yield from is_recorded_in(
                use.identifier, image, getattr(region, use.part), layout, getattr(shown, use.layout)
            )


@checks
def cleared(call: vk.vkCmdClearColorImage | vk.vkCmdClearDepthStencilImage) -> Findings:
    identifier = "imageLayout-00004" if isinstance(call, vk.vkCmdClearColorImage) else "imageLayout-00011"
    for part in call.pRanges:
        yield from is_recorded_in(identifier, call.image, part, call.imageLayout, show(call).imageLayout)


@checks
def on_host(copy: vk.VkCopyMemoryToImageInfo | vk.VkCopyImageToMemoryInfo | vk.VkCopyImageToImageInfo) -> Findings:
    for use in USES[type(copy)]:
        image, layout, shown = getattr(copy, use.image), getattr(copy, use.layout), getattr(show(copy), use.layout)
        for region in copy.pRegions:
            yield from is_left_in(use.identifier, image, getattr(region, use.part), layout, shown)
