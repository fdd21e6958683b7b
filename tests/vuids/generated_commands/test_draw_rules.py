"""vuids/rules/draws/generated.py lists the rules of draws by hand, so a new one could be forgotten."""

import typing
from collections import defaultdict

import pytest

from pyvalidation.vuids.api.registration import CHECK, load_all
from pyvalidation.vuids.knowledge.work import MeshDraw, VertexDraw
from pyvalidation.vuids.models.used_descriptors import Generated
from pyvalidation.vuids.rules.descriptor_heaps import work
from pyvalidation.vuids.rules.descriptors import bound_sets, tile_shaders
from pyvalidation.vuids.rules.draws import (
    generated,
    inherited,
    missing_state,
    programs,
    queries,
    shader_objects,
    situations,
    vertices,
)
from pyvalidation.vuids.rules.graphics import rate_images

LISTED = (*generated.ON_STATE, *generated.ON_SHADERS, *generated.ON_VERTICES)

# The rule that does the same for generated commands, with regard to their tokens.
COUNTERPARTS = {
    bound_sets.constants: bound_sets.constants_of_generated,
    bound_sets.independent_sets: bound_sets.independent_sets_of_generated,
    bound_sets.independent_sets_without_task: bound_sets.independent_sets_of_generated,
    bound_sets.sets: bound_sets.sets_of_generated,
    inherited.still_inherits: generated.still_inherits,
    missing_state.state_of_draws: generated.draws,
    programs.pipeline_is_bound: generated.pipeline_is_bound,
    vertices.buffers: generated.vertex_draws,
    work.mappings: work.mappings_of_generated,
}
EXCUSED = (
    # They keep verdicts, and report nothing.
    situations.has_passed,
    situations.has_passed_before,
    # The specification does not have their statements under generated commands.
    programs.mesh_draws_have_no_vertices,
    queries.queries_of_meshes,
    shader_objects.task_suits_mesh,
    # Their statements are listed as partial for it.
    rate_images.is_in_its_layout,
    tile_shaders.tile_shaders,
)


def names(commands):
    return {each.__name__ for each in typing.get_args(commands)}


@pytest.fixture(scope="module")
def owners():
    found = defaultdict(set)
    for rule in load_all():
        if rule.phase == CHECK and rule.is_built_in:
            found[rule.function].add(rule.owner)
    return found


def test_each_rule_of_draws_is_listed_or_excused_once(owners):
    on_draws = [
        rule
        for rule, commands in owners.items()
        if (commands >= names(VertexDraw) or commands >= names(MeshDraw)) and not commands >= names(Generated)
    ]
    assert sorted(f"{rule.__module__}.{rule.__name__}" for rule in on_draws) == sorted(
        f"{rule.__module__}.{rule.__name__}" for rule in (*LISTED, *COUNTERPARTS, *EXCUSED)
    )


def test_counterparts_run_for_generated_commands(owners):
    assert [rule.__name__ for rule in COUNTERPARTS.values() if not owners[rule] & names(Generated)] == []
