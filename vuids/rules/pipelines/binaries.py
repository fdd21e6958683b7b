"""Pipeline binaries, their keys, and the data that a pipeline captures for them."""

from ... import Findings, checks, current, limits, named, show, tracks, vk
from ...api.views import array_at
from ...knowledge.pipeline_flags import was_created_with
from .common import CAPTURES_DATA

CREATE_INFOS = (
    vk.VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
    vk.VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
    vk.VK_STRUCTURE_TYPE_RAY_TRACING_PIPELINE_CREATE_INFO_KHR,
    vk.VK_STRUCTURE_TYPE_EXECUTION_GRAPH_PIPELINE_CREATE_INFO_AMDX,
)
WITH_BINARIES = {vk.vkGetPipelineKeyKHR: "pNext-09605", vk.VkPipelineBinaryCreateInfoKHR: "pPipelineCreateInfo-09606"}


@checks
def wraps_a_create_info(info: vk.VkPipelineCreateInfoKHR) -> Findings:
    if not info.raw.pNext:
        yield "pNext-09604", f"{show(info).pNext!s} is NULL, but must point to the create info of a pipeline"
        return
    kind = array_at(vk.VkBaseInStructure, info.raw.pNext, 1, "")[0].sType
    if kind not in CREATE_INFOS:
        yield (
            "pNext-09604",
            f"{show(info).pNext!s} points to {named('VkStructureType', kind)}, not to the create info of a pipeline",
        )


@checks
def create_info_has_no_binaries(owner: vk.vkGetPipelineKeyKHR | vk.VkPipelineBinaryCreateInfoKHR) -> Findings:
    info = owner.pPipelineCreateInfo
    if info and (binaries := info.find(vk.VkPipelineBinaryInfoKHR)) and binaries.binaryCount:
        yield WITH_BINARIES[type(owner)], f"{show(binaries).binaryCount} must be 0 here"


@checks
def one_source(info: vk.VkPipelineBinaryCreateInfoKHR) -> Findings:
    sources = (info.raw.pKeysAndDataInfo != 0) + (info.raw.pipeline != 0) + (info.raw.pPipelineCreateInfo != 0)
    if sources != 1:
        yield (
            "pKeysAndDataInfo-09619",
            f"{show(info)} gives {sources} of pKeysAndDataInfo, pipeline and pPipelineCreateInfo, but must give one",
        )


@checks
def internal_cache(info: vk.VkPipelineBinaryCreateInfoKHR) -> Findings:
    if not info.raw.pPipelineCreateInfo:
        return
    shown = show(info).pPipelineCreateInfo
    if current.device.internal_cache_disabled:
        yield "device-09610", f"{shown!s} must be NULL, as the device was created with disableInternalCache"
    if not limits.pipelineBinaryInternalCache:
        yield (
            "pipelineBinaryInternalCache-09609",
            f"{shown!s} needs pipelineBinaryInternalCache, which the device lacks",
        )


@tracks
def device_created(call: vk.vkCreateDevice) -> None:
    if control := call.pCreateInfo.find(vk.VkDevicePipelineBinaryInternalCacheControlKHR):
        call.pDevice[0].internal_cache_disabled = control.disableInternalCache != 0


CAPTURED = {
    vk.VkPipelineBinaryCreateInfoKHR: ("pipeline-09607", "pipeline-09608"),
    vk.VkReleaseCapturedPipelineDataInfoKHR: ("pipeline-09613", "pipeline-09618"),
}


@checks
def data_is_captured(info: vk.VkPipelineBinaryCreateInfoKHR | vk.VkReleaseCapturedPipelineDataInfoKHR) -> Findings:
    never, no_longer = CAPTURED[type(info)]
    if pipeline := info.pipeline:
        yield from was_created_with(never, pipeline, CAPTURES_DATA, show(info).pipeline)
        if pipeline.data_released:
            yield no_longer, f"{show(info).pipeline} has already had its captured data released"


@tracks
def data_released(call: vk.vkReleaseCapturedPipelineDataKHR) -> None:
    call.pInfo.pipeline.data_released = True
