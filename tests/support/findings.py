"""Receives findings as an application does, through a VK_EXT_debug_utils messenger."""

import contextlib
import ctypes
import threading
from dataclasses import dataclass

from .structures import members_of, read, vk

_SEVERITIES = {
    vk.DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT: "warning",
    vk.DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT: "error",
}
_ADVICE = ("WARNING-", "Undefined-", "VALIDATION-SETTINGS")  # the Khronos layer's, on calls that are valid
_IDENTIFIER = members_of("VkDebugUtilsMessengerCallbackDataEXT")["pMessageIdName"].offset
_CALLBACK = ctypes.CFUNCTYPE(ctypes.c_uint32, ctypes.c_uint32, ctypes.c_uint32, ctypes.c_void_p, ctypes.c_void_p)


@dataclass(frozen=True)
class Finding:
    identifier: str
    severity: str
    message: str
    objects: list  # of VkDebugUtilsObjectNameInfoEXT

    def __str__(self):
        return f"{self.severity}: {self.identifier}\n  {self.message}"


class Reported(AssertionError):
    """A call gave findings, and no `gpu.expect` was waiting for them."""

    def __init__(self, command, findings):
        super().__init__("\n".join([f"{command} was reported:", *map(str, findings)]))
        self.command = command
        self.findings = findings


class _OfThread(threading.local):
    def __init__(self):
        self.findings = []


class Listener:
    def __init__(self):
        self.unclaimed = []  # every Reported, as one raised in another thread would not fail the test
        self.collected = None
        self.forward = False
        self.tap = None  # if set, it alone hears each identifier, quickly, and says whether to block the call
        self._thread = _OfThread()
        self._callback = _CALLBACK(self._receive)

    def messenger_info(self):
        return vk.DebugUtilsMessengerCreateInfoEXT(
            messageSeverity=sum(_SEVERITIES),
            messageType=0b111,  # general, validation, performance
            pfnUserCallback=ctypes.cast(self._callback, ctypes.c_void_p).value,
        )

    def _receive(self, severity, types, address, _user_data):
        if self.tap:
            identifier = ctypes.c_char_p.from_address(address + _IDENTIFIER).value or b""
            return identifier != b"Loader Message" and self.tap(identifier.decode())
        data = read("VkDebugUtilsMessengerCallbackDataEXT", address)
        if data.pMessageIdName == "Loader Message":
            return False
        if (data.pMessageIdName or "").startswith(_ADVICE):
            return False
        finding = Finding(data.pMessageIdName or "", _SEVERITIES[severity], data.pMessage, data.pObjects or [])
        self._thread.findings.append(finding)
        return self.stops([finding])

    def stops(self, findings):
        return not self.forward and any(finding.severity == "error" for finding in findings)

    def take(self):
        """What this thread's last call gave."""
        findings, self._thread.findings = self._thread.findings, []
        return findings

    def deliver(self, command, findings):
        if self.collected is not None:
            self.collected += findings
        elif findings:
            self.unclaimed.append(error := Reported(command, findings))
            raise error

    @contextlib.contextmanager
    def collecting(self, *, forward):
        before = self.collected, self.forward
        self.collected, self.forward = [], forward
        try:
            yield self.collected
        finally:
            self.collected, self.forward = before


listener = Listener()
