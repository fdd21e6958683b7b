"""`pyvalidation uninstall`."""

from __future__ import annotations

import os

from ..run import registration
from ..run.errors import Refusal


def command() -> None:
    """Undo `pyvalidation install`. The package stays."""
    path = registration.manifest_path(os.environ)
    try:
        path.unlink()
    except FileNotFoundError:
        print(f"The layer is not registered: there is no {path}")
    except OSError as error:
        raise Refusal(f"cannot remove {path}: {error.strerror}") from None
    else:
        print(f"Removed {path}")
