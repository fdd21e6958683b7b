"""`pyvalidation benchmark`."""

from __future__ import annotations

import tempfile
from pathlib import Path

import click

from ..benchmark.parts import PARTS
from ..benchmark.stacks import Bench


@click.command("benchmark")
@click.argument("parts", nargs=-1, type=click.Choice(list(PARTS)))
@click.option("--rounds", type=click.IntRange(min=1), default=9, show_default=True, help="How often to measure.")
def command(parts: tuple[str, ...], rounds: int) -> None:
    """Compare the layer's cost with the Khronos layer's.

    It prints Markdown tables, and needs lavapipe, glslang, a C compiler and an idle machine.
    """
    with tempfile.TemporaryDirectory(prefix="pyvalidation-") as folder:
        bench = Bench(Path(folder))
        for name in parts or PARTS:
            head, *rows = PARTS[name](bench, rounds)
            widths = [max(map(len, column)) for column in zip(head, *rows, strict=True)]
            for row in (head, ["-" * width for width in widths], *rows):
                click.echo(f"| {' | '.join(map(str.ljust, row, widths))} |")
            click.echo()
