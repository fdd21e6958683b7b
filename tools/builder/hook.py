"""The packaging hook. It runs before the package exists, so it imports nothing of ours."""

from __future__ import annotations

import os
import platform
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

FOLDERS = ("layer", "vuids", "tools")
MANIFEST = "VkLayer_pyvalidation.json"
ELF_MACHINES = {62: "x86_64", 183: "aarch64"}


def _build(import_root: Path, **variables: str) -> None:
    search_path = os.pathsep.join([str(import_root), *sys.path])
    command = [sys.executable, "-m", "pyvalidation.tools.builder"]
    subprocess.run(command, cwd=import_root, env={**os.environ, "PYTHONPATH": search_path, **variables}, check=True)


def _tag(package: Path) -> str:
    """Any Python will do. The processor is the library's, since CC may be a cross compiler."""
    with next(package.glob("layer/generated/*.so")).open("rb") as library:
        machine = int.from_bytes(library.read(20)[18:], "little")
    return f"py3-none-linux_{ELF_MACHINES.get(machine, platform.machine())}"


class Hook(BuildHookInterface):  # type: ignore[type-arg]
    _staging: tempfile.TemporaryDirectory[str] | None = None

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            package = self._build_in_place()
        else:
            package = self._build_a_copy()
            build_data["force_include"].update({str(package / each): f"pyvalidation/{each}" for each in FOLDERS})
        build_data.update(pure_python=False, tag=_tag(package))

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        if self._staging:
            self._staging.cleanup()

    def _build_in_place(self) -> Path:
        package = Path(self.root, "build", "path", "pyvalidation")
        package.mkdir(parents=True, exist_ok=True)
        for folder in FOLDERS:
            if not (package / folder).is_symlink():
                (package / folder).symlink_to(Path("..", "..", "..", folder))
        _build(package.parent)
        return package

    def _build_a_copy(self) -> Path:
        """A wheel may be for another machine than the checkout's own build, which must stay as it is."""
        self._staging = tempfile.TemporaryDirectory()
        package = Path(self._staging.name, "pyvalidation")
        for folder in FOLDERS:
            products = shutil.ignore_patterns("generated", "__pycache__")
            shutil.copytree(Path(self.root, folder), package / folder, ignore=products)
        shutil.copy(Path(self.root, MANIFEST), package)
        _build(package.parent, PYVALIDATION_BUILD_FOR_WHEEL="1")
        return package
