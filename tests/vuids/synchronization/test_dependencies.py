from tests.support import row, rows, twin, vk
from tests.vuids.synchronization.barriers import ALL, BUFFER, barrier, change_event, record

ASYMMETRIC = vk.DEPENDENCY_ASYMMETRIC_EVENT_BIT_KHR
ALL_STAGES = {"flags": vk.DEPENDENCY_QUEUE_FAMILY_OWNERSHIP_TRANSFER_USE_ALL_STAGES_BIT_KHR}
WIDER = vk.MemoryBarrierAccessFlags3KHR


@rows(
    row("synchronization2-03824", without="synchronization2", owners="vkCmdSetEvent2"),
    row("synchronization2-03829", without="synchronization2", owners="vkCmdResetEvent2"),
    row("synchronization2-03836", without="synchronization2", owners="vkCmdWaitEvents2"),
    row("synchronization2-03848", without="synchronization2", owners="vkCmdPipelineBarrier2"),
    row("maintenance8-10206", without="maintenance8", given=ALL_STAGES, owners="vkCmdPipelineBarrier"),
    row("maintenance8-10205", without="maintenance8", given=ALL_STAGES, owners="vkCmdWaitEvents2"),
    row("dependencyFlags-10394", flags=vk.DEPENDENCY_DEVICE_GROUP_BIT, owners="vkCmdWaitEvents2"),
    row("dependencyFlags-03825", flags=vk.DEPENDENCY_BY_REGION_BIT, owners="vkCmdSetEvent2"),
)
def test_command(gpu, owner, **changes):
    (change_event if owner == "vkCmdResetEvent2" else record)(gpu, owner, **changes)


@rows(
    row("dependencyFlags-10785", pBufferMemoryBarriers=lambda gpu: [barrier(gpu, BUFFER)]),
    row("dependencyFlags-10786", pMemoryBarriers=[{}, {}]),
    row("dependencyFlags-10787", pMemoryBarriers=[{"dstStageMask": ALL}]),
    owners="vkCmdSetEvent2",
)
def test_asymmetric(gpu, owner, **changes):
    info = {"dependencyFlags": ASYMMETRIC, "pMemoryBarriers": [{"srcStageMask": ALL}]}
    gpu.vkCmdSetEvent2(gpu.recording(), gpu.event(), info | changes)


@rows(
    row("pMemoryBarriers-10605", chain=twin([WIDER()], [WIDER(), WIDER()])),
    row("pMemoryBarriers-10606", chain=twin([WIDER()], [WIDER(), vk.MemoryBarrier2()])),
    owners="VkDependencyInfo",
)
def test_chain(gpu, owner, chain):
    record(gpu, "vkCmdPipelineBarrier2", pNext=chain)
