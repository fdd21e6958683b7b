"""For `pytest --repeat-handles`: the driver gives every handle that it may to a second object."""

from .findings import listener

wanted = False

# An object that never changes may be nothing but its handle, so that two equal ones have the same.
_DESTROYER_OF = {
    f"vkCreate{made}": f"vkDestroy{kind}"
    for kind, others in {
        "BufferView": (),
        "DescriptorSetLayout": (),
        "DescriptorUpdateTemplate": (),
        "Framebuffer": (),
        "ImageView": (),
        "Pipeline": ("GraphicsPipelines", "ComputePipelines"),
        "PipelineLayout": (),
        "RenderPass": ("RenderPass2",),
        "Sampler": (),
        "SamplerYcbcrConversion": (),
        "ShaderEXT": ("ShadersEXT",),
        "ShaderModule": (),
    }.items()
    for made in (kind, *others)
}
_ONE_MORE = ("VUID-vkCreateSampler-maxSamplerAllocationCount-04110", "VUID-VkSamplerCreateInfo-None-04012")


def repeat(gpu, name, words, made):
    """Make the object that a call has just made once more, and destroy that one."""
    if name not in _DESTROYER_OF or words.get("createInfoCount", 1) != 1:
        return
    handle = made[0] if isinstance(made, list) else made
    gpu.driver.repeat_handle()
    if gpu.function(name)(*words.values()) >= 0:
        gpu.function(_DESTROYER_OF[name])(words["device"], handle, words["pAllocator"])
    gpu.driver.repeat_handle(0)
    listener.deliver(name, [each for each in listener.take() if each.identifier not in _ONE_MORE])
