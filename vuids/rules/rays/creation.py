"""Creating acceleration structures, and asking for their addresses."""

from ... import Findings, checks, features, show, tracks, vk
from ...knowledge.address_flags import describe_range, statements
from ...knowledge.address_ranges import address_has_usage
from ...knowledge.addresses import buffers_at
from ...knowledge.comparisons import is_multiple, needs
from ...knowledge.placements import place_has_memory
from ...knowledge.resources import has_usage
from ...state import AccelerationStructure
from .common import MICROMAP, STORAGE

CreateInfo = vk.VkAccelerationStructureCreateInfoKHR | vk.VkAccelerationStructureCreateInfo2KHR

MOTION = vk.VK_ACCELERATION_STRUCTURE_CREATE_MOTION_BIT_NV
REPLAY = vk.VK_ACCELERATION_STRUCTURE_CREATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT_KHR
DESCRIPTOR_REPLAY = vk.VK_ACCELERATION_STRUCTURE_CREATE_DESCRIPTOR_BUFFER_CAPTURE_REPLAY_BIT_EXT
BUFFER_REPLAY = vk.VK_BUFFER_CREATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT
# A protected buffer cannot have the usage that is needed here, which is what gets reported.
ADDRESS_FLAGS = statements("addressRange", "addressFlags")._replace(protected="")
ALIGNMENT = 256


@checks
def moving_instances(info: CreateInfo) -> Findings:
    is_top_level = info.type == vk.VK_ACCELERATION_STRUCTURE_TYPE_TOP_LEVEL_KHR
    if is_top_level and info.createFlags & MOTION and not info.find(vk.VkAccelerationStructureMotionInfoNV):
        yield "createFlags-04954", f"{show(info).createFlags} needs a VkAccelerationStructureMotionInfoNV in the chain"


@checks
def micromap_in_a_buffer(info: vk.VkAccelerationStructureCreateInfoKHR) -> Findings:
    if info.type == MICROMAP:
        yield "type-11600", f"{show(info).type} can be created only by vkCreateAccelerationStructure2KHR"


@checks
def micromap_at_an_address(info: vk.VkAccelerationStructureCreateInfo2KHR) -> Findings:
    if info.type != MICROMAP:
        return
    if not features.micromapKHR:
        yield "micromap-11609", f"{show(info).type} needs the micromap feature of VK_KHR_opacity_micromap"
    if info.createFlags & DESCRIPTOR_REPLAY:
        yield "createFlags-11610", f"{show(info).createFlags} replays a descriptor, but a micromap has none"
    if info.createFlags & MOTION:
        yield "createFlags-11611", f"{show(info).createFlags} asks for motion, which a micromap cannot have"


@checks
def addresses_are_enabled(call: vk.vkCreateAccelerationStructure2KHR) -> Findings:
    yield from needs("deviceAddressCommands-13086", True, "deviceAddressCommands", "creating it at an address")


@checks
def address_range(info: vk.VkAccelerationStructureCreateInfo2KHR) -> Findings:
    address, shown = info.addressRange.address, show(info).addressRange.address
    yield from address_has_usage("addressRange-11603", address, STORAGE, shown)
    yield from is_multiple("addressRange-11605", address, ALIGNMENT, shown)
    if not info.addressRange.size:
        yield "addressRange-11608", f"{show(info).addressRange.size} must be greater than 0"
    yield from describe_range(ADDRESS_FLAGS, address, info.addressFlags, show(info).addressFlags)


@checks
def flags_of_the_buffer(info: vk.VkAccelerationStructureCreateInfo2KHR) -> Findings:
    """The address may have been retrieved from any buffer that has it."""
    count = sparse = replayed = 0
    for buffer in buffers_at(info.addressRange.address):
        count += 1
        sparse += buffer.flags & vk.VK_BUFFER_CREATE_SPARSE_RESIDENCY_BIT != 0
        replayed += buffer.flags & BUFFER_REPLAY != 0
    if not count:
        return
    shown = show(info).addressRange.address
    if sparse == count:
        yield "addressRange-11604", f"{shown} lies in a buffer with VK_BUFFER_CREATE_SPARSE_RESIDENCY_BIT"
    if replayed == count and not info.createFlags & REPLAY:
        yield "createFlags-11606", f"{show(info).createFlags} lacks capture and replay, which the buffer at {shown} has"
    if not replayed and info.createFlags & REPLAY:
        yield "createFlags-11607", f"{show(info).createFlags} has capture and replay, which the buffer at {shown} lacks"


@checks
def has_an_address(call: vk.vkGetAccelerationStructureDeviceAddressKHR) -> Findings:
    structure, shown = call.pInfo.accelerationStructure, show(call).pInfo.accelerationStructure
    if call.device.group_size > 1:
        yield from needs("device-03504", True, "bufferDeviceAddressMultiDevice", f"the group of {call.device}")
    yield from place_has_memory("pInfo-09541", structure, shown)
    if buffer := structure.buffer:
        usage = vk.VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT
        yield from has_usage("pInfo-09542", buffer, usage, f"{shown} lies in {buffer}, which")


def _place_at(structure: AccelerationStructure, address: int) -> None:
    count = 0
    for buffer in buffers_at(address):
        structure.buffer, structure.offset = buffer, address - buffer.address
        count += 1
    if count != 1:
        structure.buffer, structure.place_is_unknown = None, True


@tracks
def created(call: vk.vkCreateAccelerationStructureKHR | vk.vkCreateAccelerationStructure2KHR) -> None:
    structure, info = call.pAccelerationStructure[0], call.pCreateInfo
    structure.type, structure.flags = info.type, info.createFlags
    structure.bottom_level = info.type == vk.VK_ACCELERATION_STRUCTURE_TYPE_BOTTOM_LEVEL_KHR
    if isinstance(info, vk.VkAccelerationStructureCreateInfoKHR):
        structure.buffer, structure.offset, structure.size = info.buffer, info.offset, info.size
    else:
        structure.by_address, structure.size = True, info.addressRange.size
        _place_at(structure, info.addressRange.address)
    structure.basis = structure.buffer


@tracks
def created_nv(call: vk.vkCreateAccelerationStructureNV) -> None:
    structure, info = call.pAccelerationStructure[0], call.pCreateInfo.info
    structure.type, structure.flags, structure.instances = info.type, info.flags, info.instanceCount
    structure.bottom_level = info.type == vk.VK_ACCELERATION_STRUCTURE_TYPE_BOTTOM_LEVEL_KHR
    structure.place_is_unknown, structure.for_compaction = True, call.pCreateInfo.compactedSize != 0
    for geometry in info.pGeometries:
        capacity, data = structure.capacities.add(), geometry.geometry
        capacity.vertices, capacity.indices = data.triangles.vertexCount, data.triangles.indexCount
        capacity.boxes = data.aabbs.numAABBs
