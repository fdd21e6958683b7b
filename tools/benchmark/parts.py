"""The parts of the benchmark. Each gives a table."""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence
from pathlib import Path

from ..run.errors import Refusal
from .stacks import BARE, HAZARD_STACKS, OURS, STACKS, Bench, Figures, Stack, medians
from .tables import MB, Table, added, heading, slowdown, verdict

_TEAM_RULE = OURS.having(VK_PY_VALIDATION_RULES=str(Path(__file__).with_name("team_rule.py").absolute()))
_RUN = sys.executable, "-m", "pyvalidation.tools.cli", "run"
_SHORT_PROCESSES = 200
_CROWDS = (1_000, 100_000, 1_000_000)
_ZINK = {"MESA_LOADER_DRIVER_OVERRIDE": "zink", "GALLIUM_DRIVER": "zink", "LIBGL_ALWAYS_SOFTWARE": "1"}
# By title: the command for a number of frames, its variables, and how many frames to measure.
_PROGRAMS: dict[str, tuple[str, dict[str, str], int]] = {
    "vkcube": ("vkcube --width 64 --height 64 --present_mode 0 --c {}", {}, 2000),
    "glmark2 on zink": ("glmark2 -s 64x64 -b ideas:nframes={}", _ZINK, 300),
}


def _by_figure(bench: Bench, stacks: Sequence[Stack], rounds: int, *mode: str) -> dict[str, list[float]]:
    results = medians(stacks, rounds, lambda stack: bench.figures(stack, *mode))
    return {name: [each[name] for each in results] for name in results[0] if not name.startswith("start-up")}


def _on_null_driver(stacks: Sequence[Stack]) -> list[Stack]:
    return [stack.on_null_driver for stack in stacks]


def calls(bench: Bench, rounds: int) -> Table:
    times = _by_figure(bench, STACKS, rounds, "calls")
    yield heading("ns a call")
    yield from (added(figure, values, 1 if figure == "submit" else 0.15) for figure, values in times.items())
    yield slowdown("two threads / one", times["recording, one thread"], times["recording, two threads"])
    copies = _by_figure(bench, (*STACKS[:-1], _TEAM_RULE), rounds, "copies")
    yield added("copy buffer, with a team's rule", copies["copy buffer"], 20)


def images(bench: Bench, rounds: int) -> Table:
    stacks = _on_null_driver(STACKS)
    times, large = (
        _by_figure(bench, stacks, rounds, "images", "1"),
        _by_figure(bench, stacks[::2], rounds, "images", "10"),
    )
    yield heading("ns")
    for figure, values in times.items():
        if figure != "memory":
            yield added(figure, values, 0.5 if figure.startswith("submit") else 0.15)
    for figure in list(times)[-3:-1]:
        bare, ours = large[figure]
        growth = (ours - bare) / (times[figure][-1] - times[figure][0])
        yield (
            f"{figure}, ten times as many",
            f"{bare:,.0f}",
            "",
            f"{ours - bare:,.0f}",
            f"x {growth:.2f}",
            verdict(growth, 2),
        )
    few, many = ((each["memory"][-1] - each["memory"][0]) / MB for each in (times, large))
    yield (
        "MB for both; for ten times as many",
        "",
        "",
        f"{few:.2f}; {many:.2f}",
        f"x {many / few:.1f}",
        verdict(many / few, 10),
    )


def shaders(bench: Bench, rounds: int) -> Table:
    def modules(stack: Stack) -> Figures:
        bench.empty_caches()
        return {state: bench.figures(stack, "modules")["a module"] for state in ("cold", "warm")}

    def large(stack: Stack) -> Figures:
        bench.empty_caches()
        return {f"{size}": bench.figures(stack, "large_module", str(size * MB))["a byte"] for size in (1, 10)}

    stacks = _on_null_driver(STACKS)
    bare, theirs, ours = medians(stacks, rounds, modules)
    yield heading("ns")
    yield added("a module, cold cache", [each["cold"] for each in (bare, theirs, ours)], 1)
    yield added("a module, our cache warm and theirs cold", [bare["cold"], theirs["cold"], ours["warm"]], 0.15)
    pipelines = _by_figure(bench, stacks, rounds, "pipelines")
    yield added("create and destroy a pipeline", pipelines["one thread"], 0.25)
    yield slowdown("pipelines, two threads / one", pipelines["one thread"], pipelines["two threads"])
    small, big = medians(stacks[-1:], min(rounds, 3), large)[0].values()
    yield (
        "a byte of a module of 1 MB; of 10 MB",
        "",
        "",
        f"{small:.0f}; {big:.0f}",
        f"x {big / small:.2f}",
        verdict(big / small, 2),
    )


def draws(bench: Bench, rounds: int) -> Table:
    yield heading("ns")
    yield from (added(*each, 0.15) for each in _by_figure(bench, _on_null_driver(STACKS), rounds, "draws").items())
    ((bare, ours),) = _by_figure(bench, _on_null_driver((BARE, OURS)), 1, "descriptors", "1000000").values()
    yield "bytes for each descriptor of a million", "", "", f"{ours - bare:.1f}", "", verdict(ours - bare, 32)


def hazards(bench: Bench, rounds: int) -> Table:
    times = _by_figure(bench, _on_null_driver(HAZARD_STACKS), rounds, "hazards")
    yield heading("ns, finding hazards")
    yield from (added(*each, 0.25) for each in times.items())


def start(bench: Bench, rounds: int) -> Table:
    def processes(stack: Stack) -> Figures:
        loop = "sh", "-c", f'for i in $(seq {_SHORT_PROCESSES}); do "$0" start || exit; done', str(bench.program)
        if stack == OURS:
            return {"": bench.seconds(BARE, [*_RUN, "--", *loop], {})}
        return {"": bench.seconds(stack, loop, {})}

    def idle(_: Stack) -> Figures:
        return {"": bench.seconds(BARE, ["sh", "-c", '"$@"; test $? = 3', "sh", *_RUN, "--", "true"], {})}

    first = medians(STACKS, 3 * rounds, lambda stack: bench.figures(stack, "start"))
    yield heading("starting")
    yield added("ms to the first device", [each["start-up time"] / 1e6 for each in first], 1, digits=1)
    yield added("MB at the first device", [each["start-up memory"] / MB for each in first], 1, digits=1)
    information = medians(STACKS, rounds, lambda stack: {"": bench.seconds(stack, ["vulkaninfo"], {"DISPLAY": ""})})
    yield added("ms for vulkaninfo", [each[""] * 1e3 for each in information], 1)
    yield added(
        f"s for {_SHORT_PROCESSES} processes, ours under run",
        [each[""] for each in medians(STACKS, 1, processes)],
        1,
        digits=1,
    )
    yield "ms for run -- true", "", "", f"{medians([BARE], rounds, idle)[0][''] * 1e3:.0f}", "", ""


def programs(bench: Bench, rounds: int) -> Table:
    if not os.environ.get("DISPLAY"):
        raise Refusal("the part 'programs' needs a display: run the benchmark under xvfb-run")

    def measure(stack: Stack) -> Figures:
        return {
            f"{title} {count}": bench.seconds(stack, command.format(count).split(), variables)
            for title, (command, variables, frames) in _PROGRAMS.items()
            for count in (1, frames + 1)
        }

    results = medians(STACKS, rounds, measure)
    yield "µs a frame", *(stack.title for stack in STACKS), "ours / Khronos", "at most"
    for title, (_, _, frames) in _PROGRAMS.items():
        bare, theirs, ours = ((each[f"{title} {frames + 1}"] - each[f"{title} 1"]) / frames for each in results)
        cells = (f"{value * 1e6:,.0f}" for value in (bare, theirs, ours))
        yield title, *cells, f"{ours / theirs:.2f}", verdict(ours / theirs, 1)


def objects(bench: Bench, rounds: int) -> Table:
    def measure(stack: Stack) -> Figures:
        crowds = {count: bench.figures(stack, "live", str(count)) for count in _CROWDS}
        return {f"{figure} {count}": value for count, figures in crowds.items() for figure, value in figures.items()}

    bare, ours = medians((BARE, OURS), rounds, measure)
    yield "live buffers", *(f"{count:,}" for count in _CROWDS), "growth at most"
    for figure, title in (("recording", "record"), ("replacing", "destroy the oldest, create one")):
        times = [ours[f"{figure} {count}"] for count in _CROWDS]
        yield f"{title}: ns", *(f"{each:.0f}" for each in times), verdict(max(times) / times[0], 2, " times")
    few, many = (ours[f"bytes an object {n}"] - bare[f"bytes an object {n}"] for n in _CROWDS[1:])
    yield "bytes added for each", "", f"{few:.0f}", f"{many:.0f}", verdict(many / few, 1.1, " times")


def endurance(bench: Bench, rounds: int) -> Table:
    repeats = medians([OURS], rounds, lambda stack: bench.figures(stack, "repeats", "1000000", valid=False))[0]
    runs = {
        "ten million creations and destructions": bench.figures(OURS, "churn", "10000000"),
        "a million findings": repeats,
        "100,000 frames": bench.figures(OURS.on_null_driver, "frames", "100000"),
        "100,000 frames, finding hazards": bench.figures(HAZARD_STACKS[-1].on_null_driver, "frames", "100000"),
    }
    yield "in the long run", OURS.title, "at most"
    for title, figures in runs.items():
        yield f"MB gained in {title}", f"{figures['growth'] / MB:.1f}", verdict(figures["growth"] / MB, 1)
    yield "ns for a call whose finding is past the duplicate limit", f"{repeats['repeat']:.0f}", ""


PARTS = {part.__name__: part for part in (calls, images, shaders, draws, hazards, start, programs, objects, endurance)}
