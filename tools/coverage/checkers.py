"""The hand-written checks with their identifiers, as the build has listed them."""

from __future__ import annotations

import functools
import json
from pathlib import Path
from typing import NamedTuple

from ...vuids.api.registration import complete

FILE = Path(__file__).resolve().parents[2] / "vuids" / "generated" / "checkers.json"


class Checker(NamedTuple):
    """One rule under one owner."""

    place: str
    owner: str
    literals: list[str]  # the identifiers, as they are written

    @property
    def identifiers(self) -> list[str]:
        return [complete(literal, self.owner) for literal in self.literals]


@functools.cache
def load() -> list[Checker]:
    return [Checker(*row) for row in json.loads(FILE.read_bytes())]
