"""`pyvalidation install`."""

from __future__ import annotations

import json
import os

from ... import layer
from ..run import files, registration
from ..run.errors import Refusal


def command() -> None:
    """Register the layer for this user.

    VK_INSTANCE_LAYERS alone then enables it, and Vulkan Configurator lists it. Run this again after moving or
    upgrading the package.
    """
    path = registration.manifest_path(os.environ)
    try:
        files.write(path, json.dumps(registration.manifest(), indent=2, ensure_ascii=False) + "\n")
    except OSError as error:
        raise Refusal(f"cannot write {path}: {error.strerror}") from None
    print(f"Wrote {path}\nEnable the layer with VK_INSTANCE_LAYERS={layer.NAME}")
