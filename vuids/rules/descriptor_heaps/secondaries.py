"""A secondary that inherits a heap keeps it, and is executed where just that heap is bound."""

from typing import NamedTuple

from ... import Findings, checks, features, show, vk
from ...knowledge.bound import is_certain
from ...knowledge.comparisons import needs
from ...state.heaps import Heap
from .ranges import is_for_heaps


class Inherited(NamedTuple):
    name: str
    differs: str
    unbound: str


SAMPLERS = Inherited("sampler", differs="commandBuffer-11351", unbound="commandBuffer-11473")
RESOURCES = Inherited("resource", differs="commandBuffer-11352", unbound="commandBuffer-11474")


@checks
def heaps_can_be_inherited(info: vk.VkCommandBufferInheritanceDescriptorHeapInfoEXT) -> Findings:
    if samplers := info.pSamplerHeapBindInfo:
        yield from needs("descriptorHeap-11200", True, "descriptorHeap", show(samplers))
        yield from is_for_heaps("pSamplerHeapBindInfo-11470", samplers)
    if resources := info.pResourceHeapBindInfo:
        yield from needs("descriptorHeap-11201", True, "descriptorHeap", show(resources))
        yield from is_for_heaps("pResourceHeapBindInfo-11471", resources)


@checks
def sampler_heap_is_its_own(call: vk.vkCmdBindSamplerHeapEXT) -> Findings:
    if call.commandBuffer.recording.inheritance.sampler_heap:
        yield "commandBuffer-11231", f"{show(call).commandBuffer} inherits a sampler heap, and cannot bind another"


@checks
def resource_heap_is_its_own(call: vk.vkCmdBindResourceHeapEXT) -> Findings:
    if call.commandBuffer.recording.inheritance.resource_heap:
        yield "commandBuffer-11238", f"{show(call).commandBuffer} inherits a resource heap, and cannot bind another"


def _about(heap: Heap) -> str:
    return f"{heap.size} bytes at {heap.address:#x}, of which {heap.reserved} at offset {heap.offset} are reserved"


def _is_bound(statements: Inherited, wanted: Heap, bound: Heap, certain: bool, shown: object) -> Findings:
    if not bound.is_bound:
        if certain:
            yield statements.unbound, f"{shown} inherits a {statements.name} heap, but none is bound"
    elif not (
        wanted.address == bound.address
        and wanted.size == bound.size
        and wanted.offset == bound.offset
        and wanted.reserved == bound.reserved
    ):
        yield (
            statements.differs,
            f"{shown} inherits a {statements.name} heap of {_about(wanted)}, but the bound one has {_about(bound)}",
        )


@checks
def inherited_heaps_are_bound(call: vk.vkCmdExecuteCommands) -> Findings:
    if not features.descriptorHeap:
        return
    heaps, certain = call.commandBuffer.recording.heaps, is_certain(call.commandBuffer.recording.bound)
    for index, secondary in enumerate(call.pCommandBuffers):
        recording, shown = secondary.recording, show(call).pCommandBuffers[index]
        if recording.inheritance.sampler_heap:
            yield from _is_bound(SAMPLERS, recording.heaps.samplers, heaps.samplers, certain, shown)
        if recording.inheritance.resource_heap:
            yield from _is_bound(RESOURCES, recording.heaps.resources, heaps.resources, certain, shown)
