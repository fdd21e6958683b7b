"""What an instance was created with. The runtime keeps it until Python starts: see runtime/opening.c."""

from __future__ import annotations

import contextlib
import os
import struct
from typing import NamedTuple

from ..vuids import vk
from ..vuids.api.bounds import MAX_CHAIN_LENGTH
from ..vuids.api.native import Skip
from ..vuids.api.views import read, read_text
from . import NAME
from .bridge import c_text, ffi, runtime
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


class Opening(NamedTuple):
    environment: dict[str, str]  # the variables that bear on settings
    folder: str  # the working one
    settings: dict[str, str]  # those of VK_EXT_layer_settings
    callbacks: list[Callback]  # those that hear of the instance's creation and destruction


def recalled(domain: int) -> Opening:
    opening, cursor = Opening({}, "", {}, []), runtime.pv_opening_of(domain)
    while record := ffi.string(cursor):
        cursor += len(record) + 1
        match os.fsdecode(record).split("=", 2):
            case "", "folder", folder:
                opening = opening._replace(folder=folder)
            case "", "setting", assignment:
                key, _, value = assignment.partition("=")
                opening.settings.setdefault(key, value)
            case "", "callback", numbers:
                function, user_data, is_report, severities, types = map(int, numbers.split())
                opening.callbacks.append(Callback(function, user_data, bool(is_report), severities, types))
            case name, *parts:
                opening.environment[name] = "=".join(parts)
    return opening


def keep_requested_settings(call: vk.vkCreateInstance, domain: int) -> None:
    """As far as the pNext chain can be read. The rules report the rest."""
    with contextlib.suppress(Skip):
        info = call.pCreateInfo.find(vk.VkLayerSettingsCreateInfoEXT)
        for _ in range(MAX_CHAIN_LENGTH):
            if not info:
                return
            _keep(info, domain)
            info = info.find(vk.VkLayerSettingsCreateInfoEXT)


def _keep(info: vk.VkLayerSettingsCreateInfoEXT, domain: int) -> None:
    with contextlib.suppress(Skip):
        for setting in info.pSettings:
            if setting.pLayerName == NAME:
                runtime.pv_add_to_opening(
                    domain, c_text(f"=setting={setting.pSettingName.lower()}={_as_text(setting)}")
                )


def _as_text(setting: vk.VkLayerSettingEXT) -> str:
    if setting.type not in _CODES or not 0 < setting.valueCount <= _MOST_VALUES:
        return ""
    layout = f"{setting.valueCount}{_CODES[setting.type]}"
    values = struct.unpack(layout, read(setting.raw.pValues, struct.calcsize(layout)))
    return ",".join(map(read_text if setting.type == vk.VK_LAYER_SETTING_TYPE_STRING_EXT else str, values))
