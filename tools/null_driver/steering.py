"""Steers the null driver of this process, for tests. See docs/null-driver.md."""

from __future__ import annotations

import ctypes
import itertools
import struct
from collections.abc import Iterable, Iterator, Sequence
from ctypes import byref, c_bool, c_char_p, c_int, c_size_t, c_uint64, c_void_p
from typing import Any

from . import LIBRARY

_OPERATION_DEFERRED = 1000268002
_MAX_ARGUMENTS = 32
_PATIENCE_NS = 10 * 10**9

_EXPORTS: dict[str, tuple[Any, ...]] = {  # name -> result, parameters
    "reset": (None,),
    "force": (c_bool, c_char_p, c_int, c_uint64, c_uint64),
    "arrivals": (c_bool, c_char_p, c_void_p, c_size_t),
    "pause": (c_bool, c_char_p),
    "await_pause": (c_bool, c_uint64),
    "control": (c_bool, c_char_p, c_uint64),
    "hold": (None, c_bool),
    "release": (None, c_uint64),
    "complete": (c_bool, c_uint64, c_int),
    "offer": (c_bool, c_char_p, c_bool),
    "field": (c_void_p, c_char_p, c_int, c_void_p),
    "override_format": (c_bool, c_int, c_char_p, c_char_p),
    "format_features": (None, c_int, c_void_p),
    "live_objects": (c_size_t,),
}


class Steering:
    """The driver is one for the whole process, so all objects of this class steer the same one."""

    def __init__(self) -> None:
        library = ctypes.CDLL(str(LIBRARY))
        self._exports = {name: library[f"null_driver_{name}"] for name in _EXPORTS}
        for name, (result, *parameters) in _EXPORTS.items():
            self._exports[name].restype, self._exports[name].argtypes = result, parameters
        self.reset()

    def _by_name(self, export: str, name: str, *arguments: object) -> None:
        if not self._exports[export](name.encode(), *arguments):
            raise KeyError(f"the null driver does not know {name}")

    def reset(self) -> None:
        """Undo all steering and forget what arrived. Held work finishes, and objects stay."""
        self._exports["reset"]()
        self._resizes = 0
        self.hardware_changed = False  # then a layer may hold stale answers

    # Results

    def fail(self, command: str, result: int, *, times: int = 1, only: Iterable[int] = ()) -> None:
        """Make the next calls return a result and do nothing. In a batch creation, `only` these elements fail."""
        self._by_name("force", command, result, times, sum(1 << index for index in set(only)))

    def defer(self, command: str) -> None:
        """Leave the next call pending, until a join that is not made to fail, or `complete`."""
        self.fail(command, _OPERATION_DEFERRED)

    def complete(self, operation: int, result: int = 0) -> None:
        """Finish a deferred operation unseen, as another thread would."""
        if not self._exports["complete"](operation, result):
            raise KeyError(f"{operation:#x} is not a deferred operation")

    def lose_device(self) -> None:
        self._control(device_lost=1)

    def repeat_handle(self, times: int = 1) -> None:
        """Give the newest object's handle again to the next creations of its type."""
        self._control(repeat_handle=times)

    def drop_reservations(self) -> None:
        """Make a reserving unmap succeed without keeping the range."""
        self._control(drop_reservations=1)

    def reject_micromaps(self) -> None:
        """Call every serialized micromap and acceleration structure incompatible."""
        self._control(foreign_micromaps=1)

    def set_data_graphs(self, **switches: bool) -> None:
        """They are `foreign_engines`, `no_default_engine` and `plain_optical_flow`, without hints and costs."""
        self._control(**switches)

    # Time

    def hold(self) -> None:
        """Keep submissions pending from now on."""
        self._exports["hold"](True)

    def release(self, count: int | None = None) -> None:
        """Let the oldest `count` held submissions finish, or all of them and stop holding."""
        if count is None:
            self._exports["hold"](False)
        else:
            self._exports["release"](count)

    def pause(self, command: str) -> None:
        """Keep the next call of a command inside the driver until `resume`."""
        self._by_name("pause", command)

    def await_pause(self) -> None:
        if not self._exports["await_pause"](_PATIENCE_NS):
            raise TimeoutError("no thread reached the paused command")

    def resume(self) -> None:
        self._control(paused_calls=0)

    # What arrived

    def _arrivals(self, command: str) -> list[int]:
        words = (c_uint64 * (1 + _MAX_ARGUMENTS))()
        self._by_name("arrivals", command, words, len(words))
        return list(words)

    def calls(self, command: str) -> int:
        """How often a command arrived, under any of its names."""
        return self._arrivals(command)[0]

    def arguments(self, command: str) -> list[int]:
        """The last call's arguments as 64-bit words, padded with zeros. A float is given by its bits."""
        return self._arrivals(command)[1:]

    def live_objects(self) -> int:
        return int(self._exports["live_objects"]())

    # The hardware

    def offer(self, name: str, offered: bool = True) -> None:
        """Show or hide an extension, or one name of a command."""
        self.hardware_changed = True
        self._by_name("offer", name, offered)

    def offer_first_revisions(self) -> None:
        """Report a specVersion of 1 for every extension."""
        self.hardware_changed = True
        self._control(first_revisions=1)

    def split_group(self) -> None:
        """Put each GPU in a device group of its own."""
        self.hardware_changed = True
        self._control(split_group=1)

    def _places(self, name: str) -> Iterator[tuple[int, struct.Struct]]:
        layout = c_char_p()
        for nth in itertools.count():
            address = self._exports["field"](name.encode(), nth, byref(layout))
            if not address and not nth:
                raise KeyError(f"no limit, property or feature is called {name}")
            if not address:
                return
            yield address, struct.Struct(layout.value or b"")

    def limit(self, name: str) -> Any:
        """A limit, property or feature. An array or extent is a tuple."""
        address, layout = next(self._places(name))
        values = layout.unpack(ctypes.string_at(address, layout.size))
        return values[0] if len(values) == 1 else values

    def set_limit(self, name: str, value: float | Sequence[float]) -> None:
        """Change a limit, property or feature in every structure that has it."""
        self.hardware_changed = True
        self._write(name, value)

    def _write(self, name: str, value: float | Sequence[float]) -> None:
        for address, layout in self._places(name):
            ctypes.memmove(address, layout.pack(*value if isinstance(value, Sequence) else (value,)), layout.size)

    def _override_format(self, vk_format: int, features: bytes | None, limits: bytes | None) -> None:
        self.hardware_changed = True
        if not self._exports["override_format"](vk_format, features, limits):
            raise OverflowError("too many formats are overridden")

    def set_format_features(self, vk_format: int, *, add: int = 0, remove: int = 0) -> None:
        """Change the features of a format, for both tilings and for buffers."""
        features = (c_uint64 * 3)()
        self._exports["format_features"](vk_format, features)
        self._override_format(vk_format, struct.pack("3Q", *(each & ~remove | add for each in features)), None)

    def set_image_format(
        self,
        vk_format: int,
        *,
        supported: bool = True,
        maxExtent: tuple[int, int, int] = (2048, 2048, 2048),
        maxMipLevels: int = 12,
        maxArrayLayers: int = 256,
        sampleCounts: int = 0xF,
        maxResourceSize: int = 1 << 40,
    ) -> None:
        """Give one answer to every image format query about a format."""
        limits = struct.pack("6IQ", *maxExtent, maxMipLevels, maxArrayLayers, sampleCounts, maxResourceSize)
        self._override_format(vk_format, None, limits if supported else bytes(len(limits)))

    def set_memory_requirements(
        self, *, size: int = 0, alignment: int = 0, memory_type_bits: int = 0, requires_dedicated: bool = False
    ) -> None:
        """Override those of every buffer and image. Zero leaves a value alone."""
        self._control(
            size=size, alignment=alignment, memory_type_bits=memory_type_bits, requires_dedicated=requires_dedicated
        )

    def set_external_support(
        self, *, exports: bool = True, imports: bool = True, dedicated_only: bool = False, compatible: int = 0
    ) -> None:
        """Say what external memory, fences and semaphores can do. `compatible` handle types go with any other."""
        self.hardware_changed = True
        self._control(no_export=not exports, no_import=not imports)
        self._control(dedicated_only=dedicated_only, compatible_handle_types=compatible)

    def set_video(self, structure: str, **members: float | Sequence[float]) -> None:
        """Change one structure of the video capabilities, for the sessions that are yet to be created."""
        for name, value in members.items():
            self._write(f"{structure}.{name}", value)

    # Surfaces

    def set_surfaces(self, **members: float | Sequence[float]) -> None:
        """Change what surfaces and the display report, by the names of the members."""
        for name, value in members.items():
            self._write(name, value)

    def resize_surfaces(self, width: int, height: int) -> None:
        """From now on only this extent is allowed, and the swapchains that exist are out of date."""
        size = width, height
        self.set_surfaces(currentExtent=size, minImageExtent=size, maxImageExtent=size)
        self._resizes += 1
        self._control(resizes=self._resizes)

    def lose_surfaces(self) -> None:
        self._control(surfaces_lost=1)

    def refuse_presentation(self, *families: int) -> None:
        """These queue families cannot present, or with no argument none can."""
        self._control(unable_families=sum(1 << family for family in families or range(64)))

    def hide_present_mode(self, mode: int) -> None:
        self._control(missing_present_mode=mode + 1)

    def _control(self, **values: int) -> None:
        for name, value in values.items():
            self._by_name("control", name, value)
