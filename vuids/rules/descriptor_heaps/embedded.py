"""Counts the samplers that mappings embed, for which the driver sets some of its samplers aside."""

from typing import NamedTuple

from ... import Findings, checks, current, features, limits, show, tracks, tracks_before, vk
from ...api.containers import List, Set, scratch
from ...api.driver import ask, blank
from ...api.lifetime import lookup
from ...api.registration import tracks_failure
from ...api.shader_code import digest_at, lock_device
from ...knowledge.pipeline_state import HEAPS, AnyInfo, flags_of
from ...models.spirv.questions import stages_with_code
from ...models.spirv.stages import StageInfo
from ...state import Object
from .mappings import IN_HEAP
from .sources import SAMPLERS

Creation = (
    vk.vkCreateGraphicsPipelines
    | vk.vkCreateComputePipelines
    | vk.vkCreateRayTracingPipelinesKHR
    | vk.vkCreateRayTracingPipelinesNV
    | vk.vkCreateShadersEXT
)

_HEADER, _MEMBERS = 16, 64  # the bytes of a VkSamplerCreateInfo


class Crowded(NamedTuple):
    by_objects: str
    by_embedded: str


OF_PIPELINES = Crowded(by_objects="pCreateInfos-11414", by_embedded="pCreateInfos-11429")
OF_SHADERS = Crowded(by_objects="pCreateInfos-11413", by_embedded="pCreateInfos-11428")


def _list_of_stage(digests: List[int], stage: StageInfo) -> None:
    if not (mappings := stage.find(vk.VkShaderDescriptorSetAndBindingMappingInfoEXT)):
        return
    for mapping in mappings.pMappings:
        for source, member in IN_HEAP:
            embeds = mapping.source == source and mapping.resourceMask & SAMPLERS != 0
            if embeds and (address := getattr(mapping.sourceData, member).raw.pEmbeddedSampler):
                digests.append(digest_at(address + _HEADER, _MEMBERS))


def _list_samplers(digests: List[int], info: AnyInfo | vk.VkShaderCreateInfoEXT) -> None:
    if isinstance(info, vk.VkShaderCreateInfoEXT):
        if info.flags & vk.VK_SHADER_CREATE_DESCRIPTOR_HEAP_BIT_EXT:
            _list_of_stage(digests, info)
    elif flags_of(info) & HEAPS:
        for stage in stages_with_code(info):
            _list_of_stage(digests, stage)


def _leaves_room(identifier: str) -> Findings:
    sizes = current.device.descriptor_memory.sizes
    if not sizes.sampler_in_heap:
        answer = blank(vk.VkPhysicalDeviceDescriptorHeapPropertiesEXT)
        properties = blank(vk.VkPhysicalDeviceProperties2, pNext=answer)
        ask(vk.vkGetPhysicalDeviceProperties2, current.device.physical_device, properties)
        sizes.sampler_in_heap = max(answer.samplerDescriptorSize, 1)
    count, aside = current.device.resources.samplers, limits.minSamplerHeapReservedRangeWithEmbedded
    if count and count + aside // sizes.sampler_in_heap >= limits.maxSamplerAllocationCount:
        yield (
            identifier,
            f"{current.device} has {count} samplers, and embedded samplers take another "
            f"{aside // sizes.sampler_in_heap} of its maxSamplerAllocationCount ({limits.maxSamplerAllocationCount})",
        )


@checks
def room_for_an_object(call: vk.vkCreateSampler) -> Findings:
    if len(call.device.descriptor_memory.embedded):
        yield from _leaves_room("maxSamplerAllocationCount-11412")


@checks
def room_for_embedded(call: Creation) -> Findings:
    if not features.descriptorHeap:
        return
    statements = OF_SHADERS if isinstance(call, vk.vkCreateShadersEXT) else OF_PIPELINES
    digests, fresh = scratch(List[int]), scratch(Set[int])
    for info in call.pCreateInfos:
        _list_samplers(digests, info)
    if not len(digests):
        return
    yield from _leaves_room(statements.by_objects)
    lock_device()
    known = current.device.descriptor_memory.embedded
    for digest in digests:
        if digest not in known:
            fresh.add(digest)
    if len(fresh) and len(known) + len(fresh) > limits.maxDescriptorHeapEmbeddedSamplers:
        yield (
            statements.by_embedded,
            f"{show(call).pCreateInfos!s} adds {len(fresh)} embedded samplers to the device's {len(known)}, which "
            f"exceeds maxDescriptorHeapEmbeddedSamplers ({limits.maxDescriptorHeapEmbeddedSamplers})",
        )


def _embed(created: Object | None, info: AnyInfo | vk.VkShaderCreateInfoEXT) -> None:
    digests, memory = scratch(List[int]), current.device.descriptor_memory
    digests.clear()
    _list_samplers(digests, info)
    if not created or not len(digests):
        return
    lock_device()
    for digest in digests:
        memory.embedders.add(created).append(digest)
        memory.embedded[digest] = memory.embedded.get(digest, 0) + 1


@tracks
@tracks_failure
def samplers_embedded(call: Creation) -> None:
    if not features.descriptorHeap or call.result == vk.VK_OPERATION_DEFERRED_KHR:
        return
    for index in range(len(call.pCreateInfos)):
        if isinstance(call, vk.vkCreateShadersEXT):
            _embed(lookup("VkShaderEXT", call.pShaders.raw[index]), call.pCreateInfos[index])
        else:
            _embed(lookup("VkPipeline", call.pPipelines.raw[index]), call.pCreateInfos[index])


@tracks_before
def embedder_destroyed(call: vk.vkDestroyPipeline | vk.vkDestroyShaderEXT) -> None:
    if not features.descriptorHeap:
        return
    memory = current.device.descriptor_memory
    if isinstance(call, vk.vkDestroyPipeline):
        doomed = lookup("VkPipeline", call.raw.pipeline)
    else:
        doomed = lookup("VkShaderEXT", call.raw.shader)
    lock_device()
    if doomed and doomed in memory.embedders:
        for digest in memory.embedders[doomed]:
            memory.embedded[digest] -= 1
            if not memory.embedded[digest]:
                memory.embedded.discard(digest)
        memory.embedders.discard(doomed)
