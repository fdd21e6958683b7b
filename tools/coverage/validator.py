"""The statements that SPIRV-Tools decides: those that its library can cite."""

from __future__ import annotations

import re

from ...layer import spirv_tools

REASON = "Left to SPIRV-Tools, whose objection is reported as invalid SPIR-V and cites this identifier."


def cited() -> set[str]:
    library = spirv_tools.installed().read_bytes()
    return {match.decode() for match in re.findall(rb"\[(VUID-\w+-\w+-\d{5})\]", library)}
