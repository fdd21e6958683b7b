"""Emits the trackers that follow from the registry: creation, destruction, and what command buffers hold."""

from __future__ import annotations

import re
from collections.abc import Callable

from ..registry import Command, Member, Registry, Struct
from .source import block

Lines = list[str]

RETRIEVES = ("vkGet", "vkEnumerate")
# These set every handle, to null if need be, whatever they return.
MAY_PARTLY_FAIL = re.compile(r"vkCreate\w*(Pipelines|Shaders|PipelineBinaries)[A-Z]*")
# A command buffer needs these only while the command is being recorded.
CONSUMED = ("VkPipelineLayout", "VkDescriptorSetLayout", "VkDescriptorUpdateTemplate", "VkShaderModule")
# The registry does not say when these are ignored, so a tracker written by hand refers to them.
SOMETIMES_IGNORED = ("resolveImageView",)


def _each_handle(
    registry: Registry,
    owner: str,
    member: Member,
    wanted: Callable[[Member], bool],
    act: Callable[[str, str], str],
    depth: int = 0,
) -> Lines:
    """Statements that act on every handle in a member, however deep in structures and arrays it lies."""
    if not wanted(member) or member.pointers > 1 or member.name == "pNext":
        return []
    value, item = f"{owner}.{member.name}", f"item{depth}"
    if member.type in registry.handles:
        if member.dimensions:
            return block(f"for i in range({owner}.{member.count})", filter(None, [act(member.type, f"{value}.raw[i]")]))
        if member.pointers:
            return block(f"for handle in {value}.raw", filter(None, [act(member.type, "handle")]))
        return list(filter(None, [act(member.type, f"{owner}.raw.{member.name}")]))
    nested: Struct | None = registry.structs.get(member.type)
    if not nested or nested.union:
        return []
    inner = item if member.pointers or member.dimensions else value
    body = [line for each in nested.members for line in _each_handle(registry, inner, each, wanted, act, depth + 1)]
    if member.count or member.dimensions:
        return block(f"for {item} in {value}", body)
    return block(f"if {item} := {value}", body) if member.pointers else body


def _parent(registry: Registry, command: Command, handle_type: str) -> str:
    parent_type = registry.handles[handle_type].parent
    if not parent_type:
        return "None"
    if command.name.startswith(RETRIEVES) and handle_type == "VkImage":
        parent_type = "VkSwapchainKHR"
    for param in command.params[1:]:
        if param.type == parent_type:
            return f'lookup("{parent_type}", s.raw.{param.name})'
        for member in registry.structs[param.type].members if param.type in registry.structs else ():
            if member.type == parent_type and param.const:
                return f'lookup("{parent_type}", s.{param.name}.raw.{member.name})'
    return "current.subject"


def _creation(registry: Registry, command: Command) -> Lines:
    allocator = "s.raw.pAllocator" if any(param.name == "pAllocator" for param in command.params) else "0"

    def act(handle_type: str, handle: str) -> str:
        parent = _parent(registry, command, handle_type)
        if command.name.startswith(RETRIEVES):
            return f'create("{handle_type}", {handle}, {parent}, True)'
        return f'adopt("{handle_type}", {handle}, {parent}, {allocator})'

    outputs = [param for param in command.params if param.is_output]
    lines = [line for param in outputs for line in _each_handle(registry, "s", param, lambda _: True, act)]
    deferrable = "VK_OPERATION_DEFERRED_KHR" in command.success_codes
    return block("if s.result != vk.VK_OPERATION_DEFERRED_KHR", lines) if deferrable else lines


def _destruction(registry: Registry, command: Command, function: str) -> Lines:
    if not command.destroys:
        return []
    doomed = [param for param in command.params if param.type in registry.handles][-1]
    return _each_handle(
        registry, "s", doomed, lambda _: True, lambda kind, handle: f'{function}(lookup("{kind}", {handle}))'
    )


def _references(registry: Registry, command: Command) -> Lines:
    # Other commands only read a command buffer's state, or generate into it, which does not make it pending.
    consumed = CONSUMED if command.name == "vkCmdExecuteCommands" else (*CONSUMED, "VkCommandBuffer")

    def act(handle_type: str, handle: str) -> str:
        return "" if handle_type in consumed else f's.commandBuffer.refer(lookup("{handle_type}", {handle}))'

    def is_used(member: Member) -> bool:
        return member.auto_validity and member.name not in SOMETIMES_IGNORED

    params = command.params[1:] if command.levels else []
    return [line for param in params for line in _each_handle(registry, "s", param, is_used, act)]


def _work(command: Command) -> Lines:
    """Only commands that can stand outside a render pass instance can come between two parts of one."""
    counts = command.interrupts_suspension and command.render_pass != "inside"
    return ["s.commandBuffer.recording.suspensions.add_work()"] * counts


def emit(registry: Registry, command: Command) -> list[str]:
    """The tracker functions of one command."""
    on_creation = ["@tracks", *["@tracks_failure"] * bool(MAY_PARTLY_FAIL.fullmatch(command.name))]
    functions = (
        (on_creation, "creates", _creation(registry, command)),
        (["@tracks_before"], "disturbs", _destruction(registry, command, "disturb")),
        (["@tracks_before"], "destroys", _destruction(registry, command, "destroy")),
        (["@tracks"], "refers", _references(registry, command)),
        (["@tracks"], "works", _work(command)),
    )
    return [
        "\n".join([*decorators, *block(f"def {command.name}_{verb}(s: vk.{command.name})", body)])
        for decorators, verb, body in functions
        if body
    ]
