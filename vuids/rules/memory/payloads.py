"""Memory that this process exports and imports again, on any device: the import must repeat the allocation.

A payload is recognized only by what cannot come to mean something else unseen. That is the file behind a descriptor,
and a global share handle while its memory lives. The value of an NT handle is free for reuse once it is closed.
"""

from typing import NamedTuple

from ... import Array, Findings, checks, current, show, tracks, vk
from ...api.containers import List, of_process, scratch
from ...api.driver import ask, blank
from ...api.inspection import file_identity
from ...api.records import Row
from ...knowledge.allocations import (
    GLOBAL_SHARE_HANDLES,
    OPAQUE_FD,
    OPAQUE_HANDLES,
    WIN32_HANDLES,
    import_type,
    instances,
)
from ...knowledge.digests import digest
from ...state import Buffer, DeviceMemory, Image, Object

_REMEMBERED = 4093  # exports; the layer never learns that a descriptor was closed
_PARAMETERS = {
    "VkBuffer": ("flags", "size", "usage"),
    "VkImage": (
        "flags",
        "type",
        "format",
        "width",
        "height",
        "depth",
        "levels",
        "layers",
        "samples",
        "tiling",
        "usage",
    ),
}


class Maker(NamedTuple):
    device_uuid: int  # a digest
    driver_uuid: int


class ExportedMemory(Row):
    handle_type: int
    identity: int  # 0 while the rest is being written
    memory: DeviceMemory | None
    size: int
    type_index: int
    device_mask: int
    group_size: int
    device_uuid: int
    driver_uuid: int
    dedicated_to: str  # a handle type, or ""
    parameters: List[int]  # of that resource, if they are known


class MemoryExports(Row):
    """No one lock covers all devices, so each payload has a fixed place, which a later one may take."""

    payloads: List[ExportedMemory]


class Statements(NamedTuple):
    allocation: str
    device: str
    driver: str
    image: str
    buffer: str


BY_DESCRIPTOR = Statements(
    allocation="allocationSize-01742",
    device="VUID-VkImportMemoryFdInfoKHR-fd-00668",
    driver="VUID-VkImportMemoryFdInfoKHR-fd-01746",
    image="VUID-VkMemoryDedicatedAllocateInfo-image-01878",
    buffer="VUID-VkMemoryDedicatedAllocateInfo-buffer-01879",
)
BY_SHARE_HANDLE = Statements(
    allocation="allocationSize-01743",
    device="VUID-VkImportMemoryWin32HandleInfoKHR-handle-00659",
    driver="VUID-VkImportMemoryWin32HandleInfoKHR-handle-01518",
    image="VUID-VkMemoryDedicatedAllocateInfo-image-01876",
    buffer="VUID-VkMemoryDedicatedAllocateInfo-buffer-01877",
)


def _digest(uuid: Array[int]) -> int:
    result = 0
    for byte in uuid:
        result = digest(result, byte)
    return result


def _maker() -> Maker:
    names = blank(vk.VkPhysicalDeviceIDProperties)
    properties = blank(vk.VkPhysicalDeviceProperties2, pNext=names)
    ask(vk.vkGetPhysicalDeviceProperties2, current.device.physical_device, properties)
    return Maker(_digest(names.deviceUUID), _digest(names.driverUUID))


def _parameters(resource: Object | None) -> List[int]:
    values = scratch(List[int])
    for kind, handle_type in ((Buffer, "VkBuffer"), (Image, "VkImage")):
        if resource and (typed := resource.to(kind)):
            for name in _PARAMETERS[handle_type]:
                values.append(getattr(typed, name))
    return values


def _remember(memory: DeviceMemory, handle_type: int, identity: int | None) -> None:
    if not identity or memory.imported:
        return
    maker, payloads = _maker(), of_process(MemoryExports).payloads
    payloads.resize(_REMEMBERED)
    payload = payloads[identity % _REMEMBERED]
    payload.reset()
    payload.memory, payload.size, payload.type_index = memory, memory.size, memory.type_index
    payload.device_mask, payload.group_size = memory.device_mask, current.device.group_size
    payload.device_uuid, payload.driver_uuid = maker
    payload.parameters = _parameters(memory.dedicated)
    for kind, is_dedicated in (
        ("VkTensorARM", memory.dedicated_to_tensor),
        ("VkBuffer", memory.dedicated_to_buffer),
        ("VkImage", memory.dedicated_to_image),
    ):
        if is_dedicated:
            payload.dedicated_to = kind
    payload.handle_type, payload.identity = handle_type, identity


def _recall(handle_type: int, identity: int | None) -> ExportedMemory | None:
    payloads = of_process(MemoryExports).payloads
    if not identity or not payloads:
        return None
    payload = payloads[identity % _REMEMBERED]
    return payload if (payload.handle_type, payload.identity) == (handle_type, identity) else None


@tracks
def descriptor_exported(call: vk.vkGetMemoryFdKHR) -> None:
    _remember(call.pGetFdInfo.memory, call.pGetFdInfo.handleType, file_identity(call.pFd[0]))


@tracks
def share_handle_exported(call: vk.vkGetMemoryWin32HandleKHR) -> None:
    info = call.pGetWin32HandleInfo
    if info.handleType & GLOBAL_SHARE_HANDLES:
        _remember(info.memory, info.handleType, call.pHandle[0])


def origin(info: vk.VkMemoryAllocateInfo) -> ExportedMemory | None:
    """The exported allocation that is being imported, if it is known."""
    if file := info.find(vk.VkImportMemoryFdInfoKHR):
        return _recall(file.handleType, file_identity(file.fd))
    win32 = info.find(vk.VkImportMemoryWin32HandleInfoKHR)
    payload = _recall(win32.handleType, win32.handle) if win32 else None
    return payload if payload and payload.memory else None


@checks
def import_repeats_the_allocation(info: vk.VkMemoryAllocateInfo) -> Findings:
    handle_type = import_type(info)
    if not handle_type & (OPAQUE_FD | WIN32_HANDLES):
        return
    if payload := origin(info):
        statements = BY_DESCRIPTOR if handle_type == OPAQUE_FD else BY_SHARE_HANDLE
        if handle_type & OPAQUE_HANDLES:
            yield from _same_allocation(statements, info, payload)
        yield from _same_devices(statements, info, payload)
        yield from _same_dedication(statements, info, payload)


def _same_allocation(statements: Statements, info: vk.VkMemoryAllocateInfo, payload: ExportedMemory) -> Findings:
    if info.allocationSize != payload.size:
        yield statements.allocation, f"{show(info).allocationSize} is not that of the exported memory ({payload.size})"
    if info.memoryTypeIndex != payload.type_index:
        yield (
            statements.allocation,
            f"{show(info).memoryTypeIndex} is not that of the exported memory ({payload.type_index})",
        )
    elif (mask := instances(info)) != payload.device_mask:
        yield (
            "None-00643",
            f"{show(info)} has device mask {mask:#b}, but the exported memory has {payload.device_mask:#b}",
        )


def _same_devices(statements: Statements, info: vk.VkMemoryAllocateInfo, payload: ExportedMemory) -> Findings:
    if current.device.group_size != payload.group_size:
        yield (
            "None-00644",
            f"{current.device} has {current.device.group_size} physical device(s), but the memory was exported from "
            f"a device with {payload.group_size}",
        )
    maker = _maker()
    if maker.device_uuid != payload.device_uuid and current.device.group_size == 1:
        yield statements.device, f"{show(info)} imports memory from a physical device with another deviceUUID"
    if maker.driver_uuid != payload.driver_uuid:
        yield statements.driver, f"{show(info)} imports memory from a driver with another driverUUID"


def _same_dedication(statements: Statements, info: vk.VkMemoryAllocateInfo, payload: ExportedMemory) -> Findings:
    if dedication := info.find(vk.VkMemoryDedicatedAllocateInfo):
        yield from _same_resource(statements.image, dedication.image, payload)
        yield from _same_resource(statements.buffer, dedication.buffer, payload)
    if legacy := info.find(vk.VkDedicatedAllocationMemoryAllocateInfoNV):
        yield from _same_resource("VUID-VkDedicatedAllocationMemoryAllocateInfoNV-image-00654", legacy.image, payload)
        yield from _same_resource("VUID-VkDedicatedAllocationMemoryAllocateInfoNV-buffer-00655", legacy.buffer, payload)
    if statements is BY_DESCRIPTOR and (chosen := info.find(vk.VkMemoryDedicatedAllocateInfoTensorARM)):
        yield from _same_resource("VUID-VkMemoryDedicatedAllocateInfoTensorARM-tensor-09859", chosen.tensor, payload)


def _same_resource(identifier: str, resource: Object | None, payload: ExportedMemory) -> Findings:
    if not resource:
        return
    if resource.handle_type != payload.dedicated_to:
        yield identifier, f"the import is dedicated to {resource}, but the exported memory to no {resource.handle_type}"
        return
    ours = _parameters(resource)
    if any(old != ours[position] for position, old in enumerate(payload.parameters)):
        changes = zip(_PARAMETERS[resource.handle_type], ours, payload.parameters, strict=True)
        differences = "; ".join(f"{name} {new}, not {old}" for name, new, old in changes if new != old)
        yield identifier, f"{resource} is unlike the one that the exported memory is for: {differences}"
