"""`pyvalidation benchmark`."""

from __future__ import annotations

import tempfile
from pathlib import Path

from ..benchmark.parts import PARTS
from ..benchmark.stacks import Bench
from ..run.errors import Refusal
from ._parser import Parser


def declare(parser: Parser) -> None:
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"Any of {', '.join(PARTS)}. By default all.")
    parser.add_argument("--rounds", type=int, default=9, metavar="N", help="How often to measure. By default 9.")


def command(parts: list[str], rounds: int) -> None:
    """Compare the layer's cost with the Khronos layer's.

    It prints Markdown tables, and needs lavapipe, glslang, a C compiler and an idle machine.
    """
    for name in parts:
        if name not in PARTS:
            raise Refusal(f"there is no part '{name}'; the parts are {', '.join(PARTS)}")
    if rounds < 1:
        raise Refusal(f"--rounds must be at least 1, not {rounds}")
    with tempfile.TemporaryDirectory(prefix="pyvalidation-") as folder:
        bench = Bench(Path(folder))
        for name in parts or PARTS:
            head, *rows = PARTS[name](bench, rounds)
            widths = [max(map(len, column)) for column in zip(head, *rows, strict=True)]
            for row in (head, ["-" * width for width in widths], *rows):
                print(f"| {' | '.join(map(str.ljust, row, widths))} |")
            print()
