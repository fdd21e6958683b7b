"""Layouts, sets and descriptors for the tests of this topic."""

from pyvalidation.vuids.knowledge import descriptor_kinds as kinds
from tests.support import vk

FRAGMENT, VERTEX, COMPUTE = vk.SHADER_STAGE_FRAGMENT_BIT, vk.SHADER_STAGE_VERTEX_BIT, vk.SHADER_STAGE_COMPUTE_BIT
DEAD = 0xDEAD0
PLANAR = vk.FORMAT_G8_B8R8_2PLANE_420_UNORM
SHADER_USAGE = vk.IMAGE_USAGE_SAMPLED_BIT | vk.IMAGE_USAGE_STORAGE_BIT | vk.IMAGE_USAGE_INPUT_ATTACHMENT_BIT


def binding(kind=kinds.UNIFORM, count=1, **members):
    """Besides its members it takes `flags`, `mutable` (a list of types), and `immutable`, which makes one sampler."""
    return {"descriptorType": kind, "descriptorCount": count, "stageFlags": FRAGMENT} | members


ONE_BINDING = (binding(),)


def mutable(*types):
    return binding(kinds.MUTABLE, mutable=types)


def plain_sampler(gpu):
    return gpu.sampler()


def layout_info(gpu, bindings, **changes):
    """The bindings are numbered in order, unless they have a number."""
    given = [{"binding": index} | each for index, each in enumerate(bindings)]
    flags, lists = [each.pop("flags", 0) for each in given], [each.pop("mutable", None) for each in given]
    for each in given:
        if make := each.pop("immutable", None):
            each["pImmutableSamplers"] = [make(gpu)] * each["descriptorCount"]
    chain = [vk.DescriptorSetLayoutBindingFlagsCreateInfo(pBindingFlags=flags)] if any(flags) else []
    if any(each is not None for each in lists):
        lists = [{"pDescriptorTypes": list(each or ())} for each in lists]
        chain.append(vk.MutableDescriptorTypeCreateInfoEXT(pMutableDescriptorTypeLists=lists))
    after_bind = any(each & kinds.AFTER_BIND for each in flags)
    return {"pBindings": given, "pNext": chain, "flags": kinds.AFTER_BIND_LAYOUT * after_bind} | changes


def set_layout(gpu, *bindings, **changes):
    return gpu.vkCreateDescriptorSetLayout(layout_info(gpu, bindings, **changes))


def pool_for(gpu, layout, flags=None):
    if flags is None:
        flags = kinds.AFTER_BIND_POOL * bool(layout.info.flags & kinds.AFTER_BIND_LAYOUT)
        flags |= kinds.HOST_ONLY_POOL * bool(layout.info.flags & kinds.HOST_ONLY_LAYOUT)
    types = {each["descriptorType"] for each in layout.info.pBindings} or {kinds.UNIFORM}
    inline = [vk.DescriptorPoolInlineUniformBlockCreateInfo(maxInlineUniformBlockBindings=8)] * (kinds.INLINE in types)
    sizes = [{"type": kind, "descriptorCount": 256} for kind in types]
    return gpu.descriptor_pool(flags=flags, pPoolSizes=sizes, pNext=inline)


def descriptor_set(gpu, *bindings, flags=None, pool_flags=None, variable=None):
    layout = set_layout(gpu, *bindings, **({} if flags is None else {"flags": flags}))
    counts = [vk.DescriptorSetVariableDescriptorCountAllocateInfo(pDescriptorCounts=[variable])]
    return gpu.descriptor_set(layout, pool_for(gpu, layout, pool_flags), pNext=counts if variable else None)


def bind(gpu, commands, bound, offsets=()):
    layout = gpu.pipeline_layout(bound.layout)
    gpu.vkCmdBindDescriptorSets(commands, layout=layout, pDescriptorSets=[bound], pDynamicOffsets=list(offsets))
    return commands


def pending(gpu, bound):
    """Gives the fence of a submission that binds the set."""
    return gpu.held_submission(gpu.end(bind(gpu, gpu.recording(), bound)))


def conversion(gpu, **changes):
    info = {"format": PLANAR, "ycbcrModel": vk.SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_709} | changes
    return vk.SamplerYcbcrConversionInfo(conversion=gpu.vkCreateSamplerYcbcrConversion(info))


def ycbcr_sampler(gpu, converted=None):
    clamped = {f"addressMode{axis}": vk.SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE for axis in "UVW"}
    return gpu.sampler(pNext=[converted or conversion(gpu)], **clamped)


def image_view(gpu, image=None, **changes):
    return gpu.image_view(gpu.bound_image(**{"usage": SHADER_USAGE} | (image or {})), **changes)


def descriptors(gpu, kind, count=1):
    """The members of a write that hold valid descriptors."""
    if kind in kinds.BUFFERS:
        return {"pBufferInfo": [{"buffer": gpu.bound_buffer(), "range": 64}] * count}
    if kind in kinds.TEXELS:
        return {"pTexelBufferView": [gpu.buffer_view()] * count}
    if kind == kinds.INLINE:
        return {"pNext": [vk.WriteDescriptorSetInlineUniformBlock(pData=bytes(count))]}
    info = {"sampler": gpu.sampler(), "imageView": image_view(gpu), "imageLayout": vk.IMAGE_LAYOUT_GENERAL}
    return {"pImageInfo": [info] * count}


def write(target, kind, count=1, **members):
    return {"dstSet": target, "descriptorType": kind, "descriptorCount": count} | members


def update(gpu, target, kind=kinds.UNIFORM, count=1, **members):
    """Write valid descriptors, unless the members give others."""
    gpu.vkUpdateDescriptorSets([write(target, kind, count, **descriptors(gpu, kind, count) | members)], [])


def write_one(gpu, described, **members):
    """Write to a new set of this one binding."""
    target = descriptor_set(gpu, described)
    gpu.vkUpdateDescriptorSets([write(target, described["descriptorType"], **members)], [])


def entry(kind=kinds.UNIFORM, count=1, **members):
    return {"descriptorType": kind, "descriptorCount": count, "stride": 24} | members


def set_template(gpu, layout, *entries, **changes):
    info = {"descriptorSetLayout": layout, "pDescriptorUpdateEntries": list(entries or [entry()])}
    return gpu.vkCreateDescriptorUpdateTemplate(info, **changes)


def push_template(gpu, layout, *entries, **changes):
    info = {"templateType": vk.DESCRIPTOR_UPDATE_TEMPLATE_TYPE_PUSH_DESCRIPTORS, "pipelineLayout": layout}
    return set_template(gpu, DEAD, *entries, **info | changes)


def words(gpu, *values):
    """A template's data. Each of its structures is three words."""
    return gpu.pin(b"".join(value.to_bytes(8, "little") for value in values))


def call(gpu, command, commands, *, stages=FRAGMENT, bind_point=vk.PIPELINE_BIND_POINT_GRAPHICS, **members):
    """Either form of a command that has a bind point in the first and stages in the second."""
    where = {"stageFlags": stages} if command.endswith("2") else {"pipelineBindPoint": bind_point}
    gpu.call(command, commands, **where, **members)


def arguments(gpu, command, layout=None):
    """Valid ones for any command that binds or pushes, in either form, for the compute stage."""
    if "Constants" in command:
        layout = gpu.pipeline_layout(pPushConstantRanges=[{"stageFlags": COMPUTE, "size": 4}])
        return {"layout": layout, "stageFlags": COMPUTE, "pValues": bytes(4)}
    where = {"stageFlags": COMPUTE} if command.endswith("2") else {"pipelineBindPoint": vk.PIPELINE_BIND_POINT_COMPUTE}
    if "Bind" in command:
        bound = gpu.descriptor_set()
        return where | {"layout": gpu.pipeline_layout(bound.layout), "pDescriptorSets": [bound]}
    layout = layout or gpu.pipeline_layout(gpu.set_layout(flags=kinds.PUSH_LAYOUT))
    if "Template" in command:
        data = words(gpu, gpu.bound_buffer(), 0, 64)
        return {"layout": layout, "descriptorUpdateTemplate": push_template(gpu, layout), "pData": data}
    return where | {"layout": layout, "pDescriptorWrites": [write(0, kinds.UNIFORM, **descriptors(gpu, kinds.UNIFORM))]}
