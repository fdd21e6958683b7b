"""Commands that take a range across the first two blocks of a sparse buffer, and call it fully bound."""

from tests.support import row, rows, valid, vk
from tests.vuids.copies import scenarios as copies
from tests.vuids.draws.scenes import DEVICE, Scene
from tests.vuids.resources.common import BINDING

from .scenes import BLOCK, after, bind, blocks_of_memory, opaque, sparse_buffer

FULLY_BOUND = vk.ADDRESS_COMMAND_FULLY_BOUND_BIT_KHR
USAGE = (
    vk.BUFFER_USAGE_TRANSFER_SRC_BIT
    | vk.BUFFER_USAGE_TRANSFER_DST_BIT
    | vk.BUFFER_USAGE_INDIRECT_BUFFER_BIT
    | vk.BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT
)
FILL = "vkCmdFillMemoryKHR"


class Sparse:
    def __init__(self, gpu, blocks):
        self.buffer = sparse_buffer(gpu, flags=BINDING | vk.BUFFER_CREATE_SPARSE_RESIDENCY_BIT, usage=USAGE)
        addressed = vk.MemoryAllocateFlagsInfo(flags=vk.MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT)
        self.memory = blocks_of_memory(gpu, pNext=[addressed])
        bind(gpu, opaque(self.buffer, self.memory, size=blocks * BLOCK))
        self.area = {"address": gpu.address(self.buffer) + BLOCK - 128, "size": 256}

    def second_block(self, memory):
        return opaque(self.buffer, memory, resourceOffset=BLOCK, memoryOffset=BLOCK if memory else 0)


def _record(gpu, commands, command, area, member=None):
    if command == "vkCmdCopyMemoryKHR":
        other, _ = copies.address_range(gpu, size=256)
        region = {"srcRange": other, "dstRange": other, f"{member}Range": area, f"{member}Flags": FULLY_BOUND}
        gpu.call(command, commands, {"pRegions": [region]})
    elif "Image" in command:
        region = {"imageSubresource": copies.layers(), "imageExtent": copies.PATCH, "imageLayout": copies.GENERAL}
        region |= {"addressRange": area, "addressFlags": FULLY_BOUND}
        image = copies.make_image(gpu)
        copies.transition(gpu, commands, image, copies.GENERAL)
        gpu.call(command, commands, {"image": image, "pRegions": [region]})
    elif "Marker" in command:
        stage = vk.PIPELINE_STAGE_2_ALL_COMMANDS_BIT
        gpu.call(command, commands, {"stage": stage, "dstRange": area, "dstFlags": FULLY_BOUND})
    elif "Query" in command:
        pool = gpu.query_pool()
        gpu.vkCmdResetQueryPool(commands, pool, 0, 1)
        gpu.vkCmdBeginQuery(commands, pool, 0)
        gpu.vkCmdEndQuery(commands, pool, 0)
        gpu.call(command, commands, pool, 0, 1, area | {"stride": 4}, FULLY_BOUND)
    else:
        gpu.call(command, commands, area, FULLY_BOUND, **({} if command == FILL else {"pData": bytes(16)}))


def hole(statement, command, **given):
    return row(f"{statement}-13097", blocks=1, given={"command": command, **given}, says=f"offset {BLOCK}")


@rows(
    hole(f"{FILL}-pDstRange", FILL),
    hole("vkCmdUpdateMemoryKHR-pDstRange", "vkCmdUpdateMemoryKHR"),
    hole("vkCmdCopyQueryPoolResultsToMemoryKHR-pDstRange", "vkCmdCopyQueryPoolResultsToMemoryKHR"),
    hole("VkDeviceMemoryCopyKHR-srcRange", "vkCmdCopyMemoryKHR", member="src"),
    hole("VkDeviceMemoryCopyKHR-dstRange", "vkCmdCopyMemoryKHR", member="dst"),
    hole("VkDeviceMemoryImageCopyKHR-addressRange", "vkCmdCopyMemoryToImageKHR"),
    hole("VkDeviceMemoryImageCopyKHR-addressRange", "vkCmdCopyImageToMemoryKHR"),
    hole("VkMemoryMarkerInfoAMD-dstRange", "vkCmdWriteMarkerToMemoryAMD"),
)
def test_transfer(gpu, command, blocks=2, member=None):
    commands = gpu.recording()
    _record(gpu, commands, command, Sparse(gpu, blocks).area, member)
    gpu.submit(gpu.end(commands))


@rows(
    hole("VkDrawIndirect2InfoKHR-addressRange", "vkCmdDrawIndirect2KHR", stride=32),
    hole("VkDrawIndirectCount2InfoKHR-countAddressRange", "vkCmdDrawIndirectCount2KHR", member="pInfo__countAddress"),
    hole(
        "VkBindTransformFeedbackBuffer2InfoEXT-addressRange",
        "vkCmdDrawIndirectByteCount2EXT",
        member="pCounterInfo__address",
    ),
    hole("VkDispatchIndirect2InfoKHR-addressRange", "vkCmdDispatchIndirect2KHR"),
    device=DEVICE,
)
def test_work(gpu, command, blocks=2, member="pInfo__address", **stride):
    scene = Scene(gpu, command, colors=())
    scene.run(**{f"{member}Range": Sparse(gpu, blocks).area | stride, f"{member}Flags": FULLY_BOUND})
    if "Draw" in command:
        gpu.vkCmdEndRendering(scene.commands)
    gpu.submit(gpu.end(scene.commands))


@rows(
    row(f"{FILL}-pDstRange-13097", unbinds=True),
    row(f"{FILL}-pDstRange-13097", unbinds=True, given={"in_secondary": True}),
    valid("a range that is not called fully bound", unbinds=True, flags=0),
)
def test_bound_after_recording(gpu, unbinds=False, in_secondary=False, flags=FULLY_BOUND):
    sparse, commands = Sparse(gpu, 1), gpu.recording()
    inner = gpu.recording(secondary=True) if in_secondary else commands
    gpu.call(FILL, inner, sparse.area, flags)
    if in_secondary:
        gpu.vkCmdExecuteCommands(commands, [gpu.end(inner)])
    bind(gpu, sparse.second_block(sparse.memory), *[sparse.second_block(0)] * unbinds)
    gpu.submit(gpu.end(commands))


def test_work_may_wait_for_its_binding(gpu):
    sparse, commands, timeline = Sparse(gpu, 1), gpu.recording(), gpu.timeline()
    gpu.call(FILL, commands, sparse.area, FULLY_BOUND)
    gpu.submit(gpu.end(commands), wait=[(timeline, 1)])


def test_an_unbinding_may_wait_for_the_work(gpu):
    sparse, commands = Sparse(gpu, 2), gpu.recording()
    gpu.call(FILL, commands, sparse.area, FULLY_BOUND)
    bind(gpu, sparse.second_block(0) | after(gpu.timeline(), 1))
    gpu.submit(gpu.end(commands))
