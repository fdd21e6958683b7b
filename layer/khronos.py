"""Hears the Khronos layer below us, for `pyvalidation run --khronos`. The callback is in runtime/below.c."""

from __future__ import annotations

import re

from ..vuids import vk
from ..vuids.api.lifetime import lookup
from ..vuids.generated.commands import HANDLE_OF_OBJECT_TYPE
from ..vuids.knowledge import identifiers
from .finding import ERROR, WARNING, Finding, Subject
from .messengers import SEVERITY_BITS

# Its names for what the specification has no identifier for, beside ours.
_OUR_NAMES = {
    "UNASSIGNED-API-Version-Violation": "PY-missing-extension",
    "UNASSIGNED-GeneralParameterError-ExtensionNotEnabled": "PY-missing-extension",
}


def finding_of(command: str, severity: int, data: vk.VkDebugUtilsMessengerCallbackDataEXT) -> Finding:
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
        command,
        "",
        message,
        tuple(objects),
        tuple(label.pLabelName for label in data.pCmdBufLabels),
        layer="khronos",
    )


def is_double(theirs: Finding, ours: list[Finding]) -> bool:
    """Whether we have reported the same of this call. An identifier that we do not know may be newer than ours."""
    reported = {_essence(vuid) for each in ours for vuid in (each.vuid, identifiers.cited(each.message)) if vuid}
    return _essence(_OUR_NAMES.get(theirs.vuid, theirs.vuid)) in reported


def _essence(vuid: str) -> str:
    return vuid[-5:] if vuid[-5:].isdigit() else identifiers.spellings(vuid)[0]
