"""The memory of video sessions."""

from ... import Findings, checks, show, tracks, vk
from ...api.containers import Set, scratch
from ...api.driver import ask_all
from ...knowledge.bindings import has_right_type
from ...knowledge.comparisons import is_multiple
from ...state import VideoSession


@tracks
def requirements_asked(call: vk.vkCreateVideoSessionKHR) -> None:
    session = call.pVideoSession[0]
    command, element = vk.vkGetVideoSessionMemoryRequirementsKHR, vk.VkVideoSessionMemoryRequirementsKHR
    for each in ask_all(command, call.device, session, element=element):
        binding, required = session.bindings.add(each.memoryBindIndex), each.memoryRequirements
        binding.size, binding.memory_types = required.size, required.memoryTypeBits
        binding.alignment = max(required.alignment, 1)


@checks
def lies_in_memory(info: vk.VkBindVideoSessionMemoryInfoKHR) -> Findings:
    memory, shown = info.memory, show(info)
    if info.memoryOffset >= memory.size:
        yield "memoryOffset-07201", f"{shown.memoryOffset} is not below the size of {memory} ({memory.size})"
    elif info.memoryOffset + info.memorySize > memory.size:
        yield (
            "memorySize-07202",
            f"{shown.memorySize} from offset {info.memoryOffset} exceeds the size of {memory} ({memory.size})",
        )


def _meets_requirements(session: VideoSession, info: vk.VkBindVideoSessionMemoryInfoKHR) -> Findings:
    binding, shown = session.bindings.get(info.memoryBindIndex), show(info)
    if not binding:
        yield (
            "pBindSessionMemoryInfos-07197",
            f"{shown.memoryBindIndex} is none of the {len(session.bindings)} bindings of {session}",
        )
        return
    if binding.was_bound:
        yield "videoSession-07195", f"{shown.memoryBindIndex} of {session} is bound already"
    yield from is_multiple("pBindSessionMemoryInfos-07199", info.memoryOffset, binding.alignment, shown.memoryOffset)
    if info.memorySize != binding.size:
        yield (
            "pBindSessionMemoryInfos-07200",
            f"{shown.memorySize} is not the size that the binding requires ({binding.size})",
        )
    yield from has_right_type("pBindSessionMemoryInfos-07198", binding.memory_types, info.memory, shown.memory)


@checks
def can_be_bound(call: vk.vkBindVideoSessionMemoryKHR) -> Findings:
    seen = scratch(Set[int])
    for info in call.pBindSessionMemoryInfos:
        if info.memoryBindIndex in seen:
            yield "memoryBindIndex-07196", f"{show(info).memoryBindIndex} is that of an earlier element too"
        seen.add(info.memoryBindIndex)
        yield from _meets_requirements(call.videoSession, info)


@tracks
def bound(call: vk.vkBindVideoSessionMemoryKHR) -> None:
    for info in call.pBindSessionMemoryInfos:
        if binding := call.videoSession.bindings.get(info.memoryBindIndex):
            binding.was_bound, binding.memory = True, info.memory


@checks
def is_backed(info: vk.VkVideoBeginCodingInfoKHR) -> Findings:
    for index, binding in info.videoSession.bindings.items():
        if not binding.memory:
            state = "was bound to memory that has been freed" if binding.was_bound else "is not bound to memory"
            yield "videoSession-07237", f"{show(info).videoSession} has binding {index}, which {state}"


@tracks
def used(call: vk.vkCmdBeginVideoCodingKHR) -> None:
    for binding in call.pBeginInfo.videoSession.bindings.values():
        call.commandBuffer.refer(binding.memory)
