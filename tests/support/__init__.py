"""A Vulkan client for tests, which calls through the real loader. README.md shows how to use it."""

from pyvalidation.tools.null_driver.hardware import Family, Heap, MemoryType

from . import pages
from .client import Handle, VulkanError
from .devices import PORTABLE, Device, format_lacking
from .findings import Finding, Reported
from .gpu import Gpu, limits
from .programs import compile_c, loader_environment
from .rows import declared_identifiers, fires, of_kind, row, rows, twin, up_to, valid
from .structures import Struct, changed, registry, vk

__all__ = [
    "PORTABLE",
    "Device",
    "Family",
    "Finding",
    "Gpu",
    "Handle",
    "Heap",
    "MemoryType",
    "Reported",
    "Struct",
    "VulkanError",
    "changed",
    "compile_c",
    "declared_identifiers",
    "fires",
    "format_lacking",
    "limits",
    "loader_environment",
    "of_kind",
    "pages",
    "registry",
    "row",
    "rows",
    "twin",
    "up_to",
    "valid",
    "vk",
]
