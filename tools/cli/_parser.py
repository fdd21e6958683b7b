"""Reads the command line of a subcommand. It uses argparse, as importing click would take a quarter of a short run."""

from __future__ import annotations

import argparse
import functools
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NoReturn

from ...layer.text import suggestion
from ..run.errors import Refusal

_WIDTH = 120  # as the docstrings; asking the terminal would import shutil


class Parser(argparse.ArgumentParser):
    def __init__(self, subcommand: str, docstring: str) -> None:
        super().__init__(
            f"pyvalidation {subcommand}",
            description=docstring.replace("\n    ", "\n") if docstring.endswith("\n    ") else docstring,
            formatter_class=functools.partial(argparse.RawDescriptionHelpFormatter, max_help_position=28, width=_WIDTH),
            allow_abbrev=False,
        )
        self._ends_in_command = False

    def add_flag(self, name: str, text: str, **details: Any) -> None:
        self.add_argument(name, action="store_true", help=text, **details)

    def add_switch(self, name: str, text: str) -> None:
        """With a form that begins with `--no-`. Without either, it is None."""
        self.add_argument(name, action=argparse.BooleanOptionalAction, help=text)

    def add_file(self, name: str, text: str, **details: Any) -> None:
        self.add_argument(name, type=Path, metavar="FILE", help=text, **details)

    def add_command(self) -> None:
        """The parameter `arguments`: all from the first word that is no option of ours."""
        self.usage = "%(prog)s [OPTIONS] -- COMMAND..."
        self.add_argument("arguments", nargs=argparse.REMAINDER, help=argparse.SUPPRESS)
        self._ends_in_command = True

    def _with_values_attached(self, words: Sequence[str]) -> Iterator[str]:
        """argparse would take a value that begins with a dash for an option."""
        valued = {name for action in self._actions if action.nargs is None for name in action.option_strings}
        rest = iter(words)
        for word in rest:
            value = next(rest, None) if word in valued else None
            yield word if value is None else f"{word}={value}"
            if word == "--" or (self._ends_in_command and not word.startswith("-")):
                yield from rest

    def read(self, words: Sequence[str]) -> dict[str, Any]:
        parse = self.parse_known_args if self._ends_in_command else self.parse_known_intermixed_args
        given, unknown = parse(list(self._with_values_attached(words)))
        if unknown:
            hint = suggestion(unknown[0].partition("=")[0], re.findall(r"--[\w-]+", self.format_help()), cutoff=0.75)
            raise Refusal(f"`{self.prog}` does not take '{unknown[0]}'{hint}")
        if self._ends_in_command:
            given.arguments = given.arguments[given.arguments[:1] == ["--"] :]
            if not given.arguments:
                self.error("the command to run is missing")
        return vars(given)

    def error(self, message: str) -> NoReturn:
        raise Refusal(f"{message}; see `{self.prog} --help`")
