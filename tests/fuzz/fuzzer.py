"""Stands between a scenario and the loader, and makes mutants of the scenario's calls."""

import contextlib
import ctypes
import functools
import struct
import threading
from collections import Counter

from tests.support import Device, Gpu, interpreter, registry, vk
from tests.support.gpu import _prepare_driver
from tests.support.specimens import Specimens

from .mutations import Mutator
from .slots import Region, Slots
from .volleys import Volley, guards_alone

_WAITS = ("vkWaitForFences", "vkWaitSemaphores", "vkQueueWaitIdle", "vkDeviceWaitIdle")
# The loader frees these even if the layer refuses the call, so the call can be made only once.
_FINAL = ("vkDestroyDevice", "vkDestroyInstance")
# The loader reads their arrays and chains before any layer does, and they are slow.
_OPENING = ("vkCreateDevice", "vkCreateInstance")
# It follows these handles.
_LOADERS_OWN = (
    "VkInstance",
    "VkPhysicalDevice",
    "VkSurfaceKHR",
    "VkDebugReportCallbackEXT",
    "VkDebugUtilsMessengerEXT",
)
_FAILURE = vk.ERROR_OUT_OF_HOST_MEMORY
_MUTATIONS_IN_A_CALL = (1, 1, 1, 1, 1, 1, 2, 2, 2, 3, 4, 8)
_BURST = 50  # calls of a volley that are treated alike


class FuzzedGpu(Gpu):
    fuzzer = None

    @functools.cached_property
    def specimens(self):
        return Specimens(self)

    def must_stay_native(self, command):
        return False

    def function(self, name):
        function = super().function(name)
        if not self.fuzzer or threading.current_thread() is not threading.main_thread():
            return function
        return functools.partial(self.fuzzer.call, registry.commands[registry.aliases.get(name, name)], function)


class Fuzzer:
    """Serves a row as its pool of devices. `record` is told of every call and of what came of it."""

    layer = "py"

    def __init__(self, random, gpu, foreign, watchdog, record, volley):
        self.random, self.watchdog, self.record = random, watchdog, record
        self.guards, self.driver = gpu.guards, gpu.driver
        self._volley = 0 if gpu.guards == "off" else volley
        self.region = Region()
        self.mutator = Mutator(random, self.region, foreign)
        self._gpus = [self._adopt(gpu)]
        self._progress = ctypes.c_uint64.in_dll(watchdog, "progress")
        self._blocks, self._heard = False, []
        self.plan()

    def plan(self, mutants=(), *, on_findings=0, disturbance=0.0):
        """How many mutants each call of a command gets, or a call that is reported; how often one replaces a call."""
        self._mutants, self._on_findings, self._disturbance = dict(mutants), on_findings, disturbance
        self.called, self.focus = Counter(), None  # the focus: the first call that was reported, or else the last
        self._was_reported = False
        self.mutator.renew()

    def _adopt(self, gpu):
        gpu.fuzzer, gpu.arena, gpu.first_arena = self, self.region, gpu.arena
        return gpu

    @contextlib.contextmanager
    def gpu(self, config=None):
        """What earlier scenarios left on the device stays."""
        config = config or Device()
        self._gpus = [each for each in self._gpus if each.destroyed.isdisjoint((each.device, each.instance))]
        _prepare_driver(config)
        gpu = next((each for each in self._gpus if each.config == config), None)
        if not gpu:
            self.record.announce("the creation of a device")
            self._gpus.append(gpu := self._adopt(FuzzedGpu(config, "py", self.guards)))
        self._scenario_start = self.region.cursor
        yield gpu

    def hear(self, identifier):
        self._heard.append(identifier)
        return self._blocks

    def call(self, command, function, *words):
        name = command.name
        self.called[name] += 1
        self.focus = self.focus if self._was_reported else name
        if self._disturbance or name in self._mutants:
            call = _Call(self, command, function, words)
            self._make_mutants(call, self._mutants.get(name, self.random.random() < 0.3))
            if self.random.random() < self._disturbance:
                return self._replace(call)
        result = self._make(name, function, words, blocks=True)
        if self._heard and not self._was_reported and self._on_findings:
            self._was_reported, heard = True, self._heard
            self._make_mutants(_Call(self, command, function, words), self._on_findings)
            self._heard = heard
        # A numbered statement is about values. With another one broken, the driver may follow a bad pointer.
        if self._heard and name not in _FINAL and all(each[-5:].isdigit() for each in self._heard):
            return self._make(name, function, words, blocks=False)
        return result

    def _replace(self, call):
        """The scenario goes on with whatever the mutant created or changed."""
        changes = [self.mutator.mutate(self.random.choice(call.plain)) for _ in range(2 if call.plain else 0)]
        return self._make(call.name, call.function, call.words(), changes, blocks=False)

    def _make_mutants(self, call, count):
        count = 0 if call.name in _FINAL else count // 4 if call.name in _OPENING else count
        if not count or not (call.plain or call.shaping):
            return
        kinds = [each for each in (call.plain, call.plain, call.plain, call.shaping) if each]
        for _ in range(count):
            with self._undoing():
                pick = self.random.choice
                slots = [pick(pick(kinds)) for _ in range(pick(_MUTATIONS_IN_A_CALL))]
                slots.sort(key=lambda slot: slot.shapes)  # a copy of an array takes the other changes along
                changes = [self.mutator.mutate(slot) for slot in slots]
                blocks, forced = self._way(call, is_wild=slots[-1].shapes)
                self._make(call.name, call.function, call.words(), changes, blocks=blocks, forced=forced)
        if self._volley and count > 1 and call.name not in _OPENING:
            with self._undoing() as original, guards_alone(lambda: self._blocks):
                self._fire_volley(call, kinds, count * self._volley, original)

    def _fire_volley(self, call, kinds, count, original):
        """Finding a mutation costs more than a call that stays in C. So a few are combined in many ways."""
        patches = []
        for slots in kinds:
            for _ in range(count // 40 + 1):
                patches.append(self.mutator.patch(self.random.choice(slots)))
                _put_back(*original)
        patches.sort()
        volley = Volley(self.watchdog, call, patches, original, self.record.patches)
        every = range(len(patches))
        tame = [each for each in every if not patches[each].shapes] or every
        for _ in range(count // _BURST):
            pool = self.random.choice((tame, tame, every))
            self._blocks, forced = self._way(call, is_wild=any(patches[each].shapes for each in pool))
            with self._answering(call.name, forced), self.record.burst(call.name, _BURST, self._blocks):
                volley.fire(self.random, pool, _BURST)
            self._blocks = False
            self.record.end((), interpreter.take_faults())

    @contextlib.contextmanager
    def _undoing(self):
        """Gives the arguments' address and bytes. What mutations have allocated lasts to the end."""
        region = self.region
        cursor, known = region.cursor, len(region.sizes)
        yield (original := (cursor, ctypes.string_at(cursor, self._scenario_start - cursor)))
        _put_back(*original)
        region.cursor = cursor
        while len(region.sizes) > known:
            region.sizes.popitem()

    def _way(self, call, *, is_wild):
        """Whether a reported mutant is blocked, and what the null driver answers in place of following its pointers."""
        if is_wild and not call.is_direct:  # the loader would use the outputs
            return True, _FAILURE
        way = self.random.random()
        return way < 0.6, vk.SUCCESS if is_wild else _FAILURE if way > 0.9 else None

    @contextlib.contextmanager
    def _answering(self, name, forced):
        forced = vk.SUCCESS if forced is None and name in _WAITS else forced
        if forced is not None:
            self.driver.fail(name, forced, times=_BURST)
        yield
        if forced is not None:
            self.driver.fail(name, forced, times=0)

    def _make(self, name, function, words, changes=(), *, blocks, forced=None):
        self._blocks, self._heard = blocks, []
        with self._answering(name, forced), self.record.call(name, changes, blocks):
            self._progress.value += 1
            result = function(*words)
            self._progress.value += 1
        self._blocks = False
        self.record.end(self._heard if changes else (), interpreter.take_faults())
        return result


def _put_back(address, content):
    ctypes.memmove(address, content, len(content))


class _Call:
    """A call's arguments as words in the region, and their slots."""

    def __init__(self, fuzzer, command, function, words):
        self.name, self.function = command.name, function
        self._format = "".join("f4x" if p.type == "float" and not p.pointers else "Q" for p in command.params)
        bits = (
            w if p.type == "float" and not p.pointers else w % (1 << 64)
            for p, w in zip(command.params, words, strict=True)
        )
        self.address = fuzzer.region.holding(struct.pack(self._format, *bits))
        self.word_count = len(words)
        self.floats = sum(1 << i for i, p in enumerate(command.params) if p.type == "float" and not p.pointers)
        self.is_direct = fuzzer.watchdog.is_the_layers(function)
        slots = Slots(fuzzer.region, command.name, self.address)
        fuzzer.mutator.learn(slots)
        slots = [slot for slot in slots if self._reaches_the_layer(slot)]
        # The first argument is a pointer, too.
        self.plain = [slot for slot in slots if not slot.shapes and slot.address != self.address]
        self.shaping = [slot._replace(shapes=True) for slot in slots if slot.shapes or slot.address == self.address]

    def _reaches_the_layer(self, slot):
        if self.name in _OPENING and slot.shapes:
            return False
        return self.is_direct or not (
            slot.address == self.address or slot.type in _LOADERS_OWN or slot.kind == "callback"
        )

    def words(self):
        return struct.unpack(self._format, ctypes.string_at(self.address, struct.calcsize(self._format)))
