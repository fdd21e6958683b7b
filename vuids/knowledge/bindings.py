"""What a binding asks of memory, whether of a buffer, an image or a tensor, whole or sparse."""

from typing import NamedTuple

from .. import Findings, show, vk
from ..state import Buffer, DeviceMemory, Image, Tensor
from .allocations import ANDROID_BUFFER, handle_type_names

Binding = vk.vkBindBufferMemory | vk.VkBindBufferMemoryInfo | vk.vkBindImageMemory | vk.VkBindImageMemoryInfo

ADDRESSABLE = vk.VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT
REPLAYABLE = vk.VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT


class Foreign(NamedTuple):
    exported: str
    imported: str
    imported_from_android: str


def handle_types_match(
    says: Foreign, resource: Buffer | Image | Tensor, memory: DeviceMemory, shown: object
) -> Findings:
    if memory.export_types and not memory.export_types & resource.external_types:
        yield (
            says.exported,
            f"{shown} is exported as {handle_type_names(memory.export_types)}, "
            f"but the handle types of {resource} are {handle_type_names(resource.external_types)}",
        )
    if memory.import_type & ~resource.external_types:
        yield (
            says.imported_from_android if memory.import_type == ANDROID_BUFFER else says.imported,
            f"{shown} was imported from {handle_type_names(memory.import_type)}, "
            f"but the handle types of {resource} are {handle_type_names(resource.external_types)}",
        )


def has_right_type(identifier: str, memory_types: int, memory: DeviceMemory, shown: object) -> Findings:
    if not memory_types >> memory.type_index & 1:
        yield (
            identifier,
            f"{shown} is of type {memory.type_index}, which is not in the resource's memoryTypeBits "
            f"({memory_types:#x})",
        )


class Fit(NamedTuple):
    misaligned: str
    too_small: str


def fits_memory(
    says: Fit,
    size: int,
    alignment: int,
    memory: DeviceMemory,
    bind: Binding | vk.VkBindTensorMemoryInfoARM | vk.VkBindDataGraphPipelineSessionMemoryInfoARM,
) -> Findings:
    if alignment and bind.memoryOffset % alignment:
        yield says.misaligned, f"{show(bind).memoryOffset} is not a multiple of the resource's alignment ({alignment})"
    if bind.memoryOffset < memory.size < bind.memoryOffset + size:
        yield (
            says.too_small,
            f"{show(bind).memory} has {memory.size - bind.memoryOffset} bytes from offset {bind.memoryOffset}, "
            f"but the resource needs {size}",
        )
