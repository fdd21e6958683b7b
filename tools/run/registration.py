"""The copy of the manifest in the user's own folder, where the loader finds the layer without a variable."""

from __future__ import annotations

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ... import layer
from . import environment


def manifest_path(current: Mapping[str, str]) -> Path:
    data = current.get("XDG_DATA_HOME") or Path(current.get("HOME") or Path.home(), ".local", "share")
    return Path(data, "vulkan", "explicit_layer.d", layer.MANIFEST.name)


def manifest() -> dict[str, Any]:
    described: dict[str, Any] = json.loads(environment.built(layer.MANIFEST).read_bytes())
    described["layer"]["library_path"] = str(layer.MANIFEST.parent / described["layer"]["library_path"])
    return described
