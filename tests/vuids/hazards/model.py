"""The specification's definitions, applied to one memory cell at a time by trying every chain of dependencies."""

from typing import NamedTuple

from tests.support import vk

from .scenes import ALL, BLIT, CLEAR, COPY, FRAGMENT, OUTPUT, READ, TRANSFER, VERTEX, WRITE

GRAPHICS = [VERTEX, FRAGMENT, OUTPUT]  # in logical order
STAGES = {COPY, BLIT, CLEAR, *GRAPHICS}
COLOR_READ, COLOR_WRITE = vk.ACCESS_2_COLOR_ATTACHMENT_READ_BIT, vk.ACCESS_2_COLOR_ATTACHMENT_WRITE_BIT
IMPLICIT_INTO, IMPLICIT_OUT_OF = (0, 0, ALL, COLOR_READ | COLOR_WRITE), (ALL, COLOR_WRITE, 0, 0)
NO_CELLS = frozenset()


class Command(NamedTuple):
    queue: int
    stage: int
    reads: frozenset  # of cells: (resource, index)
    writes: frozenset
    subpass: int | None = None


class Barrier(NamedTuple):
    """Or an event with the wait for it, or a subpass dependency."""

    queue: int
    masks: tuple
    cells: frozenset | None = None  # None for all memory
    transitions: frozenset = NO_CELLS
    set_at: int | None = None  # the step before which its event is set
    source: int | None = None  # the one subpass that its first scope holds
    target: int | None = None


class Semaphore(NamedTuple):
    """A signal on one queue, and the wait for it on another or the same."""

    queue: int
    stages: int
    later_queue: int
    later_stages: int


class HostWait(NamedTuple):
    pass


class Pass(NamedTuple):
    """A render pass with one subpass, and these cells for its colour attachment."""

    queue: int
    cells: frozenset
    load: str  # "LOAD", "CLEAR" or "NONE"
    draws: bool
    stores: bool
    transitions: int  # 1 for that from the initial layout, and 2 with that to the final one
    into: tuple | None  # the masks of the external dependencies that are given
    out_of: tuple | None


def parts_of(step, name):
    """A render pass as what it does, in order."""
    queue, cells = step.queue, step.cells
    entry, leaving = (cells if step.transitions > count else NO_CELLS for count in (0, 1))
    if step.into or entry:
        yield Barrier(queue, step.into or IMPLICIT_INTO, None, entry, target=name)
    if step.load == "LOAD":
        yield Command(queue, OUTPUT, cells, NO_CELLS, name)
    if step.load == "CLEAR" or step.draws or step.stores:
        yield Command(queue, OUTPUT, NO_CELLS, cells, name)
    if step.out_of or leaving:
        yield Barrier(queue, step.out_of or IMPLICIT_OUT_OF, None, leaving, source=name)


def flattened(steps):
    """Without render passes, and the position at which the last step now begins."""
    stream, starts = [], []
    for name, step in enumerate(steps):
        starts.append(len(stream))
        if isinstance(step, Barrier) and step.set_at is not None:
            stream.append(step._replace(set_at=starts[step.set_at]))
        else:
            stream += parts_of(step, name) if isinstance(step, Pass) else [step]
    return stream, starts[-1]


# Scopes


def named(mask):
    transfers = {COPY, BLIT, CLEAR} if mask & TRANSFER else set()
    return STAGES if mask & ALL else {stage for stage in STAGES if mask & stage} | transfers


def source_mask(step):
    return step.stages if isinstance(step, Semaphore) else step.masks[0]


def destination_mask(step):
    return step.later_stages if isinstance(step, Semaphore) else step.masks[2]


def first_stages(step):
    stages = named(source_mask(step))
    return stages | {stage for index, stage in enumerate(GRAPHICS) if stages & set(GRAPHICS[index:])}


def second_stages(step):
    stages = named(destination_mask(step))
    return stages | {stage for index, stage in enumerate(GRAPHICS) if stages & set(GRAPHICS[: index + 1])}


def later_queue(step):
    return step.later_queue if isinstance(step, Semaphore) else step.queue


def precedes(stream, position, dependency):
    """The first scope of a wait for an event ends where that is set."""
    set_at = getattr(stream[dependency], "set_at", None)
    return position < (dependency if set_at is None else set_at)


def waits_for(step, command):
    is_inside = getattr(step, "source", None) in (None, command.subpass)
    return step.queue == command.queue and is_inside and command.stage in first_stages(step)


def holds_up(step, later):
    """All commands include layout transitions."""
    if later_queue(step) != later.queue:
        return False
    if isinstance(later, Barrier):
        return bool(destination_mask(step) & ALL) and getattr(step, "target", None) is None
    return getattr(step, "target", None) in (None, later.subpass) and later.stage in second_stages(step)


def chains(first, second):
    """By their stages. All commands include those that synchronize, and a queue's signals are in order."""
    if isinstance(first, Semaphore) and isinstance(second, Semaphore) and first.queue == second.queue:
        return True
    meet = second_stages(first) & first_stages(second) or (destination_mask(first) | source_mask(second)) & ALL
    return later_queue(first) == second.queue and bool(meet)


def covers(step, cell):
    return step.cells is None or cell in step.cells


def makes_available(step, write, cell):
    if isinstance(step, Semaphore) or isinstance(write, Barrier):
        return True
    own = COLOR_WRITE if write.stage == OUTPUT else vk.ACCESS_2_TRANSFER_WRITE_BIT
    return covers(step, cell) and write.stage in named(step.masks[0]) and step.masks[1] & (WRITE | own)


def makes_visible(step, read, cell):
    if isinstance(step, Semaphore):
        return True
    own = COLOR_READ if read.stage == OUTPUT else vk.ACCESS_2_TRANSFER_READ_BIT
    return covers(step, cell) and read.stage in named(step.masks[2]) and step.masks[3] & (READ | own)


# Hazards


def dependencies_after(stream, position, end):
    for index in range(position + 1, end + 1):
        if isinstance(stream[index], Barrier | Semaphore) and precedes(stream, position, index):
            yield index


def paths(stream, path, end):
    yield path
    for index in dependencies_after(stream, path[-1], end):
        if chains(stream[path[-1]], stream[index]):
            yield from paths(stream, [*path, index], end)


def is_implicitly_ordered(stream, one, other):
    earlier, later = stream[one], stream[other]
    if any(isinstance(step, HostWait) for step in stream[one:other]):
        return True
    if isinstance(earlier, Barrier) and isinstance(later, Barrier):
        return earlier.queue == later.queue
    return getattr(earlier, "subpass", None) is not None and earlier.subpass == getattr(later, "subpass", None)


def is_ordered(stream, one, other, cell, wrote, writes):
    earlier, later = stream[one], stream[other]
    if isinstance(earlier, Barrier):
        starts = [one]
    else:
        starts = [index for index in dependencies_after(stream, one, other) if waits_for(stream[index], earlier)]
    for path in (path for start in starts for path in paths(stream, [start], other)):
        steps = [stream[index] for index in path]
        if path[-1] != other and not holds_up(steps[-1], later):
            continue
        if not wrote:
            return True
        for index, step in enumerate(steps):
            is_visible = writes or any(makes_visible(each, later, cell) for each in steps[index:])
            if makes_available(step, earlier, cell) and is_visible:
                return True
    return False


def accesses(step):
    """Each cell, and whether it is written."""
    if isinstance(step, Command):
        return [(cell, False) for cell in step.reads] + [(cell, True) for cell in step.writes]
    return [(cell, True) for cell in step.transitions] if isinstance(step, Barrier) else []


def rivals(stream, position, cell):
    """The earlier accesses of a cell, back to its last write, which answers for all before it."""
    for index in reversed(range(position)):
        kinds = [wrote for other, wrote in accesses(stream[index]) if other == cell]
        yield from ((index, wrote) for wrote in kinds)
        if any(kinds):
            return


def hazards_of_last(steps):
    """Their kinds, as (the later access writes, the earlier one wrote)."""
    stream, start = flattened(steps)
    return {
        (writes, wrote)
        for later in range(start, len(stream))
        for cell, writes in accesses(stream[later])
        for earlier, wrote in rivals(stream, later, cell)
        if (wrote or writes)
        and not is_implicitly_ordered(stream, earlier, later)
        and not is_ordered(stream, earlier, later, cell, wrote, writes)
    }
