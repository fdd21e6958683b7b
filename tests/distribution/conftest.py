import fcntl
import os
import platform
import shutil

import pytest
import yaml

from tests.distribution.installs import CHECKOUT, call, copy_of_checkout

WORKFLOW = yaml.safe_load((CHECKOUT / ".github/workflows/wheels.yml").read_text())


@pytest.fixture(scope="session")
def wheel_for(tmp_path_factory):
    """Makes and tries a wheel by the workflow's commands, unoptimised, and once for all of pytest's workers."""
    base = tmp_path_factory.getbasetemp()
    shared = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base

    def wheel_for(arch):
        with (shared / "wheels.lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not (shared / arch).exists():
                source = copy_of_checkout(tmp_path_factory.mktemp("source"))
                for step in WORKFLOW["jobs"]["wheel"]["steps"]:
                    script = step.get("run", "").replace("${{ matrix.arch }}", arch)
                    call("sh", "-ec", script, cwd=source, QUICK=1, WHEEL_TOOLS=CHECKOUT / "build/wheel-tools")
                (source / "dist").rename(shared / arch)
                shutil.rmtree(source)
        (wheel,) = (shared / arch).iterdir()
        return wheel

    return wheel_for


@pytest.fixture
def wheel(wheel_for):
    return wheel_for(platform.machine())
