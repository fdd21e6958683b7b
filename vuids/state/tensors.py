"""Tensors and their views."""

from __future__ import annotations

from ..api.containers import List
from .objects import Object


class Tensor(Object, handle="VkTensorARM"):
    """Its memory is its `basis`."""

    flags: int
    usage: int
    format: int
    tiling: int
    features: int  # of its format, with its tiling
    rank: int
    dimensions: List[int]
    concurrent: bool
    external_types: int  # VkExternalMemoryHandleTypeFlags
    dedicated_types: int  # those among them that only dedicated memory can be exported as
    was_bound: bool  # stays true once the memory is freed


class TensorView(Object, handle="VkTensorViewARM"):
    """Its tensor is its `basis`."""

    flags: int
    format: int
