"""Tensors, as far as descriptors need them."""

from __future__ import annotations

from .objects import Object


class TensorView(Object, handle="VkTensorViewARM"):
    format: int
