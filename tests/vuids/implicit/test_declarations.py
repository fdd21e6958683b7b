"""With debug information, a link whose sType is wrong is named by the variable that holds it."""

import functools
import re
import subprocess
from pathlib import Path

import pytest

from tests.support import compile_c, loader_environment

CHAIN = "PY-pNext-chain"


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    @functools.cache
    def program(*flags):
        return compile_c(Path(__file__).with_name("forgetful.c"), tmp_path_factory.mktemp("forgetful"), *flags)

    def run(place, *flags):
        done = subprocess.run(
            [program(*flags), place], env=loader_environment(), capture_output=True, text=True, check=True
        )
        return re.findall(r"error: (\S+)", done.stderr), done.stderr

    return run


@pytest.mark.parametrize("flags", [("-O0",), ("-O2",), ("-O2", "-gdwarf-4", "-gz")], ids=" ".join)
@pytest.mark.parametrize(
    ("place", "structure", "variable"),
    [
        ("local", "VkPhysicalDeviceVulkan12Features", "local"),
        ("member", "VkPhysicalDeviceMultiviewFeatures", "bundle.views[2]"),
        ("first-block", "VkPhysicalDeviceVulkan11Features", "first"),
        ("second-block", "VkPhysicalDeviceVulkan13Features", "second"),
    ],
)
def test_a_local_variable_is_named(report, flags, place, structure, variable):
    identifiers, text = report(place, *flags)
    assert identifiers == [CHAIN, f"VUID-{structure}-sType-sType"]
    assert f"pFeatures->pNext points to `{variable}`, whose sType (0) must be VK_STRUCTURE_TYPE_PHYSICAL_DEVICE" in text


@pytest.mark.parametrize(("place", "flag"), [("local", "-g0"), ("heap", "-O0"), ("stranger", "-O0")])
def test_otherwise_only_the_chain_is_blamed(report, place, flag):
    assert report(place, flag)[0] == [CHAIN]
