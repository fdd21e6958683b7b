"""Views, samplers and buffers against what a shader does with them."""

from pyvalidation.vuids.knowledge import descriptor_kinds as kinds
from pyvalidation.vuids.knowledge.work import DirectDraw, MayBeProtected
from tests.support import MemoryType, row, rows, twin, valid, vk
from tests.vuids.draws import scenes as draws
from tests.vuids.resources.common import CLAMPED

from .work import (
    DEVICE,
    GENERAL,
    READ_UNIFORM,
    RUNS,
    bind,
    compiled,
    everywhere,
    fill,
    new_set,
    prepared,
    recorded_first,
    use,
    whole,
)

RICH, POOR = vk.FORMAT_R8G8_UNORM, vk.FORMAT_R8G8_SNORM
UINT, NO_ATOMICS, WIDE = vk.FORMAT_R32_UINT, vk.FORMAT_R16_UINT, vk.FORMAT_R64_UINT
DEPTH, NO_COMPARISON = vk.FORMAT_D32_SFLOAT, vk.FORMAT_D16_UNORM
RED, ALPHA = vk.FORMAT_R8_UNORM, vk.FORMAT_A8_UNORM
LINEAR, CUBIC = {"magFilter": vk.FILTER_LINEAR}, {"magFilter": vk.FILTER_CUBIC_EXT}
MIPS = {"mipmapMode": vk.SAMPLER_MIPMAP_MODE_LINEAR}
UNNORMALIZED = CLAMPED | {"unnormalizedCoordinates": True}
MINIMUM = {"pNext": [vk.SamplerReductionModeCreateInfo(reductionMode=vk.SAMPLER_REDUCTION_MODE_MIN)]}
RANGE_CLAMP = vk.SAMPLER_REDUCTION_MODE_WEIGHTED_AVERAGE_RANGECLAMP_QCOM
RANGE_CLAMPED = {"pNext": [vk.SamplerReductionModeCreateInfo(reductionMode=RANGE_CLAMP)]}
LINE = {"imageType": vk.IMAGE_TYPE_1D, "extent": (64, 1, 1)}
VOLUME = {"imageType": vk.IMAGE_TYPE_3D}
SPARSE = vk.IMAGE_CREATE_SPARSE_BINDING_BIT | vk.IMAGE_CREATE_SPARSE_RESIDENCY_BIT


def feature_bits(*names):
    return sum(getattr(vk, f"FORMAT_FEATURE_2_{name}_BIT") for name in names)


def steer(driver):
    filters = feature_bits(*(f"SAMPLED_IMAGE_FILTER_{each}" for each in ("LINEAR", "MINMAX", "CUBIC")))
    unformatted = feature_bits("STORAGE_READ_WITHOUT_FORMAT", "STORAGE_WRITE_WITHOUT_FORMAT")
    storage = feature_bits("STORAGE_IMAGE", "STORAGE_TEXEL_BUFFER", "SAMPLED_IMAGE")
    atomics = feature_bits("STORAGE_IMAGE_ATOMIC", "STORAGE_TEXEL_BUFFER_ATOMIC")
    comparison = feature_bits("SAMPLED_IMAGE_DEPTH_COMPARISON")
    for each in (RICH, RED, ALPHA):
        driver.set_format_features(each, add=storage | filters | unformatted)
    for each in (UINT, WIDE):
        driver.set_format_features(each, add=storage | atomics | unformatted)
    driver.set_format_features(POOR, add=storage, remove=filters | unformatted)
    driver.set_format_features(NO_ATOMICS, add=storage, remove=atomics)
    driver.set_format_features(DEPTH, add=comparison)
    driver.set_format_features(NO_COMPARISON, remove=comparison | filters)


def device(*without):
    return draws.device(*without, steer=steer)


FORMATS, PLAIN_CUBIC = device(), device("cubicRangeClamp", "selectableCubicWeights")
B_SPLINE = {"pNext": [vk.SamplerCubicWeightsCreateInfoQCOM(cubicWeights=vk.CUBIC_FILTER_WEIGHTS_B_SPLINE_QCOM)]}
EXTENSIONS = (
    "#extension GL_EXT_shader_image_load_formatted: require\n#extension GL_EXT_shader_image_int64: require\n"
    "#extension GL_EXT_shader_explicit_arithmetic_types_int64: require\n"
    "#extension GL_EXT_shader_atomic_int64: require\n"
)


def shader(declaration, statement, qualifier=""):
    wide = EXTENSIONS if "64" in declaration else EXTENSIONS.partition("\n")[0] + "\n"
    return f"{wide}layout(binding = 0{qualifier}) uniform {declaration} it; void main() {{ {statement}; }}"


PLAIN = shader("sampler2D", "textureLod(it, vec2(0), 0)")
SOLID = shader("sampler3D", "textureLod(it, vec3(0), 0)")
COMPARED = shader("sampler2DShadow", "textureLod(it, vec3(0), 0)")
LACKS = {"format": twin(RICH, POOR)}


def sampled_view(gpu, format=RICH, image=None, **view):
    made = gpu.bound_image(format=format, usage=vk.IMAGE_USAGE_SAMPLED_BIT, **image or {})
    return {"imageView": gpu.image_view(made, **view), "imageLayout": GENERAL}


@rows(
    row("magFilter-04553", **LACKS, given={"sampler": LINEAR}, says="FILTER_LINEAR_BIT"),
    row("mipmapMode-04770", **LACKS, given={"sampler": MIPS}),
    row("magFilter-09598", **LACKS, given={"sampler": LINEAR | MINIMUM}),
    row("mipmapMode-09599", **LACKS, given={"sampler": MIPS | MINIMUM}),
    row("None-02692", **LACKS, given={"sampler": CUBIC}),
    row("None-06479", format=twin(DEPTH, NO_COMPARISON), given={"source": COMPARED, "sampler": {"compareEnable": 1}}),
    row(
        "unnormalizedCoordinates-09635",
        subresourceRange__levelCount=2,
        given={"sampler": UNNORMALIZED, "image": {"mipLevels": 2}},
    ),
    row("None-08609", sampler=UNNORMALIZED, given={"source": SOLID, "image": VOLUME}),
    row("None-08610", sampler=UNNORMALIZED, given={"source": shader("sampler2D", "textureProjLod(it, vec3(1), 0)")}),
    row(
        "None-08611",
        sampler=UNNORMALIZED,
        given={"source": shader("sampler2D", "textureLodOffset(it, vec2(0), 0, ivec2(1))")},
    ),
    row("VUID-RuntimeSpirv-samples-08725", image={"samples": 4}, says="4 samples", owners="vkCmdDraw"),
    row(
        "VUID-RuntimeSpirv-samples-08726",
        image=twin({"samples": 4}, {}),
        given={"source": shader("sampler2DMS", "texelFetch(it, ivec2(0), 0)")},
        owners="vkCmdDraw",
    ),
    row("viewType-07752", image=VOLUME, says="dimension 2D"),
    row("format-07753", format=UINT, says="unsigned integers"),
    row(
        "flags-02696",
        sampler=twin(CLAMPED, {}),
        given={"image": {"flags": vk.IMAGE_CREATE_CORNER_SAMPLED_BIT_NV}},
    ),
    row("cubicRangeClamp-09212", sampler=twin(CUBIC, CUBIC | RANGE_CLAMPED), given={"device": PLAIN_CUBIC}),
    row("selectableCubicWeights-09214", sampler=twin(CUBIC, CUBIC | B_SPLINE), given={"device": PLAIN_CUBIC}),
    row(
        "filterCubic-02694", sampler=CUBIC, given={"source": shader("sampler1D", "textureLod(it, 0, 0)"), "image": LINE}
    ),
    row("filterCubicMinmax-02695", sampler=twin(CUBIC, CUBIC | MINIMUM), given={"source": SOLID, "image": VOLUME}),
    row("reductionMode-09213", sampler=twin(CUBIC | RANGE_CLAMPED, RANGE_CLAMPED)),
    row(
        "OpImageSampleWeightedQCOM-06978",
        sampler=twin(CLAMPED, CLAMPED | {"flags": vk.SAMPLER_CREATE_IMAGE_PROCESSING_BIT_QCOM}),
    ),
    row(
        "None-02693",
        sampler=CUBIC,
        given={"source": SOLID, "image": VOLUME, "device": device("VK_EXT_filter_cubic")},
    ),
    owners=RUNS,
    device=FORMATS,
)
def test_sampled(gpu, owner, source=PLAIN, sampler=None, **view):
    use(gpu, owner, source, kinds.COMBINED, sampled_view(gpu, **view) | {"sampler": gpu.sampler(**sampler or {})})


@rows(
    row("index-11450", registered=None),
    row("index-11450", registered=2, owners="vkCmdDraw"),
    row("index-11450", unregisters=True, owners="vkCmdDraw"),
    owners=RUNS,
    device=DEVICE,
)
def test_border_color(gpu, owner, registered=3, unregisters=False):
    color = vk.SamplerCustomBorderColorCreateInfoEXT(format=vk.FORMAT_R8G8B8A8_UNORM)
    chain = [color, vk.SamplerCustomBorderColorIndexCreateInfoEXT(index=3)]
    sampler = gpu.sampler(borderColor=vk.BORDER_COLOR_FLOAT_CUSTOM_EXT, pNext=chain)
    gpu.reusable = False  # a registration lasts as long as the device
    if registered is not None:
        index = gpu.pin(registered.to_bytes(4, "little"))
        gpu.vkRegisterCustomBorderColorEXT(pBorderColor=color, requestIndex=True, pIndex=index)
    if unregisters:
        gpu.vkUnregisterCustomBorderColorEXT(registered)
    held = sampled_view(gpu, vk.FORMAT_R8G8B8A8_UNORM) | {"sampler": sampler}
    use(gpu, owner, shader("sampler2D", "textureLod(it, vec2(0), 0)"), kinds.COMBINED, held)


APART = (
    "layout(binding = 0) uniform texture2D it; layout(%s) uniform sampler how;"
    "void main() { textureLod(sampler2D(it, how), vec2(0), 0); }"
)


@rows(
    row("magFilter-04553", **LACKS),
    row("magFilter-04553", **LACKS, given={"immutable": True}),
    row("magFilter-04553", **LACKS, given={"two_sets": True}),
    owners="vkCmdDispatch",
    device=FORMATS,
)
def test_separate_sampler(gpu, owner, format, immutable=False, two_sets=False):
    sampler = gpu.sampler(**LINEAR)
    of_sampler = everywhere(kinds.SAMPLER, binding=1, **{"pImmutableSamplers": [sampler]} if immutable else {})
    sets = [new_set(gpu, everywhere(kinds.SAMPLED_IMAGE), of_sampler) for _ in range(1 + two_sets)]
    fill(gpu, sets[0], kinds.SAMPLED_IMAGE, sampled_view(gpu, format))
    if not immutable:
        fill(gpu, sets[-1], kinds.SAMPLER, {"sampler": sampler}, dstBinding=1)
    prepared(gpu, owner, APART % f"set = {int(two_sets)}, binding = 1", *sets).run()


STENCIL = {"format": draws.DEPTH_FORMAT, "subresourceRange__aspectMask": vk.IMAGE_ASPECT_STENCIL_BIT}


@rows(
    valid("a fetch does not filter", source=shader("sampler2D", "texelFetch(it, ivec2(0), 0)"), format=POOR),
    valid("nor does a gather", source=shader("sampler2D", "textureGather(it, vec2(0))"), format=POOR),
    valid("a query reads no texel", source=shader("sampler2D", "textureSize(it, 0)"), format=UINT),
    valid("stencil", source=shader("usampler2D", "texelFetch(it, ivec2(0), 0)"), **STENCIL),
    device=FORMATS,
)
def test_not_filtered(gpu, source, **view):
    use(gpu, "vkCmdDispatch", source, kinds.COMBINED, sampled_view(gpu, **view) | {"sampler": gpu.sampler(**LINEAR)})


def storage_rows(texels, atomics, write, read, narrow, wide, sparse):
    name, at = ("imageBuffer", "0") if texels else ("image2D", "ivec2(0)")
    counter = shader(f"u{name}", f"imageAtomicAdd(it, {at}, 1u)", ", r32ui")
    wide_counter = shader(f"u64{name}", f"imageAtomicAdd(it, {at}, 1ul)", ", r64ui")
    no_sparse_atomics = device("sparseImageInt64Atomics")
    return (
        row(atomics, format=twin(UINT, NO_ATOMICS), given={"source": counter}),
        row(write, **LACKS, given={"source": shader(name, f"imageStore(it, {at}, vec4(0))")}),
        row(read, **LACKS, given={"source": shader(name, f"imageLoad(it, {at})")}),
        row(narrow, format=twin(UINT, WIDE), given={"source": counter}),
        row(wide, format=twin(WIDE, UINT), given={"source": wide_counter}),
        row(sparse, flags=SPARSE, given={"source": wide_counter, "format": WIDE, "device": no_sparse_atomics}),
    )


def short_write(dim):
    """GLSL always writes four components."""
    coordinate = "%zero" if dim == "Buffer" else "%origin"
    return {
        "interface": "%it",
        "capabilities": ("StorageImageWriteWithoutFormat", "ImageBuffer"),
        "decorations": "OpDecorate %it DescriptorSet 0  OpDecorate %it Binding 0  OpDecorate %it NonReadable",
        "declarations": f"""%image = OpTypeImage %float {dim} 0 0 0 2 Unknown  %texel = OpConstant %float 0
            %pointer = OpTypePointer UniformConstant %image  %it = OpVariable %pointer UniformConstant
            %uvec2 = OpTypeVector %uint 2  %origin = OpConstantNull %uvec2""",
        "body": f"%loaded = OpLoad %image %it  OpImageWrite %loaded {coordinate} %texel",
    }


@rows(
    *storage_rows(
        False,
        atomics="None-02691",
        write="OpTypeImage-07027",
        read="OpTypeImage-07028",
        narrow="SampledType-04470",
        wide="SampledType-04471",
        sparse="sparseImageInt64Atomics-04474",
    ),
    row("OpImageWrite-08795", format=twin(RED, RICH), given={"source": short_write("2D")}),
    row("OpImageWrite-08796", format=twin(RED, ALPHA), given={"source": short_write("2D")}),
    owners=RUNS,
    device=FORMATS,
)
def test_storage_image(gpu, owner, source, format, flags=0):
    image = (gpu.image if flags else gpu.bound_image)(format=format, usage=vk.IMAGE_USAGE_STORAGE_BIT, flags=flags)
    use(gpu, owner, source, kinds.STORAGE_IMAGE, {"imageView": gpu.image_view(image), "imageLayout": GENERAL})


@rows(
    *storage_rows(
        True,
        atomics="None-07888",
        write="OpTypeImage-07029",
        read="OpTypeImage-07030",
        narrow="SampledType-04472",
        wide="SampledType-04473",
        sparse="sparseImageInt64Atomics-04475",
    ),
    row("OpImageWrite-04469", format=twin(RED, RICH), given={"source": short_write("Buffer")}),
    owners=RUNS,
    device=FORMATS,
)
def test_texel_buffer(gpu, owner, source, format, flags=0):
    buffer = (gpu.buffer if flags else gpu.bound_buffer)(flags=flags)
    use(gpu, owner, source, kinds.STORAGE_TEXELS, gpu.buffer_view(buffer, format=format))


FRAGILE = draws.device("robustBufferAccess", "robustBufferAccess2", "pipelineRobustness")
BLOCK = "layout(binding = 0) %s Block { vec4 first; float second; } it; void main() { %s float x = it.second; }"
SHORT = {"size": twin(20, 16)}
OF_UNIFORM = {"kind": kinds.UNIFORM, "source": BLOCK % ("uniform", "")}
OF_STORAGE = {"kind": kinds.STORAGE, "source": BLOCK % ("readonly buffer", "")}


@rows(
    row("uniformBuffers-06935", **SHORT, given=OF_UNIFORM, says="offset 16"),
    row("storageBuffers-06936", **SHORT, given=OF_STORAGE),
    owners=RUNS,
    device=FRAGILE,
)
def test_range(gpu, owner, kind, source, size):
    use(gpu, owner, source, kind, {"buffer": gpu.bound_buffer(), "range": size})


@rows(
    row("None-08612", **SHORT, given=OF_UNIFORM),
    row("None-08613", **SHORT, given=OF_STORAGE),
    owners=[*draws.DRAWS, *draws.DISPATCHES],
    device=FRAGILE,
)
def test_range_of_objects(gpu, owner, kind, source, size):
    use(gpu, owner, source, kind, {"buffer": gpu.bound_buffer(), "range": size}, objects=True)


@rows(
    valid("robust", source=OF_UNIFORM["source"], device=DEVICE),
    valid("behind a condition", source=BLOCK % ("uniform", "if (it.first.x > 0)"), device=FRAGILE),
)
def test_short_range(gpu, source):
    use(gpu, "vkCmdDispatch", source, kinds.UNIFORM, {"buffer": gpu.bound_buffer(), "range": 16})


def buffer_that(gpu, protected):
    if protected:
        usage = vk.BUFFER_USAGE_UNIFORM_BUFFER_BIT | vk.BUFFER_USAGE_STORAGE_BUFFER_BIT
        return gpu.bound_buffer(MemoryType.PROTECTED, flags=vk.BUFFER_CREATE_PROTECTED_BIT, usage=usage)
    return gpu.bound_buffer()


FAULTING = draws.device(protectedNoFault=False)
STORE = "layout(binding = 0) buffer Out { float value; } it; void main() { it.value = 1; }"


@rows(row("commandBuffer-02707", protected=True), owners=RUNS, device=FAULTING)
def test_protected_resource(gpu, owner, protected=False):
    use(gpu, owner, READ_UNIFORM, kinds.UNIFORM, whole(buffer_that(gpu, protected)))


MAY_BE_PROTECTED = draws.names(MayBeProtected)


@rows(row("commandBuffer-02712", protected=False), owners=MAY_BE_PROTECTED, device=FAULTING)
def test_protected_work(gpu, owner, protected=True):
    use(gpu, owner, STORE, kinds.STORAGE, whole(buffer_that(gpu, protected)), protected=True)


@rows(row("commandBuffer-02713", protected=True), owners=draws.names(DirectDraw), device=FAULTING)
def test_protected_vertices(gpu, owner, protected=False):
    target = new_set(gpu, everywhere(kinds.STORAGE))
    fill(gpu, target, kinds.STORAGE, whole(buffer_that(gpu, protected)))
    layout, code = gpu.pipeline_layout(target.layout), {draws.VERTEX: compiled(draws.VERTEX, STORE)}
    work = draws.Scene(gpu, owner, layout=layout, code=code, protected=protected)
    bind(work, layout, target)
    work.run()


@rows(row("commandBuffer-10746", bound=False), owners=RUNS, device=DEVICE)
def test_tile_memory(gpu, owner, bound=True):
    buffer = gpu.buffer(usage=vk.BUFFER_USAGE_UNIFORM_BUFFER_BIT | vk.BUFFER_USAGE_TILE_MEMORY_BIT_QCOM)
    memory = gpu.memory(buffer, MemoryType.TILE)
    gpu.bind(buffer, memory)
    with recorded_first(
        gpu, lambda commands: gpu.vkCmdBindTileMemoryQCOM(commands, {"memory": memory} if bound else None)
    ):
        use(gpu, owner, READ_UNIFORM, kinds.UNIFORM, whole(buffer))
