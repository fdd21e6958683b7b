"""The numbers by which guards name a check or a structure to Python."""

from __future__ import annotations

import zlib

from .. import vuids
from ..vuids.api.registration import Rule


def structure_number(name: str) -> int:
    return zlib.crc32(name.encode()) >> 1


def module_number(module: str) -> int:
    return zlib.crc32(module.encode()) & 0x7FFF


def rule_number(rule: Rule) -> int:
    """It names the module, so that no other need be imported. Two rules that share one are merely both run."""
    module = rule.function.__module__.removeprefix(vuids.__name__)
    return module_number(module) << 16 | zlib.crc32(rule.function.__name__.encode()) & 0xFFFF | 1
