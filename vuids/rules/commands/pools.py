"""Command pools, and the allocation of command buffers."""

from ... import Findings, checks, current, features, show, tracks, vk
from ...api.containers import of_process
from ...api.inspection import readable
from ...api.lifetime import lookup
from ...api.shader_code import add_to
from ...knowledge.queue_families import family_capabilities
from ...knowledge.repeats import freed_once
from ...knowledge.validity import PENDING
from ...state import CommandBuffer, CommandPool
from ...state.command_buffers import Allocations

HANDLE_SIZE = 8


@checks
def family(call: vk.vkCreateCommandPool) -> Findings:
    info, requests = call.pCreateInfo, current.device.queue_requests
    if not any(request.family == info.queueFamilyIndex for request in requests):
        yield (
            "queueFamilyIndex-01937",
            f"{show(info).queueFamilyIndex} is not among the queue families that {current.device} was created with "
            f"({', '.join(str(request.family) for request in requests) or 'none'})",
        )


@checks
def protection(info: vk.VkCommandPoolCreateInfo) -> Findings:
    if info.flags & vk.VK_COMMAND_POOL_CREATE_PROTECTED_BIT and not features.protectedMemory:
        yield "flags-02860", f"{show(info).flags} needs the protectedMemory feature, which is not enabled"


@checks
def processing_engines(info: vk.VkCommandPoolCreateInfo) -> Findings:
    runs_graphs = family_capabilities(info.queueFamilyIndex) & vk.VK_QUEUE_DATA_GRAPH_BIT_ARM
    if not runs_graphs and info.find(vk.VkDataGraphProcessingEngineCreateInfoARM):
        yield "pNext-09908", f"{show(info).queueFamilyIndex} lacks VK_QUEUE_DATA_GRAPH_BIT_ARM, so it has no engines"


@tracks
def created(call: vk.vkCreateCommandPool) -> None:
    pool, info = call.pCommandPool[0], call.pCreateInfo
    pool.flags, pool.family = info.flags, info.queueFamilyIndex
    pool.capabilities = family_capabilities(info.queueFamilyIndex)


def _none_pending(identifier: str, pool: CommandPool, shown: object) -> Findings:
    for commands in pool.children(CommandBuffer):
        if commands.in_use:
            yield identifier, f"{shown} holds {commands}, which {PENDING}"
            return


@checks
def reset_when_idle(call: vk.vkResetCommandPool) -> Findings:
    yield from _none_pending("commandPool-00040", call.commandPool, show(call).commandPool)


@checks
def destroyed_when_idle(call: vk.vkDestroyCommandPool) -> Findings:
    if pool := call.commandPool:
        yield from _none_pending("commandPool-00041", pool, show(call).commandPool)


@tracks
def allocated(call: vk.vkAllocateCommandBuffers) -> None:
    for commands in call.pCommandBuffers:
        commands.generation = (add_to(of_process(Allocations).command_buffers, 1) & 0xFFFFFFFF) << 32
        commands.primary = call.pAllocateInfo.level == vk.VK_COMMAND_BUFFER_LEVEL_PRIMARY
        commands.pool = call.pAllocateInfo.commandPool
        commands.protected = commands.pool.flags & vk.VK_COMMAND_POOL_CREATE_PROTECTED_BIT != 0


@checks
def freed(call: vk.vkFreeCommandBuffers) -> Findings:
    count = call.commandBufferCount
    if count and not readable(call.raw.pCommandBuffers, count * HANDLE_SIZE):
        yield "pCommandBuffers-00048", f"{show(call).pCommandBuffers} does not point to {count} readable handles"
        return
    for index, handle in enumerate(call.pCommandBuffers.raw):
        commands = lookup("VkCommandBuffer", handle)
        if handle and not commands:
            yield (
                "pCommandBuffers-00048",
                f"{show(call).pCommandBuffers[index]} is not a live VkCommandBuffer: "
                "it has been freed, or was never allocated",
            )
        if commands and commands.in_use:
            yield "pCommandBuffers-00047", f"{show(call).pCommandBuffers[index]} {PENDING}"


@checks
def freed_only_once(call: vk.vkFreeCommandBuffers) -> Findings:
    handles = call.pCommandBuffers.raw
    yield from freed_once("pCommandBuffers-00048", "VkCommandBuffer", handles, show(call).pCommandBuffers)
