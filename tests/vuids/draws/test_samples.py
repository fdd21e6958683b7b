from tests.support import row, rows, twin, valid, vk
from tests.support.shaders import glsl
from tests.vuids.render_passes.scenes import to_single

from .scenes import DEPTH, DEPTH_FORMAT, DEVICE, DRAWS, FRAGMENT, VERTEX, device, draw
from .settings import SET, locations

UNMIXED = device(
    "VK_AMD_mixed_attachment_samples", "VK_NV_framebuffer_mixed_samples", "multisampledRenderToSingleSampled"
)
FOUR = {"image": {"samples": 4}}
DEPTH_FOUR = {"image": {"format": DEPTH_FORMAT, "samples": 4}}
SINGLE = {"image": {"flags": vk.IMAGE_CREATE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_BIT_EXT}}
TO_SINGLE = {"colors": [SINGLE | {"resolveMode": vk.RESOLVE_MODE_AVERAGE_BIT}], "instance": {"pNext": [to_single()]}}
MOVABLE = {"image": {"format": DEPTH_FORMAT, "flags": vk.IMAGE_CREATE_SAMPLE_LOCATIONS_COMPATIBLE_DEPTH_BIT_EXT}}
LOCATING = {"SAMPLE_LOCATIONS_ENABLE_EXT": 1, "SAMPLE_LOCATIONS_EXT": SET}
COUNTS = [vk.AttachmentSampleCountInfoAMD(pColorAttachmentSamples=[1], depthStencilAttachmentSamples=1)]
MIXED = {"RASTERIZATION_SAMPLES_EXT": 4, "depth": DEPTH_FOUR, "without": "coverageReductionMode"}
FEEDING = "layout(location = 0) out vec4 a; void main() { a = vec4(0); }"
AT_SAMPLE = "layout(location = 0) in vec4 a; layout(location = 0) out vec4 b; void main() { b = %s; }"


def static_locations(**changes):
    state = vk.PipelineSampleLocationsStateCreateInfoEXT(
        sampleLocationsEnable=1, sampleLocationsInfo=locations(**changes)
    )
    return [state]


STATICALLY_LOCATING = {"pMultisampleState__pNext": static_locations()}


def other_locations(identifier, given=(), **changes):
    return row(identifier, SAMPLE_LOCATIONS_EXT=(locations(**changes),), given=LOCATING | dict(given))


def other_static_locations(identifier, **changes):
    chains = twin(static_locations(), static_locations(**changes))
    return row(identifier, pMultisampleState__pNext=chains, given={"RASTERIZATION_SAMPLES_EXT": 1})


def interpolating(expression):
    return lambda gpu: {FRAGMENT: glsl(FRAGMENT, AT_SAMPLE % expression), VERTEX: glsl(VERTEX, FEEDING)}


@rows(
    row("colorAttachmentCount-06185", colors=[FOUR], given={"chain": COUNTS}),
    row("pDepthAttachment-06186", depth=twin(DEPTH, DEPTH_FOUR), given={"chain": COUNTS}),
    row("pStencilAttachment-06187", stencil=twin(DEPTH, DEPTH_FOUR), given={"chain": COUNTS}),
    row("pNext-07935", pMultisampleState__rasterizationSamples=twin(4, 2), given=TO_SINGLE),
    row("None-09211", RASTERIZATION_SAMPLES_EXT=twin(4, 2), given=TO_SINGLE),
    row(
        "samples-07472", SAMPLE_MASK_EXT=twin((4, [15]), (2, [3])),
        given={"colors": [FOUR], "pMultisampleState__rasterizationSamples": 4},
    ),
    row(
        "samples-07473", SAMPLE_MASK_EXT=twin((4, [15]), (2, [3])),
        given={"colors": [FOUR], "RASTERIZATION_SAMPLES_EXT": 4},
    ),
    row("rasterizationSamples-07471", RASTERIZATION_SAMPLES_EXT=twin(8, 16), given={"colors": []}),
    row("rasterizationSamples-07489", RASTERIZATION_SAMPLES_EXT=2, given=MIXED | {"DEPTH_TEST_ENABLE": 1}),
    row("coverageReductionMode-07491", RASTERIZATION_SAMPLES_EXT=twin(1, 4), says="4 rasterization, 1 colour"),
    row("rasterizationSamples-07494", pMultisampleState__sampleShadingEnable=1, given=MIXED),
    row(
        "coverageModulationTableEnable-07488", COVERAGE_MODULATION_TABLE_NV=twin(([1.0] * 4,), ([1.0] * 2,)),
        given=MIXED | {"COVERAGE_MODULATION_TABLE_ENABLE_NV": 1},
    ),
    other_locations("sampleLocationsPerPixel-07482", samples=2),
    other_locations("sampleLocationsPerPixel-07483", {"RASTERIZATION_SAMPLES_EXT": 1}, samples=2),
    other_locations("sampleLocationsEnable-07485", width=3),
    other_locations("sampleLocationsEnable-07486", height=3),
    other_static_locations("sampleLocationsEnable-07936", width=3),
    other_static_locations("sampleLocationsEnable-07937", height=3),
    other_static_locations("sampleLocationsEnable-07938", samples=2),
    row("sampleLocationsEnable-07484", depth=twin(MOVABLE, DEPTH), given=LOCATING),
    row("sampleLocationsEnable-02689", depth=twin(MOVABLE, DEPTH), given=STATICALLY_LOCATING),
    row(
        "sampleLocationsEnable-07487", code=twin(interpolating("a"), interpolating("interpolateAtSample(a, 0)")),
        given=LOCATING | {"objects": True},
    ),
    owners=DRAWS,
    device=DEVICE,
)  # fmt: skip
def test_samples(gpu, owner, **changes):
    draw(gpu, owner, **changes)


@rows(
    row("multisampledRenderToSingleSampled-07285", colors=[FOUR]),
    row("multisampledRenderToSingleSampled-07286", depth=twin(DEPTH, DEPTH_FOUR), given={"colors": []}),
    row("multisampledRenderToSingleSampled-07287", stencil=twin(DEPTH, DEPTH_FOUR), given={"colors": []}),
    row("None-08644", RASTERIZATION_SAMPLES_EXT=twin(1, 4)),
    valid("nothing is rasterized", colors=[FOUR], RASTERIZER_DISCARD_ENABLE=1, owners="vkCmdDraw"),
    owners=DRAWS,
    device=UNMIXED,
)
def test_samples_of_attachments(gpu, owner, **changes):
    draw(gpu, owner, **changes)
