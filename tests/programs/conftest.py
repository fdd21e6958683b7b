import os
import subprocess

import pytest


@pytest.fixture(scope="session")
def display():
    reader, writer = os.pipe()
    server = subprocess.Popen(["Xvfb", "-displayfd", str(writer), "-nolisten", "tcp", "-noreset"], pass_fds=[writer])
    os.close(writer)
    with open(reader) as pipe:
        yield {"DISPLAY": f":{int(pipe.readline())}"}
    server.terminate()
    server.wait()
