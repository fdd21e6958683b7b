"""Builds a call of any command that breaks no implicit statement, from the registry alone.

    call = Specimens(gpu).call(route_to("VkImageSubresourceRange"))
    call.target["aspectMask"] = 0
    findings = call.make()

Numbered statements are mostly broken, since sizes are 0 and objects are of no particular kind: use `IMPLICIT_ONLY`.
"""

import copy
import ctypes
import functools
import re
from typing import NamedTuple

from .client import _environment
from .findings import listener
from .routes import Route
from .shaders import spirv
from .structures import Arena, Struct, members_of, registry, size_of, vk, with_counts

IMPLICIT_ONLY = {"VK_PY_VALIDATION_MESSAGE_ID_FILTER": "VUID-*-[0-9][0-9][0-9][0-9][0-9]"}

# Old loaders follow these handles even where they may be null.
_NEVER_NULL = ("VkDebugReportCallbackEXT", "VkSurfaceKHR")
# A structure that is only the beginning of others.
_STANDS_IN = {"VkObjectTableEntryNVX": "VkObjectTableVertexBufferEntryNVX"}

_libc = ctypes.CDLL(None)
_SCRATCH = ctypes.create_string_buffer(1 << 16)  # what untyped pointers point to


def address_of(function):
    return ctypes.cast(function, ctypes.c_void_p).value


@ctypes.CFUNCTYPE(ctypes.c_uint64)
def _do_nothing():
    return 0


def _allocator():
    """Callbacks that work, as the loader uses them."""
    word = ctypes.c_uint64
    malloc, realloc, free = (
        ctypes.CFUNCTYPE(word, *[word] * arity)((name, _libc))
        for name, arity in (("malloc", 1), ("realloc", 2), ("free", 1))
    )
    return {
        "pfnAllocation": ctypes.CFUNCTYPE(word, word, word)(lambda _, size: malloc(size)),
        "pfnReallocation": ctypes.CFUNCTYPE(word, word, word, word)(lambda _, old, size: realloc(old, size)),
        "pfnFree": ctypes.CFUNCTYPE(word, word, word)(lambda _, memory: free(memory)),
    }


_CALLBACKS = _allocator()
ALLOCATOR = {name: address_of(function) for name, function in _CALLBACKS.items()}


def members_in(owner):
    return registry.commands[owner].params if owner in registry.commands else registry.structs[owner].members


def member_of(owner, name):
    return next((member for member in members_in(owner) if member.name == name), None)


def is_union(owner):
    return owner in registry.structs and registry.structs[owner].union


def handle_members(owner):
    return [member for member in members_in(owner) if member.type in registry.handles and not member.is_output]


@functools.cache
def _counters(owner):
    """The members that the length of some array is made from."""
    names = {name for member in members_in(owner) for name in re.findall(r"(?<!>)\b\w+", member.count)}
    return names & {member.name for member in members_in(owner)}


@functools.cache
def creator_of(handle_type):
    def is_made_by(command):
        last = command.params[-1]
        return last.is_output and last.type == handle_type

    return next(name for name, command in registry.commands.items() if is_made_by(command))


@functools.cache
def _plainest(enum_name):
    enum = registry.enums[enum_name]
    values = [value for value in enum.providers if (value.bit_count() == 1 if enum.bitmask else value >= 0)]
    return min(values, key=lambda value: (bool(enum.providers[value]), value), default=0)


class Call(NamedTuple):
    gpu: object
    command: str
    way: list  # the arguments, then each structure along the route

    @property
    def target(self):
        return self.way[-1]

    def make(self):
        """Gives the findings. The arguments may have been changed in any way, and no output is read."""
        arena, command = Arena(), registry.commands[self.command]
        values = ((param, self.way[0][param.name]) for param in command.params)
        words = [arena.pointer(p.type, value, p.pointers) if p.pointers else value for p, value in values]
        with _environment(self.gpu.environment if self.command == "vkCreateInstance" else {}):
            self.gpu.function(self.command)(*words)
        return listener.take()


class Specimens:
    """One object of each type, made when it is first needed, and the calls that take them."""

    def __init__(self, gpu):
        self.gpu = gpu
        self.objects = {"VkInstance": gpu.instance, "VkPhysicalDevice": gpu.physical_device, "VkDevice": gpu.device}
        self.chosen = {}

    def having(self, **objects):
        """The same, with these objects in place of those of their types."""
        other = copy.copy(self)
        other.chosen = self.chosen | objects
        return other

    def object(self, handle_type):
        if handle_type not in self.objects and handle_type not in self.chosen:
            self.objects[handle_type] = self.create(handle_type)
        return self.chosen.get(handle_type) or self.objects[handle_type]

    def create(self, handle_type, **changes):
        """A new object. With changes, it is made by a plain call of its creating command."""
        if handle_type in _RECIPES and not changes:
            return _RECIPES[handle_type](self, self.gpu)
        command = creator_of(handle_type)
        arguments = dict(self.members(command))
        del arguments[registry.commands[command].params[-1].name]
        made = self.gpu.call(command, **arguments | changes)
        return made[0] if isinstance(made, list) else made

    def call(self, route: Route, *, full=False):
        """Optional members are left out, except those on the way, and with `full` those of the target."""
        way = [self.members(route.command, full=full and not route.steps)]
        for position, step in enumerate(route.steps, 1):
            inner = self.members(step.structure, full=full and position == len(route.steps))
            if step.member == "pNext":
                way[-1]["pNext"] = [*way[-1].get("pNext", ()), inner]
            elif is_union(way[-1].struct_type):
                way[-1] = self.choose(way[-2], step.member)
                way[-1][step.member] = inner
            else:
                self._put(way[-1], step.member, inner)
            way.append(inner)
        return Call(self.gpu, route.command, way)

    def _put(self, values, name, inner):
        owner = values.struct_type
        member = member_of(owner, name)
        values[name] = [inner] if member.count or member.dimensions else inner
        if member.count in _counters(owner):
            values[member.count] = [1] if member_of(owner, member.count).pointers else 1
        values |= _IN_USE.get((owner, name), {})
        self._count_inner_arrays(owner, values)

    def members(self, owner, *, full=False):
        owner = _STANDS_IN.get(owner, owner)
        values = Struct(owner)
        if is_union(owner):
            return values
        for member in members_in(owner):
            if member.name not in ("sType", "pNext") and not member.unused and not member.bits:
                values[member.name] = self._member(owner, member, full)
        for member in members_in(owner):
            if member.selector:
                self.choose(values, next(each.name for each in members_in(member.type) if each.selection))
            if member.stride:
                values[member.stride] = size_of(member.type)
        self._count_inner_arrays(owner, values)
        if owner in _PRESETS:
            values |= with_counts(members_of(owner), _PRESETS[owner](self, self.gpu))
        if entry := re.fullmatch(r"VkObjectTable(\w+)EntryNVX", owner):
            values["type"] = getattr(vk, "OBJECT_ENTRY_TYPE" + re.sub("([A-Z])", r"_\1", entry[1]).upper() + "_NVX")
        return values

    def choose(self, values, name):
        """Select a member of a structure's union. Gives the union."""
        union = next(each for each in members_in(values.struct_type) if each.selector)
        choice = member_of(union.type, name)
        values[union.selector] = registry.constants[choice.selection[0]]
        values[union.name] = Struct(union.type, {name: self._member(union.type, choice, True)})
        return values[union.name]

    @staticmethod
    def _count_inner_arrays(owner, values):
        for member in members_in(owner):
            holder, _, count = member.count.partition("->")
            if count and values.get(member.name):
                values[holder][count] = 1

    def _member(self, owner, member, full):
        if member.name in _counters(owner) and member.type not in registry.structs:
            arrays = [each for each in members_in(owner) if each.count == member.name]
            needed = full or not member.is_optional() or member.pointers
            count = (4 if member.name == "codeSize" else 1) if needed else 0
            return [count if arrays else 0] if member.pointers else count
        if member.dimensions:
            return "" if member.type == "char" else [self._value(member)] * member.dimensions[0]
        is_nested = member.type in registry.structs and not member.pointers
        if member.is_optional() and not (full or is_nested or member.type in _NEVER_NULL):
            return 0
        return self._pointer(member) if member.pointers else self._value(member)

    def _pointer(self, member):
        if member.valid_structs:
            return self.members(member.valid_structs[0])
        if member.type == "char":
            return ["text"] if member.pointers > 1 else "text"
        if member.type == "void" or member.type in registry.opaque or member.type.startswith(("Std", "VkBase")):
            scratch = [ctypes.addressof(_SCRATCH)]
            return scratch if member.pointers > 1 else scratch[0]
        is_made = member.is_output and member.type not in registry.structs
        element = 0 if is_made else self._value(member)
        length = eval(member.count, dict(registry.constants)) if re.fullmatch(r"[\d*A-Z_]+", member.count) else 1
        if member.pointers > 1:
            return [[element]]
        return [element] * length if member.count or not isinstance(element, dict) else element

    def _value(self, member):
        name = member.type
        if name in registry.handles:
            return self.object(name)
        if name in registry.structs:
            return {} if name.startswith("Std") else self.members(name)
        if name in registry.flags:
            bits = registry.flags[name].bits
            return _plainest(bits) if bits and not member.is_optional(member.pointers) else 0
        if name in registry.enums:
            return _plainest(name)
        if name == "VkDeviceAddress":
            return self.gpu.address(self.object("VkBuffer"))
        return address_of(_do_nothing) if name in registry.callbacks else 0


def _render_pass(_, gpu):
    """With colour and depth, so that a pipeline for it uses all its state."""
    general = vk.IMAGE_LAYOUT_GENERAL
    formats = vk.FORMAT_R8G8B8A8_UNORM, vk.FORMAT_D32_SFLOAT
    subpass = {"pColorAttachments": [(0, general)], "pDepthStencilAttachment": {"attachment": 1, "layout": general}}
    attachments = [{"format": each, "samples": 1, "finalLayout": general} for each in formats]
    return gpu.render_pass(pAttachments=attachments, pSubpasses=[subpass])


def _pipeline_binary(specimens, gpu):
    info = specimens.members("VkPipelineBinaryCreateInfoKHR") | {"pipeline": specimens.object("VkPipeline")}
    return gpu.vkCreatePipelineBinariesKHR(info, pBinaries={"pPipelineBinaries": [0]}).pPipelineBinaries[0]


def _graphics_state(specimens, gpu):
    vertex = specimens.members("VkPipelineShaderStageCreateInfo")
    stages = [vertex, vertex | {"stage": vk.SHADER_STAGE_TESSELLATION_CONTROL_BIT}]
    return {"pStages": stages, "renderPass": specimens.object("VkRenderPass")}


# Objects that the registry does not say how to get, or that others can only be made from if they are sound.
_RECIPES = {
    "VkBuffer": lambda _, gpu: gpu.bound_buffer(usage=0x1FF | vk.BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT),
    "VkCommandBuffer": lambda specimens, gpu: gpu.recording(pool=specimens.object("VkCommandPool")),
    "VkCommandPool": lambda _, gpu: gpu.command_pool(),
    "VkDescriptorPool": lambda _, gpu: gpu.descriptor_pool(),
    "VkDescriptorSet": lambda specimens, gpu: gpu.descriptor_set(pool=specimens.object("VkDescriptorPool")),
    "VkDevice": lambda _, gpu: gpu.vkCreateDevice(gpu.device_info(pNext=[])),
    "VkDeviceMemory": lambda _, gpu: gpu.memory(),
    "VkDisplayKHR": lambda _, gpu: gpu.vkGetPhysicalDeviceDisplayPropertiesKHR()[0].display,
    "VkFramebuffer": lambda specimens, gpu: gpu.framebuffer(specimens.object("VkRenderPass")),
    "VkImage": lambda _, gpu: gpu.bound_image(),
    "VkImageView": lambda specimens, gpu: gpu.image_view(specimens.object("VkImage")),
    "VkInstance": lambda _, gpu: gpu.vkCreateInstance(gpu.instance_info()),
    "VkPipeline": lambda _, gpu: gpu.compute_pipeline(),
    "VkPipelineBinaryKHR": _pipeline_binary,
    "VkRenderPass": _render_pass,
    "VkSurfaceKHR": lambda _, gpu: gpu.surface(),
    "VkSwapchainKHR": lambda _, gpu: gpu.swapchain(),
}

# What the loader insists on, or a rule needs in order to go on.
_PRESETS = {
    "VkAllocationCallbacks": lambda *_: ALLOCATOR,
    "VkDeviceCreateInfo": lambda _, gpu: gpu.device_info(pNext=[], pEnabledFeatures=None),
    "VkGraphicsPipelineCreateInfo": _graphics_state,
    "VkInstanceCreateInfo": lambda _, gpu: gpu.instance_info(),
    "VkShaderModuleCreateInfo": lambda *_: {"pCode": list(memoryview(spirv(vk.SHADER_STAGE_VERTEX_BIT)).cast("I"))},
}

# What puts a pointer to use that is otherwise ignored.
_IN_USE = {
    ("VkCommandBufferBeginInfo", "pInheritanceInfo"): {"flags": vk.COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT},
    ("VkWriteDescriptorSet", "pBufferInfo"): {"descriptorType": vk.DESCRIPTOR_TYPE_UNIFORM_BUFFER},
    ("VkWriteDescriptorSet", "pImageInfo"): {"descriptorType": vk.DESCRIPTOR_TYPE_SAMPLED_IMAGE},
}
