"""The environment variables that put the layer into a program."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from pathlib import Path

from ... import layer
from .. import null_driver
from . import vetting
from .errors import NOT_VALIDATED, Refusal

LAYER = layer.NAME
KHRONOS_LAYER = "VK_LAYER_KHRONOS_validation"
JOURNAL = "VK_PY_VALIDATION_JOURNAL"
RULES = "VK_PY_VALIDATION_RULES"
DRIVERS = ("system", "null")


def enabling(
    current: Mapping[str, str],
    *,
    driver: str | None = None,
    khronos: bool = False,
    block: bool = False,
    hazards: bool = False,
) -> dict[str, str]:
    """The variables to change in `current`. The user's other layers stay, below ours unless the user placed ours."""
    folder = str(built(layer.MANIFEST).parent)

    def with_entries(name: str, *entries: str) -> str:
        present = _entries(current, name)
        # The Khronos layer's messages only reach a layer above it.
        if not khronos and entries[0] in present:
            return os.pathsep.join(present)
        return os.pathsep.join(dict.fromkeys([*entries, *present]))

    # Some loaders stack layers as VK_INSTANCE_LAYERS lists them, others (1.3.239) as they find the manifests.
    changes = {
        "VK_ADD_LAYER_PATH": with_entries("VK_ADD_LAYER_PATH", folder),
        "VK_INSTANCE_LAYERS": with_entries("VK_INSTANCE_LAYERS", LAYER, *([KHRONOS_LAYER] if khronos else [])),
    }
    if "VK_LAYER_PATH" in current:  # even an empty one makes the loader ignore VK_ADD_LAYER_PATH
        changes["VK_LAYER_PATH"] = with_entries("VK_LAYER_PATH", folder)
    if "VK_LOADER_LAYERS_DISABLE" in current:
        forced = [*current.get("VK_LOADER_LAYERS_ENABLE", "").split(","), LAYER, KHRONOS_LAYER if khronos else ""]
        changes["VK_LOADER_LAYERS_ENABLE"] = ",".join(dict.fromkeys(filter(None, forced)))
    changes |= selecting(driver)
    if block:
        changes["VK_PY_VALIDATION_BLOCK"] = "1"
    if hazards:
        changes["VK_PY_VALIDATION_VALIDATE_SYNC"] = "true"  # the one spelling that the runtime reads without Python
    if khronos:
        changes["VK_PY_VALIDATION_FOLD_KHRONOS"] = "1"
        # By default it falls silent after ten messages of a kind, which would hide further call sites.
        changes["VK_LAYER_DUPLICATE_MESSAGE_LIMIT"] = current.get("VK_LAYER_DUPLICATE_MESSAGE_LIMIT", "0")
    return changes


def selecting(driver: str | None) -> dict[str, str]:
    """The variables that make this the loader's only driver."""
    if driver != "null":
        return {}
    files = dict.fromkeys(("VK_DRIVER_FILES", "VK_ICD_FILENAMES"), str(built(null_driver.MANIFEST)))
    return files | dict.fromkeys(("VK_LOADER_DRIVERS_SELECT", "VK_LOADER_DRIVERS_DISABLE"), "")  # they filter these too


def recording(current: Mapping[str, str], journal: Path, rules: Sequence[Path]) -> dict[str, str]:
    """The variables that make the layer keep a journal, load further rule files, and read its settings late."""
    changes = {JOURNAL: str(journal)}
    if rules:
        # The command's processes may change their folder.
        files = [os.path.abspath(path) for path in (*_entries(current, RULES), *map(str, rules))]
        changes[RULES] = os.pathsep.join(dict.fromkeys(files))
    return changes | vetting.vetted({**current, **changes})


def _entries(current: Mapping[str, str], name: str) -> list[str]:
    return [entry for entry in current.get(name, "").split(os.pathsep) if entry]


def built(manifest: Path) -> Path:
    if not manifest.exists():
        raise Refusal(f"{manifest} is missing: the package is not built; install it with pip", NOT_VALIDATED)
    if os.pathsep in str(manifest):
        raise Refusal(f"the Vulkan loader cannot search a path with '{os.pathsep}' in it: {manifest}", NOT_VALIDATED)
    return manifest
