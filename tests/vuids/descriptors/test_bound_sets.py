from pyvalidation.vuids.knowledge import descriptor_kinds as kinds
from tests.support import row, rows, twin, valid, vk
from tests.vuids.draws import scenes as draws

from .scenes import FRAGMENT, VERTEX, set_layout
from .work import (
    ALL,
    DEVICE,
    RAYS,
    READ_UNIFORM,
    RUNS,
    bind,
    everywhere,
    fill,
    new_set,
    scene,
    uniform_set,
    whole,
)

IN_SET_1 = READ_UNIFORM.replace("binding", "set = 1, binding")
CONSTANTS = "layout(push_constant) uniform Knobs { float a, b, c; } knobs; void main() { float x = knobs.a + knobs.b; }"
HEAPS = vk.PIPELINE_CREATE_2_DESCRIPTOR_HEAP_BIT_EXT
BUFFERED = vk.PIPELINE_CREATE_DESCRIPTOR_BUFFER_BIT_EXT
INDEPENDENT = vk.PIPELINE_LAYOUT_CREATE_INDEPENDENT_SETS_BIT_EXT
NO_TASK = vk.PIPELINE_LAYOUT_CREATE_NO_TASK_SHADER_BIT_KHR
SOME = ["vkCmdDraw", "vkCmdDispatch"]


@rows(row("None-08600", bound=False, says='"light"'), owners=RUNS, device=DEVICE)
def test_set_is_bound(gpu, owner, bound=True):
    target = uniform_set(gpu)
    layout = gpu.pipeline_layout(target.layout)
    work = scene(gpu, owner, READ_UNIFORM, layout)
    if bound:
        bind(work, layout, target)
    work.run()


@rows(
    row("None-08600", steps=twin(["own 0", "own 1"], ["own 0"]), says="has bound none"),
    row("None-08600", steps=twin(["own 1"], ["other 1"]), says="a lower set"),
    row("None-08600", steps=twin(["own 1"], ["ranged 1"]), says="push constant ranges"),
    row("None-08600", steps=twin(["own 1"], ["longer 1"]), says="its binding 1"),
    row("None-08600", steps=twin(["own 0", "own 1", "own 0"], ["own 0", "own 1", "other 0"]), says="disturbed"),
    row("None-08600", steps=twin(["own 1", "extended 2"], ["own 1", "other 2"]), says="disturbed"),
    row("None-08600", steps=twin(["own 1"], ["other 1"]), given={"objects": True}),
    valid("a lower set that was not bound before", steps=["own 1", "own 0"]),
    valid("a compatible layout", steps=["extended 0", "extended 1", "extended 2"]),
    valid("from the top down", steps=["other 0", "other 1", "own 1", "own 0"]),
    owners=SOME,
    device=DEVICE,
)
def test_compatibility(gpu, owner, steps=(), objects=False):
    plain, longer = uniform_set(gpu), uniform_set(gpu, everywhere())
    sets = {"own": [plain] * 2, "extended": [plain] * 3, "other": [longer, plain, plain], "longer": [plain, longer]}
    layouts = {name: gpu.pipeline_layout(*(each.layout for each in given)) for name, given in sets.items()}
    sets["ranged"] = sets["own"]
    layouts["ranged"] = gpu.pipeline_layout(*[plain.layout] * 2, pPushConstantRanges=[{"stageFlags": ALL, "size": 4}])
    work = scene(gpu, owner, IN_SET_1, layouts["own"], objects=objects)
    for name, number in map(str.split, steps):
        bind(work, layouts[name], sets[name][int(number)], first=int(number))
    work.run()


@rows(row("None-08600", stages=twin(ALL, VERTEX)), owners="vkCmdDispatch", device=DEVICE)
def test_bound_by_stages(gpu, owner, stages):
    target = uniform_set(gpu)
    layout = gpu.pipeline_layout(target.layout)
    work = scene(gpu, owner, READ_UNIFORM, layout)
    gpu.vkCmdBindDescriptorSets2(work.commands, stageFlags=stages, layout=layout, pDescriptorSets=[target])
    work.run()


@rows(
    row("None-08115", in_buffer=twin(True, False), given={"flags": BUFFERED}),
    row("None-08117", in_buffer=twin(False, True), given={"flags": 0}),
    owners=RUNS,
    device=DEVICE,
)
def test_descriptor_buffers(gpu, owner, in_buffer, flags):
    target = uniform_set(gpu)
    of_sets = gpu.pipeline_layout(target.layout)
    of_buffers = gpu.pipeline_layout(set_layout(gpu, everywhere(), flags=kinds.BUFFER_LAYOUT))
    work = scene(gpu, owner, READ_UNIFORM, of_buffers if flags else of_sets, flags=flags)
    if in_buffer:
        usage = vk.BUFFER_USAGE_RESOURCE_DESCRIPTOR_BUFFER_BIT_EXT | vk.BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT
        address = gpu.address(gpu.bound_buffer(usage=usage))
        gpu.vkCmdBindDescriptorBuffersEXT(work.commands, [{"address": address, "usage": usage}])
        gpu.vkCmdSetDescriptorBufferOffsetsEXT(work.commands, work.bind_point, of_buffers, 0, [0], [0])
    else:
        bind(work, of_sets, target)
    work.run()


def constants(gpu, owner, pushes, objects=False):
    """Each push is the size of its layout's range, an offset and a size."""
    layouts = {n: gpu.pipeline_layout(pPushConstantRanges=[{"stageFlags": ALL, "size": n}]) for n in (12, 16)}
    work = scene(gpu, owner, CONSTANTS, layouts[12], **{"objects": True} if objects else {})
    for length, offset, size in pushes:
        gpu.vkCmdPushConstants(work.commands, layouts[length], ALL, offset, bytes(size))
    work.run()


@rows(row("None-08601", pushes=twin([(12, 0, 12)], []), says='"knobs"'), owners=RUNS, device=DEVICE)
def test_constants_are_pushed(gpu, owner, pushes):
    constants(gpu, owner, pushes)


@rows(
    row("None-08601", pushes=twin([(12, 0, 4), (12, 4, 4)], [(12, 0, 4)]), says="[4, 8)", warning=True),
    row("None-08601", pushes=twin([(16, 0, 8), (12, 0, 8)], [(12, 0, 8), (16, 0, 8)]), says="other ranges"),
    row("None-08601", pushes=twin([(12, 0, 8)], [(16, 0, 8)]), given={"objects": True}),
    valid("other bytes with other ranges", pushes=[(12, 0, 8), (16, 8, 8)]),
    owners=SOME,
    device=DEVICE,
)
def test_constants(gpu, owner, pushes, objects=False):
    constants(gpu, owner, pushes, objects)


@rows(row("None-11376", size=twin(12, 4)), owners=[*draws.WORK, *RAYS], device=DEVICE)
def test_pushed_data(gpu, owner, size):
    if owner in RAYS:
        work = scene(gpu, owner, CONSTANTS, 0, flags=HEAPS)
    else:
        work = scene(gpu, owner, CONSTANTS, None, bind=False)
        work.pipeline = work.make_pipeline(flags=HEAPS, layout=0)
        gpu.vkCmdBindPipeline(work.commands, work.bind_point, work.pipeline)
    gpu.vkCmdPushDataEXT(work.commands, {"data": {"address": gpu.pin(bytes(12)), "size": size}})
    work.run()


@rows(
    row("flags-13362", of_sets=0),
    row("flags-12491", of_constants=0),
    row("flags-13363", stages=FRAGMENT | VERTEX | draws.MESH),
    row("flags-13364", of_sets=INDEPENDENT, owners=draws.MESH_DRAWS),
    row("flags-13364", of_sets=INDEPENDENT, given={"action": "DRAW_MESH_TASKS"}, owners=draws.GENERATED),
    owners=draws.DRAWS,
    device=DEVICE,
)
def test_independent_sets(
    gpu, owner, of_sets=INDEPENDENT | NO_TASK, of_constants=INDEPENDENT | NO_TASK, stages=FRAGMENT, **call
):
    target = new_set(gpu, everywhere(stageFlags=stages))
    fill(gpu, target, kinds.UNIFORM, whole(gpu.bound_buffer()))
    ranges = [{"stageFlags": FRAGMENT, "size": 12}]
    layout = gpu.pipeline_layout(target.layout, pPushConstantRanges=ranges, flags=of_sets)
    source = READ_UNIFORM.replace("main", "light_up") + CONSTANTS.replace("float x", "light_up(); float x")
    alone = {draws.MESH: vk.SHADER_CREATE_NO_TASK_SHADER_BIT_EXT}
    flags = {each: {"flags": vk.SHADER_CREATE_INDEPENDENT_SETS_BIT_KHR | alone.get(each, 0)} for each in draws.ORDER}
    work = scene(gpu, owner, source, layout, objects=flags, stages=[draws.MESH, FRAGMENT] if call else None)
    bind(work, layout, target)
    pusher = gpu.pipeline_layout(target.layout, pPushConstantRanges=ranges, flags=of_constants)
    gpu.vkCmdPushConstants(work.commands, pusher, FRAGMENT, 0, bytes(8))
    work.run(**call)
