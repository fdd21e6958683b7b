"""Emits an entry point for every command. One without a hand-written `null_` function acts by its signature."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from ..generators.header import parameter_list
from ..registry import Command, Member, Registry
from . import answers

# Enumerations of things that the driver has none of.
_EMPTY = {
    "VkCheckpointData2NV", "VkCheckpointDataNV", "VkDeviceFaultInfoKHR", "VkLayerProperties",
    "VkPastPresentationTimingGOOGLE", "VkPhysicalDeviceToolProperties",
}  # fmt: skip


def declare(registry: Registry, hand_written: Collection[str]) -> Iterator[str]:
    yield "enum {"
    yield from (f"    COMMAND_{name}," for name in registry.commands)
    yield "    COMMAND_COUNT\n};"
    yield f"#define ENTRY_POINT_COUNT {len(registry.entry_points)}"
    yield f"#define EXTENSION_COUNT {len(registry.extensions)}"
    yield f"#define MAX_ARGUMENTS {max(len(command.params) for command in registry.commands.values())}"
    for name in hand_written:
        yield f"{registry.commands[name].result} null_{name}({parameter_list(registry.commands[name])});"


def emit(registry: Registry, hand_written: Collection[str]) -> Iterator[str]:
    emitter = _Emitter(registry, hand_written)
    for command in registry.commands.values():
        yield from emitter.entry_point(command)
    yield "const EntryPoint entry_points[] = {"
    for name, command in sorted(registry.entry_points, key=lambda entry: entry[0]):
        dispatcher = registry.dispatcher(command)
        level = "DEVICE" if registry.is_device_level(dispatcher) else "INSTANCE"
        level = "PHYSICAL_DEVICE" if dispatcher == "VkPhysicalDevice" else level
        yield f'    {{"{name}", (void *)entry_{command.name}, COMMAND_{command.name}, LEVEL_{level}}},'
    yield "};"


def _word(param: Member) -> str:
    return f"float_bits({param.name})" if param.type == "float" and not param.pointers else f"(uint64_t){param.name}"


class _Emitter:
    def __init__(self, registry: Registry, hand_written: Collection[str]) -> None:
        self.registry = registry
        self.hand_written = hand_written
        self.answered = answers.answered(registry)
        self.lists = answers.lists(registry)

    def entry_point(self, command: Command) -> Iterator[str]:
        body = list(self.body(command))
        arguments = f"COMMAND_{command.name}, (uint64_t[MAX_ARGUMENTS]){{{', '.join(map(_word, command.params))}}}"
        yield f"static {command.result} entry_{command.name}({parameter_list(command)}) {{"
        if not body and command.result == "void":
            yield f"    if (steered) pass({arguments});\n}}"
            return
        losable = "VK_ERROR_DEVICE_LOST" in command.error_codes and command.name != "vkCreateDevice"
        yield f"    {'VkResult' if command.result == 'void' else command.result} result = 0;"
        yield f"    Call call = enter({arguments}, {int(losable)});"
        if "VK_ERROR_SURFACE_LOST_KHR" in command.error_codes:
            enqueues = int(command.name == "vkQueuePresentKHR")
            yield f"    if (controls.surfaces_lost) call = (Call){{{enqueues}, VK_ERROR_SURFACE_LOST_KHR, 0}};"
        required = [p.name for p in command.params if p.pointers and not p.is_optional() and not p.count]
        if required and body:
            yield f"    if (!{' || !'.join(required)}) call = (Call){{.forced = VK_ERROR_UNKNOWN}};"
        if body:
            yield from ("    if (call.runs) {", *(f"        {line}" for line in body), "    }")
        yield from (f"    {line}" for line in self.epilogue(command))
        yield "    leave();"
        yield "    (void)result, (void)call;\n}" if command.result == "void" else "    return result;\n}"

    def epilogue(self, command: Command) -> Iterator[str]:
        if command.result == "VkResult":
            yield "if (call.forced) result = call.forced;"
        if "VK_OPERATION_DEFERRED_KHR" in command.success_codes:
            yield "result = defer(deferredOperation, result);"
        last = command.params[-1]
        if last.is_output and last.type in self.registry.handles and last.count and not self.counter(command, last):
            info = last.count.partition("->")[0]
            yield f"if (result && {info}) fail_batch(&call, result, (void **){last.name}, {last.count});"

    @staticmethod
    def counter(command: Command, array: Member) -> Member | None:
        """The parameter that makes this array an enumeration in two calls."""
        return next((param for param in command.params if param.name == array.count and param.pointers), None)

    def body(self, command: Command) -> Iterator[str]:
        handles = [p for p in command.params if p.type in self.registry.handles and not p.is_output]
        if command.name in self.hand_written:
            call = f"null_{command.name}({', '.join(param.name for param in command.params)});"
            yield call if command.result == "void" else f"result = {call}"
        elif command.destroys:
            last = handles[-1]
            kind = self.registry.handles[last.type].object_type
            if last.count:
                yield f"for (uint32_t i = 0; {last.name} && i < {last.count}; i++) destroy({last.name}[i], {kind});"
            else:
                yield f"destroy({last.name}, {kind});"
        elif command.name == "vkResetDescriptorPool":
            yield "destroy_children(find(descriptorPool, VK_OBJECT_TYPE_DESCRIPTOR_POOL));"
        else:
            yield from self.outputs(command)

    def outputs(self, command: Command) -> Iterator[str]:
        counts = {param.count for param in command.params}
        arrays = [param for param in command.params if self.counter(command, param)]
        for param in command.params:
            if param.is_output and param.name not in counts and param not in arrays:
                yield from self.output(command, param)
        if arrays:
            yield from self.enumeration(arrays)
        if command.result not in ("void", "VkResult"):
            source = command.params[-1]
            yield "result = 1;" if command.result == "VkBool32" else f"result = {self.address(command, source)};"

    def address(self, command: Command, source: Member) -> str:
        info = self.registry.structs.get(source.type)
        members = [member for member in info.members if member.type in self.registry.handles] if info else []
        if members and "Address" in command.name:
            return f"address_of({source.name}->{members[0].name})"
        return "256"

    def output(self, command: Command, param: Member) -> Iterator[str]:
        name, owner = param.name, self.answered.get(param.type)
        loop = f"for (size_t i = 0; {name} && i < {param.count or 1}; i++)"
        if handle := self.registry.handles.get(param.type):
            pool = {"VkCommandBuffer": "commandPool", "VkDescriptorSet": "descriptorPool"}.get(param.type)
            parent = f"pAllocateInfo->{pool}" if pool else command.params[0].name
            if command.name.startswith("vkGet"):
                yield f"*{name} = retrieve({parent}, {handle.object_type}, 0)->handle;"
            else:
                yield f"{loop} {name}[i] = create({parent}, {handle.object_type})->handle;"
        elif owner:
            yield f"{loop} answer(&{name}[i]);" if owner.stype else f"{loop} {name}[i] = answers.{param.type};"
        elif param.pointers > 1 or self.registry.scalars.get(param.type) == "void*":
            yield f"*{name} = foreign_handle();"
        elif param.type == "void":
            if param.count:
                yield f"if ({name}) memset({name}, 0, {param.count});"
        elif param.type not in self.registry.structs and param.type not in self.registry.opaque:
            yield f"{loop} {name}[i] = {self.scalar(param)};"

    def scalar(self, param: Member) -> str:
        if param.name == "pFd":
            return "export_fd()"
        if param.type in self.registry.flags:
            return "0xf"
        if param.type in self.registry.enums or param.name.endswith(("Offset", "Index", "InBytes", "BlockCount")):
            return "1024" if param.name == "pLayoutSizeInBytes" else "0"
        return "1"

    def enumeration(self, arrays: list[Member]) -> Iterator[str]:
        first = arrays[0]
        name, count, owner = first.name, first.count, self.registry.structs.get(first.type)
        wrapped = owner.members[2] if owner and owner.stype and len(owner.members) == 3 else None
        if first.type == "void":
            yield f"result = enumerate_bytes({count}, {name});"
        elif first.type in self.lists:
            yield f"result = ENUMERATE({count}, {name}, answers.all_{first.type});"
        elif wrapped and wrapped.type in self.lists:
            yield f"result = ENUMERATE({count}, {name}, answers.all_{wrapped.type});"
        else:
            wanted = " || ".join(array.name for array in arrays)
            yield f"result = settle_count({count}, {wanted}, {int(first.type not in _EMPTY)});"
            for array in arrays:
                element = self.answered.get(array.type)
                fill = f"answer({array.name})" if element and element.stype else ""
                fill = fill or f"*{array.name} = {f'answers.{array.type}' if element else 0}"
                yield f"if ({array.name} && *{count}) {fill};"
