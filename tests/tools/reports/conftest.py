import shutil

import pytest

from tests.support import compile_c
from tests.support.command_line import OFFENDER, PROMOTED, Runner

HOSTILE = (
    b"</dd></script><img src=x onerror=alert(1)>]]>&amp; [bold]{0} [a](http://a) %0A\xff\x1b[2J\x01\xe2\x80\xae"
    b"\n::error::forged ##[error]forged \xc3\xa9"
)


@pytest.fixture(scope="session")
def shown():
    """How HOSTILE reads in a format that holds no control characters."""
    return (
        r"</dd></script><img src=x onerror=alert(1)>]]>&amp; [bold]{0} [a](http://a) %0A\xff\x1b[2J\x01\u202e"
        r"\n::error::forged ##[error]forged é"
    )


@pytest.fixture(scope="session")
def reported(tmp_path_factory):
    """One run in a checkout with every report: two errors, one with a hostile name, and three ignored ones."""
    top = tmp_path_factory.mktemp("checkout")
    for folder in (".git", "src, 100%", "build"):
        (top / folder).mkdir()
    compile_c(top / shutil.copy(OFFENDER, top / "src, 100%"), top / "build", name="game")
    run = Runner(top / "build")
    options = "--junit", "junit.xml", "--sarif", "sarif.json", "--html", "page.html"
    options += "--ignore", PROMOTED, "--ignore", "*Name-parameter"  # the name and the label are not UTF-8
    result = run(*options, "--", "./game", "threads", "promoted", "named", HOSTILE, env={"GITHUB_ACTIONS": "true"})
    result.folder = run.folder
    return result
