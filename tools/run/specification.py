"""Links to the specification, and quotes it from a `validusage.json` that the machine has."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Mapping
from pathlib import Path

from .errors import Refusal
from .files import read_text

_PAGES = "https://docs.vulkan.org/refpages/latest/refpages/source"
_THREADING = "https://docs.vulkan.org/spec/latest/chapters/fundamentals.html#fundamentals-threadingbehavior"
_DEPENDENCIES = "https://docs.vulkan.org/spec/latest/chapters/synchronization.html#synchronization-dependencies"
# VK_NVX_device_generated_commands has no pages any more; this is the last version that describes it.
_RETIRED = "https://github.com/KhronosGroup/Vulkan-Docs/tree/v1.2.134"
_RETIRED_OWNER = re.compile(r"\w*(Object|Commands)\w*NVX")
# What older files have left of the specification's own markup.
_MACRO = re.compile(r"\b(?:[defpst](?:name|link|text)|basetype|apiext|code):(?=\w)")
_ATTRIBUTES = {
    "{ExecutionMode}": "Execution Mode",
    "{ExecutionModel}": "Execution Model",
    "{StorageClass}": "Storage Class",
    "{YCbCr}": "YCbCr",
    "{times}": "*",
    "{leq}": "<=",
    "{geq}": ">=",
    "{lceil}": "⌈",
    "{rceil}": "⌉",
    "{lfloor}": "⌊",
    "{rfloor}": "⌋",
}


def link(vuid: str) -> str | None:
    if vuid.startswith("UNASSIGNED-Threading-"):
        return _THREADING
    if vuid.startswith("SYNC-HAZARD-"):
        return _DEPENDENCIES
    match = re.fullmatch(r"VUID-(\w+)-[\w:.-]+", vuid, re.ASCII)
    if not match:
        return None
    return _RETIRED if _RETIRED_OWNER.fullmatch(match[1]) else f"{_PAGES}/{match[1]}.html#{vuid}"


def installed(environment: Mapping[str, str] = os.environ) -> Path | None:
    """The `validusage.json` of the Vulkan SDK, or else of the distribution."""
    sdk = [f"{environment['VULKAN_SDK']}/share"] if environment.get("VULKAN_SDK") else []
    shared = (environment.get("XDG_DATA_DIRS") or "/usr/local/share:/usr/share").split(":")
    candidates = (Path(folder, "vulkan", "registry", "validusage.json") for folder in (*sdk, *shared))
    return next((path for path in candidates if os.path.isfile(path)), None)


class Statements:
    """The valid usage statements of one `validusage.json`."""

    def __init__(self, path: Path) -> None:
        try:
            document = json.loads(read_text(path))
            self.version = str(document["version info"]["api version"])
            self._markup = {
                statement["vuid"]: str(statement["text"])
                for owner in document["validation"].values()
                for statements in owner.values()
                for statement in statements
            }
        except json.JSONDecodeError as error:
            raise Refusal(f"{path}:{error.lineno}: not valid JSON: {error.msg}") from None
        except (LookupError, TypeError, AttributeError):
            raise Refusal(f"{path} is not the specification's validusage.json") from None

    @property
    def identifiers(self) -> list[str]:
        return list(self._markup)

    def quote(self, vuid: str) -> str | None:
        """The statement as plain text, with the version that it is from, which may be older than our rules."""
        markup = self._markup.get(vuid)
        if markup is None:
            return None
        import html  # slow to import, and a clean run does without

        text = html.unescape(re.sub(r"<[^>]*>", "", markup.replace("<sup>", "^")))
        text = re.sub(r"{\w+}", lambda name: _ATTRIBUTES.get(name[0], name[0]), _MACRO.sub("", text))
        return f"{' '.join(text.split())} (Vulkan {self.version})"
