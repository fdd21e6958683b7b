from tests.support import Device, MemoryType, row, rows, twin, valid, vk
from tests.vuids.copies.scenarios import UNBOUND, make_buffer, owned, protection_rows, recording, regions

COMMANDS = ["vkCmdCopyBuffer", "vkCmdCopyBuffer2"]
INFOS = {"vkCmdCopyBuffer": "vkCmdCopyBuffer", "vkCmdCopyBuffer2": "VkCopyBufferInfo2"}
SPARSE = {"flags": vk.BUFFER_CREATE_SPARSE_BINDING_BIT, "bound": False}


@rows(
    row("srcOffset-00113", srcOffset=twin(255, 256), given={"size": 1}, also="size-00115"),
    row("dstOffset-00114", dstOffset=twin(255, 256), given={"size": 1}, also="size-00116"),
    row("size-00115", srcOffset=twin(240, 241), says=("pRegions[0].size (16)", "241", "256")),
    row("size-00116", dstOffset=twin(240, 241)),
    row(("size-00115", "size-00116"), size=twin(255, vk.WHOLE_SIZE), given={"srcOffset": 1, "dstOffset": 1}),
    row("srcBuffer-00118", source={"usage": vk.BUFFER_USAGE_TRANSFER_DST_BIT}, says="TRANSFER_SRC"),
    row("dstBuffer-00120", target={"usage": vk.BUFFER_USAGE_TRANSFER_SRC_BIT}),
    row("srcBuffer-00119", source=twin(SPARSE, UNBOUND)),
    row("dstBuffer-00121", target=twin(SPARSE, UNBOUND)),
    row("pRegions-00117", dstOffset=twin(16, 15), given={"target": "same"}),
    row(
        "pRegions-00117",
        second=twin({"srcOffset": 32, "dstOffset": 64}, {"srcOffset": 31, "dstOffset": 64}),
        given={"target": "same", "dstOffset": 16},
    ),
    row("pRegions-12482", second=twin({"dstOffset": 16}, {"dstOffset": 15})),
    valid("two sparse buffers", source=SPARSE, target=SPARSE),
    *owned(COMMANDS, *protection_rows("commandBuffer-01822", "commandBuffer-01823", "commandBuffer-01824")),
    row("size-01988", size=0, owners={"vkCmdCopyBuffer": "VkBufferCopy", "vkCmdCopyBuffer2": "VkBufferCopy2"}),
    owners=INFOS,
)
def test_copy(gpu, owner, source=None, target=None, protected=False, second=None, **region):
    source = make_buffer(gpu, **source or {})
    target = source if target == "same" else make_buffer(gpu, **target or {})
    copied = regions({"size": 16}, region, second)
    gpu.call(owner, recording(gpu, protected=protected), srcBuffer=source, dstBuffer=target, pRegions=copied)


@rows(
    row("pRegions-00117", srcOffset=twin(240, 241)),
    valid("between instances", srcOffset=256, device=Device(group=True), memory_type=MemoryType.MULTI_INSTANCE),
    owners=INFOS,
)
def test_buffers_in_one_allocation(gpu, owner, memory_type=MemoryType.DEVICE_LOCAL, **region):
    memory = gpu.memory(memory_type=memory_type)
    source, target = gpu.bind(gpu.buffer(size=512), memory), gpu.bind(gpu.buffer(), memory, 256)
    gpu.call(owner, gpu.recording(), srcBuffer=source, dstBuffer=target, pRegions=[{"size": 16} | region])


def test_thousands_of_regions(gpu):
    buffer = gpu.bound_buffer(size=8192)
    halves = [{"srcOffset": 2 * i, "dstOffset": 2 * i + 1, "size": 1} for i in range(4096)]
    gpu.vkCmdCopyBuffer(gpu.recording(), buffer, buffer, halves)
    assert gpu.driver.calls("vkCmdCopyBuffer") == 1
