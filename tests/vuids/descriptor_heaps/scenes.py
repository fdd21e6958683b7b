"""Heaps, samplers and the variables that are mapped to them."""

from tests.support import Device, vk
from tests.vuids.descriptor_buffers.scenes import address

SAMPLERS, RESOURCES = "vkCmdBindSamplerHeapEXT", "vkCmdBindResourceHeapEXT"
MEMBERS = {SAMPLERS: "pSamplerHeapBindInfo", RESOURCES: "pResourceHeapBindInfo"}
HEAP_USAGE = vk.BUFFER_USAGE_DESCRIPTOR_HEAP_BIT_EXT
CUSTOM = {"borderColor": vk.BORDER_COLOR_FLOAT_CUSTOM_EXT}
COLOR = vk.SamplerCustomBorderColorCreateInfoEXT(format=vk.FORMAT_R8G8B8A8_UNORM)
BANKS = Device(
    limits={
        "maxGraphicsPushDataBanks": 2,
        "maxComputePushDataBanks": 3,
        "maxGraphicsPushConstantBanks": 4,
        "maxComputePushConstantBanks": 5,
    }
)


def heap(gpu, usage=HEAP_USAGE, skip=0, size=2048, **changes):
    return {"heapRange": {"address": address(gpu, usage) + skip, "size": size}, "reservedRangeSize": 256} | changes


def inheriting(gpu, command, info):
    """A secondary with the heap that `command` binds, or with none."""
    heaps = vk.CommandBufferInheritanceDescriptorHeapInfoEXT(**({MEMBERS[command]: info} if command else {}))
    return gpu.recording(secondary=True, pInheritanceInfo={"pNext": [heaps]})


def name(kind=vk.OBJECT_TYPE_UNKNOWN):
    return [vk.DebugUtilsObjectNameInfoEXT(objectType=kind, pObjectName="stone")]


def variable(kind, storage, body, decorations="", **more):
    return {
        "interface": "%it",
        "decorations": f"OpDecorate %it DescriptorSet 0  OpDecorate %it Binding 0  {decorations}",
        "declarations": f"{kind}  %pointer = OpTypePointer {storage} %kind  %it = OpVariable %pointer {storage}",
        "body": body,
        **more,
    }


def block(storage, body="%read = OpLoad %kind %it"):
    decorations = "OpDecorate %kind Block  OpMemberDecorate %kind 0 Offset 0"
    return variable("%kind = OpTypeStruct %uint", storage, body, decorations)


UNIFORM, STORAGE = block("Uniform"), block("StorageBuffer")
COMBINED = variable(
    """%image = OpTypeImage %int 1D 0 0 0 1 Unknown  %kind = OpTypeSampledImage %image  %texel = OpTypeVector %int 4
    %origin = OpConstantNull %float""",
    "UniformConstant",
    "%both = OpLoad %kind %it  %color = OpImageSampleExplicitLod %texel %both %origin Lod %origin",
    capabilities="Sampled1D",
)
