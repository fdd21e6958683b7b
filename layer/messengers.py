"""Prepares the calls to the application's debug callbacks. The runtime makes them, holding no lock."""

from __future__ import annotations

import struct
import zlib
from typing import Any

from ..vuids import blank, vk
from ..vuids.api.records import KINDS
from ..vuids.generated.commands import OBJECT_TYPES
from ..vuids.state import Listener
from .bridge import address_of, allocate, c_text, ffi
from .finding import ERROR, Finding

_NOTICE = struct.Struct("11Q")  # a pv_notice


def severity_bit(finding: Finding) -> int:
    if finding.severity == ERROR:
        return vk.VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT
    return vk.VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT


def wants(listener: Listener, finding: Finding) -> bool:
    return bool(
        listener.severities & severity_bit(finding)
        and listener.types & vk.VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT
    )


class Notices:
    """Owns the memory of the callbacks' arguments until they have been made."""

    def __init__(self) -> None:
        self.findings: list[Finding] = []
        self._rows: list[bytes] = []
        self._kept: list[Any] = []

    def add(self, listener: Listener, finding: Finding) -> None:
        objects = [
            blank(
                vk.VkDebugUtilsObjectNameInfoEXT,
                objectType=OBJECT_TYPES[KINDS[subject.type]],
                objectHandle=subject.handle,
                pObjectName=self._text(subject.name) if subject.name else 0,
            )
            for subject in finding.objects
        ]
        labels = [blank(vk.VkDebugUtilsLabelEXT, pLabelName=self._text(label)) for label in finding.labels]
        data = blank(
            vk.VkDebugUtilsMessengerCallbackDataEXT,
            pMessageIdName=self._text(finding.vuid),
            messageIdNumber=zlib.crc32(c_text(finding.vuid)) >> 1,
            pMessage=self._text(finding.sentence),
            cmdBufLabelCount=len(labels),
            pCmdBufLabels=self._keep(b"".join(label._data for label in labels)),
            objectCount=len(objects),
            pObjects=self._keep(b"".join(each._data for each in objects)),
        )
        kind = vk.VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT
        arguments = [severity_bit(finding), kind, self._keep(bytes(data._data)), listener.user_data, 0, 0, 0, 0]
        self._rows.append(_NOTICE.pack(listener.callback, False, *arguments, 0))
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

    def _text(self, text: str) -> int:
        return self._keep(c_text(text) + b"\0")

    def _keep(self, data: bytes) -> int:
        if not data:
            return 0
        self._kept.append(ffi.new("char[]", data))
        return address_of(self._kept[-1])
