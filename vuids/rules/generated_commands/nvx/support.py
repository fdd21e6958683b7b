"""What the device supports. The extension has a query of its own for that."""

from .... import Findings, current, extensions, tracks, vk
from ....api.driver import ask, blank
from ....api.views import address_of
from ....knowledge import capabilities
from ....knowledge.fact_tables import limits_of

LIMITS = limits_of("VkDeviceGeneratedCommandsLimitsNVX")
COMPUTE_USAGE = vk.VK_OBJECT_ENTRY_USAGE_COMPUTE_BIT_NVX


@tracks
def device_created(call: vk.vkCreateDevice) -> None:
    if extensions.VK_NVX_device_generated_commands:
        supported = blank(vk.VkDeviceGeneratedCommandsFeaturesNVX)
        bounds = blank(vk.VkDeviceGeneratedCommandsLimitsNVX)
        call.pDevice[0].generates_compute = True  # nobody is accused if the query is missing
        ask(vk.vkGetPhysicalDeviceGeneratedCommandsPropertiesNVX, call.physicalDevice, supported, bounds)
        call.pDevice[0].generates_compute = bool(supported.computeBindingPointSupport)
        capabilities.note_limits(address_of(bounds), LIMITS)


def compute_is_supported(identifier: str, for_compute: bool, shown: object) -> Findings:
    if for_compute and not current.device.generates_compute:
        yield identifier, f"{shown} is for compute, but the device lacks computeBindingPointSupport"
