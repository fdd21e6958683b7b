"""Where a micromap lives, and the memory that commands read and write beside it."""

from ... import Findings, checks, features, show, tracks, vk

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
