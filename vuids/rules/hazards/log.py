"""Writes a recording's log."""

from typing import NamedTuple

from ... import current, tracks, vk
from ...api.facts import instance_fact
from ...generated.capabilities import HAZARDS_SLOT
from ...knowledge.digests import SEED, mixed
from ...knowledge.spans import Part, spans
from ...knowledge.subresources import slices_are_layers
from ...state import Buffer, CommandBuffer, Image, Object
from ...state.hazards import ACCESS, BARRIER, BOXED, NEW_COMMAND, NEW_DEPENDENCY, WRITES, Entry, Log

LONGEST_SIDE = 0xFFFF


class Use(NamedTuple):
    """How memory is accessed."""

    stages: int
    accesses: int
    traits: int = 0


class Masks(NamedTuple):
    stages: int
    accesses: int
    later_stages: int
    later_accesses: int


class Region(NamedTuple):
    x: int
    y: int
    z: int
    width: int
    height: int
    depth: int


def is_on() -> bool:
    """The devices of a group may each have their own instance of any memory."""
    return instance_fact(HAZARDS_SLOT) != 0 and current.device.group_size <= 1


@tracks
def begun(call: vk.vkBeginCommandBuffer) -> None:
    call.commandBuffer.recording.log.is_on = is_on()


def begin_command(log: Log) -> None:
    log.opening = NEW_COMMAND | NEW_DEPENDENCY


def log_of(commands: CommandBuffer) -> Log | None:
    """Ready for the next command, or None if hazards are not looked for."""
    log = commands.recording.log
    if not log.is_on:
        return None
    begin_command(log)
    return log


def forget_reads(log: Log) -> None:
    log.repeat = 0
    log.reads.clear()


def is_new(log: Log, key: int) -> bool:
    """Whether the reads that a key stands for have yet to be logged. The caller then logs them."""
    known = len(log.reads)
    log.reads.add(key)
    return len(log.reads) > known


def key_of(use: Use, thing: Object) -> int:
    return mixed(mixed(mixed(SEED, thing.handle), use.stages), use.accesses)


def add(log: Log, kind: int, thing: Object | None = None, traits: int = 0) -> Entry:
    entry = log.entries.add()
    entry.kind, entry.thing, entry.traits, entry.site = kind, thing, traits | log.opening, current.site
    log.opening = 0
    if kind != ACCESS or traits & WRITES:
        forget_reads(log)
    return entry


def add_barrier(log: Log, masks: Masks, thing: Object | None, traits: int) -> Entry:
    entry, log.drawn = add(log, BARRIER, thing, traits), 0
    entry.stages, entry.accesses = masks.stages, masks.accesses
    entry.later_stages, entry.later_accesses = masks.later_stages, masks.later_accesses
    return entry


def _add_access(log: Log, use: Use, thing: Object, start: int, end: int) -> Entry:
    entry = add(log, ACCESS, thing, use.traits)
    entry.stages, entry.accesses, entry.start, entry.end = use.stages, use.accesses, start, end
    return entry


def touch_bytes(log: Log, use: Use, buffer: Buffer, start: int, size: int) -> None:
    """The size may reach past the buffer."""
    if size > 0 and start < buffer.size:
        _add_access(log, use, buffer, start, min(start + size, buffer.size))


def touch_bytes_once(log: Log, use: Use, buffer: Buffer, start: int, size: int) -> None:
    """For what one draw after another reads."""
    if use.traits & WRITES or is_new(log, mixed(mixed(key_of(use, buffer), start), size)):
        touch_bytes(log, use, buffer, start, size)


def is_followed(image: Image) -> bool:
    """Slices that have layouts of their own are not numbered."""
    return not slices_are_layers(image)


def touch_part(log: Log, use: Use, image: Image, part: Part) -> None:
    if is_followed(image):
        for start, end in spans(image, part):
            _add_access(log, use, image, start, end)


def _side(value: int) -> int:
    return max(min(value, LONGEST_SIDE), 0)


def touch_region(log: Log, use: Use, image: Image, part: Part, region: Region) -> None:
    first = len(log.entries)
    touch_part(log, use, image, part)
    width, height, depth = image.extent(part.base_level)
    if region.width >= width and region.height >= height and region.depth >= depth:
        return
    for position in range(first, len(log.entries)):
        entry = log.entries[position]
        entry.traits |= BOXED
        entry.box.left, entry.box.right = _side(region.x), _side(region.x + region.width)
        entry.box.top, entry.box.bottom = _side(region.y), _side(region.y + region.height)
        entry.box.front, entry.box.back = _side(region.z), _side(region.z + region.depth)
