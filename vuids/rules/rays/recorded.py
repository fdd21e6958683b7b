"""What structures hold as recorded commands run.

Command buffers are recorded in any order. So each command leaves a step, and a submission plays the steps in order.
"""

from ... import Findings, checks, current, tracks, tracks_before, vk
from ...api.containers import Map, scratch
from ...api.lifetime import lookup
from ...api.records import Row
from ...api.registration import tracks_failure
from ...api.wording import located
from ...knowledge.secondaries import taken_over
from ...knowledge.sites import as_recorded
from ...knowledge.submitted_commands import Submit, submitted_by
from ...models.progress import runs_in_order
from ...state import AccelerationStructure, Micromap
from ...state.acceleration import Built, Structure, StructureStep
from . import needs
from .common import (
    MICROMAP,
    NO_INDICES,
    TRIANGLES,
    DeviceBuild,
    Info,
    geometries,
    primitives,
    source_of,
    structure_of,
    target_of,
)
from .updates import describe, repeats_on_the_device

# What a step leaves in its target: `given`, the same as is in its source, or something unknown.
GIVEN, SAME, UNKNOWN = range(3)

COMPACT = vk.VK_COPY_ACCELERATION_STRUCTURE_MODE_COMPACT_KHR
TO_MEASURE = {
    vk.VK_QUERY_TYPE_ACCELERATION_STRUCTURE_COMPACTED_SIZE_KHR: needs.TO_MEASURE_COMPACTED,
    vk.VK_QUERY_TYPE_ACCELERATION_STRUCTURE_SERIALIZATION_BOTTOM_LEVEL_POINTERS_KHR: needs.TO_COUNT_POINTERS,
}

# Recording


def _step(need: int, source: Structure | None, target: Structure | None, effect: int) -> StructureStep:
    commands = current.command_buffer
    if source:
        commands.refer(source)
    if target:
        commands.refer(target)
        if target is not source:
            commands.recording.rays.builds.discard(target)
    step = commands.recording.rays.steps.add()
    step.need, step.source, step.target, step.effect, step.site = need, source, target, effect, current.site
    return step


def _older_micromap(handle: int) -> Micromap | None:
    found = lookup("VkMicromapEXT", handle)
    return found.to(Micromap) if found else None


def _use_micromaps(call: DeviceBuild, index: int, info: Info) -> None:
    is_direct = isinstance(call, vk.vkCmdBuildAccelerationStructuresKHR)
    need = needs.AS_MICROMAP if is_direct else needs.AS_MICROMAP_INDIRECTLY
    for position, geometry in enumerate(geometries(info)):
        if geometry.geometryType != TRIANGLES:
            continue
        triangles = geometry.geometry.triangles
        data = triangles.find(vk.VkAccelerationStructureTrianglesOpacityMicromapKHR)
        if data and (structure := structure_of(data.raw.micromap)):
            step = _step(need, structure, None, UNKNOWN)
            if is_direct and data.raw.indexType == NO_INDICES and (count := primitives(call, index, position)):
                step.last_triangle = data.baseTriangle + count - 1
        older = triangles.find(vk.VkAccelerationStructureTrianglesOpacityMicromapEXT)
        if older and (micromap := _older_micromap(older.raw.micromap)):
            _step(need, None, None, UNKNOWN).micromap = micromap
            current.command_buffer.refer(micromap)
        if displaced := triangles.find(vk.VkAccelerationStructureTrianglesDisplacementMicromapNV):
            current.command_buffer.refer(_older_micromap(displaced.raw.micromap))


@checks
def updates_of_own_builds(call: DeviceBuild) -> Findings:
    rays, given = call.commandBuffer.recording.rays, scratch(Built)
    for index, info in enumerate(call.pInfos):
        if (source := source_of(info)) and source in rays.builds:
            describe(given, call, index, info)
            yield from repeats_on_the_device(given, rays.steps[rays.builds[source]].given, index, source)


@tracks
def built(call: DeviceBuild) -> None:
    rays = call.commandBuffer.recording.rays
    for index, info in enumerate(call.pInfos):
        _use_micromaps(call, index, info)
        source, target = source_of(info), target_of(info)
        if source:
            step = _step(needs.NOTHING if source in rays.builds else needs.TO_UPDATE, source, target, SAME)
        else:
            step = _step(needs.NOTHING, None, target, GIVEN)
        step.index = index
        describe(step.given, call, index, info)
        if target and not source:
            rays.builds[target] = len(rays.steps) - 1


@tracks
def copied(call: vk.vkCmdCopyAccelerationStructureKHR) -> None:
    _step(needs.TO_COMPACT if call.pInfo.mode == COMPACT else needs.TO_COPY, call.pInfo.src, call.pInfo.dst, SAME)


@tracks
def serialized(call: vk.vkCmdCopyAccelerationStructureToMemoryKHR) -> None:
    _step(needs.TO_SERIALIZE, call.pInfo.src, None, UNKNOWN)


@tracks
def deserialized(call: vk.vkCmdCopyMemoryToAccelerationStructureKHR) -> None:
    _step(needs.NOTHING, None, call.pInfo.dst, UNKNOWN)


@tracks
def measured(call: vk.vkCmdWriteAccelerationStructuresPropertiesKHR) -> None:
    for structure in call.pAccelerationStructures:
        _step(TO_MEASURE.get(call.queryType, needs.TO_MEASURE), structure, None, UNKNOWN)


@tracks
def built_nv(call: vk.vkCmdBuildAccelerationStructureNV) -> None:
    if call.update and call.src:
        _step(needs.NV_UPDATE, call.src, call.dst, SAME)
    else:
        given = _step(needs.NOTHING, None, call.dst, GIVEN).given
        given.constructed, given.described, given.type, given.flags = True, True, call.pInfo.type, call.pInfo.flags


@tracks
def copied_nv(call: vk.vkCmdCopyAccelerationStructureNV) -> None:
    _step(needs.NV_COMPACT if call.mode == COMPACT else needs.NOTHING, call.src, call.dst, SAME)


@tracks
def measured_nv(call: vk.vkCmdWriteAccelerationStructuresPropertiesNV) -> None:
    for structure in call.pAccelerationStructures:
        _step(needs.NV_MEASURE, structure, None, UNKNOWN)


@tracks
def secondaries_executed(call: vk.vkCmdExecuteCommands) -> None:
    rays = call.commandBuffer.recording.rays
    for secondary in taken_over(call):
        if len(secondary.recording.rays.steps):
            rays.builds.clear()
            for step in secondary.recording.rays.steps:
                rays.steps.append(step)


# Submission


def _has_steps(call: Submit) -> bool:
    return any(len(commands.recording.rays.steps) for commands in submitted_by(call))


def _is_met(step: StructureStep, source: Structure, held: Built) -> Findings:
    if step.need == needs.TO_UPDATE:
        for identifier, message in repeats_on_the_device(step.given, held, step.index, source):
            yield as_recorded(identifier, step.site), located(message, at=step.site)
    else:
        for identifier, message in needs.is_met(step.need, held, source):
            yield identifier, located(message, at=step.site)
    if held.described and held.type == MICROMAP and step.last_triangle > held.micromap_triangles:
        yield (
            "VUID-VkAccelerationStructureTrianglesOpacityMicromapKHR-geometry-11576",
            located(
                f"baseTriangle and primitiveCount reach triangle {step.last_triangle} of {source}, "
                f"which was built with {held.micromap_triangles}",
                at=step.site,
            ),
        )


def _is_constructed(step: StructureStep, micromap: Micromap) -> Findings:
    if not micromap.constructed:
        yield (
            "VUID-vkCmdBuildAccelerationStructuresKHR-micromap-11632"
            if step.need == needs.AS_MICROMAP
            else "VUID-vkCmdBuildAccelerationStructuresIndirectKHR-micromap-11632",
            located(f"{micromap} {needs.UNCONSTRUCTED}", at=step.site),
        )


class Outcome(Row):
    built: Built


def _outcome(step: StructureStep, of_source: Outcome) -> None:
    """Turns what the source holds into what the target will."""
    if step.effect == GIVEN:
        of_source.built = step.given
    elif step.effect == UNKNOWN or not step.source:
        of_source.built.described = False
    of_source.built.constructed = True


@checks
def needs_are_met(call: Submit) -> Findings:
    if not _has_steps(call) or not runs_in_order(call):
        return
    changed, held = scratch(Map[Structure, Built]), scratch(Outcome)
    for commands in submitted_by(call):
        for step in commands.recording.rays.steps:
            if micromap := step.micromap:
                yield from _is_constructed(step, micromap)
            if source := step.source:
                held.built = changed.get(source, source.contents)
                yield from _is_met(step, source, held.built)
            if target := step.target:
                _outcome(step, held)
                changed[target] = held.built


@tracks_before
def submitted(call: Submit) -> None:
    """Before the driver has it, as another thread may see the work finish before this call returns."""
    if not _has_steps(call):
        return
    is_certain, held = runs_in_order(call), scratch(Outcome)
    for commands in submitted_by(call):
        for step in commands.recording.rays.steps:
            if not (target := step.target):
                continue
            if source := step.source:
                held.built = source.contents
            _outcome(step, held)
            target.contents = held.built
            target.contents.described = held.built.described and is_certain
            if newer := target.to(AccelerationStructure):
                newer.operation = None
                newer.measured.clear()


@tracks_failure
def submission_failed(call: Submit) -> None:
    for commands in submitted_by(call):
        for step in commands.recording.rays.steps:
            if target := step.target:
                target.contents.described = False
