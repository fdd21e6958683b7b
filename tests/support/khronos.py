"""Runs rows against the installed Khronos validation layer, as a second opinion."""

import ctypes
import faulthandler
import fnmatch
import functools
import multiprocessing
import re
import sys
from pathlib import Path

import pytest

from .devices import Selection, names

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

LAYER = "VK_LAYER_KHRONOS_validation"
SETTINGS = {
    "VK_KHRONOS_VALIDATION_ENABLE_MESSAGE_LIMIT": "false",
    "VK_KHRONOS_VALIDATION_CHECK_SHADERS_CACHING": "false",
}
_LIBRARY = "libVkLayer_khronos_validation.so"
_PATIENCE = 60  # seconds
_OTHER_PLATFORM = re.compile(r"requires? the extensions? (VK_(?:ANDROID|FUCHSIA|QNX)_\w+|\w+_metal)")


class Unavailable(Exception):
    """What a scenario needs, and cannot have under that layer."""


class Disagreement(AssertionError):
    """`outcome` is what that layer did: "silent", "reports 01234" or "accuses the twin of 01234"."""

    def __init__(self, verb, report=None):
        statements = sorted({statement(finding.identifier) for finding in report.findings}) if report else []
        self.outcome = " ".join([verb, *statements])
        super().__init__(" ".join(report.findings[0].message.split())[:400] if report else "")


def disagreement(verb, report):
    """What to raise for a report. Debian's package refuses the extensions of other platforms."""
    for finding in report.findings:
        if lacked := _OTHER_PLATFORM.search(finding.message):
            return Unavailable(lacked[1])
    return Disagreement(verb, report)


@functools.cache
def _names():
    """The identifiers, extensions and commands that its library mentions."""
    ctypes.CDLL(_LIBRARY)
    path = re.search(rf"/.*{_LIBRARY}", Path("/proc/self/maps").read_text())[0]
    return {name.decode() for name in re.findall(rb"(?:VUID-|SYNC-|VK_|vk)[\w:-]+", Path(path).read_bytes())}


def statement(identifier):
    """What stays of an identifier when the specification respells it: its number, if it has one."""
    return identifier[-5:] if identifier[-5:].isdigit() else identifier


@functools.cache
def _statements():
    return {statement(name) for name in _names() if name.startswith(("VUID-", "SYNC-"))}


def knows(identifier):
    return statement(identifier) in _statements()


@functools.cache
def _settled():
    files = sorted((Path(__file__).parents[1] / "vuids" / "khronos").glob("*.toml"))
    return [entry for file in files for entry in tomllib.loads(file.read_text()).get("settled", ())]


def settlement(test_id, outcome):
    """Why the specification sides with us on this row, if just this outcome of it has been looked into."""
    for entry in _settled():
        if outcome in names(entry["outcome"]) and any(fnmatch.fnmatchcase(test_id, f"*{g}*") for g in entry["rows"]):
            return entry["reason"]
    return None


def selection(config):
    return Selection(config, _names().__contains__, (1, 4) if "vkCmdPushDescriptorSet2" in _names() else (1, 3))


class Worker:
    """A child process that runs the rows, as that layer crashes on some. It is started again after each crash."""

    def __init__(self, cases, new_pool):
        self._cases, self._new_pool, self._process = cases, new_pool, None

    def judge(self, test_id):
        if not all(map(knows, self._cases[test_id].identifiers)):
            pytest.skip("the Khronos layer does not know this statement")
        verdict, outcome, detail = self._ask(test_id)
        if verdict == "skip":
            pytest.skip(f"the Khronos layer {outcome}")
        if verdict == "differs" and (reason := settlement(test_id, outcome)):
            pytest.xfail(reason)
        if verdict == "differs":
            pytest.fail(f"{outcome} | {detail}", pytrace=False)

    def _ask(self, test_id):
        if not self._process:
            _names()
            self._pipe, theirs = multiprocessing.Pipe()
            self._process = multiprocessing.get_context("fork").Process(target=self._serve, args=[theirs], daemon=True)
            self._process.start()
            theirs.close()
        self._pipe.send(test_id)
        try:
            if self._pipe.poll(_PATIENCE):
                return self._pipe.recv()
            outcome = "hung"
        except EOFError:
            outcome = "crashed"
        self.close()
        return "skip", outcome, ""

    def _serve(self, pipe):
        faulthandler.disable()
        self._pipe.close()
        pool = self._new_pool()
        while case := self._cases[pipe.recv()]:
            try:
                case.check_with_khronos(pool)
                pipe.send(("agrees", "", ""))
            except Disagreement as error:
                pipe.send(("differs", error.outcome, str(error)))
            except Unavailable as error:
                pipe.send(("skip", f"lacks {error}", ""))
            except Exception as error:
                pipe.send(("skip", f"cannot run it: {error!r}"[:200], ""))

    def close(self):
        if self._process:
            self._process.kill()
            self._process.join()
            self._process = None
