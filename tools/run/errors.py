"""Exit statuses, and the errors that stop a run before it starts."""

from __future__ import annotations

ERRORS_FOUND = 1
WRONG_USAGE = 2
NOT_VALIDATED = 3


class Refusal(Exception):
    """The request cannot be carried out. The message names the cause and is shown without a traceback."""

    def __init__(self, message: str, status: int = WRONG_USAGE) -> None:
        super().__init__(message)
        self.status = status
