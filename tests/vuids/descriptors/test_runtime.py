"""What the SPIR-V environment asks of the descriptors and the render pass that a shader runs with."""

from pyvalidation.vuids.knowledge import descriptor_kinds as kinds
from tests.support import row, rows, twin, valid, vk
from tests.support.shaders import spirv
from tests.vuids.draws import scenes as draws
from tests.vuids.render_passes import scenes as passes

from .scenes import COMPUTE, FRAGMENT, image_view
from .test_tiles import ATTACHABLE, TILES
from .work import DEVICE, GENERAL, everywhere, fill, new_set, prepared, use, whole

DISPATCH, PER_TILE = "vkCmdDispatch", ("vkCmdBeginPerTileExecutionQCOM", {})
TILE_SHADER = {"capabilities": "TileShadingQCOM", "extensions": "SPV_QCOM_tile_shading"}
BOUND = "OpDecorate %it DescriptorSet 0  OpDecorate %it Binding 0"


@rows(row("TileShadingQCOM-10700", instance=twin(TILES, {})), owners="RuntimeSpirv", device=DEVICE)
def test_fragments_in_tiles(gpu, owner, instance):
    draws.draw(gpu, "vkCmdDraw", code={FRAGMENT: spirv(FRAGMENT, version=(1, 4), **TILE_SHADER)}, instance=instance)


def tiled(gpu, as_object=False):
    if not as_object:
        return passes.rendering(gpu, **TILES)
    return gpu.in_render_pass(gpu.recording(), gpu.framebuffer(gpu.render_pass(**TILES)))


@rows(row("TileShadingQCOM-10700", inside=False), owners="RuntimeSpirv", device=DEVICE)
def test_dispatch_in_tiles(gpu, owner, inside=True):
    code = {COMPUTE: spirv(COMPUTE, version=(1, 4), **TILE_SHADER)}
    draws.draw(gpu, DISPATCH, [PER_TILE] * inside, code=code, commands=tiled(gpu) if inside else None)


@rows(
    row("tileSize-10705", rate=twin(2, 4), says="(2)"),
    row("tileSize-10705", rate=twin(1, 3), given={"as_object": True}),
    owners="RuntimeSpirv",
    device=DEVICE,
)
def test_tile_rate(gpu, owner, rate, as_object=False):
    code = {COMPUTE: spirv(COMPUTE, version=(1, 4), modes=f"TileShadingRateQCOM 1 1 {rate}", **TILE_SHADER)}
    draws.draw(gpu, draws.TILE_DISPATCH, [PER_TILE], code=code, commands=tiled(gpu, as_object))


def fetching(scalar, combined):
    kind = "%sampled" if combined else "%image"
    return TILE_SHADER | {
        "interface": "%it",
        "decorations": BOUND,
        "declarations": f"""%image = OpTypeImage {scalar} 2D 0 0 0 1 Unknown  %sampled = OpTypeSampledImage %image
            %pair = OpTypeVector %int 2  %origin = OpConstantNull %pair  %uvec4 = OpTypeVector %uint 4
            %pointer = OpTypePointer TileAttachmentQCOM {kind}  %it = OpVariable %pointer TileAttachmentQCOM""",
        "body": f"""%loaded = OpLoad {kind} %it  %plain = {"OpImage" if combined else "OpCopyObject"} %image %loaded
            %texel = OpImageFetch {"%uvec4" if scalar == "%uint" else "%vec4"} %plain %origin""",
    }


def needs(identifier, feature, **given):
    return row(identifier, device=twin(DEVICE, draws.device(f"tileShading{feature}Attachments")), given=given)


@rows(
    needs("OpTypeImage-10707", "Color"),
    needs("OpTypeImage-10708", "Depth", role="depth"),
    needs("OpTypeImage-10709", "Stencil", role="stencil"),
    needs("OpTypeImage-10710", "Input", role="input"),
    needs("OpTypeSampledImage-10711", "Sampled", kind=kinds.COMBINED),
    owners="RuntimeSpirv",
)
def test_tile_attachments(gpu, owner, role="color", kind=kinds.SAMPLED_IMAGE):
    if role in ("depth", "stencil"):
        image = gpu.bound_image(format=draws.DEPTH_FORMAT)
        aspect = vk.IMAGE_ASPECT_DEPTH_BIT if role == "depth" else vk.IMAGE_ASPECT_STENCIL_BIT
        view = gpu.image_view(image, subresourceRange__aspectMask=aspect)
        commands = passes.rendering(gpu, [], {"imageView": gpu.image_view(image)}, {}, **TILES)
    elif role == "input":
        view = image_view(gpu, {"usage": ATTACHABLE})
        render_pass = gpu.render_pass(
            pAttachments=[passes.attachment(initialLayout=GENERAL)],
            pSubpasses=[passes.subpass(colors=[], inputs=[0])],
            **TILES,
        )
        commands = gpu.in_render_pass(gpu.recording(), gpu.framebuffer(render_pass, pAttachments=[view]))
    else:
        view = image_view(gpu, {"usage": ATTACHABLE})
        commands = passes.rendering(gpu, [{"imageView": view}], **TILES)
    target = new_set(gpu, everywhere(kind))
    fill(gpu, target, kind, {"sampler": gpu.sampler(), "imageView": view, "imageLayout": GENERAL})
    source = fetching("%uint" if role == "stencil" else "%float", kind == kinds.COMBINED)
    scene = prepared(gpu, DISPATCH, source, target, commands=commands)
    scene.record(PER_TILE)
    scene.run()


EXCHANGE = "layout(binding = 0, r32f) uniform image2D it; void main() { imageAtomicExchange(it, ivec2(0), 1.0); }"
SPARSE = vk.IMAGE_CREATE_SPARSE_BINDING_BIT | vk.IMAGE_CREATE_SPARSE_RESIDENCY_BIT
ATOMIC = vk.FORMAT_FEATURE_2_STORAGE_IMAGE_ATOMIC_BIT


def allow_atomics(driver):
    driver.set_format_features(vk.FORMAT_R32_SFLOAT, add=ATOMIC)


WITH_ATOMICS = draws.device(steer=allow_atomics)
NOT_SPARSE = draws.device(*(f"sparseImageFloat32Atomic{each}" for each in ("s", "Add", "MinMax")), steer=allow_atomics)


@rows(
    row("None-06287", device=twin(WITH_ATOMICS, NOT_SPARSE)),
    row("None-06287", sparse=twin(False, True), given={"device": NOT_SPARSE}),
    owners="RuntimeSpirv",
)
def test_sparse_float_atomics(gpu, owner, sparse=True):
    info = {"format": vk.FORMAT_R32_SFLOAT, "usage": vk.IMAGE_USAGE_STORAGE_BIT}
    image = gpu.image(flags=SPARSE, **info) if sparse else gpu.bound_image(**info)
    use(gpu, DISPATCH, EXCHANGE, kinds.STORAGE_IMAGE, {"imageView": gpu.image_view(image), "imageLayout": GENERAL})


def loading_matrix(branches):
    load = "%matrix = OpCooperativeMatrixLoadKHR %matrix_type %start %zero %side"
    branch = """%is_zero = OpIEqual %bool %unknown %zero  OpSelectionMerge %end None
        OpBranchConditional %is_zero %then %end  %then = OpLabel  {}  OpBranch %end  %end = OpLabel"""
    return {
        "capabilities": ("Float16", "VulkanMemoryModel", "StorageBuffer16BitAccess", "CooperativeMatrixKHR"),
        "extensions": ("SPV_KHR_cooperative_matrix", "SPV_KHR_vulkan_memory_model"),
        "memory_model": "Logical Vulkan",
        "modes": "LocalSize 32 1 1",
        "interface": "%it",
        "decorations": f"""{BOUND}  OpDecorate %block Block  OpMemberDecorate %block 0 Offset 0
            OpDecorate %halves ArrayStride 2""",
        "declarations": """%half = OpTypeFloat 16  %halves = OpTypeRuntimeArray %half  %block = OpTypeStruct %halves
            %to_block = OpTypePointer StorageBuffer %block  %it = OpVariable %to_block StorageBuffer
            %to_half = OpTypePointer StorageBuffer %half  %side = OpConstant %uint 16  %scope = OpConstant %uint 3
            %matrix_type = OpTypeCooperativeMatrixKHR %half %scope %side %side %zero  %unknown = OpUndef %uint""",
        "body": f"%start = OpAccessChain %to_half %it %zero %zero  {branch.format(load) if branches else load}",
    }


@rows(
    row("OpCooperativeMatrix-12379", is_null=twin(False, True)),
    valid("behind a branch", branches=True),
    owners="RuntimeSpirv",
    device=DEVICE,
)
def test_matrix_in_null_descriptor(gpu, owner, is_null=True, branches=False):
    full = {"stage__flags": vk.PIPELINE_SHADER_STAGE_CREATE_REQUIRE_FULL_SUBGROUPS_BIT}
    use(gpu, DISPATCH, loading_matrix(branches), kinds.STORAGE, whole(0 if is_null else gpu.bound_buffer()), **full)
