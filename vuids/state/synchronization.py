"""Fences, semaphores and events, and the synchronization commands of a command buffer."""

from __future__ import annotations

from ..api.containers import List, Map
from ..api.records import Row
from .objects import Object
from .queues import Submission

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
    signals: List[Signal]  # those above `passed`


class Semaphore(Object, handle="VkSemaphore"):
    payloads: Payloads
    is_timeline: bool
    timeline: Timeline
    waiter: Submission  # the last to wait for a binary semaphore
    forecast: int  # while a submission is checked: its signals, or its value, at the batch in hand


class Setting(Row):
    how: int
    stages: int  # the source stages of the command
    follows_reset: bool  # otherwise the event may still have been set, with other stages
    digest: int  # of the barriers of vkCmdSetEvent2
    asymmetric: bool


class Event(Object, handle="VkEvent"):
    device_only: bool
    from_metal: bool  # another API can change it
    setting: Setting  # once all that has been submitted has run
    forecast: Setting  # while a submission is checked: at the command buffer in hand
    changer: Submission  # the last that sets or resets it
    waiter: Submission
    waited_by: int  # the commands in `waiter`


class EventUse(Row):
    changed: bool
    setting: Setting  # after the last change
    waited_by: int


class EventWait(Row):
    event: Event
    command: int
    stages: int  # the source stages
    digest: int
    asymmetric: bool


class Blockage(Row):
    command: int
    stages: int  # those that a wait holds up


class Synchronization(Row):
    """What the commands recorded so far have done."""

    device_mask: int  # the current one, or 0 if it is still the first
    events: Map[Event, EventUse]
    open_waits: List[EventWait]  # for events that something before the command buffer must set
    blockages: Map[Event, Blockage]  # of the last wait, until a command could extend them to other stages


class Tensor(Object, handle="VkTensorARM"):
    """Its memory is its `basis`."""

    concurrent: bool
