"""The parameter sets of H.264 and H.265: what identifies one, and where a picture finds it."""

from typing import Any, NamedTuple

from ... import Findings, checks, current, show, vk
from ...api.containers import Set, scratch
from ...state import VideoParameters
from ...state.video import ParameterSet

VPS, SPS, PPS = 1, 2, 3
KIND_BITS = 3


class Kind(NamedTuple):
    """One kind of set of one codec, by the names that its members have in each structure."""

    number: int
    name: str
    identity: tuple[str, ...]  # in the set itself
    in_picture: tuple[str, ...]
    in_request: tuple[str, ...]  # for its encoded form
    array: str
    capacity: str
    inline: str
    switch: str


def _kind(number: int, name: str, identity: str, in_picture: str, in_request: str) -> Kind:
    names = tuple(identity.split()), tuple(in_picture.split()), tuple(in_request.split())
    return Kind(number, name, *names, f"pStd{name}s", f"maxStd{name}Count", f"pStd{name}", f"writeStd{name}")


_H264_PAIR = "seq_parameter_set_id pic_parameter_set_id"
_H265_PAIR = "sps_video_parameter_set_id pps_seq_parameter_set_id"
_H265_TRIPLE = f"{_H265_PAIR} pps_pic_parameter_set_id"
H264_SPS = _kind(SPS, "SPS", "seq_parameter_set_id", "seq_parameter_set_id", "stdSPSId")
H264_PPS = _kind(PPS, "PPS", _H264_PAIR, _H264_PAIR, "stdSPSId stdPPSId")
H265_VPS = _kind(VPS, "VPS", "vps_video_parameter_set_id", "sps_video_parameter_set_id", "stdVPSId")
H265_SPS = _kind(SPS, "SPS", "sps_video_parameter_set_id sps_seq_parameter_set_id", _H265_PAIR, "stdVPSId stdSPSId")
H265_PPS = _kind(PPS, "PPS", _H265_TRIPLE, _H265_TRIPLE, "stdVPSId stdSPSId stdPPSId")


class Statement(NamedTuple):
    kind: Kind
    identifier: str


UNIQUE = {
    vk.VkVideoDecodeH264SessionParametersAddInfoKHR: (
        Statement(H264_SPS, "None-04825"),
        Statement(H264_PPS, "None-04826"),
    ),
    vk.VkVideoEncodeH264SessionParametersAddInfoKHR: (
        Statement(H264_SPS, "None-04837"),
        Statement(H264_PPS, "None-04838"),
    ),
    vk.VkVideoDecodeH265SessionParametersAddInfoKHR: (
        Statement(H265_VPS, "None-04833"),
        Statement(H265_SPS, "None-04834"),
        Statement(H265_PPS, "None-04835"),
    ),
    vk.VkVideoEncodeH265SessionParametersAddInfoKHR: (
        Statement(H265_VPS, "None-06438"),
        Statement(H265_SPS, "None-06439"),
        Statement(H265_PPS, "None-06440"),
    ),
}


def key_of_set(kind: Kind, holder: Any, members: tuple[str, ...]) -> int:
    """A set's own numbers are bytes, so a larger one gives a key that no set has."""
    key = 0
    for member in members:
        key = key << 9 | min(getattr(holder, member), 256)
    return key << 2 | kind.number


def about_identity(holder: Any, members: tuple[str, ...]) -> str:
    return " and ".join(f"{getattr(show(holder), member)}" for member in members)


def is_stored(
    identifier: str, parameters: VideoParameters, kind: Kind, holder: Any, members: tuple[str, ...]
) -> Findings:
    if key_of_set(kind, holder, members) not in parameters.sets:
        yield identifier, f"{parameters} has no {kind.name} for {about_identity(holder, members)}"


def active_set(kind: Kind, picture: Any) -> ParameterSet | None:
    parameters = current.command_buffer.recording.video.parameters
    return parameters.sets.get(key_of_set(kind, picture, kind.in_picture)) if parameters else None


@checks
def each_is_added_once(
    added: vk.VkVideoDecodeH264SessionParametersAddInfoKHR
    | vk.VkVideoEncodeH264SessionParametersAddInfoKHR
    | vk.VkVideoDecodeH265SessionParametersAddInfoKHR
    | vk.VkVideoEncodeH265SessionParametersAddInfoKHR,
) -> Findings:
    seen = scratch(Set[int])
    for kind, identifier in UNIQUE[type(added)]:
        for each in getattr(added, kind.array):
            key = key_of_set(kind, each, kind.identity)
            if key in seen:
                yield identifier, f"an earlier {kind.name} has the same {about_identity(each, kind.identity)}"
            seen.add(key)
