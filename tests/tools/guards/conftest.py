import ctypes
import importlib.util
import sys
from types import SimpleNamespace

import pytest

from pyvalidation.tools.builder.from_rules import GUARD_FLAGS
from pyvalidation.tools.builder.workspace import C_SOURCES, RUNTIME
from pyvalidation.tools.guards import shapes
from pyvalidation.tools.guards.rules import translate_rule
from pyvalidation.tools.guards.unit import Unit
from pyvalidation.vuids import state  # noqa: F401 (registers the classes)
from pyvalidation.vuids.api import context, fields, records
from pyvalidation.vuids.api.native import Native, Skip, native
from tests.support import compile_c

# What the guards need of the layer. This process is in the default mode for floats, and has one thread.
PROLOGUE = """
#include <stdlib.h>
void pv_use_floats(pv_call *call) {}
size_t arena_taken;
void *pv_arena_take(size_t size) { return calloc(1, (arena_taken += size, size)); }
void os_discard(void *memory, size_t size) { memset(memory, 0, size); }
void pv_arena_lock(void) {}
void pv_arena_unlock(void) {}
int64_t pv_text_length(pv_call *call, uintptr_t address) { return address ? (int64_t)strlen((char *)address) : -1; }
bool pv_probe(pv_call *call, uintptr_t address, uint64_t size, bool write) { return address; }
bool pv_wary;
void pv_trust(const void *row, uint64_t size) {}
bool pv_doubted(pv_call *call, const void *field, uint64_t size, uint64_t token) { return false; }
static pv_thread the_thread;
pv_call the_call = {.thread = &the_thread};
"""
CONTAINERS = "".join(f'#include "{name}.c"\n' for name in ("containers", "ranges", "scratch", "texts"))
DRIVER = """
int verdict_{0}(const void *structure) {{
    pv_call call = {{.stack.size = UINTPTR_MAX, .thread = &the_thread}};
    {0}(&call, structure);
    return call.needs_python ? 2 : call.trail != 0;
}}
"""


class Compiled:
    """The functions `rule_…` of some Python source, and their guards."""

    def __init__(self, folder, owner, source):
        (folder / "sample.py").write_text(source)
        spec = importlib.util.spec_from_file_location("sample", folder / "sample.py")
        spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
        self.rules = {name: value for name, value in vars(module).items() if name.startswith("rule_")}
        unit = Unit("sample", None)
        self.obstacles = {name: translate_rule(unit, rule, owner, name).obstacles for name, rule in self.rules.items()}
        text = unit.source().text() + PROLOGUE + "".join(map(DRIVER.format, self.rules))
        text += CONTAINERS + shapes.emit(quick=False) if unit.layouts.shapes or "pv_text_at" in text else ""
        trapping = "-fsanitize=undefined", "-fsanitize-undefined-trap-on-error"
        flags = "-shared", "-fPIC", f"-I{C_SOURCES}", f"-I{RUNTIME}", *trapping, *GUARD_FLAGS, "-lm"
        self.library = ctypes.CDLL(compile_c(text, folder, *flags))

    def guard(self, name, data):
        return ("clean", "reports", "hands over")[self.library[f"verdict_{name}"](data)]

    def python(self, name, structure):
        try:
            return "reports" if list(self.rules[name](structure)) else "clean"
        except Skip:
            return "clean"
        except (ArithmeticError, LookupError, TypeError, ValueError):
            return "hands over"  # so that the fault is seen

    def serve_python(self, monkeypatch):
        """Let the rule API keep its containers in this library, in place of the layer's."""
        for name, annotation in Native.__annotations__.items():
            if name.startswith("pv_") and hasattr(self.library, name):
                function = self.library[name]
                function.restype = ctypes.c_bool if annotation.endswith("bool]") else ctypes.c_uint64
                monkeypatch.setattr(native, name, _taking_words(function), raising=False)
        memory = memoryview((ctypes.c_char * (1 << 56)).from_address(0)).cast("B")
        monkeypatch.setattr(native, "words", memory.cast("Q"), raising=False)
        monkeypatch.setattr(records, "_shapes", {})
        call = SimpleNamespace(address=ctypes.addressof(ctypes.c_char.in_dll(self.library, "the_call")))
        monkeypatch.setattr(context.thread, "call", call, raising=False)


def _taking_words(function):
    return lambda *given: function(*(ctypes.c_uint64(each) if isinstance(each, int) else each for each in given))


@pytest.fixture
def compiled(tmp_path, monkeypatch):
    known = set(fields.CLASSES)
    monkeypatch.setitem(sys.modules, "sample", SimpleNamespace())
    yield lambda owner, source: Compiled(tmp_path, owner, source)
    for name in fields.CLASSES.keys() - known:
        del fields.CLASSES[name]
