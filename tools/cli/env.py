"""`pyvalidation env`."""

from __future__ import annotations

import os
import shlex
import sys

from ..run import environment
from ._parser import Parser


def declare(parser: Parser) -> None:
    parser.add_argument("--driver", type=str.lower, choices=environment.DRIVERS, help="null needs no GPU.")


def command(driver: str | None) -> None:
    """Print the shell lines that enable the layer.

    Use them with: eval "$(pyvalidation env)"
    """
    for name, value in environment.enabling(os.environ, driver=driver).items():
        sys.stdout.buffer.write(os.fsencode(f"export {name}={shlex.quote(value)}\n"))
