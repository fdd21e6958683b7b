"""What executed commands do to a video session: resets, rate control, quality levels and the slots of its DPB."""

from ..api.containers import List
from ..state import video
from ..state.video import BOTTOM_FIELD, FRAME, TOP_FIELD, Coding, VideoEvent


def _store(coding: Coding, index: int, parts: int, picture: int) -> None:
    """A frame displaces both fields, and a field displaces a frame. A picture of 0 stores none."""
    slot = coding.slots.add(index)
    slot.frame = picture if parts & FRAME else 0
    slot.top = picture if parts & TOP_FIELD else 0 if parts & FRAME else slot.top
    slot.bottom = picture if parts & BOTTOM_FIELD else 0 if parts & FRAME else slot.bottom
    if not (slot.frame or slot.top or slot.bottom):
        coding.slots.discard(index)


def happen(coding: Coding, event: VideoEvent) -> None:
    if event.kind == video.RESET:
        coding.slots.clear()
        coding.was_reset, coding.is_unknown, coding.quality_level = True, False, 0
    if event.kind in (video.RESET, video.SET_RATE_CONTROL):
        coding.rate_control = event.rate_control
    elif event.kind == video.SET_QUALITY:
        coding.quality_level = event.number
    elif event.kind == video.ACTIVATE:
        _store(coding, event.number, event.parts, event.picture)
    elif event.kind == video.INVALIDATE:
        _store(coding, event.number, event.parts, 0)
    elif event.kind == video.DEACTIVATE:
        coding.slots.discard(event.number)


def run_video(events: List[VideoEvent]) -> None:
    for event in events:
        if session := event.session:
            happen(session.coding, event)


def abandon_video(events: List[VideoEvent]) -> None:
    for event in events:
        if session := event.session:
            session.coding.is_unknown = True
