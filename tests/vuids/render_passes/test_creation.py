from contextlib import nullcontext
from functools import partial

from tests.support import Device, row, rows, twin, valid, vk

from . import scenes as s
from .scenes import CLEAR, CREATE, CREATE2, EXTERNAL, attachment, dependency, forms, layouts, ref, subpass

PASS = "VkRenderPassCreateInfo"
FIRST, SECOND = {CREATE: PASS}, {CREATE2: f"{PASS}2"}
both = partial(s.both, PASS)

TRANSFORM = vk.RENDER_PASS_CREATE_TRANSFORM_BIT_QCOM
VIEW_LOCAL, BY_REGION = vk.DEPENDENCY_VIEW_LOCAL_BIT, vk.DEPENDENCY_BY_REGION_BIT
COMPUTE, VERTEX = vk.PIPELINE_STAGE_COMPUTE_SHADER_BIT, vk.PIPELINE_STAGE_VERTEX_SHADER_BIT
TWO = {"subpasses": [subpass([0]), subpass([0])], "dependencies": [dependency()]}
MAPPED = s.DENSITY | {"attachments": [attachment(), attachment(s.RG8)], "pNext": [s.density_attachment()]}
RATED = {"attachments": [attachment(), attachment(s.R8)], "subpasses": [subpass([0], pNext=[s.rate_attachment()])]}
MAP = "VkRenderPassFragmentDensityMapCreateInfoEXT-fragmentDensityMapAttachment"


def cleared(operation, layout):
    return {
        "subpasses": twin([subpass(depth=0)], [subpass(depth=ref(0, layout))]),
        "given": {"attachments": [attachment(s.D24S8, **{operation: CLEAR})]},
    }


@rows(
    *both("attachment-00834", "attachment-03051", subpasses=[subpass([1])]),
    *both("attachment-00834", "attachment-03051", subpasses=[subpass([0], pPreserveAttachments=[1])]),
    *both("pAttachments-00836", "pAttachments-02522", **cleared("loadOp", layouts.DEPTH_STENCIL_READ_ONLY)),
    *both("pAttachments-02511", "pAttachments-02523", **cleared("stencilLoadOp", layouts.DEPTH_STENCIL_READ_ONLY)),
    *both("pAttachments-01566", "pAttachments-02522", **cleared("loadOp", layouts.DEPTH_READ_ONLY_STENCIL_ATTACHMENT)),
    *both(
        "pAttachments-01567",
        "pAttachments-02523",
        **cleared("stencilLoadOp", layouts.DEPTH_ATTACHMENT_STENCIL_READ_ONLY),
    ),
    valid(
        "read-only after the first use",
        attachments=[attachment(loadOp=CLEAR)],
        subpasses=[subpass([0]), subpass(inputs=[ref(0, layouts.SHADER_READ_ONLY)])],
        dependencies=[dependency()],
    ),
    row(
        "loadOp-00846",
        subpasses=twin([subpass([0], inputs=[0])], [subpass(inputs=[0])]),
        given={"attachments": [attachment(loadOp=CLEAR)]},
        owners=forms("VkSubpassDescription"),
    ),
    row(
        "VkSubpassDescription-pInputAttachments-02868",
        flags=TRANSFORM,
        given={"subpasses": [subpass(inputs=[0])]},
        owners=FIRST,
    ),
    # Dependencies
    *both(
        "pDependencies-06866",
        "srcSubpass-02526",
        dependencies=twin([dependency(0, EXTERNAL)], [dependency(1, EXTERNAL)]),
    ),
    *both(
        "pDependencies-06867",
        "dstSubpass-02527",
        dependencies=twin([dependency(EXTERNAL, 0)], [dependency(EXTERNAL, 1)]),
    ),
    *both("pDependencies-00837", "pDependencies-03054", pDependencies__0__srcStageMask=COMPUTE, given=TWO),
    *both("pDependencies-00838", "pDependencies-03055", pDependencies__0__dstStageMask=COMPUTE, given=TWO),
    valid("any stage outside", dependencies=[dependency(EXTERNAL, 0, srcStageMask=vk.PIPELINE_STAGE_TRANSFER_BIT)]),
    *s.both(
        "VkSubpassDescription",
        "flags-03343",
        "flags-04909",
        pSubpasses__0__flags=vk.SUBPASS_DESCRIPTION_CUSTOM_RESOLVE_BIT_EXT,
        given=TWO,
    ),
    *both(
        "None-10915",
        "None-10916",
        dependencies=twin([dependency(0, 1), dependency(1, 2)], [dependency(1, 2)]),
        given={"subpasses": [subpass([0]), subpass(), subpass(pPreserveAttachments=[0])]},
    ),
    *both(
        "None-10915",
        "None-10916",
        subpasses=twin(
            [subpass([0]), subpass(pPreserveAttachments=[0])], [subpass(pPreserveAttachments=[0]), subpass([0])]
        ),
        given={"dependencies": [dependency(0, 1)]},
        warning=True,
    ),
    row(
        "None-03049",
        dependencies=twin([dependency(1, 2), dependency(0, 1)], [dependency(0, 1)]),
        given={"subpasses": [subpass([0]), subpass(), subpass(inputs=[0])]},
        owners=SECOND,
    ),
    valid("only readers", subpasses=[subpass(inputs=[0])] * 2),
    # Multiview
    *both("pNext-02513", "viewMask-03058", views=twin([1, 3], [1, 0]), given=TWO),
    *both(
        "pNext-02514",
        "viewMask-03059",
        views=twin([1, 1], [0, 0]),
        given=TWO | {"pDependencies__0__dependencyFlags": VIEW_LOCAL},
    ),
    *both(
        "VkSubpassDependency-srcSubpass-00872",
        "pDependencies-03060",
        views=twin([2], [3]),
        given={"dependencies": [dependency(0, 0, dependencyFlags=BY_REGION)]},
    ),
    *both(
        "VkRenderPassMultiviewCreateInfo-multiview-06555",
        "VkSubpassDescription2-multiview-06558",
        without="multiview",
        given={"views": [1]},
    ),
    *both(
        "VkRenderPassMultiviewCreateInfo-pViewMasks-06697",
        "VkSubpassDescription2-viewMask-06706",
        views=twin([1 << 7], [1 << 8]),
    ),
    row("pCorrelatedViewMasks-03056", pCorrelatedViewMasks=twin([1, 2], [1, 3]), given={"views": [3]}, owners=SECOND),
    row("viewMask-03057", views=twin([3], [0]), given={"pCorrelatedViewMasks": [3]}, owners=SECOND),
    # Density maps, shading rates and tiles
    *both(
        "fragmentDensityMapAttachment-06471",
        "fragmentDensityMapAttachment-06472",
        pNext=[s.density_attachment(2)],
        given=MAPPED,
    ),
    row(f"{MAP}-02548", subpasses=[subpass([0], inputs=[1])], given=MAPPED),
    row(f"{MAP}-02549", pNext=[s.density_attachment(ref(1, layouts.SHADER_READ_ONLY))], given=MAPPED),
    row(f"{MAP}-02550", pAttachments__1__loadOp=CLEAR, given=MAPPED),
    row(f"{MAP}-02551", pAttachments__1__storeOp=vk.ATTACHMENT_STORE_OP_STORE, given=MAPPED),
    *both(
        "fragmentDensityMapAttachment-10648",
        "fragmentDensityMapAttachment-10651",
        pNext=[s.density_attachment(), s.tiles()],
        given=MAPPED,
    ),
    *both(
        "fragmentDensityMapLayered-10828",
        "fragmentDensityMapLayered-10829",
        without="fragmentDensityMapLayered",
        given={"flags": vk.RENDER_PASS_CREATE_PER_LAYER_FRAGMENT_DENSITY_BIT_VALVE},
    ),
    row("pAttachments-04585", pSubpasses__0__pColorAttachments__0__attachment=1, given=RATED, owners=SECOND),
    row("pAttachments-09387", pAttachments__1__loadOp=CLEAR, given=RATED, owners=SECOND),
    row("flags-04521", flags=TRANSFORM, given=RATED, owners=SECOND),
    row("pAttachments-04586", pAttachments__1__format=s.D16, given=RATED, owners=SECOND),
    *both(
        "vkCreateRenderPass-flags-10646",
        "vkCreateRenderPass2-flags-10649",
        pNext=twin([s.tiles()], [s.tiles(s.TILES | s.PER_TILE)]),
    ),
    row(
        "flags-10683",
        pNext=twin([s.tiles(apron=(1, 1))], [s.tiles()]),
        given={"pSubpasses__0__flags": vk.SUBPASS_DESCRIPTION_TILE_SHADING_APRON_BIT_QCOM},
        owners=forms("VkSubpassDescription"),
    ),
    row(
        "VkTileMemorySizeInfoQCOM-size-10729",
        pNext=twin([vk.TileMemorySizeInfoQCOM(size=16 << 20)], [vk.TileMemorySizeInfoQCOM(size=(16 << 20) + 1)]),
    ),
    owners=forms(PASS),
)
def test_render_pass(gpu, owner, **changes):
    s.render_pass(gpu, owner, **changes)


@rows(
    row("pNext-01928", pViewMasks=[1]),
    row("pNext-01929", pViewOffsets=twin([0], [0, 0])),
    row("pNext-01930", pViewOffsets=[1], given={"edge": dependency(1, 1, dependencyFlags=VIEW_LOCAL | BY_REGION)}),
    row("pNext-02512", edge=twin(dependency(dependencyFlags=VIEW_LOCAL), dependency()), given={"pViewOffsets": [-1]}),
    row("pNext-02515", pViewMasks=[0, 0], given={"pCorrelationMasks": [1]}),
    row("VkRenderPassMultiviewCreateInfo-pCorrelationMasks-00841", pCorrelationMasks=twin([1, 2], [1, 3])),
    owners=PASS,
)
def test_chained_multiview(gpu, owner, edge=None, **changes):
    multiview = vk.RenderPassMultiviewCreateInfo(**{"pViewMasks": [3, 3]} | changes)
    s.render_pass(gpu, CREATE, subpasses=TWO["subpasses"], dependencies=[edge or dependency()], pNext=[multiview])


NO_GRAPHICS = Device(bare=True, limits={"queueFlags": vk.QUEUE_COMPUTE_BIT | vk.QUEUE_PROTECTED_BIT})


@rows(*s.both("vkCreateRenderPass", "device-10000", "device-10001", device=NO_GRAPHICS))
def test_device_without_graphics(gpu, owner):
    s.render_pass(gpu, owner)


@rows(row("vkCreateFramebuffer-device-10002", device=NO_GRAPHICS, draws=False))
def test_framebuffer_without_graphics(gpu, draws=True):
    with nullcontext() if draws else gpu.expect("VUID-vkCreateRenderPass-device-10000", forward=True):
        render_pass = gpu.render_pass()
    gpu.framebuffer(render_pass)


GATES = (
    ("04090", "GEOMETRY_SHADER_BIT", "geometryShader"),
    ("04091", "TESSELLATION_CONTROL_SHADER_BIT", "tessellationShader"),
    ("04092", "CONDITIONAL_RENDERING_BIT_EXT", "conditionalRendering"),
    ("04094", "TRANSFORM_FEEDBACK_BIT_EXT", "transformFeedback"),
    ("04095", "MESH_SHADER_BIT_EXT", "meshShader"),
    ("04096", "TASK_SHADER_BIT_EXT", "taskShader"),
    ("07318", "FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR", "attachmentFragmentShadingRate"),
    ("07949", "RAY_TRACING_SHADER_BIT_KHR", ("rayTracingPipeline", "VK_NV_ray_tracing")),
    ("10754", "ACCELERATION_STRUCTURE_BUILD_BIT_KHR", ("accelerationStructure", "VK_NV_ray_tracing")),
    ("03937", "NONE", "synchronization2"),
)


def gate_rows(mask, outside):
    for number, stage, needed in GATES:
        yield row(f"{mask}-{number}", without=needed, given=outside | {mask: getattr(vk, f"PIPELINE_STAGE_{stage}")})
    densities = {mask: vk.PIPELINE_STAGE_FRAGMENT_DENSITY_PROCESS_BIT_EXT}
    yield row(f"{mask}-04093", device=twin(s.DENSITY["device"], Device()), given=outside | densities)


edges = partial(s.both, "VkSubpassDependency")
ON_ITSELF = {"destination": 0, "dependencyFlags": BY_REGION}
LOCAL = {"dependencyFlags": VIEW_LOCAL, "views": [1, 1]}
EDGE2 = {CREATE2: "VkSubpassDependency2"}
OUTPUT = vk.PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT


@rows(
    *gate_rows("srcStageMask", {"source": EXTERNAL}),
    *gate_rows("dstStageMask", {"destination": EXTERNAL}),
    *edges("srcSubpass-00864", "srcSubpass-03084", source=1, destination=0),
    *edges("srcSubpass-00865", "srcSubpass-03085", source=EXTERNAL, given={"destination": EXTERNAL}),
    *edges("srcSubpass-06809", "srcSubpass-06810", dstStageMask=VERTEX, given=ON_ITSELF),
    *edges("srcSubpass-02243", "srcSubpass-02245", dependencyFlags=0, given=ON_ITSELF),
    *edges(
        "srcAccessMask-00868",
        "srcAccessMask-03088",
        srcAccessMask=twin(vk.ACCESS_MEMORY_READ_BIT, vk.ACCESS_SHADER_READ_BIT),
    ),
    *edges(
        "dstAccessMask-00869",
        "dstAccessMask-03089",
        dstAccessMask=twin(vk.ACCESS_COLOR_ATTACHMENT_WRITE_BIT, vk.ACCESS_DEPTH_STENCIL_ATTACHMENT_WRITE_BIT),
    ),
    *edges("dependencyFlags-02520", "dependencyFlags-03090", source=EXTERNAL, given=LOCAL),
    *edges("dependencyFlags-02521", "dependencyFlags-03091", destination=EXTERNAL, given=LOCAL),
    *edges(
        "dependencyFlags-10203",
        "dependencyFlags-10204",
        dependencyFlags=vk.DEPENDENCY_QUEUE_FAMILY_OWNERSHIP_TRANSFER_USE_ALL_STAGES_BIT_KHR,
    ),
    row(
        "viewOffset-02530",
        viewOffset=1,
        given=LOCAL | ON_ITSELF | {"dependencyFlags": VIEW_LOCAL | BY_REGION},
        owners=EDGE2,
    ),
    row("dependencyFlags-03092", dependencyFlags=0, given=LOCAL | {"viewOffset": 1}, owners=EDGE2),
    valid(
        "a barrier replaces the masks",
        srcStageMask=COMPUTE,
        srcAccessMask=vk.ACCESS_INDEX_READ_BIT,
        pNext=[vk.MemoryBarrier2(srcStageMask=OUTPUT, dstStageMask=OUTPUT)],
        owners=EDGE2,
    ),
    owners=forms("VkSubpassDependency"),
)
def test_dependency(gpu, owner, views=(), **changes):
    s.render_pass(gpu, owner, [], [subpass(), subpass()], [dependency(**changes)], views)
