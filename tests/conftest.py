"""The options and fixtures that tests share. tests/support/README.md says how to use them."""

import contextlib
import itertools
import os
import subprocess
import tempfile
from collections import defaultdict

import pytest

from tests import support
from tests.support import khronos, recipes, twins
from tests.support.command_line import OFFENDER, PYVALIDATION, Runner, plain_environment
from tests.support.gpu import Pool

_DECLARED, _KHRONOS = pytest.StashKey(), pytest.StashKey()


def pytest_addoption(parser):
    parser.addoption("--layer", choices=["py", "khronos"], default="py", help="the layer that rows run against")
    parser.addoption("--guards", choices=["on", "off", "verify"], default="on", help="our layer's guards setting")
    parser.addoption("--repeat-handles", action="store_true", help="only valid twins, on a driver that repeats handles")
    parser.addoption("--sample-owners", action="store_true", help="a row of many owners runs under one, each in turn")
    parser.addoption("--one-row-in", type=int, default=1, metavar="N", help="every Nth row, and each test's first")


def _use_a_cache_folder_of_our_own(config):
    """The layer keeps its verdicts on shaders there. Installations still need pip's cache."""
    usual = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    os.environ.setdefault("PIP_CACHE_DIR", os.path.join(usual, "pip"))
    folder = tempfile.TemporaryDirectory(prefix="pyvalidation-cache-", ignore_cleanup_errors=True)
    os.environ["XDG_CACHE_HOME"] = folder.name
    config.add_cleanup(folder.cleanup)


def pytest_configure(config):
    twins.wanted = config.getoption("--repeat-handles")
    _use_a_cache_folder_of_our_own(config)
    config.addinivalue_line("markers", "fires(*identifiers): put on by rows(), never by hand")
    config.addinivalue_line("markers", "device(**config): the Device that the gpu fixture gives")


def _is_row(item):
    """The generated tests of implicit statements fire too, but have no twin of their own, and need our layer."""
    return item.get_closest_marker("fires") and "case" in item.callspec.params


def _keep(config, items, wanted):
    config.hook.pytest_deselected(items=[item for item in items if not wanted(item)])
    items[:] = filter(wanted, items)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    config.stash[_DECLARED] = support.declared_identifiers(items)
    if config.getoption("--sample-owners"):
        _keep(config, items, lambda item: not _is_row(item) or item.callspec.params["case"].is_sampled)
    positions = defaultdict(itertools.count)
    step = config.getoption("--one-row-in")
    kept = {item for item in items if not _is_row(item) or next(positions[item.function]) % step == 0}
    _keep(config, items, kept.__contains__)
    if twins.wanted:
        _keep(config, items, _is_row)
    if config.getoption("--layer") == "khronos":
        _keep(config, items, _is_row)
        cases = {item.nodeid: item.callspec.params["case"] for item in items}
        config.stash[_KHRONOS] = khronos.Worker(cases, lambda: Pool("khronos", "on"))
        config.add_cleanup(config.stash[_KHRONOS].close)


@pytest.hookimpl(tryfirst=True)
def pytest_pyfunc_call(pyfuncitem):
    if worker := pyfuncitem.config.stash.get(_KHRONOS, None):
        worker.judge(pyfuncitem.nodeid)
        return True
    return None


@pytest.fixture(scope="session")
def declared_identifiers(pytestconfig):
    """Of all collected tests, those that -k leaves out too."""
    return pytestconfig.stash[_DECLARED]


@pytest.fixture(scope="session")
def gpu_pool(pytestconfig):
    with contextlib.closing(Pool(pytestconfig.getoption("--layer"), pytestconfig.getoption("--guards"))) as pool:
        yield pool


@pytest.fixture
def gpu(request, gpu_pool):
    """A device with our layer; `@pytest.mark.device(...)` takes the arguments of `Device`."""
    mark = request.node.get_closest_marker("device")
    with gpu_pool.gpu(support.Device(**mark.kwargs) if mark else None) as gpu:
        yield gpu


@pytest.fixture(scope="session")
def offender(tmp_path_factory):
    return support.compile_c(OFFENDER, tmp_path_factory.mktemp("offender"), name="offender")


@pytest.fixture
def run(tmp_path):
    return Runner(tmp_path)


@pytest.fixture
def pyvalidation(tmp_path):
    """`pyvalidation("doctor", VARIABLE=value)` runs the command as a user whose home is the test's folder."""

    def call(*arguments, **variables):
        environment = plain_environment(HOME=tmp_path, XDG_DATA_HOME="", **variables)
        command = [*PYVALIDATION, *arguments]
        return subprocess.run(command, env=environment, cwd=tmp_path, capture_output=True, text=True)

    return call


@pytest.fixture
def shell(tmp_path):
    return recipes.project_shell(tmp_path)
