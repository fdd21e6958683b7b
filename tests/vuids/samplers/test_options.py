from pyvalidation.vuids.knowledge.descriptor_kinds import COMBINED
from tests.support import row, rows, twin, valid, vk
from tests.vuids.descriptors.scenes import image_view
from tests.vuids.descriptors.work import DEVICE, GENERAL, use
from tests.vuids.resources.common import NV12, R8

FLOAT, INTEGER = vk.BORDER_COLOR_FLOAT_CUSTOM_EXT, vk.BORDER_COLOR_INT_CUSTOM_EXT


@rows(
    row("pNext-09207", without="ycbcrDegamma", given={"enableYDegamma": 1}),
    row("pNext-09208", without="ycbcrDegamma", given={"enableCbCrDegamma": 1}),
    row("pNext-09209", format=vk.FORMAT_G16_B16R16_2PLANE_420_UNORM),
    owners="VkSamplerYcbcrConversionCreateInfo",
)
def test_degamma(gpu, owner, format=NV12, **degamma):
    gpu.vkCreateSamplerYcbcrConversion(
        format=format, pNext=[vk.SamplerYcbcrConversionYcbcrDegammaCreateInfoQCOM(**degamma)]
    )


@rows(row("VkSamplerBlockMatchWindowCreateInfoQCOM-WindowExtent-09210", window=twin((32, 32), (32, 33))))
def test_window(gpu, window):
    gpu.sampler(pNext=[vk.SamplerBlockMatchWindowCreateInfoQCOM(windowExtent=window)])


@rows(
    row("borderColor-04442", float32=twin(1.0, 1.5)),
    row("borderColor-04442", float32=twin(-1.0, -1.5), given={"format": vk.FORMAT_R8_SNORM}),
    row("borderColor-04442", uint32=twin(255, 256), given={"format": vk.FORMAT_R8_UINT}),
    row("borderColor-04442", int32=twin(-128, -129), given={"format": vk.FORMAT_R8_SINT}),
    valid("a float holds it", float32=1000.0, format=vk.FORMAT_R32_SFLOAT),
    owners="VkSamplerCreateInfo",
)
def test_border(gpu, owner, format=R8, **red):
    """The other components are out of range too, but the format has none."""
    color = {member: [value, *[type(value)(999)] * 3] for member, value in red.items()}
    custom = vk.SamplerCustomBorderColorCreateInfoEXT(format=format, customBorderColor=color)
    gpu.sampler(borderColor=FLOAT if "float32" in red else INTEGER, pNext=[custom])


@rows(
    row("format-04015", format=twin(vk.FORMAT_B5G6R5_UNORM_PACK16, vk.FORMAT_UNDEFINED)),
    owners=dict.fromkeys(("vkCmdDraw", "vkCmdDispatch"), "VkSamplerCustomBorderColorCreateInfoEXT"),
    device=DEVICE,
)
def test_border_without_format(gpu, owner, format):
    sampler = gpu.sampler(borderColor=FLOAT, pNext=[vk.SamplerCustomBorderColorCreateInfoEXT(format=format)])
    view = image_view(gpu, {"format": vk.FORMAT_B5G6R5_UNORM_PACK16, "usage": vk.IMAGE_USAGE_SAMPLED_BIT})
    source = "layout(binding = 0) uniform sampler2D it; void main() { textureLod(it, vec2(0), 0); }"
    use(gpu, owner, source, COMBINED, {"sampler": sampler, "imageView": view, "imageLayout": GENERAL})
