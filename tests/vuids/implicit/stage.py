"""The devices that generated calls are made on, and the state that each command needs. Numbered statements are off."""

import contextlib
import ctypes
import functools
import json
import os
import re
from pathlib import Path

from pyvalidation import layer
from pyvalidation.tools.builder.workspace import C_SOURCES, RUNTIME
from pyvalidation.tools.null_driver.hardware import Family
from tests.support import Device, Gpu, compile_c, registry, vk
from tests.support.findings import listener
from tests.support.gpu import _prepare_driver
from tests.support.specimens import IMPLICIT_ONLY, Specimens, handle_members

MEDDLER = "VK_LAYER_TEST_meddler"
_CONSUMES = re.compile(r"vk(Destroy|Free|ReleasePerformance|ResetDescriptorPool|ResetCommandPool)")


def _before_maintenance5(driver):
    """From then on, a query may be given any value."""
    driver.set_limit("apiVersion", 1 << 22 | 3 << 12)
    driver.offer("VK_KHR_maintenance5", False)


class _Unwatched(Gpu):
    def must_stay_native(self, command):
        return False


class _Meddled(_Unwatched):
    def instance_info(self, **changes):
        info = super().instance_info(**changes)
        info["ppEnabledLayerNames"] = [MEDDLER, *info["ppEnabledLayerNames"]]
        return info


def unheard():
    """For preparations that are themselves wrong."""
    return listener.collecting(forward=True)


class Stage:
    def __init__(self, folder, guards):
        self.folder, self.guards, self._gpus = folder, guards, []

    def _open(self, kind=_Unwatched, settings=IMPLICIT_ONLY, **config):
        config = Device(settings=settings, **config)
        _prepare_driver(config)
        self._gpus.append(gpu := kind(config, "py", self.guards))
        gpu.driver.reset()
        return Specimens(gpu)

    @functools.cached_property
    def usual(self):
        return self._open()

    @functools.cached_property
    def unfiltered(self):
        """With the numbered statements."""
        return self._open(settings={})

    @functools.cached_property
    def foreign(self):
        """Of another instance."""
        return self._open()

    @functools.cached_property
    def strict(self):
        return self._open(steer=_before_maintenance5, api=(1, 3), without="VK_KHR_maintenance5")

    @functools.cached_property
    def queueless(self):
        return self._open(queues=False)

    @functools.cached_property
    def meddled(self):
        flags = "-shared", "-fPIC", "-Wl,-z,nodelete", f"-I{RUNTIME}", f"-I{C_SOURCES}"
        library = compile_c(Path(__file__).with_name("meddler.c"), self.folder, *flags, name="meddler.so")
        manifest = {"name": MEDDLER, "type": "GLOBAL", "library_path": str(library), "description": "For tests"}
        manifest |= {"api_version": ".".join(map(str, registry.version)), "implementation_version": "1"}
        (self.folder / "meddler.json").write_text(json.dumps({"file_format_version": "1.2.0", "layer": manifest}))
        self._meddler = ctypes.CDLL(str(library))
        return self._open(
            _Meddled, IMPLICIT_ONLY | {"VK_LAYER_PATH": f"{self.folder}{os.pathsep}{layer.MANIFEST.parent}"}
        )

    @contextlib.contextmanager
    def substituting(self, command, handle):
        variable = ctypes.c_uint64.in_dll(self._meddler, "substitute" + "_at_creation" * (command == "vkCreateDevice"))
        variable.value = handle
        try:
            yield
        finally:
            variable.value = 0

    @functools.cached_property
    def _holders(self):
        import elftools  # noqa: F401 (without it, the layer would merely say less)

        chained = (name for name, structure in registry.structs.items() if structure.extends)
        functions = (f"void hold_{name}(void (*use)(void *)) {{ {name} link; use(&link); }}" for name in chained)
        source = "\n".join(['#include "vulkan.h"', *functions])
        return ctypes.CDLL(str(compile_c(source, self.folder, "-shared", "-fPIC", name="holders.so")))

    def holding(self, structure, use):
        """Call `use` with the address of a local variable of a C function, and give its result."""
        results = []
        callback = ctypes.CFUNCTYPE(None, ctypes.c_uint64)(lambda address: results.append(use(address)))
        getattr(self._holders, f"hold_{structure}")(callback)
        return results[0]

    def ready(self, command_name, specimens=None, *, family=Family.UNIVERSAL, wrong=""):
        """Specimens for a command, with a command buffer in the state that it needs, but for the `wrong` kind."""
        command = registry.commands[command_name]
        dispatcher = registry.dispatcher(command)
        specimens = specimens or (self.strict if dispatcher == "VkPhysicalDevice" else self.usual)
        if _CONSUMES.match(command_name):
            return self._doomed(command_name, specimens)
        if dispatcher != "VkCommandBuffer":
            return specimens
        gpu = specimens.gpu
        level = (command.levels or ("either",))[0]
        secondary = (level != "primary") != (wrong == "bufferlevel")
        pool = gpu.command_pool(family) if family else specimens.object("VkCommandPool")
        begins = wrong != "recording" and command_name != "vkBeginCommandBuffer"
        commands = (gpu.recording if begins else gpu.command_buffer)(secondary=secondary, pool=pool)
        specimens = specimens.having(VkCommandBuffer=commands)
        with unheard():
            self._enter_scopes(command, specimens, wrong)
        return specimens

    @staticmethod
    def _doomed(command_name, specimens):
        """Objects that no later call needs."""
        specimens = Specimens(specimens.gpu)
        victim = handle_members(command_name)[-1].type
        return specimens.having(**{victim: specimens.create(victim)})

    @staticmethod
    def _enter_scopes(command, specimens, wrong):
        gpu, commands = specimens.gpu, specimens.object("VkCommandBuffer")
        if wrong == "suspended":
            gpu.vkCmdBeginRendering(commands, flags=vk.RENDERING_SUSPENDING_BIT)
            gpu.vkCmdEndRendering(commands)
        if (command.video_coding == "inside") != (wrong == "videocoding"):
            gpu.vkCmdBeginVideoCodingKHR(commands, specimens.members("VkVideoBeginCodingInfoKHR"))
        if (command.render_pass == "inside") != (wrong == "renderpass"):
            gpu.in_render_pass(commands, specimens.object("VkFramebuffer"))

    def close(self):
        for gpu in self._gpus:
            gpu.created.clear()  # they go with the device
            gpu.close()
