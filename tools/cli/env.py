"""`pyvalidation env`."""

from __future__ import annotations

import os
import shlex

import click

from ..run import environment


@click.command("env")
@click.option("--driver", type=click.Choice(environment.DRIVERS, case_sensitive=False), help="null needs no GPU.")
def command(driver: str | None) -> None:
    """Print the shell lines that enable the layer.

    Use them with: eval "$(pyvalidation env)"
    """
    for name, value in environment.enabling(os.environ, driver=driver).items():
        click.echo(os.fsencode(f"export {name}={shlex.quote(value)}"))
