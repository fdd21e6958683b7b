import json
from pathlib import Path

import pytest

from pyvalidation.tools.run import baseline
from pyvalidation.tools.run.errors import Refusal
from pyvalidation.tools.run.findings import Finding, Source
from tests.support import compile_c
from tests.support.command_line import OFFENDER, PROMOTED, WRONG_TYPE

USE = ("--baseline", "baseline.json", "--")
UPDATE = ("--update-baseline", *USE)
ENTRY = baseline.Entry("src/é.c", "upload", PROMOTED, "vkGetBufferMemoryRequirements2", "pInfo->sType", 2)
CLEAN = baseline.render([ENTRY])


def build(folder, *flags, prefix=""):
    (folder / "src").mkdir(parents=True, exist_ok=True)
    return compile_c(prefix + OFFENDER.read_text(), folder / "src", *flags)


def test_only_new_findings_fail(run, offender):
    assert run(*UPDATE, offender, "wrong-type").status == 0
    old = run(*USE, offender, "threads")
    assert (old.status, old.report["suppressed"][0]["by"]) == (0, "baseline")
    new = run(*USE, offender, "wrong-type", "promoted")
    assert (new.status, new.counts) == (1, {PROMOTED: 1})


def test_it_survives_moved_lines_other_flags_and_another_checkout(run, tmp_path):
    run(*UPDATE, build(tmp_path), "wrong-type")
    (entry,) = json.loads((tmp_path / "baseline.json").read_text())["entries"]
    assert (entry["file"], entry["function"]) == ("src/program.c", "wrong_type")
    result = run(*USE, build(tmp_path / "elsewhere", "-O2", prefix="\n" * 40), "wrong-type")
    assert (result.status, result.report["stale"]) == (0, [])


@pytest.mark.parametrize("flags", [(), ("-s",)])
def test_the_same_mistake_once_more_in_the_function_is_new(run, tmp_path, flags):
    run(*UPDATE, build(tmp_path, *flags), "wrong-type")
    assert run(*USE, build(tmp_path, *flags, "-no-pie"), "wrong-type").status == 0
    result = run(*USE, build(tmp_path, *flags, "-DTWICE"), "wrong-type")
    assert (result.status, len(result.findings)) == (1, 2)
    assert "the baseline accepts 1 site of" in result.err


def test_stale_entries_are_named_and_dropped_on_update(run, offender, tmp_path):
    run(*UPDATE, offender, "wrong-type", "promoted")
    result = run(*USE, offender, "promoted")
    assert (result.status, [entry["vuid"] for entry in result.report["stale"]]) == (0, [WRONG_TYPE])
    assert f"stale baseline entry: {WRONG_TYPE} in vkCreateBuffer" in result.err
    run(*UPDATE, offender, "promoted")
    assert [entry.vuid for entry in baseline.read(tmp_path / "baseline.json")] == [PROMOTED]


def test_a_broken_run_neither_updates_nor_calls_entries_stale(run, offender, tmp_path):
    (tmp_path / "baseline.json").write_text(CLEAN)
    for command in ([offender, "exit", "5"], ["true"]):
        result = run(*UPDATE, *command)
        assert "was not updated" in result.err
        assert (result.report["stale"], (tmp_path / "baseline.json").read_text()) == ([], CLEAN)


def test_a_mistyped_identifier_gets_a_suggestion(run, offender, tmp_path):
    (tmp_path / "baseline.json").write_text(CLEAN.replace("Info2-sType-", "Info2-sTyp-"))
    assert f"did you mean '{PROMOTED}'" in run(*USE, offender).err


def test_a_missing_or_foreign_file_is_refused_before_the_command_starts(run, tmp_path):
    assert "create it with --update-baseline" in run(*USE, "echo", "started").err
    (tmp_path / "baseline.json").write_text("precious")
    result = run(*UPDATE, "echo", "started")
    assert (result.status, result.out, (tmp_path / "baseline.json").read_text()) == (2, "", "precious")


def test_a_baseline_that_an_editor_saved_still_accepts(run, offender, tmp_path):
    run(*UPDATE, offender, "promoted")
    path = tmp_path / "baseline.json"
    text = path.read_text().replace("Info2-", "Info2KHR-").upper().replace('",', ' " ,').replace("\n", "\r\n\r\n")
    path.write_bytes(text.encode("utf-16"))
    assert run(*USE, offender, "promoted").status == 0


def test_paths_that_the_locale_cannot_spell(run, tmp_path):
    (top := tmp_path / "büro/.git").mkdir(parents=True)
    (top.parent / "pyproject.toml").write_bytes('[tool.pyvalidation]\nbaseline = "gelöst.json"'.encode())
    command = "--", build(top.parent / "żółw"), "wrong-type"
    in_ascii = {"cwd": top.parent, "env": {"PYTHONUTF8": 0, "PYTHONCOERCECLOCALE": 0, "LC_ALL": "C"}}
    assert run("--update-baseline", "--html", "page", *command, **in_ascii).status == 0
    assert [entry.file for entry in baseline.read(top.parent / "gelöst.json")] == ["żółw/src/program.c"]
    assert "<figcaption>żółw/src/program.c:" in (top.parent / "page").read_text()
    assert [run(*command, **options).status for options in (in_ascii, {"cwd": top.parent})] == [0, 0]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_encodings(tmp_path, encoding):
    (tmp_path / "b").write_bytes(CLEAN.encode(encoding))
    assert baseline.read(tmp_path / "b") == [ENTRY]


def test_a_line_that_a_merge_doubled_accepts_no_more(tmp_path):
    (tmp_path / "b").write_text(baseline.render([ENTRY, ENTRY]))
    assert baseline.read(tmp_path / "b") == [ENTRY]


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        (b'"function"', b'"funtion"', ":4: unknown key 'funtion'; did you mean 'function'"),
        (b'"function": "upload", ', b"", ":4: 'function' is missing"),
        (b'"upload"', b"null", ":4: 'function' must be a string"),
        (b'"sites": 2', b'"sites": 0', ":4: 'sites' must be a whole number"),
        (b'"schema": 1', b'"schema": 2', ":1: this version reads schema 1"),
        (b'"entries"', b'"findings"', ":1: this is not a baseline"),
        (b"    {", b"<<<<<<< HEAD\n{", ":4: a merge conflict"),
        (b'"upload"', b"upload", ":4: not valid JSON"),
        ("é".encode(), b"\xe9", ":4: byte 0xe9 is not UTF-8"),
    ],
)
def test_a_mistake_is_named_with_its_line(tmp_path, old, new, complaint):
    (tmp_path / "b").write_bytes(CLEAN.encode().replace(old, new))
    with pytest.raises(Refusal, match=f"/b{complaint}"):
        baseline.read(tmp_path / "b")


@pytest.mark.parametrize(
    ("function", "kept"),
    [
        ("upload.constprop.0", "upload"),
        ("void gfx::Pool<std::pair<int, int> >::grow(unsigned long) [clone .isra.0]", "gfx::Pool::grow"),
        ("(anonymous namespace)::upload(int)", "upload"),
        ("engine::upload::h0123456789abcdef", "engine::upload"),
        ("<module>", "<module>"),
    ],
)
def test_function_names_lose_what_differs_between_builds(function, kept):
    finding = Finding("V", "error", "", "vkA", "p[3].x", "", (), (), Source("/top/a.c", 1, function), None, 1, ())
    assert baseline.entry_for(finding, Path("/top")) == baseline.Entry("a.c", kept, "V", "vkA", "p[].x")
