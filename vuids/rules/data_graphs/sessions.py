"""The sessions in which data graphs run, and their memory."""

from ... import Findings, checks, current, show, tracks, vk
from ...api.driver import ask, blank
from ...knowledge.bindings import Fit, fits_memory, has_right_type
from ...knowledge.comparisons import needs
from ...state.graphs import Session
from .pipelines import is_data_graph

Bind = vk.VkBindDataGraphPipelineSessionMemoryInfoARM

PROTECTED = vk.VK_DATA_GRAPH_PIPELINE_SESSION_CREATE_PROTECTED_BIT_ARM
TAKES_MEMORY = vk.VK_DATA_GRAPH_PIPELINE_SESSION_BIND_POINT_TYPE_MEMORY_ARM
NOT_RETRIEVED = "is none for memory that vkGetDataGraphPipelineSessionBindPointRequirementsARM has given for"


@checks
def session_suits(info: vk.VkDataGraphPipelineSessionCreateInfoARM) -> Findings:
    pipeline, is_protected = info.dataGraphPipeline, info.flags & PROTECTED != 0
    yield from is_data_graph("dataGraphPipeline-09781", pipeline, show(info).dataGraphPipeline)
    yield from needs("protectedMemory-09782", is_protected, "protectedMemory", show(info).flags)
    if statistics := info.find(vk.VkDataGraphPipelineSessionNeuralStatisticsCreateInfoARM):
        if pipeline.described and not pipeline.graph.has_statistics:
            yield "pNext-09852", f"{show(statistics)} needs allowNeuralStatistics, which {pipeline} was created without"
        if is_protected:
            yield "flags-09853", f"{show(info).flags} is protected, which rules out {show(statistics)}"


@tracks
def session_created(call: vk.vkCreateDataGraphPipelineSessionARM) -> None:
    session, info = call.pSession[0], call.pCreateInfo
    session.flags, session.pipeline = info.raw.flags, info.dataGraphPipeline


# Memory


@tracks
def points_retrieved(call: vk.vkGetDataGraphPipelineSessionBindPointRequirementsARM) -> None:
    for requirement in call.pBindPointRequirements:
        if requirement.raw.bindPointType == TAKES_MEMORY:
            call.pInfo.session.points.add(requirement.raw.bindPoint).objects = requirement.numObjects


def _objects(session: Session, point: int) -> int:
    found = session.points.get(point)
    return found.objects if found else 0


def _object_exists(
    no_point: str, no_object: str, info: Bind | vk.VkDataGraphPipelineSessionMemoryRequirementsInfoARM
) -> Findings:
    if not (count := _objects(info.session, info.bindPoint)):
        yield no_point, f"{show(info).bindPoint} {NOT_RETRIEVED} {info.session}"
    elif info.objectIndex >= count:
        yield no_object, f"{show(info).objectIndex} is not below the numObjects of the bind point ({count})"


@checks
def requirements_exist(call: vk.vkGetDataGraphPipelineSessionMemoryRequirementsARM) -> Findings:
    no_object = "VUID-VkDataGraphPipelineSessionMemoryRequirementsInfoARM-objectIndex-09855"
    yield from _object_exists("bindPoint-09784", no_object, call.pInfo)


@checks
def object_is_free(bind: Bind) -> Findings:
    yield from _object_exists(no_point="bindPoint-09786", no_object="objectIndex-09805", info=bind)
    if (point := bind.session.points.get(bind.bindPoint)) and bind.objectIndex in point.bound:
        yield "session-09785", f"{show(bind).objectIndex} of {show(bind).bindPoint} of {bind.session} is bound already"


@checks
def memory_suits(bind: Bind) -> Findings:
    session, memory, shown = bind.session, bind.memory, show(bind).memory
    if bind.memoryOffset >= memory.size:
        yield "memoryOffset-09787", f"{show(bind).memoryOffset} must be less than the size ({memory.size}) of {memory}"
    is_protected = memory.property_flags & vk.VK_MEMORY_PROPERTY_PROTECTED_BIT != 0
    if session.flags & PROTECTED and not is_protected:
        yield "session-09791", f"{shown} is not protected, but {session} is"
    if is_protected and not session.flags & PROTECTED:
        yield "session-09792", f"{shown} is protected, but {session} is not"
    if bind.objectIndex >= _objects(session, bind.bindPoint):
        return
    question = blank(
        vk.VkDataGraphPipelineSessionMemoryRequirementsInfoARM,
        session=session,
        bindPoint=bind.bindPoint,
        objectIndex=bind.objectIndex,
    )
    answer = blank(vk.VkMemoryRequirements2)
    ask(vk.vkGetDataGraphPipelineSessionMemoryRequirementsARM, current.device, question, answer)
    wanted = answer.memoryRequirements
    yield from has_right_type("memory-09788", wanted.memoryTypeBits, memory, shown)
    yield from fits_memory(
        Fit(misaligned="memoryOffset-09789", too_small="size-09790"), wanted.size, wanted.alignment, memory, bind
    )


@tracks
def memory_bound(call: vk.vkBindDataGraphPipelineSessionMemoryARM) -> None:
    for bind in call.pBindInfos:
        bind.session.points.add(bind.raw.bindPoint).bound[bind.objectIndex] = bind.memory
