import pytest
from junitparser import JUnitXml

RULES = """
from pyvalidation.vuids import checks, vk, warning

@checks
def frugal(info: vk.VkMemoryAllocateInfo):
    yield "TEAM-frugal", warning("is this needed?")
"""


@pytest.mark.parametrize(
    ("table", "options", "status"),
    [
        ("", [], 0),
        ("", ["--strict"], 1),
        ("strict = true", [], 1),
        ("strict = true", ["--no-strict"], 0),
        ("strict = true", ["--ignore", "TEAM-*"], 0),
    ],
)
def test_a_warning_fails_only_a_strict_run(run, offender, tmp_path, table, options, status):
    (tmp_path / "rules.py").write_text(RULES)
    (tmp_path / "pyproject.toml").write_text(f'[tool.pyvalidation]\nrules = ["rules.py"]\n{table}')
    result = run(*options, "--junit", "junit", "--", offender, "allocate", "1")
    assert (result.status, JUnitXml.fromfile(str(tmp_path / "junit")).failures) == (status, status)
    assert ("1 warning (--strict)" in result.err) == bool(status)
