"""Binding and inheriting heaps, and pushing data."""

from tests.support import Device, Family, row, rows, twin, valid, vk
from tests.vuids.descriptor_buffers.scenes import ANY_DATA
from tests.vuids.descriptors.scenes import COMPUTE, FRAGMENT

from .scenes import BANKS, RESOURCES, SAMPLERS, heap, inheriting

INHERITANCE = "VkCommandBufferInheritanceDescriptorHeapInfoEXT"
DEVICE = Device(without="commandBufferInheritance", limits={"maxSamplerHeapSize": 2048, "maxResourceHeapSize": 2048})


def aligned(limit):
    return {"device": Device(limits={limit: 64})}


@rows(
    row("pBindInfo-11223", reservedRangeOffset=twin(1792, 1824), owners=SAMPLERS),
    row("pBindInfo-11224", reservedRangeSize=twin(8, 7), owners=SAMPLERS),
    row("pBindInfo-11225", size=2049, owners=SAMPLERS),
    row("pBindInfo-11226", skip=twin(64, 32), owners=SAMPLERS),
    row("pBindInfo-11434", reservedRangeOffset=twin(32, 16), owners=SAMPLERS),
    row("heapRange-11230", usage=ANY_DATA, owners=SAMPLERS),
    row("pBindInfo-11232", reservedRangeOffset=twin(1792, 1824), owners=RESOURCES),
    row("pBindInfo-11233", reservedRangeSize=twin(8, 7), owners=RESOURCES),
    row("pBindInfo-11234", size=2049, owners=RESOURCES),
    row("pBindInfo-11235", skip=twin(64, 32), owners=RESOURCES),
    row(
        "pBindInfo-11435",
        reservedRangeOffset=twin(64, 32),
        given=aligned("bufferDescriptorAlignment"),
        owners=RESOURCES,
    ),
    row(
        "pBindInfo-11436", reservedRangeOffset=twin(64, 32), given=aligned("imageDescriptorAlignment"), owners=RESOURCES
    ),
    row("heapRange-11237", usage=ANY_DATA, owners=RESOURCES),
    device=DEVICE,
)
def test_range(gpu, owner, **changes):
    gpu.call(owner, gpu.recording(), heap(gpu, **changes))


@rows(
    row("pBindInfo-11228", offset=twin(256, 128), owners=SAMPLERS),
    row("pBindInfo-11236", offset=twin(0, 128), owners=RESOURCES),
    row("pBindInfo-11236", first=SAMPLERS, says="for samplers", owners=RESOURCES),
    valid("after a reset", offset=128, then="reset", owners=RESOURCES),
    valid("after its pool is gone", offset=128, then="destroy", owners=RESOURCES),
    valid("in the same command buffer", offset=128, then="go on", owners=RESOURCES),
)
def test_reserved_elsewhere(gpu, owner, first=None, offset=0, then=None):
    info, commands = heap(gpu), gpu.recording()
    gpu.call(first or owner, commands, info)
    if then == "reset":
        gpu.vkResetCommandPool(commands.pool, 0)
    elif then == "destroy":
        gpu.destroy(commands.pool)
    gpu.call(owner, commands if then == "go on" else gpu.recording(), info | {"reservedRangeOffset": offset})


@rows(
    row("descriptorHeap-11200", without="descriptorHeap", given={"command": SAMPLERS}),
    row("descriptorHeap-11201", without="descriptorHeap", given={"command": RESOURCES}),
    row("pSamplerHeapBindInfo-11470", usage=ANY_DATA, given={"command": SAMPLERS}),
    row("pResourceHeapBindInfo-11471", usage=ANY_DATA, given={"command": RESOURCES}),
    owners=INHERITANCE,
)
def test_inheritance(gpu, owner, command, **changes):
    inheriting(gpu, command, heap(gpu, **changes))


@rows(
    row("commandBuffer-11231", inherited=twin(RESOURCES, SAMPLERS), owners=SAMPLERS),
    row("commandBuffer-11238", inherited=twin(SAMPLERS, RESOURCES), owners=RESOURCES),
)
def test_inherited_heap_is_replaced(gpu, owner, inherited):
    gpu.call(owner, inheriting(gpu, inherited, heap(gpu)), heap(gpu))


@rows(
    row("commandBuffer-11351", size=1024, given={"command": SAMPLERS}),
    row("commandBuffer-11352", size=1024, given={"command": RESOURCES}),
    row("commandBuffer-11473", binds=False, given={"command": SAMPLERS}),
    row("commandBuffer-11474", binds=False, given={"command": RESOURCES}),
    row("commandBuffer-11474", earlier=twin("inherits", "does not"), given={"command": RESOURCES}),
    owners="vkCmdExecuteCommands",
    device=DEVICE,
)
def test_execution(gpu, owner, command, binds=True, size=2048, earlier=None):
    info, commands = heap(gpu), gpu.recording()
    if binds:
        gpu.call(command, commands, info | {"heapRange": info["heapRange"] | {"size": size}})
    if earlier:
        gpu.call(owner, commands, [gpu.end(inheriting(gpu, command, info if earlier == "inherits" else None))])
    gpu.call(owner, commands, [gpu.end(inheriting(gpu, command, info))])


@rows(
    row("VkPushDataInfoEXT-offset-11243", offset=twin(248, 252)),
    row("VkPushDataInfoEXT-offset-11418", offset=2),
    row("VkPushDataInfoEXT-data-11419", size=6),
    row("VkPushConstantBankInfoNV-bank-12342", bank=twin(1, 2), given={"draws": True}),
    row("VkPushConstantBankInfoNV-bank-12343", bank=twin(2, 3)),
    row("VkPushConstantBankInfoNV-bank-12343", bank=twin(2, 3), given={"family": Family.COMPUTE}),
    device=BANKS,
)
def test_push_data(gpu, offset=0, size=8, bank=None, draws=False, family=Family.UNIVERSAL):
    commands = gpu.in_rendering() if draws else gpu.recording(family)
    chain = [] if bank is None else [vk.PushConstantBankInfoNV(bank=bank)]
    data = {"address": gpu.pin(bytes(8)), "size": size}
    gpu.vkCmdPushDataEXT(commands, {"offset": offset, "data": data, "pNext": chain})


@rows(
    row("bank-12344", bank=twin(3, 4), given={"stage": FRAGMENT}),
    row("bank-12345", bank=twin(4, 5), given={"stage": COMPUTE}),
    owners="VkPushConstantBankInfoNV",
    device=BANKS,
)
def test_bank_of_constants(gpu, owner, bank, stage):
    layout = gpu.pipeline_layout(pPushConstantRanges=[{"stageFlags": stage, "size": 4}])
    chain = [vk.PushConstantBankInfoNV(bank=bank)]
    gpu.vkCmdPushConstants2(gpu.recording(), layout=layout, stageFlags=stage, pValues=bytes(4), pNext=chain)
