"""Prepares the calls to the application's debug callbacks. The runtime makes them, holding no lock."""

from __future__ import annotations

import struct
from collections.abc import Iterator
from typing import Any, NamedTuple

from ..vuids import vk
from ..vuids.api.driver import blank
from ..vuids.api.native import WORD_MASK
from ..vuids.api.records import KINDS, Tracked
from ..vuids.generated.commands import OBJECT_TYPES
from ..vuids.state import Messenger, ReportCallback
from . import NAME
from .bridge import address_of, allocate, c_text, ffi
from .finding import ERROR, WARNING, Finding
from .message_numbers import message_number

_NOTICE = struct.Struct("11Q")  # a pv_notice
_VALIDATION = vk.VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT
SEVERITY_BITS = {
    ERROR: vk.VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
    WARNING: vk.VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT,
}
_REPORT_BITS = {ERROR: vk.VK_DEBUG_REPORT_ERROR_BIT_EXT, WARNING: vk.VK_DEBUG_REPORT_WARNING_BIT_EXT}


class Callback(NamedTuple):
    function: int
    user_data: int
    is_report: bool  # VK_EXT_debug_report, not VK_EXT_debug_utils
    severities: int
    types: int

    def wants(self, finding: Finding) -> bool:
        if self.is_report:
            return bool(self.function and self.severities & _REPORT_BITS[finding.severity])
        return bool(self.function and self.severities & SEVERITY_BITS[finding.severity] and self.types & _VALIDATION)


def callbacks_of(instance: Tracked) -> Iterator[Callback]:
    for each in instance.children(Messenger):
        yield Callback(each.callback, each.user_data, False, each.severities, each.types)
    for report in instance.children(ReportCallback):
        yield Callback(report.callback, report.user_data, True, report.flags, 0)


def _report_object_type(handle_type: str) -> int:
    words = "".join(f"_{letter}" if letter.isupper() else letter for letter in handle_type.removeprefix("Vk"))
    name = words.replace("_K_H_R", "_KHR").replace("_E_X_T", "_EXT").replace("_N_V", "_NV").upper()
    return getattr(vk, f"VK_DEBUG_REPORT_OBJECT_TYPE{name}_EXT", vk.VK_DEBUG_REPORT_OBJECT_TYPE_UNKNOWN_EXT)


class Memory:
    """Owns what C is given pointers to."""

    def __init__(self) -> None:
        self._kept: list[Any] = []

    def keep(self, data: bytes) -> int:
        if not data:
            return 0
        self._kept.append(ffi.new("char[]", data))
        return address_of(self._kept[-1])

    def text(self, text: str) -> int:
        return self.keep(c_text(text) + b"\0")


class Notices(Memory):
    """The callbacks that are due for one call."""

    def __init__(self) -> None:
        super().__init__()
        self.findings: list[Finding] = []
        self._rows: list[bytes] = []

    def add(self, callback: Callback, finding: Finding) -> None:
        arguments = [*(self._for_report if callback.is_report else self._for_messenger)(finding), callback.user_data]
        self._rows.append(_NOTICE.pack(callback.function, callback.is_report, *arguments, *[0] * (9 - len(arguments))))
        self.findings.append(finding)

    def publish(self) -> int:
        """Return the address of the array of pv_notice."""
        self._array, address = allocate(_NOTICE.size * (len(self._rows) + 1))
        self._array[: _NOTICE.size * len(self._rows)] = b"".join(self._rows)
        return address

    def refused(self) -> set[str]:
        """The identifiers for which a callback returned VK_TRUE."""
        rows = _NOTICE.iter_unpack(self._array)
        return {finding.vuid for finding, row in zip(self.findings, rows, strict=False) if row[-1]}

    def _for_report(self, finding: Finding) -> list[int]:
        kind, handle = next(((_report_object_type(each.type), each.handle) for each in finding.objects), (0, 0))
        texts = self.text(NAME), self.text(f"[{finding.vuid}] {finding.sentence}")
        return [_REPORT_BITS[finding.severity], kind, handle, 0, message_number(finding.vuid) & WORD_MASK, *texts]

    def _for_messenger(self, finding: Finding) -> list[int]:
        objects = [
            blank(
                vk.VkDebugUtilsObjectNameInfoEXT,
                objectType=OBJECT_TYPES[KINDS[subject.type]],
                objectHandle=subject.handle,
                pObjectName=self.text(subject.name) if subject.name else 0,
            )
            for subject in finding.objects
        ]
        labels = [blank(vk.VkDebugUtilsLabelEXT, pLabelName=self.text(label)) for label in finding.labels]
        data = blank(
            vk.VkDebugUtilsMessengerCallbackDataEXT,
            pMessageIdName=self.text(finding.vuid),
            messageIdNumber=message_number(finding.vuid),
            pMessage=self.text(finding.sentence),
            cmdBufLabelCount=len(labels),
            pCmdBufLabels=self.keep(b"".join(label._data for label in labels)),
            objectCount=len(objects),
            pObjects=self.keep(b"".join(each._data for each in objects)),
        )
        return [SEVERITY_BITS[finding.severity], _VALIDATION, self.keep(bytes(data._data))]
