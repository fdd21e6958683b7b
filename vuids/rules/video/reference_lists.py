"""The two lists of pictures from which an H.264 or H.265 picture is predicted."""

from typing import Any

from ... import Findings, checks, show, vk
from .codecs import is_for, session_in_use
from .encoding import INTRA_REFRESH, Info, is_readable
from .h26x import (
    B_PICTURE,
    CODECS,
    NO_REFERENCE,
    P_PICTURE,
    Capability,
    Codec,
    needs_capability,
)
from .references import reference_in


def _type_is_supported(codec: Codec, picture_type: int, shown: object) -> Findings:
    if picture_type == P_PICTURE and not session_in_use().limits.has_p_pictures:
        yield codec.no_p_pictures, f"{shown} is that of a P picture, for which the video profile allows no references"
    if picture_type == B_PICTURE and not session_in_use().limits.has_b_pictures:
        yield codec.no_b_pictures, f"{shown} is that of a B picture, for which the video profile allows no references"


def _list_is_supported(codec: Codec, info: Info, indices: Any, b_pictures: Capability) -> Findings:
    for position, index in enumerate(indices):
        if index == NO_REFERENCE:
            continue
        slot = reference_in(info, index)
        if not slot:
            yield (
                codec.unknown_reference,
                f"{show(indices)[position]} is neither {NO_REFERENCE}, for no picture, "
                f"nor the slotIndex of an element of {show(info).pReferenceSlots!s}",
            )
        elif described := slot.find(codec.names.slot):
            header = described.pStdReferenceInfo
            picture_type, shown = (
                getattr(header, codec.names.picture_type),
                getattr(show(header), codec.names.picture_type),
            )
            yield from _type_is_supported(codec, picture_type, shown)
            if picture_type == B_PICTURE:
                yield from needs_capability(
                    b_pictures, codec.names, f"{shown}, being that of a B picture in {show(indices)},"
                )


def _references_are_supported(codec: Codec, info: Info, header: Any) -> Findings:
    picture_type, shown = getattr(header, codec.names.picture_type), getattr(show(header), codec.names.picture_type)
    yield from _type_is_supported(codec, picture_type, shown)
    if picture_type == B_PICTURE and info.flags & INTRA_REFRESH:
        yield from needs_capability(
            codec.refresh_of_b, codec.names, f"{shown}, being that of a B picture with intra refresh,"
        )
    yield from is_readable(header.raw.pRefLists, show(header).pRefLists)
    lists = header.pRefLists
    if not lists:
        if info.referenceSlotCount:
            yield codec.no_lists, f"{show(header).pRefLists!s} is NULL, but there is a {show(info).referenceSlotCount}"
        return
    yield from _list_is_supported(codec, info, lists.RefPicList0, codec.b_in_list_0)
    yield from _list_is_supported(codec, info, lists.RefPicList1, codec.b_in_list_1)
    for slot in info.pReferenceSlots:
        index = slot.slotIndex
        if (
            index >= 0
            and not any(each == index for each in lists.RefPicList0)
            and not any(each == index for each in lists.RefPicList1)
        ):
            yield codec.unlisted_reference, f"{show(slot).slotIndex} is in neither list of {show(lists)}"


@checks
def references_fit(call: vk.vkCmdEncodeVideoKHR) -> Findings:
    for codec in CODECS:
        if is_for(codec.operation) and (picture := call.pEncodeInfo.find(codec.names.picture)):
            yield from _references_are_supported(codec, call.pEncodeInfo, picture.pStdPictureInfo)
