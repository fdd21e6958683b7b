from tests.support import Device, row, twin, valid, vk
from tests.vuids.pipelines.scenes import FRAGMENT

from .scenes import ATTACHMENT, BOUND, IMAGE, STANDALONE, TEXTURE, limited, shader_rows


def _sampling(call):
    source = f"layout(binding = 0) uniform sampler2D s; const vec2 p = vec2(0); void main() {{ {call}; }}"
    return {"source": source, "bindings": [TEXTURE]}


CORNERS = "textureGatherOffsets(s, p, ivec2[](ivec2(0), ivec2(0), ivec2(0), ivec2(0, {})))"
SMALL_OFFSETS = limited(minTexelOffset=-4, maxTexelOffset=3)
test_offsets = shader_rows(
    row("OpImage-06376", call=twin(CORNERS.format(-32), CORNERS.format(-33)), says="-33"),
    row("OpImage-06377", call=twin("textureGatherOffset(s, p, ivec2(31))", "textureGatherOffset(s, p, ivec2(32))")),
    row("OpImageSample-06435", device=SMALL_OFFSETS, given={"call": "textureGradOffset(s, p, p, p, ivec2(0, -5))"}),
    row("OpImageSample-06436", device=SMALL_OFFSETS, given={"call": "texelFetchOffset(s, ivec2(0), 0, ivec2(4, 0))"}),
    valid("at the limits", device=SMALL_OFFSETS, call="textureLodOffset(s, p, 9, ivec2(-4, 3))"),
    shape=_sampling,
)


def _image(image, marks=(), body="", storage="UniformConstant", texel="%float", more="", **rest):
    """%var is loaded as %loaded."""
    return {
        "interface": "%var",
        "decorations": " ".join([BOUND, *(f"OpDecorate %var {mark}" for mark in marks)]),
        "declarations": f"""%image = OpTypeImage {texel} {image}  %to_image = OpTypePointer {storage} %image
            %var = OpVariable %to_image {storage}  %ivec2 = OpTypeVector %int 2  %origin = OpConstantNull %ivec2
            %scalar = OpConstant %float 1  %vector = OpConstantNull %vec4  {more}""",
        "body": f"%loaded = OpLoad %image %var  {body}",
        "bindings": [IMAGE],
    } | rest


def _old_driver(driver):
    driver.offer("VK_KHR_format_feature_flags2", False)


def _formatless(identifier, mark, feature):
    device = Device(
        bare=True, api=(1, 2), enable=[feature], limits={"apiVersion": 1 << 22 | 2 << 12}, steer=_old_driver
    )
    return row(identifier, marks=twin([mark], []), given={"image": "2D 0 0 0 2 Unknown", "device": device})


INPUT = {
    "image": "SubpassData 0 0 0 2 Unknown",
    "stage": FRAGMENT,
    "capabilities": "InputAttachment",
    "bindings": [ATTACHMENT],
}
TILES = {"capabilities": "TileShadingQCOM", "extensions": "SPV_QCOM_tile_shading"}
test_variables = shader_rows(
    row(
        "OpImageWrite-07112", body=twin("OpImageWrite %loaded %origin %vector", "OpImageWrite %loaded %origin %scalar")
    ),
    valid("all of an snorm texel", image="2D 0 0 0 2 Rgba8Snorm", body="OpImageWrite %loaded %origin %vector"),
    valid(
        "all of an snorm texel of one component",
        image="2D 0 0 0 2 R16Snorm",
        capabilities="StorageImageExtendedFormats",
        body="OpImageWrite %loaded %origin %scalar",
    ),
    row(STANDALONE + "Image-04965", image="2D 0 0 0 2 Rgba8ui"),
    _formatless("apiVersion-07954", "NonWritable", "shaderStorageImageReadWithoutFormat"),
    _formatless("apiVersion-07955", "NonReadable", "shaderStorageImageWriteWithoutFormat"),
    row("None-09558", without="dynamicRenderingLocalRead", given=INPUT),
    row(
        "OpImage-10706",
        without="tileShadingAtomicOps",
        given=TILES
        | {
            "image": "2D 0 0 0 2 R32ui",
            "texel": "%uint",
            "storage": "TileAttachmentQCOM",
            "more": "%to_texel = OpTypePointer Image %uint",
            "body": "%texel = OpImageTexelPointer %to_texel %var %origin %zero",
        },
    ),
    shape=_image,
    image="2D 0 0 0 2 Rgba8",
)

INPUTS = """layout(binding = 0, input_attachment_index = 0) uniform subpassInput a;
    layout(binding = 1, input_attachment_index = 0) uniform {} b; void main() {{ subpassLoad(a); subpassLoad(b); }}"""
test_input_attachments = shader_rows(
    row("OpEntryPoint-08727", source=twin(INPUTS.format("usubpassInput"), INPUTS.format("subpassInput"))),
    row(
        "OpTypeImage-09644",
        decorations=twin(f"{BOUND} OpDecorate %var InputAttachmentIndex 0", BOUND),
        given={
            "capabilities": "InputAttachment",
            "interface": "%var",
            "declarations": """%image = OpTypeImage %float SubpassData 0 0 0 2 Unknown  %array = OpTypeArray %image %one
                %to_array = OpTypePointer UniformConstant %array  %to_image = OpTypePointer UniformConstant %image
                %var = OpVariable %to_array UniformConstant""",
            "body": "%element = OpAccessChain %to_image %var %zero  %loaded = OpLoad %image %element",
        },
    ),
    stage=FRAGMENT,
    bindings=[ATTACHMENT, ATTACHMENT],
)

TILE_RATE = {"device": limited(maxTileShadingRate=(8, 8)), "modes": "TileShadingRateQCOM 8 8 1"}
test_tiles = shader_rows(
    row("TileShadingQCOM-10699", without="tileShadingFragmentStage", given={"stage": FRAGMENT}),
    row("x-10702", modes="TileShadingRateQCOM 16 8 1", given=TILE_RATE),
    row("y-10703", modes="TileShadingRateQCOM 8 16 1", given=TILE_RATE),
    **TILES,
)


def _processing(operation, arrayed=0, size=1, storage="UniformConstant"):
    is_match, is_weighted = "Match" in operation, "Weighted" in operation
    marks = (
        ["BlockMatchTextureQCOM"] * is_match
        + ["BlockMatchSamplerQCOM"] * ("Window" in operation)
        + ["WeightTextureQCOM"] * is_weighted
    )
    operands = "%block %both %block %block" if is_match else "%box %both" if is_weighted else "%box %box"
    kinds = [
        vk.DESCRIPTOR_TYPE_SAMPLE_WEIGHT_IMAGE_QCOM
        if is_weighted
        else vk.DESCRIPTOR_TYPE_BLOCK_MATCH_IMAGE_QCOM
        if is_match
        else vk.DESCRIPTOR_TYPE_SAMPLED_IMAGE
    ]
    return {
        "capabilities": (
            "TextureSampleWeightedQCOM",
            "TextureBoxFilterQCOM",
            "TextureBlockMatchQCOM",
            "TextureBlockMatch2QCOM",
            "TileShadingQCOM",
        ),
        "extensions": ("SPV_QCOM_image_processing", "SPV_QCOM_image_processing2", "SPV_QCOM_tile_shading"),
        "interface": "%var %with %plain",
        "decorations": " ".join(
            [
                BOUND,
                "OpDecorate %with DescriptorSet 0  OpDecorate %with Binding 1",
                "OpDecorate %plain DescriptorSet 0  OpDecorate %plain Binding 2",
                *(f"OpDecorate {'%with' if 'Sampler' in mark else '%var'} {mark}" for mark in marks),
            ]
        ),
        "declarations": f"""%image = OpTypeImage %float 2D 0 {arrayed} 0 1 Unknown
        %combined = OpTypeSampledImage %image
            %to_image = OpTypePointer {storage} %image  %var = OpVariable %to_image {storage}
            %sampler = OpTypeSampler  %to_sampler = OpTypePointer UniformConstant %sampler
            %with = OpVariable %to_sampler UniformConstant
            %flat = OpTypeImage %float 2D 2 0 0 1 Unknown  %texture = OpTypeSampledImage %flat
            %to_texture = OpTypePointer UniformConstant %texture  %plain = OpVariable %to_texture UniformConstant
            %uvec2 = OpTypeVector %uint 2  %side = OpConstant %uint {size}
            %block = OpConstantComposite %uvec2 %one %side
            %vec2 = OpTypeVector %float 2  %real = OpConstant %float {size}
            %box = OpConstantComposite %vec2 %real %real""",
        "body": f"""%loaded = OpLoad %image %var  %how = OpLoad %sampler %with  %source = OpLoad %texture %plain
            %both = OpSampledImage %combined %loaded %how
            %result = OpImage{operation}QCOM %vec4 {"%source" if is_weighted else "%both"} {operands}""",
        "bindings": [*kinds, vk.DESCRIPTOR_TYPE_SAMPLER, TEXTURE],
    }


test_processing = shader_rows(
    row("OpImageSampleWeightedQCOM-06980", arrayed=twin(1, 0), given={"operation": "SampleWeighted"}),
    row("OpImageBoxFilterQCOM-06989", size=twin(64, 65), given={"operation": "BoxFilter"}),
    row("OpImageBoxFilterQCOM-06989", size=twin(1, 0), given={"operation": "BoxFilter"}),
    row("OpImageBlockMatchSSDQCOM-06983", arrayed=1, given={"operation": "BlockMatchSAD"}),
    row("OpImageBlockMatchSSDQCOM-06988", size=twin(64, 65), given={"operation": "BlockMatchSSD"}),
    row("OpImageBlockMatchWindow-09220", arrayed=1, given={"operation": "BlockMatchGatherSAD"}),
    row("maxBlockMatchRegion-09225", size=twin(64, 65), given={"operation": "BlockMatchWindowSSD"}),
    row(
        "tileShadingImageProcessing-10712",
        without="tileShadingImageProcessing",
        given={"operation": "BoxFilter", "storage": "TileAttachmentQCOM"},
    ),
    shape=_processing,
)
