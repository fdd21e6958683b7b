"""The first Python that runs in the application: makes the package importable and starts the engine.

The runtime executes this file by its path. In a Python host, it leaves sys.path as it was.
"""

from __future__ import annotations

import gc
import os
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from importlib.machinery import ModuleSpec
    from types import ModuleType


def _site_folders(package: str, executable: str) -> list[str]:
    """Where the layer's environment keeps its packages. `site` is not run, as its hooks are not ours."""
    prefix = os.path.dirname(os.path.dirname(executable))
    version = f"python{sys.version_info[0]}.{sys.version_info[1]}"
    folders = [
        os.path.join(prefix, "lib", version, "site-packages"),
        os.path.join(prefix, "local", "lib", version, "dist-packages"),
        os.path.join(prefix, "lib", "python3", "dist-packages"),
    ]
    is_checkout = os.path.exists(os.path.join(package, "pyproject.toml"))
    return folders if is_checkout else [os.path.dirname(package), *folders]


def _load_modules_as_copies(copy: Callable[[bytes], bytes]) -> None:
    """An extension module as it is would bind to the application's libpython, or to none. See runtime/twins.c."""
    from importlib import machinery

    create = machinery.ExtensionFileLoader.create_module

    def create_module(self: machinery.ExtensionFileLoader, spec: ModuleSpec) -> ModuleType:
        if not (path := os.fsdecode(copy(os.fsencode(self.path)))):
            raise ImportError(f"{self.path} cannot be copied for the layer's own interpreter", name=spec.name)
        module = create(self, machinery.ModuleSpec(spec.name, self, origin=path))
        module.__file__ = self.path
        return module

    machinery.ExtensionFileLoader.create_module = create_module  # type: ignore[method-assign]


def _import_cffi(folders: list[str]) -> None:
    try:
        import _cffi_backend  # noqa: F401
    except ImportError:
        from importlib import machinery, util

        spec = machinery.PathFinder.find_spec("_cffi_backend", folders)
        if spec is None:
            version = f"{sys.version_info[0]}.{sys.version_info[1]}"
            raise ImportError(f"cffi is not installed for Python {version}. Install pyvalidation with it.") from None
        sys.modules[spec.name] = util.module_from_spec(spec)


def _mount(package: str) -> None:
    for part in ("layer", "vuids"):
        loaded = sys.modules.get(f"pyvalidation.{part}")
        if loaded and not os.path.samefile(loaded.__path__[0], os.path.join(package, part)):
            raise ImportError(f"the program has imported another pyvalidation than {package}. Use the same one.")
    root = sys.modules.get("pyvalidation")
    if root is None or not any(_holds(folder, package) for folder in root.__path__):
        root = sys.modules["pyvalidation"] = type(sys)("pyvalidation")
        root.__path__ = [package]


def _holds(folder: str, package: str) -> bool:
    return os.path.realpath(os.path.join(folder, "layer")) == os.path.join(package, "layer")


def start(
    package_path: bytes,
    executable: bytes,
    services: int,
    builtins: dict[str, object],
    build_id: str,
    owned: int,
    copy_module: Callable[[bytes], bytes] | None = None,
) -> object:
    """Return the engine, or the reason that there is none."""
    try:
        if copy_module:
            _load_modules_as_copies(copy_module)
        package = os.fsdecode(package_path)
        folders = _site_folders(package, os.fsdecode(executable))
        if owned:
            sys.path += folders
            gc.disable()  # importing makes no garbage, only much to look through
        _import_cffi(folders)
        _mount(package)
        from pyvalidation.layer import engine

        if owned:
            gc.freeze()
            gc.enable()
        return engine.start(services, builtins, build_id, bool(owned))
    except Exception as error:
        return f"the layer's Python code did not start: {error}".encode(errors="replace").decode()
