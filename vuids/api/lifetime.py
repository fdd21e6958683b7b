"""Creates, finds and forgets tracked objects. The generated trackers use this for every command."""

from __future__ import annotations

from typing import TYPE_CHECKING, cast

from .context import thread
from .native import DOMAIN_OWNER, WORD, native
from .records import KINDS, Tracked, object_at

if TYPE_CHECKING:
    from ..state import Object

# What `misuse` answers, as in layer/runtime/runtime.h.
USABLE, DEAD, FOREIGN, IN_USE, TAKEN = range(5)


def lookup(handle_type: str, handle: int) -> Object | None:
    return cast("Object | None", object_at(native.pv_lookup(thread.call.domain, KINDS[handle_type], handle)))


def create(handle_type: str, handle: int, parent: Tracked | None, retrieved: bool) -> Object | None:
    """A retrieved object, such as a queue, may be handed out any number of times. A null handle gives None."""
    address = native.pv_create(
        thread.call.address, KINDS[handle_type], handle, parent._address if parent else 0, retrieved
    )
    return cast("Object | None", object_at(address))


def borrow(handle_type: str, handle: int, parent: Tracked) -> Object | None:
    """Find or create one of the layer's own objects. Unless it is shared, it ends with the last call to borrow it."""
    address = native.pv_borrow(thread.call.address, KINDS[handle_type], handle, parent._address)
    return cast("Object | None", object_at(address))


def share(shared: Tracked) -> None:
    """Keep what was borrowed until one more `destroy`."""
    native.pv_share(shared._address)


def own_domain(owner: Tracked) -> None:
    """Make a new instance or device the one that `current` answers with."""
    native.words[thread.call.domain // WORD + DOMAIN_OWNER] = owner._reference


def destroy(doomed: Tracked | None) -> None:
    """Forget an object and all that was made from it."""
    if doomed:
        native.pv_destroy(doomed._address)


def destroy_children(parent: Tracked) -> None:
    native.pv_destroy_children(parent._address)


def misuse(handle_type: str, handle: int, exclusive: bool) -> int:
    """Why this call may not use a handle, if it may not. With `exclusive`, it is the call's own until that ends."""
    return native.pv_misuse(thread.call.address, KINDS[handle_type], handle, exclusive)


def contention(subject: Tracked, exclusive: bool) -> int:
    """As `misuse`, for an object that is known to be alive."""
    return native.pv_contention(thread.call.address, subject._address, exclusive)
