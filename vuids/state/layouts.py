"""The layouts of images and the ownership of resources: as they are, and as recorded commands need and leave them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from ..api.containers import List, Map
from ..api.ranges import RangeMap
from ..api.records import U8, U32, Row
from .objects import Object
from .video import VideoEvent

if TYPE_CHECKING:
    from .command_buffers import CommandBuffer
    from .queues import Queue
    from .resources import Image
    from .synchronization import Semaphore

# What is known of a layout. The first two leave it as it was before the recording.
UNTOUCHED, NEEDED, SET, LOST = range(4)
# The kinds of step.
WAIT, WAIT_FOR_QUEUE, RUN, SIGNAL = range(4)


class Known(Row):
    site: int  # of the call that set it
    layout: U32
    how: U8


class Layouts(Row):
    """Of subresources, numbered as in `knowledge.spans`. Most images are only used whole, and never get `parts`."""

    rest: Known  # of all that `parts` lacks
    parts: RangeMap[Known]

    def is_wholly(self, layout: int) -> bool:
        """Whether all is known or taken to be in a layout, which spares a use the numbering of its subresources."""
        return self.rest.layout == layout and self.rest.how != UNTOUCHED and not len(self.parts)

    def within(self, start: int, end: int) -> Iterator[tuple[int, int, Known]]:
        """In no particular order."""
        yield from self.parts.parts(start, end)
        for low, high in self.parts.gaps(start, end):
            yield low, high, self.rest


class Subresources(Row):
    layouts: Layouts  # once all that was submitted, and is not held back, has run
    count: int
    layers: U32
    levels: U8
    planes: U8  # depth and stencil are one each
    is_followed: bool  # nothing changes the layouts out of the layer's sight


class Need(Row):
    """A command that relies on a layout from before its recording."""

    image: Image | None
    start: int
    end: int
    site: int
    identifier: str
    layout: U32


class Handover(Row):
    """What the two halves of an ownership transfer must agree on. A zeroed one stands for none."""

    source: U32
    destination: U32
    old_layout: U32
    new_layout: U32


class Releases(Row):
    ranges: RangeMap[Handover]


class Transfer(Row):
    """One half of a queue family ownership transfer, of bytes or subresources."""

    resource: Object | None
    start: int
    end: int
    site: int
    handover: Handover
    acquires: bool


class Effects(Row):
    needs: List[Need]
    images: Map[Image, Layouts]
    changes: int  # counts the commands that may have changed a layout
    transfers: List[Transfer]
    video: List[VideoEvent]


class Step(Row):
    """A part of a batch."""

    queue: Queue | None  # None for the host
    number: int  # of its batch on that queue
    timeline: Semaphore | None  # with `value`, what it waits for or signals
    signaller: Queue | None  # with `value`, the submission that it waits for
    value: int
    commands: CommandBuffer | None
    ticket: int  # of its `Backlog.effects`, or 0 if it is being submitted now
    kind: U8
    by_submit2: bool
    goes: bool  # nothing holds it back any more


class Backlog(Row):
    """Work that waits for a timeline value which nothing that can run will signal."""

    steps: List[Step]  # in the order of submission
    effects: Map[int, Effects]  # copies, since a command buffer may be reset before the layer learns that it ran
    tickets: int
