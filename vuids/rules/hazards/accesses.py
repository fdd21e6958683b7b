"""Lays an access over the last ones of its range, and has it judged against them."""

from ...api.containers import scratch
from ...state import Buffer, DeviceMemory, Image, Object
from ...state.hazards import BOXED, OPAQUE, QUIET, SHIELDED, WRITES, Access, History, Reads, Touched
from ...state.resources import Resource
from .conflicts import judge


def _reads_like(touched: Touched, access: Access) -> Reads:
    entry = access.entry
    for reads in touched.reads:
        if reads.stages == entry.stages and reads.accesses == entry.accesses and reads.lane == access.lane:
            return reads
    added = touched.reads.add()
    added.lane, added.stages, added.accesses = access.lane, entry.stages, entry.accesses
    return added


def _answers_for(kept: Access, read: Access) -> bool:
    """Whether a read of the same kind has met the last write, so that this one need not."""
    return kept.command != 0 and not kept.entry.traits & (BOXED | SHIELDED | QUIET & ~read.entry.traits)


def _read(history: History, space: Object, touched: Touched, access: Access) -> None:
    for start, end, kept in _reads_like(touched, access).ranges.edit(access.entry.start, access.entry.end):
        if not _answers_for(kept, access):
            for low, high, write in touched.writes.parts(start, end):
                judge(history, write, access, space, low, high)
        kept.become(access)


def _write(history: History, space: Object, touched: Touched, access: Access) -> None:
    start, end = access.entry.start, access.entry.end
    for reads in touched.reads:
        if len(reads.ranges):
            for low, high, read in reads.ranges.parts(start, end):
                judge(history, read, access, space, low, high)
            reads.ranges.erase(start, end)
    for low, high, kept in touched.writes.edit(start, end):
        if kept.command:
            judge(history, kept, access, space, low, high)
        kept.become(access)


def forget_accesses(touched: Touched) -> None:
    touched.writes.clear()
    touched.reads.clear()


def _touch(history: History, space: Object, touched: Touched, access: Access) -> None:
    if touched.latest <= history.horizon:
        forget_accesses(touched)
    touched.latest = max(touched.latest, access.command)
    if access.entry.traits & WRITES:
        _write(history, space, touched, access)
    else:
        _read(history, space, touched, access)


# Aliases meet in the bytes of their memory. A buffer is always followed there, and an image once it has an alias.


def _touch_memory_of(history: History, image: Image, access: Access) -> None:
    """Only of a whole image is it known which bytes it has."""
    given, memory = access.entry, image.memory
    if memory and given.end - given.start == image.subresources.count and not given.traits & BOXED:
        opaque = scratch(Access)
        opaque.become(access)
        opaque.entry.traits |= OPAQUE
        opaque.entry.start, opaque.entry.end = image.memory_offset, image.memory_offset + image.requirements.size
        _touch(history, memory, memory.touched, opaque)


def _expose(history: History, image: Image) -> None:
    """To its first alias."""
    image.hazards.is_aliased, touched = True, image.hazards.touched
    for _, _, write in touched.writes.parts():
        _touch_memory_of(history, image, write)
    for reads in touched.reads:
        for _, _, read in reads.ranges.parts():
            _touch_memory_of(history, image, read)


def _move_in(history: History, resource: Resource, memory: DeviceMemory, size: int) -> None:
    resource.hazards.is_tenant = True
    for _, _, tenant in memory.touched.tenants.edit(resource.memory_offset, resource.memory_offset + size):
        if other := tenant.thing:
            tenant.is_shared = True
            if (image := other.to(Image)) and not image.hazards.is_aliased:
                _expose(history, image)
        resource.hazards.is_aliased |= tenant.is_shared
        tenant.thing = resource


def touch_buffer(history: History, buffer: Buffer, access: Access) -> None:
    memory = buffer.memory
    if not memory:
        _touch(history, buffer, buffer.hazards.touched, access)
        return
    if not buffer.hazards.is_tenant:
        _move_in(history, buffer, memory, buffer.size)
    access.entry.start += buffer.memory_offset
    access.entry.end += buffer.memory_offset
    _touch(history, memory, memory.touched, access)


def touch_image(history: History, image: Image, access: Access) -> None:
    if not image.hazards.is_tenant and (memory := image.memory):
        _move_in(history, image, memory, image.requirements.size)
    _touch(history, image, image.hazards.touched, access)
    if image.hazards.is_aliased:
        _touch_memory_of(history, image, access)
