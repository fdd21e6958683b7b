from tests.support import format_lacking, limits, row, rows, twin, valid, vk
from tests.support.structures import changed
from tests.vuids.rays.scenes import INPUT, NOWHERE, SCRATCH, SIZE, VECTOR, address, storage

BUILD, SIZES = "vkCmdBuildClusterAccelerationStructureIndirectNV", "vkGetClusterAccelerationStructureBuildSizesNV"
COMMANDS, TRIANGLES = (
    "VkClusterAccelerationStructureCommandsInfoNV",
    "VkClusterAccelerationStructureTriangleClusterInputNV",
)
HALVES = vk.FORMAT_R16G16B16A16_SFLOAT


def constant(name):
    return getattr(vk, f"CLUSTER_ACCELERATION_STRUCTURE_{name}_NV")


def operation(name):
    return {"input__opType": constant(f"OP_TYPE_{name}")}


EXPLICIT = {"input__opMode": constant("OP_MODE_EXPLICIT_DESTINATIONS"), "dstImplicitData": 0}
SIZES_ONLY = {"input__opMode": constant("OP_MODE_COMPUTE_SIZES"), "dstImplicitData": 0}


def cluster_input(**changes):
    counts = {
        "maxClusterTriangleCount": 1,
        "maxClusterVertexCount": 3,
        "maxTotalTriangleCount": 1,
        "maxTotalVertexCount": 3,
    }
    return {
        "maxAccelerationStructureCount": 1,
        "opType": constant("OP_TYPE_BUILD_TRIANGLE_CLUSTER"),
        "opMode": constant("OP_MODE_IMPLICIT_DESTINATIONS"),
        "opInput": {"pTriangleClusters": {"vertexFormat": VECTOR} | counts | changes},
    }


@rows(
    row(f"{SIZES}-clusterAccelerationStructure-10438", without="clusterAccelerationStructure"),
    row("vertexFormat-10439", vertexFormat=HALVES, given={"device": format_lacking(HALVES)}),
    row(
        "maxClusterTriangleCount-10440",
        maxClusterTriangleCount=twin(limits.maxTrianglesPerCluster, limits.maxTrianglesPerCluster + 1),
    ),
    row(
        "maxClusterVertexCount-10441",
        maxClusterVertexCount=twin(limits.maxVerticesPerCluster, limits.maxVerticesPerCluster + 1),
    ),
    row("minPositionTruncateBitCount-10442", minPositionTruncateBitCount=twin(32, 33)),
    owners=TRIANGLES,
)
def test_sizes(gpu, owner, **changes):
    gpu.call(SIZES, cluster_input(**changes))


def build(gpu, **changes):
    def region(stride):
        return {"deviceAddress": storage(gpu).address, "stride": stride, "size": 128}

    info = {
        "input": cluster_input(),
        "dstImplicitData": storage(gpu).address,
        "scratchData": storage(gpu).address,
        "dstAddressesArray": region(8),
        "dstSizesArray": region(4),
        "srcInfosArray": region(0),
    }
    gpu.call(BUILD, gpu.recording(), changed(info, changes))


@rows(
    row("clusterAccelerationStructure-10443", without="clusterAccelerationStructure"),
    row("scratchData-12300", scratchData=twin(address(7 * SIZE), address(7 * SIZE + 256))),
    row("pCommandInfos-12304", scratchData=address(usage=INPUT)),
    row("pCommandInfos-12305", srcInfosArray__deviceAddress=address(usage=SCRATCH)),
    row("pCommandInfos-12306", srcInfosCount=twin(address(), address(usage=SCRATCH))),
    row("pCommandInfos-12381", dstAddressesArray__deviceAddress=address(usage=INPUT)),
    row("pCommandInfos-12308", dstImplicitData=address(usage=SCRATCH)),
    valid(
        "an indirect address",
        dstImplicitData=address(8, usage=SCRATCH),
        addressResolutionFlags=constant("ADDRESS_RESOLUTION_INDIRECTED_DST_IMPLICIT_DATA_BIT"),
    ),
    row(f"{COMMANDS}-opMode-12309", dstImplicitData=0),
    row(f"{COMMANDS}-opMode-12310", dstImplicitData=twin(address(7 * SIZE), address(7 * SIZE + 256))),
    row(f"{COMMANDS}-opMode-12312", dstSizesArray={}, given=SIZES_ONLY),
    row(f"{COMMANDS}-opMode-12313", dstAddressesArray={}, given=EXPLICIT),
    row(f"{COMMANDS}-dstAddressesArray-10474", dstAddressesArray__stride=4),
    row(f"{COMMANDS}-dstSizesArray-10475", dstSizesArray__stride=2),
    row(f"{COMMANDS}-srcInfosArray-10476", srcInfosArray__stride=twin(64, 56)),
    row(f"{COMMANDS}-input-12317", dstImplicitData=twin(address(64), address(32))),
    row(
        f"{COMMANDS}-input-12318",
        dstImplicitData=twin(address(32), address(16)),
        given=operation("BUILD_TRIANGLE_CLUSTER_TEMPLATE"),
    ),
    row(
        f"{COMMANDS}-input-12319",
        dstImplicitData=twin(address(64), address(32)),
        given=operation("INSTANTIATE_TRIANGLE_CLUSTER"),
    ),
    row(f"{COMMANDS}-scratchData-12320", scratchData=twin(address(64), address(32))),
    row(f"{COMMANDS}-buildScratchSize-12321", scratchData=NOWHERE),
    row(f"{COMMANDS}-srcInfosCount-12322", srcInfosCount=twin(address(4), address(2))),
    owners=BUILD,
)
def test_build(gpu, owner, **changes):
    build(gpu, **changes)


@rows(
    row("dstImplicitData-12303", offset=twin(SIZE, SIZE - 64), given={"member": "dstImplicitData"}),
    row("dstAddressesArray-12302", offset=twin(SIZE, SIZE - 8), given={"member": "dstAddressesArray__deviceAddress"}),
    owners=BUILD,
)
def test_overlap(gpu, owner, member, offset):
    start = storage(gpu).address
    build(gpu, scratchData=start, **{member: start + offset})
