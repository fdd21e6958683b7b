"""The parts of the benchmark. Each gives a table, whose last column says whether a target is met."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Mapping, Sequence

from ..run.errors import Refusal
from .stacks import BARE, KHRONOS, KHRONOS_LITE, OURS, Bench, Stack

Table = Iterator[Sequence[str]]

_MB = 1 << 20
_CROWDS = (1_000, 100_000, 1_000_000)
_ZINK = {"MESA_LOADER_DRIVER_OVERRIDE": "zink", "GALLIUM_DRIVER": "zink", "LIBGL_ALWAYS_SOFTWARE": "1"}
# By title: the command for a number of frames, its variables, and how many frames to measure.
_PROGRAMS: dict[str, tuple[str, dict[str, str], int]] = {
    "vkcube": ("vkcube --width 64 --height 64 --present_mode 0 --c {}", {}, 2000),
    "glmark2 on zink": ("glmark2 -s 64x64 -b ideas:nframes={}", _ZINK, 300),
}


def _best(
    stacks: Sequence[Stack], rounds: int, measure: Callable[[Stack], Mapping[str, float]]
) -> dict[Stack, dict[str, float]]:
    """The stacks take turns, so that a busy spell hits them alike. Noise only adds, so the lowest value counts."""
    best: dict[Stack, dict[str, float]] = {stack: {} for stack in stacks}
    for _ in range(rounds):
        for stack in stacks:
            for figure, value in measure(stack).items():
                best[stack][figure] = min(value, best[stack].get(figure, value))
    return best


def _verdict(value: float, most: float, unit: str = "") -> str:
    return f"{most:g}{unit}: {'met' if value <= most else 'MISSED'}"


def calls(bench: Bench, rounds: int) -> Table:
    layered = KHRONOS, KHRONOS_LITE, OURS
    times = _best((BARE, *layered), rounds, lambda stack: bench.figures(stack, "calls"))
    yield "ns a call", BARE.title, *(f"+ {stack.title}" for stack in layered), "ours / Khronos", "at most"
    for figure, bare in times[BARE].items():
        if not figure.startswith("start-up"):
            added = {stack: times[stack][figure] - bare for stack in layered}
            ratio = added[OURS] / added[KHRONOS]
            cells = (f"{value:,.0f}" for value in (bare, *added.values()))
            yield figure, *cells, f"{ratio:.2f}", _verdict(ratio, 1 if figure == "submit" else 0.25)
    slowdown = {stack: each["recording, two threads"] / each["recording, one thread"] for stack, each in times.items()}
    beyond = slowdown[OURS] / max(slowdown[BARE], 1)
    yield "two threads / one", *(f"{value:.2f}" for value in slowdown.values()), "", _verdict(beyond, 1.3)


def start(bench: Bench, rounds: int) -> Table:
    best = _best((BARE, KHRONOS, OURS), 3 * rounds, lambda stack: bench.figures(stack, "start"))
    yield "to the first device", BARE.title, f"+ {KHRONOS.title}", f"+ {OURS.title}", "at most"
    for figure, unit, size, most in (("start-up time", "ms", 1e6, 100), ("start-up memory", "MB", _MB, 40)):
        bare, theirs, ours = (each[figure] / size for each in best.values())
        cells = (f"{value:.0f}" for value in (bare, theirs - bare, ours - bare))
        yield f"{figure}, {unit}", *cells, _verdict(ours - bare, most)


def programs(bench: Bench, rounds: int) -> Table:
    if not os.environ.get("DISPLAY"):
        raise Refusal("the part 'programs' needs a display: run the benchmark under xvfb-run")

    def measure(stack: Stack) -> dict[str, float]:
        return {
            f"{title} {count}": bench.seconds(stack, command.format(count).split(), variables)
            for title, (command, variables, frames) in _PROGRAMS.items()
            for count in (1, frames + 1)
        }

    best = _best((BARE, KHRONOS, OURS), rounds, measure)
    yield "µs a frame", *(stack.title for stack in best), "ours / Khronos", "at most"
    for title, (_, _, frames) in _PROGRAMS.items():
        bare, theirs, ours = ((each[f"{title} {frames + 1}"] - each[f"{title} 1"]) / frames for each in best.values())
        cells = (f"{value * 1e6:,.0f}" for value in (bare, theirs, ours))
        yield title, *cells, f"{ours / theirs:.2f}", _verdict(ours / theirs, 1)


def objects(bench: Bench, rounds: int) -> Table:
    def measure(stack: Stack) -> dict[str, float]:
        crowds = {count: bench.figures(stack, "live", str(count)) for count in _CROWDS}
        return {f"{figure} {count}": value for count, figures in crowds.items() for figure, value in figures.items()}

    best = _best((BARE, OURS), rounds, measure)
    yield "live buffers", *(f"{count:,}" for count in _CROWDS), "growth at most"
    for figure, title in (("recording", "record"), ("replacing", "destroy the oldest, create one")):
        times = [best[OURS][f"{figure} {count}"] for count in _CROWDS]
        yield f"{title}: ns", *(f"{each:.0f}" for each in times), _verdict(max(times) / times[0], 2, " times")
    few, many = (best[OURS][f"bytes an object {n}"] - best[BARE][f"bytes an object {n}"] for n in _CROWDS[1:])
    yield "bytes added for each", "", f"{few:.0f}", f"{many:.0f}", _verdict(many / few, 1.1, " times")


def endurance(bench: Bench, rounds: int) -> Table:
    churn = bench.figures(OURS, "churn", "10000000")["growth"] / _MB
    repeats = _best([OURS], rounds, lambda stack: bench.figures(stack, "repeats", "1000000", valid=False))[OURS]
    yield "in the long run", OURS.title, "at most"
    yield "MB gained in ten million creations and destructions", f"{churn:.1f}", _verdict(churn, 1)
    yield "MB gained in a million findings", f"{repeats['growth'] / _MB:.1f}", _verdict(repeats["growth"] / _MB, 1)
    yield "ns for a call whose finding is past the duplicate limit", f"{repeats['repeat']:.0f}", ""


PARTS = {part.__name__: part for part in (calls, start, programs, objects, endurance)}
