"""Debug messengers, object names and labels."""

from .. import tracks, vk
from ..api.lifetime import lookup
from ..generated.commands import HANDLE_OF_OBJECT_TYPE


@tracks
def messenger_created(call: vk.vkCreateDebugUtilsMessengerEXT) -> None:
    listener, info = call.pMessenger[0].listener, call.pCreateInfo
    listener.callback, listener.user_data = info.pfnUserCallback, info.pUserData
    listener.severities, listener.types = info.messageSeverity, info.messageType


@tracks
def object_named(call: vk.vkSetDebugUtilsObjectNameEXT) -> None:
    info = call.pNameInfo
    if subject := lookup(HANDLE_OF_OBJECT_TYPE[info.objectType], info.objectHandle):
        subject.name = info.pObjectName


@tracks
def label_opened(call: vk.vkCmdBeginDebugUtilsLabelEXT) -> None:
    call.commandBuffer.recording.labels.add().name = call.pLabelInfo.pLabelName


@tracks
def label_closed(call: vk.vkCmdEndDebugUtilsLabelEXT) -> None:
    labels = call.commandBuffer.recording.labels
    if labels:
        labels.remove(len(labels) - 1)
