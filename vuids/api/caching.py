"""Verdicts and numbers that guards keep. tools/guards/caches.py works out when a verdict is lost."""

from .registration import Check
from .views import View

CACHED: set[object] = set()
RECALL, REMEMBER = "recall", "remember"
ROLES: dict[object, str] = {}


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


def note(structure: View, number: int) -> None:
    """Keeps one number about a structure for the other rules of this call, if nothing has been found so far."""


def noted(structure: View) -> int:
    """That number. It may be 0 at any time, and always is in Python."""
    return 0


def may_use_cache() -> bool:
    """Whether a check may trust or store a verdict of its own: only in a guard that has found nothing so far."""
    return False
