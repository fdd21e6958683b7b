"""The cache keeps nothing that was made while its source was being edited."""

import pytest

from pyvalidation.tools.builder import from_rules, stamps
from pyvalidation.tools.builder.snapshot import BuildError, Snapshot
from pyvalidation.tools.builder.toolchain import Toolchain, Unit
from pyvalidation.tools.builder.workspace import ROOT
from pyvalidation.tools.guards import program
from pyvalidation.vuids.api import registration


def test_an_edited_header(tmp_path, monkeypatch):
    (tmp_path / "answer.h").write_text("#define ANSWER 0\n")
    (tmp_path / "main.c").write_text('#include "answer.h"\nint main(void) { return ANSWER; }\n')
    monkeypatch.setenv("CC", f"""sh -c 'echo "#define ANSWER 42" > {tmp_path}/answer.h; exec cc "$@"' cc""")
    with pytest.raises(BuildError, match=r"answer\.h has changed during the build"):
        Toolchain(tmp_path / "cache", []).link_program(tmp_path / "main", [Unit(tmp_path / "main.c")])
    assert not list((tmp_path / "cache").iterdir())


def test_a_module_that_is_newer_than_the_snapshot(tmp_path, monkeypatch):
    monkeypatch.setattr(stamps, "CACHE", tmp_path)
    monkeypatch.setattr(program, "translate_module", lambda module, rules: program.Translated())
    rules = registration.rules_of("vkMapMemory", registration.CHECK)
    snapshot = Snapshot(file for file in stamps.sources(ROOT / "tools", ROOT / "vuids") if file.name != "mapping.py")
    with pytest.raises(BuildError, match=r"mapping\.py has changed during the build"):
        from_rules.translate(rules, "", snapshot)
    assert list(tmp_path.glob("*capabilities*")) and not list(tmp_path.glob("*memory.mapping*"))
