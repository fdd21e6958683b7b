"""Descriptor set layouts, pipeline layouts, pools, sets and update templates."""

from __future__ import annotations

from ..api.containers import List, Map
from ..api.records import U8, U16, U32, Row
from .graphs import Engines
from .objects import Object

# The states of a descriptor. What an UNSEEN one holds is not known.
UNWRITTEN, WRITTEN, NULL, UNSEEN = range(4)
LONGEST_RANGE = 2**32 - 1  # stands for all longer ones


class Binding(Row):
    number: int
    index: int  # in pBindings
    type: int
    count: int  # bytes of an inline uniform block; the upper bound of a variable count
    stages: int
    flags: int
    mutable_types: int  # a mask of knowledge.descriptor_kinds.TYPE_BITS
    immutable: bool  # its samplers are part of the layout
    start: int  # the elements of all lower bindings
    first: int  # its place in `Contents.descriptors`, which leaves inline uniform blocks out
    first_dynamic: int  # its place in `Definition.dynamic`
    first_sampler: int  # its place in `Definition.conversions` and `samplers`


class DynamicBuffer(Row):
    """A descriptor that takes a dynamic offset."""

    uniform: bool
    binding: int
    element: int
    position: int  # in `Contents.descriptors`


class Definition(Row):
    """What set layouts that were created alike have in common. It outlives them, as their sets may."""

    flags: int
    signature: int  # a digest, equal in layouts that match
    bindings: List[Binding]  # in the order of their numbers
    binding_flags: int  # those of any binding
    size: int  # the elements of all bindings
    descriptors: int  # the same without the bytes of inline uniform blocks
    stages: int  # of any binding
    variable_bound: int  # the count of the variable-sized binding, or 0
    dynamic: List[DynamicBuffer]  # in the order of their offsets
    conversions: List[int]  # for each immutable sampler the handle of its Y'CbCr conversion, or 0
    samplers: List[int]  # and its `traits`
    subsampled_samplers: int
    last_offset: int  # in a descriptor buffer: the highest that was retrieved for a binding of a fixed size

    def position_of(self, number: int) -> int:
        """That of the first binding with at least this number."""
        low, high = 0, len(self.bindings)
        if number < high and self.bindings[number].number == number:
            return number
        while low < high:
            middle = (low + high) // 2
            if self.bindings[middle].number < number:
                low = middle + 1
            else:
                high = middle
        return low

    def binding(self, number: int) -> Binding | None:
        position = self.position_of(number)
        if position < len(self.bindings) and self.bindings[position].number == number:
            return self.bindings[position]
        return None

    def room(self, first: Binding, size: int) -> int:
        """The elements of a binding and of those of its type that follow it, in a set of this size."""
        for other in self.bindings:
            if other.number > first.number and other.count and other.type != first.type:
                return other.start - first.start
        return max(size - first.start, 0)

    def holds(self, first: Binding, elements: int, size: int) -> bool:
        return (elements <= first.count and first.start + elements <= size) or elements <= self.room(first, size)


class Definitions(Row):
    """A device's definitions. The list only grows, so it is read without a lock. Numbers start at 1; 0 is unknown."""

    known: List[Definition]
    numbers: Map[int, int]  # by digest


class Census(Row):
    """Counters of a device."""

    sets: int  # ever allocated
    samplers: int  # ever created
    losses: int  # destructions of what a descriptor may depend on


class SetLayout(Object, handle="VkDescriptorSetLayout"):
    definition: int


class SetSlot(Row):
    present: bool  # false where a pipeline library's layout leaves the set out
    definition: int
    compatibility: int  # a digest, equal in pipeline layouts that are compatible for this set


class PushRange(Row):
    stages: int
    start: int
    end: int


class PipelineLayout(Object, handle="VkPipelineLayout"):
    flags: int
    set_count: int
    sets: List[SetSlot]
    push_ranges: List[PushRange]
    ranges: int  # a key of those
    stages: int  # of any binding
    resources: int  # that count against maxPerStageResources, of all stages together
    has_conversions: bool  # some immutable sampler has a Y'CbCr conversion


class DescriptorPool(Object, handle="VkDescriptorPool"):
    flags: int
    metered: bool  # running out is a mistake, not an error code; only then are the fields below kept
    max_sets: int
    sets: int
    capacity: Map[int, int]  # by descriptor type
    used: Map[int, int]
    engines: Engines


class Descriptor(Row):
    """Three words, as a set may have millions."""

    resource: Object | None  # a buffer, a view or an acceleration structure. None while WRITTEN: it was destroyed
    detail: int  # the offset into a buffer; the handle of a sampler, or 0 if that is immutable or not known
    extent: U32  # the range of a buffer, 0 for VK_WHOLE_SIZE; the layout of an image
    serial: U16  # of the sampler, whose handle may be used again
    type_number: U8  # of the type that it was written with, in knowledge.descriptor_kinds.TYPES
    state: U8


class Contents(Row):
    """What a set holds, or what was pushed."""

    descriptors: List[Descriptor]  # empty if there are too many
    version: int  # differs between sets, and after each update that a draw may care about
    verdict: int  # a key of the version and the shaders that it was last found to suit


class DescriptorSet(Object, handle="VkDescriptorSet"):
    definition: int
    layout_flags: int
    pool_flags: int
    size: int  # its elements, with the variable count that it was allocated with
    dynamic: int  # how many descriptors take a dynamic offset
    contents: Contents


class TemplateEntry(Row):
    binding: int
    element: int
    count: int
    type: int
    offset: int
    stride: int


class UpdateTemplate(Object, handle="VkDescriptorUpdateTemplate"):
    entries: List[TemplateEntry]
    pushes: bool  # only then do the fields below mean something
    bind_point: int
    set: int
    compatibility: int  # that of the pipeline layout's set; 0 if unknown
