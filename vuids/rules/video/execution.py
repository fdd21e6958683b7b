"""What commands need of a session when they run. It is decided at submission, and reported where they were recorded."""

from ... import Findings, checks, current, extensions, named
from ...api.containers import Map, scratch
from ...api.wording import located
from ...models.execution_order import Starter, about_to_run, effects_of
from ...models.video_sessions import happen
from ...state import CommandBuffer, VideoSession, video
from ...state.video import BOTTOM_FIELD, FRAME, TOP_FIELD, Coding, DpbSlot, RateControl, VideoEvent

ANY_PART = FRAME | TOP_FIELD | BOTTOM_FIELD
PART_NAMES = {FRAME: "frame", TOP_FIELD: "top field", BOTTOM_FIELD: "bottom field", ANY_PART: "picture"}
NEEDS = {
    video.RESET_TO_CONTROL: "VUID-vkCmdControlVideoCodingKHR-flags-07017",
    video.RESET_TO_DECODE: "VUID-vkCmdDecodeVideoKHR-None-07011",
    video.RESET_TO_ENCODE: "VUID-vkCmdEncodeVideoKHR-None-07012",
    video.HAS_DEFAULT_RATE_CONTROL: "VUID-vkCmdBeginVideoCodingKHR-pBeginInfo-08253",
    video.HAS_RATE_CONTROL: "VUID-vkCmdBeginVideoCodingKHR-pBeginInfo-08254",
    video.HAS_QUALITY: "VUID-vkCmdEncodeVideoKHR-None-08318",
    video.IS_ACTIVE: "VUID-vkCmdBeginVideoCodingKHR-slotIndex-07239",
}
HELD = {
    ANY_PART: "VUID-vkCmdBeginVideoCodingKHR-pPictureResource-07265",
    FRAME: "VUID-vkCmdDecodeVideoKHR-pDecodeInfo-07266",
    TOP_FIELD: "VUID-vkCmdDecodeVideoKHR-pDecodeInfo-07267",
    BOTTOM_FIELD: "VUID-vkCmdDecodeVideoKHR-pDecodeInfo-07268",
}


def note_event(kind: int, number: int = 0) -> VideoEvent:
    """For a tracker: adds an event of the bound session."""
    recording = current.command_buffer.recording
    session = recording.video.session
    event = recording.effects.video.add()
    event.session, event.site, event.kind = session, current.site, kind
    event.number = number
    return event


def note_picture(kind: int, slot: int, picture: int, parts: int) -> None:
    event = note_event(kind, slot)
    event.picture, event.parts = picture, parts


def _holds(slot: DpbSlot, picture: int, parts: int) -> bool:
    """Streams refer to one field of a frame, and to a pair of fields as a frame."""
    if parts == ANY_PART:
        return picture in (slot.frame, slot.top, slot.bottom)
    if parts == FRAME:
        return picture == slot.frame or (slot.top != 0 and slot.bottom != 0 and picture in (slot.top, slot.bottom))
    return picture in (slot.frame, slot.top if parts == TOP_FIELD else slot.bottom)


def _are_alike(one: RateControl, other: RateControl) -> bool:
    return (
        one.mode == other.mode
        and one.general == other.general
        and one.layers == other.layers
        and one.of_codec == other.of_codec
    )


def _is_met(need: VideoEvent, coding: Coding) -> bool:
    match need.kind:
        case video.RESET_TO_CONTROL | video.RESET_TO_DECODE | video.RESET_TO_ENCODE:
            return coding.was_reset
        case video.HAS_DEFAULT_RATE_CONTROL | video.HAS_RATE_CONTROL:
            return not coding.was_reset or _are_alike(need.rate_control, coding.rate_control)
        case video.HAS_QUALITY:
            return not coding.was_reset or need.number == coding.quality_level
        case video.IS_ACTIVE:
            return need.number in coding.slots
        case video.HOLDS:
            slot = coding.slots.get(need.number)
            return _holds(slot, need.picture, need.parts) if slot else need.parts == ANY_PART
    return True


def _about_rate_control(declared: RateControl, present: RateControl) -> str:
    if declared.mode != present.mode:
        modes = [named("VkVideoEncodeRateControlModeFlagBitsKHR", each.mode) for each in (present, declared)]
        return f"has {modes[0]}, but the command declares {modes[1]}"
    if declared.general != present.general:
        return "has another number of rate control layers, or other virtual buffer sizes, than the command declares"
    if declared.layers != present.layers:
        return "has other bitrates or frame rates than the command declares"
    return "has other rate control parameters of its codec than the command declares"


def _about(need: VideoEvent, coding: Coding) -> str:
    match need.kind:
        case video.RESET_TO_CONTROL | video.RESET_TO_DECODE | video.RESET_TO_ENCODE:
            return "has never been reset with VK_VIDEO_CODING_CONTROL_RESET_BIT_KHR"
        case video.HAS_DEFAULT_RATE_CONTROL | video.HAS_RATE_CONTROL:
            return _about_rate_control(need.rate_control, coding.rate_control)
        case video.HAS_QUALITY:
            return f"has quality level {coding.quality_level}, but the bound parameters are for level {need.number}"
        case video.IS_ACTIVE:
            return f"has no picture in DPB slot {need.number}"
    return f"does not have the {PART_NAMES[need.parts]} that the command names in DPB slot {need.number}"


def _plays_out(event: VideoEvent, session: VideoSession, coding: Coding, by: CommandBuffer | None) -> Findings:
    if not coding.is_unknown and not _is_met(event, coding):
        yield (
            HELD[event.parts] if event.kind == video.HOLDS else NEEDS[event.kind],
            located(f"when {by or 'its command buffer'} is executed, {session} {_about(event, coding)}", at=event.site),
        )
    happen(coding, event)


@checks
def on_queue(call: Starter) -> Findings:
    if not extensions.VK_KHR_video_queue:
        return
    ahead = scratch(Map[VideoSession, Coding])
    for step in about_to_run(call):
        if effects := effects_of(step):
            for event in effects.video:
                if session := event.session:
                    if session not in ahead:
                        ahead[session] = session.coding
                    yield from _plays_out(event, session, ahead[session], step.commands)
