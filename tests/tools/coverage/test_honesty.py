"""What `pyvalidation coverage` says is true: tests stand behind its claims, and reasons behind the rest."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from pyvalidation.tools import registry
from pyvalidation.tools.coverage import identifiers
from pyvalidation.tools.coverage.measure import measure

ROOT = Path(__file__).parents[3]
CHAPTERS = sorted({each.chapter for each in identifiers.load().values()})

needs_current_list = pytest.mark.skipif(
    identifiers.version() != ".".join(map(str, registry.load().version)),
    reason="the list of identifiers is of another version than vk.xml: see docs/coverage.md",
)

COLLECT = """
import json, sys, pytest
class Declared:
    def pytest_collection_finish(self, session):
        from tests.support import declared_identifiers
        json.dump(sorted(declared_identifiers(session.items)), open(sys.argv[1], "w"))
sys.exit(pytest.main(["--collect-only", "-qqq", "tests/vuids"], plugins=[Declared()]))
"""


@pytest.fixture(scope="module")
def coverage():
    return measure()


@pytest.fixture(scope="module")
def fired(pytestconfig, declared_identifiers, tmp_path_factory):
    if pytestconfig.args_source == pytest.Config.ArgsSource.TESTPATHS:
        return declared_identifiers
    listing = tmp_path_factory.mktemp("declared") / "identifiers.json"
    subprocess.run([sys.executable, "-c", COLLECT, listing], cwd=ROOT, check=True)
    return set(json.loads(listing.read_text()))


@pytest.fixture(params=["implicit", *CHAPTERS])
def part(request):
    """All implicit statements, or the numbered ones of a chapter."""
    listed = identifiers.load().items()
    return {vuid for vuid, each in listed if request.param == ("implicit" if each.is_implicit else each.chapter)}


def test_a_test_fires_all_that_is_claimed(coverage, fired, part):
    assert sorted(part & coverage.checked - fired) == []


def test_all_that_a_test_fires_is_claimed(coverage, fired, part):
    assert sorted(part & fired - coverage.checked) == []


@needs_current_list
def test_all_that_is_unchecked_has_a_reason(coverage, part):
    assert sorted(vuid for vuid, reason in coverage.unchecked().items() if vuid in part and not reason) == []


def test_no_reason_says_only_that_a_rule_is_missing(coverage):
    excuse = re.compile(r"not (yet )?(written|implemented)|out of scope|\bTODO\b", re.IGNORECASE)
    assert sorted({reason for reason in coverage.unchecked().values() if reason and excuse.search(reason)}) == []


@needs_current_list
def test_no_reason_or_gap_is_stale(coverage):
    assert list(map(str, coverage.stale())) == []


@needs_current_list
def test_no_rule_invents_an_identifier(coverage):
    assert sorted(coverage.invented) == []


def test_no_test_expects_an_invented_identifier(coverage, fired):
    assert sorted(vuid for vuid in fired if vuid.startswith("VUID-") and vuid not in coverage.listed) == []
