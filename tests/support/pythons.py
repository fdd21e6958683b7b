"""The Python interpreters that this machine has."""

import functools
import os
import shutil
import subprocess
from pathlib import Path

VERSIONS = ("3.10", "3.11", "3.12", "3.13", "3.14")


@functools.cache
def find(version):
    """The path of a Python of this minor version, from pyenv or PATH, or None."""
    pyenv = Path(os.environ.get("PYENV_ROOT") or Path.home() / ".pyenv", "versions")
    candidates = [*sorted(pyenv.glob(f"{version}.*/bin/python{version}")), shutil.which(f"python{version}")]
    works = (each for each in candidates if each and not subprocess.run([each, "-V"], capture_output=True).returncode)
    return next(works, None)
