"""The rows of the tables that are generated from the registry: `generated/formats.py` and `generated/sync.py`."""

from __future__ import annotations

from typing import NamedTuple, TypeVar

from .native import Skip

K = TypeVar("K")
V = TypeVar("V")


class Table(dict[K, V]):
    """A rule that looks up a missing key, such as a format newer than the registry, is skipped."""

    def __missing__(self, key: K) -> V:
        raise Skip


class Component(NamedTuple):
    name: str  # R, G, B, A, D or S
    bits: int  # 0 in a compressed format
    numeric: str  # UNORM, SINT, SFLOAT and so on


class Plane(NamedTuple):
    width_divisor: int
    height_divisor: int
    format: int  # the single-plane format that it is compatible with


class Format(NamedTuple):
    name: str
    compatibility: int  # the same number for all formats of one class
    block_size: int
    texels_per_block: int
    block_width: int
    block_height: int
    block_depth: int
    compression: str  # BC, ETC2, ASTC LDR and so on, or ""
    chroma: str  # 420, 422, 444 or ""
    components: tuple[Component, ...]
    planes: tuple[Plane, ...]  # empty unless it has several

    @property
    def depth_bits(self) -> int:
        return sum(component.bits for component in self.components if component.name == "D")

    @property
    def stencil_bits(self) -> int:
        return sum(component.bits for component in self.components if component.name == "S")

    @property
    def numeric(self) -> str:
        """That of the first component."""
        return self.components[0].numeric if self.components else ""


class Stage(NamedTuple):
    queues: int  # it needs one of these; 0 if any will do
    equivalent: int  # the stages that it stands for, or 0
    earlier: int  # the stages of its pipelines that are not logically later than it
    later: int  # those that are not logically earlier


class Access(NamedTuple):
    stages: int  # it needs one of these; 0 if any will do
    equivalent: int  # the accesses that it stands for, or 0
