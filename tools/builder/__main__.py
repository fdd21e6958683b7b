"""`python -m pyvalidation.tools.builder` builds in place, redoing only what has changed."""

from __future__ import annotations

import compileall
import importlib.metadata
import shutil
import sys

from ..doctor import freshness
from .snapshot import BuildError, Snapshot
from .stamps import fingerprint, refresh, sources
from .workspace import C_SOURCES, FOR_WHEEL, ROOT, VUIDS_GENERATED


def build() -> None:
    tools, vuids = ROOT / "tools", ROOT / "vuids"
    snapshot = Snapshot(sources(tools, vuids))  # before the imports, which read them
    checksum = freshness.checksum()

    from .. import registry
    from ..generators.spirv import GRAMMAR_PACKAGE
    from ..null_driver import build as null_driver
    from . import from_registry

    inputs = [tools / name for name in ("registry", "generators", "builder/from_registry.py")]
    stamp = " ".join(map(importlib.metadata.version, ("vulkan-object", GRAMMAR_PACKAGE))) + fingerprint(
        *inputs, vuids / "supplement.xml", vuids / "api/bounds.py"
    )
    if not C_SOURCES.exists():
        shutil.rmtree(VUIDS_GENERATED, ignore_errors=True)
    refresh(VUIDS_GENERATED, stamp, lambda: from_registry.build(registry.load()))
    refresh(null_driver.SOURCES, stamp + fingerprint(tools / "null_driver"), lambda: null_driver.build(registry.load()))

    from . import from_rules, literals  # they import what the first stage has just written

    from_rules.build(registry.load(), stamp, snapshot)
    literals.build(snapshot)
    if not FOR_WHEEL:  # as pip does for a wheel. Where Python writes no bytecode, every start would compile anew
        for folder in (ROOT / "layer", tools, vuids):
            compileall.compile_dir(folder, quiet=2)
        freshness.keep(checksum)


if __name__ == "__main__":
    try:
        build()
    except BuildError as error:
        sys.exit(f"pyvalidation: cannot build: {error}")
