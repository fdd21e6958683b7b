"""Preprocessed commands are executed once, with the inputs and the state that they were generated with.

Which preprocessing an execution follows is certain only within one command buffer. So each is noted in the one that
records it and in the one that gives its state, which is where programs go on to execute it.
"""

from .... import Findings, checks, current, tracks, tracks_before
from ....api.wording import located
from ....knowledge import bind_points, tokens
from ....knowledge.bound import bit, program_on
from ....knowledge.digests import MODULUS, digest
from ....models.bound_sets import sets_at
from ....models.used_descriptors import sets_in_use
from ....state import CommandBuffer
from ....state.bound_sets import BOUND
from ....state.generated_commands import Preprocessing
from .execution import Execute, Info, Preprocess
from .inputs import requirements_of

SAME_SHADERS = {
    bind_points.GRAPHICS: "isPreprocessed-11049",
    bind_points.COMPUTE: "isPreprocessed-11051",
    bind_points.RAY_TRACING: "isPreprocessed-11052",
}


def _inputs(info: Info) -> int:
    draws = info.maxDrawCount if info.indirectCommandsLayout.action in tokens.COUNTED_DRAWS else 0
    objects = digest(info.raw.indirectExecutionSet, info.raw.indirectCommandsLayout)
    counts = digest(info.maxSequenceCount, info.sequenceCountAddress, draws)
    return digest(objects, counts, info.raw.indirectAddress, info.indirectAddressSize)


def _program(commands: CommandBuffer, point: int) -> int:
    program, key = program_on(commands.recording.bound, point), 1
    if pipeline := program.pipeline:
        return digest(pipeline.handle)
    for shader in program.objects.values():
        key = (key + digest(shader.handle)) % MODULUS
    return key if program.is_known else 0


def _sets(commands: CommandBuffer, point: int) -> int:
    """Only those that the shaders use."""
    slots, key = sets_at(commands.recording.descriptors, point), 1
    _, numbers = sets_in_use(program_on(commands.recording.bound, point), slots)
    for number, slot in enumerate(slots):
        bound = slot.set
        if numbers & bit(number) and bound and slot.state == BOUND:
            key = digest(key, number, bound.handle)
    return key if key != 1 else 0


def _note(noted: Preprocessing, call: Preprocess) -> None:
    info, source = call.pGeneratedCommandsInfo, call.stateCommandBuffer
    point = info.indirectCommandsLayout.bind_point
    noted.site, noted.used_at, noted.inputs, noted.family = current.site, 0, _inputs(info), source.pool.family
    noted.program, noted.sets = _program(source, point), _sets(source, point)
    here, there = call.commandBuffer.recording.in_conditional_rendering, source.recording.in_conditional_rendering
    noted.may_be_conditional = here or there or not source.primary
    noted.may_be_unconditional = not here or not there


@tracks
def preprocessed(call: Preprocess) -> None:
    if address := call.pGeneratedCommandsInfo.preprocessAddress:
        _note(call.commandBuffer.recording.preprocessings.add(address), call)
        _note(call.stateCommandBuffer.recording.preprocessings.add(address), call)


@tracks_before
def executed(call: Execute) -> None:
    address = call.pGeneratedCommandsInfo.preprocessAddress
    if address and call.isPreprocessed:
        call.commandBuffer.recording.preprocessings.add(address).used_at = current.site


def _differs(ours: int, theirs: int) -> bool:
    return ours != theirs and ours != 0 and theirs != 0


def _is_alike(identifier: str, differs: bool, noted: Preprocessing, things: str) -> Findings:
    if differs:
        yield (
            identifier,
            located(f"these commands were preprocessed with {things}", related={"that was here": noted.site}),
        )


def _matches(call: Execute, noted: Preprocessing) -> Findings:
    commands, info = call.commandBuffer, call.pGeneratedCommandsInfo
    point = info.indirectCommandsLayout.bind_point
    if noted.inputs != _inputs(info):
        yield from _is_alike("isPreprocessed-11046", True, noted, "another layout, execution set, address or count")
        return
    has_other_family = noted.family != commands.pool.family
    yield from _is_alike("isPreprocessed-11149", has_other_family, noted, "state from another queue family")
    is_conditional = commands.recording.in_conditional_rendering
    is_possible = noted.may_be_conditional if is_conditional else noted.may_be_unconditional
    yield from _is_alike("isPreprocessed-10198", not is_possible, noted, "another state of conditional rendering")
    if point in SAME_SHADERS and _differs(_program(commands, point), noted.program):
        yield from _is_alike(SAME_SHADERS[point], True, noted, "another pipeline or other shader objects bound")
    else:
        has_other_sets = _differs(_sets(commands, point), noted.sets)
        yield from _is_alike("isPreprocessed-11048", has_other_sets, noted, "other descriptor sets bound")


@checks
def follows_preprocessing(call: Execute) -> Findings:
    """Where the device needs no memory, one address may serve any number of commands."""
    info = call.pGeneratedCommandsInfo
    noted = call.commandBuffer.recording.preprocessings.get(info.preprocessAddress)
    if not call.isPreprocessed or not noted or not requirements_of(info)[0]:
        return
    if noted.used_at:
        yield (
            "preprocessAddress-11142",
            located(
                f"the commands at {info.preprocessAddress:#x} have been executed, and not preprocessed again",
                related={"they were executed here": noted.used_at},
            ),
        )
    elif noted.site:
        yield from _matches(call, noted)
