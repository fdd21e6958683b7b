from pyvalidation.vuids.knowledge.descriptor_kinds import (
    STORAGE,
    STORAGE_DYNAMIC,
    STORAGE_TEXELS,
    UNIFORM,
    UNIFORM_DYNAMIC,
    UNIFORM_TEXELS,
)
from tests.support import Device, limits, row, rows, twin, valid, vk
from tests.vuids.descriptors.scenes import (
    DEAD,
    binding,
    write_one,
)
from tests.vuids.resources.common import buffer_lacking

WRITE, INFO = "VkWriteDescriptorSet-descriptorType", "VkDescriptorBufferInfo"
SHORT_RANGES = {"maxUniformBufferRange": 128, "maxStorageBufferRange": 128}


@rows(
    row(f"{INFO}-buffer-parameter", buffer=DEAD),
    row("vkUpdateDescriptorSets-pDescriptorWrites-06237", buffer=lambda gpu: gpu.another().bound_buffer()),
    row(f"{INFO}-offset-00340", offset=twin(0, 256), given={"range": vk.WHOLE_SIZE}),
    row(f"{INFO}-range-00341", range=twin(1, 0)),
    row(f"{INFO}-range-00342", range=twin(256, 257)),
    row(f"{INFO}-range-00342", range=twin(256, vk.WHOLE_SIZE - 1), also=f"{WRITE}-00332"),
    row(f"{INFO}-buffer-02998", without="nullDescriptor", given={"buffer": 0, "range": vk.WHOLE_SIZE}),
    row(f"{INFO}-buffer-02999", range=twin(vk.WHOLE_SIZE, 64), given={"buffer": 0}),
    row(f"{WRITE}-00327", offset=twin(limits.minUniformBufferOffsetAlignment, 4), given={"size": 1024}),
    row(
        f"{WRITE}-00328",
        offset=twin(limits.minStorageBufferOffsetAlignment, 4),
        given={"size": 1024, "kind": STORAGE_DYNAMIC},
    ),
    row(f"{WRITE}-00329", buffer=lambda gpu: gpu.buffer()),
    valid("sparse", buffer=lambda gpu: gpu.buffer(flags=vk.BUFFER_CREATE_SPARSE_BINDING_BIT)),
    row(f"{WRITE}-00330", buffer=buffer_lacking(vk.BUFFER_USAGE_UNIFORM_BUFFER_BIT), given={"kind": UNIFORM_DYNAMIC}),
    row(f"{WRITE}-00331", buffer=buffer_lacking(vk.BUFFER_USAGE_STORAGE_BUFFER_BIT), given={"kind": STORAGE}),
    row(f"{WRITE}-00332", range=twin(128, vk.WHOLE_SIZE), given={"device": Device(limits=SHORT_RANGES)}),
    row(
        f"{WRITE}-00333",
        range=twin(128, 129),
        given={"device": Device(limits=SHORT_RANGES, without="shader64BitIndexing"), "kind": STORAGE},
    ),
    valid("64-bit indexing", range=129, kind=STORAGE, device=Device(limits=SHORT_RANGES)),
)
def test_buffer(gpu, kind=UNIFORM, size=256, **members):
    write_one(gpu, binding(kind), pBufferInfo=[{"buffer": gpu.bound_buffer(size=size), "range": 64} | members])


def view_without(usage):
    return lambda gpu: gpu.buffer_view(buffer_lacking(usage)(gpu))


@rows(
    row(f"{WRITE}-02994", view=DEAD),
    row(f"{WRITE}-02995", without="nullDescriptor", given={"view": 0}),
    row("vkUpdateDescriptorSets-pDescriptorWrites-06236", view=lambda gpu: gpu.another().buffer_view()),
    row(f"{WRITE}-08765", view=view_without(vk.BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT)),
    row(f"{WRITE}-08766", view=view_without(vk.BUFFER_USAGE_STORAGE_TEXEL_BUFFER_BIT), given={"kind": STORAGE_TEXELS}),
)
def test_texel_buffer(gpu, kind=UNIFORM_TEXELS, view=None):
    write_one(gpu, binding(kind), pTexelBufferView=[gpu.buffer_view() if view is None else view])
