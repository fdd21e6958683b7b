"""Findings that belong to an earlier call."""

from ..api.registration import complete
from ..generated.commands import COMMAND_OF_ENTRY

ADDRESS_BITS = 48  # of a site. The rest is its entry point, plus one


def as_recorded(identifier: str, site: int) -> str:
    """A short identifier, completed with the command that was called at a site."""
    return complete(identifier, COMMAND_OF_ENTRY[(site >> ADDRESS_BITS) - 1])
