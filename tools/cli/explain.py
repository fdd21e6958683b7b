"""`pyvalidation explain`."""

from __future__ import annotations

from pathlib import Path

import click

from ..coverage.explanation import explain
from ..run import options, specification


@click.command("explain")
@click.argument("identifier", metavar="VUID")
@click.option(
    "--validusage",
    type=click.Path(path_type=Path, readable=False),
    metavar="FILE",
    help="Quote the specification from this validusage.json.",
)
def command(identifier: str, validusage: Path | None) -> None:
    """Say what a statement demands, and which rule checks it.

    VUID may be in a former spelling, or just the statement's number.
    """
    path = validusage or options.configured(Path.cwd()).validusage or specification.installed()
    click.echo(explain(identifier, specification.Statements(path) if path else None))
