"""The environment that selects the null driver, and C programs to run in it."""

import os
import shlex
import subprocess
from pathlib import Path

from pyvalidation import layer as our_layer
from pyvalidation.tools import null_driver
from pyvalidation.tools.builder.workspace import INCLUDE

LAYER = our_layer.NAME
INCLUDES = INCLUDE, Path(__file__).parent  # vulkan.h and setup.h


def loader_variables(*, layer):
    """The null driver alone, no implicit layers, and our layer to be found if asked for. None unsets."""
    return {
        "VK_DRIVER_FILES": str(null_driver.MANIFEST),
        "VK_ICD_FILENAMES": str(null_driver.MANIFEST),
        "VK_ADD_DRIVER_FILES": None,
        "VK_INSTANCE_LAYERS": None,
        "VK_LAYER_PATH": str(our_layer.MANIFEST.parent) if layer else None,
        "VK_LOADER_LAYERS_DISABLE": "~implicit~",
        "VK_LOADER_DISABLE_INST_EXT_FILTER": "1",  # or the loader refuses instance extensions newer than itself
    }


def loader_environment(*, layer=True, **variables):
    """A whole environment for a subprocess on the null driver, with our layer enabled unless `layer` is false."""
    ours = {"VK_LAYER_PATH": None, "VK_ADD_LAYER_PATH": str(our_layer.MANIFEST.parent)} if layer else {}
    ours["VK_INSTANCE_LAYERS"] = LAYER if layer else None
    merged = os.environ | loader_variables(layer=False) | ours | variables
    return {name: str(value) for name, value in merged.items() if value is not None}


def compile_c(source, folder, *flags, name="program"):
    """Compile a file, or C text, that includes "vulkan.h", and link it to the loader. Gives the executable."""
    executable = Path(folder, name)
    if isinstance(source, str):
        executable.with_suffix(".c").write_text(source)
        source = executable.with_suffix(".c")
    compiler = os.environ.get("CXX", "c++") if source.suffix == ".cpp" else os.environ.get("CC", "cc")
    compiler = [*shlex.split(compiler), "-g", "-Wall", "-Wextra", "-Werror", *(f"-I{each}" for each in INCLUDES)]
    subprocess.run([*compiler, source, "-o", executable, *flags, "-pthread", "-l:libvulkan.so.1"], check=True)
    return executable
