from tests.support import Device, MemoryType, fires, row, rows, twin, valid, vk
from tests.support.structures import changed
from tests.vuids.rays.scenes import (
    BOTTOM,
    COMPACTABLE,
    GENERIC,
    NO_INDICES,
    SHORTS,
    SIZE,
    TOP,
    UPDATABLE,
    VECTOR,
    flag,
    run,
)

BUILD, COPY = "vkCmdBuildAccelerationStructureNV", "vkCmdCopyAccelerationStructureNV"
MEASURE = "vkCmdWriteAccelerationStructuresPropertiesNV"
INFO, TRIANGLES = "VkAccelerationStructureInfoNV", "VkGeometryTrianglesNV"
USAGE, COMPACTED_SIZE = vk.BUFFER_USAGE_RAY_TRACING_BIT_NV, vk.QUERY_TYPE_ACCELERATION_STRUCTURE_COMPACTED_SIZE_NV
COMPACT = vk.COPY_ACCELERATION_STRUCTURE_MODE_COMPACT_NV
FEW = Device(limits={"maxGeometryCount": 1, "maxInstanceCount": 1, "maxTriangleCount": 1})
FLAGS = UPDATABLE | COMPACTABLE
BOXES = {"geometryType": vk.GEOMETRY_TYPE_AABBS_NV, "geometry": {"aabbs": {"numAABBs": 1, "stride": 24}}}


def buffer(gpu):
    return gpu.bound_buffer(usage=USAGE, size=2 * SIZE)


def triangles(**changes):
    data = {"vertexFormat": VECTOR, "vertexCount": 3, "vertexStride": 12, "indexType": NO_INDICES}
    return {"geometry": {"triangles": data | changes}}


def description(**changes):
    return changed({"type": BOTTOM, "flags": FLAGS, "pGeometries": [triangles()]}, changes)


def unbound(gpu, **changes):
    return gpu.vkCreateAccelerationStructureNV(info=description(**changes))


def bound(gpu, memory=None, offset=0, **changes):
    made = unbound(gpu, **changes)
    made.memory = memory or gpu.memory(memory_type=MemoryType.DEVICE_LOCAL)
    gpu.vkBindAccelerationStructureMemoryNV(
        [{"accelerationStructure": made, "memory": made.memory, "memoryOffset": offset}]
    )
    return made


def build(gpu, info=None, **changes):
    commands = gpu.recording()
    gpu.call(BUILD, commands, **{"pInfo": info or description(), "dst": bound(gpu), "scratch": buffer(gpu)} | changes)
    return commands


def built(gpu, flags=FLAGS):
    made = bound(gpu, flags=flags)
    run(gpu, build(gpu, description(flags=flags), dst=made))
    return made


def freed(gpu):
    made = built(gpu)
    gpu.destroy(made.memory)
    return made


INDEXED = {"indexType": SHORTS, "indexData": buffer}


@rows(
    row("vertexOffset-02428", vertexOffset=twin(2 * SIZE - 4, 2 * SIZE), given={"vertexData": buffer}),
    row("vertexOffset-02429", vertexOffset=twin(4, 2)),
    row("vertexFormat-02430", vertexFormat=twin(vk.FORMAT_R16G16_SNORM, vk.FORMAT_R16G16_UNORM)),
    row("vertexStride-03818", vertexStride=twin(2**32 - 4, 2**32)),
    row("indexOffset-02431", indexOffset=twin(2 * SIZE - 2, 2 * SIZE), given=INDEXED),
    row("indexOffset-02432", indexOffset=twin(2, 1), given=INDEXED),
    row("indexType-02433", indexType=vk.INDEX_TYPE_UINT8, given=INDEXED),
    row("indexData-02434", indexData=buffer),
    row("indexData-02435", indexData=0, given=INDEXED),
    row("indexCount-02436", indexCount=3),
    row("transformOffset-02437", transformOffset=twin(2 * SIZE - 48, 2 * SIZE), given={"transformData": buffer}),
    row("transformOffset-02438", transformOffset=twin(16, 8), given={"transformData": buffer}),
    owners=TRIANGLES,
)
def test_triangles(gpu, owner, **changes):
    listed = [triangles(**changes)]
    build(gpu, description(pGeometries=listed), dst=bound(gpu, pGeometries=listed))


@rows(
    row("VkGeometryNV-geometryType-03503", pGeometries__0__geometryType=vk.GEOMETRY_TYPE_INSTANCES_KHR),
    valid("boxes beside zeroed triangles", pGeometries=[BOXES]),
    row("geometryCount-02422", pGeometries=twin([BOXES], [BOXES] * 2), given={"device": FEW}),
    row("instanceCount-02423", instanceCount=twin(1, 2), given={"device": FEW, "type": TOP, "pGeometries": []}),
    row("maxTriangleCount-02424", pGeometries=[triangles(vertexCount=6)], given={"device": FEW}),
    row("type-02425", type=TOP),
    row("type-02426", instanceCount=1),
    row("type-02786", pGeometries=[triangles(), BOXES]),
    row("type-04623", type=GENERIC),
    row("flags-02592", flags=flag("PREFER_FAST_TRACE_BIT_NV") | flag("PREFER_FAST_BUILD_BIT_NV")),
    row("VkAccelerationStructureCreateInfoNV-compactedSize-02421", pGeometries=twin([], [BOXES]), given={"size": 256}),
    owners=INFO,
)
def test_creation(gpu, owner, size=0, **changes):
    gpu.vkCreateAccelerationStructureNV(compactedSize=size, info=description(**changes))


@rows(
    row("accelerationStructure-03620", accelerationStructure=bound),
    row("memoryOffset-03621", memoryOffset=1 << 16),
    row("memory-03622", memory=lambda gpu: gpu.memory(memory_type=MemoryType.LAZILY_ALLOCATED)),
    row("memoryOffset-03623", memoryOffset=twin(256, 1)),
    row("size-03624", memoryOffset=twin((1 << 16) - SIZE, (1 << 16) - 256)),
    owners="VkBindAccelerationStructureMemoryInfoNV",
)
def test_binding(gpu, owner, **changes):
    gpu.vkBindAccelerationStructureMemoryNV([{"accelerationStructure": unbound(gpu), "memory": gpu.memory()} | changes])


@rows(
    row("dataSize-02240", dataSize=4),
    row("accelerationStructure-02787", accelerationStructure=unbound),
    owners="vkGetAccelerationStructureHandleNV",
    accelerationStructure=bound,
    dataSize=8,
)
def test_handle(gpu, owner, **members):
    gpu.call(owner, **members)


UPDATING = {"update": True, "src": built}


@rows(
    row("dst-02488", info=description(flags=0)),
    row("dst-02488", info=description(pGeometries=[triangles(vertexCount=6)])),
    row("dst-02488", info=description(pGeometries=[triangles()] * 2)),
    row("update-02489", src=0, given=UPDATING),
    row("update-02490", src=lambda gpu: built(gpu, 0), given=UPDATING, owners={"submitted": BUILD}),
    row("update-02491", scratchOffset=twin(SIZE, SIZE + 256)),
    row("update-02492", scratchOffset=twin(SIZE, SIZE + 256), given=UPDATING),
    row("scratch-03522", scratch=lambda gpu: gpu.bound_buffer(size=SIZE)),
    row("instanceData-03523", instanceData=twin(buffer, lambda gpu: gpu.bound_buffer())),
    row("dst-07787", dst=unbound),
    owners=BUILD,
)
def test_build(gpu, owner, **changes):
    run(gpu, build(gpu, **changes))


@rows(
    row("update-03526", offset=twin(SIZE, SIZE - 256), owners=BUILD),
    row("dst-07791", offset=twin(SIZE, SIZE - 256), owners=COPY),
)
def test_overlap(gpu, owner, offset):
    source = built(gpu)
    structures = {"src": source, "dst": bound(gpu, source.memory, offset)}
    if owner == BUILD:
        build(gpu, update=True, **structures)
    else:
        gpu.call(COPY, gpu.recording(), **structures)


@rows(
    row("mode-03410", mode=twin(COMPACT, 2)),
    row("src-03411", src=lambda gpu: built(gpu, 0), given={"mode": COMPACT}, owners={"submitted": COPY}),
    row("buffer-03718", src=freed),
    row("buffer-03719", dst=unbound),
    owners=COPY,
    src=built,
    dst=bound,
)
def test_copy(gpu, owner, **members):
    commands = gpu.recording()
    gpu.call(COPY, commands, **members)
    run(gpu, commands)


SUBMITTED = {"submitted": MEASURE}


@rows(
    row("queryPool-03755", pool_type=vk.QUERY_TYPE_TIMESTAMP),
    row("queryType-06216", pool_type=vk.QUERY_TYPE_TIMESTAMP, queryType=vk.QUERY_TYPE_TIMESTAMP),
    row("accelerationStructure-03757", measured=freed),
    row("queryPool-03756", times=2),
    row("pAccelerationStructures-11685", measured=bound, owners=SUBMITTED),
    row("pAccelerationStructures-06215", measured=lambda gpu: built(gpu, 0), owners=SUBMITTED),
    owners=MEASURE,
    measured=built,
)
def test_properties(gpu, owner, measured, pool_type=COMPACTED_SIZE, queryType=COMPACTED_SIZE, times=1):
    commands, pool = gpu.recording(), gpu.query_pool(queryType=pool_type)
    gpu.vkCmdResetQueryPool(commands, pool, 0, 4)
    for _ in range(times):
        gpu.call(MEASURE, commands, [measured], queryType, pool, 0)
    run(gpu, commands)


@fires("vkDestroyAccelerationStructureNV-accelerationStructure-03752")
def test_in_use(gpu, broken):
    target = bound(gpu)
    fence = gpu.held_submission(gpu.end(build(gpu, dst=target)))
    if not broken:
        gpu.finish(fence)
    gpu.destroy(target)
