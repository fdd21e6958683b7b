"""What a team's rule may read of an object: what it was created with, and what it is bound to. See docs/rules.md.

The classes are for annotations, and say what is public. The objects themselves are the layer's records.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Protocol

from .generated.formats import FORMATS

__all__ = [
    "FORMATS",
    "Buffer",
    "CommandBuffer",
    "CommandPool",
    "DeviceMemory",
    "Image",
    "ImageView",
    "Object",
]


class Object(Protocol):
    @property
    def handle(self) -> int: ...
    @property
    def handle_type(self) -> str: ...
    @property
    def name(self) -> str: ...  # its debug name
    @property
    def notes(self) -> dict[str, Any]: ...  # for what your rules want to remember of it
    @property
    def parent(self) -> Any: ...


class DeviceMemory(Object, Protocol):
    @property
    def size(self) -> int: ...
    @property
    def type_index(self) -> int: ...
    @property
    def property_flags(self) -> int: ...
    @property
    def mapped(self) -> bool: ...


class Buffer(Object, Protocol):
    @property
    def flags(self) -> int: ...
    @property
    def usage(self) -> int: ...  # from whichever structure gave it
    @property
    def size(self) -> int: ...
    @property
    def memory(self) -> DeviceMemory | None: ...
    @property
    def memory_offset(self) -> int: ...


class Image(Object, Protocol):
    @property
    def flags(self) -> int: ...
    @property
    def usage(self) -> int: ...
    @property
    def type(self) -> int: ...
    @property
    def format(self) -> int: ...
    @property
    def width(self) -> int: ...
    @property
    def height(self) -> int: ...
    @property
    def depth(self) -> int: ...
    @property
    def levels(self) -> int: ...
    @property
    def layers(self) -> int: ...
    @property
    def samples(self) -> int: ...
    @property
    def tiling(self) -> int: ...
    @property
    def memory(self) -> DeviceMemory | None: ...  # also None if it is sparse, disjoint or a swapchain's
    @property
    def memory_offset(self) -> int: ...


class ImageView(Object, Protocol):
    @property
    def image(self) -> Image: ...
    @property
    def type(self) -> int: ...
    @property
    def format(self) -> int: ...
    @property
    def aspects(self) -> int: ...
    @property
    def base_level(self) -> int: ...
    @property
    def levels(self) -> int: ...  # never VK_REMAINING_MIP_LEVELS
    @property
    def base_layer(self) -> int: ...
    @property
    def layers(self) -> int: ...  # never VK_REMAINING_ARRAY_LAYERS


class CommandPool(Object, Protocol):
    @property
    def flags(self) -> int: ...
    @property
    def family(self) -> int: ...


class CommandBuffer(Object, Protocol):
    @property
    def pool(self) -> CommandPool: ...
    @property
    def primary(self) -> bool: ...


if TYPE_CHECKING:
    from . import state

    def _records_keep_the_promise(
        records: tuple[state.Buffer, state.Image, state.ImageView, state.CommandBuffer],
    ) -> tuple[Buffer, Image, ImageView, CommandBuffer]:
        return records
