"""The calls that mutants are made from: one of each command and with each structure, and the rules' own tests."""

import contextlib
import ctypes
import importlib
import itertools
from pathlib import Path

import pytest

from tests.support import registry
from tests.support.routes import route_to
from tests.support.specimens import Specimens
from tests.vuids.implicit.stage import Stage

_TESTS = Path(__file__).parents[1]
_STRUCTURES_IN_A_PILE = 40


def _attempt():
    """A scenario gives up where a mutant has taken the ground from under it."""
    return contextlib.suppress(Exception, pytest.fail.Exception, pytest.skip.Exception)


class Specimen:
    """A call from the registry alone, with every optional member."""

    topic = None

    def __init__(self, owner):
        self.name, self.route = owner, route_to(owner)

    def run(self, fuzzer, mutants):
        """First on the objects that earlier seeds have used, then perhaps on new ones that mutants have made."""
        for disturbance in (0, 0.15)[: 1 + (fuzzer.random.random() < mutants / 40)]:
            with _attempt(), fuzzer.gpu() as gpu:
                fuzzer.plan(disturbance=disturbance)
                specimens = Specimens(gpu) if disturbance else gpu.specimens
                specimens = Stage(None, fuzzer.guards).ready(self.route.command, specimens)
                call = specimens.call(self.route, full=True)
                fuzzer.plan({call.command: mutants})
                gpu.call(call.command, **call.way[0])


class Row:
    """A rule's test, which knows how to bring objects into the state that the rule is about."""

    def __init__(self, file, test, case):
        self.topic, self.case = file.relative_to(_TESTS / "vuids").parts[0], case
        self.name = f"{file.parent.name}/{file.stem}::{test}::{case.name}"

    def run(self, fuzzer, mutants):
        fuzzer.plan(on_findings=mutants)
        with _attempt():
            self.case.run(fuzzer, self.case.broken)
        focus = {fuzzer.focus: max(mutants // max(fuzzer.called[fuzzer.focus], 1), 1)}
        now_and_then = min(2 / max(fuzzer.called.total(), 1), 0.3)
        for disturbance in (0, now_and_then):
            fuzzer.plan(focus, disturbance=disturbance)
            with _attempt():
                self.case.run(fuzzer, self.case.valid)


def reaches_a_layer(command):
    """The loader answers global commands itself, and cannot dispatch those for another platform's surfaces."""
    dispatcher = registry.dispatcher(registry.commands[command])
    if dispatcher == "VkInstance" and "Surface" in command:
        return hasattr(ctypes.CDLL("libvulkan.so.1"), command)
    return bool(dispatcher) or command == "vkCreateInstance"


def commands():
    return [Specimen(name) for name in registry.commands if reaches_a_layer(name)]


def structures():
    return [Specimen(name) for name in registry.structs if route_to(name) and reaches_a_layer(route_to(name).command)]


def rows_in(file):
    module = importlib.import_module(".".join(file.relative_to(_TESTS.parent).with_suffix("").parts))
    for name, test in vars(module).items():
        for mark in getattr(test, "pytestmark", ()) if name.startswith("test_") else ():
            if mark.name == "parametrize" and mark.args[0] == "case":
                yield from (Row(file, name, each.values[0]) for each in mark.args[1])


def deck(random):
    """Every command, and then a row of each test file in turn: drawn at random, most would be those of draws."""

    def shuffled(things):
        return random.sample(things := list(things), len(things))

    piles = [shuffled(rows_in(file)) for file in sorted((_TESTS / "vuids").rglob("test_*.py"))]
    specimens = shuffled(structures())
    piles += (specimens[at : at + _STRUCTURES_IN_A_PILE] for at in range(0, len(specimens), _STRUCTURES_IN_A_PILE))
    return shuffled(commands()) + [seed for turn in itertools.zip_longest(*piles) for seed in shuffled(turn) if seed]
