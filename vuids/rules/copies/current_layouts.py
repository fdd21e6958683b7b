"""The layout that an image is in when a transfer reaches it."""

from collections.abc import Iterator
from typing import NamedTuple

from ... import Findings, checks, show, tracks, vk
from ...knowledge.spans import part_of
from ...models.image_layouts import Use, agrees, is_in, need, on_host


class Side(NamedTuple):
    identifier: str
    # The members that hold:
    image: str
    layout: str
    part: str


def _read(identifier: str, part: str = "srcSubresource") -> Side:
    return Side(identifier, "srcImage", "srcImageLayout", part)


def _written(identifier: str, part: str = "dstSubresource") -> Side:
    return Side(identifier, "dstImage", "dstImageLayout", part)


# Those of recorded structures are written in full, as they may be reported when only the command is still known.
SIDES = {
    vk.vkCmdCopyImage: (_read("srcImageLayout-00128"), _written("dstImageLayout-00133")),
    vk.vkCmdBlitImage: (_read("srcImageLayout-00221"), _written("dstImageLayout-00226")),
    vk.vkCmdResolveImage: (_read("srcImageLayout-00260"), _written("dstImageLayout-00262")),
    vk.vkCmdCopyBufferToImage: (_written("dstImageLayout-00180", "imageSubresource"),),
    vk.vkCmdCopyImageToBuffer: (_read("srcImageLayout-00189", "imageSubresource"),),
    vk.VkCopyImageInfo2: (
        _read("VUID-VkCopyImageInfo2-srcImageLayout-00128"),
        _written("VUID-VkCopyImageInfo2-dstImageLayout-00133"),
    ),
    vk.VkBlitImageInfo2: (
        _read("VUID-VkBlitImageInfo2-srcImageLayout-00221"),
        _written("VUID-VkBlitImageInfo2-dstImageLayout-00226"),
    ),
    vk.VkResolveImageInfo2: (
        _read("VUID-VkResolveImageInfo2-srcImageLayout-00260"),
        _written("VUID-VkResolveImageInfo2-dstImageLayout-00262"),
    ),
    vk.VkCopyBufferToImageInfo2: (_written("VUID-VkCopyBufferToImageInfo2-dstImageLayout-00180", "imageSubresource"),),
    vk.VkCopyImageToBufferInfo2: (_read("VUID-VkCopyImageToBufferInfo2-srcImageLayout-00189", "imageSubresource"),),
    vk.VkCopyMemoryToImageInfo: (_written("dstImageLayout-09059", "imageSubresource"),),
    vk.VkCopyImageToMemoryInfo: (_read("srcImageLayout-09064", "imageSubresource"),),
    vk.VkCopyImageToImageInfo: (_read("srcImageLayout-09070"), _written("dstImageLayout-09071")),
}
CLEARS = {vk.vkCmdClearColorImage: "imageLayout-00004", vk.vkCmdClearDepthStencilImage: "imageLayout-00011"}
INDIRECT = {
    vk.vkCmdCopyMemoryToImageIndirectNV: "dstImageLayout-07667",
    vk.VkCopyMemoryToImageIndirectInfoKHR: "VUID-VkCopyMemoryToImageIndirectInfoKHR-dstImageLayout-07667",
}
INFOS = {
    vk.vkCmdCopyImage2: "pCopyImageInfo",
    vk.vkCmdBlitImage2: "pBlitImageInfo",
    vk.vkCmdResolveImage2: "pResolveImageInfo",
    vk.vkCmdCopyBufferToImage2: "pCopyBufferToImageInfo",
    vk.vkCmdCopyImageToBuffer2: "pCopyImageToBufferInfo",
    vk.vkCmdCopyMemoryToImageIndirectKHR: "pCopyMemoryToImageIndirectInfo",
}

Command = (
    vk.vkCmdCopyImage
    | vk.vkCmdBlitImage
    | vk.vkCmdResolveImage
    | vk.vkCmdCopyBufferToImage
    | vk.vkCmdCopyImageToBuffer
    | vk.vkCmdClearColorImage
    | vk.vkCmdClearDepthStencilImage
    | vk.vkCmdCopyMemoryToImageIndirectNV
)
Info = (
    vk.VkCopyImageInfo2
    | vk.VkBlitImageInfo2
    | vk.VkResolveImageInfo2
    | vk.VkCopyBufferToImageInfo2
    | vk.VkCopyImageToBufferInfo2
    | vk.VkCopyMemoryToImageIndirectInfoKHR
)
HostCopy = vk.VkCopyMemoryToImageInfo | vk.VkCopyImageToMemoryInfo | vk.VkCopyImageToImageInfo


def _uses(transfer: Command | Info | HostCopy) -> Iterator[Use]:
    if isinstance(transfer, vk.vkCmdClearColorImage | vk.vkCmdClearDepthStencilImage):
        for cleared in transfer.pRanges:
            layout, shown = transfer.imageLayout, show(transfer).imageLayout
            yield Use(CLEARS[type(transfer)], transfer.image, part_of(cleared), layout, shown)
    elif isinstance(transfer, vk.vkCmdCopyMemoryToImageIndirectNV | vk.VkCopyMemoryToImageIndirectInfoKHR):
        for written in transfer.pImageSubresources:
            layout, shown = transfer.dstImageLayout, show(transfer).dstImageLayout
            yield Use(INDIRECT[type(transfer)], transfer.dstImage, part_of(written), layout, shown)
    else:
        for side in SIDES[type(transfer)]:
            image, layout = getattr(transfer, side.image), getattr(transfer, side.layout)
            for region in transfer.pRegions:
                part = part_of(getattr(region, side.part))
                yield Use(side.identifier, image, part, layout, getattr(show(transfer), side.layout))


@checks
def on_device(transfer: Command | Info) -> Findings:
    for use in _uses(transfer):
        yield from is_in(use)


@tracks
def recorded(call: Command) -> None:
    for use in _uses(call):
        need(use)


@tracks
def recorded_with_info(
    call: vk.vkCmdCopyImage2
    | vk.vkCmdBlitImage2
    | vk.vkCmdResolveImage2
    | vk.vkCmdCopyBufferToImage2
    | vk.vkCmdCopyImageToBuffer2
    | vk.vkCmdCopyMemoryToImageIndirectKHR,
) -> None:
    for use in _uses(getattr(call, INFOS[type(call)])):
        need(use)


def _addressed_uses(copy: vk.VkCopyDeviceMemoryImageInfoKHR) -> Iterator[Use]:
    identifier = "VUID-VkCopyDeviceMemoryImageInfoKHR-imageLayout-13028"
    for region in copy.pRegions:
        yield Use(
            identifier, copy.image, part_of(region.imageSubresource), region.imageLayout, show(region).imageLayout
        )


@checks
def at_addresses(copy: vk.VkCopyDeviceMemoryImageInfoKHR) -> Findings:
    for use in _addressed_uses(copy):
        yield from is_in(use)


@tracks
def recorded_with_addresses(call: vk.vkCmdCopyMemoryToImageKHR | vk.vkCmdCopyImageToMemoryKHR) -> None:
    if copy := call.pCopyMemoryInfo:
        for use in _addressed_uses(copy):
            need(use)


@checks
def by_host(copy: HostCopy) -> Findings:
    for use in _uses(copy):
        yield from agrees(on_host(use.image), use)
