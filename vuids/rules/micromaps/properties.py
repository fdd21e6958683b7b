"""Asking for the compacted or the serialized size of micromaps."""

from ... import Findings, checks, named, show, tracks, vk
from ...api.views import number_at
from ...knowledge.comparisons import is_multiple
from ...knowledge.placements import host_can_reach, place_has_memory

SERIALIZATION_SIZE = vk.VK_QUERY_TYPE_MICROMAP_SERIALIZATION_SIZE_EXT
QUERY_TYPES = (vk.VK_QUERY_TYPE_MICROMAP_COMPACTED_SIZE_EXT, SERIALIZATION_SIZE)
RESULT_SIZE = 8


@checks
def query_type(call: vk.vkWriteMicromapsPropertiesEXT | vk.vkCmdWriteMicromapsPropertiesEXT) -> Findings:
    if call.queryType not in QUERY_TYPES:
        yield (
            "queryType-07503",
            f"{show(call).queryType} is neither the compacted nor the serialized size of a micromap",
        )


@checks
def room_for_results(call: vk.vkWriteMicromapsPropertiesEXT) -> Findings:
    if call.dataSize < call.micromapCount * call.stride:
        yield (
            "dataSize-07576",
            f"{show(call).dataSize} is less than {show(call).micromapCount} times {show(call).stride}",
        )
    if call.queryType in QUERY_TYPES:
        yield from is_multiple("queryType-10071", call.stride, RESULT_SIZE, show(call).stride)
        if call.dataSize < RESULT_SIZE:
            yield "queryType-10072", f"{show(call).dataSize} has no room for a VkDeviceSize"


@checks
def host_micromaps(call: vk.vkWriteMicromapsPropertiesEXT) -> Findings:
    for index, micromap in enumerate(call.pMicromaps):
        yield from host_can_reach(
            host_visible="buffer-07577",
            one_instance="buffer-07579",
            placed=micromap,
            shown=show(call).pMicromaps[index],
        )


@checks
def device_micromaps(call: vk.vkCmdWriteMicromapsPropertiesEXT) -> Findings:
    for index, micromap in enumerate(call.pMicromaps):
        yield from place_has_memory("buffer-07527", micromap, show(call).pMicromaps[index])


@checks
def pool_takes_the_results(call: vk.vkCmdWriteMicromapsPropertiesEXT) -> Findings:
    pool = call.queryPool
    if pool.query_type != call.queryType:
        yield (
            "queryPool-07525",
            f"{show(call).queryType} is not that of {pool} ({named('VkQueryType', pool.query_type)})",
        )
    if call.firstQuery + call.micromapCount > pool.count:
        yield (
            "query-07528",
            f"{show(call).firstQuery} plus {show(call).micromapCount} is more than the {pool.count} queries of {pool}",
        )


@tracks
def size_learned(call: vk.vkWriteMicromapsPropertiesEXT) -> None:
    for index, micromap in enumerate(call.pMicromaps):
        if call.queryType == SERIALIZATION_SIZE and call.stride >= RESULT_SIZE and not micromap.on_device:
            micromap.serialized_size = number_at(call.raw.pData + index * call.stride, "Q")
