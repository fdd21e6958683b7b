"""Video sessions and their parameters, and what command buffers do to them."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..api.containers import List, Map
from ..api.records import U8, Row, Signed
from .objects import Object

if TYPE_CHECKING:
    from .memory import DeviceMemory

# The parts of a picture, as bits. A slot of the decoded picture buffer holds a frame, or up to two fields.
FRAME, TOP_FIELD, BOTTOM_FIELD = 1, 2, 4
# What a command does to its session on the device,
RESET, SET_RATE_CONTROL, SET_QUALITY, ACTIVATE, INVALIDATE, DEACTIVATE = range(6)
# and what it needs of it.
RESET_TO_CONTROL, RESET_TO_DECODE, RESET_TO_ENCODE = range(6, 9)
HAS_DEFAULT_RATE_CONTROL, HAS_RATE_CONTROL, HAS_QUALITY, IS_ACTIVE, HOLDS = range(9, 14)


class Sides(Row):
    width: int
    height: int


class Av1Limits(Row):
    min_tile: Sides
    max_tile: Sides
    single_references: int
    single_names: int
    unidirectional_references: int
    unidirectional_names: int
    bidirectional_references: int
    bidirectional_names: int
    spatial_layers: int
    operating_points: int


class IntraRefreshLimits(Row):
    modes: int
    cycle: int
    references: int
    is_partition_independent: bool
    has_any_shape: bool


class VideoLimits(Row):
    """The driver's capabilities for one profile. What the codecs name differently has one name here."""

    flags: int
    offset_alignment: int
    size_alignment: int
    min_extent: Sides
    max_extent: Sides
    slots: int
    references: int
    header_name: str
    header_version: int
    field_granularity: Sides  # 0 unless fields lie in separate planes
    coding_flags: int  # those for all decoding, or all encoding
    rate_control_modes: int
    rate_control_layers: int
    bitrate: int
    quality_levels: int
    feedback: int
    partition_feedback_entries: int
    partition_feedback: int
    map_extent: Sides
    intra_refresh: IntraRefreshLimits
    codec_flags: int
    level: Signed
    min_quantizer: Signed  # a QP, or the quantizer index of AV1
    max_quantizer: Signed
    needs_remaining_frames: bool
    slices: int
    block_side: int  # of the largest coding block
    has_p_pictures: bool
    has_b_pictures: bool
    tiles: Sides
    temporal_layers: int
    av1: Av1Limits


class RateControl(Row):
    """The parameters are kept as digests. A zeroed row is the default."""

    mode: int
    general: int
    layers: int
    of_codec: int


class DpbSlot(Row):
    """Pictures by their keys (see `rules.video.pictures.key_of`), or 0."""

    frame: int
    top: int
    bottom: int


class Coding(Row):
    """The state that a session has on the device."""

    was_reset: bool
    is_unknown: bool  # until the next reset
    rate_control: RateControl
    quality_level: int
    slots: Map[int, DpbSlot]  # the active ones


class SessionBinding(Row):
    size: int
    alignment: int
    memory_types: int
    was_bound: bool
    memory: DeviceMemory | None


class VideoSession(Object, handle="VkVideoSessionKHR"):
    operation: int
    profile: int  # a digest
    family: int
    flags: int
    picture_format: int
    reference_format: int
    max_extent: Sides
    slots: int
    references: int
    is_interlaced: bool
    has_film_grain: bool
    intra_refresh_mode: int
    reports_status: bool  # its queue family does
    limits: VideoLimits
    map_texel_sizes: List[Sides]  # those of the kind of quantization map that it allows
    bindings: Map[int, SessionBinding]
    coding: Coding  # once all that was submitted, and is not held back, has run


class ParameterSet(Row):
    """What an encoder's rules need of a picture parameter set. It is zero for the other kinds."""

    weighs_p_slices: bool
    weighs_b_slices: bool
    tiles: int


class VideoParameters(Object, handle="VkVideoSessionParametersKHR"):
    session: VideoSession | None
    operation: int
    quality_level: int
    takes_maps: bool
    map_texel: Sides
    updates: int
    sets: Map[int, ParameterSet]  # by `rules.video.parameter_sets.key_of_set`
    capacities: Map[int, int]  # by the kind of set
    max_tiles: Sides
    frame: Sides  # the largest that the AV1 sequence header allows


class VideoScope(Row):
    """What lies between vkCmdBeginVideoCodingKHR and its end."""

    session: VideoSession
    parameters: VideoParameters | None
    has_parameters: bool
    pictures: Map[int, Signed]  # the bound reference pictures by key, each with its slot or -1
    rate_control_mode: int
    query_is_spent: bool  # an operation has written the active query


class VideoEvent(Row):
    session: VideoSession | None
    site: int
    number: int  # a slot, or a quality level
    picture: int
    rate_control: RateControl
    kind: U8
    parts: U8
