"""Encoding AV1: prediction modes, frame sizes, layers and tiles."""

from typing import NamedTuple

from ... import Findings, checks, show, vk
from .codecs import ENCODE_AV1, blocks, fits, is_below, is_between, is_for, lacks, session_in_use
from .encoding import INTRA_REFRESH, Quantizer, is_readable, quantizer_suits_the_mode
from .references import names_match

Picture = vk.VkVideoEncodeAV1PictureInfoKHR
INTRA_ONLY = vk.VK_VIDEO_ENCODE_AV1_PREDICTION_MODE_INTRA_ONLY_KHR
UNIDIRECTIONAL = vk.VK_VIDEO_ENCODE_AV1_PREDICTION_MODE_UNIDIRECTIONAL_COMPOUND_KHR
BIDIRECTIONAL = vk.VK_VIDEO_ENCODE_AV1_PREDICTION_MODE_BIDIRECTIONAL_COMPOUND_KHR
INTRA_FRAMES = (vk.STD_VIDEO_AV1_FRAME_TYPE_KEY, vk.STD_VIDEO_AV1_FRAME_TYPE_INTRA_ONLY)
NAMES = vk.VK_MAX_VIDEO_AV1_REFERENCES_PER_FRAME_KHR
ANY_SIZE = vk.VK_VIDEO_ENCODE_AV1_CAPABILITY_FRAME_SIZE_OVERRIDE_BIT_KHR


class Mode(NamedTuple):
    mode: int
    references: str  # the fields of `Av1Limits`
    names: str
    groups: tuple[tuple[int, int], ...]  # masks of reference names; it needs a name from both masks of any one pair
    unsupported: str
    unnamed: str


class Axis(NamedTuple):
    side: str
    tiles: str
    resized: str
    no_tiles: str
    too_many: str
    tile_size: str


MODES = (
    Mode(
        vk.VK_VIDEO_ENCODE_AV1_PREDICTION_MODE_SINGLE_REFERENCE_KHR,
        "single_references",
        "single_names",
        ((0b1111111, 0b1111111),),
        unsupported="maxSingleReferenceCount-10328",
        unnamed="predictionMode-10329",
    ),
    Mode(
        UNIDIRECTIONAL,
        "unidirectional_references",
        "unidirectional_names",
        ((0b0000001, 0b0001110), (0b0010000, 0b1000000)),
        unsupported="maxUnidirectionalCompoundReferenceCount-10330",
        unnamed="predictionMode-10331",
    ),
    Mode(
        BIDIRECTIONAL,
        "bidirectional_references",
        "bidirectional_names",
        ((0b0001111, 0b1110000),),
        unsupported="maxBidirectionalCompoundReferenceCount-10332",
        unnamed="predictionMode-10333",
    ),
)
AXES = (
    Axis(
        "width",
        "TileCols",
        resized="flags-10323",
        no_tiles="pTileInfo-10343",
        too_many="pTileInfo-10345",
        tile_size="pTileInfo-10347",
    ),
    Axis(
        "height",
        "TileRows",
        resized="flags-10324",
        no_tiles="pTileInfo-10344",
        too_many="pTileInfo-10346",
        tile_size="pTileInfo-10348",
    ),
)
QUANTIZER = Quantizer(needless="constantQIndex-10320", out_of_range="constantQIndex-10321")


def _needs(identifier: str, capability: int, shown: object) -> Findings:
    yield from lacks(
        identifier, session_in_use().limits.codec_flags, capability, "VkVideoEncodeAV1CapabilityFlagsKHR", shown
    )


def _picture_of(call: vk.vkCmdEncodeVideoKHR) -> Picture | None:
    return call.pEncodeInfo.find(vk.VkVideoEncodeAV1PictureInfoKHR) if is_for(ENCODE_AV1) else None


@checks
def options_are_supported(picture: vk.VkVideoEncodeAV1PictureInfoKHR) -> Findings:
    if not is_for(ENCODE_AV1):
        return
    header, shown = picture.pStdPictureInfo, show(picture)
    if picture.primaryReferenceCdfOnly:
        yield from _needs(
            "flags-10289",
            vk.VK_VIDEO_ENCODE_AV1_CAPABILITY_PRIMARY_REFERENCE_CDF_ONLY_BIT_KHR,
            shown.primaryReferenceCdfOnly,
        )
        if header.primary_ref_frame >= NAMES:
            yield (
                "primaryReferenceCdfOnly-10290",
                f"{show(header).primary_ref_frame} must be below {NAMES} with {shown.primaryReferenceCdfOnly}",
            )
    if header.primary_ref_frame < NAMES and picture.referenceNameSlotIndices[header.primary_ref_frame] < 0:
        yield (
            "pStdPictureInfo-10291",
            f"{show(header).primary_ref_frame} names no reference: "
            f"{shown.referenceNameSlotIndices[header.primary_ref_frame]} is negative",
        )
    if picture.generateObuExtensionHeader:
        yield from _needs(
            "flags-10292",
            vk.VK_VIDEO_ENCODE_AV1_CAPABILITY_GENERATE_OBU_EXTENSION_HEADER_BIT_KHR,
            shown.generateObuExtensionHeader,
        )
        if not header.raw.pExtensionHeader:
            yield (
                "generateObuExtensionHeader-10293",
                f"{show(header).pExtensionHeader} is needed with {shown.generateObuExtensionHeader}",
            )


@checks
def quantization(call: vk.vkCmdEncodeVideoKHR) -> Findings:
    if not (picture := _picture_of(call)):
        return
    header = picture.pStdPictureInfo
    yield from quantizer_suits_the_mode(QUANTIZER, picture.constantQIndex, show(picture).constantQIndex)
    if header.flags.segmentation_enabled:
        yield (
            "pStdPictureInfo-10349",
            f"{show(header.flags).segmentation_enabled} must be 0, as no encoder takes segments",
        )
    if header.raw.pSegmentation:
        yield "pStdPictureInfo-10350", f"{show(header).pSegmentation} must be NULL, as no encoder takes segments"


@checks
def frame_size(call: vk.vkCmdEncodeVideoKHR) -> Findings:
    if not (picture := _picture_of(call)):
        return
    flags, extent = picture.pStdPictureInfo.flags, call.pEncodeInfo.srcPictureResource.codedExtent
    parameters = call.commandBuffer.recording.video.parameters
    if flags.frame_size_override_flag:
        yield from _needs("flags-10322", ANY_SIZE, show(flags).frame_size_override_flag)
    for axis in AXES:
        if parameters and getattr(extent, axis.side) != getattr(parameters.frame, axis.side):
            yield from _needs(
                axis.resized,
                ANY_SIZE,
                f"{getattr(show(extent), axis.side)}, "
                f"being unlike the sequence header's {getattr(parameters.frame, axis.side)},",
            )
    for slot in call.pEncodeInfo.pReferenceSlots:
        other = slot.pPictureResource
        if other and (other.codedExtent.width != extent.width or other.codedExtent.height != extent.height):
            capability = vk.VK_VIDEO_ENCODE_AV1_CAPABILITY_MOTION_VECTOR_SCALING_BIT_KHR
            yield from _needs(
                "flags-10325",
                capability,
                f"{show(other).codedExtent}, being unlike the picture's {extent.width} by {extent.height},",
            )


def _sampled_names(picture: Picture) -> int:
    """A bit for each reference that gives samples, and not only probabilities."""
    names = 0
    for position, index in enumerate(picture.referenceNameSlotIndices):
        if index >= 0 and not (
            picture.primaryReferenceCdfOnly and position == picture.pStdPictureInfo.primary_ref_frame
        ):
            names |= 1 << (position & 7)
    return names


@checks
def prediction(call: vk.vkCmdEncodeVideoKHR) -> Findings:
    if not (picture := _picture_of(call)):
        return
    info, header, mode, shown = (
        call.pEncodeInfo,
        picture.pStdPictureInfo,
        picture.predictionMode,
        show(picture).predictionMode,
    )
    yield from names_match(
        info, picture.referenceNameSlotIndices, unknown="referenceNameSlotIndices-10334", unnamed="slotIndex-10335"
    )
    if mode == INTRA_ONLY and header.frame_type not in INTRA_FRAMES:
        yield "predictionMode-10326", f"{shown} needs a key or intra-only frame, and not {show(header).frame_type}"
    if mode != INTRA_ONLY and header.frame_type in INTRA_FRAMES:
        yield (
            "pStdPictureInfo-10327",
            f"{shown} predicts from others, but {show(header).frame_type} is that of an intra frame",
        )
    if mode in (UNIDIRECTIONAL, BIDIRECTIONAL) and info.flags & INTRA_REFRESH:
        capability = vk.VK_VIDEO_ENCODE_AV1_CAPABILITY_COMPOUND_PREDICTION_INTRA_REFRESH_BIT_KHR
        yield from _needs("predictionMode-10857", capability, f"{shown} with intra refresh")
    for each in MODES:
        if mode == each.mode:
            supported = getattr(session_in_use().limits.av1, each.names)
            names = _sampled_names(picture) & supported
            if not getattr(session_in_use().limits.av1, each.references):
                yield each.unsupported, f"{shown} is a mode for which the video profile allows no references"
            elif not any(names & one != 0 and names & other != 0 for one, other in each.groups):
                yield (
                    each.unnamed,
                    f"{shown} lacks references: those that are named make the mask {_sampled_names(picture):#04x}, "
                    f"and the video profile takes {supported:#04x} for this mode",
                )


def _layers_exist(layers: vk.StdVideoEncodeAV1ExtensionHeader | None, *, temporal: str, spatial: str) -> Findings:
    if layers:
        yield from is_below(
            temporal,
            layers.temporal_id,
            session_in_use().limits.temporal_layers,
            "maxTemporalLayerCount",
            show(layers).temporal_id,
        )
        yield from is_below(
            spatial,
            layers.spatial_id,
            session_in_use().limits.av1.spatial_layers,
            "maxSpatialLayerCount",
            show(layers).spatial_id,
        )


def _layers_are_readable(header: vk.StdVideoEncodeAV1PictureInfo | vk.StdVideoEncodeAV1ReferenceInfo) -> Findings:
    yield from is_readable(header.raw.pExtensionHeader, show(header).pExtensionHeader)


@checks
def layers_exist(call: vk.vkCmdEncodeVideoKHR) -> Findings:
    if not (picture := _picture_of(call)):
        return
    yield from _layers_are_readable(picture.pStdPictureInfo)
    yield from _layers_exist(
        picture.pStdPictureInfo.pExtensionHeader, temporal="pExtensionHeader-10336", spatial="pExtensionHeader-10337"
    )
    for slot in call.pEncodeInfo.pReferenceSlots:
        if described := slot.find(vk.VkVideoEncodeAV1DpbSlotInfoKHR):
            yield from _layers_are_readable(described.pStdReferenceInfo)
            yield from _layers_exist(
                described.pStdReferenceInfo.pExtensionHeader,
                temporal="pExtensionHeader-10341",
                spatial="pExtensionHeader-10342",
            )


@checks
def setup_has_the_same_layers(call: vk.vkCmdEncodeVideoKHR) -> Findings:
    picture, setup = _picture_of(call), call.pEncodeInfo.pSetupReferenceSlot
    if not picture or not setup or not (described := setup.find(vk.VkVideoEncodeAV1DpbSlotInfoKHR)):
        return
    yield from _layers_are_readable(described.pStdReferenceInfo)
    own, kept = picture.pStdPictureInfo.pExtensionHeader, described.pStdReferenceInfo.pExtensionHeader
    if (own is None) != (kept is None):
        yield (
            "pEncodeInfo-10338",
            f"{show(described.pStdReferenceInfo).pExtensionHeader} and "
            f"{show(picture.pStdPictureInfo).pExtensionHeader} must both be NULL, or neither",
        )
    if own and kept and own.temporal_id != kept.temporal_id:
        yield "pEncodeInfo-10339", f"{show(kept).temporal_id} is not the picture's ({own.temporal_id})"
    if own and kept and own.spatial_id != kept.spatial_id:
        yield "pEncodeInfo-10340", f"{show(kept).spatial_id} is not the picture's ({own.spatial_id})"


@checks
def tiles_fit(call: vk.vkCmdEncodeVideoKHR) -> Findings:
    if not (picture := _picture_of(call)):
        return
    header, extent, most = (
        picture.pStdPictureInfo,
        call.pEncodeInfo.srcPictureResource.codedExtent,
        session_in_use().limits,
    )
    yield from is_readable(header.raw.pTileInfo, show(header).pTileInfo)
    if not (tiles := header.pTileInfo):
        return
    for axis in AXES:
        count, shown = getattr(tiles, axis.tiles), getattr(show(tiles), axis.tiles)
        if not count:
            yield axis.no_tiles, f"{shown} must be at least 1"
            continue
        yield from fits(axis.too_many, count, getattr(most.tiles, axis.side), "maxTiles", shown)
        size, least, largest = (
            blocks(getattr(extent, axis.side), count),
            getattr(most.av1.min_tile, axis.side),
            getattr(most.av1.max_tile, axis.side),
        )
        yield from is_between(
            axis.tile_size, size, least, largest, f"{shown} gives tiles a {axis.side} of {size}, which"
        )
