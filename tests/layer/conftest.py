import functools
from pathlib import Path

import pytest

from tests.support import compile_c


@pytest.fixture(scope="session")
def program(tmp_path_factory):
    """`program("traces.c", *flags)` compiles a file of programs/, once."""

    @functools.cache
    def compiled(name, *flags):
        return compile_c(Path(__file__).with_name("programs") / name, tmp_path_factory.mktemp("program"), *flags)

    return compiled
