"""A Vulkan driver that offers everything and draws nothing, for machines with no GPU and for tests."""

from pathlib import Path

MANIFEST = Path(__file__).resolve().parent / "generated" / "null_driver.json"
LIBRARY = MANIFEST.with_name("libvulkan_null.so")
