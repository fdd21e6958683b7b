from tests.support import row, twin, valid
from tests.vuids.pipelines.scenes import COMPUTE, FRAGMENT, VERTEX

from .scenes import ATTACHMENT, BOUND, IMAGE, STANDALONE, shader_rows, using


def _variable(name, storage, kind):
    return f" %to_{name} = OpTypePointer {storage} {kind}  %{name} = OpVariable %to_{name} {storage} "


def _image(dim="2D", at="%origin", operands="", image="%loaded"):
    is_attachment = dim == "SubpassData"
    return {
        "stage": FRAGMENT,
        "capabilities": "InputAttachment",
        "bindings": [ATTACHMENT if is_attachment else IMAGE],
        "interface": "%var",
        "decorations": BOUND + "  OpDecorate %var " + ("InputAttachmentIndex 0" if is_attachment else "NonWritable"),
        "declarations": f"""%image = OpTypeImage %float {dim} 0 0 0 2 {"Unknown" if is_attachment else "R32f"}
            %uvec2 = OpTypeVector %uint 2  %origin = OpConstantComposite %uvec2 %zero %zero
            %beside = OpConstantComposite %uvec2 %zero %one  %undefined = OpUndef %image"""
        + _variable("var", "UniformConstant", "%image"),
        "body": f"%loaded = OpLoad %image %var  %texel = OpImageRead %vec4 {image} {at} {operands}",
    }


test_images = shader_rows(
    row(STANDALONE + "SubpassData-04660", at="%beside", given={"dim": "SubpassData"}, says="(0, 1)"),
    valid("an offset on a storage image, as Slang writes it", operands="ConstOffset %beside"),
    row(STANDALONE + "OpUndef-12464", image="%undefined"),
    shape=_image,
)


def _packed(storage, kind="%floats"):
    return {
        "stage": VERTEX,
        "interface": "%var",
        "decorations": "OpDecorate %var Location 0  OpDecorate %var Component 1",
        "declarations": "%floats = OpTypeArray %float %one  %rows = OpTypeArray %floats %one"
        + _variable("var", storage, kind),
    }


test_packed_arrays = shader_rows(
    row(STANDALONE + "Execution-10584", kind="%rows", given={"storage": "Input"}),
    row(STANDALONE + "Execution-10585", kind="%rows", given={"storage": "Output"}),
    shape=_packed,
)


def _viewports(relative="%layer", used=("layer", "mask")):
    return {
        "stage": VERTEX,
        "capabilities": "ShaderViewportMaskNV",
        "extensions": ("SPV_NV_viewport_array2", "SPV_EXT_shader_viewport_index_layer"),
        "version": (1, 4),
        "interface": "%layer %index %mask",
        "decorations": f"""OpDecorate %layer BuiltIn Layer  OpDecorate %index BuiltIn ViewportIndex
            OpDecorate %mask BuiltIn ViewportMaskNV  OpDecorate {relative} ViewportRelativeNV""",
        "declarations": "%uints = OpTypeArray %uint %one  %masks = OpConstantComposite %uints %one"
        + _variable("layer", "Output", "%uint")
        + "%index = OpVariable %to_layer Output"
        + _variable("mask", "Output", "%uints"),
        "body": " ".join(f"OpStore %{name} {'%masks' if name == 'mask' else '%zero'}" for name in used),
    }


test_viewports = shader_rows(
    row(STANDALONE + "ViewportRelativeNV-04672", relative="%mask"),
    row(STANDALONE + "ViewportRelativeNV-04673", used=twin(("layer", "index"), ("layer",))),
    row(STANDALONE + "ViewportMaskNV-04674", used=("layer", "mask", "index")),
    shape=_viewports,
)
test_what_glslang_makes_relative = shader_rows(
    valid(
        "a layer beside a mask",
        stage=VERTEX,
        source=using("NV_viewport_array2")
        + "layout(viewport_relative) out highp int gl_Layer; void main() { gl_Layer = 0; gl_ViewportMask[0] = 1; }",
    )
)


def _tile_images(stage=FRAGMENT, kind="%image", location=2, more=""):
    """Two at locations 0 and 1, and one more."""
    return {
        "stage": stage,
        "capabilities": "TileImageColorReadAccessEXT",
        "extensions": "SPV_EXT_shader_tile_image",
        "interface": "%pair %var",
        "decorations": f"OpDecorate %pair Location 0  OpDecorate %var Location {location} {more}",
        "declarations": """%image = OpTypeImage %float TileImageDataEXT 0 0 0 2 Unknown  %two = OpConstant %uint 2
            %images = OpTypeArray %image %two"""
        + _variable("pair", "TileImageEXT", "%images")
        + _variable("var", "TileImageEXT", kind),
        "body": f"%both = OpLoad %images %pair  %single = OpLoad {kind} %var",
    }


test_tile_images = shader_rows(
    row(STANDALONE + "None-08720", stage=COMPUTE),
    row(STANDALONE + "None-08724", kind="%uint"),
    row(STANDALONE + "TileImageEXT-08723", location=1, says="shares location 1"),
    row(STANDALONE + "TileImageEXT-08723", location=64, says="maxFragmentOutputAttachments"),
    shape=_tile_images,
)


def _matrix(scope=3):
    return {
        "capabilities": ("CooperativeMatrixKHR", "VulkanMemoryModel", "Float16"),
        "extensions": "SPV_KHR_cooperative_matrix",
        "memory_model": "Logical Vulkan",
        "modes": "LocalSize 32 1 1",
        "version": (1, 6),
        "declarations": f"""%half = OpTypeFloat 16  %scope = OpConstant %uint {scope}  %side = OpConstant %uint 16
            %matrix = OpTypeCooperativeMatrixKHR %half %scope %side %side %zero""",
        "body": "%value = OpUndef %matrix",
    }


test_matrix = shader_rows(
    row(STANDALONE + "Scope-12243", scope=4, says="Invocation"),
    shape=_matrix,
)


def _block(first):
    return {
        "stage": VERTEX,
        "capabilities": ("TransformFeedback", "Float64"),
        "modes": "Xfb",
        "interface": "%var",
        "decorations": f"""OpDecorate %var Location 0  OpDecorate %var XfbBuffer 0  OpDecorate %var XfbStride 24
            OpDecorate %block Block  OpMemberDecorate %block 0 Offset {first}  OpMemberDecorate %block 1 Offset 16""",
        "declarations": "%double = OpTypeFloat 64  %block = OpTypeStruct %float %double"
        + _variable("var", "Output", "%block"),
    }


test_captured_block = shader_rows(row(STANDALONE + "Offset-04690", first=twin(8, 4)), shape=_block)
