import pytest

from pyvalidation.tools.run import options
from pyvalidation.tools.run.errors import Refusal
from tests.support.command_line import NAMED, PROMOTED, WRONG_TYPE

CLEAN = '[project]\nname = "game"\n\n[tool.pyvalidation]\ndriver = "null"\nignore = ["VUID-*"]\ntimeout = 90\n'


def read(folder, data):
    (folder / "pyproject.toml").write_bytes(data if isinstance(data, bytes) else data.encode())
    return options.configured(folder)


def test_the_table_applies_from_a_subfolder_and_the_command_line_adds_to_it(run, offender, tmp_path):
    table = f'[tool.pyvalidation]\ndriver = "null"\nignore = ["{PROMOTED}"]\njunit = "a.xml"\nsarif = "a.sarif"'
    (tmp_path / "pyproject.toml").write_text(table)
    (tmp_path / "sub").mkdir()
    (tmp_path / "sub/pyproject.toml").write_text("[tool.other]\nbroken =")
    arguments = "--ignore", WRONG_TYPE, "--sarif", "b.sarif", "--", offender, "wrong-type", "promoted", "named", "x"
    result = run(*arguments, driver=None, cwd=tmp_path / "sub", env={"VK_ICD_FILENAMES": "/no/driver.json"})
    assert result.counts == {NAMED: 1}
    assert [(tmp_path / name).exists() for name in ("a.xml", "a.sarif", "sub/b.sarif")] == [True, False, True]


def test_a_mistake_stops_the_run_before_it_starts(run, tmp_path):
    (tmp_path / "pyproject.toml").write_text(CLEAN.replace("ignore", "ignroe"))
    result = run("--", "echo", "started")
    assert (result.status, result.out) == (2, "")
    assert "pyproject.toml:6: unknown key 'ignroe' in [tool.pyvalidation]; did you mean 'ignore'?" in result.err


def test_the_search_ends_at_the_top_of_the_checkout(tmp_path):
    read(tmp_path, CLEAN)
    (tmp_path / "checkout/.git").mkdir(parents=True)
    assert options.configured(tmp_path / "checkout") == options.Options()


@pytest.mark.parametrize(
    "data",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.replace("\n", "  \r\n\r\n "),
        CLEAN.upper(),
        CLEAN.replace('["VUID-*"]', '" VUID-* "'),
    ],
)
def test_as_people_save_it(tmp_path, data):
    assert read(tmp_path, data) == options.Options(driver="null", ignore=("VUID-*",), timeout=90)


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("pyvalidation", "pyvalidaton", ":4: unknown table 'tool.pyvalidaton'; did you mean"),
        ("pyvalidation", "vk-pyvalidation", ":4: unknown table"),
        ('"null"', '"gpu"', ':5: \'driver\' must be "system" or "null"'),
        ('"null"', "null", ":5: not valid TOML"),
        ('"VUID-*"', "7", ":6: 'ignore' must be a list of strings"),
        ("90", '"soon"', ":7: 'timeout' must be a number"),
        ("timeout = 90", 'khronos = "no"', ":7: 'khronos' must be true or false"),
        ("timeout = 90", 'Driver = "system"', ":7: 'driver' is set twice"),
        ("timeout", "name", ":7: unknown key 'name'.*the keys are baseline"),
    ],
)
def test_a_mistake_is_named_with_its_line(tmp_path, old, new, complaint):
    with pytest.raises(Refusal, match=f"pyproject.toml{complaint}"):
        read(tmp_path, CLEAN.replace(old, new))
