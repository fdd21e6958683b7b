from pyvalidation.vuids.knowledge.descriptor_kinds import (
    AFTER_BIND_LAYOUT,
    AFTER_BIND_POOL,
    BUFFER_LAYOUT,
    HOST_ONLY_LAYOUT,
    HOST_ONLY_POOL,
    INLINE,
    MUTABLE,
    PUSH_LAYOUT,
    SAMPLER,
    STORAGE,
    UNIFORM,
    VARIABLE_COUNT,
)
from tests.support import Device, fires, row, rows, twin, valid, vk
from tests.vuids.descriptors.scenes import (
    DEAD,
    binding,
    pending,
    set_layout,
)

EXTRA_SETS = vk.DESCRIPTOR_POOL_CREATE_ALLOW_OVERALLOCATION_SETS_BIT_NV
OLD_DEVICE = Device(api=(1, 0), bare=True, limits={"apiVersion": 1 << 22})


def sizes(kind, *counts):
    return [{"type": kind, "descriptorCount": count} for count in counts]


def inline_bindings(count):
    return [vk.DescriptorPoolInlineUniformBlockCreateInfo(maxInlineUniformBlockBindings=count)]


def type_lists(*lists):
    return [
        vk.MutableDescriptorTypeCreateInfoEXT(
            pMutableDescriptorTypeLists=[{"pDescriptorTypes": each} for each in lists]
        )
    ]


@rows(
    row("descriptorPoolOverallocation-09227", maxSets=twin(1, 0)),
    valid("no sets with overallocation", maxSets=0, flags=EXTRA_SETS),
    row("flags-09228", without="descriptorPoolOverallocation", given={"flags": EXTRA_SETS}),
    row("flags-04607", flags=twin(HOST_ONLY_POOL, HOST_ONLY_POOL | AFTER_BIND_POOL)),
    row("flags-04609", without="mutableDescriptorType", given={"flags": HOST_ONLY_POOL}),
    row("mutableDescriptorType-04608", without="mutableDescriptorType", given={"pPoolSizes": sizes(MUTABLE, 1)}),
    row(
        "pPoolSizes-04787",
        pNext=twin(
            type_lists([UNIFORM, STORAGE], [STORAGE, UNIFORM]), type_lists([UNIFORM, STORAGE], [STORAGE, SAMPLER])
        ),
        given={"pPoolSizes": sizes(MUTABLE, 1, 1)},
    ),
    row("pPoolSizes-09424", pNext=twin(inline_bindings(1), inline_bindings(0)), given={"pPoolSizes": sizes(INLINE, 4)}),
    row("VkDescriptorPoolSize-descriptorCount-00302", pPoolSizes=twin(sizes(UNIFORM, 1), sizes(UNIFORM, 0))),
    row(
        "VkDescriptorPoolSize-type-02218",
        pPoolSizes=twin(sizes(INLINE, 4), sizes(INLINE, 5)),
        given={"pNext": inline_bindings(1)},
    ),
    owners="VkDescriptorPoolCreateInfo",
)
def test_pool(gpu, owner, **changes):
    gpu.descriptor_pool(**changes)


@rows(
    row("pSetLayouts-00308", flags=PUSH_LAYOUT),
    row("pSetLayouts-08009", flags=BUFFER_LAYOUT),
    row("pSetLayouts-03044", pool_flags=twin(AFTER_BIND_POOL, 0), given={"flags": AFTER_BIND_LAYOUT}),
    row("pSetLayouts-04610", pool_flags=twin(HOST_ONLY_POOL, 0), given={"flags": HOST_ONLY_LAYOUT}),
    row("pSetLayouts-09380", counts=twin([4], [5]), given={"binding_flags": VARIABLE_COUNT}),
    valid("a count for a fixed binding", counts=[5]),
    row("VkDescriptorSetVariableDescriptorCountAllocateInfo-descriptorSetCount-03045", counts=twin([], [1, 1])),
    owners="VkDescriptorSetAllocateInfo",
)
def test_allocation(gpu, owner, flags=0, pool_flags=0, binding_flags=0, counts=None):
    layout = set_layout(gpu, binding(count=4, flags=binding_flags), flags=flags)
    chain = None if counts is None else [vk.DescriptorSetVariableDescriptorCountAllocateInfo(pDescriptorCounts=counts)]
    gpu.descriptor_set(layout, gpu.descriptor_pool(flags=pool_flags), pNext=chain)


@rows(
    row("apiVersion-07895", maxSets=twin(2, 1)),
    row("apiVersion-07896", pPoolSizes=twin(sizes(UNIFORM, 5, 1), sizes(UNIFORM, 4, 1))),
    valid("freed", maxSets=1, pPoolSizes=sizes(UNIFORM, 3), release="free"),
    valid("reset", maxSets=1, pPoolSizes=sizes(UNIFORM, 3), release="reset"),
    valid("a newer driver returns an error", maxSets=1, device=Device(api=(1, 0), bare=True)),
    owners="VkDescriptorSetAllocateInfo",
    device=OLD_DEVICE,
)
def test_exhaustion(gpu, owner, release=None, **changes):
    layout, pool = set_layout(gpu, binding(count=2), binding()), gpu.descriptor_pool(**changes)
    first = gpu.descriptor_set(layout, pool)
    if release == "free":
        gpu.vkFreeDescriptorSets(pool, [first])
    if release == "reset":
        gpu.vkResetDescriptorPool(pool, 0)
    gpu.descriptor_set(layout, pool)


@rows(
    row("descriptorPool-00312", flags=0),
    row("pDescriptorSets-00310", other=twin(0, DEAD)),
    owners="vkFreeDescriptorSets",
)
def test_freeing(gpu, owner, other=0, **changes):
    freed = gpu.descriptor_set(pool=gpu.descriptor_pool(**changes))
    gpu.vkFreeDescriptorSets(freed.pool, [other, freed])


@fires("vkFreeDescriptorSets-pDescriptorSets-00310", says="elements 0 and 1")
def test_freed_twice_in_one_call(gpu, broken):
    first = gpu.descriptor_set()
    gpu.vkFreeDescriptorSets(first.pool, [first, first if broken else gpu.descriptor_set(pool=first.pool)])


@fires("vkFreeDescriptorSets-pDescriptorSets-00310")
def test_reset_frees_the_sets(gpu, broken):
    freed = gpu.descriptor_set()
    if broken:
        gpu.vkResetDescriptorPool(freed.pool, 0)
    gpu.vkFreeDescriptorSets(freed.pool, [freed])


@rows(
    row("pDescriptorSets-00309", finished=False, owners="vkFreeDescriptorSets"),
    row("descriptorPool-00303", finished=False, owners="vkDestroyDescriptorPool"),
    row("descriptorPool-00313", finished=False, owners="vkResetDescriptorPool"),
)
def test_in_use(gpu, owner, finished=True):
    bound = gpu.descriptor_set()
    gpu.descriptor_set(pool=bound.pool)
    fence = pending(gpu, bound)
    if finished:
        gpu.finish(fence)
    gpu.call(owner, descriptorPool=bound.pool, **({"pDescriptorSets": [bound]} if "Free" in owner else {}))
