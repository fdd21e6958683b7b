"""The benchmark works. What it measures is not judged here."""

import pytest


@pytest.mark.parametrize(
    ("part", "targets"), [("calls", 15), ("images", 8), ("shaders", 5), ("draws", 4), ("hazards", 5)]
)
def test_each_layer_loads_and_accepts_every_measured_call(pyvalidation, part, targets):
    done = pyvalidation("benchmark", part, "--rounds", "1")
    assert (done.returncode, done.stderr) == (0, "")
    assert len([line for line in done.stdout.splitlines() if ": met" in line or ": MISSED" in line]) == targets


def test_real_programs_need_a_display(pyvalidation):
    done = pyvalidation("benchmark", "programs", DISPLAY="")
    assert done.returncode == 2 and "xvfb-run" in done.stderr
