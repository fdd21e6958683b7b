"""Work that guards may spare themselves. Python does it all, so `guards = verify` tests these shortcuts.

tools/guards/caches.py works out when a verdict is lost.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from .registration import Check
from .views import View

Helper = TypeVar("Helper", bound=Callable[..., Any])

CACHED: set[object] = set()
RECALL, REMEMBER = "recall", "remember"
ROLES: dict[object, str] = {}
GATES: dict[object, Callable[[Any], bool]] = {}
ONCE: list[Callable[..., Any]] = []
RARE: set[object] = set()


def cached(check: Check) -> Check:
    """Once the check has passed, its guard runs again only after the command buffer has changed what it reads.

    Of the call it may read only `commandBuffer` and the type. Changes by commands that are not on that command buffer
    go unnoticed, so of other objects it may read only what stays the same while the command buffer is valid.
    """
    CACHED.add(check)
    return check


def recalls(check: Check) -> Check:
    """Makes a key of the state, and leaves it in `Verdicts.pending`, or 0 if the pipeline has passed under that key.

    Then each cached check is spared that reads nothing but fields which this one reads, and the pipeline's own.
    """
    ROLES[check] = RECALL
    return check


def remembers(check: Check) -> Check:
    """Runs once those checks have all passed, and keeps the key."""
    ROLES[check] = REMEMBER
    return check


def only_if(gate: Callable[[Any], bool]) -> Callable[[Check], Check]:
    """A guard runs the check only where the gate is true or is skipped, and asks each gate once for all its checks.

    The check must not rely on that: it must find nothing by itself where the gate is false.
    """

    def register(check: Check) -> Check:
        GATES[check] = gate
        return check

    return register


def once(question: Helper) -> Helper:
    """A guard works out this function of one structure once in a call, for all checks and trackers.

    It gives a number, an object, a row of one or a structure. It must change nothing, and use no floats.
    """
    ONCE.append(question)
    return question


def rare(helper: Helper) -> Helper:
    """Few calls come to it, so it is kept out of the code that is compiled for speed."""
    RARE.add(helper)
    return helper


def note(structure: View, number: int) -> None:
    """Keeps one number about a structure for the other rules of this call, if nothing has been found so far."""


def noted(structure: View) -> int:
    """That number. It may be 0 at any time, and always is in Python."""
    return 0


def may_use_cache() -> bool:
    """Whether a check may trust or store a verdict of its own: only in a guard that has found nothing so far."""
    return False
