"""What the fragment shaders of an execution set must have in common."""

from typing import NamedTuple

from .... import Findings
from ....api.containers import scratch
from ....generated.spirv import BuiltIn
from ....knowledge.bound import FRAGMENT, bit, lowest
from ....state import Pipeline, Shader
from ....state.generated_commands import FragmentInterface
from ....state.shaders import FLOAT

BUILT_INS = (BuiltIn.FragDepth, BuiltIn.SampleMask, BuiltIn.FragStencilRefEXT)


class Statements(NamedTuple):
    outputs: str
    depth: str
    sample_mask: str
    stencil: str


def fragment_shader(pipeline: Pipeline) -> Shader | None:
    for shader in pipeline.shaders:
        if shader.stage == FRAGMENT:
            return shader
    return None


def describe(interface: FragmentInterface, shader: Shader) -> None:
    interface.is_known = not shader.interface_is_partial
    for output in shader.outputs:
        if output.numeric_type == FLOAT:
            interface.floats |= bit(output.location)
        else:
            interface.integers |= bit(output.location)
    for place, built_in in enumerate(BUILT_INS):
        if variable := shader.built_in_outputs.get(built_in):
            interface.declared |= 1 << place
            interface.written |= 1 << place if variable.uses else 0


def _both_or_neither(identifier: str, differs: int, name: str, shown: object) -> Findings:
    if differs:
        yield identifier, f"of {shown} and the set's initial fragment shader, only one writes {name}"


def has_interface(statements: Statements, initial: FragmentInterface, shader: Shader, shown: object) -> Findings:
    """A built-in that is declared and not written may count either way."""
    own = scratch(FragmentInterface)
    describe(own, shader)
    if not own.is_known or not initial.is_known:
        return
    if locations := own.floats ^ initial.floats | own.integers ^ initial.integers:
        yield (
            statements.outputs,
            f"{shown} differs from the set's initial fragment shader in the output at location {lowest(locations)}",
        )
    differences = own.written & ~initial.declared | initial.written & ~own.declared
    yield from _both_or_neither(statements.depth, differences & 1, "FragDepth", shown)
    yield from _both_or_neither(statements.sample_mask, differences & 2, "SampleMask", shown)
    yield from _both_or_neither(statements.stencil, differences & 4, "FragStencilRefEXT", shown)
