"""Comparisons that rules of many topics share. `limit` and `feature` are names."""

from .. import Findings, current, extensions, features, limits, vk


def is_multiple(identifier: str, value: int, unit: int, shown: object) -> Findings:
    if value % unit:
        yield identifier, f"{shown} is not a multiple of {unit}"


def is_aligned(identifier: str, value: int, limit: str, shown: object) -> Findings:
    alignment = getattr(limits, limit)
    if alignment and value % alignment:
        yield identifier, f"{shown} is not a multiple of {limit} ({alignment})"


def stride_fits(identifier: str, stride: int, size: int, shown: object) -> Findings:
    if stride % 4 or stride < size:
        yield identifier, f"{shown} must be a multiple of 4 and at least {size}"


def at_most(identifier: str, value: int, limit: str, shown: object) -> Findings:
    if value > getattr(limits, limit):
        yield identifier, f"{shown} exceeds {limit} ({getattr(limits, limit)})"


def below(identifier: str, value: int, limit: str, shown: object) -> Findings:
    if value >= getattr(limits, limit):
        yield identifier, f"{shown} is not below {limit} ({getattr(limits, limit)})"


def ends_within(identifier: str, end: int, limit: str, first: object, count: object) -> Findings:
    if end > getattr(limits, limit):
        yield identifier, f"{first} plus {count} exceeds {limit} ({getattr(limits, limit)})"


def needs(identifier: str, used: bool, feature: str, shown: object) -> Findings:
    if used and not getattr(features, feature):
        yield identifier, f"{shown} needs the {feature} feature, which is not enabled"


def is_depth(identifier: str, depth: float, shown: object) -> Findings:
    if not 0 <= depth <= 1 and not extensions.VK_EXT_depth_range_unrestricted:
        yield identifier, f"{shown} must be between 0 and 1 without VK_EXT_depth_range_unrestricted"


def predates(extension_enabled: bool) -> bool:
    """Whether a device of Vulkan 1.0 lacks an extension that 1.1 took in."""
    return not extension_enabled and current.device.physical_device.api_version < vk.VK_API_VERSION_1_1


def intersect(start: int, size: int, other_start: int, other_size: int) -> bool:
    return max(start, other_start) < min(start + size, other_start + other_size)
