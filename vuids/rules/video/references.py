"""The pictures that an operation refers to, and the one that it sets up as a reference."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from ... import Array, Findings, checks, current, show, tracks, vk
from ...api.containers import Map, Set, scratch
from ...state import VideoSession, video
from ...state.video import BOTTOM_FIELD, FRAME, TOP_FIELD
from . import codecs
from .codecs import Chained, Structure, chain_has, is_for
from .execution import PART_NAMES, note_picture
from .operations import Code, Info, info_of, session_for
from .pictures import about_picture, key_of, picture_is_laid_out, picture_needs_layout

SlotInfo = vk.VkVideoReferenceSlotInfoKHR


class Given(NamedTuple):
    negative: str
    no_picture: str


class Role(NamedTuple):
    """Of the picture that is set up, or of those that are referred to."""

    past_slots: str
    unbound: str
    layout: str
    descriptions: tuple[Chained, ...]


class Statements(NamedTuple):
    layout: int
    no_setup: str
    too_many: str
    uses: tuple[tuple[int, str], ...]  # by the part of a picture
    setup: Role
    reference: Role


class Marking(NamedTuple):
    """Where a picture says that it is kept as a reference."""

    operation: int
    structure: Structure
    flag: str = ""  # or else by `refresh_frame_flags`


GIVEN = {
    vk.VkVideoDecodeInfoKHR: (
        Given(negative="pSetupReferenceSlot-07168", no_picture="pSetupReferenceSlot-07169"),
        Given(negative="slotIndex-07171", no_picture="pPictureResource-07172"),
    ),
    vk.VkVideoEncodeInfoKHR: (
        Given(negative="pSetupReferenceSlot-08239", no_picture="pSetupReferenceSlot-08240"),
        Given(negative="slotIndex-08241", no_picture="pPictureResource-08242"),
    ),
}
STATEMENTS = {
    vk.vkCmdDecodeVideoKHR: Statements(
        layout=vk.VK_IMAGE_LAYOUT_VIDEO_DECODE_DPB_KHR,
        no_setup="pDecodeInfo-08376",
        too_many="activeReferencePictureCount-07150",
        uses=(
            (FRAME, "dpbFrameUseCount-07176"),
            (TOP_FIELD, "dpbTopFieldUseCount-07177"),
            (BOTTOM_FIELD, "dpbBottomFieldUseCount-07178"),
        ),
        setup=Role(
            past_slots="pDecodeInfo-07170",
            unbound="pDecodeInfo-07149",
            layout="pDecodeInfo-10803",
            descriptions=(
                Chained(codecs.DECODE_H264, vk.VkVideoDecodeH264DpbSlotInfoKHR, "pDecodeInfo-07156"),
                Chained(codecs.DECODE_H265, vk.VkVideoDecodeH265DpbSlotInfoKHR, "pDecodeInfo-07163"),
                Chained(codecs.DECODE_AV1, vk.VkVideoDecodeAV1DpbSlotInfoKHR, "pDecodeInfo-09254"),
            ),
        ),
        reference=Role(
            past_slots="slotIndex-07256",
            unbound="pDecodeInfo-07151",
            layout="pPictureResource-10804",
            descriptions=(
                Chained(codecs.DECODE_H264, vk.VkVideoDecodeH264DpbSlotInfoKHR, "pNext-07157"),
                Chained(codecs.DECODE_H265, vk.VkVideoDecodeH265DpbSlotInfoKHR, "pNext-07164"),
                Chained(codecs.DECODE_AV1, vk.VkVideoDecodeAV1DpbSlotInfoKHR, "pNext-09255"),
            ),
        ),
    ),
    vk.vkCmdEncodeVideoKHR: Statements(
        layout=vk.VK_IMAGE_LAYOUT_VIDEO_ENCODE_DPB_KHR,
        no_setup="pEncodeInfo-08377",
        too_many="activeReferencePictureCount-08216",
        uses=((FRAME, "dpbFrameUseCount-08221"),),
        setup=Role(
            past_slots="pEncodeInfo-08213",
            unbound="pEncodeInfo-08215",
            layout="pEncodeInfo-10812",
            descriptions=(
                Chained(codecs.ENCODE_H264, vk.VkVideoEncodeH264DpbSlotInfoKHR, "pEncodeInfo-08228"),
                Chained(codecs.ENCODE_H265, vk.VkVideoEncodeH265DpbSlotInfoKHR, "pEncodeInfo-08234"),
                Chained(codecs.ENCODE_AV1, vk.VkVideoEncodeAV1DpbSlotInfoKHR, "pEncodeInfo-10318"),
            ),
        ),
        reference=Role(
            past_slots="slotIndex-08217",
            unbound="pPictureResource-08219",
            layout="pPictureResource-10813",
            descriptions=(
                Chained(codecs.ENCODE_H264, vk.VkVideoEncodeH264DpbSlotInfoKHR, "pNext-08229"),
                Chained(codecs.ENCODE_H265, vk.VkVideoEncodeH265DpbSlotInfoKHR, "pNext-08235"),
                Chained(codecs.ENCODE_AV1, vk.VkVideoEncodeAV1DpbSlotInfoKHR, "pNext-10319"),
            ),
        ),
    ),
}
MARKINGS = (
    Marking(codecs.DECODE_H264, vk.VkVideoDecodeH264PictureInfoKHR, "is_reference"),
    Marking(codecs.DECODE_H265, vk.VkVideoDecodeH265PictureInfoKHR, "IsReference"),
    Marking(codecs.DECODE_AV1, vk.VkVideoDecodeAV1PictureInfoKHR),
    Marking(codecs.DECODE_VP9, vk.VkVideoDecodeVP9PictureInfoKHR),
    Marking(codecs.ENCODE_H264, vk.VkVideoEncodeH264PictureInfoKHR, "is_reference"),
    Marking(codecs.ENCODE_H265, vk.VkVideoEncodeH265PictureInfoKHR, "is_reference"),
    Marking(codecs.ENCODE_AV1, vk.VkVideoEncodeAV1PictureInfoKHR),
)


def parts_of(slot: SlotInfo) -> int:
    """Only H.264 is decoded in fields."""
    described = slot.find(vk.VkVideoDecodeH264DpbSlotInfoKHR) if is_for(codecs.DECODE_H264) else None
    if not described:
        return FRAME
    flags = described.pStdReferenceInfo.flags
    return (TOP_FIELD if flags.top_field_flag else 0) | (BOTTOM_FIELD if flags.bottom_field_flag else 0) or FRAME


def reference_in(info: Info, index: int) -> SlotInfo | None:
    for slot in info.pReferenceSlots:
        if slot.slotIndex == index:
            return slot
    return None


def names_match(info: Info, names: Array[int], *, unknown: str, unnamed: str) -> Findings:
    """The references that AV1 and VP9 give by name are those that the operation lists."""
    for position, index in enumerate(names):
        if index >= 0 and not reference_in(info, index):
            yield unknown, f"{show(names)[position]} is the slotIndex of no element of {show(info).pReferenceSlots!s}"
    for slot in info.pReferenceSlots:
        if slot.slotIndex >= 0 and not any(index == slot.slotIndex for index in names):
            yield unnamed, f"{show(slot).slotIndex} is no element of {show(names)}"


def _is_given(statements: Given, slot: SlotInfo) -> Findings:
    if slot.slotIndex < 0:
        yield statements.negative, f"{show(slot).slotIndex} must not be negative"
    if not slot.raw.pPictureResource:
        yield statements.no_picture, f"{show(slot).pPictureResource!s} is NULL"


@checks
def slots_are_given(info: Info) -> Findings:
    of_setup, of_reference = GIVEN[type(info)]
    if setup := info.pSetupReferenceSlot:
        yield from _is_given(of_setup, setup)
    for slot in info.pReferenceSlots:
        yield from _is_given(of_reference, slot)


def _plays_role(role: Role, slot: SlotInfo, session: VideoSession, layout: int, needs_slot: bool) -> Findings:
    yield from chain_has(role.descriptions, session.operation, slot)
    if slot.slotIndex >= session.slots:
        yield role.past_slots, f"{show(slot).slotIndex} is not below the {session.slots} DPB slots of {session}"
    picture, bound = slot.pPictureResource, current.command_buffer.recording.video.pictures
    if not picture:
        return
    yield from picture_is_laid_out(role.layout, picture, layout)
    key = key_of(picture)
    if key not in bound:
        yield role.unbound, f"{about_picture(picture)} is none of the pictures that video coding was begun with"
    elif needs_slot and 0 <= slot.slotIndex < session.slots and bound[key] != slot.slotIndex:
        place = f"slot {bound[key]}" if bound[key] >= 0 else "no slot"
        yield role.unbound, f"{about_picture(picture)} is in {place}, and not in {show(slot).slotIndex}"


@checks
def setup_fits(call: Code) -> Findings:
    statements, session, info = STATEMENTS[type(call)], session_for(call), info_of(call)
    if setup := info.pSetupReferenceSlot:
        yield from _plays_role(statements.setup, setup, session, statements.layout, False)
    elif session.slots:
        yield (
            statements.no_setup,
            f"{show(info).pSetupReferenceSlot!s} is NULL, but {session} has {session.slots} DPB slots",
        )


@checks
def references_fit(call: Code) -> Findings:
    statements, session, info = STATEMENTS[type(call)], session_for(call), info_of(call)
    count = 0
    for slot in info.pReferenceSlots:
        yield from _plays_role(statements.reference, slot, session, statements.layout, True)
        count += parts_of(slot).bit_count()
    if count > session.references:
        yield (
            statements.too_many,
            f"{show(info).pReferenceSlots!s} has {count} pictures, but {session} allows {session.references}",
        )


@checks
def each_picture_is_listed_once(call: vk.vkCmdDecodeVideoKHR) -> Findings:
    seen = scratch(Set[int])
    for slot in call.pDecodeInfo.pReferenceSlots:
        if picture := slot.pPictureResource:
            if key_of(picture) in seen:
                yield "pDecodeInfo-07264", f"{about_picture(picture)} is that of an earlier reference too"
            seen.add(key_of(picture))


@tracks
def pictures_used(call: Code) -> None:
    statements, info = STATEMENTS[type(call)], info_of(call)
    if (setup := info.pSetupReferenceSlot) and (reconstructed := setup.pPictureResource):
        picture_needs_layout(statements.setup.layout, reconstructed, statements.layout)
    for slot in info.pReferenceSlots:
        if picture := slot.pPictureResource:
            picture_needs_layout(statements.reference.layout, picture, statements.layout)


def _all_slots(info: Info) -> Iterator[SlotInfo]:
    if setup := info.pSetupReferenceSlot:
        yield setup
    yield from info.pReferenceSlots


@checks
def each_slot_is_used_once(call: Code) -> Findings:
    session, used = session_for(call), scratch(Map[int, int])
    for slot in _all_slots(info_of(call)):
        if 0 <= slot.slotIndex < session.slots:
            earlier, parts = used.get(slot.slotIndex, 0), parts_of(slot)
            used[slot.slotIndex] = earlier | parts
            for part, identifier in STATEMENTS[type(call)].uses:
                if earlier & parts & part:
                    yield identifier, f"the operation uses the {PART_NAMES[part]} of {show(slot).slotIndex} twice"


def _is_kept(info: Any) -> bool:
    """A picture of a codec that is not known here counts as kept."""
    for each in MARKINGS:
        if is_for(each.operation) and (picture := info.find(each.structure)):
            header = picture.pStdPictureInfo
            return bool(getattr(header.flags, each.flag) if each.flag else header.refresh_frame_flags)
    return True


@tracks
def set_up(call: Code) -> None:
    info, bound = info_of(call), call.commandBuffer.recording.video.pictures
    setup = info.pSetupReferenceSlot
    if not setup or setup.slotIndex < 0 or not setup.raw.pPictureResource:
        return
    key, parts, is_kept = key_of(setup.pPictureResource), parts_of(setup), _is_kept(info)
    note_picture(video.ACTIVATE if is_kept else video.INVALIDATE, setup.slotIndex, key, parts)
    for other in bound:
        if parts == FRAME and bound[other] == setup.slotIndex:
            bound[other] = -1
    if is_kept:
        bound[key] = setup.slotIndex
