from tests.support import Device, MemoryType, fires, row, rows, twin, valid

from . import sequences
from .jobs import Job
from .sequences import COMPUTE, INDIRECT, PREPROCESS, VERTEX, address, constants, pushing

INFO, QUESTION = "VkGeneratedCommandsInfoEXT", "VkGeneratedCommandsMemoryRequirementsInfoEXT"
FEW = Device(limits={"maxIndirectSequenceCount": 8})
CHOOSES = {"chooses": True}


def both(of_info, of_question, **changes):
    return row(of_info, owners=INFO, **changes), row(of_question, owners=QUESTION, **changes)


def another_set(gpu):
    return Job(gpu, chooses=True).new_set()


@rows(
    *both(
        "indirectCommandsLayout-11083", "indirectCommandsLayout-11010", indirectExecutionSet=0, given={"job": CHOOSES}
    ),
    *both("indirectCommandsLayout-10241", "indirectCommandsLayout-11011", indirectExecutionSet=another_set),
    *both("indirectExecutionSet-11080", "indirectExecutionSet-11012", pNext=[]),
    *both(
        "indirectCommandsLayout-11002",
        "indirectCommandsLayout-11151",
        job=twin(CHOOSES | {"action": "DRAW"}, CHOOSES | {"action": "DRAW", "pipeline": {"stages": [VERTEX]}}),
    ),
    *both("maxSequenceCount-11067", "maxSequencesCount-11009", maxSequenceCount=twin(8, 9), given={"device": FEW}),
    *both(
        "maxDrawCount-11078",
        "maxDrawCount-11146",
        maxDrawCount=twin(2**23 - 1, 2**23),
        given={"maxSequenceCount": 2, "job": {"action": "DRAW_COUNT"}},
    ),
    valid("a draw count that is ignored", maxDrawCount=2**24, owners=[INFO, QUESTION]),
    row(
        "VkGeneratedCommandsShaderInfoEXT-pShaders-11127",
        pNext=lambda gpu: sequences.naming(shaders=[gpu.shader_object(COMPUTE), gpu.shader_object(COMPUTE)]),
        given={"job": {"objects": True}},
        owners=QUESTION,
    ),
)
def test_inputs(gpu, owner, job=(), **changes):
    made = Job(gpu, **dict(job))
    (made.execute if owner == INFO else made.measure)(**changes)


def within(usage, skip=0, memory_type=0):
    return lambda gpu: address(gpu, usage, memory_type) + skip


def past_every_buffer(gpu):
    return address(gpu, PREPROCESS) + (1 << 40)


@rows(
    row("maxSequenceCount-10246", maxSequenceCount=0),
    row("indirectAddressSize-11077", indirectAddressSize=0),
    row("indirectAddress-11074", indirectAddress=twin(within(INDIRECT, 4), within(INDIRECT, 2))),
    row("indirectAddress-12407", indirectAddress=within(0)),
    row("sequenceCountAddress-11073", sequenceCountAddress=twin(within(INDIRECT, 4), within(INDIRECT, 2))),
    row("sequenceCountAddress-11072", sequenceCountAddress=twin(within(INDIRECT), within(0))),
    row("preprocessAddress-11069", preprocessAddress=twin(within(PREPROCESS), within(INDIRECT))),
    row("preprocessAddress-11069", preprocessAddress=past_every_buffer, says="no buffer"),
    row("preprocessAddress-11063", preprocessAddress=0),
    row("preprocessAddress-11064", preprocessAddress=within(PREPROCESS, memory_type=MemoryType.HOST_NON_COHERENT)),
    row("preprocessSize-11071", preprocessSize=twin(512, 511), given={"maxSequenceCount": 2}, says="512 bytes"),
    row("preprocessSize-11071", preprocessSize=twin(256, 0), given={"objects": True}),
    row("preprocessSize-11071", preprocessSize=twin(256, 0), given=CHOOSES),
    owners=INFO,
)
def test_addresses(gpu, owner, chooses=False, objects=False, **changes):
    Job(gpu, chooses=chooses, objects=objects).execute(**changes)


@fires(f"{INFO}-preprocessSize-11071")
def test_an_earlier_answer_may_hold_once_the_set_has_changed(gpu, broken):
    job = Job(gpu, chooses=True)
    job.measure()
    if not broken:
        write = {"index": 1, "pipeline": job.new_program()}
        gpu.vkUpdateIndirectExecutionSetPipelineEXT(job.members["indirectExecutionSet"], [write])
    job.execute(preprocessSize=128)


def sized(size):
    return lambda gpu: constants(gpu, size=size, stages=COMPUTE)


def pushed(number, name):
    return row(
        f"indirectCommandsLayout-{number}",
        own=twin(sized(16), sized(8)),
        given={"tokens": [pushing(name, 12)], "of_tokens": sized(16)},
    )


def empty(gpu):
    return gpu.pipeline_layout()


@rows(
    pushed("11065", "PUSH_CONSTANT"),
    pushed("11066", "SEQUENCE_INDEX"),
    row("indirectCommandsLayout-11144", of_tokens=twin(sized(16), sized(8)), given={"own": sized(16)}),
    row("indirectCommandsLayout-11144", of_tokens=twin(empty, sized(8)), given={"objects": True}),
    row("indirectCommandsLayout-11328", of_tokens=twin(empty, 0)),
    valid("no layout on a device without heaps", of_tokens=0, without="descriptorHeap"),
    row("indirectCommandsLayout-11329", of_tokens=twin(0, empty), given={"heaps": True}),
    row("indirectCommandsLayout-11330", of_tokens=twin(empty, 0), given={"objects": True}),
    row("indirectCommandsLayout-11331", of_tokens=twin(0, empty), given={"heaps": True, "objects": True}),
    owners=INFO,
)
def test_layout_of_the_set(gpu, owner, of_tokens, own=None, **job):
    pipeline = {"layout": own} if own else {}
    Job(gpu, chooses=True, layout={"pipelineLayout": of_tokens}, pipeline=pipeline, **job).execute()


STRIDES = ["VERTEX_INPUT_BINDING_STRIDE"]


@rows(
    row(f"{INFO}-indirectCommandsLayout-11079", dynamic=[]),
    row("VkIndirectCommandsVertexBufferTokenEXT-vertexBindingUnit-11134", binding=1),
    valid("binding numbers with a gap", binding=5, described=5),
    owners=[sequences.EXECUTE, "vkCmdPreprocessGeneratedCommandsEXT"],
)
def test_vertex_buffers(gpu, owner, dynamic=STRIDES, binding=0, described=0):
    state = {"pVertexBindingDescriptions": [{"binding": described}]}
    pipeline = {"dynamic": dynamic, "pVertexInputState": state}
    job = Job(gpu, "DRAW", [sequences.vertices(binding)], pipeline=pipeline, explicit=owner != sequences.EXECUTE)
    if owner == sequences.EXECUTE:
        job.execute()
    else:
        gpu.call(owner, gpu.recording(), job.info(), job.bind())
