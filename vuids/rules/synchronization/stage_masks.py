"""The stages of barriers and event commands exist on the device, and on the command buffer's queue family."""

from ... import Findings, checks, show, vk
from ...knowledge.barriers import (
    Barrier2,
    OldCommand,
    all_barriers,
    dependency_infos,
    destination_is_elsewhere,
    source_is_elsewhere,
)
from ...knowledge.stages import (
    HOST,
    OnQueue,
    about_queue,
    are_enabled,
    are_given,
    gates,
    gates2,
    suit_queue,
    unsupported,
)

ALL_STAGES_IN_TRANSFERS = vk.VK_DEPENDENCY_QUEUE_FAMILY_OWNERSHIP_TRANSFER_USE_ALL_STAGES_BIT_KHR

SOURCE, DESTINATION, ONLY = gates("srcStageMask"), gates("dstStageMask"), gates("stageMask")
SOURCE2, DESTINATION2, ONLY2 = gates2("srcStageMask"), gates2("dstStageMask"), gates2("stageMask")


ON_QUEUE = {
    vk.vkCmdPipelineBarrier: OnQueue(source="srcStageMask-06461", destination="dstStageMask-06462"),
    vk.vkCmdWaitEvents: OnQueue(source="srcStageMask-06459", destination="dstStageMask-06460"),
    vk.vkCmdSetEvent2: OnQueue(source="srcStageMask-03827", destination="dstStageMask-03828"),
    vk.vkCmdWaitEvents2: OnQueue(source="srcStageMask-03842", destination="dstStageMask-03843"),
}
OF_MEMORY = OnQueue(source="srcStageMask-09673", destination="dstStageMask-09674")
OF_RESOURCE = OnQueue(source="srcStageMask-09675", destination="dstStageMask-09676")


@checks
def stages_of_command(call: OldCommand) -> Findings:
    source, destination = ON_QUEUE[type(call)]
    capabilities = call.commandBuffer.pool.capabilities
    yield from are_given("srcStageMask-03937", call.srcStageMask, show(call).srcStageMask)
    yield from are_given("dstStageMask-03937", call.dstStageMask, show(call).dstStageMask)
    yield from are_enabled(SOURCE, call.srcStageMask, show(call).srcStageMask)
    yield from are_enabled(DESTINATION, call.dstStageMask, show(call).dstStageMask)
    yield from suit_queue(source, call.srcStageMask, capabilities, show(call).srcStageMask)
    yield from suit_queue(destination, call.dstStageMask, capabilities, show(call).dstStageMask)


@checks
def stages_of_event(call: vk.vkCmdSetEvent | vk.vkCmdResetEvent) -> Findings:
    identifier = "stageMask-06457" if isinstance(call, vk.vkCmdSetEvent) else "stageMask-06458"
    yield from are_given("stageMask-03937", call.stageMask, show(call).stageMask)
    yield from are_enabled(ONLY, call.stageMask, show(call).stageMask)
    yield from suit_queue(identifier, call.stageMask, call.commandBuffer.pool.capabilities, show(call).stageMask)


@checks
def stages_of_operation(operation: vk.vkCmdResetEvent2 | vk.VkSemaphoreSubmitInfo) -> Findings:
    yield from are_enabled(ONLY2, operation.stageMask, show(operation).stageMask)


@checks
def stages_of_barrier(barrier: Barrier2 | vk.VkMemoryRangeBarrierKHR) -> Findings:
    yield from are_enabled(SOURCE2, barrier.srcStageMask, show(barrier).srcStageMask)
    yield from are_enabled(DESTINATION2, barrier.dstStageMask, show(barrier).dstStageMask)


def _on_queue(statements: OnQueue, barrier: Barrier2, capabilities: int, flags: int) -> Findings:
    lacking, both_sides = unsupported(capabilities), flags & ALL_STAGES_IN_TRANSFERS
    if barrier.srcStageMask & lacking and (both_sides or not source_is_elsewhere(barrier)):
        yield (
            statements.source,
            f"{show(barrier).srcStageMask} {about_queue(barrier.srcStageMask & lacking, capabilities)}",
        )
    if barrier.dstStageMask & lacking and (both_sides or not destination_is_elsewhere(barrier)):
        yield (
            statements.destination,
            f"{show(barrier).dstStageMask} {about_queue(barrier.dstStageMask & lacking, capabilities)}",
        )


@checks
def barriers_suit_queue(call: vk.vkCmdPipelineBarrier2) -> Findings:
    info, capabilities = call.pDependencyInfo, call.commandBuffer.pool.capabilities
    lacking = unsupported(capabilities)
    for barrier in all_barriers(info):
        if (barrier.srcStageMask | barrier.dstStageMask) & lacking:
            if isinstance(barrier, vk.VkMemoryBarrier2):
                yield from _on_queue(OF_MEMORY, barrier, capabilities, 0)
            else:
                yield from _on_queue(OF_RESOURCE, barrier, capabilities, info.dependencyFlags)


@checks
def event_barriers_suit_queue(call: vk.vkCmdSetEvent2 | vk.vkCmdWaitEvents2) -> Findings:
    capabilities = call.commandBuffer.pool.capabilities
    for info in dependency_infos(call):
        for barrier in all_barriers(info):
            yield from _on_queue(ON_QUEUE[type(call)], barrier, capabilities, info.dependencyFlags)


NOT_AT_HOST = {
    vk.vkCmdSetEvent: "stageMask-01149",
    vk.vkCmdResetEvent: "stageMask-01153",
    vk.vkCmdResetEvent2: "stageMask-03830",
}


def _not_host(identifier: str, mask: int, shown: object, where: str) -> Findings:
    if mask & HOST:
        yield identifier, f"{shown} must not have the host stage {where}"


@checks
def event_changes_on_device(call: vk.vkCmdSetEvent | vk.vkCmdResetEvent | vk.vkCmdResetEvent2) -> Findings:
    yield from _not_host(
        NOT_AT_HOST[type(call)], call.stageMask, show(call).stageMask, "when a command changes an event"
    )


@checks
def event_is_set_on_device(call: vk.vkCmdSetEvent2) -> Findings:
    where = "when a command sets an event"
    for barrier in all_barriers(call.pDependencyInfo):
        yield from _not_host("srcStageMask-09391", barrier.srcStageMask, show(barrier).srcStageMask, where)
        yield from _not_host("dstStageMask-09392", barrier.dstStageMask, show(barrier).dstStageMask, where)


@checks
def render_pass_does_not_await_host(call: vk.vkCmdWaitEvents | vk.vkCmdWaitEvents2) -> Findings:
    where = "inside a render pass instance"
    if not call.commandBuffer.recording.in_render_pass:
        return
    if isinstance(call, vk.vkCmdWaitEvents):
        yield from _not_host("srcStageMask-07308", call.srcStageMask, show(call).srcStageMask, where)
    else:
        for info in call.pDependencyInfos:
            for barrier in all_barriers(info):
                yield from _not_host("dependencyFlags-03844", barrier.srcStageMask, show(barrier).srcStageMask, where)
