"""Calibrated timestamps."""

import struct

from ... import Findings, checks, current, named, show, vk
from ...api.driver import ask
from ...api.native import native

PER_STAGE = vk.VK_TIME_DOMAIN_PRESENT_STAGE_LOCAL_EXT
OF_SWAPCHAIN = (vk.VK_TIME_DOMAIN_SWAPCHAIN_LOCAL_EXT, PER_STAGE)
_ROOM = 64  # far more than there are time domains


def _calibrateable() -> tuple[int, ...]:
    data, address = native.allocate(4 * (1 + _ROOM))
    struct.pack_into("I", data, 0, _ROOM)
    result = ask(
        vk.vkGetPhysicalDeviceCalibrateableTimeDomainsKHR, current.device.physical_device, address, address + 4
    )
    (count,) = struct.unpack_from("I", data)
    return struct.unpack_from(f"{count}i", data, 4) if result == vk.VK_SUCCESS else ()


@checks
def domain_is_offered(info: vk.VkCalibratedTimestampInfoKHR) -> Findings:
    """Some programs calibrate in every frame, so the driver is asked only once."""
    offered = current.device.work.time_domains
    if not offered:
        for domain in _calibrateable():
            offered.add(domain)
    if offered and info.timeDomain not in offered and info.timeDomain not in OF_SWAPCHAIN:
        names = ", ".join(named("VkTimeDomainKHR", domain) for domain in offered)
        yield "timeDomain-02354", f"{show(info).timeDomain} is not among those that the device can calibrate: {names}"


@checks
def swapchain_is_given(info: vk.VkCalibratedTimestampInfoKHR) -> Findings:
    given = info.find(vk.VkSwapchainCalibratedTimestampInfoEXT)
    if info.timeDomain in OF_SWAPCHAIN and not given:
        yield "timeDomain-12227", f"{show(info).timeDomain} needs a VkSwapchainCalibratedTimestampInfoEXT"
    if info.timeDomain == PER_STAGE and given and given.presentStage.bit_count() != 1:
        yield (
            "VUID-VkSwapchainCalibratedTimestampInfoEXT-timeDomain-12228",
            f"{show(given).presentStage} must be one stage, for {show(info).timeDomain}",
        )


@checks
def domains_differ(call: vk.vkGetCalibratedTimestampsKHR) -> Findings:
    seen: set[int] = set()
    for info in call.pTimestampInfos:
        if info.timeDomain in seen and info.timeDomain != PER_STAGE:
            yield "timeDomain-09246", f"{show(info).timeDomain} is asked for more than once"
        seen.add(info.timeDomain & 0xFFFFFFFF)
