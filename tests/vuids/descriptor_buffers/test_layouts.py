from pyvalidation.vuids.knowledge.descriptor_kinds import BUFFER_LAYOUT, EMBEDDED_LAYOUT, PUSH_LAYOUT
from tests.support import Device, row, rows, twin, valid

from .scenes import RESOURCES, SAMPLERS, layout

SIZE, OFFSET = "vkGetDescriptorSetLayoutSizeEXT", "vkGetDescriptorSetLayoutBindingOffsetEXT"


@rows(
    row("None-08011", without="descriptorBuffer", flags=0, owners=SIZE),
    row("layout-08012", flags=0, owners=SIZE),
    row("layout-11811", flags=BUFFER_LAYOUT | PUSH_LAYOUT, owners=SIZE),
    row("layout-11812", flags=BUFFER_LAYOUT | EMBEDDED_LAYOUT, owners=SIZE),
    row("None-08013", without="descriptorBuffer", flags=0, owners=OFFSET),
    row("layout-08014", flags=0, owners=OFFSET),
    row("layout-11813", flags=BUFFER_LAYOUT | PUSH_LAYOUT, owners=OFFSET),
    row("layout-11814", flags=BUFFER_LAYOUT | EMBEDDED_LAYOUT, owners=OFFSET),
)
def test_layout(gpu, owner, flags=BUFFER_LAYOUT):
    gpu.call(owner, layout=layout(gpu, flags))


@rows(
    row("usage-08097", size=twin(1024, 1025), given={"first": SAMPLERS, "usage": SAMPLERS}, says="samplerDescriptor"),
    row("usage-08098", size=twin(2048, 2049), given={"first": RESOURCES, "usage": RESOURCES}),
    row("usage-08098", size=twin(2560, 2561), given={"first": SAMPLERS, "usage": RESOURCES}, says="(3584)"),
    valid("space that was given back", first=SAMPLERS, usage=SAMPLERS, size=2048, destroyed=True),
    owners="VkBufferCreateInfo",
    device=Device(
        limits={
            "samplerDescriptorBufferAddressSpaceSize": 2048,
            "resourceDescriptorBufferAddressSpaceSize": 3072,
            "descriptorBufferAddressSpaceSize": 3584,
        }
    ),
)
def test_address_space(gpu, owner, first, destroyed=False, **second):
    buffer = gpu.buffer(usage=first, size=1024)
    if destroyed:
        gpu.destroy(buffer)
    gpu.buffer(**second)
