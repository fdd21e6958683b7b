import json
import os
import resource

import pytest

from pyvalidation.tools.run import files


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--html", "missing/a.html"], "there is no folder"),
        (["--junit", "."], "it is a folder"),
        (["--sarif", "/proc/a.sarif"], "cannot write /proc/a.sarif"),
        (["--update-baseline", "--baseline", "missing/b.json"], "there is no folder"),
        (["--html", "a", "--junit", "./a"], "the same file"),
        (["--baseline", "a", "--junit", "a"], "the same file"),
    ],
)
def test_an_unwritable_path_is_refused_before_the_command_starts(run, tmp_path, options, cause):
    result = run(*options, "--", "echo", "started")
    assert (result.status, result.out, list(tmp_path.iterdir())) == (2, "", [])
    assert cause in result.err


def test_a_report_is_replaced_not_rewritten_and_keeps_its_link_and_mode(run, offender, tmp_path):
    real = tmp_path / "real.xml"
    real.write_text("old")
    real.chmod(0o640)
    (tmp_path / "link.xml").symlink_to(real)
    with real.open() as earlier_reader:
        run("--junit", "link.xml", "--", offender)
        assert earlier_reader.read() == "old"
    assert (real.read_text()[:5], real.stat().st_mode & 0o777) == ("<?xml", 0o640)
    assert sorted(os.listdir(tmp_path)) == ["link.xml", "real.xml", "report.json"]


def test_a_write_that_fails_half_way_leaves_the_old_file(tmp_path):
    (tmp_path / "a").write_text("old")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (5, limits[1]))
    try:
        with pytest.raises(OSError, match="too large"):
            files.write(tmp_path / "a", "much too long")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("a", "old")]


def test_a_report_that_cannot_be_written_in_the_end_fails_the_run(run, offender):
    result = run("--html", "page", "--", "sh", "-c", f"{offender} && mkdir page")
    assert (result.status, result.report["status"]) == (3, 3)
    assert "cannot write page" in result.err


def test_a_report_can_go_to_standard_output(run, offender):
    assert json.loads(run("--sarif", "/dev/stdout", "--", offender).out)["version"] == "2.1.0"
