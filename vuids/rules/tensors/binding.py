"""Binding tensors to memory."""

from ... import Findings, checks, current, named, show, tracks, vk
from ...api.driver import ask, blank
from ...knowledge.allocations import handle_type_names
from ...knowledge.bindings import (
    ADDRESSABLE,
    REPLAYABLE,
    Fit,
    Foreign,
    fits_memory,
    handle_types_match,
    has_right_type,
)
from .creation import BUFFER_REPLAY, HEAP_REPLAY, PROTECTED

FOREIGN = Foreign(exported="memory-09895", imported="memory-09896", imported_from_android="memory-09897")
# A flag of the tensor, and the flag of the allocation that it needs.
ALLOCATION_FLAGS = (
    ("tensor-09943", BUFFER_REPLAY, ADDRESSABLE),
    ("tensor-09944", BUFFER_REPLAY, REPLAYABLE),
    ("tensor-11406", HEAP_REPLAY, ADDRESSABLE),
    ("tensor-11407", HEAP_REPLAY, REPLAYABLE),
)


@checks
def memory_suits(bind: vk.VkBindTensorMemoryInfoARM) -> Findings:
    tensor, memory, shown = bind.tensor, bind.memory, show(bind).memory
    if tensor.was_bound:
        yield "tensor-09712", f"{show(bind).tensor} has been bound before, and a binding is for life"
    if bind.memoryOffset >= memory.size:
        yield "memoryOffset-09713", f"{show(bind).memoryOffset} must be less than the size ({memory.size}) of {memory}"
    if tensor.flags & PROTECTED and not memory.protected:
        yield "tensor-09718", f"{shown} is not protected, but {tensor} is"
    if memory.protected and not tensor.flags & PROTECTED:
        yield "tensor-09719", f"{shown} is protected, but {tensor} is not"
    for identifier, flag, needed in ALLOCATION_FLAGS:
        if tensor.flags & flag and not memory.allocate_flags & needed:
            yield identifier, f"{shown} lacks {named('VkMemoryAllocateFlags', needed)}, which {tensor} needs"
    yield from handle_types_match(FOREIGN, tensor, memory, shown)


@checks
def dedication(bind: vk.VkBindTensorMemoryInfoARM) -> Findings:
    tensor, memory = bind.tensor, bind.memory
    if memory.dedicated_to_tensor and memory.dedicated is not tensor:
        yield "memory-09806", f"{show(bind).memory} is dedicated to another tensor than {tensor}"
    elif memory.dedicated_to_tensor and bind.memoryOffset:
        yield "memory-09806", f"{show(bind).memoryOffset} must be 0, as {memory} is dedicated"
    if not memory.dedicated_to_tensor and (types := memory.export_types & tensor.dedicated_types):
        yield (
            "VUID-VkMemoryAllocateInfo-pNext-09858",
            f"{show(bind).memory} must be dedicated to {tensor}, to be exported as {handle_type_names(types)}",
        )


@checks
def requirements_are_met(bind: vk.VkBindTensorMemoryInfoARM) -> Findings:
    tensor, memory = bind.tensor, bind.memory
    dedicated = blank(vk.VkMemoryDedicatedRequirements)
    answer = blank(vk.VkMemoryRequirements2, pNext=dedicated)
    question = blank(vk.VkTensorMemoryRequirementsInfoARM, tensor=tensor)
    ask(vk.vkGetTensorMemoryRequirementsARM, current.device, question, answer)
    needed = answer.memoryRequirements
    yield from has_right_type("memory-09714", needed.memoryTypeBits, memory, show(bind).memory)
    yield from fits_memory(
        Fit(misaligned="memoryOffset-09715", too_small="size-09716"), needed.size, needed.alignment, memory, bind
    )
    if dedicated.requiresDedicatedAllocation and memory.dedicated is not tensor:
        yield "tensor-09717", f"{show(bind).memory} is not dedicated to {tensor}, as the driver requires"


@tracks
def bound(call: vk.vkBindTensorMemoryARM) -> None:
    for bind in call.pBindInfos:
        bind.tensor.was_bound, bind.tensor.basis = True, bind.memory
