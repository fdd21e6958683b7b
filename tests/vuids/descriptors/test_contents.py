import pytest

from pyvalidation.vuids.knowledge import descriptor_kinds as kinds
from tests.support import fires, row, rows, twin, valid, vk
from tests.vuids.copies.scenarios import transition
from tests.vuids.synchronization.layouts import SAMPLED, TARGET, moving

from .scenes import entry, image_view, mutable, plain_sampler, push_template, set_layout, set_template, words, write
from .work import (
    ALL,
    DEVICE,
    GENERAL,
    READ_UNIFORM,
    RUNS,
    everywhere,
    fill,
    new_set,
    prepared,
    recorded_first,
    scene,
    use,
    whole,
)

DISPATCH = "vkCmdDispatch"
LIGHTS = "layout(binding = 1) uniform Light { float power; int next; } lights[3]; void main() { float x = %s.power; }"
LAST_LIGHT, SOME_LIGHT = LIGHTS % "lights[2]", LIGHTS % "lights[gl_WorkGroupID.x]"
SAMPLE = "layout(binding = 0) uniform sampler2D albedo; void main() { textureLod(albedo, vec2(0), 0); }"
LOAD = "layout(binding = 0, rgba8) uniform image2D canvas; void main() { imageLoad(canvas, ivec2(0)); }"
FETCH = "layout(binding = 0) uniform samplerBuffer table; void main() { texelFetch(table, 0); }"


@rows(row("None-08114", written=False, says='binding 0, element 0, for "light"'), owners=RUNS, device=DEVICE)
def test_written(gpu, owner, written=True):
    target = new_set(gpu, everywhere())
    if written:
        fill(gpu, target, kinds.UNIFORM, whole(gpu.bound_buffer()))
    prepared(gpu, owner, READ_UNIFORM, target).run()


def by_write(gpu, target, count):
    """Each way starts at binding 0, and runs on into binding 1."""
    gpu.vkUpdateDescriptorSets(
        [write(target, kinds.UNIFORM, count, pBufferInfo=[whole(gpu.bound_buffer())] * count)], []
    )


def by_template(gpu, target, count):
    template = set_template(gpu, target.layout, entry(count=count))
    gpu.vkUpdateDescriptorSetWithTemplate(target, template, words(gpu, *[gpu.bound_buffer(), 0, 64] * count))


def by_copy(gpu, target, count):
    source = new_set(gpu, everywhere(count=4))
    by_write(gpu, source, count)
    gpu.vkUpdateDescriptorSets([], [{"srcSet": source, "dstSet": target, "descriptorCount": 4}])


@rows(
    *(row("None-08114", count=3, given={"way": {"by": way}}) for way in (by_write, by_template, by_copy)),
    valid("partially bound", count=0, flags=kinds.PARTIALLY_BOUND),
    valid("updated after binding", count=0, flags=kinds.AFTER_BIND),
    row("None-08114", count=3, given={"way": {"by": by_write}, "source": SOME_LIGHT}, says="element 2"),
    valid("a computed index, partially bound", count=0, source=SOME_LIGHT, flags=kinds.PARTIALLY_BOUND),
    owners=DISPATCH,
    device=DEVICE,
)
def test_elements(gpu, owner, count=4, way=None, flags=0, source=LAST_LIGHT):
    target = new_set(gpu, everywhere(flags=flags), everywhere(count=3, flags=flags))
    if count:
        way["by"](gpu, target, count)
    prepared(gpu, owner, source, target).run()


@rows(
    row("None-08114", count=3, says="not been pushed"),
    row("None-08114", count=3, given={"template": True}),
    row("None-08114", disturbed=True),
    owners=DISPATCH,
    device=DEVICE,
)
def test_pushed(gpu, owner, count=4, template=False, disturbed=False):
    layout, other = (
        gpu.pipeline_layout(set_layout(gpu, everywhere(), everywhere(count=size), flags=kinds.PUSH_LAYOUT))
        for size in (3, 4)
    )
    work, buffer = scene(gpu, owner, LAST_LIGHT, layout), gpu.bound_buffer()

    def push(using, number):
        given = write(0, kinds.UNIFORM, number, pBufferInfo=[whole(buffer)] * number)
        gpu.vkCmdPushDescriptorSet(work.commands, work.bind_point, using, 0, [given])

    if template:
        made = push_template(gpu, layout, entry(count=count), pipelineBindPoint=work.bind_point)
        gpu.vkCmdPushDescriptorSetWithTemplate(work.commands, made, layout, 0, words(gpu, *[buffer, 0, 64] * count))
    else:
        push(layout, count)
    push(other if disturbed else layout, 1)
    push(layout, 1)
    work.run()


@rows(row("None-10068", count=twin(3, 2), says="indexed with 2"), owners=RUNS, device=DEVICE)
def test_variable_count(gpu, owner, count):
    counts = vk.DescriptorSetVariableDescriptorCountAllocateInfo(pDescriptorCounts=[count])
    target = new_set(gpu, everywhere(), everywhere(count=3, flags=kinds.VARIABLE_COUNT), pNext=[counts])
    for element in range(count):
        fill(gpu, target, kinds.UNIFORM, whole(gpu.bound_buffer()), dstBinding=1, dstArrayElement=element)
    prepared(gpu, owner, LAST_LIGHT, target).run()


@rows(row("None-08114", kind=twin(kinds.UNIFORM, kinds.STORAGE), says="STORAGE_BUFFER"), owners=DISPATCH, device=DEVICE)
def test_mutable(gpu, owner, kind):
    target = new_set(gpu, mutable(kinds.UNIFORM, kinds.STORAGE) | {"stageFlags": ALL})
    fill(gpu, target, kind, whole(gpu.bound_buffer()))
    prepared(gpu, owner, READ_UNIFORM, target).run()


@pytest.mark.device(DEVICE)
def test_null_descriptor(gpu):
    use(gpu, DISPATCH, READ_UNIFORM, kinds.UNIFORM, whole(0))


def described(gpu, part, flags=0):
    """A source, a set for it, and one of the objects that the set leads to."""
    if part in ("buffer", "buffer view", "texels"):
        buffer = gpu.bound_buffer()
        source, kind = (READ_UNIFORM, kinds.UNIFORM) if part == "buffer" else (FETCH, kinds.UNIFORM_TEXELS)
        held = whole(buffer) if part == "buffer" else gpu.buffer_view(buffer)
        found = held if part == "buffer view" else buffer
    else:
        source, kind, view = SAMPLE, kinds.COMBINED, gpu.image_view()
        gpu.submit(moving(gpu, view.info.image, GENERAL))
        gpu.vkDeviceWaitIdle()
        held = {"sampler": gpu.sampler(), "imageView": view, "imageLayout": GENERAL}
        found = {"sampler": held["sampler"], "image view": view, "image": view.info.image}[part]
    target = new_set(gpu, everywhere(kind, flags=flags))
    fill(gpu, target, kind, held)
    return source, target, found


PARTS = ("buffer", "buffer view", "texels", "sampler", "image view", "image")


@rows(
    *(row("None-08114", destroyed=True, given={"part": part}, says="destroyed") for part in PARTS),
    owners=DISPATCH,
    device=DEVICE,
)
def test_alive(gpu, owner, part, destroyed=False):
    source, target, found = described(gpu, part)
    prepared(gpu, owner, source, target).run()  # leaves a verdict on the set
    if destroyed:
        gpu.destroy(found)
    prepared(gpu, owner, source, target).run()


@rows(
    *(row("None-08114", freed=True, given={"part": part}, says="freed") for part in ("buffer", "texels", "image")),
    owners=DISPATCH,
    device=DEVICE,
)
def test_memory(gpu, owner, part, freed=False):
    source, target, found = described(gpu, part)
    prepared(gpu, owner, source, target).run()
    if freed:
        gpu.destroy(found.memory)
    prepared(gpu, owner, source, target).run()


@rows(row("None-08114", immutable=twin(True, False), says="sampler"), owners=DISPATCH, device=DEVICE)
def test_copied_sampler(gpu, owner, immutable):
    _, source, sampler = described(gpu, "sampler")
    target = new_set(gpu, everywhere(kinds.COMBINED, immutable=plain_sampler if immutable else None))
    gpu.vkUpdateDescriptorSets([], [{"srcSet": source, "dstSet": target, "descriptorCount": 1}])
    gpu.destroy(sampler)
    prepared(gpu, owner, SAMPLE, target).run()


@rows(
    row("VUID-vkDestroyBuffer-buffer-00922", waits=False, given={"part": "buffer"}),
    row("VUID-vkDestroyBuffer-buffer-00922", waits=False, given={"part": "texels"}),
    row("VUID-vkDestroyBufferView-bufferView-00936", waits=False, given={"part": "buffer view"}),
    row("VUID-vkDestroySampler-sampler-01082", waits=False, given={"part": "sampler"}),
    row("VUID-vkDestroyImageView-imageView-01026", waits=False, given={"part": "image view"}),
    row("VUID-vkDestroyImage-image-01000", waits=False, given={"part": "image"}),
    valid("partially bound", waits=False, part="buffer", flags=kinds.PARTIALLY_BOUND),
    device=DEVICE,
)
def test_in_use(gpu, part, waits=True, flags=0):
    source, target, found = described(gpu, part, flags)
    work = prepared(gpu, DISPATCH, source, target)
    work.run()
    fence = gpu.held_submission(gpu.end(work.commands))
    if waits:
        gpu.finish(fence)
    gpu.destroy(found)


@fires("VUID-vkQueueSubmit-pCommandBuffers-00070", device=DEVICE)
def test_invalidated(gpu, broken):
    source, target, buffer = described(gpu, "buffer")
    work = prepared(gpu, DISPATCH, source if broken else "void main() {}", target)
    work.run()
    gpu.end(work.commands)
    gpu.destroy(buffer)
    gpu.submit(work.commands)


@rows(
    row("imageLayout-00344", layout=twin(GENERAL, TARGET), given={"kind": kinds.COMBINED}, says='"albedo"'),
    row("None-09600", layout=twin(GENERAL, SAMPLED), given={"kind": kinds.STORAGE_IMAGE}),
    owners=RUNS,
    device=DEVICE,
)
def test_layout(gpu, owner, kind, layout):
    view = image_view(gpu, {"usage": vk.IMAGE_USAGE_SAMPLED_BIT | vk.IMAGE_USAGE_STORAGE_BIT | 2})
    held = {"sampler": gpu.sampler(), "imageView": view, "imageLayout": GENERAL}
    with recorded_first(gpu, lambda commands: transition(gpu, commands, view.info.image, layout)):
        use(gpu, owner, SAMPLE if kind == kinds.COMBINED else LOAD, kind, held)


@pytest.mark.device(DEVICE)
@pytest.mark.parametrize(
    ("kind", "identifier"), [(kinds.COMBINED, "imageLayout-00344"), (kinds.STORAGE_IMAGE, "None-09600")]
)
def test_layout_at_submission(gpu, kind, identifier):
    view = image_view(gpu)
    held = {"sampler": gpu.sampler(), "imageView": view, "imageLayout": GENERAL}
    commands = gpu.end(use(gpu, DISPATCH, SAMPLE if kind == kinds.COMBINED else LOAD, kind, held).commands)
    with gpu.expect(f"VUID-vkCmdDispatch-{identifier}"):
        gpu.submit(commands, check=False)
    gpu.submit(moving(gpu, view.info.image, GENERAL), commands)
