from pyvalidation.vuids.knowledge.descriptor_kinds import (
    ACCELERATION,
    ACCELERATION_NV,
    AFTER_BIND_LAYOUT,
    COMBINED,
    INLINE,
    INPUT_ATTACHMENT,
    SAMPLER,
    STORAGE,
    STORAGE_DYNAMIC,
    STORAGE_IMAGE,
    STORAGE_TEXELS,
    TENSOR,
    UNIFORM,
    UNIFORM_DYNAMIC,
    UNIFORM_TEXELS,
)
from tests.support import Device, fires, row, rows, twin, valid, vk
from tests.vuids.descriptors.scenes import (
    FRAGMENT,
    VERTEX,
    binding,
    set_layout,
)

LIMIT = 4


def limited(identifier, kind, limit, *, flags=0, also_limited=(), without=()):
    """The limit is lowered, and met or exceeded by two sets together."""
    device = Device(limits={limit: LIMIT} | dict.fromkeys(also_limited, LIMIT - 1), without=without)
    return row(
        identifier, total=twin(LIMIT, LIMIT + 1), given={"kind": kind, "device": device, "flags": flags}, says=limit
    )


def pair(kind, scope, name, identifier, wider_identifier, *, plain=None, **device):
    plain = plain or scope + name
    yield limited(identifier, kind, plain, **device)
    yield limited(
        wider_identifier, kind, f"{scope}UpdateAfterBind{name}", flags=AFTER_BIND_LAYOUT, also_limited=[plain], **device
    )


STAGE, SET, OLD = "maxPerStageDescriptor", "maxDescriptorSet", {"without": "maintenance7"}


@rows(
    *pair(SAMPLER, STAGE, "Samplers", "descriptorType-03016", "descriptorType-03022"),
    *pair(UNIFORM_DYNAMIC, STAGE, "UniformBuffers", "descriptorType-03017", "descriptorType-03023"),
    *pair(STORAGE, STAGE, "StorageBuffers", "descriptorType-03018", "descriptorType-03024"),
    *pair(COMBINED, STAGE, "SampledImages", "descriptorType-06939", "descriptorType-03025"),
    *pair(STORAGE_TEXELS, STAGE, "StorageImages", "descriptorType-03020", "descriptorType-03026"),
    *pair(INPUT_ATTACHMENT, STAGE, "InputAttachments", "descriptorType-03021", "descriptorType-03027"),
    *pair(INLINE, STAGE, "InlineUniformBlocks", "descriptorType-02214", "descriptorType-02215"),
    *pair(ACCELERATION, STAGE, "AccelerationStructures", "descriptorType-03571", "descriptorType-03572"),
    *pair(
        TENSOR, STAGE, "StorageTensors", "pSetLayouts-09698", "descriptorType-09879", plain=f"{STAGE}SetStorageTensors"
    ),
    *pair(COMBINED, SET, "Samplers", "descriptorType-03028", "pSetLayouts-03036"),
    *pair(UNIFORM, SET, "UniformBuffers", "descriptorType-03029", "pSetLayouts-03037"),
    *pair(STORAGE, SET, "StorageBuffers", "descriptorType-03031", "pSetLayouts-03039"),
    *pair(UNIFORM_TEXELS, SET, "SampledImages", "descriptorType-03033", "pSetLayouts-03041"),
    *pair(STORAGE_IMAGE, SET, "StorageImages", "descriptorType-03034", "pSetLayouts-03042"),
    *pair(INPUT_ATTACHMENT, SET, "InputAttachments", "descriptorType-03035", "pSetLayouts-03043"),
    *pair(INLINE, SET, "InlineUniformBlocks", "descriptorType-02216", "descriptorType-02217"),
    *pair(ACCELERATION, SET, "AccelerationStructures", "descriptorType-03573", "descriptorType-03574"),
    *pair(TENSOR, SET, "StorageTensors", "pSetLayouts-09699", "pSetLayouts-09878"),
    *pair(UNIFORM_DYNAMIC, SET, "UniformBuffersDynamic", "descriptorType-03030", "pSetLayouts-03038", **OLD),
    *pair(STORAGE_DYNAMIC, SET, "StorageBuffersDynamic", "descriptorType-03032", "pSetLayouts-03040", **OLD),
    *pair(UNIFORM_DYNAMIC, SET, "TotalUniformBuffersDynamic", "maintenance7-10003", "maintenance7-10007"),
    *pair(STORAGE_DYNAMIC, SET, "TotalStorageBuffersDynamic", "maintenance7-10004", "maintenance7-10008"),
    *pair(STORAGE_DYNAMIC, SET, "TotalBuffersDynamic", "None-10005", "pSetLayouts-10006"),
    limited("descriptorType-02381", ACCELERATION_NV, "maxDescriptorSetAccelerationStructures"),
    row(
        "descriptorType-06531",
        total=twin(2, 3),
        given={"kind": INLINE, "device": Device(limits={"maxInlineUniformTotalSize": 8})},
    ),
    valid("stages count apart", kind=SAMPLER, total=5, stages=VERTEX, device=Device(limits={f"{STAGE}Samplers": 4})),
    valid("no stage reads it", kind=SAMPLER, total=5, stages=0, device=Device(limits={f"{SET}Samplers": 4})),
    valid("Vulkan 1.0", kind=SAMPLER, total=5, device=Device(api=(1, 0), bare=True)),
    owners="VkPipelineLayoutCreateInfo",
)
def test_limit(gpu, owner, kind, total, flags=0, stages=FRAGMENT):
    one = binding(kind, 4 if kind == INLINE else 1)
    first = set_layout(gpu, one | {"stageFlags": stages}, flags=flags)
    gpu.pipeline_layout(first, set_layout(gpu, *[one] * (total - 1), flags=flags))


def subsampled(gpu):
    clamped = {f"addressMode{axis}": vk.SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE for axis in "UV"}
    return gpu.sampler(flags=vk.SAMPLER_CREATE_SUBSAMPLED_BIT_EXT, **clamped)


@fires(
    "VkPipelineLayoutCreateInfo-pImmutableSamplers-03566",
    device=Device(enable="fragmentDensityMap", limits={"maxDescriptorSetSubsampledSamplers": 2}),
)
def test_subsampled_samplers(gpu, broken):
    gpu.pipeline_layout(set_layout(gpu, binding(COMBINED, 2 + broken, immutable=subsampled)))
