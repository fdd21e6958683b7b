from tests.support import Family, row, rows, twin, valid, vk
from tests.vuids.copies.scenarios import MAINTENANCE_1, UNBOUND, VULKAN_1_0, make_buffer, protection_rows, recording

READ_ONLY = {"usage": vk.BUFFER_USAGE_TRANSFER_SRC_BIT}


@rows(
    row("dstOffset-00024", offset=twin(252, 256), given={"size": vk.WHOLE_SIZE}),
    row("dstOffset-00025", offset=twin(4, 2)),
    row("size-00026", size=0),
    row("size-00027", offset=twin(240, 244)),
    row("size-00028", size=6),
    row("dstBuffer-00029", target=READ_ONLY),
    row("dstBuffer-00031", target=UNBOUND),
    row("apiVersion-07894", device=twin(MAINTENANCE_1, VULKAN_1_0), given={"family": Family.TRANSFER}),
    *protection_rows(None, "commandBuffer-01811", "commandBuffer-01812"),
    valid("the whole of an odd size", target={"size": 7}, size=vk.WHOLE_SIZE),
    owners="vkCmdFillBuffer",
)
def test_fill(gpu, owner, target=None, offset=0, size=16, **pool):
    gpu.call(owner, recording(gpu, **pool), make_buffer(gpu, **target or {}), offset, size, 0)


@rows(
    row("dstOffset-00032", offset=twin(240, 256), also="dataSize-00033"),
    row("dataSize-00033", offset=twin(240, 244)),
    row("dstBuffer-00034", target=READ_ONLY),
    row("dstBuffer-00035", target=UNBOUND),
    row("dstOffset-00036", offset=twin(4, 2)),
    row("dataSize-00037", size=twin(65536, 65540), given={"target": {"size": 1 << 17}}),
    row("dataSize-00038", size=6),
    *protection_rows(None, "commandBuffer-01813", "commandBuffer-01814"),
    owners="vkCmdUpdateBuffer",
)
def test_update(gpu, owner, target=None, offset=0, size=16, **pool):
    gpu.call(owner, recording(gpu, **pool), make_buffer(gpu, **target or {}), offset, pData=bytes(size))
