"""pip builds the package from a git URL and from its source distribution."""

import shutil
import sys

from tests.distribution.installs import SYSTEM_PYTHON, assert_it_finds, assert_it_works, call, copy_of_checkout, install


def test_from_a_git_url(offender, tmp_path):
    source = copy_of_checkout(tmp_path / "source tree")
    identity = "-c", "user.name=test", "-c", "user.email=test@example.invalid"
    for arguments in (("init",), ("add", "."), (*identity, "commit", "-m", "All")):
        call("git", *arguments, cwd=source)
    command = install(SYSTEM_PYTHON, f"git+{source.as_uri()}", tmp_path / "an environment")
    shutil.rmtree(source)
    assert_it_works(command, offender)


def test_from_the_source_distribution(offender, tmp_path):
    source = copy_of_checkout(tmp_path / "source tree")
    call(sys.executable, "-m", "hatchling", "build", "-t", "sdist", "-d", tmp_path, cwd=source)
    shutil.rmtree(source)
    assert_it_finds(install(sys.executable, *tmp_path.glob("*.tar.gz"), tmp_path / "an environment"), offender)
