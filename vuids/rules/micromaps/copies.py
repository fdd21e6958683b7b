"""Copying, serializing and deserializing micromaps."""

from ... import Findings, checks, features, named, show, vk
from ...api.driver import ask, blank, blanks
from ...api.inspection import readable, writable
from ...api.lifetime import lookup
from ...api.wording import mention
from ...knowledge.address_ranges import is_device_address
from ...knowledge.comparisons import is_multiple
from ...knowledge.implicit import about_memory
from ...knowledge.placements import host_can_reach, place_has_memory
from .storage import DEVICE_ALIGNMENT

HOST_ALIGNMENT = 16
HEADER_SIZE = 2 * vk.VK_UUID_SIZE  # all that is known of serialized data

MODES = {
    vk.VkCopyMicromapToMemoryInfoEXT: ("mode-07542", vk.VK_COPY_MICROMAP_MODE_SERIALIZE_EXT),
    vk.VkCopyMemoryToMicromapInfoEXT: ("mode-07548", vk.VK_COPY_MICROMAP_MODE_DESERIALIZE_EXT),
}


@checks
def mode_between_micromaps(info: vk.VkCopyMicromapInfoEXT) -> Findings:
    if info.mode not in (vk.VK_COPY_MICROMAP_MODE_CLONE_EXT, vk.VK_COPY_MICROMAP_MODE_COMPACT_EXT):
        yield (
            "mode-07531",
            f"{show(info).mode} must be VK_COPY_MICROMAP_MODE_CLONE_EXT or VK_COPY_MICROMAP_MODE_COMPACT_EXT",
        )


@checks
def mode_with_memory(info: vk.VkCopyMicromapToMemoryInfoEXT | vk.VkCopyMemoryToMicromapInfoEXT) -> Findings:
    identifier, mode = MODES[type(info)]
    if info.mode != mode:
        yield identifier, f"{show(info).mode} must be {named('VkCopyMicromapModeEXT', mode)}"


# On the host


def _concerning(handle: int, message: str) -> str:
    """A message about host memory names no object, yet its finding should tell which micromap the copy was for."""
    if micromap := lookup("VkMicromapEXT", handle):
        mention(micromap, micromap.name)
    return message


@checks
def host_source_data(call: vk.vkCopyMemoryToMicromapEXT) -> Findings:
    address, shown, target = call.pInfo.src.hostAddress, show(call).pInfo.src.hostAddress, call.pInfo.raw.dst
    if not readable(address, HEADER_SIZE):
        yield "pInfo-07563", _concerning(target, about_memory(shown, address, HEADER_SIZE, "readable"))
    if address % HOST_ALIGNMENT:
        yield "pInfo-07564", _concerning(target, f"{shown} is not a multiple of {HOST_ALIGNMENT}")


@checks
def host_source_is_compatible(call: vk.vkCopyMemoryToMicromapEXT) -> Findings:
    address = call.pInfo.src.hostAddress
    if not features.micromapEXT or not readable(address, HEADER_SIZE):
        return
    answer = blanks(int, 1)
    version = blank(vk.VkMicromapVersionInfoEXT, pVersionData=address)
    ask(vk.vkGetDeviceMicromapCompatibilityEXT, call.device, version, answer)
    if answer[0] == vk.VK_ACCELERATION_STRUCTURE_COMPATIBILITY_INCOMPATIBLE_KHR:
        yield (
            "VUID-VkCopyMemoryToMicromapInfoEXT-src-07549",
            f"vkGetDeviceMicromapCompatibilityEXT calls the data at {show(call).pInfo.src.hostAddress} incompatible",
        )


@checks
def host_deserialization_target(call: vk.vkCopyMemoryToMicromapEXT) -> Findings:
    yield from host_can_reach(
        host_visible="buffer-07565", one_instance="buffer-07567", placed=call.pInfo.dst, shown=show(call).pInfo.dst
    )


@checks
def host_destination_data(call: vk.vkCopyMicromapToMemoryEXT) -> Findings:
    address, shown = call.pInfo.dst.hostAddress, show(call).pInfo.dst.hostAddress
    yield from is_multiple("pInfo-07570", address, HOST_ALIGNMENT, shown)
    if not writable(address, HEADER_SIZE):
        yield "pInfo-07569", about_memory(shown, address, HEADER_SIZE, "writable")
    elif not writable(address, size := call.pInfo.src.serialized_size):
        yield "VUID-VkCopyMicromapToMemoryInfoEXT-dst-07541", about_memory(shown, address, size, "writable")


@checks
def host_serialization_source(call: vk.vkCopyMicromapToMemoryEXT) -> Findings:
    yield from host_can_reach(
        host_visible="buffer-07568", one_instance="buffer-07572", placed=call.pInfo.src, shown=show(call).pInfo.src
    )


@checks
def host_copy(call: vk.vkCopyMicromapEXT) -> Findings:
    yield from host_can_reach(
        host_visible="buffer-07558", one_instance="buffer-07561", placed=call.pInfo.src, shown=show(call).pInfo.src
    )
    yield from host_can_reach(
        host_visible="buffer-07559", one_instance="buffer-07562", placed=call.pInfo.dst, shown=show(call).pInfo.dst
    )


# On the device


@checks
def device_deserialization(call: vk.vkCmdCopyMemoryToMicromapEXT) -> Findings:
    address, shown = call.pInfo.src.deviceAddress, show(call).pInfo.src.deviceAddress
    yield from is_device_address("pInfo-07543", address, shown)
    yield from is_multiple("pInfo-07544", address, DEVICE_ALIGNMENT, shown)
    yield from place_has_memory("buffer-07546", call.pInfo.dst, show(call).pInfo.dst)


@checks
def device_serialization(call: vk.vkCmdCopyMicromapToMemoryEXT) -> Findings:
    address, shown = call.pInfo.dst.deviceAddress, show(call).pInfo.dst.deviceAddress
    yield from is_device_address("pInfo-07536", address, shown)
    yield from is_multiple("pInfo-07537", address, DEVICE_ALIGNMENT, shown)
    yield from place_has_memory("buffer-07539", call.pInfo.src, show(call).pInfo.src)


@checks
def device_copy(call: vk.vkCmdCopyMicromapEXT) -> Findings:
    yield from place_has_memory("buffer-07529", call.pInfo.src, show(call).pInfo.src)
    yield from place_has_memory("buffer-07530", call.pInfo.dst, show(call).pInfo.dst)
