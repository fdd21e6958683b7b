"""A team's rules, settings, options and baselines, as version 0.1.0 wrote or read them. Never edit those files."""

import shutil
from pathlib import Path

import pytest

from tests.support import compile_c


@pytest.fixture(autouse=True)
def project(tmp_path):
    shutil.copytree(Path(__file__).with_name("released"), tmp_path, dirs_exist_ok=True)


def test_a_project_still_passes(run, tmp_path):
    result = run("--", compile_c(tmp_path / "program.c", tmp_path), driver=None)
    assert (result.status, result.findings, result.report["stale"]) == (0, [], [])
    assert [each["by"] for each in result.report["suppressed"]] == ["baseline"] * 4
    assert "warning: TEAM-map\n" in result.err  # the settings file asks for the log


@pytest.mark.parametrize("callers", [[], ["another"]])
def test_an_entry_that_names_a_wrapper_accepts_what_it_did(run, raii, callers):
    result = run("--baseline", "baseline-raii.json", "--", raii, *callers, driver=None)
    assert (result.status, len(result.report["suppressed"]), result.report["stale"]) == (0, 1 + len(callers), [])
    assert "the baseline accepts any caller of a wrapper" in result.err
