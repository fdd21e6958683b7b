"""Acceleration structures, as far as descriptors need them."""

from __future__ import annotations

from .objects import Object


class AccelerationStructure(Object, handle="VkAccelerationStructureKHR"):
    bottom_level: bool


class AccelerationStructureNV(Object, handle="VkAccelerationStructureNV"):
    bottom_level: bool
