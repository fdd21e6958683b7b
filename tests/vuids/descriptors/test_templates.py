from pyvalidation.vuids.knowledge.descriptor_kinds import (
    COMBINED,
    INLINE,
    PUSH_LAYOUT,
    UNIFORM,
    UNIFORM_TEXELS,
    VARIABLE_COUNT,
)
from tests.support import row, rows, twin, vk
from tests.vuids.descriptors.scenes import (
    DEAD,
    binding,
    descriptor_set,
    entry,
    mutable,
    push_template,
    set_layout,
    set_template,
    words,
)

INFO, ENTRY = "VkDescriptorUpdateTemplateCreateInfo", "VkDescriptorUpdateTemplateEntry"
BLOCK = {"described": binding(INLINE, 16), "kind": INLINE, "count": 4}


@rows(
    row(f"{INFO}-templateType-00350", layout=DEAD),
    row(f"{INFO}-commonparent", layout=lambda gpu: gpu.another().set_layout()),
    row(f"{INFO}-templateType-04615", described=mutable(UNIFORM)),
    row(f"{ENTRY}-dstBinding-00354", dstBinding=1),
    row(f"{ENTRY}-dstArrayElement-00355", dstArrayElement=twin(1, 2)),
    row(f"{ENTRY}-descriptor-02226", dstArrayElement=twin(4, 2), given=BLOCK),
    row(f"{ENTRY}-descriptor-02227", count=twin(8, 6), given=BLOCK),
)
def test_template_for_sets(gpu, described=None, layout=None, **members):
    layout = layout or set_layout(gpu, described or binding(count=2))
    set_template(gpu, layout, entry(**members), pipelineLayout=DEAD, pipelineBindPoint=12345, set=99)


@rows(
    row("templateType-00351", pipelineBindPoint=12345),
    row("templateType-00352", pipelineLayout=DEAD),
    row("templateType-00353", set=0),
    row("templateType-00353", set=2),
    row("templateType-10355", without="pushDescriptor", flags=0, also="templateType-00353"),
    row(f"{ENTRY}-dstBinding-00354", pDescriptorUpdateEntries=[entry(dstBinding=1)]),
    owners=INFO,
)
def test_template_for_pushes(gpu, owner, flags=PUSH_LAYOUT, **changes):
    layout = gpu.pipeline_layout(gpu.set_layout(), gpu.set_layout(flags=flags))
    push_template(gpu, layout, **{"set": 1} | changes)


@rows(
    row("vkUpdateDescriptorSetWithTemplate-pData-01685", data=0),
    row("vkUpdateDescriptorSetWithTemplate-pData-01685", stride=1 << 60, says="binding 0"),
    row("VkDescriptorBufferInfo-range-00342", size=twin(256, 257), says="(pData + 40)"),
    row("VkDescriptorBufferInfo-buffer-parameter", buffer=DEAD),
    row("PY-foreign-object", buffer=lambda gpu: gpu.another().bound_buffer()),
    row("VkWriteDescriptorSet-descriptorType-04150", layout=0),
    row("VkWriteDescriptorSet-descriptorType-02994", texels=DEAD),
    row(f"{ENTRY}-dstArrayElement-00355", variable=twin(8, 4)),
)
def test_data(gpu, data=None, stride=32, size=64, buffer=None, layout=vk.IMAGE_LAYOUT_GENERAL, texels=None, variable=8):
    bindings = binding(count=2), binding(COMBINED), binding(UNIFORM_TEXELS), binding(INLINE, 16, flags=VARIABLE_COUNT)
    target = descriptor_set(gpu, *bindings, variable=variable)
    entries = (
        entry(count=2, offset=8, stride=stride),
        entry(COMBINED, dstBinding=1, offset=64),
        entry(UNIFORM_TEXELS, dstBinding=2, offset=88),
        entry(INLINE, 8, dstBinding=3, offset=96, stride=1 << 60),
    )
    buffers = gpu.bound_buffer(), 0, 64, DEAD, buffer or gpu.bound_buffer(), 0, size
    valid_data = words(gpu, DEAD, *buffers, gpu.sampler(), gpu.image_view(), layout, texels or gpu.buffer_view(), DEAD)
    template = set_template(gpu, target.layout, *entries)
    gpu.vkUpdateDescriptorSetWithTemplate(target, template, valid_data if data is None else data)


def test_one_element_for_billions_of_descriptors_is_not_read_for_each(gpu):
    most = 0xFFFFFFFF
    with gpu.expect("VUID-vkCreateDescriptorSetLayout-support-09582", forward=True):
        layout = set_layout(gpu, binding(count=most))
    target = gpu.descriptor_set(layout, gpu.descriptor_pool(pPoolSizes=[(UNIFORM, most)]))
    template = set_template(gpu, target.layout, entry(count=most, stride=0))
    gpu.vkUpdateDescriptorSetWithTemplate(target, template, words(gpu, gpu.bound_buffer(), 0, 64))
