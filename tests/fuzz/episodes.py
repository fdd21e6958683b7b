"""Runs a few seeds in a forked process, so that a crash ends no more than one seed, and says whose crash it was."""

import contextlib
import ctypes
import dataclasses
import faulthandler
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
    of_rows: Counter = dataclasses.field(default_factory=Counter)  # the calls that came from rows, by topic
    mutants: Counter = dataclasses.field(default_factory=Counter)  # by command
    unworded: int = 0  # mutants in volleys, which only compiled code saw
    interpreted: int = 0  # the other calls that reached Python
    identifiers: set = dataclasses.field(default_factory=set)  # that mutants brought, each with the setting `guards`
    failures: list = dataclasses.field(default_factory=list)  # the layer's
    elsewhere: list = dataclasses.field(default_factory=list)  # crashes of the loader, the driver or the scenario

    def add(self, other):
        for name, theirs in vars(other).items():
            ours = getattr(self, name)
            setattr(self, name, ours | theirs if isinstance(ours, set) else ours + theirs)

    def __str__(self):
        return (
            f"{self.calls.total():,} calls: {self.of_rows.total():,} from rows, {self.unworded:,} in volleys, "
            f"{self.interpreted:,} seen by the rules in Python"
        )


def _shared(c_type):
    return c_type.from_buffer(mmap.mmap(-1, ctypes.sizeof(c_type)))


class _Counts(ctypes.Structure):
    _fields_ = tuple((name, ctypes.c_uint64) for name in ("seeds_begun", "unworded", "interpreted"))


class _Record:
    """What a child has done, kept where its death does not lose it."""

    def __init__(self, events, seed_count):
        self.events, self._seen = events, set()
        self.counts = _shared(_Counts)
        self.calls = _shared(ctypes.c_uint64 * seed_count)  # by seed
        self.mutants = _shared(ctypes.c_uint64 * len(_NUMBERS))  # by command
        self._note, self.patches = (_shared(ctypes.c_char * _NOTE_SIZE) for _ in range(2))

    def announce(self, text):
        self._note.value, self.patches.value = text.encode()[:_NOTE_SIZE], b""

    @property
    def note(self):
        return f"{self._note.value.decode()} {self.patches.value.decode()}".strip()

    @contextlib.contextmanager
    def call(self, command, changes, blocks):
        self.announce(f"{command}({', '.join(changes)}), {'blocked' if blocks else 'forwarded'} if reported")
        self._count(command, calls=1, mutants=bool(changes))
        visits = interpreter.visits()
        yield
        self.counts.interpreted += visits != interpreter.visits()

    @contextlib.contextmanager
    def burst(self, command, calls, blocks):
        """One that ends in a crash is not counted."""
        self.announce(f"{command}(…), {'blocked' if blocks else 'forwarded'} if reported, in a volley:")
        yield
        self._count(command, calls, mutants=calls)
        self.counts.unworded += calls

    def _count(self, command, calls, mutants):
        self.calls[self.counts.seeds_begun - 1] += calls
        self.mutants[_NUMBERS[command]] += mutants

    def end(self, identifiers, faults):
        for identifier in identifiers:
            if identifier not in self._seen:
                self._seen.add(identifier)
                self._write(identifier=identifier)
        for fault in faults:
            self._write(fault=fault, seed=self.counts.seeds_begun - 1, call=self.note)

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
            caller = compile_c(caller, folder, "-c", "-O1", "-fPIC", "-fno-asynchronous-unwind-tables", name="caller.o")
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
            record = _Record(events, len(seeds))
            while record.counts.seeds_begun < len(seeds):
                if output := self._fork(record, name, guards, seeds, mutants):
                    culprit, seed = _culprit(output), seeds[record.counts.seeds_begun - 1]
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
        outcome.calls[guards] = sum(record.calls)
        for seed, calls in zip(seeds, record.calls, strict=True):
            outcome.of_rows += {seed.topic: calls} if seed.topic else {}
        outcome.unworded, outcome.interpreted = record.counts.unworded, record.counts.interpreted
        outcome.mutants += Counter(dict(zip(_NUMBERS, record.mutants, strict=True)))
        return outcome

    def _fork(self, record, name, guards, seeds, mutants):
        """Goes on with the next seed. Gives what the child wrote, if it died."""
        with tempfile.TemporaryFile() as output:
            first = record.counts.seeds_begun
            record.counts.seeds_begun += 1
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
        fuzzer = Fuzzer(generator, self.gpus[guards], self.foreign, self.watchdog, record, self.volley)
        listener.tap = fuzzer.hear
        for position in range(first, len(seeds)):
            record.counts.seeds_begun = position + 1
            seeds[position].run(fuzzer, mutants)


def _one_of_each(gpu):
    return {name: gpu.specimens.object(name) for name in registry.handles}
