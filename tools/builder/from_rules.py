"""The second stage: translates the rules, and links the layer's library."""

from __future__ import annotations

import json
import multiprocessing
import sys
import sysconfig
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from pathlib import Path

from ...layer import VERSION
from ...vuids.api import registration
from ...vuids.api.records import OBJECT_CLASSES
from ...vuids.api.registration import Rule
from ..coverage import identifiers
from ..doctor import probe
from ..generators import facts, manifest, source, stubs
from ..generators.entry_points import FREQUENT
from ..guards import fusion, holdings, placement, program, shapes, unrolling
from ..guards.caches import Caches
from ..guards.statements import Obstacle
from ..guards.values import digest
from ..registry import Registry
from .snapshot import Snapshot
from .stamps import cached, fingerprint, is_hand_written, modules_fingerprint, sources, with_imports
from .toolchain import Unit, write
from .workspace import C_SOURCES, FOR_WHEEL, PRODUCTS, QUICK, ROOT, RUNTIME, VUIDS_GENERATED, toolchain

MANIFEST = "VkLayer_pyvalidation.json"
LIBRARY = "libVkLayer_pyvalidation.so"

# Generated code leaves variables unused, and compares what its types already settle.
_TOLERATED = (
    "unused",
    "unused-parameter",
    "type-limits",
    "address",
    "bool-compare",
    "int-in-bool-context",
    "tautological-compare",
)
GUARD_FLAGS = ("-ffp-contract=off", "-fno-sanitize=alignment", *(f"-Wno-{warning}" for warning in _TOLERATED))
FUSED_FLAGS = ("-O2", "-fno-plt")
# nodelete: the loader closes a layer with its instance, and an interpreter cannot be unloaded.
LINK_FLAGS = ("-Wl,-z,nodelete", "-Wl,-z,defs", "-lm", "-ldl", "-lpthread")

# Beside the table of steps, these call theirs directly.
_WITH_ENTRY_POINTS = '#include "frequent_entry_points.c"\n'

_jobs: dict[str, Callable[[], program.Translated]] = {}  # by module; inherited by the worker processes


def build(registry: Registry, registry_stamp: str, snapshot: Snapshot) -> None:
    write(ROOT / "vuids" / "vk.pyi", _stub(registry))
    rules = registration.load_all()
    translated = translate(rules, registry_stamp, snapshot)
    obstacles = {name: found for each in translated for name, found in each.obstacles.items()}
    files, fused, _ = _emit(rules, translated, obstacles)
    build_id = digest(registry_stamp + "".join(text for _, text in sorted((files | fused).items())))
    files["build_id.c"] = f'const char pv_build_id[] = "{build_id}";\n'

    described = json.loads((ROOT / MANIFEST).read_text(encoding="utf-8"))
    write(C_SOURCES / "manifest.h", manifest.emit_header(described, VERSION))
    write(C_SOURCES / "python_build.h", _python_build())
    units = [Unit(path) for path in RUNTIME.glob("*.c")] + [
        Unit(C_SOURCES / "entry_points.c", ("-O0" if QUICK else "-O1",)),
        Unit(
            write(C_SOURCES / "frequent_steps.c", files.pop("steps.c") + _WITH_ENTRY_POINTS),
            (*FUSED_FLAGS, *GUARD_FLAGS),
        ),
    ]
    guard_flags = ("-O0" if QUICK else "-O1", *GUARD_FLAGS)
    units += (Unit(write(C_SOURCES / name, text), guard_flags, RUNTIME / "guard.h") for name, text in files.items())
    units += (
        Unit(write(C_SOURCES / name, text), (*FUSED_FLAGS, *GUARD_FLAGS), RUNTIME / fusion.header_of(text))
        for name, text in fused.items()
    )
    toolchain().link(PRODUCTS / LIBRARY, units, LINK_FLAGS)

    toolchain().link_program(probe.PROGRAM, [Unit(Path(probe.__file__).with_suffix(".c"))], ["-ldl"])

    write(VUIDS_GENERATED / "identifiers.py", _identifiers())
    write(VUIDS_GENERATED / "index.py", _index(rules, build_id))
    write(VUIDS_GENERATED / "obstacles.py", _obstacles(obstacles))
    write(VUIDS_GENERATED / "writes.py", _writes(translated))
    write(PRODUCTS / MANIFEST, manifest.emit_json(described, registry, LIBRARY))


def _emit(
    rules: list[Rule], translated: list[program.Translated], obstacles: dict[str, list[Obstacle]]
) -> fusion.Files:
    units = {name: unit for each in translated for name, unit in each.files.items()}
    cached_checks = {name: found for each in translated for name, found in each.cached.items()}
    writes = {name: tokens for each in translated for name, tokens in each.writes.items() if not obstacles[name]}
    ignores = {name: found for each in translated for name, found in each.ignores.items()}
    dispatch = program.dispatch(rules, obstacles, Caches(cached_checks, writes), ignores)
    if QUICK:  # which must not compile one file for another's sake
        files = fusion.Files({name: unit.text(quick=True) for name, unit in units.items()}, {}, {})
    else:
        files = fusion.emit(units, dispatch, cached_checks, FREQUENT)
    files.ordinary.update(program.emit_dispatch(dispatch, files.steps))
    files.ordinary.update(
        {"shapes.c": shapes.emit(QUICK), "holdings.c": holdings.emit(), "resets.c": unrolling.object_resets()}
    )
    return files


def _stub(registry: Registry) -> str:
    from ...vuids import state  # noqa: F401 (registers the classes)

    return stubs.emit_stub(facts.Facts(registry), OBJECT_CLASSES)


def _run_job(module: str) -> program.Translated:
    return _jobs[module]()


def translate(rules: list[Rule], registry_stamp: str, snapshot: Snapshot) -> list[program.Translated]:
    """A module is translated again when it changes, or what it imports, or a member of a record that it uses."""
    translator = sources(ROOT / "tools" / "guards", ROOT / "vuids" / "api")
    for arranger in (fusion, placement, unrolling):  # these only work on what has been translated
        translator.remove(Path(str(arranger.__file__)).resolve())
    foundation = registry_stamp + fingerprint(*translator)
    by_module: dict[str, list[Rule]] = {
        name: [] for name in sys.modules if name == program.CALLED_BY_RUNTIME or ".vuids.generated.implicit." in name
    }
    for rule in rules:
        by_module.setdefault(rule.function.__module__, []).append(rule)

    def afresh(module: str, files: list[Path]) -> program.Translated:
        translated = program.translate_module(module, by_module[module])
        snapshot.require_unchanged([*translator, *filter(is_hand_written, files)])
        return translated

    for module in sorted(by_module):
        files = with_imports(Path(str(sys.modules[module].__file__)).resolve())
        stamp = foundation + modules_fingerprint(files)
        _jobs[module] = partial(cached, module, stamp, partial(afresh, module, files), program.Translated.is_current)
    with multiprocessing.get_context("fork").Pool() as pool:
        return pool.map(_run_job, _jobs, chunksize=1)


def _python_build() -> str:
    """A build in place belongs to the Python that made it. A wheel's finds the one that has installed it."""
    ours = {"NAME": f"python{sysconfig.get_config_var('LDVERSION')}", "EXECUTABLE": sys.executable}
    return "".join(
        f"#define PV_BUILD_{name} {json.dumps('' if FOR_WHEEL else value, ensure_ascii=False)}\n"
        for name, value in ours.items()
    )


def _index(rules: list[Rule], build_id: str) -> str:
    modules: dict[str, set[str]] = defaultdict(set)
    for rule in rules:
        modules[rule.owner].add("." + rule.function.__module__.partition(".vuids.")[2])
    return source.module(
        "Which modules to import for the rules of a command or structure.",
        f"BUILD_ID = {build_id!r}",
        source.table(
            "MODULES_OF_OWNER", "dict[str, tuple[str, ...]]", {k: tuple(sorted(v)) for k, v in modules.items()}
        ),
    )


def _identifiers() -> str:
    return source.module("The specification's identifiers.", f"IDENTIFIERS = {' '.join(identifiers.load())!r}")


def _writes(translated: list[program.Translated]) -> str:
    rows = {name: tokens for each in translated for name, tokens in each.writes.items() if tokens}
    return source.module(
        "For each tracker, by its name in C: the tokens of the fields that it may write.",
        source.table("WRITES", "dict[str, tuple[int, ...]]", rows),
    )


def _obstacles(obstacles: dict[str, list[Obstacle]]) -> str:
    rows = {
        name: tuple(("vuids/" + each.file.rpartition("/vuids/")[2], each.line, each.reason) for each in found)
        for name, found in sorted(obstacles.items())
        if found
    }
    return source.module(
        "For each rule that is not compiled whole, by its name in C: the lines that need Python.",
        source.table("OBSTACLES", "dict[str, tuple[tuple[str, int, str], ...]]", rows),
    )
