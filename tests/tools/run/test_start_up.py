def test_a_clean_run_imports_nothing_that_is_slow_and_not_needed(run, offender):
    result = run("--", offender, env={"PYTHONPROFILEIMPORTTIME": "1"})
    imported = {line.rpartition("|")[2].strip() for line in result.err.splitlines()}
    assert (result.status, "pyvalidation.tools.run.session" in imported) == (0, True)
    assert not imported & {
        "pyvalidation.vuids",
        "jinja2",
        "elftools",
        "tomllib",
        "tomli",
        "dataclasses",
        "inspect",
        "shutil",
    }
    assert "pyvalidation.tools.run.judge" not in imported
