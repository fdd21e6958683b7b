"""Query pools."""

from ... import tracks, vk


@tracks
def created(call: vk.vkCreateQueryPool) -> None:
    pool, info = call.pQueryPool[0], call.pCreateInfo
    pool.query_type, pool.count = info.queryType, info.queryCount
