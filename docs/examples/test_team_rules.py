"""Each rule has a call that breaks it, and the nearest that does not. A finding that no marker expects is an error."""

import os
import subprocess
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def scenario(tmp_path_factory):
    program = tmp_path_factory.mktemp("build") / "scenarios"
    source = Path(__file__).with_name("scenarios.c")
    subprocess.run([os.environ.get("CC", "cc"), "-g", source, "-o", program, "-lvulkan"], check=True)
    return lambda *arguments: subprocess.run([program, *arguments], check=False).returncode


def breaks(identifier, *arguments):
    return pytest.param(*arguments, marks=pytest.mark.expect_findings(identifier))


@pytest.mark.parametrize(
    ("name", "variant"),
    [
        ("texture", "compressed"),
        breaks("TEAM-uncompressed-texture", "texture", "plain"),
        ("target", "named"),
        breaks("TEAM-unnamed-target", "target", "unnamed"),
        ("readback", "cached"),
        breaks("TEAM-uncached-readback", "readback", "uncached"),
        ("budget", "freed"),
        breaks("TEAM-over-budget", "budget", "kept"),
    ],
)
def test_rule(scenario, name, variant):
    assert scenario(name, variant) == 0
