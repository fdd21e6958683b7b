"""`pyvalidation explain`."""

from __future__ import annotations

from pathlib import Path

from ..coverage.explanation import explain
from ..run import options, specification
from ._parser import Parser


def declare(parser: Parser) -> None:
    parser.add_argument("identifier", metavar="VUID", help="In any spelling, or just the statement's number.")
    parser.add_file("--validusage", "Quote the specification from this validusage.json.")


def command(identifier: str, validusage: Path | None) -> None:
    """Say what a statement demands, and which rule checks it."""
    path = validusage or options.configured(Path.cwd()).validusage or specification.installed()
    print(explain(identifier, specification.Statements(path) if path else None))
