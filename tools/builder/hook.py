"""The packaging hook. It runs before the package exists, so it imports nothing of ours."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

FOLDERS = ("layer", "vuids", "tools")
MANIFEST = "VkLayer_pyvalidation.json"


def _build(import_root: Path) -> None:
    search_path = os.pathsep.join([str(import_root), *sys.path])
    command = [sys.executable, "-m", "pyvalidation.tools.builder"]
    subprocess.run(command, cwd=import_root, env={**os.environ, "PYTHONPATH": search_path}, check=True)


class Hook(BuildHookInterface):  # type: ignore[type-arg]
    _staging: tempfile.TemporaryDirectory[str] | None = None

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        build_data.update(pure_python=False, infer_tag=True)
        if version == "editable":
            self._build_in_place()
        else:
            build_data["force_include"].update(self._build_a_copy())

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        if self._staging:
            self._staging.cleanup()

    def _build_in_place(self) -> None:
        package = Path(self.root, "build", "path", "pyvalidation")
        package.mkdir(parents=True, exist_ok=True)
        for folder in FOLDERS:
            if not (package / folder).is_symlink():
                (package / folder).symlink_to(Path("..", "..", "..", folder))
        _build(package.parent)

    def _build_a_copy(self) -> dict[str, str]:
        """A wheel may be for another Python than the checkout's own build, which must stay as it is."""
        self._staging = tempfile.TemporaryDirectory()
        package = Path(self._staging.name, "pyvalidation")
        for folder in FOLDERS:
            products = shutil.ignore_patterns("generated", "__pycache__")
            shutil.copytree(Path(self.root, folder), package / folder, ignore=products)
        shutil.copy(Path(self.root, MANIFEST), package)
        _build(package.parent)
        return {str(package / folder): f"pyvalidation/{folder}" for folder in FOLDERS}
