"""A rule's test as a row: a scenario that is valid, the one change, and the identifier that it brings."""

import dataclasses
from typing import Any, NamedTuple

import pytest

from . import khronos, twins
from .devices import Device, names
from .findings import Reported, listener
from .structures import registry

_FEW_OWNERS = 4


class twin(NamedTuple):
    """A change whose valid side is not the scenario's default either."""

    valid: Any
    broken: Any


def up_to(greatest, step=1):
    return twin(greatest, greatest + step)


@dataclasses.dataclass
class Row:
    identifiers: tuple
    changes: dict
    also: tuple = ()
    given: dict = dataclasses.field(default_factory=dict)
    owners: Any = None
    says: tuple = ()
    warning: bool = False
    name: str = ""


def row(identifier, /, *, also=(), given=None, owners=None, says=(), warning=False, **changes):
    """With the changes, one call gives exactly `identifier` (or several) and `also`; without them all is silent."""
    if not changes:
        raise TypeError(f"the row for {identifier} changes nothing, so it has no twin")
    return Row(names(identifier), changes, names(also), given or {}, owners, names(says), warning)


def of_kind(kind, identifier, given=None, **changes):
    """A row of a scenario that takes a `kind`."""
    return row(identifier, given={"kind": kind} | (given or {}), **changes)


def valid(name="valid", /, *, owners=None, **changes):
    """A row that stays silent: an exception to a rule, or an extension that relaxes it."""
    return Row((), {}, given=changes, owners=owners, name=name)


def rows(*table, owners=None, **given):
    """Make a test of each row, for each owner, out of a scenario `def test_x(gpu, [owner,] **changes)`."""

    def decorate(scenario):
        cases = []
        for number, each in enumerate(table):
            of_row = [_Case(scenario, each, owner, given) for owner in _owners(each.owners or owners)]
            for position, case in enumerate(of_row):
                case.is_sampled = len(of_row) <= _FEW_OWNERS or position == number % len(of_row)
            cases += of_row

        def test(case, gpu_pool):
            case.check(gpu_pool)

        test.__name__, test.__module__, test.__doc__ = scenario.__name__, scenario.__module__, scenario.__doc__
        test.__dict__.update(scenario.__dict__)
        params = [pytest.param(case, id=case.name, marks=pytest.mark.fires(*case.identifiers)) for case in cases]
        return pytest.mark.parametrize("case", params)(test)

    return decorate


def fires(identifier, /, *, also=(), says=(), warning=False, owners=None, **given):
    """One row, for a scenario `def test_x(gpu, broken)` that tells the two runs apart itself."""
    only = row(identifier, also=also, says=says, warning=warning, broken=twin(False, True))
    return rows(only, owners=owners, **given)


def declared_identifiers(items):
    """The identifiers that these collected tests make fire, each beside a silent twin, or else fail."""
    running = (item for item in items if not any(map(item.get_closest_marker, ("skip", "skipif", "xfail"))))
    return {identifier for item in running for mark in item.iter_markers("fires") for identifier in mark.args}


def _owners(owners):
    """Pairs of what the scenario is given and what stands in the identifier."""
    if isinstance(owners, dict):
        return owners.items()
    return [(owner, owner) for owner in names(owners)] if owners else [(None, None)]


def _complete(identifier, owner):
    if identifier.startswith(("VUID-", "PY-", "SYNC-", "UNASSIGNED-")):
        return identifier
    if identifier.startswith(("vk", "Vk")):
        return f"VUID-{identifier}"
    if not owner:
        raise ValueError(f"{identifier} needs an owner")
    return f"VUID-{owner}-{identifier}"


class _Case:
    def __init__(self, scenario, row, owner, given):
        self.scenario, self.row = scenario, row
        self.owner, named = owner
        self.identifiers = [_complete(identifier, named) for identifier in row.identifiers]
        named = self.identifiers[0].split("-")[1] if self.identifiers and not named else named
        self.expected = {*self.identifiers, *(_complete(identifier, named) for identifier in row.also)}
        self.name = self.identifiers[0].removeprefix("VUID-") if self.identifiers else row.name
        if self.owner and f"{self.owner}-" not in self.name:
            self.name = f"{self.owner}-{self.name}"
        shared = given | row.given
        self.valid = shared | {key: value.valid for key, value in row.changes.items() if isinstance(value, twin)}
        self.broken = shared | {
            k: value.broken if isinstance(value, twin) else value for k, value in row.changes.items()
        }

    def check(self, pool):
        if report := self.run(pool, self.valid):
            raise AssertionError(f"the valid twin is not silent: {report}") from report
        if self.identifiers and not twins.wanted:
            report = self.run(pool, self.broken)
            assert report, f"nothing was reported; expected {sorted(self.expected)}"
            self._compare(report)

    def check_with_khronos(self, pool):
        if report := self.run(pool, self.valid):
            raise khronos.disagreement("accuses the twin of", report)
        if not self.identifiers:
            return
        if not (report := self.run(pool, self.broken)):
            raise khronos.Disagreement("silent")
        found = {khronos.statement(finding.identifier) for finding in report.findings}
        if not found >= set(map(khronos.statement, self.identifiers)):
            raise khronos.disagreement("reports", report)

    def run(self, pool, changes):
        """The first call that gives a finding ends the scenario, so all that came before it was silent."""
        changes = dict(changes)
        config = changes.pop("device", None) or Device()
        config = dataclasses.replace(config, without=(*names(config.without), *names(changes.pop("without", ()))))
        with pool.gpu(config) as gpu:
            changes = {key: value(gpu) if callable(value) else value for key, value in changes.items()}
            try:
                self.scenario(gpu, **({"owner": self.owner} if self.owner else {}), **changes)
            except Reported as report:
                listener.unclaimed.remove(report)
                gpu.reusable &= listener.stops(report.findings)
                return report
        return None

    def _compare(self, report):
        found = {finding.identifier for finding in report.findings}
        assert found == self.expected, f"expected {sorted(self.expected)}, but {report}"
        owner, command = (registry.aliases.get(name, name) for name in (self.owner, report.command))
        assert owner == command or owner not in registry.commands, f"expected it from {owner}, but {report}"
        ours = [finding for finding in report.findings if finding.identifier in self.identifiers]
        severity = "warning" if self.row.warning else "error"
        assert all(finding.severity == severity for finding in ours), f"expected a(n) {severity}, but {report}"
        for words in self.row.says:
            assert any(words in finding.message for finding in ours), f"expected the words {words!r}, but {report}"
