"""Counts the samplers that mappings embed, for which the driver sets some of its samplers aside.

The counts are atomic, as creating a pipeline or a shader takes no lock of the device.
"""

from typing import NamedTuple

from ... import Findings, checks, current, features, limits, show, tracks, tracks_before, vk
from ...api.caching import rare
from ...api.containers import List, Set, scratch
from ...api.driver import ask, blank
from ...api.inspection import readable
from ...api.lifetime import borrow, destroy, lookup, share
from ...api.registration import tracks_failure
from ...api.shader_code import add_to, digest_at
from ...knowledge.digests import mixed
from ...knowledge.pipeline_state import HEAPS, AnyInfo, NonGraphCreation, flags_of
from ...models.pipelines import pipeline_of
from ...models.programs import shader_object_of
from ...models.spirv.mappings import (
    IN_HEAP,
)
from ...models.spirv.questions import stages_with_code
from ...models.spirv.stages import StageInfo
from ...state.heaps import EmbeddedSampler
from .sources import WITH_SAMPLER

Creation = NonGraphCreation | vk.vkCreateShadersEXT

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
            embeds = mapping.source == source and mapping.resourceMask & WITH_SAMPLER != 0
            address = getattr(mapping.sourceData, member).raw.pEmbeddedSampler if embeds else 0
            if address and readable(address, _HEADER):
                digests.append(mixed(digest_at(address + _HEADER, _MEMBERS), current.device.handle))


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
    if call.device.descriptor_memory.embedded_samplers.value:
        yield from _leaves_room("maxSamplerAllocationCount-11412")


def _is_embedded(digest: int) -> bool:
    found = lookup("EmbeddedSampler", digest)
    sampler = found.to(EmbeddedSampler) if found else None
    return sampler is not None and sampler.mappings.value != 0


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
    # Read first, so that a sampler which another thread adds meanwhile is not counted twice.
    known = current.device.descriptor_memory.embedded_samplers.value
    for digest in digests:
        if not _is_embedded(digest):
            fresh.add(digest)
    if len(fresh) and known + len(fresh) > limits.maxDescriptorHeapEmbeddedSamplers:
        yield (
            statements.by_embedded,
            f"{show(call).pCreateInfos!s} adds {len(fresh)} embedded samplers to the device's {known}, which "
            f"exceeds maxDescriptorHeapEmbeddedSamplers ({limits.maxDescriptorHeapEmbeddedSamplers})",
        )


@rare
def _embed(embedded: List[EmbeddedSampler], info: AnyInfo | vk.VkShaderCreateInfoEXT) -> None:
    digests = scratch(List[int])
    _list_samplers(digests, info)
    for digest in digests:
        found = borrow("EmbeddedSampler", digest, current.device)
        if found and (sampler := found.to(EmbeddedSampler)):
            embedded.append(sampler)
            share(sampler)
            if add_to(sampler.mappings, 1) == 1:
                add_to(current.device.descriptor_memory.embedded_samplers, 1)


@rare
def _release(embedded: List[EmbeddedSampler]) -> None:
    for sampler in embedded:
        if not add_to(sampler.mappings, -1):
            add_to(current.device.descriptor_memory.embedded_samplers, -1)
        destroy(sampler)
    embedded.clear()  # a driver may give one handle twice


@tracks
@tracks_failure
def samplers_embedded(call: Creation) -> None:
    if not features.descriptorHeap or call.result == vk.VK_OPERATION_DEFERRED_KHR:
        return
    for index in range(len(call.pCreateInfos)):
        if isinstance(call, vk.vkCreateShadersEXT):
            if shader := shader_object_of(call.pShaders.raw[index]):
                _embed(shader.embedded, call.pCreateInfos[index])
        elif pipeline := pipeline_of(call.pPipelines.raw[index]):
            _embed(pipeline.embedded, call.pCreateInfos[index])


@tracks_before
def pipeline_destroyed(call: vk.vkDestroyPipeline) -> None:
    if features.descriptorHeap and (pipeline := pipeline_of(call.raw.pipeline)):
        _release(pipeline.embedded)


@tracks_before
def object_destroyed(call: vk.vkDestroyShaderEXT) -> None:
    if features.descriptorHeap and (shader := shader_object_of(call.raw.shader)):
        _release(shader.embedded)
