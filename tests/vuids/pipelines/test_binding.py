from tests.support import Device, Family, row, rows, twin, valid, vk
from tests.support.shaders import spirv
from tests.vuids.pipelines.scenes import (
    COMPUTE_INFO,
    EARLY,
    GRAPHICS_INFO,
    INPUT,
    MUST_NOT_COMPILE,
    OUTPUT,
    RAYS_KHR,
    SHADING,
    VERTEX,
    create,
    flag,
    graphics,
    link,
    part,
    render_pass,
)

BIND = "vkCmdBindPipeline"
GRAPHICS, COMPUTE = vk.PIPELINE_BIND_POINT_GRAPHICS, vk.PIPELINE_BIND_POINT_COMPUTE
RAYS, SUBPASSES = vk.PIPELINE_BIND_POINT_RAY_TRACING_KHR, vk.PIPELINE_BIND_POINT_SUBPASS_SHADING_HUAWEI
GRAPHS = vk.PIPELINE_BIND_POINT_DATA_GRAPH_ARM


def pipeline_for(gpu, point, flags=0):
    if point == GRAPHS:
        identifier = vk.DataGraphPipelineIdentifierCreateInfoARM(pIdentifier=[1])
        info = {"layout": gpu.pipeline_layout(), "flags": MUST_NOT_COMPILE, "pNext": [identifier]}
        return gpu.vkCreateDataGraphPipelinesARM(pipelineCache=gpu.vkCreatePipelineCache(), pCreateInfos=[info])[0]
    if point == SUBPASSES:
        shading = vk.SubpassShadingPipelineCreateInfoHUAWEI(renderPass=render_pass(gpu, 0, pipelineBindPoint=point))
        return create(gpu, COMPUTE_INFO, chain=[shading])
    return create(gpu, {GRAPHICS: GRAPHICS_INFO, COMPUTE: COMPUTE_INFO, RAYS: RAYS_KHR}[point], flags=flags)


def of_point(point, wrong_queue, wrong_kind, family, kind):
    return row(wrong_queue, family=family, given={"point": point}), row(wrong_kind, kind=kind, given={"point": point})


@rows(
    *of_point(GRAPHICS, "pipelineBindPoint-00778", "pipelineBindPoint-00780", Family.COMPUTE, COMPUTE),
    *of_point(COMPUTE, "pipelineBindPoint-00777", "pipelineBindPoint-00779", Family.GRAPHICS, GRAPHICS),
    *of_point(RAYS, "pipelineBindPoint-02391", "pipelineBindPoint-02392", Family.GRAPHICS, COMPUTE),
    *of_point(SUBPASSES, "pipelineBindPoint-04949", "pipelineBindPoint-04950", Family.GRAPHICS, COMPUTE),
    *of_point(GRAPHS, "pipelineBindPoint-09910", "pipelineBindPoint-09911", Family.COMPUTE, COMPUTE),
    row("pipelineBindPoint-06721", protected=True, given={"point": RAYS}),
    row("pipelineProtectedAccess-07408", protected=True, given={"flags": flag("NO_PROTECTED_ACCESS_BIT")}),
    row(
        "pipelineProtectedAccess-07409", protected=twin(True, False), given={"flags": flag("PROTECTED_ACCESS_ONLY_BIT")}
    ),
    row("pipeline-03382", flags=flag("LIBRARY_BIT_KHR"), given={"point": RAYS}),
    owners=BIND,
)
def test_bind(gpu, owner, point=COMPUTE, kind=None, family=Family.UNIVERSAL, protected=False, flags=0):
    pool = gpu.command_pool(family, flags=vk.COMMAND_POOL_CREATE_PROTECTED_BIT * protected)
    gpu.call(owner, gpu.recording(pool=pool), point, pipeline_for(gpu, point if kind is None else kind, flags))


BEGINNINGS = ["vkCmdBeginTransformFeedbackEXT", "vkCmdBeginTransformFeedback2EXT"]


@rows(
    row("None-06233", bound=False, given={"without": ("shaderObject", "commandBufferInheritance")}, owners=BEGINNINGS),
    row(f"{BIND}-None-02323", again=True, owners={BIND: BIND}),
)
def test_transform_feedback(gpu, owner, bound=True, again=False):
    captures = spirv(VERTEX, capabilities=["TransformFeedback"], modes=["Xfb"])
    commands, pipeline = gpu.in_render_pass(), graphics(gpu, pStages=[gpu.shader_stage(VERTEX, captures)])
    if bound:
        gpu.call(BIND, commands, GRAPHICS, pipeline)
    gpu.call(owner if owner in BEGINNINGS else BEGINNINGS[0], commandBuffer=commands)
    if again:
        gpu.call(BIND, commands, GRAPHICS, pipeline)


RECTANGLES = [vk.PipelineDiscardRectangleStateCreateInfoEXT(pDiscardRectangles=[{}])]
BOTH = ["VIEWPORT", "SCISSOR"]


@rows(
    row("commandBuffer-04808", dynamic=["VIEWPORT"]),
    row("commandBuffer-04808", dynamic=[], given={"linked": BOTH}),
    row("commandBuffer-04809", dynamic=twin([*BOTH, "DISCARD_RECTANGLE_EXT"], BOTH), given={"chain": RECTANGLES}),
    owners=BIND,
)
def test_inherited_viewports(gpu, owner, dynamic=BOTH, linked=None, chain=()):
    """What a link lists as dynamic does not change its libraries."""
    inherits = vk.CommandBufferInheritanceViewportScissorInfoNV(
        viewportScissor2D=1, pViewportDepths=[{"width": 1}], viewportDepthCount=1
    )
    inheritance = {"renderPass": gpu.render_pass(), "pNext": [inherits]}
    commands = gpu.recording(
        secondary=True, flags=vk.COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT, pInheritanceInfo=inheritance
    )
    if linked:
        pipeline = link(gpu, part(gpu, INPUT | EARLY, dynamic=dynamic), own=SHADING | OUTPUT, dynamic=linked)
    else:
        pipeline = graphics(gpu, dynamic=dynamic, chain=chain)
    gpu.call(owner, commands, GRAPHICS, pipeline)


FOUR = {"pMultisampleState__rasterizationSamples": 4}
LAST = {
    "pRasterizationState__pNext": [vk.PipelineRasterizationProvokingVertexStateCreateInfoEXT(provokingVertexMode=1)]
}
ONE_MODE = Device(limits={"provokingVertexModePerPipeline": 0})


@rows(
    row("pipeline-00781", without="variableMultisampleRate", given=FOUR),
    valid("bound before the subpass", without="variableMultisampleRate", early=True, **FOUR),
    row("pipelineBindPoint-04881", device=ONE_MODE, given=LAST),
    row("pipelineBindPoint-04881", device=ONE_MODE, given=LAST | {"early": True}),
    valid("a dynamic mode", device=ONE_MODE, dynamic=["PROVOKING_VERTEX_MODE_EXT"], **LAST),
    owners=BIND,
)
def test_second_pipeline(gpu, owner, early=False, **changes):
    empty, commands = render_pass(gpu, 0), gpu.recording()
    first, second = graphics(gpu, renderPass=empty), graphics(gpu, renderPass=empty, **changes)
    if early:
        gpu.call(owner, commands, GRAPHICS, first)
    gpu.in_render_pass(commands, gpu.framebuffer(empty))
    if not early:
        gpu.call(owner, commands, GRAPHICS, first)
    gpu.call(owner, commands, GRAPHICS, second)
