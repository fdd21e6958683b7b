"""Colours, for a stream that shows them."""

from __future__ import annotations

import os
from typing import Protocol, TextIO

_CODES = {"bold": "1", "dim": "2", "red": "31", "green": "32", "yellow": "33", "cyan": "36"}


class Style(Protocol):
    def __call__(self, words: str, *looks: str) -> str: ...


def style_for(stream: TextIO | None) -> Style:
    is_terminal = stream and stream.isatty() and os.environ.get("TERM") != "dumb"
    is_wanted = not os.environ.get("NO_COLOR") and (is_terminal or os.environ.get("FORCE_COLOR"))

    def style(words: str, *looks: str) -> str:
        return f"\x1b[{';'.join(_CODES[look] for look in looks)}m{words}\x1b[0m" if is_wanted else words

    return style
