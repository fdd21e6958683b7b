"""What every object has. A handle type without a class of its own is just this."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..api.containers import Map
from ..api.records import Tracked
from ..api.wording import mention

if TYPE_CHECKING:
    from .command_buffers import CommandBuffer
    from .queues import Queue


class Object(Tracked):
    name: str
    custom_allocator: bool
    metal_exports: int  # VkExportMetalObjectTypeFlagsEXT
    externally_synchronized: bool  # where the registry leaves that to how the object was created
    revision: int  # counts the changes that invalidate the command buffers that `rely_on` it
    position: int  # the last place at which the call that is being checked lists it, which finds repeats in linear time
    basis: Object | None  # what a use of it uses too: the buffer or image of a view, the memory of those
    recorder: CommandBuffer | None  # the last to refer to it
    recorded_in: int  # that one's `generation` then
    last_use: Map[Queue, int]  # the number of each queue's last submission that refers to it

    @property
    def in_use(self) -> bool:
        """Whether a submission that refers to it is not known to have finished."""
        return any(queue.finished < submission for queue, submission in self.last_use.items())

    def disturb(self) -> None:
        """Note that it is destroyed or changed, for the sake of a command buffer that may still be recording."""
        recorder = self.recorder
        if recorder and recorder.generation == self.recorded_in:
            recorder.recording.is_suspect = True

    def __str__(self) -> str:
        return mention(self, self.name)
