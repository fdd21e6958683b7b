"""Where a micromap lives, and the memory that commands read and write beside it."""

from ... import Findings, checks, features, show, tracks, vk
from ...knowledge.addresses import buffer_at
from ...knowledge.resources import about_memory
from ...state import Micromap

DEVICE_ALIGNMENT = 256

HOST_FEATURE = {
    vk.vkBuildMicromapsEXT: "micromapHostCommands-07555",
    vk.vkCopyMicromapEXT: "micromapHostCommands-07560",
    vk.vkCopyMemoryToMicromapEXT: "micromapHostCommands-07566",
    vk.vkCopyMicromapToMemoryEXT: "micromapHostCommands-07571",
    vk.vkWriteMicromapsPropertiesEXT: "micromapHostCommands-07578",
}
FEATURE = {
    vk.vkCreateMicromapEXT: "micromap-11615",
    vk.vkGetMicromapBuildSizesEXT: "micromap-11618",
    vk.vkDestroyMicromapEXT: "micromap-11619",
    vk.vkCmdBuildMicromapsEXT: "micromap-11648",
    vk.vkGetDeviceMicromapCompatibilityEXT: "micromap-11666",
}


def has_memory(identifier: str, micromap: Micromap, shown: object) -> Findings:
    buffer = micromap.buffer
    if not buffer:
        yield identifier, f"{shown} was created in a buffer that has been destroyed"
    elif not buffer.is_backed:
        yield identifier, f"{shown} lies in {buffer}, which {about_memory(buffer)}"


def host_can_reach(host_visible: str, one_instance: str, micromap: Micromap, shown: object) -> Findings:
    yield from has_memory(host_visible, micromap, shown)
    buffer = micromap.buffer
    memory = buffer.memory if buffer else None
    if memory and not memory.host_visible:
        yield host_visible, f"{shown} lies in {buffer}, whose {memory} (type {memory.type_index}) is not host-visible"
    if memory and memory.multi_instance:
        yield (
            one_instance,
            f"{shown} lies in {buffer}, whose {memory} has an instance on each of several physical devices "
            f"(device mask {memory.device_mask:#b})",
        )


def is_device_address(identifier: str, address: int, shown: object) -> Findings:
    buffer = buffer_at(address)
    if not buffer:
        yield identifier, f"{shown} lies in no buffer whose device address was retrieved"
    elif not buffer.is_backed:
        yield identifier, f"{shown} lies in {buffer}, which {about_memory(buffer)}"


@checks
def host_commands_are_enabled(
    call: vk.vkBuildMicromapsEXT
    | vk.vkCopyMicromapEXT
    | vk.vkCopyMemoryToMicromapEXT
    | vk.vkCopyMicromapToMemoryEXT
    | vk.vkWriteMicromapsPropertiesEXT,
) -> Findings:
    if not features.micromapHostCommands:
        yield HOST_FEATURE[type(call)], f"{show(call).device} was created without the micromapHostCommands feature"


@checks
def micromaps_are_enabled(
    call: vk.vkCreateMicromapEXT
    | vk.vkGetMicromapBuildSizesEXT
    | vk.vkDestroyMicromapEXT
    | vk.vkCmdBuildMicromapsEXT
    | vk.vkGetDeviceMicromapCompatibilityEXT,
) -> Findings:
    if not features.micromapEXT:
        yield FEATURE[type(call)], "the micromap feature of VK_EXT_opacity_micromap is not enabled"


@tracks
def created(call: vk.vkCreateMicromapEXT) -> None:
    micromap, info = call.pMicromap[0], call.pCreateInfo
    micromap.buffer, micromap.basis = info.buffer, info.buffer
    micromap.offset, micromap.size, micromap.type = info.offset, info.size, info.type
