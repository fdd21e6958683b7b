from tests.support import row, rows, valid
from tests.vuids.pipelines.scenes import (
    EARLY,
    GRAPHICS_INFO,
    HEAPS,
    INPUT,
    MESH,
    MUST_NOT_COMPILE,
    OUTPUT,
    SHADING,
    VERTEX,
    demanded,
    flag,
    graphics,
    identified,
    inherited,
    link,
    part,
)

RETAIN, OPTIMIZE = flag("RETAIN_LINK_TIME_OPTIMIZATION_INFO_BIT_EXT"), flag("LINK_TIME_OPTIMIZATION_BIT_EXT")
BUFFERS, CAPTURE = flag("DESCRIPTOR_BUFFER_BIT_EXT"), flag("CAPTURE_INTERNAL_REPRESENTATIONS_BIT_KHR")
UNPROTECTED, PROTECTED = flag("NO_PROTECTED_ACCESS_BIT"), flag("PROTECTED_ACCESS_ONLY_BIT")


@rows(
    demanded("flags-06609", OPTIMIZE, RETAIN),
    demanded("flags-06610", RETAIN),
    demanded("flags-10191", flag("EXECUTION_GRAPH_BIT_AMDX")),
    demanded("pLibraries-11594", flag("OPACITY_MICROMAP_DISALLOW_MIXED_SPECIAL_INDEX_BIT_KHR")),
    demanded("flags-11273", HEAPS),
    inherited("flags-11274", HEAPS),
    demanded("flags-12355", BUFFERS),
    inherited("flags-12356", BUFFERS),
    demanded("flags-12357", UNPROTECTED),
    inherited("flags-12358", UNPROTECTED),
    demanded("flags-12359", PROTECTED),
    inherited("flags-12360", PROTECTED),
    demanded("flags-06645", CAPTURE),
    inherited("pLibraries-06647", CAPTURE),
    owners=GRAPHICS_INFO,
)
def test_flags(gpu, owner, flags, theirs):
    part(gpu, INPUT, [part(gpu, OUTPUT, flags=theirs)], flags=flags)


@rows(row("pLibraries-06646", second=0), owners=GRAPHICS_INFO)
def test_capturing_libraries(gpu, owner, second=CAPTURE):
    link(gpu, part(gpu, INPUT | EARLY, flags=CAPTURE), part(gpu, SHADING | OUTPUT, flags=second))


DISCARDS = {"pRasterizationState__rasterizerDiscardEnable": True}


@rows(
    row("flags-08901", parts=[INPUT, SHADING, OUTPUT]),
    row("flags-08899", parts=[EARLY, SHADING, OUTPUT]),
    valid("meshes", parts=[EARLY, SHADING, OUTPUT], stages=[MESH]),
    row("flags-08909", parts=[INPUT, EARLY, SHADING]),
    row("flags-08909", dynamic=["RASTERIZER_DISCARD_ENABLE"], given={"parts": [INPUT, EARLY]} | DISCARDS),
    row("pLibraries-06611", parts=[INPUT, INPUT | EARLY, SHADING, OUTPUT]),
    row("pLibraries-06611", own=OUTPUT),
    row("flags-06608", is_library=True, given={"without": "shaderMeshEnqueue"}),
    owners=GRAPHICS_INFO,
)
def test_subsets(gpu, owner, parts=(INPUT, EARLY, SHADING, OUTPUT), own=0, is_library=False, **early):
    libraries = [part(gpu, subsets, **early if subsets & EARLY else {}) for subsets in parts]
    part(gpu, own, libraries, is_library=is_library)


@rows(
    row("graphicsPipelineLibrary-06606", without=("graphicsPipelineLibrary", "shaderMeshEnqueue")),
    owners=GRAPHICS_INFO,
)
def test_feature(gpu, owner):
    part(gpu, INPUT)


@rows(
    row("pLibraries-03381", whole=True),
    row("pLibraries-06855", flags=0),
    owners="VkPipelineLibraryCreateInfoKHR",
)
def test_linked(gpu, owner, whole=False, flags=MUST_NOT_COMPILE):
    early = part(gpu, INPUT | EARLY, pStages=[identified(VERTEX)], flags=MUST_NOT_COMPILE, **DISCARDS)
    link(gpu, graphics(gpu) if whole else part(gpu, 0, [early], flags=MUST_NOT_COMPILE), flags=flags)
