"""A valid program with sparse resources, on lavapipe where that has them, and else on the null driver."""

import subprocess
from pathlib import Path

from tests.programs.test_cases import LENIENT
from tests.support import compile_c, libraries

UNSUPPORTED = 77


def test_it_runs_clean_and_without_python(run, tmp_path):
    program = compile_c(Path(__file__).with_name("sparse.c"), tmp_path, *LENIENT)
    has_features = subprocess.run([program], capture_output=True).returncode != UNSUPPORTED
    result = run("--", *libraries.logging_to(tmp_path), program, driver=None if has_features else "null")
    assert (result.status, result.findings) == (0, []), result.err
    assert result.report["calls"]["vkQueueBindSparse"] == 3
    assert not libraries.loaded_python(tmp_path)
    if has_features:
        assert result.out.split()[:2] == ["42", "7"]
