from pyvalidation.vuids.knowledge.descriptor_kinds import (
    AFTER_BIND_LAYOUT,
    BUFFER_LAYOUT,
    COMBINED,
    EMBEDDED_LAYOUT,
    HOST_ONLY_LAYOUT,
    INLINE,
    INPUT_ATTACHMENT,
    MUTABLE,
    PER_STAGE_LAYOUT,
    PUSH_LAYOUT,
    SAMPLER,
    STORAGE,
    STORAGE_DYNAMIC,
    TENSOR,
    UNIFORM,
    UNIFORM_DYNAMIC,
)
from tests.support import Device, fires, limits, pages, row, rows, twin, valid, vk
from tests.vuids.descriptors.scenes import (
    DEAD,
    FRAGMENT,
    ONE_BINDING,
    VERTEX,
    binding,
    mutable,
    plain_sampler,
    set_layout,
    ycbcr_sampler,
)

LAYOUT, BINDING, LIST = (
    "VkDescriptorSetLayoutCreateInfo",
    "VkDescriptorSetLayoutBinding",
    "VkMutableDescriptorTypeListEXT",
)
EMBEDDED = BUFFER_LAYOUT | EMBEDDED_LAYOUT
NO_PUSHES = Device(without="pushDescriptor")


def only(kind, good=UNIFORM, count=1):
    return twin([binding(good)], [binding(kind, count)])


def custom_border(gpu):
    color = vk.SamplerCustomBorderColorCreateInfoEXT(format=vk.FORMAT_R8G8B8A8_UNORM)
    return gpu.sampler(borderColor=vk.BORDER_COLOR_FLOAT_CUSTOM_EXT, pNext=[color])


@rows(
    row(
        "binding-00279", bindings=twin([binding(binding=n) for n in (4, 1, 2)], [binding(binding=n) for n in (4, 1, 4)])
    ),
    row("flags-10354", flags=PUSH_LAYOUT, given={"device": NO_PUSHES}),
    row("flags-00280", bindings=only(STORAGE_DYNAMIC), given={"flags": PUSH_LAYOUT}),
    row("flags-02208", bindings=only(INLINE, count=4), given={"flags": PUSH_LAYOUT}),
    row("flags-04591", flags=PUSH_LAYOUT, given={"bindings": [mutable(UNIFORM)]}),
    row("flags-08000", bindings=only(UNIFORM_DYNAMIC), given={"flags": BUFFER_LAYOUT}),
    row("flags-00281", flags=PUSH_LAYOUT, given={"bindings": [binding(count=limits.maxPushDescriptors), binding()]}),
    valid("most push descriptors", flags=PUSH_LAYOUT, bindings=[binding(count=limits.maxPushDescriptors)]),
    row("flags-04590", flags=twin(PUSH_LAYOUT, PUSH_LAYOUT | HOST_ONLY_LAYOUT)),
    row("flags-04592", flags=twin(AFTER_BIND_LAYOUT, AFTER_BIND_LAYOUT | HOST_ONLY_LAYOUT)),
    row("flags-08002", flags=twin(BUFFER_LAYOUT, BUFFER_LAYOUT | AFTER_BIND_LAYOUT)),
    row("flags-08003", flags=twin(BUFFER_LAYOUT, BUFFER_LAYOUT | HOST_ONLY_LAYOUT)),
    row("flags-08001", flags=twin(EMBEDDED, EMBEDDED_LAYOUT), given={"bindings": []}),
    row("flags-04596", without="mutableDescriptorType", given={"flags": HOST_ONLY_LAYOUT}),
    row("flags-09463", without="perStageDescriptorSet", given={"flags": PER_STAGE_LAYOUT}),
    row(
        "flags-09464",
        bindings=twin([binding(), binding(binding=0, stageFlags=VERTEX)], [binding(), binding(binding=0)]),
        given={"flags": PER_STAGE_LAYOUT},
    ),
    row("pBindings-07303", bindings=twin([mutable(UNIFORM)], [binding(MUTABLE)])),
    row("mutableDescriptorType-04595", without="mutableDescriptorType", given={"bindings": [mutable(UNIFORM)]}),
    row(
        f"{BINDING}-descriptorType-04605",
        bindings=twin([mutable(SAMPLER)], [mutable(SAMPLER) | {"immutable": plain_sampler}]),
        also=f"{LAYOUT}-descriptorType-04594",
    ),
    row(
        "descriptorType-04594",
        bindings=twin([mutable(SAMPLER)], [mutable(SAMPLER) | {"immutable": plain_sampler}]),
        also=f"{BINDING}-descriptorType-04605",
    ),
    owners=LAYOUT,
)
def test_layout(gpu, owner, bindings=ONE_BINDING, **changes):
    set_layout(gpu, *bindings, **changes)


@rows(
    row("descriptorTypeCount-04597", types=()),
    row("pDescriptorTypes-04598", types=twin((UNIFORM, STORAGE), (UNIFORM, STORAGE, UNIFORM))),
    row("descriptorTypeCount-04599", kind=UNIFORM),
    row("pDescriptorTypes-04600", types=(MUTABLE,)),
    row("pDescriptorTypes-04601", types=(STORAGE_DYNAMIC,)),
    row("pDescriptorTypes-04602", types=(UNIFORM_DYNAMIC,)),
    row("pDescriptorTypes-04603", types=(INLINE,)),
    row("pDescriptorTypes-09696", types=(TENSOR,)),
    owners=LIST,
)
def test_mutable_types(gpu, owner, kind=MUTABLE, types=(UNIFORM,)):
    set_layout(gpu, binding(kind, mutable=types))


@rows(
    row("descriptorCount-09465", stageFlags=twin(vk.SHADER_STAGE_ALL, 1 << 29)),
    valid("stages of an empty binding", count=0, stageFlags=1 << 29, kind=INPUT_ATTACHMENT),
    row("descriptorType-01510", stageFlags=twin(0, VERTEX | FRAGMENT), given={"kind": INPUT_ATTACHMENT}),
    row("descriptorType-04604", without="inlineUniformBlock", given={"kind": INLINE, "count": 4}),
    row("descriptorType-02209", count=twin(4, 6), given={"kind": INLINE}),
    row(
        "descriptorType-08004",
        count=twin(limits.maxInlineUniformBlockSize, limits.maxInlineUniformBlockSize + 4),
        given={"kind": INLINE},
    ),
    valid("large block in a buffer", kind=INLINE, count=limits.maxInlineUniformBlockSize + 4, flags=BUFFER_LAYOUT),
    row("descriptorType-00282", pImmutableSamplers=twin(lambda gpu: [gpu.sampler()], [DEAD]), given={"kind": SAMPLER}),
    row("descriptorType-00282", kind=COMBINED, given={"pImmutableSamplers": lambda gpu: pages.unreadable()}),
    row(
        "descriptorType-12215",
        kind=twin(COMBINED, SAMPLER),
        given={"pImmutableSamplers": lambda gpu: [ycbcr_sampler(gpu)]},
    ),
    row(
        "descriptorType-12200",
        pImmutableSamplers=twin(lambda gpu: [ycbcr_sampler(gpu)] * 2, lambda gpu: [ycbcr_sampler(gpu), gpu.sampler()]),
        given={"kind": COMBINED, "count": 2},
    ),
    row(
        "pImmutableSamplers-04009",
        pImmutableSamplers=twin(lambda gpu: [gpu.sampler()], lambda gpu: [custom_border(gpu)]),
        given={"kind": SAMPLER},
    ),
    row("flags-08005", kind=twin(SAMPLER, UNIFORM), given={"flags": EMBEDDED, "count": 0}),
    row(
        "flags-08006",
        count=2,
        given={"flags": EMBEDDED, "kind": SAMPLER, "pImmutableSamplers": lambda gpu: [gpu.sampler()] * 2},
    ),
    row(
        "flags-08007",
        pImmutableSamplers=twin(lambda gpu: [gpu.sampler()], None),
        given={"flags": EMBEDDED, "kind": SAMPLER},
    ),
    row("flags-09466", stageFlags=vk.SHADER_STAGE_MESH_BIT_EXT, given={"flags": PER_STAGE_LAYOUT}),
    owners=BINDING,
)
def test_binding(gpu, owner, flags=0, **members):
    set_layout(gpu, binding(**members), flags=flags)


@fires("vkCreateDescriptorSetLayout-support-09582")
def test_layout_beyond_the_guarantee(gpu, broken):
    set_layout(gpu, binding(count=(1 << 24) + broken))  # what the null driver supports
