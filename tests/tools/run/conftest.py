import subprocess
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def raii(tmp_path_factory):
    """Built against the system's Vulkan-Hpp, where no call is inlined."""
    program = tmp_path_factory.mktemp("raii") / "raii"
    source = Path(__file__).with_name("programs") / "raii.cpp"
    subprocess.run(["c++", "-std=c++17", "-g1", source, "-o", program, "-ldl"], check=True)
    return program
