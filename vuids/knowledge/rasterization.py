"""Line stipples and fragment sizes, which pipelines and commands give alike."""

from typing import NamedTuple

from .. import Findings, vk
from .comparisons import needs

KEEP = vk.VK_FRAGMENT_SHADING_RATE_COMBINER_OP_KEEP_KHR
REPLACE = vk.VK_FRAGMENT_SHADING_RATE_COMBINER_OP_REPLACE_KHR

_MAX_STIPPLE_FACTOR = 256
_LONGEST_SIDE = 4


class FragmentSide(NamedTuple):
    member: str
    no_feature: str
    zero: str
    uneven: str
    too_long: str


def is_stipple_factor(identifier: str, factor: int, shown: object) -> Findings:
    if not 1 <= factor <= _MAX_STIPPLE_FACTOR:
        yield identifier, f"{shown} is not between 1 and {_MAX_STIPPLE_FACTOR}"


def is_fragment_side(side: FragmentSide, length: int, shown: object) -> Findings:
    yield from needs(side.no_feature, length != 1, "pipelineFragmentShadingRate", shown)
    if not length:
        yield side.zero, f"{shown} must be at least 1"
    if length.bit_count() > 1:
        yield side.uneven, f"{shown} is not a power of two"
    if length > _LONGEST_SIDE:
        yield side.too_long, f"{shown} exceeds {_LONGEST_SIDE}"
