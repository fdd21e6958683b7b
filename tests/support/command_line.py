"""Runs `pyvalidation` as a user does, and knows what offender.c does wrong."""

import json
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

OFFENDER = Path(__file__).with_name("offender.c")
WRONG_TYPE = "VUID-VkBufferCreateInfo-sType-sType"
PROMOTED = "VUID-VkBufferMemoryRequirementsInfo2-sType-sType"
NAMED = "VUID-vkCmdSetStencilReference-faceMask-parameter"

PYVALIDATION = [sys.executable, "-m", "pyvalidation.tools.cli"]
_INFLUENTIAL = ("VK_", "GITHUB_", "VULKAN_SDK", "NO_COLOR", "FORCE_COLOR", "TTY_", "PYTEST_")


def line_of(mark, source=OFFENDER):
    return next(n for n, line in enumerate(source.read_text().splitlines(), 1) if f"/* {mark} */" in line)


def plain_environment(**variables):
    """Without what the machine or its CI has set, and with lavapipe as the system's only driver."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith(_INFLUENTIAL)}
    lavapipe = os.pathsep.join(map(str, Path("/usr/share/vulkan/icd.d").glob("lvp_icd*.json")))
    assert lavapipe, "these tests need lavapipe (mesa-vulkan-drivers)"
    return kept | {"VK_ICD_FILENAMES": lavapipe} | {name: str(value) for name, value in variables.items()}


@dataclass
class Result:
    status: int
    out: str
    err: str
    report: dict | None

    @property
    def findings(self):
        return self.report["findings"]

    @property
    def counts(self):
        return {finding["vuid"]: finding["count"] for finding in self.findings}


class Runner:
    """`run("--ignore", glob, "--", program)` is `pyvalidation run` in a test's folder, with a JSON report."""

    def __init__(self, folder):
        self.folder = folder
        self.report = folder / "report.json"

    def arguments(self, *arguments, driver="null"):
        self.report.unlink(missing_ok=True)
        return [*PYVALIDATION, "run", "--json", self.report, *(["--driver", driver] if driver else []), *arguments]

    def __call__(self, *arguments, driver="null", env=None, **options):
        options = {"cwd": self.folder, "env": plain_environment(**env or {}), "input": b""} | options
        done = subprocess.run(self.arguments(*arguments, driver=driver), capture_output=True, timeout=120, **options)
        return self.result(done.returncode, done.stdout, done.stderr)

    def start(self, *arguments, driver="null", **options):
        options = {"cwd": self.folder, "env": plain_environment(), "stdout": subprocess.PIPE} | options
        return subprocess.Popen(self.arguments(*arguments, driver=driver), **options)

    def result(self, status, out=b"", err=b""):
        assert b"pyvalidation/tools/cli" not in err, err.decode()  # no traceback of ours
        report = json.loads(self.report.read_bytes()) if self.report.exists() else None
        return Result(status, out.decode(errors="replace"), err.decode(errors="replace"), report)
