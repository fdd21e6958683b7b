"""Creating and running sessions of optical flow."""

from ... import Findings, checks, current, limits, named, show, tracks, vk
from ...api.driver import ask_all, blank

FLAGS = "VkOpticalFlowSessionCreateFlagsNV"
HINT = vk.VK_OPTICAL_FLOW_SESSION_CREATE_ENABLE_HINT_BIT_NV
COST = vk.VK_OPTICAL_FLOW_SESSION_CREATE_ENABLE_COST_BIT_NV
REGIONS = vk.VK_OPTICAL_FLOW_SESSION_CREATE_ALLOW_REGIONS_BIT_NV

SIDES = (("width-07581", "width", "minWidth", "maxWidth"), ("height-07582", "height", "minHeight", "maxHeight"))
# A flag, and the limit that must not be 0.
SUPPORT = (
    ("flags-07588", HINT, "hintSupported"),
    ("flags-07589", COST, "costSupported"),
    ("flags-07590", vk.VK_OPTICAL_FLOW_SESSION_CREATE_ENABLE_GLOBAL_FLOW_BIT_NV, "globalFlowSupported"),
    ("flags-07591", REGIONS, "maxNumRegionsOfInterest"),
    ("flags-07592", vk.VK_OPTICAL_FLOW_SESSION_CREATE_BOTH_DIRECTIONS_BIT_NV, "bidirectionalFlowSupported"),
)


def _is_listed(identifier: str, vk_format: int, usage: int, shown: object) -> Findings:
    listed = ask_all(
        vk.vkGetPhysicalDeviceOpticalFlowImageFormatsNV,
        current.device.physical_device,
        blank(vk.VkOpticalFlowImageFormatInfoNV, usage=usage),
        element=vk.VkOpticalFlowImageFormatPropertiesNV,
    )
    if not any(each.format == vk_format for each in listed):
        yield identifier, f"{shown} is not among the driver's formats for {named('VkOpticalFlowUsageFlagsNV', usage)}"


def _is_a_grid(identifier: str, size: int, limit: str, shown: object) -> Findings:
    if size.bit_count() != 1 or not size & getattr(limits, limit):
        supported = named("VkOpticalFlowGridSizeFlagsNV", getattr(limits, limit))
        yield identifier, f"{shown} must be exactly one of {limit} ({supported})"


@checks
def within_limits(info: vk.VkOpticalFlowSessionCreateInfoNV) -> Findings:
    for identifier, side, least, most in SIDES:
        if not getattr(limits, least) <= getattr(info, side) <= getattr(limits, most):
            yield (
                identifier,
                f"{getattr(show(info), side)} must be between {least} ({getattr(limits, least)}) "
                f"and {most} ({getattr(limits, most)})",
            )
    for identifier, flag, limit in SUPPORT:
        if info.flags & flag and not getattr(limits, limit):
            yield identifier, f"{show(info).flags} has {named(FLAGS, flag)}, but {limit} is 0"
    shown = show(info)
    yield from _is_a_grid("outputGridSize-07586", info.outputGridSize, "supportedOutputGridSizes", shown.outputGridSize)
    if info.flags & HINT:
        yield from _is_a_grid("hintGridSize-07587", info.hintGridSize, "supportedHintGridSizes", shown.hintGridSize)


@checks
def formats(info: vk.VkOpticalFlowSessionCreateInfoNV) -> Findings:
    shown = show(info)
    yield from _is_listed(
        "imageFormat-07583", info.imageFormat, vk.VK_OPTICAL_FLOW_USAGE_INPUT_BIT_NV, shown.imageFormat
    )
    yield from _is_listed(
        "flowVectorFormat-07584", info.flowVectorFormat, vk.VK_OPTICAL_FLOW_USAGE_OUTPUT_BIT_NV, shown.flowVectorFormat
    )
    if info.flags & COST:
        yield from _is_listed(
            "costFormat-07585", info.costFormat, vk.VK_OPTICAL_FLOW_USAGE_COST_BIT_NV, shown.costFormat
        )


@tracks
def created(call: vk.vkCreateOpticalFlowSessionNV) -> None:
    call.pSession[0].flags = call.pCreateInfo.flags


@checks
def regions_are_allowed(call: vk.vkCmdOpticalFlowExecuteNV) -> Findings:
    if call.pExecuteInfo.regionCount and not call.session.flags & REGIONS:
        yield (
            "VUID-VkOpticalFlowExecuteInfoNV-regionCount-07593",
            f"{show(call).pExecuteInfo.regionCount} must be 0, as {call.session} lacks {named(FLAGS, REGIONS)}",
        )
