"""`pyvalidation doctor`."""

from __future__ import annotations

import os
import sys

from ..doctor.examination import FAULT, NOTE, OK, examine
from ..reports.styles import style_for
from ..run.errors import NOT_VALIDATED

_COLOURS = {OK: "green", NOTE: "yellow", FAULT: "red"}


def command() -> int:
    """Check that the layer works here, and say how to fix it if not.

    The exit status is 3 if there is a fault. A note is about something optional.
    """
    style, healthy = style_for(sys.stdout), True
    for verdict in examine(os.environ):
        healthy &= verdict.level != FAULT
        level = style(f"{verdict.level:5}", _COLOURS[verdict.level])
        print(f"{level} {verdict.subject}: {verdict.text}")
        if verdict.fix:
            print(f"      {verdict.fix}")
    return 0 if healthy else NOT_VALIDATED
