"""`pyvalidation cmake-dir`."""

from __future__ import annotations

import os
import sys
from pathlib import Path


def command() -> None:
    """Print the folder of the CMake module.

    With that folder in CMAKE_MODULE_PATH, include(PyValidation) puts a project's tests under the layer.
    """
    sys.stdout.buffer.write(os.fsencode(Path(__file__).resolve().parents[1] / "cmake") + b"\n")
