"""Descriptor heaps: where shaders find their resources, and what a command buffer has bound and pushed for them."""

from __future__ import annotations

from ..api.containers import List
from ..api.records import U8, U32, Row
from ..api.shader_code import Counter
from .objects import Object
from .shaders import Shader

# What a use reads. EMBEDDED is a sampler that the driver keeps in the reserved range of the sampler heap.
NO_HEAP, RESOURCE_HEAP, SAMPLER_HEAP, EMBEDDED = range(4)


class MappedUse(Row):
    """A variable with its mapping. A combined image sampler has two, of which one has the type of a sampler."""

    shader: Shader
    type: int  # VkDescriptorType
    offset: int  # in the heap, before the pushed index is added; or else past the pushed address
    variable: U32
    source: U32  # VkDescriptorMappingSourceEXT
    push_offset: U32
    index_stride: U32
    array_stride: U32  # 0 if it is no array
    index_mask: U32  # the bits of the pushed word that hold the index
    heap: U8
    is_judged: bool  # every run of the shader accesses it, and the push data is that of the first bank


class EmbeddedSampler(Object, handle="EmbeddedSampler"):
    """One of the layer's own objects, found by the contents of its create info."""

    mappings: Counter  # that have it


class Heap(Row):
    address: int
    size: int
    offset: int  # of the reserved range
    reserved: int
    is_bound: bool


class Heaps(Row):
    resources: Heap
    samplers: Heap
    words: List[int]  # the push data: 32 bits each, with `PUSHED` above them


PUSHED = 1 << 32
