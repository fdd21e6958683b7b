"""Emits the installed manifest from VkLayer_pyvalidation.json, and for the runtime what the package says of itself."""

from __future__ import annotations

import json
from typing import Any

from ...layer import spirv_tools
from ..registry import Registry


def emit_json(manifest: dict[str, Any], registry: Registry, library: str) -> str:
    layer = manifest["layer"] | {"library_path": f"./{library}", "api_version": ".".join(map(str, registry.version))}
    return json.dumps(manifest | {"layer": layer}, indent=2) + "\n"


def emit_header(manifest: dict[str, Any], package_version: str) -> str:
    layer = manifest["layer"]
    definitions = {
        "LAYER_NAME": json.dumps(layer["name"]),
        "DESCRIPTION": json.dumps(layer["description"]),
        "IMPLEMENTATION_VERSION": layer["implementation_version"],
        "PACKAGE_VERSION": json.dumps(package_version),
        "VALIDATOR_PACKAGE": json.dumps(spirv_tools.PACKAGE),
        "VALIDATOR_LIBRARY": json.dumps(spirv_tools.LIBRARY),
    }
    for kind in ("instance_extensions", "device_extensions"):
        definitions[kind.upper()] = ", ".join(f'{{"{each["name"]}", {each["spec_version"]}}}' for each in layer[kind])
    return "".join(f"#define PV_{name} {value}\n" for name, value in definitions.items())
