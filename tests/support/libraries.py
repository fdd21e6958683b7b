"""Tells whether a command's processes have loaded libpython, by the dynamic linker's own log."""


def logging_to(folder):
    """The start of a command line."""
    return "env", "LD_DEBUG=files", f"LD_DEBUG_OUTPUT={folder}/linker"


def loaded_python(folder):
    logs = [path.read_text(errors="replace") for path in folder.glob("linker.*")]
    assert any("libVkLayer_pyvalidation" in log for log in logs)
    return any("libpython" in log for log in logs)
