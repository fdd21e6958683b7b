from tests.support import limits, row, rows, twin
from tests.vuids.rays.scenes import INPUT, SCRATCH, SIZE, address, storage

BUILD, SIZES = "vkCmdBuildPartitionedAccelerationStructuresNV", "vkGetPartitionedAccelerationStructuresBuildSizesNV"
INFO = "VkBuildPartitionedAccelerationStructureInfoNV"
SOURCE, TARGET = "srcAccelerationStructureData", "dstAccelerationStructureData"
COUNTS = {"instanceCount": 1, "maxInstancePerPartitionCount": 1, "partitionCount": 1}


@rows(
    row("partitionedAccelerationStructure-10534", without="partitionedAccelerationStructure"),
    row(
        "VkPartitionedAccelerationStructureInstancesInputNV-partitionCount-10535",
        maxInstanceInGlobalPartitionCount=1,
        given={"partitionCount": limits.maxPartitionCount},
    ),
    owners=SIZES,
)
def test_sizes(gpu, owner, **changes):
    gpu.call(owner, COUNTS | changes)


def build(gpu, **changes):
    addresses = {member: storage(gpu).address for member in (TARGET, "scratchData", "srcInfos", "srcInfosCount")}
    gpu.call(BUILD, gpu.recording(), {"input": COUNTS} | addresses | changes)


LAST, MISALIGNED = twin(address(7 * SIZE), address(7 * SIZE + 256)), twin(address(256), address(128))


@rows(
    row("partitionedAccelerationStructure-10536", without="partitionedAccelerationStructure"),
    row("pBuildInfo-10541", scratchData=LAST),
    row("pBuildInfo-10542", scratchData=MISALIGNED),
    row("pBuildInfo-10543", dstAccelerationStructureData=LAST),
    row("pBuildInfo-10544", srcAccelerationStructureData=MISALIGNED),
    row("pBuildInfo-10545", dstAccelerationStructureData=MISALIGNED),
    row("pBuildInfo-10550", scratchData=address(usage=INPUT)),
    row("pBuildInfo-10551", srcInfos=address(usage=SCRATCH)),
    row("pBuildInfo-10551", srcInfosCount=address(usage=SCRATCH)),
    row("pBuildInfo-10552", srcAccelerationStructureData=address(usage=SCRATCH)),
    row("pBuildInfo-10552", dstAccelerationStructureData=address(usage=SCRATCH)),
    row(f"{INFO}-scratchData-10558", scratchData=0),
    row(f"{INFO}-srcInfosCount-10563", srcInfosCount=twin(address(4), address(2))),
    owners=BUILD,
)
def test_build(gpu, owner, **changes):
    build(gpu, **changes)


@rows(
    row("pBuildInfo-10547", offset=twin(SIZE, SIZE - 256), given={"members": (SOURCE, "scratchData")}),
    row("pBuildInfo-10548", offset=twin(SIZE, SIZE - 256), given={"members": (TARGET, "scratchData")}),
    row("pBuildInfo-10549", offset=twin(0, 256), given={"members": (SOURCE, TARGET)}),
    owners=BUILD,
)
def test_overlap(gpu, owner, members, offset):
    start = storage(gpu).address
    build(gpu, **dict(zip(members, (start, start + offset), strict=True)))
