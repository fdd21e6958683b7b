"""Fences, semaphores and events, and the synchronization commands of a command buffer."""

from __future__ import annotations

from ..api.containers import List, Map
from ..api.records import Row
from .hazards import Signals
from .objects import Object
from .queues import Submission
from .resources import Swapchain

# How an event came into its state.
UNSIGNALLED, BY_HOST, BY_SET_EVENT, BY_SET_EVENT2, UNKNOWN = range(5)
# The commands that wait for events, as bits.
WAIT_EVENTS, WAIT_EVENTS2 = 1, 2


class Payload(Row):
    """The state that a fence or binary semaphore has now. An import replaces it."""

    signals: int  # those that have happened or been submitted, less those that a wait or reset has consumed
    signaller: Submission
    shared: bool  # others can wait for it and change it, so `signals` means nothing
    import_type: int  # the handle type that it came from, or 0

    @property
    def has_signal(self) -> bool:
        return self.signals != 0 and not self.shared

    @property
    def lacks_signal(self) -> bool:
        """Neither this nor `has_signal` holds of one that is shared."""
        return self.signals == 0 and not self.shared


class Payloads(Row):
    active: Payload
    permanent: Payload  # set aside while `is_temporary`
    is_temporary: bool
    export_types: int  # as requested at creation
    exported_types: int


class Fence(Object, handle="VkFence"):
    payloads: Payloads


class Signal(Row):
    value: int
    submission: Submission


class Timeline(Row):
    value: int  # the counter is certainly at least this
    passed: int  # the application may know that it is at least this
    highest: int  # of all the values that have been signalled, or submitted to be
    reachable: int  # the highest that the host, or work which is not held back, signals
    signals: List[Signal]  # those above `passed`


class Semaphore(Object, handle="VkSemaphore"):
    payloads: Payloads
    is_timeline: bool
    timeline: Timeline
    signals: Signals
    waiter: Submission  # the last to wait for a binary semaphore
    presented_to: Swapchain | None  # where `waiter` is a presentation: its first swapchain, and the image of that
    presented_image: int
    forecast: int  # while a submission is checked: its signals, or its value, at the batch in hand


class Setting(Row):
    """The state of an event, or what a run of commands does to it. All zero is unsignalled, or nothing done."""

    how: int
    stages: int  # the source stages of the command
    digest: int  # of the barriers of vkCmdSetEvent2
    site: int
    asymmetric: bool
    follows_reset: bool  # otherwise the event may have been set before, and then stays as it was

    def follow(self, later: Setting) -> None:
        """Setting an event twice in different ways leaves it unknown, since programs wait as either has set it."""
        if later.how == UNSIGNALLED and not later.follows_reset:
            return
        if later.follows_reset or self.how == UNSIGNALLED:
            self.how, self.stages, self.digest, self.site = later.how, later.stages, later.digest, later.site
            self.asymmetric, self.follows_reset = later.asymmetric, self.follows_reset or later.follows_reset
        elif (self.how, self.stages, self.digest, self.asymmetric) != (
            later.how,
            later.stages,
            later.digest,
            later.asymmetric,
        ):
            self.how = UNKNOWN


class Event(Object, handle="VkEvent"):
    device_only: bool
    from_metal: bool  # another API can change it
    setting: Setting  # once all that has been submitted has run
    forecast: Setting  # while a submission is checked: at the command buffer in hand
    changer: Submission  # the last that sets or resets it
    waiter: Submission
    waited_by: int  # the commands in `waiter`
    signal: int  # the serial of the barrier that has set it, in the device's `History`


class EventUse(Row):
    setting: Setting
    waited_by: int

    @property
    def changed(self) -> bool:
        return self.setting.follows_reset or self.setting.how != UNSIGNALLED


class EventWait(Row):
    """One event of a command that waits."""

    event: Event
    command: int
    stages: int  # the source stages
    digest: int
    site: int
    before: Setting  # what the command buffer has done to the event by then
    asymmetric: bool
    is_last: bool  # of its command
    is_judged: bool


class EventReset(Row):
    event: Event
    stages: int
    site: int
    is_second_form: bool


class AttachmentBarrier(Row):
    image: Object
    old_layout: int
    aspects: int
    site: int
    is_second_form: bool


class Blockage(Row):
    command: int
    stages: int  # those that a wait holds up
    site: int


class Synchronization(Row):
    """What the commands recorded so far have done."""

    device_mask: int  # the current one, or 0 if it is still the first
    events: Map[Event, EventUse]
    open_waits: List[EventWait]  # those that depend on what comes before the command buffer
    blockages: Map[Event, Blockage]  # of the last wait, until a command could extend them to other stages
    early_resets: List[EventReset]  # ahead of the first dependency, so they may race with an earlier command buffer
    attachment_barriers: List[AttachmentBarrier]  # of a secondary that does not know its attachments
    has_dependency: bool
