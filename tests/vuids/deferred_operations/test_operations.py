import pytest

from tests.support import fires, pages, row, rows, twin, vk
from tests.support.structures import read
from tests.vuids.micromaps.scene import build_info, copy_info, run
from tests.vuids.rays.scenes import built

DESERIALIZE = "vkCopyMemoryToMicromapEXT"
PIPELINES = "vkCreateRayTracingPipelinesKHR"
BOTTOM_LEVEL = vk.ACCELERATION_STRUCTURE_TYPE_BOTTOM_LEVEL_KHR
PENDING = "deferredOperation-03678"


def acceleration_structure(gpu):
    buffer = gpu.bound_buffer(usage=vk.BUFFER_USAGE_ACCELERATION_STRUCTURE_STORAGE_BIT_KHR, size=1024)
    return gpu.vkCreateAccelerationStructureKHR(buffer=buffer, size=1024, type=BOTTOM_LEVEL)


def start(gpu, command, operation, **changes):
    if "Micromap" in command:
        argument = [build_info(gpu, command)] if "Build" in command else copy_info(gpu, command)
        return run(gpu, command, argument, operation=operation)
    if command == PIPELINES:
        library = {
            "flags": vk.PIPELINE_CREATE_LIBRARY_BIT_KHR,
            "pLibraryInterface": {},
            "pStages": [gpu.shader_stage(vk.SHADER_STAGE_MISS_BIT_KHR)],
            "layout": gpu.pipeline_layout(),
        }
        return gpu.call(command, operation, 0, [library], **changes)
    if "Build" in command:
        boxes = {"data": {"hostAddress": pages.writable()}, "stride": 24}
        geometry = {"geometryType": vk.GEOMETRY_TYPE_AABBS_KHR, "geometry": {"aabbs": boxes}}
        info = {
            "type": BOTTOM_LEVEL,
            "dstAccelerationStructure": acceleration_structure(gpu),
            "pGeometries": [geometry],
        }
        return gpu.call(command, operation, [info | {"scratchData": {"hostAddress": pages.writable()}}], [[{}]])
    info = {"src": built(gpu), "dst": acceleration_structure(gpu)}
    if "MemoryTo" in command:
        info |= {"src": {"hostAddress": pages.writable()}, "mode": vk.COPY_ACCELERATION_STRUCTURE_MODE_DESERIALIZE_KHR}
    if "ToMemory" in command:
        info |= {"dst": {"hostAddress": pages.writable()}, "mode": vk.COPY_ACCELERATION_STRUCTURE_MODE_SERIALIZE_KHR}
    return gpu.call(command, operation, info)


def pending(gpu, command=DESERIALIZE, **changes):
    operation = gpu.vkCreateDeferredOperationKHR()
    gpu.driver.defer(command)
    start(gpu, command, operation, **changes)
    return operation


@rows(
    row(PENDING, joined=False),
    row("PY-deferred-operation-pending", joined=False, warning=True, owners="vkBuildMicromapsEXT"),
    owners=[
        "vkBuildAccelerationStructuresKHR",
        "vkCopyAccelerationStructureKHR",
        "vkCopyAccelerationStructureToMemoryKHR",
        "vkCopyMemoryToAccelerationStructureKHR",
        "vkCopyMemoryToMicromapEXT",
        "vkCopyMicromapEXT",
        "vkCopyMicromapToMemoryEXT",
        PIPELINES,
    ],
)
def test_reuse(gpu, owner, joined=True):
    operation = pending(gpu, owner)
    if joined:
        gpu.vkDeferredOperationJoinKHR(operation)
    start(gpu, owner, operation)


@rows(
    row(PENDING, join=twin(vk.SUCCESS, vk.THREAD_IDLE_KHR)),
    row(PENDING, join=twin(vk.SUCCESS, vk.THREAD_DONE_KHR)),
    row(PENDING, join=twin(vk.SUCCESS, vk.ERROR_OUT_OF_HOST_MEMORY)),
    row(PENDING, outcome=twin(vk.SUCCESS, None), given={"join": vk.THREAD_DONE_KHR}),
    row(PENDING, outcome=twin(vk.SUCCESS, None), given={"polled": True}),
    row(PENDING, outcome=twin(vk.ERROR_OUT_OF_DEVICE_MEMORY, None), given={"polled": True}),
    row(PENDING, outcome=twin(vk.ERROR_OUT_OF_DEVICE_MEMORY, None)),
    owners=DESERIALIZE,
)
def test_what_proves_completion(gpu, owner, join=None, outcome=None, polled=False):
    operation = pending(gpu)
    if join is not None:
        gpu.driver.fail("vkDeferredOperationJoinKHR", join, times=int(join != vk.SUCCESS))
        gpu.vkDeferredOperationJoinKHR(operation, check=False)
    if outcome is not None:
        gpu.driver.complete(operation, outcome)
    if polled:
        gpu.vkGetDeferredOperationResultKHR(operation, check=False)
    start(gpu, owner, operation)


@rows(
    row(PENDING, result=twin(vk.OPERATION_NOT_DEFERRED_KHR, vk.OPERATION_DEFERRED_KHR)),
    row(PENDING, result=twin(vk.ERROR_OUT_OF_HOST_MEMORY, vk.OPERATION_DEFERRED_KHR)),
    owners=DESERIALIZE,
)
def test_second_use(gpu, owner, result):
    operation = pending(gpu)
    gpu.vkDeferredOperationJoinKHR(operation)
    gpu.driver.fail(owner, result)
    gpu.call(owner, operation, copy_info(gpu, owner), check=False)
    start(gpu, owner, operation)


@fires("vkDestroyDeferredOperationKHR-operation-03436")
def test_destroy(gpu, broken):
    operation = pending(gpu)
    if not broken:
        gpu.vkDeferredOperationJoinKHR(operation)
    gpu.vkDestroyDeferredOperationKHR(0)
    gpu.destroy(operation)


@pytest.mark.parametrize("observer", ["vkDeferredOperationJoinKHR", "vkGetDeferredOperationResultKHR"])
def test_deferred_pipeline_exists_once_the_operation_is_complete(gpu, observer):
    output = pages.writable()
    operation = pending(gpu, PIPELINES, pPipelines=output)
    gpu.driver.complete(operation)
    for _ in range(2):
        gpu.call(observer, operation)
    gpu.vkDestroyPipeline(read("uint64_t", output))
    with gpu.expect("VUID-vkDestroyPipeline-pipeline-parameter"):
        gpu.vkDestroyPipeline(read("uint64_t", output))
