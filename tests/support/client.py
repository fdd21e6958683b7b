"""Calls any command through the loader: `client.vkCreateBuffer(size=64, usage=...)`."""

import contextlib
import ctypes
import functools
import os
import threading

from . import interpreter, twins
from .findings import listener
from .structures import Arena, Handle, Struct, changed, code_of, members_of, read, registry, size_of, with_counts

_IMPLIED = {"VkInstance": "instance", "VkPhysicalDevice": "physical_device", "VkDevice": "device"}
_C_TYPES = {"f": ctypes.c_float, "i": ctypes.c_int32, "I": ctypes.c_uint32, "H": ctypes.c_uint16}
_GET_ADDRESS = ctypes.CFUNCTYPE(ctypes.c_void_p, ctypes.c_uint64, ctypes.c_char_p)
_UNSIZED_OUTPUT = 4096  # bytes, where the registry gives no length
_LONGEST_OUTPUT = 1 << 16  # elements; a test that states more expects the call to be stopped
_RESULTS = {value: name for name, value in registry.enums["VkResult"].values.items()}

# Handle type -> the command that destroys one. Pooled and retrieved objects go with their parent.
_DESTROYERS = {
    [param for param in command.params if param.type in registry.handles][-1].type: name
    for name, command in registry.commands.items()
    if command.destroys and name not in ("vkFreeCommandBuffers", "vkFreeDescriptorSets")
}


class VulkanError(Exception):
    def __init__(self, command, result):
        super().__init__(f"{command} returned {_RESULTS.get(result, result)}")
        self.result = result


@functools.cache
def _loader(name):
    return _GET_ADDRESS((name, ctypes.CDLL("libvulkan.so.1")))


@contextlib.contextmanager
def _environment(variables):
    """The loader and the layer read the environment when an instance is made; later subprocesses must not."""
    before = {name: os.environ.get(name) for name in variables}
    _set(variables)
    try:
        yield
    finally:
        _set(before)


def _set(variables):
    for name, value in variables.items():
        if value is None:
            os.environ.pop(name, None)
        else:
            os.environ[name] = value


def _c_type(type_name):
    return None if type_name == "void" else _C_TYPES.get(code_of(type_name), ctypes.c_uint64)


class _Signature:
    def __init__(self, name):
        self.command = command = registry.commands[registry.aliases.get(name, name)]
        self.params = {param.name: param for param in command.params}
        self.dispatcher = registry.dispatcher(command)
        counts = {param.count for param in command.params if param.const or param.type in registry.handles}
        written = [p for p in command.params if p.is_output and (p.type not in registry.opaque or p.pointers > 1)]
        self.counters = [p for p in written if any(other.count == p.name for other in written)]
        self.outputs = [param for param in written if param not in self.counters]
        left_out = {"pAllocator", *counts, *(param.name for param in written)}
        self.positional = [n for n in self.params if n not in left_out][self.dispatcher in _IMPLIED :]
        self.infos = [p for p in command.params if p.const and p.type in registry.structs and p.name != "pAllocator"]
        c_types = (ctypes.c_uint64 if param.pointers else _c_type(param.type) for param in command.params)
        self.prototype = ctypes.CFUNCTYPE(_c_type(command.result), *c_types)

    def bind(self, arguments, keywords):
        """A keyword that is no parameter belongs to the first structure that has such a member."""
        if len(arguments) > len(self.positional):
            raise TypeError(f"{self.command.name} takes by position only: {', '.join(self.positional)}")
        values = dict(zip(self.positional, arguments, strict=False))
        changes = {}
        for path, value in keywords.items():
            head = path.partition("__")[0]
            info = next((p for p in self.infos if head not in self.params and head in members_of(p.type)), None)
            if info:
                listed = isinstance(keywords.get(info.name, values.get(info.name)), list)
                path = f"{info.name}__0__{path}" if listed else f"{info.name}__{path}"
            changes[path] = value
        required = {info.name: {} for info in self.infos if not info.count and not info.is_optional()}
        return with_counts(self.params, changed(required | values, changes))

    def length(self, output, values):
        """Of an output array, from a parameter or from a member of one."""
        name, _, member = output.count.partition("->")
        length = values.get(name) or 0
        if member:
            members = members_of(self.params[name].type)
            length = with_counts(members, length).get(member, 0) if isinstance(length, dict) else 1
        return min(length[0] if isinstance(length, list) else length, _LONGEST_OUTPUT)


_signature = functools.cache(_Signature)


class Client:
    def __init__(self, environment):
        self.environment = environment
        self.instance = self.physical_device = self.device = 0
        self.result = None  # of the last call
        self.was_lost = False
        self.arena = Arena()
        self.created = []  # (dispatchable parent, handle), oldest first
        self.called, self.destroyed = set(), set()
        self._functions = {}
        self._tracking = threading.Lock()

    def __getattr__(self, name):
        if registry.aliases.get(name, name) not in registry.commands:
            raise AttributeError(f"{name} is neither a command nor a builder")
        return functools.partial(self.call, name)

    def must_stay_native(self, command):
        return False

    def pin(self, value, type_name="void"):
        """The address of a structure, bytes or list, valid until the test ends."""
        return self.arena.pointer(type_name, value)

    def function(self, name):
        """The command as a ctypes function of plain numbers."""
        if name not in self._functions:
            signature = _signature(name)
            if registry.is_device_level(signature.dispatcher):
                address = _loader("vkGetDeviceProcAddr")(self.device, name.encode())
            else:
                address = _loader("vkGetInstanceProcAddr")(self.instance if signature.dispatcher else 0, name.encode())
            if not address:
                raise LookupError(f"the loader gives no address for {name}")
            self._functions[name] = signature.prototype(address)
        return self._functions[name]

    def call(self, name, /, *arguments, check=True, **keywords):
        """Gives the outputs, or else the result. An error result raises, unless `check` is false."""
        __tracebackhide__ = True
        signature = _signature(name)
        values = signature.bind(arguments, keywords)
        if signature.dispatcher in _IMPLIED:
            values.setdefault(signature.command.params[0].name, getattr(self, _IMPLIED[signature.dispatcher]))
        for counter in signature.counters:
            if counter.name not in values:
                values[counter.name] = [self._count(name, signature, values, counter)]
        return self._call(name, signature, values, check)

    def _count(self, name, signature, values, counter):
        """The first of an enumeration's two calls, unless the caller brought the array."""
        arrays = [param.name for param in signature.outputs if param.count == counter.name]
        if arrays[0] in values:
            return len(values[arrays[0]]) if isinstance(values[arrays[0]], list) else 0
        address = self.pin([0], counter.type)
        self._call(name, signature, values | dict.fromkeys(arrays) | {counter.name: address}, check=False)
        return read(counter.type, address)

    def _call(self, name, signature, values, check):
        __tracebackhide__ = True
        words = {param.name: self._word(param, values, signature) for param in signature.command.params}
        visits = interpreter.visits()
        with contextlib.nullcontext() if signature.dispatcher else _environment(self.environment):
            self.result = result = self.function(name)(*words.values())
        self.was_lost |= _RESULTS.get(result) == "VK_ERROR_DEVICE_LOST"
        findings = listener.take()
        if not findings and visits != interpreter.visits() and self.must_stay_native(name):
            assert interpreter.is_allowed(), f"a valid {name} entered Python: see `pyvalidation rules --interpreted`"
        self.called.add(signature.command.name)
        ours = [p for p in signature.outputs if isinstance(values.get(p.name, {}), dict | list)]
        outputs = [self._output(param, values, words, signature) for param in ours]
        # The loader frees an instance or a device even if the layer refuses the call.
        if not listener.stops(findings) or name in ("vkDestroyInstance", "vkDestroyDevice"):
            with self._tracking:
                self._track(signature, values, outputs)
        listener.deliver(name, findings)
        if twins.wanted and outputs and not findings and result == 0:
            twins.repeat(self, signature.command.name, words, outputs[0])
        if check and not findings and signature.command.result == "VkResult" and result < 0:
            raise VulkanError(name, result)
        return result if not outputs else outputs[0] if len(outputs) == 1 else tuple(outputs)

    def _word(self, param, values, signature):
        if not param.pointers:
            return values.get(param.name) or 0
        if param.name in values or param not in signature.outputs:
            return self.arena.pointer(param.type, values.get(param.name), param.pointers)
        count = signature.length(param, values) if param.count else 1
        if param.type in registry.structs:
            return self.pin([{}] * count, param.type)
        unsized = param.type == "void" and not param.count
        return self.arena.allocate(_UNSIZED_OUTPUT if unsized else max(count * size_of(param.type), 8))[0]

    @staticmethod
    def _output(param, values, words, signature):
        address, given = words[param.name], values.get(param.name)
        if param.pointers > 1:
            return read("uint64_t", address)
        type_name = given.struct_type if isinstance(given, Struct) else param.type
        if not param.count:
            return read(type_name, address, _UNSIZED_OUTPUT if type_name == "void" else None)
        count = len(given) if isinstance(given, list) else signature.length(param, values)
        counter = signature.params.get(param.count)
        if counter and counter.pointers and isinstance(values[counter.name], list):
            count = min(count, read(counter.type, words[counter.name]))
        return read(type_name, address, count)

    def _track(self, signature, values, outputs):
        name, params = signature.command.name, signature.command.params
        if name in _DESTROYERS.values():
            victim = values.get([param for param in params if param.type in registry.handles][-1].name)
            self.destroyed.add(victim)
            index = next((i for i, (_, handle) in enumerate(self.created) if handle == victim), None)
            if index is not None:
                del self.created[index]
            self.created[:] = [entry for entry in self.created if not victim or entry[0] != victim]
        elif outputs and not name.startswith(("vkGet", "vkEnumerate")):
            made = outputs[-1].get("pPipelineBinaries") or [] if isinstance(outputs[-1], Struct) else outputs[-1]
            infos = values.get(signature.infos[0].name) if signature.infos else None
            for index, handle in enumerate(made if isinstance(made, list) else [made]):
                if isinstance(handle, Handle) and handle:
                    info = infos[index % len(infos)] if isinstance(infos, list) and infos else infos
                    handle.info = Struct(signature.infos[0].type, info) if isinstance(info, dict) else None
                    if handle.type in _DESTROYERS:
                        self.created.append((values.get(params[0].name) if signature.dispatcher else 0, handle))

    def destroy(self, handle, parent=None):
        """Destroy or free an object of any type."""
        signature = _signature(_DESTROYERS[handle.type])
        handles = [param.name for param in signature.command.params if param.type in registry.handles]
        if handle.type in ("VkInstance", "VkDevice"):
            parent = None
        return self.call(signature.command.name, **({handles[0]: parent} if parent else {}) | {handles[-1]: handle})
