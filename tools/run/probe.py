"""Asks the Vulkan loader, in a process of its own, whether a layer can be had in an environment."""

from __future__ import annotations

import ctypes
import subprocess
import sys
from collections.abc import Mapping

_NO_LOADER = "no loader"
_SUCCESS = "0"
_LAYER_NOT_PRESENT = "-6"
_INCOMPATIBLE_DRIVER = "-9"


class _InstanceCreateInfo(ctypes.Structure):
    _fields_ = (
        ("sType", ctypes.c_int),
        ("pNext", ctypes.c_void_p),
        ("flags", ctypes.c_uint32),
        ("pApplicationInfo", ctypes.c_void_p),
        ("enabledLayerCount", ctypes.c_uint32),
        ("ppEnabledLayerNames", ctypes.POINTER(ctypes.c_char_p)),
        ("enabledExtensionCount", ctypes.c_uint32),
        ("ppEnabledExtensionNames", ctypes.c_void_p),
    )


def obstacle(layer: str, environment: Mapping[str, str]) -> str | None:
    """What keeps a program from creating an instance with this layer, or None if nothing does."""
    command = [sys.executable, "-I", __file__, layer]
    try:
        done = subprocess.run(command, env=environment, stdin=subprocess.DEVNULL, capture_output=True, timeout=60)
    except subprocess.TimeoutExpired:
        return f"vkCreateInstance hangs with {layer}"
    _, answered, result = done.stdout.decode(errors="replace").rpartition("probe: ")
    result = result.partition("\n")[0]
    if not answered:
        return f"a program that creates an instance with {layer} ends with status {done.returncode}"
    return {
        _SUCCESS: None,
        _NO_LOADER: "there is no Vulkan loader (libvulkan.so.1) on this machine",
        _INCOMPATIBLE_DRIVER: "the Vulkan loader finds no driver; install one, or use --driver null",
        _LAYER_NOT_PRESENT: f"the Vulkan loader cannot find or load {layer}",
    }.get(result, f"vkCreateInstance fails with VkResult {result} under {layer}")


def _create_instance(layer: str) -> str:
    try:
        loader = ctypes.CDLL("libvulkan.so.1")
    except OSError:
        return _NO_LOADER
    names = (ctypes.c_char_p * 1)(layer.encode())
    info = _InstanceCreateInfo(sType=1, enabledLayerCount=1, ppEnabledLayerNames=names)
    instance = ctypes.c_void_p()
    result = loader.vkCreateInstance(ctypes.byref(info), None, ctypes.byref(instance))
    if instance:
        loader.vkDestroyInstance(instance, None)
    return str(result)


if __name__ == "__main__":
    print("probe:", _create_instance(sys.argv[1]), flush=True)
