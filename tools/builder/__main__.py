"""`python -m pyvalidation.tools.builder` builds in place."""

from __future__ import annotations

import sys

from .. import registry
from ..generators import header
from ..null_driver import build as null_driver
from .toolchain import BuildError, write
from .workspace import INCLUDE


def main() -> None:
    try:
        write(INCLUDE / "vulkan.h", header.emit(registry.load()))
        null_driver.build(registry.load())
    except BuildError as error:
        sys.exit(f"pyvalidation: cannot build: {error}")


if __name__ == "__main__":
    main()
