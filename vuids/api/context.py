"""The call that is being checked on this thread."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, cast

from ..generated.commands import COMMAND_OF_ENTRY
from .native import DOMAIN_FACTS, DOMAIN_INSTANCE, DOMAIN_OWNER, WORD, WORD_MASK, Skip, native
from .native import thread as thread
from .records import Tracked, object_at, referent

if TYPE_CHECKING:
    from ..state import CommandBuffer, Device, Instance, Object, PhysicalDevice, Queue
    from .views import View


_RETURN_ADDRESS = 6  # a word of a pv_call


class Invocation:
    """One visit of one call to Python."""

    depth = structures = 0
    reads_left = WORD_MASK  # of array elements. Only checks are held to a limit: state must stay whole

    def __init__(self, address: int) -> None:
        first = address // WORD
        self.address = address
        self.entry, self.domain, self.subject, self.arguments = native.words[first : first + 4].tolist()
        self.command = COMMAND_OF_ENTRY[self.entry]
        self.inspected: list[View] = []  # the input structures met so far, whose own rules are still to run
        self.rejected: set[int] = set()  # the addresses of values that implicit rules have reported
        self.ignored: list[tuple[str, frozenset[str]]] = []  # paths, with the members below them that mean nothing
        self.strays: list[tuple[str, int, int]] = []  # links that fit no chain: path, address and sType
        self.kept: list[object] = []  # the memory of questions to the driver
        # What the message of the next finding has mentioned.
        self.shown: tuple[str, int] | None = None
        self.mentioned: list[Tracked] = []

    def domain_word(self, word: int) -> int:
        if not self.domain:
            raise Skip
        return native.words[self.domain // WORD + word]

    @property
    def facts(self) -> int:
        return self.domain_word(DOMAIN_FACTS) // WORD


def _owner(domain: int, handle_type: str) -> Any:
    owner = referent(native.words[domain // WORD + DOMAIN_OWNER])
    if owner is None or owner.handle_type != handle_type:
        raise Skip
    return owner


def _subject(handle_type: str) -> Any:
    subject = current.subject
    if subject.handle_type != handle_type:
        raise Skip
    return subject


class Current:
    """Where a call was made. A rule that asks for something that the call lacks is skipped."""

    @property
    def command(self) -> str:
        """The command's name, in today's spelling."""
        return thread.call.command

    @property
    def site(self) -> int:
        """Where the application made the call: a number to store, for `located`. Its top 16 bits name the command."""
        return native.words[thread.call.address // WORD + _RETURN_ADDRESS] | thread.call.entry + 1 << 48

    @property
    def subject(self) -> Object:
        """The dispatchable object that is the command's first argument."""
        subject = object_at(thread.call.subject)
        if subject is None:
            raise Skip
        return cast("Object", subject)

    @property
    def instance(self) -> Instance:
        return cast("Instance", _owner(thread.call.domain_word(DOMAIN_INSTANCE), "VkInstance"))

    @property
    def device(self) -> Device:
        if thread.call.domain_word(DOMAIN_INSTANCE) == thread.call.domain:
            raise Skip
        return cast("Device", _owner(thread.call.domain, "VkDevice"))

    @property
    def physical_device(self) -> PhysicalDevice:
        """The first argument; for device-level commands see `device.physical_device`."""
        return cast("PhysicalDevice", _subject("VkPhysicalDevice"))

    @property
    def queue(self) -> Queue:
        return cast("Queue", _subject("VkQueue"))

    @property
    def command_buffer(self) -> CommandBuffer:
        return cast("CommandBuffer", _subject("VkCommandBuffer"))


current = Current()


def entry() -> int:
    """The number of the name that the command was called by."""
    return thread.call.entry
