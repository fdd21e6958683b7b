"""`pyvalidation uninstall`."""

from __future__ import annotations

import os

import click

from ..run import registration
from ..run.errors import Refusal


@click.command("uninstall")
def command() -> None:
    """Undo `pyvalidation install`. The package stays."""
    path = registration.manifest_path(os.environ)
    try:
        path.unlink()
    except FileNotFoundError:
        click.echo(f"The layer is not registered: there is no {path}")
    except OSError as error:
        raise Refusal(f"cannot remove {path}: {error.strerror}") from None
    else:
        click.echo(f"Removed {path}")
