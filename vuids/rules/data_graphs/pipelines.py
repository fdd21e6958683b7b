"""Creating data graph pipelines, and asking for their properties."""

from ... import Findings, checks, current, features, named, show, tracks, vk
from ...api.containers import Set, scratch
from ...api.registration import tracks_failure
from ...knowledge.bind_points import DATA_GRAPH
from ...knowledge.bits import Pair, exclude_others
from ...knowledge.comparisons import needs
from ...knowledge.descriptor_kinds import AFTER_BIND_LAYOUT, IMAGES, MUTABLE, SAMPLER
from ...knowledge.descriptor_sets import definition_of
from ...knowledge.gates import Gate, need_features
from ...models.pipelines import pipeline_of
from ...state import Pipeline
from .code import Info, binding_in, keep_variables
from .engines import are_offered, chosen, keep_engines
from .optical_flow import keep_connections
from .support import DATA_GRAPHS, DEFAULT, all_engines, all_offers, bit_of, is_same, types_in

FLAGS = "VkPipelineCreateFlags2"
UNPROTECTED = vk.VK_PIPELINE_CREATE_2_NO_PROTECTED_ACCESS_BIT
PROTECTED = vk.VK_PIPELINE_CREATE_2_PROTECTED_ACCESS_ONLY_BIT
IN_BUFFERS = vk.VK_PIPELINE_CREATE_2_DESCRIPTOR_BUFFER_BIT_EXT
MUST_NOT_COMPILE = vk.VK_PIPELINE_CREATE_2_FAIL_ON_PIPELINE_COMPILE_REQUIRED_BIT
CACHE_CONTROL = MUST_NOT_COMPILE | vk.VK_PIPELINE_CREATE_2_EARLY_RETURN_ON_FAILURE_BIT
ALLOWED = UNPROTECTED | PROTECTED | IN_BUFFERS | CACHE_CONTROL | vk.VK_PIPELINE_CREATE_2_DISABLE_OPTIMIZATION_BIT
GATES = (
    Gate("dataGraphDescriptorBuffer-09885", "dataGraphDescriptorBuffer", IN_BUFFERS),
    Gate("pipelineCreationCacheControl-09871", "pipelineCreationCacheControl", CACHE_CONTROL),
    Gate("pipelineProtectedAccess-09772", "pipelineProtectedAccess", UNPROTECTED | PROTECTED),
)
EXCLUSIONS = (Pair("flags-09773", UNPROTECTED, PROTECTED),)
SOURCES = (
    vk.VkDataGraphPipelineShaderModuleCreateInfoARM,
    vk.VkDataGraphPipelineIdentifierCreateInfoARM,
    vk.VkDataGraphPipelineBuiltinModelCreateInfoQCOM,
    vk.VkDataGraphPipelineSingleNodeCreateInfoARM,
)
READY_MADE = "an identifier or a built-in model"


def is_data_graph(identifier: str, pipeline: Pipeline, shown: object) -> Findings:
    if pipeline.described and pipeline.bind_point != DATA_GRAPH:
        yield identifier, f"{shown} is no data graph: it is for {named('VkPipelineBindPoint', pipeline.bind_point)}"


@checks
def device_can_create(call: vk.vkCreateDataGraphPipelinesARM) -> Findings:
    yield from needs("dataGraph-09760", True, "dataGraph", "this command")
    families = call.device.physical_device.queue_families
    if len(families) and not any(family.capabilities & DATA_GRAPHS for family in families):
        yield "device-09927", f"{show(call).device} has no queue family with VK_QUEUE_DATA_GRAPH_BIT_ARM"
    if call.raw.deferredOperation:
        yield "deferredOperation-09761", f"{show(call).deferredOperation} must be null"
    for info in call.pCreateInfos:
        if not call.raw.pipelineCache and (identifier := info.find(vk.VkDataGraphPipelineIdentifierCreateInfoARM)):
            yield (
                "pNext-09928",
                f"{show(call).pipelineCache!s} is null, but only a cache can resolve {show(identifier)}",
            )


@checks
def flags(info: Info) -> Findings:
    shown = show(info).flags
    if stray := info.flags & ~ALLOWED:
        yield "flags-09764", f"{shown!s} has {named(FLAGS, stray)}, which is not for data graphs"
    yield from need_features(GATES, info.flags, FLAGS, shown)
    yield from exclude_others(EXCLUSIONS, info.flags, FLAGS, shown)
    if info.flags & PROTECTED and (statistics := info.find(vk.VkDataGraphPipelineNeuralStatisticsCreateInfoARM)):
        yield "flags-09848", f"{shown!s} has {named(FLAGS, PROTECTED)}, which rules out {show(statistics)}"
    feedback = info.find(vk.VkPipelineCreationFeedbackCreateInfo)
    if feedback and feedback.pipelineStageCreationFeedbackCount:
        yield "pNext-09804", f"{show(feedback).pipelineStageCreationFeedbackCount} must be 0, as there are no stages"


@checks
def source(info: Info) -> Findings:
    sources, count, shown = 0, info.resourceInfoCount, show(info).resourceInfoCount
    for structure in SOURCES:
        sources += info.find(structure) is not None
    if sources != 1:
        yield "pNext-09977", f"{show(info).pNext!s} has {sources} of a module, an identifier, a model and a node, not 1"
    if not count and info.raw.pResourceInfos:
        yield "resourceInfoCount-12364", f"{show(info).pResourceInfos!s} must be null, as {shown}"
    has_identifier = info.find(vk.VkDataGraphPipelineIdentifierCreateInfoARM) is not None
    if has_identifier or info.find(vk.VkDataGraphPipelineBuiltinModelCreateInfoQCOM):
        if not info.flags & MUST_NOT_COMPILE:
            yield "None-11840", f"{show(info).flags} needs {named(FLAGS, MUST_NOT_COMPILE)} for {READY_MADE}"
        if count:
            yield "None-12363", f"{shown} must be 0 for {READY_MADE}"
    elif not count:
        yield "None-12365", f"{shown} must be greater than 0 without {READY_MADE}"


@checks
def layout(info: Info) -> Findings:
    shown = show(info).layout
    if len(info.layout.push_ranges):
        yield "layout-09767", f"{shown} has push constant ranges, which a data graph cannot use"
    for number, slot in enumerate(info.layout.sets):
        if not (definition := definition_of(slot.definition)):
            continue
        yield from needs(
            "dataGraphUpdateAfterBind-09768",
            definition.flags & AFTER_BIND_LAYOUT != 0,
            "dataGraphUpdateAfterBind",
            f"set {number} of {shown}, which is updated after binding,",
        )
        if any(binding.type == MUTABLE for binding in definition.bindings):
            yield "pSetLayouts-09770", f"set {number} of {shown} has a binding of VK_DESCRIPTOR_TYPE_MUTABLE_EXT"


@checks
def images_have_layouts(info: Info) -> Findings:
    for resource in info.pResourceInfos:
        binding = binding_in(info.layout, resource.descriptorSet, resource.binding)
        is_image = binding is not None and binding.type in IMAGES and binding.type != SAMPLER
        yield from needs(
            "VUID-VkDataGraphPipelineResourceInfoARM-descriptorSet-09962",
            is_image and not resource.find(vk.VkDataGraphPipelineResourceInfoImageLayoutARM),
            "unifiedImageLayouts",
            f"{show(resource)}, an image without a VkDataGraphPipelineResourceInfoImageLayoutARM,",
        )


@checks
def engines(info: Info) -> Findings:
    gpu = current.device.physical_device
    if not features.dataGraph or not any(family.capabilities & DATA_GRAPHS for family in gpu.queue_families):
        return
    if choice := info.find(vk.VkDataGraphProcessingEngineCreateInfoARM):
        yield from are_offered("pNext-09948", choice, all_engines(), gpu)
    elif not types_in(all_engines()) & DEFAULT:
        yield "pNext-09949", f"{show(info).pNext!s} names no engines, but {gpu} has no default one"


@checks
def model_is_offered(info: Info) -> Findings:
    if not (model := info.find(vk.VkDataGraphPipelineBuiltinModelCreateInfoQCOM)):
        return
    choice = info.find(vk.VkDataGraphProcessingEngineCreateInfoARM)
    wanted = chosen(choice) if choice else 0
    for _, offer in all_offers():
        if bit_of(offer.engine) & wanted and is_same(offer.operation, model.pOperation):
            return
    yield (
        "VUID-VkDataGraphPipelineBuiltinModelCreateInfoQCOM-pOperation-11842",
        f"{show(model.pOperation).name} of {show(model.pOperation).version} is offered by no engine in the chain",
    )


def _describe(pipeline: Pipeline, info: Info) -> None:
    graph, given = pipeline.graph, info.layout
    pipeline.bind_point, pipeline.flags, pipeline.layout.given = DATA_GRAPH, info.raw.flags, True
    pipeline.layout.flags, pipeline.layout.sets = given.flags, given.sets
    keep_engines(graph.engines, info.find(vk.VkDataGraphProcessingEngineCreateInfoARM))
    if statistics := info.find(vk.VkDataGraphPipelineNeuralStatisticsCreateInfoARM):
        graph.has_statistics = statistics.allowNeuralStatistics != 0
    keep_variables(graph, info)
    keep_connections(graph, info)
    pipeline.described = True


@tracks
@tracks_failure
def pipelines_created(call: vk.vkCreateDataGraphPipelinesARM) -> None:
    if call.result == vk.VK_OPERATION_DEFERRED_KHR:
        return
    for index, handle in enumerate(call.pPipelines.raw):
        if (pipeline := pipeline_of(handle)) and not pipeline.described:
            _describe(pipeline, call.pCreateInfos[index])


# Properties


@checks
def has_properties(info: vk.VkDataGraphPipelineInfoARM) -> Findings:
    yield from is_data_graph("dataGraphPipeline-09803", info.dataGraphPipeline, show(info).dataGraphPipeline)


@checks
def properties(call: vk.vkGetDataGraphPipelinePropertiesARM) -> Findings:
    pipeline, asked = call.pPipelineInfo.dataGraphPipeline, scratch(Set[int])
    for query in call.pProperties:
        wanted, shown = query.raw.property, show(query).property
        if wanted in asked:
            yield "pProperties-09889", f"{shown} is asked for twice"
        asked.add(wanted)
        is_statistics = wanted == vk.VK_DATA_GRAPH_PIPELINE_PROPERTY_NEURAL_ACCELERATOR_STATISTICS_INFO_ARM
        if is_statistics and pipeline.described and not pipeline.graph.has_statistics:
            yield "pProperties-09856", f"{shown} needs allowNeuralStatistics, which {pipeline} was created without"
