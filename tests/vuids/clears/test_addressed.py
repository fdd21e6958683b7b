from tests.support import row, rows, twin, vk
from tests.vuids.copies.scenarios import PROTECTED, SECRET, address_range, flag_rows, recording


def shared_rows(usage, alignment, protected, unprotected):
    return [
        *flag_rows("target", "pDstRange", "dstFlags"),
        row(usage, target={"usage": vk.BUFFER_USAGE_TRANSFER_SRC_BIT}),
        row(alignment, target=twin({"offset": 4}, {"offset": 2})),
        row(protected, target=SECRET),
        row(unprotected, target=twin(SECRET, {}), given=PROTECTED),
    ]


@rows(
    *shared_rows("dstRange-13000", "pDstRange-13001", "commandBuffer-13003", "commandBuffer-13004"),
    row("pDstRange-13002", target={"size": 6}),
    owners="vkCmdFillMemoryKHR",
)
def test_fill(gpu, owner, target=None, **pool):
    gpu.call(owner, recording(gpu, **pool), *address_range(gpu, target))


@rows(
    *shared_rows("dstRange-13005", "pDstRange-13006", "commandBuffer-13010", "commandBuffer-13011"),
    row("pDstRange-13007", target=twin({"size": 65536}, {"size": 65540})),
    row("dataSize-13008", size=20),
    row("dataSize-13009", size=6),
    owners="vkCmdUpdateMemoryKHR",
)
def test_update(gpu, owner, target=None, size=16, **pool):
    gpu.call(owner, recording(gpu, **pool), *address_range(gpu, target), pData=bytes(size))
