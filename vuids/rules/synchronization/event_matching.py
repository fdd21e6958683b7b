"""A wait agrees with what set its event.

Setting an event that is set already does nothing. So a wait is judged as it is recorded only if its command buffer has
reset the event, and otherwise when it is submitted.
"""

from ... import Findings, checks, current, tracks, vk
from ...api.containers import List, scratch
from ...api.wording import located
from ...knowledge.barriers import all_barriers, source_stages
from ...knowledge.batches import batches, command_buffers, waits
from ...knowledge.digests import SEED, mixed_with
from ...knowledge.secondaries import taken_over
from ...knowledge.stages import HOST, stage_names
from ...models.progress import UNFINISHED
from ...state import CommandBuffer, Event, Queue
from ...state.synchronization import (
    BY_HOST,
    BY_SET_EVENT,
    BY_SET_EVENT2,
    UNSIGNALLED,
    WAIT_EVENTS,
    WAIT_EVENTS2,
    EventWait,
    Setting,
)
from .dependencies import ASYMMETRIC
from .event_commands import Reset, Wait

ANY_STAGE = (1 << 64) - 1


def _digest(info: vk.VkDependencyInfo) -> int:
    digest = mixed_with(SEED, info.memoryBarrierCount, info.bufferMemoryBarrierCount, info.imageMemoryBarrierCount)
    for each in all_barriers(info):
        digest = mixed_with(digest, each.srcStageMask, each.srcAccessMask, each.dstStageMask, each.dstAccessMask)
    for buffer in info.pBufferMemoryBarriers:
        digest = mixed_with(digest, buffer.raw.buffer, buffer.offset, buffer.size)
        digest = mixed_with(digest, buffer.srcQueueFamilyIndex, buffer.dstQueueFamilyIndex)
    for image in info.pImageMemoryBarriers:
        part = image.subresourceRange
        digest = mixed_with(digest, image.raw.image, image.raw.oldLayout & 0xFFFFFFFF, image.raw.newLayout & 0xFFFFFFFF)
        digest = mixed_with(digest, image.srcQueueFamilyIndex, image.dstQueueFamilyIndex, part.aspectMask)
        digest = mixed_with(digest, part.baseMipLevel, part.levelCount, part.baseArrayLayer, part.layerCount)
    return digest


def _describe(call: Wait, described: List[EventWait]) -> None:
    for index, event in enumerate(call.pEvents):
        wait = described.add()
        wait.event, wait.site, wait.is_last = event, current.site, index + 1 == call.eventCount
        if use := call.commandBuffer.recording.synchronization.events.get(event):
            wait.before = use.setting
        if isinstance(call, vk.vkCmdWaitEvents):
            wait.command, wait.stages = WAIT_EVENTS, call.srcStageMask
        else:
            info = call.pDependencyInfos[index]
            wait.command, wait.stages, wait.digest = WAIT_EVENTS2, source_stages(info), _digest(info)
            wait.asymmetric = info.dependencyFlags & ASYMMETRIC != 0


def _about(wait: EventWait, setting: Setting, fault: str) -> str:
    return located(
        f"the wait for {wait.event} has source stages {stage_names(wait.stages)}, but {fault}",
        at=wait.site,
        related={"the event was set here": setting.site * (setting.how in (BY_SET_EVENT, BY_SET_EVENT2))},
    )


def _first_form_agrees(wait: EventWait, setting: Setting) -> Findings:
    if setting.how == BY_SET_EVENT2:
        yield (
            "VUID-vkCmdWaitEvents-pEvents-03847",
            _about(wait, setting, "vkCmdSetEvent2 sets it, which needs vkCmdWaitEvents2"),
        )
    elif setting.how == BY_SET_EVENT and setting.stages & ~wait.stages:
        yield (
            "VUID-vkCmdWaitEvents-srcStageMask-01158",
            _about(wait, setting, f"it is set with {stage_names(setting.stages)}"),
        )
    elif setting.how in (BY_HOST, UNSIGNALLED) and not wait.stages & HOST:
        yield (
            "VUID-vkCmdWaitEvents-srcStageMask-01158",
            _about(wait, setting, "no command sets it, which needs the host stage"),
        )


def _second_form_agrees(wait: EventWait, setting: Setting) -> Findings:
    if setting.how == BY_SET_EVENT:
        yield (
            "VUID-vkCmdWaitEvents2-pEvents-03837",
            _about(wait, setting, "vkCmdSetEvent sets it, which needs vkCmdWaitEvents"),
        )
    elif setting.how == BY_HOST and wait.stages & ~HOST:
        yield "VUID-vkCmdWaitEvents2-pEvents-03839", _about(wait, setting, "the host has set it")
    elif setting.how == UNSIGNALLED and wait.stages == HOST:
        yield "VUID-vkCmdWaitEvents2-pEvents-03840", _about(wait, setting, "the host has not set it")
    elif setting.how == UNSIGNALLED and not wait.stages & HOST:
        yield "VUID-vkCmdWaitEvents2-pEvents-03841", _about(wait, setting, "no earlier command leaves it set")
    elif setting.how != BY_SET_EVENT2:
        return
    elif wait.asymmetric and not setting.asymmetric:
        yield "VUID-vkCmdWaitEvents2-pEvents-10789", _about(wait, setting, "is asymmetric, which its signal is not")
    elif wait.asymmetric and wait.stages != setting.stages:
        yield (
            "VUID-vkCmdWaitEvents2-pEvents-10790",
            _about(wait, setting, f"it is set with {stage_names(setting.stages)}"),
        )
    elif not wait.asymmetric and (setting.asymmetric or wait.digest != setting.digest):
        yield (
            "VUID-vkCmdWaitEvents2-pEvents-10788",
            _about(wait, setting, "its VkDependencyInfo differs from that of the vkCmdSetEvent2"),
        )


def _agree(described: List[EventWait], submitted: bool) -> Findings:
    """The source stages of one vkCmdWaitEvents must also all be `explained` by its events."""
    setting, explained, is_news = scratch(Setting), HOST, False
    for wait in described:
        setting.reset()
        if submitted:
            setting.follow(wait.event.forecast)
        setting.follow(wait.before)
        is_known = (submitted or setting.follows_reset) and not wait.event.from_metal
        if is_known and not wait.is_judged:
            is_news = True
            if wait.command == WAIT_EVENTS:
                yield from _first_form_agrees(wait, setting)
            else:
                yield from _second_form_agrees(wait, setting)
        is_covered = is_known and setting.how == BY_SET_EVENT and not setting.stages & ~wait.stages
        explained |= setting.stages if is_covered else ANY_STAGE
        if not wait.is_last:
            continue
        if is_news and wait.command == WAIT_EVENTS and (surplus := wait.stages & ~explained):
            yield (
                "VUID-vkCmdWaitEvents-srcStageMask-01158",
                _about(wait, setting, f"{stage_names(surplus)} sets none of the command's events"),
            )
        explained, is_news = HOST, False


@checks
def wait_agrees(call: Wait) -> Findings:
    described = scratch(List[EventWait])
    _describe(call, described)
    yield from _agree(described, False)


def _follows_other_work(call: vk.vkQueueSubmit | vk.vkQueueSubmit2) -> bool:
    return len(call.queue.implications) > 0 or any(True for batch in batches(call) for _ in waits(batch))


def _is_busy_elsewhere(event: Event, queue: Queue) -> bool:
    return any(other is not queue and other.finished < number for other, number in event.last_use.items())


@checks
def submitted_waits_agree(call: vk.vkQueueSubmit | vk.vkQueueSubmit2) -> Findings:
    for batch in batches(call):
        for commands in command_buffers(batch):
            for event in commands.recording.synchronization.events:
                event.forecast = event.setting
                if _is_busy_elsewhere(event, call.queue) and not _follows_other_work(call):
                    yield (
                        "pCommandBuffers-00065" if isinstance(call, vk.vkQueueSubmit) else "commandBuffer-03867",
                        f"{commands} uses {event}, as does {UNFINISHED} on another queue",
                    )
    for batch in batches(call):
        for commands in command_buffers(batch):
            recorded = commands.recording.synchronization
            if recorded.open_waits:
                yield from _agree(recorded.open_waits, True)
            for event, use in recorded.events.items():
                event.forecast.follow(use.setting)


def _change(commands: CommandBuffer, event: Event, change: Setting) -> None:
    change.site = current.site
    commands.recording.synchronization.events.add(event).setting.follow(change)


@tracks
def set_with_stages(call: vk.vkCmdSetEvent) -> None:
    change = scratch(Setting)
    change.how, change.stages = BY_SET_EVENT, call.stageMask
    _change(call.commandBuffer, call.event, change)


@tracks
def set_with_barriers(call: vk.vkCmdSetEvent2) -> None:
    change, info = scratch(Setting), call.pDependencyInfo
    change.how, change.stages, change.digest = BY_SET_EVENT2, source_stages(info), _digest(info)
    change.asymmetric = info.dependencyFlags & ASYMMETRIC != 0
    _change(call.commandBuffer, call.event, change)


@tracks
def reset(call: Reset) -> None:
    change = scratch(Setting)
    change.follows_reset = True
    _change(call.commandBuffer, call.event, change)


@tracks
def waited(call: Wait) -> None:
    recorded, described = call.commandBuffer.recording.synchronization, scratch(List[EventWait])
    _describe(call, described)
    is_open = any(not each.before.follows_reset for each in described)
    for wait in described:
        recorded.events.add(wait.event).waited_by |= wait.command
        wait.is_judged = wait.before.follows_reset
        if is_open:
            recorded.open_waits.append(wait)


@tracks
def secondaries_executed(call: vk.vkCmdExecuteCommands) -> None:
    recorded = call.commandBuffer.recording.synchronization
    for secondary in taken_over(call):
        for wait in secondary.recording.synchronization.open_waits:
            recorded.open_waits.append(wait)
            before = recorded.open_waits[-1].before
            before.reset()
            before.follow(recorded.events.add(wait.event).setting)
            before.follow(wait.before)
        for event, inner in secondary.recording.synchronization.events.items():
            use = recorded.events.add(event)
            use.waited_by |= inner.waited_by
            use.setting.follow(inner.setting)
