"""A Vulkan client for tests, which calls through the real loader. README.md shows how to use it."""

from pyvalidation.tools.null_driver.hardware import Family, Heap, MemoryType

from . import pages
from .client import Handle, VulkanError
from .devices import Device
from .findings import Finding, Reported
from .gpu import Gpu, limits
from .programs import compile_c, loader_environment
from .rows import declared_identifiers, fires, row, rows, twin, up_to, valid
from .structures import Struct, changed, registry, vk

__all__ = [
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
    "limits",
    "loader_environment",
    "pages",
    "registry",
    "row",
    "rows",
    "twin",
    "up_to",
    "valid",
    "vk",
]
