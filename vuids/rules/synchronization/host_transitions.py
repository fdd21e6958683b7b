"""What the device allows of layout transitions on the host."""

from ... import Findings, checks, show, vk
from ...knowledge.resources import about_usage
from ...models.host_layouts import host_layouts, is_listed
from .transitions import INITIAL_LAYOUTS

HOST_TRANSFER = vk.VK_IMAGE_USAGE_HOST_TRANSFER_BIT


@checks
def image_is_for_host(info: vk.VkHostImageLayoutTransitionInfo) -> Findings:
    if not (info.image.usage | info.image.stencil_usage) & HOST_TRANSFER:
        yield "image-09055", f"{show(info).image} {about_usage(info.image, HOST_TRANSFER)}"


@checks
def layouts_are_listed(info: vk.VkHostImageLayoutTransitionInfo) -> Findings:
    if info.oldLayout not in INITIAL_LAYOUTS:
        yield from is_listed("oldLayout-09230", info.oldLayout, host_layouts().sources, show(info).oldLayout)
    yield from is_listed("newLayout-09057", info.newLayout, host_layouts().targets, show(info).newLayout)
