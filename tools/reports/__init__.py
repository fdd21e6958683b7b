"""The reports of a run, one module for each format."""

from __future__ import annotations

import importlib
from collections.abc import Mapping
from pathlib import Path

from ..run import files
from ..run.outcome import Outcome

# The formats that go to a file. JSON is last, so that its status covers a failure to write the others.
FORMATS = ("html", "junit", "sarif", "json")


def write(outcome: Outcome, destinations: Mapping[str, Path]) -> None:
    """Write each format to its file. One that fails becomes a problem of the run, and does not stop the others."""
    for name, path in destinations.items():
        try:
            files.write(path, importlib.import_module(f".{name}", __name__).render(outcome))
        except OSError as error:
            outcome.problems.append(f"cannot write {path}: {error.strerror}")
