"""Events, as the host uses them."""

from ... import Findings, checks, current, features, named, show, tracks, vk
from ...api.facts import listed_extensions
from ...models.progress import UNFINISHED, may_be_held_back
from ...state.synchronization import BY_HOST, UNKNOWN, UNSIGNALLED, WAIT_EVENTS, WAIT_EVENTS2
from .external import exports_shared_event

CAPABLE = (
    vk.VK_QUEUE_GRAPHICS_BIT
    | vk.VK_QUEUE_COMPUTE_BIT
    | vk.VK_QUEUE_VIDEO_DECODE_BIT_KHR
    | vk.VK_QUEUE_VIDEO_ENCODE_BIT_KHR
)
FOR_HOST = {vk.vkGetEventStatus: "event-03940", vk.vkSetEvent: "event-03941", vk.vkResetEvent: "event-03823"}


@checks
def creation(call: vk.vkCreateEvent) -> Findings:
    if listed_extensions.VK_KHR_portability_subset and not features.events:
        yield "events-04468", "a portability subset needs the events feature for this"
    if not any(family.capabilities & CAPABLE for family in current.device.physical_device.queue_families):
        yield "device-09672", f"{show(call).device} has no queue family with any of {named('VkQueueFlags', CAPABLE)}"


@checks
def metal_export(info: vk.VkEventCreateInfo) -> Findings:
    yield from exports_shared_event("pNext-06790", info)


@tracks
def created(call: vk.vkCreateEvent) -> None:
    event, info = call.pEvent[0], call.pCreateInfo
    event.device_only = info.flags & vk.VK_EVENT_CREATE_DEVICE_ONLY_BIT != 0
    if info.find(vk.VkImportMetalSharedEventInfoEXT) or info.find(vk.VkExportMetalObjectCreateInfoEXT):
        event.from_metal = True


@checks
def destruction(call: vk.vkDestroyEvent) -> Findings:
    if call.event and call.event.in_use:
        yield "event-01145", f"{show(call).event} is used by {UNFINISHED}"


@checks
def is_for_host(call: vk.vkGetEventStatus | vk.vkSetEvent | vk.vkResetEvent) -> Findings:
    if call.event.device_only:
        yield FOR_HOST[type(call)], f"{show(call).event} was created with VK_EVENT_CREATE_DEVICE_ONLY_BIT"


@checks
def set_before_wait(call: vk.vkSetEvent) -> Findings:
    if call.event.waiter.is_pending:
        yield "event-09543", f"{show(call).event} is waited for by {UNFINISHED}: set it before submitting the wait"


@checks
def reset_after_wait(call: vk.vkResetEvent) -> Findings:
    event = call.event
    if event.waiter.is_pending and not may_be_held_back():
        if event.waited_by & WAIT_EVENTS:
            yield "event-03821", f"{show(call).event} is waited for by vkCmdWaitEvents in {UNFINISHED}"
        if event.waited_by & WAIT_EVENTS2:
            yield "event-03822", f"{show(call).event} is waited for by vkCmdWaitEvents2 in {UNFINISHED}"


@tracks
def changed(call: vk.vkSetEvent | vk.vkResetEvent) -> None:
    setting = call.event.setting
    if call.event.changer.is_pending:
        setting.how = UNKNOWN
    elif isinstance(call, vk.vkResetEvent):
        setting.how = UNSIGNALLED
    else:
        setting.how = BY_HOST if setting.how in (UNSIGNALLED, BY_HOST) else UNKNOWN
