"""Emits the C that follows from the registry alone: numbers, argument structures and the entry points."""

from __future__ import annotations

from collections.abc import Mapping

from ..registry import Command, Registry
from . import header
from .facts import Facts

BANNER = "/* Generated: do not edit. */"

# In layer/runtime/loader.c and introspection.c.
HAND_WRITTEN = (
    "vkCreateInstance", "vkDestroyInstance", "vkCreateDevice", "vkDestroyDevice",
    "vkGetInstanceProcAddr", "vkGetDeviceProcAddr",
    "vkEnumerateInstanceLayerProperties", "vkEnumerateInstanceExtensionProperties",
    "vkEnumerateDeviceExtensionProperties", "vkGetPhysicalDeviceToolProperties", "vkGetPhysicalDeviceToolPropertiesEXT",
)  # fmt: skip

# Besides recording, these write only to what they create or the application must synchronize, and threads make them
# side by side.
LOCK_FREE = (
    "vkUpdateDescriptorSets", "vkUpdateDescriptorSetWithTemplate", "vkGetDescriptorEXT",
    "vkCreateShaderModule", "vkCreateShadersEXT", "vkCreateGraphicsPipelines", "vkCreateComputePipelines",
    "vkCreateRayTracingPipelinesKHR", "vkCreateRayTracingPipelinesNV", "vkCreateExecutionGraphPipelinesAMDX",
    "vkCreateDataGraphPipelinesARM",
)  # fmt: skip

# Programs make these thousands of times a frame. Each group is compiled for speed: see tools/guards/fusion.py.
FREQUENT = {
    "binding": (
        "vkCmdBindPipeline", "vkCmdBindDescriptorSets", "vkCmdBindVertexBuffers", "vkCmdBindVertexBuffers2",
        "vkCmdBindIndexBuffer", "vkCmdPushConstants", "vkCmdSetViewport", "vkCmdSetScissor",
    ),
    "work": (
        "vkCmdDraw", "vkCmdDrawIndexed", "vkCmdDrawIndirect", "vkCmdDrawIndexedIndirect", "vkCmdDispatch",
        "vkCmdCopyBuffer",
    ),
    "barriers": ("vkCmdPipelineBarrier", "vkCmdPipelineBarrier2"),
    "passes": ("vkCmdBeginRenderPass", "vkCmdEndRenderPass", "vkCmdBeginRendering", "vkCmdEndRendering"),
    "resources": ("vkUpdateDescriptorSets", "vkCreateBuffer", "vkDestroyBuffer", "vkMapMemory", "vkUnmapMemory"),
    "pipelines": ("vkCreateGraphicsPipelines", "vkDestroyPipeline"),
}  # fmt: skip
FREQUENT_COMMANDS = {name for group in FREQUENT.values() for name in group}


def emit_numbers(facts: Facts, bounds: Mapping[str, int]) -> str:
    registry = facts.registry
    entries = "".join(f"    ENTRY_{name},\n" for name, _ in registry.entry_points)
    kinds = "".join(f"    KIND_{name},\n" for name in registry.handles)
    values = {**bounds, "FACT_COUNT": facts.count, "HAZARDS_SLOT": facts.hazards}
    numbers = "".join(f"#define PV_{name} {value}\n" for name, value in values.items())
    enums = f"enum {{\n{entries}    PV_ENTRY_COUNT\n}};\nenum {{\n{kinds}    PV_KIND_COUNT\n}};\n"
    return f"{BANNER}\n#pragma once\n{numbers}{enums}"


def emit_arguments(registry: Registry) -> str:
    structures = (
        "typedef struct {\n"
        + "".join(f"    {m.declaration};\n" for m in command.arguments.members)
        + f"}} {name}_arguments;"
        for name, command in registry.commands.items()
    )
    return "\n".join([BANNER, "#pragma once", '#include "runtime.h"', *structures, ""])


def _prototype(name: str, command: Command) -> str:
    return f"{command.result} pv_{name}({header.parameter_list(command)})"


def _locks(command: Command, dispatcher: str | None) -> str:
    return "true" if dispatcher != "VkCommandBuffer" and command.name not in LOCK_FREE else "false"


def _entry_point(name: str, command: Command, enter: str, leave: str) -> str:
    """`enter` and `leave` are calls that lack their last arguments."""
    names = [param.name for param in command.params]
    returns = command.result != "void"
    refusal = {"void": "", "VkResult": " VK_ERROR_VALIDATION_FAILED"}.get(command.result, " 0")
    return f"""\
{_prototype(name, command)} {{
    {command.name}_arguments arguments = {{{", ".join(names)}{", 0" * returns}}};
    pv_call call;
    if (!{enter}, &arguments, __builtin_return_address(0))) return{refusal};
    {"arguments.result = " * returns}((PFN_{name})call.next)({", ".join(f"arguments.{each}" for each in names)});
    {leave}, {"arguments.result >= 0" if command.result == "VkResult" else "true"});
{"    return arguments.result;" * returns}
}}
""".replace("\n\n", "\n")


def emit_frequent_entry_points(registry: Registry) -> str:
    functions = []
    for name, command in registry.entry_points:
        if command.name in FREQUENT_COMMANDS:
            dispatcher = registry.dispatcher(command)
            locks = _locks(command, dispatcher)
            enter = f"pv_enter_inline(&call, ENTRY_{name}, KIND_{dispatcher}, {locks}"
            functions.append(_entry_point(name, command, enter, f"pv_leave_inline(&call, ENTRY_{name}, {locks}"))
    return "\n".join([BANNER, '#include "arguments.h"', '#include "course.h"', "", *functions])


def emit_entry_points(registry: Registry) -> str:
    functions, rows = [], []
    for name, command in registry.entry_points:
        dispatcher = registry.dispatcher(command)
        function = f"(PFN_vkVoidFunction)pv_{name}"
        if name in HAND_WRITTEN or command.name in FREQUENT_COMMANDS:
            functions.append(_prototype(name, command) + ";\n")
        elif dispatcher:
            functions.append("static " + _entry_point(name, command, f"pv_enter(&call, ENTRY_{name}", "pv_leave(&call"))
        else:
            function = "NULL"  # the loader's own to answer
        kind = f"KIND_{dispatcher}" if dispatcher else -1
        rows.append(f'    {{"{name}", {function}, {kind}, {_locks(command, dispatcher)}}},')
    ordered = [f"    ENTRY_{name}," for name in sorted(name for name, _ in registry.entry_points)]
    sizes = [
        f'_Static_assert(sizeof({name}) == {each.size}, "Python lays it out otherwise");'
        for name, each in registry.structs.items()
    ]
    return "\n".join([
        BANNER, '#include "arguments.h"', "", *functions,
        "const pv_entry_point pv_entry_points[PV_ENTRY_COUNT] = {", *rows, "};",
        "const uint16_t pv_entries_by_name[PV_ENTRY_COUNT] = {", *ordered, "};",
        *sizes, "",
    ])  # fmt: skip
