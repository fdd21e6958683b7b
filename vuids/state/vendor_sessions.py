"""The sessions of optical flow and of AMD's performance analysis."""

from __future__ import annotations

from .objects import Object

FRESH, BEGUN, ENDED = range(3)


class OpticalFlowSession(Object, handle="VkOpticalFlowSessionNV"):
    flags: int


class GpaSession(Object, handle="VkGpaSessionAMD"):
    stage: int  # as recorded, which is when drivers advance it
