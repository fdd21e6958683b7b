import ctypes
import importlib.util

import pytest

from pyvalidation.tools.builder.from_rules import GUARD_FLAGS
from pyvalidation.tools.builder.workspace import C_SOURCES, RUNTIME
from pyvalidation.tools.guards.functions import translate_rule
from pyvalidation.tools.guards.unit import Unit
from tests.support import compile_c

PROLOGUE = "void pv_use_floats(pv_call *call) {}\n"  # this process is in the default mode
DRIVER = """
int verdict_{0}(const void *structure) {{
    pv_call call = {{.stack_size = UINTPTR_MAX}};
    {0}(&call, structure);
    return call.unsure ? 2 : call.trail != 0;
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
        self.obstacles = {name: translate_rule(unit, rule, owner, name) for name, rule in self.rules.items()}
        text = unit.source().text() + PROLOGUE + "".join(map(DRIVER.format, self.rules))
        trapping = "-fsanitize=undefined", "-fsanitize-undefined-trap-on-error"
        flags = "-shared", "-fPIC", f"-I{C_SOURCES}", f"-I{RUNTIME}", *trapping, *GUARD_FLAGS, "-lm"
        self._library = ctypes.CDLL(compile_c(text, folder, *flags))

    def guard(self, name, data):
        return ("clean", "reports", "hands over")[self._library[f"verdict_{name}"](data)]

    def python(self, name, structure):
        try:
            return "reports" if list(self.rules[name](structure)) else "clean"
        except (ArithmeticError, LookupError, ValueError):
            return "hands over"  # so that the fault is seen


@pytest.fixture
def compiled(tmp_path):
    return lambda owner, source: Compiled(tmp_path, owner, source)
