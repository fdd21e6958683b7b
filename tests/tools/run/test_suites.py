"""A finding names the tests in which it arose."""

from pathlib import Path

import pytest

from tests.support import compile_c
from tests.support.command_line import PROMOTED, WRONG_TYPE


@pytest.fixture(scope="module")
def google_test(tmp_path_factory):
    source = Path(__file__).with_name("programs") / "suite.cpp"
    return compile_c(source, tmp_path_factory.mktemp("suite"), "-lgtest_main", "-lgtest")


@pytest.fixture
def ctest(run, tmp_path):
    def call(*tests):
        (tmp_path / "build/sub").mkdir(parents=True)
        (tmp_path / "build/CTestTestfile.cmake").write_text('subdirs("sub")')
        (tmp_path / "build/sub/CTestTestfile.cmake").write_text("".join(f"add_test({test})\n" for test in tests))
        return run("--", "ctest", "--test-dir", "build", "-j", "2")

    return call


def names(result):
    return {finding["vuid"]: finding["tests"] for finding in result.findings}


def test_google_test(run, google_test):
    result = run("--", google_test)
    assert names(result) == {WRONG_TYPE: ["Uploads.Large", "Uploads.Small"]}
    assert "  tests: Uploads.Large, Uploads.Small\n" in result.err


def test_ctest(ctest, offender, tmp_path):
    (script := tmp_path / "script").write_text(f"#!/bin/sh\n{offender} promoted\nexit 0")
    script.chmod(0o755)
    result = ctest(f"clean {offender}", f'"two words" {offender} wrong-type promoted', f"scripted {script}")
    assert names(result) == {WRONG_TYPE: ["two words"], PROMOTED: ["scripted", "two words"]}


def test_tests_with_one_command_line_get_no_name(ctest, offender):
    assert names(ctest(f"a {offender} wrong-type", f"b {offender} wrong-type")) == {WRONG_TYPE: []}


def test_google_test_under_ctest(ctest, google_test):
    result = ctest(
        f"unit {google_test} --gtest_filter=*Large", f"Uploads.Small {google_test} --gtest_filter=Uploads.Small"
    )
    assert names(result) == {WRONG_TYPE: ["Uploads.Small", "unit > Uploads.Large"]}
