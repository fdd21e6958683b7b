"""The engines that pools and pipelines are made for, and what a foreign one asks of all that it touches."""

from ... import Findings, checks, current, features, named, show, tracks, vk
from ...generated import enumerants
from ...knowledge.address_ranges import address_has_usage
from ...knowledge.comparisons import needs
from ...knowledge.implicit import about_enumerant, unavailable
from ...knowledge.queue_families import family_capabilities
from ...state import CommandBuffer, Semaphore
from ...state.descriptors import DescriptorPool
from ...state.graphs import Engines
from .support import FOR_MODELS, FOREIGN, all_engines, bit_of, engines_of, foreign_handle_types, types_in

Choice = vk.VkDataGraphProcessingEngineCreateInfoARM

ENGINE_TYPES = enumerants.VkPhysicalDeviceDataGraphProcessingEngineTypeARM
FOREIGN_USAGE = vk.VK_BUFFER_USAGE_2_DATA_GRAPH_FOREIGN_DESCRIPTOR_BIT_ARM
LACKS_ENGINES = "was not created for all of its foreign engines"
HAS_ENGINES = "was created with a VkDataGraphProcessingEngineCreateInfoARM"


def chosen(choice: Choice) -> int:
    engines = 0
    for engine in choice.pProcessingEngines:
        engines |= bit_of(engine)
    return engines


def keep_engines(kept: Engines, choice: Choice | None) -> None:
    if choice:
        kept.given, kept.foreign = True, chosen(choice) >> FOREIGN


def are_offered(identifier: str, choice: Choice, offered: int, offerer: object) -> Findings:
    for engine in choice.pProcessingEngines:
        if bit_of(engine) & ~offered:
            yield identifier, f"{show(engine).type} with {show(engine).isForeign} is no engine of {offerer}"


@checks
def engines_are_valid(choice: Choice) -> Findings:
    yield from needs("dataGraph-09953", True, "dataGraph", show(choice))
    earlier = 0
    for engine in choice.pProcessingEngines:
        bit, shown = bit_of(engine), show(engine).type
        if unavailable(condition := ENGINE_TYPES.get(engine.raw.type, 0)):
            yield "pProcessingEngines-09956", about_enumerant(shown, condition)
        if bit & earlier:
            yield "pProcessingEngines-09918", f"{show(engine)} repeats an earlier element"
        if bit >> FOREIGN & FOR_MODELS and choice.processingEngineCount != 1:
            yield "pProcessingEngines-11843", f"{show(choice).processingEngineCount} must be 1, as {shown} is foreign"
        yield from needs("pProcessingEngines-11844", types_in(bit) & FOR_MODELS != 0, "dataGraphModel", shown)
        earlier |= bit


# Devices and pools


@checks
def models_are_enabled(call: vk.vkCreateDevice) -> Findings:
    gpu, models = call.physicalDevice, call.pCreateInfo.find(vk.VkPhysicalDeviceDataGraphModelFeaturesQCOM)
    if "VK_QCOM_data_graph_model" not in gpu.supported_extensions or (models and models.dataGraphModel):
        return
    for request in call.pCreateInfo.pQueueCreateInfos:
        if types_in(engines_of(gpu, request.queueFamilyIndex)) & FOR_MODELS:
            yield (
                "VUID-VkDeviceCreateInfo-queueFamilyIndex-11831",
                f"{show(request).queueFamilyIndex} has an engine for models, which needs the dataGraphModel feature",
            )


@checks
def command_pool(info: vk.VkCommandPoolCreateInfo) -> Findings:
    choice, shown = info.find(vk.VkDataGraphProcessingEngineCreateInfoARM), show(info).queueFamilyIndex
    if not features.dataGraph:
        return
    offered = engines_of(current.device.physical_device, info.queueFamilyIndex)
    if choice and family_capabilities(info.queueFamilyIndex) & vk.VK_QUEUE_DATA_GRAPH_BIT_ARM:  # or else it is 09908
        yield from are_offered("pNext-09909", choice, offered, shown)
    if offered >> FOREIGN & FOR_MODELS and not (choice and all(each.isForeign for each in choice.pProcessingEngines)):
        yield (
            "queueFamilyIndex-11830",
            f"{shown} has a foreign engine for models, so the chain needs a VkDataGraphProcessingEngineCreateInfoARM "
            "of foreign engines only",
        )


@checks
def descriptor_pool(info: vk.VkDescriptorPoolCreateInfo) -> Findings:
    if features.dataGraph and (choice := info.find(vk.VkDataGraphProcessingEngineCreateInfoARM)):
        yield from are_offered("pNext-09946", choice, all_engines(), current.device.physical_device)


@tracks
def command_pool_created(call: vk.vkCreateCommandPool) -> None:
    keep_engines(call.pCommandPool[0].engines, call.pCreateInfo.find(vk.VkDataGraphProcessingEngineCreateInfoARM))


@tracks
def descriptor_pool_created(call: vk.vkCreateDescriptorPool) -> None:
    keep_engines(call.pDescriptorPool[0].engines, call.pCreateInfo.find(vk.VkDataGraphProcessingEngineCreateInfoARM))


# Recording


@checks
def pipeline_suits_pool(call: vk.vkCmdBindPipeline) -> Findings:
    if call.pipelineBindPoint != vk.VK_PIPELINE_BIND_POINT_DATA_GRAPH_ARM:
        return
    pool, pipeline, shown = call.commandBuffer.pool, call.pipeline, show(call).pipeline
    if not pipeline.described or pipeline.bind_point != call.pipelineBindPoint:
        return
    if pipeline.graph.engines.foreign & ~pool.engines.foreign:
        yield "pipeline-09912", f"{shown} cannot be bound here, as {pool} {LACKS_ENGINES}"
    if pool.engines.given and not pipeline.graph.engines.given:
        yield "pipeline-09913", f"{shown} names no engines, but {pool} {HAS_ENGINES}"


@checks
def sets_suit_pool(bind: vk.vkCmdBindDescriptorSets | vk.VkBindDescriptorSetsInfo) -> Findings:
    if not features.dataGraph:
        return
    pool, foreign = current.command_buffer.pool, 0
    for index, bound in enumerate(bind.pDescriptorSets):
        if bound and (parent := bound.parent) and (origin := parent.to(DescriptorPool)):
            foreign |= origin.engines.foreign
            if origin.engines.foreign & ~pool.engines.foreign:
                shown = show(bind).pDescriptorSets[index]
                yield "pDescriptorSets-09914", f"{shown} comes from {origin}, but {pool} {LACKS_ENGINES}"
    if pool.engines.given and not foreign:
        yield (
            "pDescriptorSets-09915",
            f"none of {show(bind).pDescriptorSets!s} is for foreign engines, but {pool} {HAS_ENGINES}",
        )


@checks
def buffers_suit_pool(call: vk.vkCmdBindDescriptorBuffersEXT) -> Findings:
    if call.commandBuffer.pool.engines.foreign:
        for info in call.pBindingInfos:
            yield from address_has_usage("pBindingInfos-09947", info.address, FOREIGN_USAGE, show(info).address)


# Submission


def _is_shared_with(identifier: str, commands: CommandBuffer, semaphore: Semaphore, shown: object) -> Findings:
    allowed, _ = foreign_handle_types(commands.pool.family, commands.pool.engines.foreign)
    payloads = semaphore.payloads
    types = payloads.export_types | payloads.active.import_type
    if not types & allowed:
        yield (
            identifier,
            f"{shown} is neither exported nor imported as any of "
            f"{named('VkExternalSemaphoreHandleTypeFlags', allowed)}, which the foreign engines of {commands} need",
        )


@checks
def semaphores_of_batch(info: vk.VkSubmitInfo) -> Findings:
    if not features.dataGraph:
        return
    for commands in info.pCommandBuffers:
        if not commands.pool.engines.foreign:
            continue
        for index, semaphore in enumerate(info.pWaitSemaphores):
            shown = show(info).pWaitSemaphores[index]
            yield from _is_shared_with("pCommandBufferInfos-09942", commands, semaphore, shown)
        for index, semaphore in enumerate(info.pSignalSemaphores):
            shown = show(info).pSignalSemaphores[index]
            yield from _is_shared_with("pCommandBufferInfos-09942", commands, semaphore, shown)


@checks
def semaphores_of_batch2(info: vk.VkSubmitInfo2) -> Findings:
    if not features.dataGraph:
        return
    for submitted in info.pCommandBufferInfos:
        commands = submitted.commandBuffer
        if not commands.pool.engines.foreign:
            continue
        for each in info.pWaitSemaphoreInfos:
            yield from _is_shared_with("pCommandBufferInfos-09933", commands, each.semaphore, show(each).semaphore)
        for each in info.pSignalSemaphoreInfos:
            yield from _is_shared_with("pCommandBufferInfos-09933", commands, each.semaphore, show(each).semaphore)
