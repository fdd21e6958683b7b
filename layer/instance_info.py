"""What an application asks of the layer in the pNext chain of VkInstanceCreateInfo."""

from __future__ import annotations

import contextlib
import struct
from collections.abc import Iterator

from ..vuids import vk
from ..vuids.api.native import Skip
from ..vuids.api.views import View, read, read_text
from ..vuids.knowledge.capabilities import chain_of
from . import NAME
from .messengers import Callback

_CODES = {
    vk.VK_LAYER_SETTING_TYPE_BOOL32_EXT: "I",
    vk.VK_LAYER_SETTING_TYPE_INT32_EXT: "i",
    vk.VK_LAYER_SETTING_TYPE_INT64_EXT: "q",
    vk.VK_LAYER_SETTING_TYPE_UINT32_EXT: "I",
    vk.VK_LAYER_SETTING_TYPE_UINT64_EXT: "Q",
    vk.VK_LAYER_SETTING_TYPE_FLOAT32_EXT: "f",
    vk.VK_LAYER_SETTING_TYPE_FLOAT64_EXT: "d",
    vk.VK_LAYER_SETTING_TYPE_STRING_EXT: "Q",
}
_MOST_VALUES = 100_000


def _chained(call: vk.vkCreateInstance) -> Iterator[View]:
    """As far as the chain can be read. The rules report the rest."""
    with contextlib.suppress(Skip):
        yield from chain_of(call.pCreateInfo)


def _as_text(setting: vk.VkLayerSettingEXT) -> str:
    if setting.type not in _CODES or not 0 < setting.valueCount <= _MOST_VALUES:
        return ""
    layout = f"{setting.valueCount}{_CODES[setting.type]}"
    values = struct.unpack(layout, read(setting.raw.pValues, struct.calcsize(layout)))
    return ",".join(map(read_text if setting.type == vk.VK_LAYER_SETTING_TYPE_STRING_EXT else str, values))


def requested_settings(call: vk.vkCreateInstance) -> dict[str, str]:
    settings: dict[str, str] = {}
    for structure in _chained(call):
        with contextlib.suppress(Skip):
            for setting in structure.pSettings if isinstance(structure, vk.VkLayerSettingsCreateInfoEXT) else ():
                if setting.pLayerName == NAME:
                    settings.setdefault(setting.pSettingName.lower(), _as_text(setting))
    return settings


def chained_callbacks(call: vk.vkCreateInstance) -> list[Callback]:
    """Those that hear of the instance's creation and destruction."""
    callbacks = []
    for info in _chained(call):
        if isinstance(info, vk.VkDebugUtilsMessengerCreateInfoEXT):
            callbacks.append(
                Callback(info.pfnUserCallback, info.pUserData, False, info.messageSeverity, info.messageType)
            )
        elif isinstance(info, vk.VkDebugReportCallbackCreateInfoEXT):
            callbacks.append(Callback(info.pfnCallback, info.pUserData, True, info.flags, 0))
    return callbacks
