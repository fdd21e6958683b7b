"""Runs a few seeds in a forked process, so that a crash ends no more than one seed, and says whose crash it was."""

import contextlib
import ctypes
import dataclasses
import faulthandler
import gc
import json
import mmap
import os
import random
import re
import tempfile
import traceback
from collections import Counter
from pathlib import Path

from pyvalidation.tools import null_driver
from pyvalidation.vuids.api import registration
from pyvalidation.vuids.api.views import view_class
from pyvalidation.vuids.generated.layouts import LAYOUTS
from tests.support import Device, compile_c, interpreter, registry
from tests.support.findings import listener
from tests.support.gpu import _prepare_driver, driver

from .fuzzer import FuzzedGpu, Fuzzer

# By episode. `verify` is `on` and more, but only `on` shows what an application gets, and only `off` runs the
# trackers in Python.
GUARDS = ("verify", "on", "verify", "off")
PATIENCE_MS = 6000  # of processor time, for one call. Under the sanitizers, reaching a limit takes a few seconds.
_NUMBERS = {name: number for number, name in enumerate(registry.commands)}
_HALTED = "calls are forwarded unchecked"
_CAUSE = re.compile(rf"{_HALTED}.*|Out of .*|runtime error.*|AddressSanitizer: \S+|(?<=Fatal Python error: ).*|$")
_NOTE_SIZE = 1000
_MODULES = {"libVkLayer": "layer", null_driver.LIBRARY.name: "driver", "libvulkan.so": "loader"}


@dataclasses.dataclass
class Outcome:
    calls: Counter = dataclasses.field(default_factory=Counter)  # by the setting `guards`
    mutants: Counter = dataclasses.field(default_factory=Counter)  # by command
    unworded: int = 0  # mutants in volleys, which only compiled code saw
    identifiers: set = dataclasses.field(default_factory=set)  # that mutants brought, each with the setting `guards`
    failures: list = dataclasses.field(default_factory=list)  # the layer's
    elsewhere: list = dataclasses.field(default_factory=list)  # crashes of the loader, the driver or the scenario

    def add(self, other):
        self.calls += other.calls
        self.mutants += other.mutants
        self.unworded += other.unworded
        self.identifiers |= other.identifiers
        self.failures += other.failures
        self.elsewhere += other.elsewhere


class _Record:
    """What a child has done, kept where its death does not lose it."""

    def __init__(self, events):
        self.events, self._seen = events, set()
        self.counts = memoryview(mmap.mmap(-1, 8 * (len(_NUMBERS) + 2))).cast("Q")  # then all calls, and seeds begun
        self.unworded, self._is_in_volley = memoryview(mmap.mmap(-1, 8)).cast("Q"), False
        self._note = mmap.mmap(-1, _NOTE_SIZE)

    def announce(self, text):
        self._note[:] = text.encode()[:_NOTE_SIZE].ljust(_NOTE_SIZE)

    @property
    def note(self):
        return self._note[:].decode().strip()

    def begin(self, command, changes, blocks):
        self.announce(f"{command}({', '.join(changes)}), {'blocked' if blocks else 'forwarded'} if reported")
        self.counts[_NUMBERS[command]] += bool(changes)
        self.counts[-2] += 1
        self.unworded[0] += self._is_in_volley

    @contextlib.contextmanager
    def in_volley(self):
        self._is_in_volley = True
        try:
            yield
        finally:
            self._is_in_volley = False

    def end(self, identifiers, faults):
        for identifier in identifiers:
            if identifier not in self._seen:
                self._seen.add(identifier)
                self._write(identifier=identifier)
        for fault in faults:
            self._write(fault=fault, seed=self.counts[-1] - 1, call=self.note)

    def _write(self, **event):
        os.write(self.events.fileno(), json.dumps(event).encode() + b"\n")


def _culprit(output):
    """The innermost of the three on the stack. The layer answers for what a rule asks of the driver, and in doubt."""
    frames = output.rpartition("Native frames")[2] if "Native frames" in output else "libVkLayer"
    modules = [_MODULES[name] for name in re.findall("|".join(map(re.escape, _MODULES)), frames)]
    if "_cffi_backend" in frames or (not modules and "in a call" in frames):
        return "layer"
    return modules[0] if modules else "scenario"


def _no_pause(command):
    raise NotImplementedError("a mutant would stay in the driver in place of another thread's call")


class Episodes:
    """Prepares, once, what is slow. The outcome of an episode depends on nothing but its arguments."""

    def __init__(self, volley):
        self.volley = volley
        with tempfile.TemporaryDirectory() as folder:
            source, caller = (Path(__file__).with_name(name) for name in ("watchdog.c", "caller.c"))
            caller = compile_c(caller, folder, "-c", "-fPIC", "-fno-asynchronous-unwind-tables", name="caller.o")
            self.watchdog = ctypes.CDLL(str(compile_c(source, folder, caller, "-shared", "-fPIC", "-ldl", "-lrt")))
        driver().pause = _no_pause
        listener.tap = lambda identifier: False
        _prepare_driver(Device())
        self.gpus = {guards: FuzzedGpu(Device(), "py", guards) for guards in dict.fromkeys(GUARDS)}
        self.foreign = _one_of_each(FuzzedGpu(Device(), "py", "on"))
        registration.load_all()
        for name in LAYOUTS:
            view_class(name)._members  # noqa: B018 (or each child would decode it again)
        if not interpreter.visits():
            raise RuntimeError("the layer is not checking anything")

    def run(self, name, guards, seeds, mutants):
        outcome = Outcome()
        with tempfile.TemporaryFile() as events:
            record = _Record(events)
            while record.counts[-1] < len(seeds):
                if output := self._fork(record, name, guards, seeds, mutants):
                    culprit, seed = _culprit(output), seeds[record.counts[-1] - 1]
                    cause = _CAUSE.search(output)
                    summary = f"{culprit}: {cause[0] or 'died'}, in {record.note.partition('(')[0]}"
                    found = outcome.failures if culprit == "layer" else outcome.elsewhere
                    found.append((summary, f"{name}, {seed.name}\n{record.note}\n{output}"))
            events.seek(0)
            for event in map(json.loads, events):
                if "fault" in event:
                    outcome.failures.append((event["fault"], f"{name}, {seeds[event['seed']].name}\n{event['call']}"))
                else:
                    outcome.identifiers.add((guards, event["identifier"]))
        outcome.calls[guards] = record.counts[-2]
        outcome.unworded = record.unworded[0]
        outcome.mutants += Counter(dict(zip(_NUMBERS, record.counts, strict=False)))
        return outcome

    def _fork(self, record, name, guards, seeds, mutants):
        """Goes on with the next seed. Gives what the child wrote, if it died."""
        with tempfile.TemporaryFile() as output:
            first = record.counts[-1]
            record.counts[-1] += 1
            if not (child := os.fork()):
                try:
                    os.dup2(output.fileno(), 1)
                    os.dup2(output.fileno(), 2)
                    self._play(record, random.Random(f"{name} {first}"), guards, seeds, mutants, first)
                    os._exit(0)
                except BaseException:
                    traceback.print_exc()
                finally:
                    os._exit(1)
            status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
            output.seek(0)
            text = output.read().decode(errors="replace")
            return f"{text[-30000:]}Status {status}" if status or _HALTED in text else ""

    def _play(self, record, generator, guards, seeds, mutants, first):
        self.watchdog.watch(PATIENCE_MS)
        faulthandler.enable()
        gc.disable()  # the child is short-lived
        fuzzer = Fuzzer(generator, self.gpus[guards], self.foreign, self.watchdog, record, self.volley)
        listener.tap = fuzzer.hear
        for position in range(first, len(seeds)):
            record.counts[-1] = position + 1
            seeds[position].run(fuzzer, mutants)


def _one_of_each(gpu):
    return {name: gpu.specimens.object(name) for name in registry.handles}
