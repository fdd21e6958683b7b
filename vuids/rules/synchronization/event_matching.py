"""A wait agrees with what set its event.

If that is in the same command buffer, the wait is judged as it is recorded, and otherwise when it is submitted.
"""

from collections.abc import Iterator
from typing import NamedTuple

from ... import Findings, checks, show, tracks, vk
from ...knowledge.batches import batches, command_buffers, waits
from ...knowledge.stages import HOST, stage_names
from ...models.progress import UNFINISHED
from ...state import CommandBuffer, Event, Queue
from ...state.synchronization import (
    BY_HOST,
    BY_SET_EVENT,
    BY_SET_EVENT2,
    UNKNOWN,
    UNSIGNALLED,
    WAIT_EVENTS,
    WAIT_EVENTS2,
    EventWait,
    Setting,
    Synchronization,
)
from .barriers import all_barriers, source_stages
from .dependencies import ASYMMETRIC
from .event_commands import Reset, Wait

_DIGEST_MASK = (1 << 56) - 1


class Expectation(NamedTuple):
    """As the fields of `EventWait`."""

    event: Event
    command: int
    stages: int
    digest: int
    asymmetric: bool


def _mixed(digest: int, *values: int) -> int:
    """Weaker than `digests.digest`, but without its divisions, as this runs for every barrier of an event."""
    result = digest
    for value in values:
        result = (result * 251 + (value & _DIGEST_MASK) + (value >> 56)) & _DIGEST_MASK
    return result


def _digest(info: vk.VkDependencyInfo) -> int:
    digest = _mixed(info.memoryBarrierCount, info.bufferMemoryBarrierCount, info.imageMemoryBarrierCount)
    for each in all_barriers(info):
        digest = _mixed(digest, each.srcStageMask, each.srcAccessMask, each.dstStageMask, each.dstAccessMask)
    for buffer in info.pBufferMemoryBarriers:
        digest = _mixed(digest, buffer.raw.buffer, buffer.offset, buffer.size)
        digest = _mixed(digest, buffer.srcQueueFamilyIndex, buffer.dstQueueFamilyIndex)
    for image in info.pImageMemoryBarriers:
        part = image.subresourceRange
        digest = _mixed(digest, image.raw.image, image.raw.oldLayout & 0xFFFFFFFF, image.raw.newLayout & 0xFFFFFFFF)
        digest = _mixed(digest, image.srcQueueFamilyIndex, image.dstQueueFamilyIndex, part.aspectMask)
        digest = _mixed(digest, part.baseMipLevel, part.levelCount, part.baseArrayLayer, part.layerCount)
    return digest


def _expectations(call: Wait) -> Iterator[Expectation]:
    for index, event in enumerate(call.pEvents):
        if isinstance(call, vk.vkCmdWaitEvents):
            yield Expectation(event, WAIT_EVENTS, call.srcStageMask, 0, False)
        else:
            info = call.pDependencyInfos[index]
            asymmetric = info.dependencyFlags & ASYMMETRIC != 0
            yield Expectation(event, WAIT_EVENTS2, source_stages(info), _digest(info), asymmetric)


def _first_form_agrees(wait: Expectation | EventWait, setting: Setting) -> Findings:
    about = f"vkCmdWaitEvents has source stages {stage_names(wait.stages)}, but {wait.event}"
    if setting.how == BY_SET_EVENT2:
        yield "VUID-vkCmdWaitEvents-pEvents-03847", f"{wait.event} is set by vkCmdSetEvent2, so needs vkCmdWaitEvents2"
    elif setting.how == BY_SET_EVENT and setting.stages & ~wait.stages:
        yield "VUID-vkCmdWaitEvents-srcStageMask-01158", f"{about} is set with {stage_names(setting.stages)}"
    elif setting.how in (BY_HOST, UNSIGNALLED) and not wait.stages & HOST:
        yield "VUID-vkCmdWaitEvents-srcStageMask-01158", f"{about} is set by no command, which needs the host stage"


def _second_form_agrees(wait: Expectation | EventWait, setting: Setting) -> Findings:
    about = f"vkCmdWaitEvents2 has source stages {stage_names(wait.stages)} for {wait.event}"
    if setting.how == BY_SET_EVENT:
        yield "VUID-vkCmdWaitEvents2-pEvents-03837", f"{wait.event} is set by vkCmdSetEvent, so needs vkCmdWaitEvents"
    elif setting.how == BY_HOST and wait.stages & ~HOST:
        yield "VUID-vkCmdWaitEvents2-pEvents-03839", f"{about}, but the host has set it"
    elif setting.how == UNSIGNALLED and wait.stages == HOST:
        yield "VUID-vkCmdWaitEvents2-pEvents-03840", f"{about}, but the host has not set it"
    elif setting.how == UNSIGNALLED and not wait.stages & HOST:
        yield "VUID-vkCmdWaitEvents2-pEvents-03841", f"{about}, but no earlier command leaves it set"
    elif setting.how != BY_SET_EVENT2:
        return
    elif wait.asymmetric and not setting.asymmetric:
        yield "VUID-vkCmdWaitEvents2-pEvents-10789", f"the wait for {wait.event} is asymmetric, but its signal is not"
    elif wait.asymmetric and wait.stages != setting.stages:
        yield "VUID-vkCmdWaitEvents2-pEvents-10790", f"{about}, but it is set with {stage_names(setting.stages)}"
    elif not wait.asymmetric and (setting.asymmetric or wait.digest != setting.digest):
        yield (
            "VUID-vkCmdWaitEvents2-pEvents-10788",
            f"the VkDependencyInfo of the wait for {wait.event} differs from that of the vkCmdSetEvent2 that sets it",
        )


def _agrees(wait: Expectation | EventWait, setting: Setting) -> Findings:
    if wait.event.from_metal:
        return
    if wait.command == WAIT_EVENTS:
        yield from _first_form_agrees(wait, setting)
    else:
        yield from _second_form_agrees(wait, setting)


@checks
def wait_agrees(call: Wait) -> Findings:
    events = call.commandBuffer.recording.synchronization.events
    for wait in _expectations(call):
        if (use := events.get(wait.event)) and use.changed:
            yield from _agrees(wait, use.setting)


@checks
def wait_has_no_further_stages(call: vk.vkCmdWaitEvents) -> Findings:
    surplus = call.srcStageMask & ~HOST
    for event in call.pEvents:
        use = call.commandBuffer.recording.synchronization.events.get(event)
        if not use or use.setting.how != BY_SET_EVENT or not use.setting.follows_reset:
            return
        surplus &= ~use.setting.stages
    if surplus and call.eventCount:
        yield (
            "srcStageMask-01158",
            f"{show(call).srcStageMask} has {stage_names(surplus)}, which sets none of the events",
        )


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
            for wait in commands.recording.synchronization.open_waits:
                yield from _agrees(wait, wait.event.forecast)
            for event, use in commands.recording.synchronization.events.items():
                if use.changed:
                    event.forecast = use.setting


def _change(commands: CommandBuffer, event: Event, how: int) -> Setting:
    """Setting an event that is already set does nothing, so a wait may go by either command."""
    use = commands.recording.synchronization.events.add(event)
    is_repeated = how != UNSIGNALLED and use.setting.how != UNSIGNALLED
    use.setting.follows_reset = use.changed and use.setting.how == UNSIGNALLED
    use.changed, use.setting.how = True, UNKNOWN if is_repeated else how
    return use.setting


@tracks
def set_with_stages(call: vk.vkCmdSetEvent) -> None:
    _change(call.commandBuffer, call.event, BY_SET_EVENT).stages = call.stageMask


@tracks
def set_with_barriers(call: vk.vkCmdSetEvent2) -> None:
    setting, info = _change(call.commandBuffer, call.event, BY_SET_EVENT2), call.pDependencyInfo
    setting.stages, setting.digest = source_stages(info), _digest(info)
    setting.asymmetric = info.dependencyFlags & ASYMMETRIC != 0


@tracks
def reset(call: Reset) -> None:
    _change(call.commandBuffer, call.event, UNSIGNALLED)


def _note_wait(recorded: Synchronization, wait: Expectation | EventWait) -> None:
    use = recorded.events.add(wait.event)
    use.waited_by |= wait.command
    if not use.changed:
        kept = recorded.open_waits.add()
        kept.event, kept.command, kept.stages = wait.event, wait.command, wait.stages
        kept.digest, kept.asymmetric = wait.digest, wait.asymmetric


@tracks
def waited(call: Wait) -> None:
    for wait in _expectations(call):
        _note_wait(call.commandBuffer.recording.synchronization, wait)


@tracks
def secondaries_executed(call: vk.vkCmdExecuteCommands) -> None:
    recorded = call.commandBuffer.recording.synchronization
    for secondary in call.pCommandBuffers:
        if secondary is call.commandBuffer:
            continue
        for wait in secondary.recording.synchronization.open_waits:
            _note_wait(recorded, wait)
        for event, inner in secondary.recording.synchronization.events.items():
            use = recorded.events.add(event)
            use.waited_by |= inner.waited_by
            if inner.changed:
                use.changed, use.setting = True, inner.setting
