"""The specification's definitions, applied to one memory cell at a time by trying every chain of dependencies."""

from typing import NamedTuple

from tests.support import vk

from .scenes import ALL, BLIT, CLEAR, COPY, FRAGMENT, READ, TRANSFER, VERTEX, WRITE

TRANSFER_READ, TRANSFER_WRITE = vk.ACCESS_2_TRANSFER_READ_BIT, vk.ACCESS_2_TRANSFER_WRITE_BIT
STAGES = {COPY, BLIT, CLEAR, VERTEX, FRAGMENT}


class Command(NamedTuple):
    queue: int
    stage: int
    reads: frozenset  # of cells: (resource, index)
    writes: frozenset


class Barrier(NamedTuple):
    queue: int
    masks: tuple
    cells: frozenset | None = None  # None for all memory
    transitions: bool = False


class Semaphore(NamedTuple):
    """A signal on one queue, and the wait for it on another or the same."""

    queue: int
    stages: int
    later_queue: int
    later_stages: int


class HostWait(NamedTuple):
    pass


def named(mask):
    transfers = {COPY, BLIT, CLEAR} if mask & TRANSFER else set()
    return STAGES if mask & ALL else {stage for stage in STAGES if mask & stage} | transfers


def first_scope(step):
    mask = step.stages if isinstance(step, Semaphore) else step.masks[0]
    return named(mask | VERTEX * bool(mask & FRAGMENT)), mask & ALL


def second_scope(step):
    mask = step.later_stages if isinstance(step, Semaphore) else step.masks[2]
    return named(mask | FRAGMENT * bool(mask & VERTEX)), mask & ALL


def later_queue(step):
    return step.later_queue if isinstance(step, Semaphore) else step.queue


def chains(first, second):
    """All commands include those that synchronize."""
    (after, all_after), (before, all_before) = second_scope(first), first_scope(second)
    return later_queue(first) == second.queue and bool(after & before or all_after or all_before)


def covers(step, cell):
    return step.cells is None or cell in step.cells


def makes_available(step, write, cell):
    if isinstance(step, Semaphore):
        return True
    return covers(step, cell) and write.stage in named(step.masks[0]) and step.masks[1] & (WRITE | TRANSFER_WRITE)


def makes_visible(step, read, cell):
    if isinstance(step, Semaphore):
        return True
    return covers(step, cell) and read.stage in named(step.masks[2]) and step.masks[3] & (READ | TRANSFER_READ)


def paths(stream, path, end):
    yield path
    for index in range(path[-1] + 1, end + 1):
        if isinstance(stream[index], Barrier | Semaphore) and chains(stream[path[-1]], stream[index]):
            yield from paths(stream, [*path, index], end)


def is_ordered(stream, one, other, cell, wrote, writes):
    earlier, later = stream[one], stream[other]
    if any(isinstance(step, HostWait) for step in stream[one:other]):
        return True
    if isinstance(earlier, Barrier) and isinstance(later, Barrier) and earlier.queue == later.queue:
        return True
    starts = [one] if isinstance(earlier, Barrier) else [
        index for index in range(one + 1, other + 1)
        if isinstance(step := stream[index], Barrier | Semaphore)
        and step.queue == earlier.queue and earlier.stage in first_scope(step)[0]
    ]  # fmt: skip
    for path in (path for start in starts for path in paths(stream, [start], other)):
        last = stream[path[-1]]
        is_available = isinstance(earlier, Barrier) or any(makes_available(stream[i], earlier, cell) for i in path)
        if wrote and not is_available:
            continue
        if isinstance(later, Barrier):
            arrives = path[-1] == other
        else:
            is_held_up = later_queue(last) == later.queue and later.stage in second_scope(last)[0]
            arrives = is_held_up and (writes or not wrote or makes_visible(last, later, cell))
        if arrives:
            return True
    return False


def accesses(step):
    """Each cell, and whether it is written."""
    if isinstance(step, Command):
        return [(cell, False) for cell in step.reads] + [(cell, True) for cell in step.writes]
    return [(cell, True) for cell in step.cells] if isinstance(step, Barrier) and step.transitions else []


def hazards_of_last(stream):
    """Their kinds, as (the later access writes, the earlier one wrote). Each write answers for all before it."""
    found, last = set(), len(stream) - 1
    for cell, writes in accesses(stream[last]):
        for index in reversed(range(last)):
            kinds = [wrote for other, wrote in accesses(stream[index]) if other == cell]
            for wrote in kinds:
                if (wrote or writes) and not is_ordered(stream, index, last, cell, wrote, writes):
                    found.add((writes, wrote))
            if any(kinds):
                break
    return found
