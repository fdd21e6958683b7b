from tests.support import Device, Family, fires, row, rows, twin, valid, vk
from tests.vuids.descriptors import work
from tests.vuids.draws import scenes as draws
from tests.vuids.pipelines import scenes as pipelines

from .jobs import Job
from .sequences import COMPUTE, EXECUTE, FRAGMENT, VERTEX

PREPROCESS = "vkCmdPreprocessGeneratedCommandsEXT"
GEOMETRY = vk.SHADER_STAGE_GEOMETRY_BIT
NO_GEOMETRY = Device(limits={"supportedIndirectCommandsShaderStages": VERTEX | FRAGMENT | COMPUTE})
CHOOSES, OBJECTS = {"chooses": True}, {"chooses": True, "objects": True}


def protected(gpu):
    return gpu.recording(pool=gpu.command_pool(flags=vk.COMMAND_POOL_CREATE_PROTECTED_BIT))


def in_render_pass(gpu):
    return gpu.in_render_pass()


def recording(gpu):
    return gpu.recording()


@rows(
    row("deviceGeneratedCommands-11059", without="deviceGeneratedCommands"),
    row("commandBuffer-11045", commands=protected),
    row("commandBuffer-11143", commands=lambda gpu: gpu.recording(flags=vk.COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT)),
    row("isPreprocessed-11047", preprocessed=True),
    row("indirectCommandsLayout-11141", explicit=True),
    row("indirectCommandsLayout-10769", commands=twin(in_render_pass, recording), given={"action": "DRAW"}),
    row("indirectCommandsLayout-12202", commands=in_render_pass),
    row("indirectCommandsLayout-12202", commands=in_render_pass, given={"action": "TRACE_RAYS2"}),
    row("indirectCommandsLayout-11053", bound="another", given=CHOOSES),
    row("indirectCommandsLayout-11053", bound="another", given=OBJECTS),
    row("indirectCommandsLayout-11053", bound="nothing", given=CHOOSES | {"device": draws.DEVICE}),
    valid("a pipeline that may be inherited", bound="nothing", **CHOOSES),
    row("None-08606", bound="nothing", given={"device": draws.device("shaderObject")}),
    row("None-08606", bound="nothing", given={"device": draws.device("shaderObject"), "action": "TRACE_RAYS2"}),
    row(
        "supportedIndirectCommandsShaderStages-11060",
        pipeline={"stages": [VERTEX, GEOMETRY, FRAGMENT]},
        given={"action": "DRAW", "commands": in_render_pass, "device": NO_GEOMETRY},
    ),
    row(
        "supportedIndirectCommandsShaderStages-11061",
        info={"shaderStages": VERTEX | GEOMETRY},
        given={"action": "DRAW", "commands": in_render_pass, "device": NO_GEOMETRY},
    ),
    owners=EXECUTE,
)
def test_execution(gpu, owner, commands=None, preprocessed=False, bound="its own", info=(), **job):
    made, commands = Job(gpu, **job), commands or gpu.recording()
    if bound != "nothing":
        made.bind(commands, made.new_program() if bound == "another" else None)
    made.execute(commands, preprocessed, **dict(info))


@rows(
    row(
        "indirectCommandsLayout-11056",
        instance={"density": {}},
        given={"flags": "RENDERING_FRAGMENT_DENSITY_MAP_ATTACHMENT_BIT_EXT"},
    ),
    owners=EXECUTE,
    device=draws.device(enable=("fragmentDensityMap",)),
)
def test_density_map(gpu, owner, flags, **changes):
    draws.draw(gpu, owner, flags=pipelines.flag(flags), **changes)


@rows(row("None-11062", chooses=True), row("None-11062", mask=twin(0, 1), given=CHOOSES), owners=EXECUTE)
def test_views(gpu, owner, chooses=False, mask=1):
    job = Job(gpu, "DRAW", chooses=chooses, pipeline={"formats": {"viewMask": mask}})
    job.execute(job.bind(gpu.in_rendering(viewMask=mask)))


@rows(
    row(
        "deviceGeneratedCommandsTransformFeedback-11057",
        device=Device(limits={"deviceGeneratedCommandsTransformFeedback": 0}),
    ),
    row("indirectExecutionSet-11058", chooses=True, also="indirectCommandsLayout-11053"),
    owners=EXECUTE,
)
def test_transform_feedback(gpu, owner, chooses=False):
    """A pipeline that captures cannot be in an execution set, so the initial one cannot be bound either."""
    job, commands, capturing = Job(gpu, "DRAW", chooses=chooses), gpu.in_render_pass(), gpu.capturing_pipeline()
    gpu.vkCmdBeginTransformFeedbackEXT(job.bind(commands, capturing))
    job.execute(commands)


@rows(
    row("deviceGeneratedCommands-11087", without="deviceGeneratedCommands"),
    row("commandBuffer-11081", commands=protected),
    row("pGeneratedCommandsInfo-11082", explicit=False),
    row("indirectCommandsLayout-11084", is_initial=False, given=CHOOSES),
    row("indirectCommandsLayout-11084", is_initial=False, given=OBJECTS),
    row("stateCommandBuffer-11138", ends=True, says="executable"),
    row("supportedIndirectCommandsShaderStages-11088", info={"shaderStages": GEOMETRY}, given={"device": NO_GEOMETRY}),
    owners=PREPROCESS,
)
def test_preprocessing(gpu, owner, commands=None, explicit=True, is_initial=True, ends=False, info=(), **job):
    made = Job(gpu, explicit=explicit, **job)
    state = made.bind(program=None if is_initial else made.new_program())
    gpu.call(owner, commands or gpu.recording(), made.info(**dict(info)), gpu.end(state) if ends else state)


@rows(
    row("isPreprocessed-11046", count=2),
    row("isPreprocessed-11046", count=2, given={"where": "here"}),
    row("isPreprocessed-11046", count=2, given={"where": "with other state"}),
    valid("preprocessed out of sight", count=2, where="elsewhere"),
    row("preprocessAddress-11142", runs=2),
    row("preprocessAddress-11142", runs=2, given={"where": "elsewhere"}),
    valid("preprocessed anew", rounds=2),
    row("isPreprocessed-11049", rebinds=True, given={"action": "DRAW"}),
    row("isPreprocessed-11051", rebinds=True),
    row("isPreprocessed-11051", rebinds=True, given={"objects": True}),
    row("isPreprocessed-11052", rebinds=True, given={"action": "TRACE_RAYS2"}),
    row("isPreprocessed-11149", family=Family.COMPUTE, given={"where": "with other state"}),
    row("isPreprocessed-10198", is_conditional=True),
    owners=EXECUTE,
)
def test_preprocessed_commands(
    gpu, owner, where="ahead", count=1, runs=1, rounds=1, rebinds=False, family=Family.UNIVERSAL, is_conditional=False,
    **job,
):  # fmt: skip
    made = Job(gpu, explicit=True, **job)
    commands, other, info = made.bind(), made.bind(gpu.recording(family)), made.info()
    places = {"ahead": (other, commands), "here": (commands, commands), "with other state": (commands, other)}
    recorder, state = places.get(where, (other, other))
    for _ in range(rounds):
        gpu.call(PREPROCESS, recorder, info, state)
        if not made.kind:
            gpu.in_render_pass(commands)
        if rebinds:
            made.bind(commands, made.new_program())
        if is_conditional:
            predicate = gpu.bound_buffer(usage=vk.BUFFER_USAGE_CONDITIONAL_RENDERING_BIT_EXT)
            gpu.vkCmdBeginConditionalRenderingEXT(commands, {"buffer": predicate})
        for _ in range(runs):
            gpu.call(owner, commands, True, info | {"maxSequenceCount": count})


@fires(f"{EXECUTE}-isPreprocessed-11048")
def test_preprocessed_with_other_sets(gpu, broken):
    first, second = work.uniform_set(gpu), work.uniform_set(gpu)
    layout, stage = (
        gpu.pipeline_layout(first.layout),
        gpu.shader_stage(COMPUTE, work.compiled(COMPUTE, work.READ_UNIFORM)),
    )
    job = Job(gpu, explicit=True, pipeline={"layout": layout, "stage": stage})
    commands, info = job.bind(), job.info()
    gpu.vkCmdBindDescriptorSets(commands, job.point, layout, 0, [first], [])
    gpu.call(PREPROCESS, commands, info, commands)
    gpu.vkCmdBindDescriptorSets(commands, job.point, layout, 0, [second if broken else first], [])
    gpu.call(EXECUTE, commands, True, info)


@rows(
    row("vkDestroyIndirectCommandsLayoutEXT-indirectCommandsLayout-11114", finished=False, given={"of_set": False}),
    row("vkDestroyIndirectExecutionSetEXT-indirectExecutionSet-11025", finished=False, given={"of_set": True}),
)
def test_destruction_in_use(gpu, of_set, finished=True):
    job = Job(gpu, chooses=True)
    fence = gpu.held_submission(gpu.end(job.execute()))
    if finished:
        gpu.finish(fence)
    gpu.destroy(job.members["indirectExecutionSet"] if of_set else job.layout)
