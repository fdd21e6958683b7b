"""Pipeline caches."""

from ... import Findings, checks, show, tracks, vk
from ...api.views import array_at
from ...knowledge.bits import Pair, exclude_others
from ...knowledge.comparisons import needs
from ...knowledge.gates import Gate, need_features

EXCLUSIVE = vk.VK_PIPELINE_CACHE_CREATE_EXTERNALLY_SYNCHRONIZED_BIT
MERGES_SAFELY = vk.VK_PIPELINE_CACHE_CREATE_INTERNALLY_SYNCHRONIZED_MERGE_BIT_KHR
GATES = (
    Gate("pipelineCreationCacheControl-02892", "pipelineCreationCacheControl", EXCLUSIVE),
    Gate("maintenance8-10200", "maintenance8", MERGES_SAFELY),
)
EXCLUSIONS = (Pair("flags-10201", EXCLUSIVE, MERGES_SAFELY),)

MODEL_HEADER_SIZE = 28
HOLDS_A_MODEL = "was created from a data graph model"


def _model_header(info: vk.VkPipelineCacheCreateInfo) -> vk.VkPipelineCacheHeaderVersionDataGraphQCOM | None:
    """Other data may be stale or foreign: a driver must cope with that."""
    if info.initialDataSize < MODEL_HEADER_SIZE:
        return None
    header = array_at(
        vk.VkPipelineCacheHeaderVersionDataGraphQCOM, info.raw.pInitialData, 1, "pCreateInfo->pInitialData"
    )[0]
    return header if header.raw.headerVersion == vk.VK_PIPELINE_CACHE_HEADER_VERSION_DATA_GRAPH_QCOM else None


@tracks
def cache_created(call: vk.vkCreatePipelineCache) -> None:
    cache, flags = call.pPipelineCache[0], call.pCreateInfo.flags
    cache.externally_synchronized, cache.merges_safely = flags & EXCLUSIVE != 0, flags & MERGES_SAFELY != 0
    cache.holds_model = _model_header(call.pCreateInfo) is not None


@checks
def cache_flags(info: vk.VkPipelineCacheCreateInfo) -> Findings:
    yield from need_features(GATES, info.flags, "VkPipelineCacheCreateFlags", show(info).flags)
    yield from exclude_others(EXCLUSIONS, info.flags, "VkPipelineCacheCreateFlags", show(info).flags)


@checks
def model(info: vk.VkPipelineCacheCreateInfo) -> Findings:
    if header := _model_header(info):
        identifier = "VUID-VkPipelineCacheHeaderVersionDataGraphQCOM-None-11835"
        yield from needs(identifier, True, "dataGraphModel", show(header).headerVersion)
        if header.headerSize != MODEL_HEADER_SIZE:
            yield (
                "VUID-VkPipelineCacheHeaderVersionDataGraphQCOM-headerSize-11836",
                f"{show(header).headerSize} must be {MODEL_HEADER_SIZE}",
            )


@checks
def merge(call: vk.vkMergePipelineCaches) -> Findings:
    if call.dstCache.holds_model:
        yield "dstCache-11832", f"{show(call).dstCache} {HOLDS_A_MODEL}, so nothing can be merged into it"
    for index, source in enumerate(call.pSrcCaches):
        if source is call.dstCache:
            yield "dstCache-00770", f"{show(call).pSrcCaches[index]} is also dstCache"
        if source.holds_model:
            yield "headerVersion-11833", f"{show(call).pSrcCaches[index]} {HOLDS_A_MODEL}, so it cannot be merged"


@checks
def data_can_be_read(call: vk.vkGetPipelineCacheData) -> Findings:
    if call.pipelineCache.holds_model:
        yield "pipelineCache-11834", f"{show(call).pipelineCache} {HOLDS_A_MODEL}, so its data cannot be read back"
