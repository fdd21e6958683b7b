"""Beginning, controlling and ending video coding."""

from ... import Findings, checks, current, features, show, tracks, vk
from ...api.containers import Set, scratch
from ...state import Image, video
from . import codecs
from .codecs import DECODING, ENCODING, about_operation, is_for
from .execution import ANY_PART, note_event, note_picture
from .pictures import Fit, Protection, about_picture, fits_session, has_view_usage, key_of, protection_matches
from .rate_control import keep_rate_control
from .sessions import PROTECTED

RESET = vk.VK_VIDEO_CODING_CONTROL_RESET_BIT_KHR
RATE_CONTROL = vk.VK_VIDEO_CODING_CONTROL_ENCODE_RATE_CONTROL_BIT_KHR
QUALITY_LEVEL = vk.VK_VIDEO_CODING_CONTROL_ENCODE_QUALITY_LEVEL_BIT_KHR

SESSION_PROTECTION = Protection(in_unprotected="commandBuffer-07233", in_protected="commandBuffer-07234")
PICTURE_PROTECTION = Protection(in_unprotected="commandBuffer-07235", in_protected="commandBuffer-07236")
REFERENCE_FIT = Fit(
    profile="pPictureResource-07240",
    format="pPictureResource-07241",
    offset="pPictureResource-07242",
    extent="pPictureResource-07243",
)
NEEDS_PARAMETERS = {
    codecs.DECODE_H264: "videoSession-07247",
    codecs.DECODE_H265: "videoSession-07248",
    codecs.DECODE_AV1: "videoSession-09261",
    codecs.ENCODE_H264: "videoSession-07249",
    codecs.ENCODE_H265: "videoSession-07250",
    codecs.ENCODE_AV1: "videoSession-10283",
}


def _no_active_query(identifier: str) -> Findings:
    for query in current.command_buffer.recording.queries.active:
        yield identifier, f"query {query.first} of {query.pool} has been begun, and not ended"


@checks
def may_begin(call: vk.vkCmdBeginVideoCodingKHR) -> Findings:
    info, family = call.pBeginInfo, call.commandBuffer.pool.family
    yield from _no_active_query("None-07232")
    session, shown = info.videoSession, show(info).videoSession
    if session.family != family:
        yield (
            "commandBuffer-11760",
            f"{shown} is for queue family {session.family}, but {call.commandBuffer} for family {family}",
        )
    yield from protection_matches(SESSION_PROTECTION, session.flags & PROTECTED != 0, shown)
    for slot in info.pReferenceSlots:
        if picture := slot.pPictureResource:
            yield from protection_matches(
                PICTURE_PROTECTION, picture.imageViewBinding.image.protected, show(picture).imageViewBinding
            )


@checks
def parameters_belong(info: vk.VkVideoBeginCodingInfoKHR) -> Findings:
    session, parameters, shown = info.videoSession, info.videoSessionParameters, show(info).videoSessionParameters
    may_be_inline = session.operation & DECODING != 0 and features.videoMaintenance2
    if not parameters and session.operation in NEEDS_PARAMETERS and not may_be_inline:
        yield NEEDS_PARAMETERS[session.operation], f"{shown} is needed for {about_operation(session.operation)}"
    if parameters and parameters.session is not session:
        yield "videoSessionParameters-04857", f"{shown} was not created for {session}"


@checks
def references_fit(info: vk.VkVideoBeginCodingInfoKHR) -> Findings:
    session = info.videoSession
    for slot in info.pReferenceSlots:
        if slot.slotIndex >= session.slots:
            yield "slotIndex-04856", f"{show(slot).slotIndex} is not below the {session.slots} DPB slots of {session}"
        if picture := slot.pPictureResource:
            view, shown = picture.imageViewBinding, show(picture).imageViewBinding
            if slot.slotIndex >= 0 and session.operation & DECODING:
                yield from has_view_usage("slotIndex-07245", view, vk.VK_IMAGE_USAGE_VIDEO_DECODE_DPB_BIT_KHR, shown)
            if slot.slotIndex >= 0 and session.operation & ENCODING:
                yield from has_view_usage("slotIndex-07246", view, vk.VK_IMAGE_USAGE_VIDEO_ENCODE_DPB_BIT_KHR, shown)
            yield from fits_session(REFERENCE_FIT, picture, session, session.reference_format)


@checks
def references_go_together(info: vk.VkVideoBeginCodingInfoKHR) -> Findings:
    seen = scratch(Set[int])
    first: Image | None = None
    for slot in info.pReferenceSlots:
        if picture := slot.pPictureResource:
            key, image = key_of(picture), picture.imageViewBinding.image
            if key in seen:
                yield "pPictureResource-07238", f"{about_picture(picture)} is that of an earlier element too"
            seen.add(key)
            first = first or image
            if (
                image is not first
                and not info.videoSession.limits.flags & vk.VK_VIDEO_CAPABILITY_SEPARATE_REFERENCE_IMAGES_BIT_KHR
            ):
                yield (
                    "flags-07244",
                    f"{show(picture).imageViewBinding} views {image} and an earlier element {first}, "
                    "but the video profile needs all references in one image",
                )


@tracks
def begun(call: vk.vkCmdBeginVideoCodingKHR) -> None:
    scope, info = call.commandBuffer.recording.video, call.pBeginInfo
    scope.pictures.clear()
    scope.session, scope.parameters = info.videoSession, info.videoSessionParameters
    scope.has_parameters, scope.rate_control_mode = info.raw.videoSessionParameters != 0, 0
    if is_for(ENCODING):
        is_declared = info.find(vk.VkVideoEncodeRateControlInfoKHR) is not None
        need = note_event(video.HAS_RATE_CONTROL if is_declared else video.HAS_DEFAULT_RATE_CONTROL)
        keep_rate_control(need.rate_control, info)
        scope.rate_control_mode = need.rate_control.mode
    for slot in info.pReferenceSlots:
        if slot.slotIndex >= 0:
            note_event(video.IS_ACTIVE, slot.slotIndex)
        if picture := slot.pPictureResource:
            key = key_of(picture)
            if slot.slotIndex >= 0:
                scope.pictures[key] = slot.slotIndex
                note_picture(video.HOLDS, slot.slotIndex, key, ANY_PART)
            elif key not in scope.pictures:  # one that is listed twice is one mistake, and keeps its slot
                scope.pictures[key] = -1
    for slot in info.pReferenceSlots:
        if slot.slotIndex >= 0 and not slot.pPictureResource:
            note_event(video.DEACTIVATE, number=slot.slotIndex)


@checks
def may_end(call: vk.vkCmdEndVideoCodingKHR) -> Findings:
    yield from _no_active_query("None-07251")


@checks
def only_encoders_have_settings(call: vk.vkCmdControlVideoCodingKHR) -> Findings:
    info, session = call.pCodingControlInfo, call.commandBuffer.recording.video.session
    if info.flags & (RATE_CONTROL | QUALITY_LEVEL) and not session.operation & ENCODING:
        yield (
            "pCodingControlInfo-08243",
            f"{show(info).flags} is for encoding, but {session} is for {about_operation(session.operation)}",
        )


@checks
def settings_are_given(info: vk.VkVideoCodingControlInfoKHR) -> Findings:
    if info.flags & RATE_CONTROL and not info.find(vk.VkVideoEncodeRateControlInfoKHR):
        yield "flags-07018", f"{show(info).flags} needs a VkVideoEncodeRateControlInfoKHR in the chain"
    if info.flags & QUALITY_LEVEL and not info.find(vk.VkVideoEncodeQualityLevelInfoKHR):
        yield "flags-08349", f"{show(info).flags} needs a VkVideoEncodeQualityLevelInfoKHR in the chain"


@tracks
def controlled(call: vk.vkCmdControlVideoCodingKHR) -> None:
    scope, info = call.commandBuffer.recording.video, call.pCodingControlInfo
    if info.flags & RESET:
        note_event(video.RESET)
        scope.rate_control_mode = 0
        for key in scope.pictures:
            scope.pictures[key] = -1
    else:
        note_event(video.RESET_TO_CONTROL)
    if info.flags & RATE_CONTROL:
        change = note_event(video.SET_RATE_CONTROL)
        keep_rate_control(change.rate_control, info)
        scope.rate_control_mode = change.rate_control.mode
    if info.flags & QUALITY_LEVEL and (level := info.find(vk.VkVideoEncodeQualityLevelInfoKHR)):
        note_event(video.SET_QUALITY, number=level.qualityLevel)
