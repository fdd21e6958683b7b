import pytest

from tests.support import compile_c
from tests.support.command_line import OFFENDER, Runner


@pytest.fixture(scope="session")
def offender(tmp_path_factory):
    return compile_c(OFFENDER, tmp_path_factory.mktemp("offender"), name="offender")


@pytest.fixture
def run(tmp_path):
    return Runner(tmp_path)
