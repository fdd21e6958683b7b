"""The layouts in which a device lets the host copy an image."""

import struct

from .. import Findings, current, named, vk
from ..api.containers import Set
from ..api.driver import ask, blank
from ..api.native import native
from ..state.resources import HostCopyLayouts


def is_listed(identifier: str, layout: int, listed: Set[int], shown: object) -> Findings:
    if len(listed) and layout not in listed:
        names = ", ".join(named("VkImageLayout", each) for each in listed)
        yield identifier, f"{shown} is not among the layouts that the device lists for host copies: {names}"


def host_layouts() -> HostCopyLayouts:
    """For checks: the first call enters Python to ask the driver."""
    layouts = current.device.resources.host_layouts
    if not layouts.known:
        _learn(layouts)
    return layouts


def _learn(layouts: HostCopyLayouts) -> None:
    def query(**members: int) -> vk.VkPhysicalDeviceHostImageCopyProperties:
        answer = blank(vk.VkPhysicalDeviceHostImageCopyProperties, **members)
        properties = blank(vk.VkPhysicalDeviceProperties2, pNext=answer)
        ask(vk.vkGetPhysicalDeviceProperties2, current.device.physical_device, properties)
        return answer

    counts = query()
    for listed, count, array in (
        (layouts.sources, "copySrcLayoutCount", "pCopySrcLayouts"),
        (layouts.targets, "copyDstLayoutCount", "pCopyDstLayouts"),
    ):
        length = getattr(counts, count)
        data, address = native.allocate(4 * max(length, 1))
        for layout in struct.unpack_from(f"{getattr(query(**{count: length, array: address}), count)}I", data):
            listed.add(layout)
    layouts.known = True
