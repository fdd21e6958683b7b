import threading

from pyvalidation.vuids.knowledge.descriptor_kinds import (
    AFTER_BIND,
    COMBINED,
    HOST_ONLY_POOL,
    PARTIALLY_BOUND,
    SAMPLED_IMAGE,
    SAMPLER,
    STORAGE,
    UNIFORM,
    UNIFORM_TEXELS,
    VARIABLE_COUNT,
    WHILE_PENDING,
)
from tests.support import fires, pages, row, rows, twin, valid
from tests.vuids.descriptors.scenes import (
    DEAD,
    ONE_BINDING,
    VERTEX,
    bind,
    binding,
    descriptor_set,
    descriptors,
    mutable,
    pending,
    plain_sampler,
    set_template,
    update,
    words,
    write,
)

UPDATE = "vkUpdateDescriptorSets"


def then(good, bad, kind=UNIFORM):
    """A write of two descriptors runs over an empty binding and a gap into the one that is changed."""
    return twin(*([binding(kind), binding(STORAGE, 0), binding(kind, binding=5) | each] for each in (good, bad)))


@rows(
    row("dstSet-00320", dstSet=DEAD),
    row("commonparent", dstSet=lambda gpu: gpu.another().descriptor_set()),
    row("dstBinding-00315", dstBinding=twin(7, 8), given={"bindings": [binding(binding=7), binding(binding=3)]}),
    row("dstBinding-00316", dstBinding=twin(3, 4), given={"bindings": [binding(binding=7), binding(binding=3)]}),
    row("dstBinding-00316", bindings=[binding(count=0), binding()]),
    row("dstBinding-10009", bindings=[]),
    row("descriptorType-00319", kind=STORAGE),
    row("dstSet-04611", kind=twin(STORAGE, UNIFORM), given={"bindings": [mutable(STORAGE, SAMPLED_IMAGE)]}),
    row("dstArrayElement-00321", dstArrayElement=twin(2, 3), given={"bindings": [binding(count=2)] * 2, "count": 2}),
    row(
        "dstArrayElement-00321",
        count=twin(3, 4),
        given={"bindings": [binding(count=8, flags=VARIABLE_COUNT)], "variable": 3},
    ),
    row("descriptorCount-00317", bindings=then({}, {"descriptorType": STORAGE}), given={"count": 2}),
    row("descriptorCount-10776", bindings=then({}, {"stageFlags": VERTEX}), given={"count": 2}),
    row("descriptorCount-10777", bindings=then({}, {"flags": PARTIALLY_BOUND}), given={"count": 2}),
    row(
        "descriptorCount-00318",
        bindings=then({}, {"immutable": plain_sampler}, COMBINED),
        given={"count": 2, "kind": COMBINED},
    ),
    row(
        "descriptorType-02752",
        bindings=twin([binding(SAMPLER)], [binding(SAMPLER, immutable=plain_sampler)]),
        given={"kind": SAMPLER},
    ),
    row("descriptorType-00324", pBufferInfo=None),
    row(
        "descriptorType-02994",
        pTexelBufferView=None,
        given={"kind": UNIFORM_TEXELS, "bindings": [binding(UNIFORM_TEXELS)]},
    ),
    row(
        f"{UPDATE}-pDescriptorWrites-06493", pImageInfo=None, given={"kind": COMBINED, "bindings": [binding(COMBINED)]}
    ),
    valid(
        "ignored pointers", pImageInfo=lambda gpu: pages.unreadable(), pTexelBufferView=lambda gpu: pages.unreadable()
    ),
    owners="VkWriteDescriptorSet",
)
def test_write(gpu, owner, bindings=ONE_BINDING, variable=None, **members):
    update(gpu, descriptor_set(gpu, *bindings, variable=variable), **members)


@fires("VkWriteDescriptorSet-descriptorType-00319")
def test_set_outlives_its_layout(gpu, broken):
    target = gpu.descriptor_set()
    gpu.destroy(target.layout)
    gpu.set_layout(STORAGE)
    update(gpu, target, STORAGE if broken else UNIFORM)


def change(gpu, way, target):
    """Gives a function that updates the set's first binding."""
    if way == "template":
        template, data = set_template(gpu, target.layout), words(gpu, gpu.bound_buffer(), 0, 64)
        return lambda: gpu.vkUpdateDescriptorSetWithTemplate(target, template, data)
    if way == "copy":
        source = gpu.descriptor_set(target.layout, target.pool)
        return lambda: gpu.vkUpdateDescriptorSets([], [{"srcSet": source, "dstSet": target, "descriptorCount": 1}])
    written = write(target, UNIFORM, **descriptors(gpu, UNIFORM))
    return lambda: gpu.vkUpdateDescriptorSets([written], [])


WAYS = ("write", "copy", "template")


@rows(
    *(row(f"{UPDATE}-None-03047", finished=twin(True, False), given={"way": way}) for way in WAYS),
    *(valid(f"{way} after binding", way=way, flags=AFTER_BIND) for way in WAYS),
    valid("unused while pending", way="write", flags=WHILE_PENDING),
)
def test_pending_set(gpu, way, flags=0, finished=False):
    target = descriptor_set(gpu, binding(flags=flags))
    fence = pending(gpu, target)
    if finished:
        gpu.finish(fence)
    change(gpu, way, target)()


@rows(*(row("vkEndCommandBuffer-commandBuffer-00059", flags=twin(AFTER_BIND, 0), given={"way": way}) for way in WAYS))
def test_update_invalidates_command_buffers(gpu, way, flags):
    target = descriptor_set(gpu, binding(flags=flags))
    commands = bind(gpu, gpu.recording(), target)
    change(gpu, way, target)()
    gpu.end(commands)


WRITE_CONFLICT = "UNASSIGNED-Threading-MultipleThreads-Write"


@rows(
    row(f"{UPDATE}-pDescriptorWrites-06993", flags=twin(AFTER_BIND, 0), given={"way": "write"}),
    row(f"{UPDATE}-pDescriptorWrites-06993", flags=twin(WHILE_PENDING, 0), given={"way": "copy"}, also=WRITE_CONFLICT),
    row(
        "vkUpdateDescriptorSetWithTemplate-descriptorSet-06995",
        flags=twin(AFTER_BIND, 0),
        given={"way": "template"},
        also=WRITE_CONFLICT,
    ),
    valid("host only", way="write", flags=0, pool_flags=HOST_ONLY_POOL),
)
def test_two_threads(gpu, way, flags, pool_flags=None):
    if gpu.layer == "khronos":
        raise NotImplementedError("its lock makes the second thread wait for the paused one")
    target = descriptor_set(gpu, binding(count=2, flags=flags), pool_flags=pool_flags)
    second, first = change(gpu, way, target), write(target, UNIFORM, dstArrayElement=1, **descriptors(gpu, UNIFORM))
    thread = threading.Thread(target=gpu.vkUpdateDescriptorSets, args=([first], []))
    gpu.driver.pause(UPDATE)
    thread.start()
    gpu.driver.await_pause()
    try:
        second()
    finally:
        gpu.driver.resume()
        thread.join()
