"""The settings of one instance."""

from __future__ import annotations

import os
from typing import NamedTuple

PREFIX = "VK_PY_VALIDATION_"


class Settings(NamedTuple):
    guards: str = "on"
    duplicate_message_limit: int = 10


def load() -> Settings:
    defaults = Settings()
    return Settings(
        os.environ.get(PREFIX + "GUARDS", defaults.guards),
        int(os.environ.get(PREFIX + "DUPLICATE_MESSAGE_LIMIT", defaults.duplicate_message_limit)),
    )
