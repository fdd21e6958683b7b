"""The `pyvalidation` command.

Each public module here is a subcommand. Its function `command` gives the status, and has the help as its docstring.
Its function `declare`, if it has one, adds that function's parameters to a parser.
"""

from __future__ import annotations

import gc
import importlib
import io
import os
import sys
from collections.abc import Sequence
from types import ModuleType

from ... import layer
from ...layer.text import suggestion
from ..run.errors import NOT_VALIDATED, WRONG_USAGE, Refusal
from ._parser import Parser

_OVERVIEW = f"""usage: pyvalidation [-h] [--version] SUBCOMMAND ...

Validate a Vulkan program with {layer.NAME}.

subcommands:"""


def main(words: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace", line_buffering=True)
    try:
        return _dispatch(*(sys.argv[1:] if words is None else words))
    except Refusal as refusal:
        print(f"pyvalidation: {refusal}", file=sys.stderr)
        return refusal.status
    except BrokenPipeError:
        sys.stdout = None  # or Python would try again as it ends
        return 1
    except Exception as error:  # Python's own status 1 would read as "errors were found"
        sys.excepthook(type(error), error, error.__traceback__)
        return NOT_VALIDATED


def _dispatch(name: str = "", *words: str) -> int:
    if name == "--version":
        print(f"pyvalidation, version {layer.VERSION}")
        return 0
    if name in ("", "-h", "--help"):
        summaries = (f"  {each:10} {_imported(each).command.__doc__.splitlines()[0]}" for each in _subcommands())
        print(_OVERVIEW, *summaries, sep="\n", file=sys.stdout if name else sys.stderr)
        return 0 if name else WRONG_USAGE
    if name not in _subcommands():
        hint = suggestion(name, _subcommands()) or "; see `pyvalidation --help`"
        raise Refusal(f"there is no subcommand '{name}'{hint}")
    module = _imported(name)
    parser = Parser(name, module.command.__doc__)
    if hasattr(module, "declare"):
        module.declare(parser)
    return module.command(**parser.read(words)) or 0


def _subcommands() -> list[str]:
    files = os.listdir(os.path.dirname(__file__))
    return sorted(name[:-3].replace("_", "-") for name in files if name.endswith(".py") and name[0].isalpha())


def _imported(subcommand: str) -> ModuleType:
    """Only when it is asked for, so that `env` does not wait for what `run` needs."""
    gc.disable()  # what is imported lasts, and searching it for garbage takes a tenth of a short run
    try:
        return importlib.import_module("." + subcommand.replace("-", "_"), __name__)
    finally:
        gc.freeze()
        gc.enable()
