"""Where a build reads and writes."""

from __future__ import annotations

import os
from pathlib import Path

from .toolchain import Toolchain

ROOT = Path(__file__).resolve().parents[2]  # holds layer/, vuids/ and tools/
SCRATCH = ROOT / "build"
CACHE = Path(os.environ.get("PYVALIDATION_BUILD_CACHE", SCRATCH / "cache"))  # keyed by content, so it can be shared
QUICK = os.environ.get("PYVALIDATION_QUICK_BUILD") == "1"  # unoptimised, and little is compiled again
FOR_WHEEL = os.environ.get("PYVALIDATION_BUILD_FOR_WHEEL") == "1"  # set by hook.py
C_SOURCES = SCRATCH / "c"
RUNTIME = ROOT / "layer" / "runtime"
PRODUCTS = ROOT / "layer" / "generated"
VUIDS_GENERATED = ROOT / "vuids" / "generated"
INCLUDE = ROOT / "tools" / "generated"  # vulkan.h, for the null driver, examples, tests and the benchmark


def toolchain() -> Toolchain:
    return Toolchain(CACHE, [INCLUDE, C_SOURCES, RUNTIME])
