"""What structures hold as host commands run. One that was deferred has constructed nothing until it completes."""

from ... import Findings, checks, show, tracks, vk
from ...api.containers import scratch
from ...api.inspection import writable
from ...api.views import number_at
from ...knowledge.deferrals import is_pending
from ...knowledge.implicit import about_memory
from ...models.progress import may_be_held_back
from ...state import AccelerationStructure
from ...state.acceleration import Built
from . import needs
from .common import source_of, target_of
from .recorded import COMPACT
from .updates import describe, repeats

Constructing = (
    vk.vkBuildAccelerationStructuresKHR | vk.vkCopyAccelerationStructureKHR | vk.vkCopyMemoryToAccelerationStructureKHR
)

SIZE = vk.VK_QUERY_TYPE_ACCELERATION_STRUCTURE_SIZE_KHR
COMPACTED_SIZE = vk.VK_QUERY_TYPE_ACCELERATION_STRUCTURE_COMPACTED_SIZE_KHR
SERIALIZED_SIZE = vk.VK_QUERY_TYPE_ACCELERATION_STRUCTURE_SERIALIZATION_SIZE_KHR
TO_MEASURE = {
    COMPACTED_SIZE: needs.HOST_MEASURE_COMPACTED,
    vk.VK_QUERY_TYPE_ACCELERATION_STRUCTURE_SERIALIZATION_BOTTOM_LEVEL_POINTERS_KHR: needs.HOST_COUNT_POINTERS,
}
RESULT_SIZE = 8


def _is_complete(identifier: str, structure: AccelerationStructure, shown: object) -> Findings:
    operation = structure.operation
    if operation and operation.deferrals == structure.deferral and is_pending(operation):
        yield identifier, f"{shown} is still being constructed by {operation}, which has not completed"


def _holds(need: int, structure: AccelerationStructure, shown: object) -> Findings:
    yield from _is_complete(needs.NEEDS[need].unconstructed, structure, shown)
    yield from needs.is_met(need, structure.contents, shown)


@checks
def updates(call: vk.vkBuildAccelerationStructuresKHR) -> Findings:
    given = scratch(Built)
    for index, info in enumerate(call.pInfos):
        if source := source_of(info):
            yield from _is_complete("pInfos-03667", source, show(info).srcAccelerationStructure)
            describe(given, call, index, info)
            yield from repeats(given, source.contents, index, source)


@checks
def copy(call: vk.vkCopyAccelerationStructureKHR) -> Findings:
    info = call.pInfo
    yield from _holds(needs.HOST_COMPACT if info.mode == COMPACT else needs.HOST_COPY, info.src, show(info).src)
    needed = info.src.measured.get(COMPACTED_SIZE if info.mode == COMPACT else SIZE, 0)
    if info.dst.size < needed:
        yield (
            "VUID-VkCopyAccelerationStructureInfoKHR-mode-12419"
            if info.mode == COMPACT
            else "VUID-VkCopyAccelerationStructureInfoKHR-mode-12418",
            f"{show(info).dst} has {info.dst.size} bytes, but the copy of {info.src} was measured to need {needed}",
        )


@checks
def serialization(call: vk.vkCopyAccelerationStructureToMemoryKHR) -> Findings:
    info = call.pInfo
    yield from _holds(needs.TO_SERIALIZE, info.src, show(info).src)
    address, size = info.dst.hostAddress, info.src.measured.get(SERIALIZED_SIZE, 0)
    if writable(address, 1) and not writable(address, size):
        yield (
            "VUID-VkCopyAccelerationStructureToMemoryInfoKHR-dst-03561",
            about_memory(show(info).dst.hostAddress, address, size, "writable"),
        )


@checks
def properties(call: vk.vkWriteAccelerationStructuresPropertiesKHR) -> Findings:
    need = TO_MEASURE.get(call.queryType, needs.HOST_MEASURE)
    for index, structure in enumerate(call.pAccelerationStructures):
        yield from _holds(need, structure, show(call).pAccelerationStructures[index])


def _constructed(call: Constructing, target: AccelerationStructure) -> None:
    target.contents.constructed, target.operation = True, None
    target.contents.described = target.contents.described and not may_be_held_back()
    target.measured.clear()
    if call.result == vk.VK_OPERATION_DEFERRED_KHR and (operation := call.deferredOperation):
        target.operation, target.deferral = operation, operation.deferrals


@tracks
def built(call: vk.vkBuildAccelerationStructuresKHR) -> None:
    for index, info in enumerate(call.pInfos):
        source, target = source_of(info), target_of(info)
        if not target:
            continue
        if not source:
            describe(target.contents, call, index, info)
        elif source is not target:
            target.contents = source.contents
        _constructed(call, target)


@tracks
def copied(call: vk.vkCopyAccelerationStructureKHR) -> None:
    if call.pInfo.dst is not call.pInfo.src:
        call.pInfo.dst.contents = call.pInfo.src.contents
    _constructed(call, call.pInfo.dst)


@tracks
def deserialized(call: vk.vkCopyMemoryToAccelerationStructureKHR) -> None:
    call.pInfo.dst.contents.described = False
    _constructed(call, call.pInfo.dst)


@tracks
def measured(call: vk.vkWriteAccelerationStructuresPropertiesKHR) -> None:
    for index, structure in enumerate(call.pAccelerationStructures):
        if call.stride >= RESULT_SIZE and index * call.stride + RESULT_SIZE <= call.dataSize:
            structure.measured[call.queryType] = number_at(call.raw.pData + index * call.stride, "Q")
