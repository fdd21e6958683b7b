from tests.support import row, rows, twin, vk

DEVICE, MONOTONIC = vk.TIME_DOMAIN_DEVICE_KHR, vk.TIME_DOMAIN_CLOCK_MONOTONIC_KHR
PER_STAGE = vk.TIME_DOMAIN_PRESENT_STAGE_LOCAL_EXT


@rows(
    row("vkGetCalibratedTimestampsKHR-timeDomain-09246", domains=twin([DEVICE, MONOTONIC], [DEVICE, DEVICE])),
    row("VkCalibratedTimestampInfoKHR-timeDomain-02354", domains=twin([MONOTONIC], [MONOTONIC + 1])),
    row("VkCalibratedTimestampInfoKHR-timeDomain-12227", stage=twin(1, None), given={"domains": [PER_STAGE] * 2}),
    row("VkSwapchainCalibratedTimestampInfoEXT-timeDomain-12228", stage=twin(2, 3), given={"domains": [PER_STAGE]}),
)
def test_calibration(gpu, domains, stage=None):
    chain = [vk.SwapchainCalibratedTimestampInfoEXT(swapchain=gpu.swapchain(), presentStage=stage)] if stage else []
    gpu.vkGetCalibratedTimestampsKHR([{"timeDomain": domain, "pNext": chain} for domain in domains])
