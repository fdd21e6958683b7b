"""Questions about the cooperative matrices that a physical device supports."""

from typing import TypeVar

from ... import Findings, checks, current, show, vk
from ...api.driver import ask, blank
from ...api.views import View
from ...knowledge.comparisons import is_multiple

V = TypeVar("V", bound=View)
Question = vk.VkPhysicalDeviceCooperativeMatrixInfo2EXT

SUBGROUP_CONTROL, WORKGROUP_MATRICES = "VK_EXT_subgroup_size_control", "VK_NV_cooperative_matrix2"


def _features(answer: V) -> V:
    ask(vk.vkGetPhysicalDeviceFeatures2, current.physical_device, blank(vk.VkPhysicalDeviceFeatures2, pNext=answer))
    return answer


def _properties(answer: V) -> V:
    question = blank(vk.VkPhysicalDeviceProperties2, pNext=answer)
    ask(vk.vkGetPhysicalDeviceProperties2, current.physical_device, question)
    return answer


@checks
def question_is_supported(call: vk.vkGetPhysicalDeviceCooperativeMatrixProperties2EXT) -> Findings:
    if not _features(blank(vk.VkPhysicalDeviceCooperativeMatrixMaintenance1FeaturesEXT)).cooperativeMatrixProperties2:
        yield (
            "cooperativeMatrixProperties2-13371",
            f"{show(call).physicalDevice} does not support the cooperativeMatrixProperties2 feature",
        )


@checks
def question_is_valid(info: Question) -> Findings:
    if info.subgroupSize.bit_count() > 1:
        yield "subgroupSize-13374", f"{show(info).subgroupSize} is not a power of two"
    if info.scope == vk.VK_SCOPE_WORKGROUP_KHR:
        yield from _workgroup_is_possible(info)
        return
    if info.invocations:
        yield "invocations-13381", f"{show(info).invocations} must be 0 with {show(info).scope}"
    if info.scope != vk.VK_SCOPE_SUBGROUP_KHR:
        yield "scope-13372", f"{show(info).scope} is neither a subgroup nor a workgroup"
    elif info.subgroupSize:
        yield from _subgroup_is_possible(info)


def _controls_subgroups() -> bool:
    gpu = current.physical_device
    is_known = gpu.api_version >= vk.VK_API_VERSION_1_3 or SUBGROUP_CONTROL in gpu.supported_extensions
    return is_known and _features(blank(vk.VkPhysicalDeviceSubgroupSizeControlFeatures)).subgroupSizeControl != 0


def _subgroup_is_possible(info: Question) -> Findings:
    size, shown = info.subgroupSize, show(info).subgroupSize
    if _controls_subgroups():
        sizes = _properties(blank(vk.VkPhysicalDeviceSubgroupSizeControlProperties))
        if size < sizes.minSubgroupSize:
            yield "scope-13375", f"{shown} is less than minSubgroupSize ({sizes.minSubgroupSize})"
        if size > sizes.maxSubgroupSize:
            yield "scope-13376", f"{shown} exceeds maxSubgroupSize ({sizes.maxSubgroupSize})"
    elif size != (fixed := _properties(blank(vk.VkPhysicalDeviceSubgroupProperties)).subgroupSize):
        yield "scope-13377", f"{shown} must be subgroupSize ({fixed}), as subgroupSizeControl is not supported"


def _workgroup_is_possible(info: Question) -> Findings:
    count, shown = info.invocations, show(info).invocations
    if count.bit_count() != 1:
        yield "invocations-13378", f"{shown} is not a power of two"
    if info.subgroupSize:
        yield from is_multiple("subgroupSize-13379", count, info.subgroupSize, shown)
    if (
        WORKGROUP_MATRICES not in current.physical_device.supported_extensions
        or not _features(blank(vk.VkPhysicalDeviceCooperativeMatrix2FeaturesNV)).cooperativeMatrixWorkgroupScope
    ):
        yield (
            "cooperativeMatrixWorkgroupScope-13373",
            f"{show(info).scope} needs the cooperativeMatrixWorkgroupScope feature, which is not supported",
        )
        return
    known = _properties(blank(vk.VkPhysicalDeviceCooperativeMatrix2PropertiesNV))
    if count > (most := known.cooperativeMatrixWorkgroupScopeMaxWorkgroupSize):
        yield "scope-13380", f"{shown} exceeds cooperativeMatrixWorkgroupScopeMaxWorkgroupSize ({most})"
