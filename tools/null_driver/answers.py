"""Emits what the driver answers to queries: one filled-in copy of every output structure, and the lists."""

from __future__ import annotations

from collections.abc import Iterator

from ..registry import Registry, Struct, abi
from . import hardware, video
from .limits import braces, every_bit, initializer

# These carry inputs too, which an answer would overwrite.
_IN_AND_OUT = {
    "VkBaseOutStructure",
    "VkDataGraphPipelinePropertyQueryResultARM",
    "VkExportMetalObjectsInfoEXT",
    "VkExternalComputeQueueDataParamsNV",
    "VkGpaDeviceClockModeInfoAMD",
    "VkHostAddressRangeEXT",
}

# The structures whose members a test can change by name.
_STEERED = (
    "VkPhysicalDevice", "VkDeviceGeneratedCommands", "VkExternalFence", "VkExternalSemaphore", "VkSurface",
    "VkSharedPresent", "VkSwapchainFlags", "VkPresentTiming", "VkDisplay", "VkDeviceGroupPresent",
)  # fmt: skip
_COPY_LAYOUTS = (
    "GENERAL", "COLOR_ATTACHMENT_OPTIMAL", "DEPTH_STENCIL_ATTACHMENT_OPTIMAL", "SHADER_READ_ONLY_OPTIMAL",
    "TRANSFER_SRC_OPTIMAL", "TRANSFER_DST_OPTIMAL",
)  # fmt: skip
_SURFACE_FORMATS = ("B8G8R8A8_UNORM", "B8G8R8A8_SRGB", "R8G8B8A8_UNORM", "R8G8B8A8_SRGB")


def _flags(prefix: str, bits: tuple[str, ...]) -> str:
    return " | ".join(prefix + bit for bit in bits) or "0"


def lists(registry: Registry) -> dict[str, list[str]]:
    """Element type -> the elements that every enumeration of that type gives."""
    families = [
        braces([_flags("VK_QUEUE_", bits) if bits else every_bit(registry, "VkQueueFlags"), n, stamp, braces([g] * 3)])
        for bits, n, stamp, g in hardware.FAMILIES.values()
    ]
    return {
        "VkQueueFamilyProperties": families,
        "VkImageLayout": [f"VK_IMAGE_LAYOUT_{layout}" for layout in _COPY_LAYOUTS],
        "VkSurfaceFormatKHR": [f"{{VK_FORMAT_{name}, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR}}" for name in _SURFACE_FORMATS],
        "VkPresentModeKHR": list(registry.enums["VkPresentModeKHR"].values),
        "VkTimeDomainKHR": ["VK_TIME_DOMAIN_DEVICE_KHR", "VK_TIME_DOMAIN_CLOCK_MONOTONIC_KHR"],
        "VkRect2D": ["{{0, 0}, {256, 256}}"],
    }


def answered(registry: Registry) -> dict[str, Struct]:
    outputs = {param.type for command in registry.commands.values() for param in command.params if param.is_output}
    roots = [owner for name, owner in registry.structs.items() if name in outputs - _IN_AND_OUT]
    names = {name for root in roots for name in (root.name, *root.extended_by)}
    return {name: owner for name, owner in registry.structs.items() if name in names}


def declare(registry: Registry) -> Iterator[str]:
    for enumeration, prefix in ((hardware.MemoryType, "MEMORY_TYPE"), (hardware.Heap, "HEAP")):
        yield f"enum {braces([*(f'{prefix}_{item.name}' for item in enumeration), f'{prefix}_COUNT'])};"
    yield "typedef struct {"
    yield from (f"    {name} {name};" for name in answered(registry))
    yield from (f"    {name} all_{name}[{len(items)}];" for name, items in lists(registry).items())
    yield "} Answers;"


def _memory_properties() -> str:
    types = [braces([_flags("VK_MEMORY_PROPERTY_", bits), int(heap)]) for heap, bits in hardware.MEMORY_TYPES.values()]
    heaps = [braces([size, _flags("VK_MEMORY_HEAP_", bits)]) for size, bits in hardware.HEAPS.values()]
    return braces([len(types), braces(types), len(heaps), braces(heaps)])


def _cooperative_matrices() -> dict[str, str]:
    """One shape each. A component type that is not given is a 16-bit float."""
    fixed = ".MSize = 16, .NSize = 16, .KSize = 16, .scope = VK_SCOPE_SUBGROUP_KHR"
    wide_sums = ".CType = VK_COMPONENT_TYPE_FLOAT32_KHR, .DType = VK_COMPONENT_TYPE_FLOAT32_KHR"
    flexible = ".MGranularity = 16, .NGranularity = 16, .KGranularity = 16, .workgroupInvocations = 32"
    fine = ".MGranularity = 8, .NGranularity = 8, .KGranularity = 8"
    return {
        "VkCooperativeMatrixPropertiesKHR": braces([fixed]),
        "VkCooperativeMatrixProperties2EXT": braces([fine, ".CType = VK_COMPONENT_TYPE_FLOAT32_KHR"]),
        "VkCooperativeMatrixPropertiesNV": braces([fixed, wide_sums]),
        "VkCooperativeMatrixFlexibleDimensionsPropertiesNV": braces([flexible, ".scope = VK_SCOPE_WORKGROUP_KHR"]),
    }


def _defaults(registry: Registry) -> Iterator[str]:
    sizes = braces(size for size, _ in hardware.HEAPS.values())
    priorities = list(registry.enums["VkQueueGlobalPriority"].values)
    special = {
        "VkPhysicalDeviceMemoryProperties": _memory_properties(),
        "VkPhysicalDeviceMemoryProperties2": f"{{.memoryProperties = {_memory_properties()}}}",
        "VkPhysicalDeviceMemoryBudgetPropertiesEXT": f"{{.heapBudget = {sizes}}}",
        "VkQueueFamilyGlobalPriorityProperties": braces([0, "NULL", len(priorities), braces(priorities)]),
        "VkDeviceGroupPresentCapabilitiesKHR": "{.presentMask = {3, 3}, .modes = 0xf}",
        "VkTilePropertiesQCOM": "{.tileSize = {64, 64, 2}}",
        **_cooperative_matrices(),
    }
    yield "const Answers default_answers = {"
    for name in answered(registry):
        yield f"    .{name} = {special.get(name) or initializer(registry, name, **video.CAPABILITIES.get(name, {}))},"
    yield from (f"    .all_{name} = {braces(items)}," for name, items in lists(registry).items())
    yield "};"


def _filler(registry: Registry, owner: Struct) -> Iterator[str]:
    """A structure with arrays of the application's is filled member by member."""
    arrays = {member.count: member for member in owner.members[2:] if member.pointers}
    yield f"    case {owner.stype}: {{\n        {owner.name} *out = structure;"
    for member in owner.members[2:]:
        array = arrays.get(member.name)
        if array and array.type in lists(registry):
            yield f"        ENUMERATE(&out->{member.name}, out->{array.name}, answers.all_{array.type});"
        elif array:
            yield f"        out->{member.name} = 0;"
        elif not member.pointers:
            name = member.name
            yield f"        memcpy(&out->{name}, &answers.{owner.name}.{name}, sizeof out->{name});"
    yield "        return;\n    }"


def _answer_one(registry: Registry) -> Iterator[str]:
    yield "void answer_one(void *structure) {\n    switch (((VkBaseOutStructure *)structure)->sType) {"
    for name, owner in answered(registry).items():
        if owner.stype and any(member.pointers for member in owner.members[2:]):
            yield from _filler(registry, owner)
        elif owner.stype:
            yield f"    case {owner.stype}: copy_body(structure, &answers.{name}, sizeof({name})); return;"
    yield "    }\n}"


def _fields(registry: Registry, owner: Struct, path: str, prefix: str = "") -> Iterator[str]:
    for member in owner.members:
        nested = registry.structs.get(member.type)
        if member.pointers or member.bits or member.name == "sType" or (nested and member.dimensions):
            continue
        if nested and member.type != "VkExtent2D":
            yield from _fields(registry, nested, f"{path}.{member.name}", prefix)
            continue
        code = "2I" if nested else abi.scalar_code(registry, member.type)
        layout = f"{member.dimensions[0]}{code}" if member.dimensions else code
        yield f'    {{"{prefix}{member.name}", "{layout}", offsetof(Answers, {path}.{member.name})}},'


def emit(registry: Registry) -> Iterator[str]:
    yield from _defaults(registry)
    yield from _answer_one(registry)
    yield "const Field fields[] = {"
    for name, owner in answered(registry).items():
        if name.startswith(_STEERED) and "Tool" not in name:
            yield from _fields(registry, owner, name)
        elif name in video.CAPABILITIES:  # they share the names of their members
            yield from _fields(registry, owner, name, f"{name}.")
    for family in range(len(hardware.FAMILIES)):
        yield f'    {{"queueFlags", "I", offsetof(Answers, all_VkQueueFamilyProperties[{family}].queueFlags)}},'
    yield "    {},\n};"
    yield "const Extension extensions[] = {"
    for name, extension in registry.extensions.items():
        yield f'    {{"{name}", {extension.revision}, {int(extension.instance)}}},'
    yield "};"
