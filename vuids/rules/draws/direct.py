"""The parameters of multiple draws, mesh draws and cluster draws."""

from typing import NamedTuple

from ... import Findings, checks, limits, show, vk
from ...api.inspection import readable
from ...knowledge.bound import TASK
from ...knowledge.comparisons import at_most, needs, stride_fits


class Multiple(NamedTuple):
    member: str
    size: int
    feature: str
    too_many: str
    pointer: str
    stride: str


class Groups(NamedTuple):
    limit: str
    sides: tuple[str, str, str]


MULTIPLE = {
    vk.vkCmdDrawMultiEXT: Multiple(
        "pVertexInfo",
        8,
        feature="None-04933",
        too_many="drawCount-04934",
        pointer="drawCount-04935",
        stride="drawCount-09628",
    ),
    vk.vkCmdDrawMultiIndexedEXT: Multiple(
        "pIndexInfo",
        12,
        feature="None-04937",
        too_many="drawCount-04939",
        pointer="drawCount-04940",
        stride="drawCount-09629",
    ),
}
TASKS = Groups("maxTaskWorkGroupCount", ("TaskEXT-07322", "TaskEXT-07323", "TaskEXT-07324"))
MESHES = Groups("maxMeshWorkGroupCount", ("TaskEXT-07326", "TaskEXT-07327", "TaskEXT-07328"))
CLUSTERS = Groups("maxWorkGroupCount", ("groupCountX-07820", "groupCountY-07821", "groupCountZ-07822"))


def side_fits(identifier: str, groups: int, most: int, shown: object, limit: str) -> Findings:
    if groups > most:
        yield identifier, f"{shown} exceeds {limit} ({most})"


def groups_fit(
    table: Groups, call: vk.vkCmdDrawMeshTasksEXT | vk.vkCmdDrawClusterHUAWEI | vk.vkCmdDispatch
) -> Findings:
    (x, y, z), (across, down, deep), shown = getattr(limits, table.limit), table.sides, show(call)
    yield from side_fits(across, call.groupCountX, x, shown.groupCountX, f"{table.limit}[0]")
    yield from side_fits(down, call.groupCountY, y, shown.groupCountY, f"{table.limit}[1]")
    yield from side_fits(deep, call.groupCountZ, z, shown.groupCountZ, f"{table.limit}[2]")


@checks
def multiple(call: vk.vkCmdDrawMultiEXT | vk.vkCmdDrawMultiIndexedEXT) -> Findings:
    table, count = MULTIPLE[type(call)], call.drawCount
    yield from needs(table.feature, True, "multiDraw", "this command")
    if count > 1:
        yield from stride_fits(table.stride, call.stride, table.size, show(call).stride)
    if count > limits.maxMultiDrawCount:
        yield table.too_many, f"{show(call).drawCount} exceeds maxMultiDrawCount ({limits.maxMultiDrawCount})"
    elif count and not readable(getattr(call.raw, table.member), (count - 1) * call.stride + table.size):
        yield table.pointer, f"{getattr(show(call), table.member)} does not point to {count} readable draw(s)"


@checks
def mesh_tasks(call: vk.vkCmdDrawMeshTasksNV) -> Findings:
    yield from at_most("taskCount-02119", call.taskCount, "maxDrawMeshTasksCount", show(call).taskCount)


@checks
def mesh_groups(call: vk.vkCmdDrawMeshTasksEXT) -> Findings:
    program, total = call.commandBuffer.recording.bound.graphics, call.groupCountX * call.groupCountY * call.groupCountZ
    shown = f"the product of the group counts ({total})"
    if program.stages & TASK:
        yield from groups_fit(TASKS, call)
        yield from at_most("TaskEXT-07325", total, "maxTaskWorkGroupTotalCount", shown)
    elif program.is_known:
        yield from groups_fit(MESHES, call)
        yield from at_most("TaskEXT-07329", total, "maxMeshWorkGroupTotalCount", shown)


@checks
def clusters(call: vk.vkCmdDrawClusterHUAWEI) -> Findings:
    yield from groups_fit(CLUSTERS, call)
