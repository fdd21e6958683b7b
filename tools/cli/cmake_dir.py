"""`pyvalidation cmake-dir`."""

from __future__ import annotations

import os
from pathlib import Path

import click


@click.command("cmake-dir")
def command() -> None:
    """Print the folder of the CMake module.

    With that folder in CMAKE_MODULE_PATH, include(PyValidation) puts a project's tests under the layer.
    """
    click.echo(os.fsencode(Path(__file__).resolve().parents[1] / "cmake"))
