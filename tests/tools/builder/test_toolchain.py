"""What becomes of a compiler's crash."""

import subprocess

import pytest

from pyvalidation.tools.builder.snapshot import BuildError
from pyvalidation.tools.builder.toolchain import Toolchain, Unit

CRASHES = {"of a signal": "kill -KILL $$", "behind its driver": "exit 139"}


@pytest.fixture
def build(tmp_path, monkeypatch):
    def build(failure, levels):
        """With a compiler that fails if the last level of optimisation is among these, and logs each that it gets."""
        (tmp_path / "main.c").write_text("int main(void) { return 42; }\n")
        (tmp_path / "cc").write_text(f"""
            for word; do case $word in -O*) level=$word ;; esac; done
            echo $level >>{tmp_path}/levels
            case $level in {levels}) {failure} ;; esac
            exec cc "$@"
        """)
        monkeypatch.setenv("CC", f"sh {tmp_path}/cc")
        monkeypatch.delenv("CFLAGS", raising=False)
        Toolchain(tmp_path / "cache", []).link_program(tmp_path / "main", [Unit(tmp_path / "main.c")])

    build.levels = lambda: (tmp_path / "levels").read_text().split()
    return build


@pytest.mark.parametrize("crash", CRASHES.values(), ids=CRASHES)
def test_a_file_that_crashes_the_optimiser_is_compiled_without(build, tmp_path, capsys, crash):
    build(crash, "-O2")
    assert (build.levels(), subprocess.call(tmp_path / "main")) == (["-O2", "-O0"], 42)
    assert "compiling main.c again, unoptimised" in capsys.readouterr().err


def test_a_second_crash_stops_the_build(build):
    with pytest.raises(BuildError, match="crashed on main-"):
        build("exit 139", "-O2|-O0")


def test_an_error_is_not_tried_again(build):
    with pytest.raises(BuildError, match="failed on main-"):
        build("exit 1", "-O2")
    assert build.levels() == ["-O2"]
