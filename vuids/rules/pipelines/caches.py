"""How a pipeline cache was created decides which calls must have it to themselves."""

from ... import tracks, vk


@tracks
def cache_created(call: vk.vkCreatePipelineCache) -> None:
    cache, flags = call.pPipelineCache[0], call.pCreateInfo.flags
    cache.externally_synchronized = flags & vk.VK_PIPELINE_CACHE_CREATE_EXTERNALLY_SYNCHRONIZED_BIT != 0
    cache.merges_safely = flags & vk.VK_PIPELINE_CACHE_CREATE_INTERNALLY_SYNCHRONIZED_MERGE_BIT_KHR != 0
