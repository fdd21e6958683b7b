"""Each implicit statement of the specification's list fires when it alone is broken, unless it has a reason not to."""

from collections import defaultdict

import pytest

from pyvalidation.tools.coverage import identifiers, reasons
from tests.support.specimens import handle_members

from .breaks import Breaker, is_stated


def _statements():
    given, by_owner = reasons.load(), defaultdict(list)
    for each in identifiers.load().values():
        if (
            each.is_implicit
            and is_stated(each.vuid)
            and given.keys().isdisjoint(reasons.subjects_of(each))
            and not _has_own_test(each)
        ):
            by_owner[each.owner].append(each)
    for owner, statements in by_owner.items():
        yield pytest.param(owner, statements, id=owner, marks=pytest.mark.fires(*(each.vuid for each in statements)))


def _has_own_test(identifier):
    """Whether such handles are in use depends on more than the registry says."""
    return identifier.kind == "commonparent" and not any(
        each.auto_validity for each in handle_members(identifier.owner)
    )


@pytest.mark.parametrize(("owner", "statements"), list(_statements()))
def test_statements(stage, owner, statements):
    breaker = Breaker(stage, owner, as_input=any(each.kind != "sType" for each in statements))
    for statement in statements:
        contexts = breaker.breaks(statement)
        assert contexts, f"nothing breaks {statement.vuid}"
        for context in contexts:
            with context as call:
                findings = call.make()
            expected = {statement.vuid, *breaker.companions(statement)}
            assert {each.identifier for each in findings} == expected, "\n".join(map(str, findings))
    # What was reported has not been forwarded, so the valid calls meet the same state.
    for call in breaker.valid_calls():
        assert call.make() == []
