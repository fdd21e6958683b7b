"""What finding hazards keeps: each recording's log, a device's barriers, and the last accesses of each range."""

from __future__ import annotations

from ..api.containers import List, Set
from ..api.ranges import RangeMap
from ..api.records import U8, U16, U32, Row
from .objects import Object
from .queues import Queue

# The kinds of entries.
ACCESS, BARRIER, SUBPASS, SET_EVENT, RESET_EVENT, WAIT_EVENT, BATCH, SIGNAL, WAIT, PRESENTED, DRAWN = range(11)

# The traits of an entry, as bits.
NEW_COMMAND = 1 << 0
NEW_DEPENDENCY = 1 << 1
WRITES = 1 << 2
TRANSITION = 1 << 3  # it happens inside the dependency before it
ACQUISITION = 1 << 4  # so does the presentation engine's reading
VAGUE = 1 << 5  # only the device knows which parts of the range it touches
BOXED = 1 << 6  # it touches only `box` of each subresource
OPAQUE = 1 << 7  # it stands for an image, in the bytes of that image's memory
ATTACHMENT = 1 << 8  # in rasterization order with the rest of its subpass
LOAD = 1 << 9
STORE = 1 << 10
SHIELDED = 1 << 11  # a load operation stands between it and all that came before its render pass instance
EVERYWHERE = 1 << 12  # a barrier on all memory
NEW_INSTANCE = 1 << 13
FOREIGN = 1 << 14  # a wait for something that others can signal
IMPLICIT = 1 << 15  # a subpass dependency that the application did not give
QUIET = 1 << 16  # vague, and not worth a warning
IN_SUBPASS = 1 << 17  # a pipeline barrier whose scopes end at its subpass

ANY_SUBPASS, INSIDE, OUTSIDE = 0, 254, 255  # of a render pass instance; its subpasses are numbered from 1
SUBPASSES = 256  # the numbers that each instance has for them

# What a barrier lacks to order one access after another.
FIRST_STAGES, RANGE, FIRST_ACCESSES, PLACE, SECOND_STAGES, SECOND_ACCESSES, A_WAIT = range(7)


class Box(Row):
    left: U16
    right: U16
    top: U16
    bottom: U16
    front: U16
    back: U16

    def meets(self, other: Box) -> bool:
        return (
            max(self.left, other.left) < min(self.right, other.right)
            and max(self.top, other.top) < min(self.bottom, other.bottom)
            and max(self.front, other.front) < min(self.back, other.back)
        )


class Entry(Row):
    """One step of a log. An access with several stages or types counts as covered if any of them is."""

    thing: Object | None  # a buffer, an image, an event or a semaphore
    site: int
    start: int  # a byte or a subresource; the value of a semaphore; the number of a batch; what is drawn
    end: int
    stages: int  # of an access, or a barrier's source
    accesses: int
    later_stages: int  # a barrier's destination
    later_accesses: int
    box: Box
    traits: U32
    kind: U8
    source: U8  # subpasses
    target: U8


class VertexSource(Row):
    buffer: Object | None
    start: int


class Log(Row):
    """What a recording does to memory, in order. It is judged when it is submitted."""

    entries: List[Entry]
    drawn: int  # what was done to the attachments since the last barrier or subpass: see rules.hazards.attachments
    # Reading the same again adds nothing, until a barrier or a write is logged.
    reads: Set[int]  # keys of what has been read
    repeat: int  # the key of all that the last draw or dispatch read
    vertices: List[VertexSource]  # by binding
    indices: VertexSource
    # What the entries before `surveyed` do to the attachments of their last subpass: see rules.hazards.feedback.
    surveyed: int
    written: int
    sampled: int
    opening: U32  # the traits that the next entry gets
    is_on: bool


class Access(Row):
    entry: Entry
    command: int  # counts those that the device has replayed, from 1
    since: int  # the serial of the first barrier that can follow it
    batch: int
    subpass: int  # unique on the device; 0 outside a render pass instance
    lane: int

    @property
    def instance(self) -> int:
        """The command that began its render pass instance, or 0."""
        return self.subpass // SUBPASSES

    def become(self, other: Access) -> None:
        self.entry, self.command, self.since = other.entry, other.command, other.since
        self.batch, self.subpass, self.lane = other.batch, other.subpass, other.lane


class Reads(Row):
    """The last reads of one queue, stage and type. What is ordered after them is ordered after the earlier ones too."""

    lane: int
    stages: int
    accesses: int
    ranges: RangeMap[Access]


class Tenant(Row):
    """Of some bytes of a memory object."""

    thing: Object | None  # the last resource to move in
    is_shared: bool  # two have been there at once


class Touched(Row):
    """Of the bytes of a memory object or a sparse buffer, or the subresources of an image."""

    writes: RangeMap[Access]
    reads: List[Reads]  # since those writes
    latest: int  # the last command
    tenants: RangeMap[Tenant]  # of a memory object, from their first access on


class Footprint(Row):
    """Of a buffer or an image."""

    touched: Touched
    reported: Set[int]  # digests of the pairs of lines
    earlier: int  # the commands of its last hazard
    later: int
    presentation: int  # the serial of the barrier that ends its last one
    is_tenant: bool
    is_aliased: bool
    gives_densities: bool  # it has a view that the device reads as a density map; the host reads the others


class Reach(Row):
    """The stages whose later work follows one access."""

    ordered: int
    available: int  # and follows the operation that made it available
    visible: int  # and one that made it visible to the other access

    def clear(self) -> None:
        self.ordered = self.available = self.visible = 0

    def take(self, other: Reach, stages: int) -> None:
        self.ordered, self.available = other.ordered & stages, other.available & stages
        self.visible = other.visible & stages


class Barrier(Row):
    """Any dependency, or one half of one: an event's or a semaphore's signal, or the wait for it."""

    entry: Entry
    space: Object | None  # what `start` and `end` count in
    start: int
    end: int
    first: int  # the scopes, with all that their masks imply
    first_stages: int
    first_accesses: int
    second: int
    second_stages: int
    second_accesses: int
    command: int
    dependency: int  # the serial of the first barrier of those that a transition happens in
    awaited: int  # the serial of the signal that it waits for
    batch: int
    source: int
    target: int
    caught: Reach  # by its first scope, for the accesses in hand
    lane: U32
    signals: bool
    waits: bool
    lack: U8  # for the accesses in hand


class Lane(Row):
    """A queue."""

    queue: Queue
    number: int  # its position
    pending: List[Entry]  # held back by a wait
    batch: int
    command: int
    dependency: int
    instance: int
    subpass: int
    awaited: int  # by the command in hand
    last_wait: int  # the batch of its last wait for a semaphore
    stalled: int  # the last batch that waits for the host, and so may run after work that is submitted later
    # For the access in hand. The barriers of one command do not chain, so theirs is kept apart until the next.
    reach: Reach
    next_reach: Reach
    reached_at: int


class Hazard(Row):
    earlier: Access
    later: Access
    start: int  # in the terms of the later one's resource
    end: int
    barriers: List[Barrier]  # some of those between them
    between: int  # how many there are
    reporter: int  # the handle of the queue or device whose call has found it
    is_certain: bool


class History(Row):
    lanes: List[Lane]
    barriers: List[Barrier]
    dropped: int  # the serial of a barrier is this plus its position, counted from 1
    commands: int
    horizon: int  # nothing is known against commands up to this one
    forgotten: int  # the barriers before this serial may never have run
    found: List[Hazard]

    @property
    def next_serial(self) -> int:
        return self.dropped + len(self.barriers) + 1


class Signalled(Row):
    value: int
    serial: int  # 0 for the host


class Signals(Row):
    """A binary semaphore is treated as a timeline that counts its signals."""

    submitted: int
    replayed: List[Signalled]
