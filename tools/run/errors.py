"""Exit statuses, and the errors that stop a run before it starts."""

from __future__ import annotations

import difflib
from collections.abc import Iterable

ERRORS_FOUND = 1
WRONG_USAGE = 2
NOT_VALIDATED = 3


class Refusal(Exception):
    """The request cannot be carried out. The message names the cause and is shown without a traceback."""

    def __init__(self, message: str, status: int = WRONG_USAGE) -> None:
        super().__init__(message)
        self.status = status


def suggestion(word: str, known: Iterable[str], cutoff: float = 0.6) -> str:
    """The end of a sentence that offers the nearest known word, or nothing if none is near."""
    by_lower_case = {candidate.lower(): candidate for candidate in known}
    nearest = difflib.get_close_matches(word.lower(), by_lower_case, n=1, cutoff=cutoff)
    return f"; did you mean '{by_lower_case[nearest[0]]}'?" if nearest else ""
