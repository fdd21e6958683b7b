"""`pyvalidation doctor`."""

from __future__ import annotations

import os
import sys

import click

from ..doctor.examination import FAULT, NOTE, OK, examine
from ..run.errors import NOT_VALIDATED

_COLOURS = {OK: "green", NOTE: "yellow", FAULT: "red"}


@click.command("doctor")
def command() -> None:
    """Check that the layer works here, and say how to fix it if not.

    The exit status is 3 if there is a fault. A note is about something optional.
    """
    colour = False if os.environ.get("NO_COLOR") else None
    healthy = True
    for verdict in examine(os.environ):
        healthy &= verdict.level != FAULT
        level = click.style(f"{verdict.level:5}", fg=_COLOURS[verdict.level])
        click.echo(f"{level} {verdict.subject}: {verdict.text}", color=colour)
        if verdict.fix:
            click.echo(f"      {verdict.fix}")
    sys.exit(0 if healthy else NOT_VALIDATED)
