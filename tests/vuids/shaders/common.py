"""The three ways to give code, and a look at what the layer has read of it."""

from pyvalidation.vuids.api.native import native
from pyvalidation.vuids.api.records import KINDS, object_at
from pyvalidation.vuids.state import Shader
from tests.support import vk
from tests.support.findings import listener

COMPUTE, VERTEX, FRAGMENT = vk.SHADER_STAGE_COMPUTE_BIT, vk.SHADER_STAGE_VERTEX_BIT, vk.SHADER_STAGE_FRAGMENT_BIT

MODULE_OWNERS = {
    "vkCreateShaderModule": "VkShaderModuleCreateInfo",
    "vkCreateComputePipelines": "VkShaderModuleCreateInfo",
}
CODE_OWNERS = MODULE_OWNERS | {"vkCreateShadersEXT": "VkShaderCreateInfoEXT"}


def create(gpu, command, code, **members):
    """A module, a compute pipeline with the code chained to its stage, or a shader object."""
    if command == "vkCreateShaderModule":
        return gpu.shader_module(code, **members)
    if command == "vkCreateShadersEXT":
        return gpu.shader_object(COMPUTE, code, **members)
    inline = vk.ShaderModuleCreateInfo(pCode=code, **members)
    return gpu.compute_pipeline(stage={"stage": COMPUTE, "pName": "main", "pNext": [inline]})


def specialization(*values, size=4):
    """For the constants 0, 1 and so on."""
    entries = [{"constantID": number, "offset": number * size, "size": size} for number in range(len(values))]
    return {"pMapEntries": entries, "pData": b"".join(value.to_bytes(size, "little", signed=True) for value in values)}


def record_of(gpu, handle):
    with gpu.expect("VUID-VkShaderModuleCreateInfo-codeSize-01085"):  # connects this Python to the layer
        gpu.vkCreateShaderModule(codeSize=0, check=False)
    return object_at(native.pv_lookup(0, KINDS[handle.type], handle))


def reflect(gpu, stage, code, name="main", values=()):
    """The `Shader` of valid code. No layout is made to fit it, so rules may object to the rest."""
    module = gpu.shader_module(code)
    info = {"stage": stage, "module": module, "pName": name}
    info |= {"pSpecializationInfo": specialization(*values)} if values else {}
    with listener.collecting(forward=True):
        if stage == COMPUTE:
            gpu.compute_pipeline(stage=info)
        else:
            gpu.graphics_pipeline(pStages=[info])
    return next(record_of(gpu, module).spirv.children(Shader))  # the newest
