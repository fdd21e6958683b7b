"""VK_QCOM_image_processing and tensors. Older compilers know neither, so the shaders are assembly."""

from pyvalidation.vuids.knowledge import descriptor_kinds as kinds
from tests.support import row, rows, twin, vk
from tests.vuids.draws import scenes as draws

from .scenes import write
from .work import GENERAL, RUNS, everywhere, fill, new_set, prepared

ABLE, UNABLE, TWO_COMPONENTS = vk.FORMAT_R8_UNORM, vk.FORMAT_R8_SNORM, vk.FORMAT_R8G8_UNORM
EDGE, BORDER = vk.SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE, vk.SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER
FEATURES = sum(
    getattr(vk, f"FORMAT_FEATURE_2_{name}_BIT_QCOM")
    for name in ("WEIGHT_IMAGE", "WEIGHT_SAMPLED_IMAGE", "BOX_FILTER_SAMPLED", "BLOCK_MATCHING", "BLOCK_MATCHING_SXD")
)
WEIGHTED, BOX, SSD, SAD = "SampleWeighted", "BoxFilter", "BlockMatchSSD", "BlockMatchSAD"
WINDOW = "BlockMatchWindowSAD"
USAGES = {
    kinds.SAMPLED_IMAGE: vk.IMAGE_USAGE_SAMPLED_BIT,
    kinds.WEIGHT_IMAGE: vk.IMAGE_USAGE_SAMPLE_WEIGHT_BIT_QCOM,
    kinds.BLOCK_MATCH_IMAGE: vk.IMAGE_USAGE_SAMPLE_BLOCK_MATCH_BIT_QCOM,
}


def steer(driver):
    for each in (ABLE, TWO_COMPONENTS):
        driver.set_format_features(each, add=FEATURES)
    driver.set_format_features(UNABLE, remove=FEATURES)


DEVICE = draws.device(steer=steer)


def processing(operation):
    """Two images at bindings 0 and 1, and their samplers at 2 and 3."""
    operands = {WEIGHTED: "%a %place %b", BOX: "%a %place %place"}.get(operation, "%a %texel %b %texel %texel")
    marks = {WEIGHTED: ["%second WeightTextureQCOM"], BOX: []}.get(
        operation, ["%first BlockMatchTextureQCOM", "%second BlockMatchTextureQCOM"]
    )
    marks += ["%how BlockMatchSamplerQCOM", "%how_else BlockMatchSamplerQCOM"] * (operation == WINDOW)
    for number, name in enumerate(("%first", "%second", "%how", "%how_else")):
        marks += [f"{name} DescriptorSet 0", f"{name} Binding {number}"]
    second = "array" if operation == WEIGHTED else "image"
    return {
        "capabilities": [f"Texture{each}QCOM" for each in ("SampleWeighted", "BoxFilter", "BlockMatch", "BlockMatch2")],
        "extensions": ("SPV_QCOM_image_processing", "SPV_QCOM_image_processing2"),
        "interface": "%first %second %how %how_else",
        "decorations": "\n".join(f"OpDecorate {each}" for each in marks),
        "declarations": f"""
            %image = OpTypeImage %float 2D 0 0 0 1 Unknown  %array = OpTypeImage %float 2D 0 1 0 1 Unknown
            %sampled_image = OpTypeSampledImage %image  %sampled_array = OpTypeSampledImage %array
            %to_image = OpTypePointer UniformConstant %image  %to_array = OpTypePointer UniformConstant %array
            %sampler = OpTypeSampler  %to_sampler = OpTypePointer UniformConstant %sampler
            %first = OpVariable %to_image UniformConstant  %second = OpVariable %to_{second} UniformConstant
            %how = OpVariable %to_sampler UniformConstant  %how_else = OpVariable %to_sampler UniformConstant
            %vec2 = OpTypeVector %float 2  %place = OpConstantNull %vec2
            %uvec2 = OpTypeVector %uint 2  %texel = OpConstantComposite %uvec2 %one %one""",
        "body": f"""
            %x = OpLoad %image %first  %y = OpLoad %{second} %second  %s = OpLoad %sampler %how
            %t = OpLoad %sampler %how_else
            %a = OpSampledImage %sampled_image %x %s  %b = OpSampledImage %sampled_{second} %y %t
            %result = OpImage{operation}QCOM %vec4 {operands}""",
    }


def view_for(gpu, kind, vk_format):
    image = gpu.bound_image(format=vk_format, usage=USAGES[kind])
    if kind != kinds.WEIGHT_IMAGE:
        return gpu.image_view(image)
    weights = vk.ImageViewSampleWeightCreateInfoQCOM(filterSize=(2, 2), numPhases=1)
    return gpu.image_view(image, viewType=vk.IMAGE_VIEW_TYPE_2D_ARRAY, pNext=[weights])


@rows(
    row("OpImageSampleWeightedQCOM-06971", first=UNABLE, given={"operation": WEIGHTED}),
    row("OpImageSampleWeightedQCOM-06972", second=UNABLE, given={"operation": WEIGHTED}),
    row("OpImageBoxFilterQCOM-06973", first=UNABLE, given={"operation": BOX}),
    row("OpImageBlockMatchSSDQCOM-06974", second=UNABLE, given={"operation": SSD}),
    row("OpImageBlockMatchSADQCOM-12420", first=UNABLE, given={"operation": SAD}),
    row("OpImageSampleWeightedQCOM-06977", flags=0, given={"operation": BOX}),
    row("OpImageBlockMatchWindow-09215", first=UNABLE),
    row("OpImageBlockMatchWindow-09216", first=TWO_COMPONENTS),
    row(
        "OpImageBlockMatchWindow-12421",
        addressModeU=EDGE,
        addressModeV=EDGE,
        given={"device": draws.device("blockMatchExtendedClampToEdge", steer=steer)},
    ),
    *(
        row(
            f"VUID-RuntimeSpirv-{identifier}",
            unnormalizedCoordinates=False,
            given={"operation": each},
            owners="vkCmdDispatch",
        )
        for identifier, each in (("OpImageBlockMatchSSDQCOM-06986", SSD), ("OpImageBlockMatchWindow-09223", WINDOW))
    ),
    row("VUID-RuntimeSpirv-pNext-09226", pNext=[], owners="vkCmdDispatch"),
    *(
        row(
            f"VUID-RuntimeSpirv-{identifier}",
            other={"addressModeW": EDGE},
            given={"operation": each},
            owners="vkCmdDispatch",
        )
        for identifier, each in (("OpImageBlockMatchSSDQCOM-06985", SSD), ("OpImageBlockMatchWindow-09222", WINDOW))
    ),
    row("addressModeU-12422", addressModeV=twin(EDGE, BORDER), given={"addressModeU": EDGE}),
    owners=RUNS,
    device=DEVICE,
)
def test_processing(gpu, owner, operation=WINDOW, first=ABLE, second=ABLE, other=(), **changes):
    types = {WEIGHTED: [kinds.SAMPLED_IMAGE, kinds.WEIGHT_IMAGE], BOX: [kinds.SAMPLED_IMAGE] * 2}.get(
        operation, [kinds.BLOCK_MATCH_IMAGE] * 2
    )
    target = new_set(gpu, *map(everywhere, (*types, kinds.SAMPLER, kinds.SAMPLER)))
    for number, (kind, vk_format) in enumerate(zip(types, (first, second), strict=True)):
        fill(
            gpu, target, kind, {"imageView": view_for(gpu, kind, vk_format), "imageLayout": GENERAL}, dstBinding=number
        )
    info = {
        "flags": vk.SAMPLER_CREATE_IMAGE_PROCESSING_BIT_QCOM,
        "unnormalizedCoordinates": operation not in (WEIGHTED, BOX),
    }
    info |= {f"addressMode{axis}": BORDER for axis in "UVW"}
    if operation == WINDOW:
        info["pNext"] = [vk.SamplerBlockMatchWindowCreateInfoQCOM(windowExtent=(1, 1))]
    sampler = gpu.sampler(**info | changes)
    fill(gpu, target, kinds.SAMPLER, {"sampler": sampler}, dstBinding=2)
    fill(gpu, target, kinds.SAMPLER, {"sampler": gpu.sampler(**info | other) if other else sampler}, dstBinding=3)
    prepared(gpu, owner, processing(operation), target).run()


READ_TENSOR = {
    "capabilities": "TensorsARM",
    "extensions": "SPV_ARM_tensors",
    "interface": "%it",
    "decorations": "OpDecorate %it DescriptorSet 0  OpDecorate %it Binding 0",
    "declarations": """
        %tensor = OpTypeTensorARM %int %one  %pointer = OpTypePointer UniformConstant %tensor
        %it = OpVariable %pointer UniformConstant  %place = OpTypeArray %uint %one
        %origin = OpConstantComposite %place %zero""",
    "body": "%loaded = OpLoad %tensor %it  %value = OpTensorReadARM %int %loaded %origin",
}


@rows(
    row("OpTypeTensorARM-09906", format=vk.FORMAT_R32_UINT),
    row("pDescription-09900", usage=vk.TENSOR_USAGE_DATA_GRAPH_BIT_ARM),
    row("dimensionCount-09905", pDimensions=[4, 4], says="rank 1"),
    owners=RUNS,
    device=draws.DEVICE,
)
def test_tensor(gpu, owner, **changes):
    description = {"format": vk.FORMAT_R32_SINT, "pDimensions": [4], "usage": vk.TENSOR_USAGE_SHADER_BIT_ARM} | changes
    tensor = gpu.vkCreateTensorARM(pDescription=description)
    gpu.vkBindTensorMemoryARM([{"tensor": tensor, "memory": gpu.vkAllocateMemory(allocationSize=65536)}])
    view = gpu.vkCreateTensorViewARM(tensor=tensor, format=description["format"])
    target = new_set(gpu, everywhere(kinds.TENSOR))
    gpu.vkUpdateDescriptorSets(
        [write(target, kinds.TENSOR, pNext=[vk.WriteDescriptorSetTensorARM(pTensorViews=[view])])], []
    )
    prepared(gpu, owner, READ_TENSOR, target).run()
