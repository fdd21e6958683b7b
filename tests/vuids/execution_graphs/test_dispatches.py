from tests.support import Device, pages, row, rows, twin, valid, vk
from tests.vuids.descriptor_buffers.scenes import ANY_DATA, address
from tests.vuids.descriptors.work import READ_UNIFORM, scene, uniform_set

from .scenes import (
    COUNTED,
    DIRECT,
    DISPATCHES,
    INDIRECT,
    INDIRECT_USAGE,
    LEAST_SCRATCH,
    SCRATCH,
    Graph,
    graph,
    mesh_library,
)

STRICT = Device(without=("shaderObject", "commandBufferInheritance"))
TILES = [vk.RenderPassTileShadingCreateInfoQCOM(flags=vk.TILE_SHADING_RENDER_PASS_ENABLE_BIT_QCOM)]


@rows(
    row("scratch-10185", size=4097),
    row("scratchSize-10186", size=twin(LEAST_SCRATCH, LEAST_SCRATCH - 1)),
    row("scratch-09144", skip=twin(64, 32), given={"size": 64}),
    owners="vkCmdInitializeGraphScratchMemoryAMDX",
)
def test_initialization(gpu, owner, skip=0, size=4096):
    gpu.call(owner, gpu.recording(), graph(gpu), address(gpu, SCRATCH) + skip, size)


@rows(
    row("scratch-10192", scratchSize=4097),
    row("scratchSize-10193", scratchSize=twin(LEAST_SCRATCH, LEAST_SCRATCH - 1)),
    row("scratch-09184", scratch=lambda gpu: address(gpu, ANY_DATA)),
    row("scratch-10194", initialized_for=graph),
    owners=DISPATCHES,
)
def test_scratch(gpu, owner, initialized_for=None, **changes):
    work = Graph(gpu, owner)
    gpu.vkCmdInitializeGraphScratchMemoryAMDX(work.commands, initialized_for or work.pipeline, work.scratch, 4096)
    work.run(**changes)


def protected(gpu):
    return gpu.recording(pool=gpu.command_pool(flags=vk.COMMAND_POOL_CREATE_PROTECTED_BIT))


def rendering(gpu):
    return gpu.in_render_pass()


def tiled(gpu):
    return gpu.in_render_pass(framebuffer=gpu.framebuffer(gpu.render_pass(pNext=TILES)))


DRAWING = {"libraries": lambda gpu: [mesh_library(gpu)]}


@rows(
    row("commandBuffer-09181", commands=protected),
    row("None-08606", bind=False, given={"device": STRICT}),
    row("None-10195", commands=twin(rendering, None), given=DRAWING),
    row("None-10678", commands=twin(rendering, tiled), given=DRAWING),
    owners=DISPATCHES,
)
def test_command_buffer(gpu, owner, **changes):
    Graph(gpu, owner, **changes).run()


@rows(
    row(f"{DIRECT}-pCountInfo-09145", count=2),
    row(f"{DIRECT}-pCountInfo-09147", data=twin(lambda gpu: pages.at_edge(4), lambda gpu: pages.at_edge(3))),
    row(f"{DIRECT}-pCountInfo-09148", skip=1),
    row("VkDispatchGraphInfoAMDX-payloadCount-09171", payloads=twin(1024, 1025)),
)
def test_payloads_on_the_host(gpu, count=1, **changes):
    work = Graph(gpu, DIRECT)
    work.run(pages.at_edge(work.start(**changes)), count)


@rows(
    row("pCountInfo-09150", skip=twin(4072, 4076), owners=INDIRECT),
    row("pCountInfo-09151", usage=ANY_DATA, owners=INDIRECT),
    row("pCountInfo-09152", skip=twin(4, 2), owners=INDIRECT),
    row("countInfo-09159", skip=twin(4072, 4076), owners=COUNTED),
    row("countInfo-09160", usage=ANY_DATA, owners=COUNTED),
    row("countInfo-09161", skip=twin(4, 2), owners=COUNTED),
)
def test_payloads_on_the_device(gpu, owner, skip=0, usage=INDIRECT_USAGE):
    Graph(gpu, owner).run(address(gpu, usage) + skip)


@rows(
    row("None-08600", by=twin("point", "point of compute")),
    valid("by stage", by="stage"),
    owners=DIRECT,
    device=STRICT,
)
def test_bind_point(gpu, owner, by):
    target = uniform_set(gpu)
    layout = gpu.pipeline_layout(target.layout)
    work = scene(gpu, owner, READ_UNIFORM, layout)
    if by == "stage":
        gpu.vkCmdBindDescriptorSets2(
            work.commands, stageFlags=vk.SHADER_STAGE_COMPUTE_BIT, layout=layout, pDescriptorSets=[target]
        )
    else:
        point = work.bind_point if by == "point" else vk.PIPELINE_BIND_POINT_COMPUTE
        gpu.vkCmdBindDescriptorSets(work.commands, point, layout, 0, [target], [])
    work.run()
