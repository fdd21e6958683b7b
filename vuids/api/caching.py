"""Marks the checks whose verdict a command buffer keeps. tools/guards/caches.py works out when it is lost."""

from .registration import Check

CACHED: set[object] = set()


def cached(check: Check) -> Check:
    """Once the check has passed, its guard runs again only after the command buffer has changed what it reads.

    Of the call it may read only `commandBuffer` and the type. Changes by commands that are not on that command buffer
    go unnoticed, so of other objects it may read only what stays the same while the command buffer is valid.
    """
    CACHED.add(check)
    return check


def may_use_cache() -> bool:
    """Whether a check may trust or store a verdict of its own: only in a guard that has found nothing so far."""
    return False
