from tests.support import Device, limits, pages, row, rows, twin, valid, vk
from tests.vuids.pipelines.scenes import (
    COMPUTE,
    CONTROL,
    EARLY,
    EVALUATION,
    FRAGMENT,
    GEOMETRY,
    GRAPHICS_INFO,
    INPUT,
    MESH,
    OUTPUT,
    SHADING,
    TESSELLATED,
    VERTEX,
    flag,
    graphics,
    link,
    multiview_pass,
    part,
)

PATCHES, TRIANGLES = vk.PRIMITIVE_TOPOLOGY_PATCH_LIST, vk.PRIMITIVE_TOPOLOGY_TRIANGLE_LIST
PATCH_SIZE = "VkPipelineTessellationStateCreateInfo-patchControlPoints-01214"
RESTRICTED = Device(limits={"dynamicPrimitiveTopologyUnrestricted": 0})
WILD = {"pStages": lambda _: pages.unreadable()}


@rows(
    row("stageCount-09530", stages=[]),
    row("pStages-06600", **WILD, given={"stageCount": 2}),
    row("stage-02096", stages=[FRAGMENT]),
    row("pStages-02095", stages=twin([MESH], [VERTEX, MESH])),
    row("pStages-00729", stages=[VERTEX, CONTROL], given=TESSELLATED),
    row("pStages-00730", stages=[VERTEX, EVALUATION], given=TESSELLATED),
    row("pStages-06896", stages=[VERTEX, COMPUTE]),
    row("stage-06897", stages=[VERTEX, VERTEX]),
    row("flags-10190", stages=twin([MESH], [VERTEX]), given={"flags": flag("EXECUTION_GRAPH_BIT_AMDX")}),
    row("pStages-08888", pInputAssemblyState__topology=TRIANGLES, given=TESSELLATED),
    row("topology-08889", pInputAssemblyState__topology=PATCHES),
    row(
        "topology-08889",
        device=RESTRICTED,
        given={"pInputAssemblyState__topology": PATCHES, "dynamic": ["PRIMITIVE_TOPOLOGY"]},
    ),
    row(PATCH_SIZE, pTessellationState={"patchControlPoints": 0}, given=TESSELLATED),
    row(
        PATCH_SIZE, pTessellationState__patchControlPoints=twin(limits.maxTessellationPatchSize, 33), given=TESSELLATED
    ),
    valid(
        "dynamic patches", **TESSELLATED, pTessellationState__patchControlPoints=0, dynamic=["PATCH_CONTROL_POINTS_EXT"]
    ),
    row(
        "pStages-06894",
        pRasterizationState__rasterizerDiscardEnable=True,
        given={"stages": [VERTEX, FRAGMENT]},
        warning=True,
    ),
    owners=GRAPHICS_INFO,
)
def test_whole_pipeline(gpu, owner, **changes):
    graphics(gpu, **changes)


@rows(
    row("stageCount-09587", stages=[VERTEX], given={"subsets": INPUT}),
    row("flags-06644", stages=[]),
    valid("no fragment shader", subsets=SHADING, stages=[]),
    row("flags-06640", **WILD, given={"subsets": SHADING, "stageCount": 1}),
    row("pStages-06894", stages=[VERTEX, FRAGMENT]),
    row("pStages-06895", stages=[VERTEX, FRAGMENT], given={"subsets": SHADING}),
    owners=GRAPHICS_INFO,
)
def test_library(gpu, owner, subsets=EARLY, **changes):
    part(gpu, subsets, **changes)


@rows(
    row("pStages-08888", topology=twin(PATCHES, TRIANGLES), given={"stages": [VERTEX, CONTROL, EVALUATION]}),
    row("topology-08889", topology=twin(TRIANGLES, PATCHES), given={"stages": [VERTEX]}),
    owners=GRAPHICS_INFO,
)
def test_topology_of_another_library(gpu, owner, topology, stages):
    early = part(gpu, EARLY, stages=stages, pTessellationState={"patchControlPoints": 3})
    link(gpu, part(gpu, INPUT, pInputAssemblyState__topology=topology), early, part(gpu, SHADING | OUTPUT))


def views(with_pass, without_pass, given, **changes):
    for identifier, dynamic in ((with_pass, False), (without_pass, True)):
        yield row(identifier, **changes, given={"rendering": dynamic} | given)


ONE_VIEWPORT = {"without": "multiviewPerViewViewports"}
VIEWPORT, SCISSOR = {"width": 1, "height": 1}, {"extent": (1, 1)}
PER_VIEW = vk.MultiviewPerViewAttributesInfoNVX


def lacking(feature):
    return {"without": twin("multiviewPerViewViewports", ("multiviewPerViewViewports", feature))}


@rows(
    *views("renderPass-06047", "renderPass-06057", TESSELLATED, **lacking("multiviewTessellationShader")),
    *views(
        "renderPass-06048", "renderPass-06058", {"stages": [VERTEX, GEOMETRY]}, **lacking("multiviewGeometryShader")
    ),
    *views("renderPass-07064", "renderPass-07720", {"stages": [MESH]}, **lacking("multiviewMeshShader")),
    *views("renderPass-12325", "renderPass-12326", {"stages": [MESH]} | ONE_VIEWPORT, mask=twin(8, 16)),
    *views(
        "pDynamicStates-07730",
        "multiviewPerViewViewports-12249",
        {"dynamic": ["SCISSOR_WITH_COUNT"], "pViewportState": {"pViewports": [VIEWPORT] * 2}},
        mask=4,
    ),
    *views(
        "pDynamicStates-07731",
        "multiviewPerViewViewports-12250",
        {"dynamic": ["VIEWPORT_WITH_COUNT"], "pViewportState": {"pScissors": [SCISSOR] * 2}},
        mask=4,
    ),
    row("multiview-06577", **lacking("multiview")),
    row("renderPass-06578", mask=twin(0x80, 0x100), given=ONE_VIEWPORT),
    row(
        "renderPass-06595",
        chain=twin(
            [PER_VIEW(perViewAttributes=1, perViewAttributesPositionXOnly=1)],
            [PER_VIEW(perViewAttributesPositionXOnly=1)],
        ),
        given=ONE_VIEWPORT,
    ),
    owners=GRAPHICS_INFO,
)
def test_multiview(gpu, owner, rendering=True, mask=3, **changes):
    target = {"formats": {"viewMask": mask}} if rendering else {"renderPass": multiview_pass(gpu, mask)}
    graphics(gpu, **target, **changes)
