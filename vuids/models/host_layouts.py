"""The layouts in which a device lets the host copy an image."""

from .. import Findings, current, named, vk
from ..api.containers import Set
from ..api.driver import ask, blank, blanks
from ..state.resources import HostCopyLayouts


def is_listed(identifier: str, layout: int, listed: Set[int], shown: object) -> Findings:
    if len(listed) and layout not in listed:
        names = ", ".join(named("VkImageLayout", each) for each in listed)
        yield identifier, f"{shown} is not among the layouts that the device lists for host copies: {names}"


def host_layouts() -> HostCopyLayouts:
    """For checks: the first call asks the driver."""
    layouts = current.device.resources.host_layouts
    if not layouts.known:
        _learn(layouts)
    return layouts


def _ask(answer: vk.VkPhysicalDeviceHostImageCopyProperties) -> vk.VkPhysicalDeviceHostImageCopyProperties:
    properties = blank(vk.VkPhysicalDeviceProperties2, pNext=answer)
    ask(vk.vkGetPhysicalDeviceProperties2, current.device.physical_device, properties)
    return answer


def _learn(layouts: HostCopyLayouts) -> None:
    counts = _ask(blank(vk.VkPhysicalDeviceHostImageCopyProperties))
    question = blank(
        vk.VkPhysicalDeviceHostImageCopyProperties,
        copySrcLayoutCount=counts.copySrcLayoutCount,
        pCopySrcLayouts=blanks(int, counts.copySrcLayoutCount),
        copyDstLayoutCount=counts.copyDstLayoutCount,
        pCopyDstLayouts=blanks(int, counts.copyDstLayoutCount),
    )
    answer = _ask(question)
    for layout in answer.pCopySrcLayouts:
        layouts.sources.add(layout)
    for layout in answer.pCopyDstLayouts:
        layouts.targets.add(layout)
    layouts.known = True
