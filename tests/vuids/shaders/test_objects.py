from tests.support import Device, Family, fires, limits, pages, row, rows, twin, valid, vk
from tests.support.shaders import spirv
from tests.vuids.pipelines.scenes import (
    COMPUTE,
    CONTROL,
    EVALUATION,
    FRAGMENT,
    GEOMETRY,
    MESH,
    RAYGEN,
    TASK,
    VERTEX,
    destroyed,
)

INFO, CREATE, BIND = "VkShaderCreateInfoEXT", "vkCreateShadersEXT", "vkCmdBindShadersEXT"
BINARY = vk.SHADER_CODE_TYPE_BINARY_EXT
SUBPASS, CLUSTERS = vk.SHADER_STAGE_SUBPASS_SHADING_BIT_HUAWEI, vk.SHADER_STAGE_CLUSTER_CULLING_BIT_HUAWEI


def flag(name):
    return getattr(vk, f"SHADER_CREATE_{name}_BIT_EXT")


LINK, HEAPS, FULL, NO_TASK = map(flag, ("LINK_STAGE", "DESCRIPTOR_HEAP", "REQUIRE_FULL_SUBGROUPS", "NO_TASK_SHADER"))
RATES, DENSITY = flag("FRAGMENT_SHADING_RATE_ATTACHMENT"), flag("FRAGMENT_DENSITY_MAP_ATTACHMENT")
INDEPENDENT = vk.SHADER_CREATE_INDEPENDENT_SETS_BIT_KHR
WITH_DENSITY = Device(enable="fragmentDensityMap")


def binary(stage, **members):
    """Code that is given as a binary needs no features of its own."""
    return {"stage": stage, "codeType": BINARY, "pCode": pages.writable(), "codeSize": 64, "pName": "main"} | members


def gated(identifier, feature, **given):
    return row(identifier, without=feature, given=given)


def only_for(identifier, flags, stage, other, **given):
    return row(identifier, stage=twin(stage, other), given={"flags": flags} | given)


def follows(identifier, stage, allowed, wrong):
    return row(identifier, nextStage=twin(allowed, allowed | wrong), given={"stage": stage})


def layouts(*kinds):
    return lambda gpu: [kind(gpu) if kind else 0 for kind in kinds]


def alive(gpu):
    return gpu.set_layout()


def dead(gpu):
    return destroyed(gpu, gpu.set_layout())


def ranges(*stages):
    return [{"stageFlags": each, "size": 4} for each in stages]


@rows(
    row("stage-08418", stage=vk.SHADER_STAGE_ALL_GRAPHICS),
    row("stage-08425", stage=SUBPASS),
    row("stage-08426", stage=CLUSTERS),
    row("stage-12445", stage=RAYGEN),
    gated("stage-08419", "tessellationShader", stage=CONTROL),
    gated("stage-08420", "geometryShader", stage=GEOMETRY),
    gated("stage-08421", "taskShader", stage=TASK),
    gated("stage-08422", "meshShader", stage=MESH),
    gated("nextStage-08428", "tessellationShader", nextStage=CONTROL),
    gated("nextStage-08429", "geometryShader", nextStage=GEOMETRY),
    follows("nextStage-08427", VERTEX, CONTROL | GEOMETRY | FRAGMENT, EVALUATION),
    follows("nextStage-08430", CONTROL, EVALUATION, FRAGMENT),
    follows("nextStage-08431", EVALUATION, GEOMETRY | FRAGMENT, CONTROL),
    follows("nextStage-08433", GEOMETRY, FRAGMENT, VERTEX),
    follows("nextStage-08434", FRAGMENT, 0, FRAGMENT),
    follows("nextStage-08435", TASK, MESH, FRAGMENT),
    follows("nextStage-08436", MESH, FRAGMENT, TASK),
    gated("flags-08487", "attachmentFragmentShadingRate", stage=FRAGMENT, flags=RATES),
    row("flags-08489", device=twin(WITH_DENSITY, Device()), given={"stage": FRAGMENT, "flags": DENSITY}),
    gated("micromap-11623", "micromap", flags=flag("OPACITY_MICROMAP_DISALLOW_MIXED_SPECIAL_INDEX")),
    gated("flags-09404", "subgroupSizeControl", flags=flag("ALLOW_VARYING_SUBGROUP_SIZE")),
    gated("flags-09405", "computeFullSubgroups", stage=COMPUTE, flags=FULL),
    gated("flags-11005", "deviceGeneratedCommands", flags=flag("INDIRECT_BINDABLE")),
    gated("flags-11758", "shader64BitIndexing", flags=flag("64_BIT_INDEXING")),
    only_for("flags-08412", LINK, VERTEX, COMPUTE),
    only_for("flags-08486", RATES, FRAGMENT, VERTEX),
    only_for("flags-08488", DENSITY, FRAGMENT, VERTEX, device=WITH_DENSITY),
    only_for("flags-08992", FULL, COMPUTE, VERTEX),
    only_for("flags-08485", flag("DISPATCH_BASE"), COMPUTE, VERTEX),
    only_for("flags-08414", NO_TASK, MESH, TASK),
    only_for("stage-12428", INDEPENDENT, VERTEX, COMPUTE),
    row("flags-12490", flags=twin(HEAPS, HEAPS | INDEPENDENT)),
    row("pCode-08492", pCode=lambda _: pages.writable() + 8),
    row("flags-11290", setLayoutCount=1, given={"flags": HEAPS}),
    row("flags-11291", pSetLayouts=lambda _: pages.writable(), given={"flags": HEAPS, "setLayoutCount": 0}),
    row("flags-11370", pushConstantRangeCount=1, given={"flags": HEAPS}),
    row(
        "flags-11371",
        pPushConstantRanges=lambda _: pages.writable(),
        given={"flags": HEAPS, "pushConstantRangeCount": 0},
    ),
    row("setLayoutCount-12257", pSetLayouts=twin(layouts(*[alive] * 8), layouts(*[alive] * 9))),
    row("setLayoutCount-13359", pSetLayouts=twin(layouts(alive), layouts(None))),
    row("setLayoutCount-13360", pSetLayouts=twin(layouts(None, alive), layouts(dead)), given={"flags": INDEPENDENT}),
    row("pPushConstantRanges-10063", pPushConstantRanges=twin(ranges(VERTEX, FRAGMENT), ranges(VERTEX, VERTEX))),
    owners=INFO,
)
def test_create_info(gpu, owner, stage=VERTEX, **members):
    gpu.vkCreateShadersEXT([binary(stage, **members)])


@rows(row("pCode-08493", offset=twin(4, 2)), owners=INFO)
def test_words_are_aligned(gpu, owner, offset):
    code = spirv(VERTEX)
    gpu.shader_object(VERTEX, pCode=pages.writable(content=bytes(offset) + code) + offset, codeSize=len(code))


FEEDBACK = spirv(VERTEX, capabilities="TransformFeedback", modes="Xfb")


@rows(
    row("codeType-08872", code=spirv(EVALUATION, modes="SpacingEqual"), given={"stage": EVALUATION}),
    row("codeType-12226", code=spirv(CONTROL, modes="Triangles"), given={"stage": CONTROL}),
    row("flags-11006", code=FEEDBACK, given={"stage": VERTEX, "flags": flag("INDIRECT_BINDABLE")}),
    owners=INFO,
)
def test_modes(gpu, owner, stage, code=None, **members):
    gpu.shader_object(stage, code, **members)


def shader(stage, next_stage=0, flags=LINK, code=None):
    info = {"stage": stage, "nextStage": next_stage, "flags": flags, "pName": "main"}
    return info | {"codeType": vk.SHADER_CODE_TYPE_SPIRV_EXT, "pCode": code or spirv(stage)}


def tessellation(control="", evaluation="SpacingEqual, VertexOrderCw"):
    return [
        shader(stage, next_stage, code=spirv(stage, modes=[always, *filter(None, modes.split(", "))]))
        for stage, next_stage, always, modes in (
            (CONTROL, EVALUATION, "OutputVertices 3", control),
            (EVALUATION, 0, "Triangles", evaluation),
        )
    ]


def queues(capabilities):
    return Device(limits={"queueFlags": capabilities}, without="protectedMemory")


PAIR = [shader(VERTEX, FRAGMENT), shader(FRAGMENT)]
MESHES = [shader(TASK, MESH), shader(MESH)]
DRAW_INDEX = spirv(
    MESH,
    capabilities="DrawParameters",
    interface="%index",
    decorations="OpDecorate %index BuiltIn DrawIndex",
    declarations="%input = OpTypePointer Input %int  %index = OpVariable %input Input",
)


@rows(
    gated("None-08400", "shaderObject", infos=PAIR),
    row("stage-09670", device=queues(vk.QUEUE_GRAPHICS_BIT), given={"infos": [shader(COMPUTE, flags=0)]}),
    row("stage-09671", device=queues(vk.QUEUE_COMPUTE_BIT), given={"infos": PAIR[:1]}),
    row("pCreateInfos-08402", infos=twin(PAIR, [PAIR[0], shader(FRAGMENT, flags=0)])),
    valid("a compute shader beside a link", infos=[*PAIR, shader(COMPUTE, flags=0)]),
    row("pCreateInfos-08403", infos=twin(MESHES, [MESHES[0], shader(MESH, flags=0)])),
    row("pCreateInfos-08404", infos=twin(MESHES, [shader(VERTEX), shader(MESH)])),
    row("pCreateInfos-08405", infos=twin(MESHES, [MESHES[0], shader(MESH, flags=LINK | NO_TASK)])),
    row("pCreateInfos-08409", infos=twin(PAIR, [*PAIR, shader(GEOMETRY, FRAGMENT)]), says="GEOMETRY"),
    valid("any order", infos=[shader(FRAGMENT), shader(MESH, FRAGMENT), shader(TASK, MESH)]),
    row("pCreateInfos-08410", infos=twin(PAIR, [*PAIR, PAIR[1]])),
    row("pCreateInfos-08411", infos=twin(PAIR, lambda _: [PAIR[0], binary(FRAGMENT, flags=LINK)])),
    row("flags-11472", infos=twin(PAIR, [PAIR[0], shader(FRAGMENT, flags=LINK | HEAPS)])),
    row(
        "pCreateInfos-12224",
        infos=twin(tessellation("VertexOrderCw", "SpacingEqual"), tessellation("", "SpacingEqual")),
    ),
    row("pCreateInfos-12225", infos=twin(tessellation(), tessellation("", "VertexOrderCw"))),
    row("pCreateInfos-08867", infos=twin(tessellation("Triangles"), tessellation("Quads"))),
    row("pCreateInfos-08868", infos=twin(tessellation("VertexOrderCw"), tessellation("VertexOrderCcw"))),
    row("pCreateInfos-08870", infos=twin(tessellation("SpacingEqual"), tessellation("SpacingFractionalOdd"))),
    row(
        "pCreateInfos-08871",
        infos=twin(*(tessellation("", f"SpacingEqual, VertexOrderCw, OutputVertices {size}") for size in (3, 4))),
    ),
    row("pCreateInfos-09632", infos=twin(*([shader(MESH, 0, flags, DRAW_INDEX)] for flags in (NO_TASK, 0)))),
    owners=CREATE,
)
def test_creation(gpu, owner, infos):
    gpu.vkCreateShadersEXT(infos)


@rows(
    gated("None-08462", "shaderObject"),
    row("pStages-08463", stages=twin([VERTEX, FRAGMENT], [VERTEX, VERTEX])),
    row("pStages-08464", stages=[vk.SHADER_STAGE_ALL_GRAPHICS]),
    row("pStages-08465", stages=[RAYGEN]),
    row("pStages-08467", stages=[SUBPASS]),
    row("pStages-08468", stages=[CLUSTERS]),
    row("pShaders-08469", made=twin([VERTEX], [FRAGMENT])),
    row("pShaders-08470", made=twin([0, TASK], [VERTEX, TASK]), given={"stages": [VERTEX, TASK]}),
    row("pShaders-08471", made=twin([VERTEX, 0], [VERTEX, MESH]), given={"stages": [VERTEX, MESH]}),
    row("pShaders-08476", family=Family.GRAPHICS, given={"stages": [COMPUTE]}),
    row("pShaders-08477", family=Family.COMPUTE),
    row("pShaders-08478", family=Family.COMPUTE, given={"stages": [MESH]}),
    owners=BIND,
)
def test_binding(gpu, owner, stages=(VERTEX,), made=None, family=Family.UNIVERSAL):
    shaders = made and [stage and gpu.shader_object(stage) for stage in made]
    gpu.call(owner, gpu.recording(family), pStages=list(stages), pShaders=shaders)


@rows(gated("None-08481", "shaderObject"), owners="vkDestroyShaderEXT")
def test_destruction(gpu, owner):
    gpu.call(owner, 0)


@rows(row("None-08499", offset=twin(16, 8)), owners="vkGetShaderBinaryDataEXT")
def test_binary(gpu, owner, offset):
    gpu.call(owner, gpu.shader_object(VERTEX), pDataSize=[1024], pData=pages.writable() + offset)


@rows(gated("shaderModuleIdentifier-06884", "shaderModuleIdentifier"), owners="vkGetShaderModuleIdentifierEXT")
def test_identifier_of_a_module(gpu, owner):
    gpu.call(owner, gpu.shader_module(spirv()))


@rows(
    gated("shaderModuleIdentifier-06885", "shaderModuleIdentifier"), owners="vkGetShaderModuleCreateInfoIdentifierEXT"
)
def test_identifier_of_code(gpu, owner):
    gpu.call(owner, {"pCode": spirv()})


@rows(
    row("patchControlPoints-04874", count=twin(1, 0)),
    row("patchControlPoints-04874", count=twin(limits.maxTessellationPatchSize, 33)),
    owners="vkCmdSetPatchControlPointsEXT",
)
def test_patch_size(gpu, owner, count):
    gpu.call(owner, gpu.recording(), count)


@fires("VUID-vkMergeValidationCachesEXT-dstCache-01536")
def test_validation_caches(gpu, broken):
    target, other = gpu.vkCreateValidationCacheEXT({}), gpu.vkCreateValidationCacheEXT({})
    gpu.vkMergeValidationCachesEXT(target, [target if broken else other])


@rows(
    row("vkCmdBeginShaderInstrumentationARM-commandBuffer-12375", begins=2),
    row("vkCmdBeginShaderInstrumentationARM-commandBuffer-12376", protected=True),
    row("vkCmdEndShaderInstrumentationARM-commandBuffer-12377", begins=0),
)
def test_instrumentation(gpu, begins=1, protected=False):
    commands = gpu.recording(pool=gpu.command_pool(flags=vk.COMMAND_POOL_CREATE_PROTECTED_BIT * protected))
    for _ in range(begins):
        gpu.vkCmdBeginShaderInstrumentationARM(commands, gpu.vkCreateShaderInstrumentationARM({}))
    gpu.vkCmdEndShaderInstrumentationARM(commands)


@fires("VUID-vkDestroyShaderInstrumentationARM-instrumentation-12374")
def test_instrumentation_in_use(gpu, broken):
    commands, instrumentation = gpu.recording(), gpu.vkCreateShaderInstrumentationARM({})
    gpu.vkCmdBeginShaderInstrumentationARM(commands, instrumentation)
    gpu.vkCmdEndShaderInstrumentationARM(commands)
    fence = gpu.held_submission(gpu.end(commands))
    if not broken:
        gpu.finish(fence)
    gpu.destroy(instrumentation)
