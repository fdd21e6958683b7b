import contextlib

import pytest

from tests.support import interpreter, pages

from .stage import Stage


@pytest.fixture(scope="session")
def _stage(pytestconfig, tmp_path_factory):
    if pytestconfig.getoption("--layer") != "py":
        pytest.skip("generated calls break numbered statements, which only our layer is told to overlook")
    with contextlib.closing(Stage(tmp_path_factory.mktemp("stage"), pytestconfig.getoption("--guards"))) as stage:
        yield stage


@pytest.fixture
def stage(_stage):
    yield _stage
    pages.release()
    assert interpreter.take_faults() == []
