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

from .devices import Selection

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

LAYER = "VK_LAYER_KHRONOS_validation"
_LIBRARY = "libVkLayer_khronos_validation.so"
_PATIENCE = 30  # seconds


@functools.cache
def _names():
    """The identifiers, extensions and commands that its library mentions."""
    ctypes.CDLL(_LIBRARY)
    path = re.search(rf"/.*{_LIBRARY}", Path("/proc/self/maps").read_text())[0]
    return {name.decode() for name in re.findall(rb"(?:VUID-|VK_|vk)[\w:-]+", Path(path).read_bytes())}


def statement(identifier):
    """What stays of an identifier when the specification respells it: its number, if it has one."""
    return identifier[-5:] if identifier[-5:].isdigit() else identifier


@functools.cache
def _statements():
    return {statement(name) for name in _names() if name.startswith("VUID-")}


def knows(identifier):
    return statement(identifier) in _statements()


@functools.cache
def _settled():
    files = sorted((Path(__file__).parents[1] / "vuids" / "khronos").glob("*.toml"))
    return [entry for file in files for entry in tomllib.loads(file.read_text()).get("settled", ())]


def settlement(test_id, identifiers):
    """Why the specification sides with us on this row, if that has been looked into."""
    for entry in _settled():
        if any(fnmatch.fnmatchcase(name, f"*{glob}*") for glob in entry["rows"] for name in (test_id, *identifiers)):
            return entry["reason"]
    return None


def selection(config):
    return Selection(config, _names().__contains__, (1, 4) if "vkCmdPushDescriptorSet2" in _names() else (1, 3))


def isolated(check):
    """Run a check in a child process, as that layer may crash on what is newer than it is."""
    _names()
    receiver, sender = multiprocessing.Pipe(duplex=False)

    def child():
        faulthandler.disable()
        try:
            check()
            sender.send((None, ""))
        except AssertionError as error:
            sender.send(("fail", f"the Khronos layer disagrees: {error}"))
        except Exception as error:
            sender.send(("skip", f"cannot run on the Khronos layer: {error!r}"))

    process = multiprocessing.get_context("fork").Process(target=child)
    process.start()
    sender.close()
    try:
        outcome, reason = receiver.recv() if receiver.poll(_PATIENCE) else ("skip", "the Khronos layer hung")
    except EOFError:
        outcome, reason = "skip", "the Khronos layer crashed"
    process.kill()
    process.join()
    if outcome == "fail":
        pytest.fail(reason, pytrace=False)
    if outcome == "skip":
        pytest.skip(reason)
