"""The external formats of Android and QNX, which only the driver can name."""

from ... import Findings, checks, current, show, tracks, vk

UNHEARD_OF = {vk.VkExternalFormatANDROID: "externalFormat-01894", vk.VkExternalFormatQNX: "externalFormat-08956"}


@tracks
def android_format_found(call: vk.vkGetAndroidHardwareBufferPropertiesANDROID) -> None:
    if first := call.pProperties.find(vk.VkAndroidHardwareBufferFormatPropertiesANDROID):
        call.device.external_formats.add(first.externalFormat)
    if second := call.pProperties.find(vk.VkAndroidHardwareBufferFormatProperties2ANDROID):
        call.device.external_formats.add(second.externalFormat)


@tracks
def screen_format_found(call: vk.vkGetScreenBufferPropertiesQNX) -> None:
    if found := call.pProperties.find(vk.VkScreenBufferFormatPropertiesQNX):
        call.device.external_formats.add(found.externalFormat)


@checks
def was_handed_out(given: vk.VkExternalFormatANDROID | vk.VkExternalFormatQNX) -> Findings:
    """A device that has been told of none may have its formats from another device or process."""
    known = current.device.external_formats
    if given.externalFormat and len(known) and given.externalFormat not in known:
        yield (
            UNHEARD_OF[type(given)],
            f"{show(given).externalFormat} is none of the {len(known)} that {current.device} has reported of buffers",
        )
