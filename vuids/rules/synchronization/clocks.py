"""Calibrated timestamps."""

from ... import Findings, checks, current, named, show, vk
from ...api.driver import ask_all

PER_STAGE = vk.VK_TIME_DOMAIN_PRESENT_STAGE_LOCAL_EXT
OF_SWAPCHAIN = (vk.VK_TIME_DOMAIN_SWAPCHAIN_LOCAL_EXT, PER_STAGE)


@checks
def domain_is_offered(info: vk.VkCalibratedTimestampInfoKHR) -> Findings:
    """Some programs calibrate in every frame, so the driver is asked only once."""
    offered = current.device.work.time_domains
    if not offered:
        question = vk.vkGetPhysicalDeviceCalibrateableTimeDomainsKHR
        for domain in ask_all(question, current.device.physical_device, element=int):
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
