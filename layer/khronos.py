"""Hears the Khronos layer below us, for `pyvalidation run --khronos`. The callback is in runtime/below.c."""

from __future__ import annotations

import re
import struct

from ..vuids import vk
from ..vuids.api.context import Invocation
from ..vuids.api.driver import blank
from ..vuids.api.lifetime import lookup
from ..vuids.generated.commands import ENTRY_NAMES, HANDLE_OF_OBJECT_TYPE
from ..vuids.knowledge import identifiers
from .finding import ERROR, WARNING, Finding, Subject
from .messengers import SEVERITY_BITS, Memory

_EXTENSION = "VK_EXT_debug_utils"


def with_debug_utils(info: vk.VkInstanceCreateInfo, memory: Memory) -> int:
    """The address of a copy of the application's structure that enables the extension."""
    names = [memory.text(name) for name in dict.fromkeys([*info.ppEnabledExtensionNames, _EXTENSION])]
    members = {name: getattr(info.raw, name) for name in info._members}
    members |= {
        "enabledExtensionCount": len(names),
        "ppEnabledExtensionNames": memory.keep(struct.pack(f"{len(names)}Q", *names)),
    }
    return memory.keep(bytes(blank(vk.VkInstanceCreateInfo, **members)._data))


def finding_of(call: Invocation, severity: int, data: vk.VkDebugUtilsMessengerCallbackDataEXT) -> Finding:
    objects = []
    for each in data.pObjects:
        if handle_type := HANDLE_OF_OBJECT_TYPE.get(each.objectType):
            known = lookup(handle_type, each.objectHandle)
            objects.append(Subject(handle_type, each.objectHandle, known.name if known else each.pObjectName))
    # Its message repeats the identifier, the objects and the command, and ends by quoting the specification.
    message = re.sub(r"(?s)^.*?\| MessageID = \w+ \|\s*", "", data.pMessage, count=1)
    message = re.sub(r"^vk\w+\(\):\s*", "", message).partition("The Vulkan spec states:")[0].strip()
    return Finding(
        data.pMessageIdName,
        ERROR if severity & SEVERITY_BITS[ERROR] else WARNING,
        ENTRY_NAMES[call.entry] if call.arguments else "",
        "",
        message,
        tuple(objects),
        tuple(label.pLabelName for label in data.pCmdBufLabels),
        layer="khronos",
    )


def is_double(theirs: Finding, ours: list[Finding]) -> bool:
    """Whether we have reported the same of this call, perhaps under the identifier that has replaced theirs."""
    if any(_essence(theirs.vuid) == _essence(each.vuid) for each in ours):
        return True
    has_error = any(each.severity == ERROR for each in ours)
    return has_error and theirs.vuid.startswith("VUID-") and theirs.vuid not in identifiers.known()


def _essence(vuid: str) -> str:
    return vuid[-5:] if vuid[-5:].isdigit() else identifiers.spellings(vuid)[0]
