"""Micromaps."""

from __future__ import annotations

from .objects import Object
from .resources import Buffer


class Placed(Object):
    """What micromaps and acceleration structures share: they lie in a part of a buffer."""

    buffer: Buffer | None
    offset: int
    size: int
    place_is_unknown: bool  # it has no buffer, or was created at an address that several buffers have


class Micromap(Placed, handle="VkMicromapEXT"):
    type: int

    # A recorded command may run at any time and in any order, so these say only what is possible.
    constructed: bool
    on_device: bool  # some recorded command constructs it
    may_compact: bool
    serialized_size: int  # 0 if unknown
