"""Micromaps."""

from __future__ import annotations

from .objects import Object
from .resources import Buffer


class Micromap(Object, handle="VkMicromapEXT"):
    buffer: Buffer | None
    offset: int
    size: int
    type: int

    # A recorded command may run at any time and in any order, so these say only what is possible.
    constructed: bool
    on_device: bool  # some recorded command constructs it
    may_compact: bool
    serialized_size: int  # 0 if unknown
