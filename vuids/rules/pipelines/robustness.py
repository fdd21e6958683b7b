"""The robustness that a pipeline or one of its stages asks for."""

from typing import NamedTuple

from ... import Findings, checks, current, features, limits, show, vk
from ...api.driver import ask, blank
from ...knowledge.comparisons import needs

Robustness = vk.VkPipelineRobustnessCreateInfo

# Buffers and images number their behaviours alike.
DEFAULT = vk.VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_DEVICE_DEFAULT
ROBUST = vk.VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_ROBUST_BUFFER_ACCESS
ROBUST_2 = vk.VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_ROBUST_BUFFER_ACCESS_2


class Member(NamedTuple):
    name: str
    second_level: str  # the feature
    not_enabled: str
    unsupported: str


MEMBERS = (
    Member(
        "storageBuffers",
        "robustBufferAccess2",
        not_enabled="pipelineRobustness-06926",
        unsupported="robustBufferAccess2-06931",
    ),
    Member(
        "uniformBuffers",
        "robustBufferAccess2",
        not_enabled="pipelineRobustness-06927",
        unsupported="robustBufferAccess2-06932",
    ),
    Member(
        "vertexInputs",
        "robustBufferAccess2",
        not_enabled="pipelineRobustness-06928",
        unsupported="robustBufferAccess2-06933",
    ),
    Member(
        "images", "robustImageAccess2", not_enabled="pipelineRobustness-06929", unsupported="robustImageAccess2-06934"
    ),
)
AFTER_BIND = (
    (
        "storageBuffers",
        "storageBuffers-10636",
        ("descriptorBindingStorageBufferUpdateAfterBind", "descriptorBindingStorageTexelBufferUpdateAfterBind"),
    ),
    (
        "uniformBuffers",
        "uniformBuffers-10637",
        (
            "descriptorBindingUniformBufferUpdateAfterBind",
            "descriptorBindingUniformTexelBufferUpdateAfterBind",
            "descriptorBindingInlineUniformBlockUpdateAfterBind",
        ),
    ),
    (
        "images",
        "images-10638",
        ("descriptorBindingStorageImageUpdateAfterBind", "descriptorBindingSampledImageUpdateAfterBind"),
    ),
)


def _supports_second_level(feature: str) -> bool:
    supported = blank(vk.VkPhysicalDeviceRobustness2FeaturesKHR)
    query = blank(vk.VkPhysicalDeviceFeatures2, pNext=supported)
    ask(vk.vkGetPhysicalDeviceFeatures2, current.device.physical_device, query)
    return bool(getattr(supported, feature))


def _supports_robust_images() -> bool:
    supported = blank(vk.VkPhysicalDeviceImageRobustnessFeatures)
    query = blank(vk.VkPhysicalDeviceFeatures2, pNext=supported)
    ask(vk.vkGetPhysicalDeviceFeatures2, current.device.physical_device, query)
    return supported.robustImageAccess != 0


@checks
def behaviours_are_supported(given: Robustness) -> Findings:
    """The device need only support these features: a pipeline is the way to have them without enabling them."""
    for member, feature, not_enabled, unsupported in MEMBERS:
        behaviour, shown = getattr(given, member), getattr(show(given), member)
        yield from needs(not_enabled, behaviour != DEFAULT, "pipelineRobustness", shown)
        if behaviour == ROBUST_2 and not getattr(features, feature) and not _supports_second_level(feature):
            yield unsupported, f"{shown} needs {feature}, which the device lacks"
    if given.images == ROBUST and not features.robustImageAccess and not _supports_robust_images():
        yield "robustImageAccess-06930", f"{show(given).images} needs robustImageAccess, which the device lacks"


@checks
def updates_after_binding(given: Robustness) -> Findings:
    for member, identifier, rivals in AFTER_BIND:
        if getattr(given, member) not in (ROBUST, ROBUST_2):
            continue
        for feature in rivals:
            if getattr(features, feature) and not limits.robustBufferAccessUpdateAfterBind:
                yield (
                    identifier,
                    f"{getattr(show(given), member)} with the {feature} feature needs "
                    "robustBufferAccessUpdateAfterBind, which the device lacks",
                )
                break
