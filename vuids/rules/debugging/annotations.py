"""Debug messengers and object names."""

from ... import tracks, vk
from ...api.lifetime import lookup
from ...generated.commands import HANDLE_OF_OBJECT_TYPE


@tracks
def messenger_created(call: vk.vkCreateDebugUtilsMessengerEXT) -> None:
    messenger, info = call.pMessenger[0], call.pCreateInfo
    messenger.callback, messenger.user_data = info.pfnUserCallback, info.pUserData
    messenger.severities, messenger.types = info.messageSeverity, info.messageType


@tracks
def report_callback_created(call: vk.vkCreateDebugReportCallbackEXT) -> None:
    report, info = call.pCallback[0], call.pCreateInfo
    report.callback, report.user_data, report.flags = info.pfnCallback, info.pUserData, info.flags


@tracks
def object_named(call: vk.vkSetDebugUtilsObjectNameEXT) -> None:
    info = call.pNameInfo
    if subject := lookup(HANDLE_OF_OBJECT_TYPE[info.objectType], info.objectHandle):
        subject.name = info.pObjectName
