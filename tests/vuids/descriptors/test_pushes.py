from pyvalidation.vuids.knowledge.descriptor_kinds import (
    AFTER_BIND_LAYOUT,
    PUSH_LAYOUT,
    SAMPLED_IMAGE,
    SAMPLER,
    STORAGE,
    UNIFORM,
    UNIFORM_TEXELS,
)
from tests.support import Family, pages, row, rows, twin, valid
from tests.vuids.descriptors.scenes import (
    DEAD,
    VERTEX,
    arguments,
    binding,
    call,
    descriptors,
    entry,
    plain_sampler,
    push_template,
    set_layout,
    set_template,
    words,
    write,
)

PUSHES = {"vkCmdPushDescriptorSetKHR": "vkCmdPushDescriptorSet", "vkCmdPushDescriptorSet2": "VkPushDescriptorSetInfo"}
TEMPLATE_PUSHES = {
    "vkCmdPushDescriptorSetWithTemplateKHR": "vkCmdPushDescriptorSetWithTemplate",
    "vkCmdPushDescriptorSetWithTemplate2": "VkPushDescriptorSetWithTemplateInfo",
}
WRITE = "VkWriteDescriptorSet-descriptorType"


def layout_of(gpu, *sets, described=None, **changes):
    """Each set is given by the flags of its layout."""
    layouts = (0 if flags is None else set_layout(gpu, described or binding(), flags=flags) for flags in sets)
    return gpu.pipeline_layout(*layouts, **changes)


@rows(
    row("set-00364", number=2),
    row("set-00365", number=0),
    row("pDescriptorWrites-06494", pImageInfo=None, given={"kind": SAMPLER}),
    row("pDescriptorWrites-06494", pImageInfo=None, given={"kind": SAMPLER, "immutable": True}),
    valid("an immutable sampler is not replaced", kind=SAMPLER, immutable=True, pImageInfo=[{"sampler": DEAD}]),
    row(f"{WRITE}-00319", descriptorType=STORAGE),
    row(f"{WRITE}-00329", pBufferInfo=lambda gpu: [{"buffer": gpu.buffer(), "range": 4}]),
    owners=PUSHES,
)
def test_push(gpu, owner, number=1, kind=UNIFORM, immutable=False, **members):
    layout = layout_of(gpu, 0, PUSH_LAYOUT, described=binding(kind, immutable=immutable and plain_sampler))
    pushed = write(DEAD, kind, **descriptors(gpu, kind)) | members
    call(gpu, owner, gpu.recording(), layout=layout, set=number, pDescriptorWrites=[pushed])


@rows(
    row("descriptorUpdateTemplate-07994", descriptorUpdateTemplate=lambda gpu: set_template(gpu, gpu.set_layout())),
    row("set-07995", set=0, sets=(PUSH_LAYOUT, 0), also="layout-07993"),
    row("set-07304", sets=(0,)),
    row("set-11854", sets=(0, None)),
    row("set-07305", sets=(0, 0)),
    row("layout-07993", sets=twin((0, PUSH_LAYOUT, 0), (AFTER_BIND_LAYOUT, PUSH_LAYOUT))),
    row("layout-07993", ranges=[{"stageFlags": VERTEX, "size": 4}]),
    row("commandBuffer-00366", family=Family.COMPUTE),
    row("pData-01686", pData=lambda gpu: pages.at_edge(bytes(16))),
    row("VkDescriptorBufferInfo-range-00342", pData=lambda gpu: words(gpu, gpu.bound_buffer(), 0, 257)),
    owners=TEMPLATE_PUSHES,
)
def test_template_push(gpu, owner, sets=(0, PUSH_LAYOUT), ranges=None, family=Family.UNIVERSAL, **members):
    given = {
        "descriptorUpdateTemplate": push_template(gpu, layout_of(gpu, 0, PUSH_LAYOUT), set=1),
        "layout": layout_of(gpu, *sets, pPushConstantRanges=ranges),
        "set": 1,
        "pData": words(gpu, gpu.bound_buffer(), 0, 64),
    }
    gpu.call(owner, gpu.recording(family), **given | members)


@rows(
    row("None-10356", without="pushDescriptor", owners="vkCmdPushDescriptorSet"),
    row("None-10357", without="pushDescriptor", owners="vkCmdPushDescriptorSet2"),
    row("None-10358", without="pushDescriptor", owners="vkCmdPushDescriptorSetWithTemplate"),
    row(
        "VkPushDescriptorSetWithTemplateInfo-None-10359",
        without="pushDescriptor",
        owners="vkCmdPushDescriptorSetWithTemplate2",
    ),
)
def test_feature(gpu, owner):
    refusals = (
        "VUID-VkDescriptorSetLayoutCreateInfo-flags-10354",
        "VUID-VkDescriptorUpdateTemplateCreateInfo-templateType-10355",
    )
    with gpu.expect(*refusals * ("pushDescriptor" not in gpu.selection.features), forward=True):
        members = arguments(gpu, "vkCmdPushDescriptorSetWithTemplate")
    gpu.call(owner, gpu.recording(), **members if "Template" in owner else arguments(gpu, owner, members["layout"]))


@rows(
    *(
        row("vkEndCommandBuffer-commandBuffer-00059", destroyed=True, given={"kind": kind})
        for kind in (UNIFORM, SAMPLED_IMAGE, SAMPLER, UNIFORM_TEXELS)
    ),
    owners=["writes", "template"],
)
def test_pushed_objects_are_needed(gpu, owner, kind, destroyed=False):
    layout, commands, members = (
        layout_of(gpu, PUSH_LAYOUT, described=binding(kind)),
        gpu.recording(),
        descriptors(gpu, kind),
    )
    ((held,),) = members.values()
    values = list(held.values()) if isinstance(held, dict) else [held]
    if owner == "template":
        data = words(gpu, values[0], 0, 64) if kind == UNIFORM else words(gpu, *values)
        gpu.vkCmdPushDescriptorSetWithTemplateKHR(commands, push_template(gpu, layout, entry(kind)), layout, 0, data)
    else:
        gpu.vkCmdPushDescriptorSetKHR(commands, layout=layout, pDescriptorWrites=[write(0, kind, **members)])
    if destroyed:
        gpu.destroy(values[kind == SAMPLED_IMAGE])
    gpu.end(commands)


def test_a_garbage_count_in_a_template_is_not_followed(gpu):
    layout, endless = layout_of(gpu, PUSH_LAYOUT), entry(UNIFORM) | {"descriptorCount": 0xFFFFFFFF, "stride": 0}
    with gpu.expect("VUID-VkDescriptorUpdateTemplateEntry-dstArrayElement-00355", forward=True):
        template = push_template(gpu, layout, endless)
    gpu.vkCmdPushDescriptorSetWithTemplateKHR(gpu.recording(), template, layout, 0, words(gpu, DEAD, 0, 64))
