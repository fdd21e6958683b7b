"""The benchmark works. What it measures is not judged here."""


def test_each_layer_loads_and_accepts_every_measured_call(pyvalidation):
    done = pyvalidation("benchmark", "calls", "--rounds", "1")
    assert done.returncode == 0, done.stderr
    assert len([line for line in done.stdout.splitlines() if "met" in line or "MISSED" in line]) == 14


def test_real_programs_need_a_display(pyvalidation):
    done = pyvalidation("benchmark", "programs", DISPLAY="")
    assert done.returncode == 2 and "xvfb-run" in done.stderr
