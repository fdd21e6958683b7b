"""What runs inside the application."""

from __future__ import annotations

TYPE_CHECKING = False  # importing typing or pathlib here would slow every application's start
if TYPE_CHECKING:
    from pathlib import Path

    MANIFEST: Path

NAME = "VK_LAYER_PY_validation"
VERSION = "0.1.0"


def __getattr__(name: str) -> object:
    if name != "MANIFEST":
        raise AttributeError(name)
    from pathlib import Path

    return Path(__file__).resolve().parent / "generated" / "VkLayer_pyvalidation.json"
