"""The flags and chains of barrier commands, and the feature that the newer ones need."""

from ... import Findings, checks, features, named, show, vk
from ...generated.chains import SIZES
from ...knowledge.barriers import NewCommand
from ...knowledge.chains import each_link
from .stage_masks import ALL_STAGES_IN_TRANSFERS

ASYMMETRIC = vk.VK_DEPENDENCY_ASYMMETRIC_EVENT_BIT_KHR
NOT_FOR_EVENTS = (
    vk.VK_DEPENDENCY_BY_REGION_BIT
    | vk.VK_DEPENDENCY_DEVICE_GROUP_BIT
    | vk.VK_DEPENDENCY_VIEW_LOCAL_BIT
    | vk.VK_DEPENDENCY_FEEDBACK_LOOP_BIT_EXT
)
NEEDS_FEATURE = {
    vk.vkCmdSetEvent2: "synchronization2-03824",
    vk.vkCmdResetEvent2: "synchronization2-03829",
    vk.vkCmdWaitEvents2: "synchronization2-03836",
    vk.vkCmdPipelineBarrier2: "synchronization2-03848",
}


@checks
def feature(call: NewCommand | vk.vkCmdResetEvent2) -> Findings:
    if not features.synchronization2:
        yield NEEDS_FEATURE[type(call)], "this command needs the synchronization2 feature"


def _all_stages_enabled(identifier: str, holder: vk.vkCmdPipelineBarrier | vk.VkDependencyInfo) -> Findings:
    if holder.dependencyFlags & ALL_STAGES_IN_TRANSFERS and not features.maintenance8:
        yield identifier, f"{show(holder).dependencyFlags} uses all stages in transfers, which needs maintenance8"


@checks
def flags_of_barrier(call: vk.vkCmdPipelineBarrier) -> Findings:
    yield from _all_stages_enabled("maintenance8-10206", call)


@checks
def flags_of_wait(call: vk.vkCmdWaitEvents2) -> Findings:
    for info in call.pDependencyInfos:
        yield from _all_stages_enabled("maintenance8-10205", info)
        if stray := info.dependencyFlags & NOT_FOR_EVENTS:
            yield (
                "dependencyFlags-10394",
                f"{show(info).dependencyFlags} must not have {named('VkDependencyFlags', stray)} for an event",
            )


@checks
def flags_of_signal(call: vk.vkCmdSetEvent2) -> Findings:
    info = call.pDependencyInfo
    if info.dependencyFlags & ~ASYMMETRIC:
        yield (
            "dependencyFlags-03825",
            f"{show(info).dependencyFlags} must be 0 or VK_DEPENDENCY_ASYMMETRIC_EVENT_BIT_KHR",
        )
    if not info.dependencyFlags & ASYMMETRIC:
        return
    if info.bufferMemoryBarrierCount or info.imageMemoryBarrierCount:
        yield (
            "dependencyFlags-10785",
            f"{show(info).bufferMemoryBarrierCount} and {show(info).imageMemoryBarrierCount} must be 0 "
            "for an asymmetric event",
        )
    if info.memoryBarrierCount != 1:
        yield "dependencyFlags-10786", f"{show(info).memoryBarrierCount} must be 1 for an asymmetric event"
        return
    barrier = info.pMemoryBarriers[0]
    if barrier.srcAccessMask or barrier.dstStageMask or barrier.dstAccessMask:
        yield (
            "dependencyFlags-10787",
            f"{show(barrier).srcAccessMask}, {show(barrier).dstStageMask} and {show(barrier).dstAccessMask} "
            "must be 0 for an asymmetric event",
        )


def _chain_of(barrier: vk.VkMemoryBarrier2) -> Findings:
    """The structure can itself be chained, so the implicit rules allow anything after it."""
    extended = False
    for kind, _ in each_link(barrier):
        if kind == vk.VK_STRUCTURE_TYPE_MEMORY_BARRIER_ACCESS_FLAGS_3_KHR:
            if extended:
                yield "pMemoryBarriers-10605", f"{show(barrier).pNext!s} has VkMemoryBarrierAccessFlags3KHR twice"
                return
            extended = True
        elif kind in SIZES:
            yield (
                "pMemoryBarriers-10606",
                f"{show(barrier).pNext!s} must not have {named('VkStructureType', kind)}",
            )
            return


@checks
def chains_of_memory_barriers(info: vk.VkDependencyInfo) -> Findings:
    for barrier in info.pMemoryBarriers:
        yield from _chain_of(barrier)


@checks
def one_form_of_tensor_barriers(info: vk.VkDependencyInfo) -> Findings:
    if info.find(vk.VkTensorDependencyInfoARM) and info.find(vk.VkTensorMemoryBarrierARM):
        yield "pNext-09754", f"{show(info).pNext!s} has both VkTensorDependencyInfoARM and VkTensorMemoryBarrierARM"
