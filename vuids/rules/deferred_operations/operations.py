"""Host commands that the driver may defer, and the operations that stand for them."""

from ... import Findings, checks, current, show, tracks, vk, warning
from ...api.registration import tracks_failure
from ...api.views import number_at
from ...knowledge.deferrals import is_pending
from ...knowledge.implicit import adopt
from ...state import DeferredOperation

Deferrable = (
    vk.vkBuildAccelerationStructuresKHR
    | vk.vkCopyAccelerationStructureKHR
    | vk.vkCopyAccelerationStructureToMemoryKHR
    | vk.vkCopyMemoryToAccelerationStructureKHR
    | vk.vkCopyMemoryToMicromapEXT
    | vk.vkCopyMicromapEXT
    | vk.vkCopyMicromapToMemoryEXT
    | vk.vkCreateRayTracingPipelinesKHR
)

STILL_PENDING = "is still pending: join it until vkGetDeferredOperationResultKHR no longer returns VK_NOT_READY"


@checks
def operation_is_free(call: Deferrable) -> Findings:
    if is_pending(call.deferredOperation):
        yield "deferredOperation-03678", f"{show(call).deferredOperation} {STILL_PENDING}"


@checks
def operation_is_free_for_a_build(call: vk.vkBuildMicromapsEXT) -> Findings:
    """The same mistake, for which the specification has no statement under this command."""
    if is_pending(call.deferredOperation):
        yield "PY-deferred-operation-pending", warning(f"{show(call).deferredOperation} {STILL_PENDING}")


@checks
def operation_is_complete(call: vk.vkDestroyDeferredOperationKHR) -> Findings:
    if is_pending(call.operation):
        yield "operation-03436", f"{show(call).operation} {STILL_PENDING}"


@tracks
def deferred(call: Deferrable | vk.vkBuildMicromapsEXT | vk.vkCreateDataGraphPipelinesARM) -> None:
    operation = call.deferredOperation
    if operation and call.result == vk.VK_OPERATION_DEFERRED_KHR:
        operation.pending, operation.pipeline_count = True, 0
        operation.deferrals += 1
        if isinstance(call, vk.vkCreateRayTracingPipelinesKHR | vk.vkCreateDataGraphPipelinesARM):
            operation.pipelines, operation.pipeline_count = call.raw.pPipelines, call.createInfoCount
            operation.allocator = call.raw.pAllocator


def _completed(operation: DeferredOperation) -> None:
    """Only now has the driver written the handles of what the command creates."""
    count, operation.pending, operation.pipeline_count = operation.pipeline_count, False, 0
    for index in range(count):
        adopt("VkPipeline", number_at(operation.pipelines + 8 * index, "Q"), current.device, operation.allocator)


@tracks
def joined(call: vk.vkDeferredOperationJoinKHR) -> None:
    """VK_THREAD_DONE_KHR and VK_THREAD_IDLE_KHR speak only of the calling thread."""
    if call.result == vk.VK_SUCCESS:
        _completed(call.operation)


@tracks
@tracks_failure
def result_seen(call: vk.vkGetDeferredOperationResultKHR) -> None:
    if call.result != vk.VK_NOT_READY:
        _completed(call.operation)
