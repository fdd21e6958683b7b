from tests.support import row, rows, twin, valid, vk
from tests.vuids.pipelines.scenes import (
    EARLY,
    FRAGMENT,
    GRAPHICS_INFO,
    INPUT,
    OUTPUT,
    SHADING,
    VERTEX,
    flag,
    link,
    part,
    render_pass,
)

INDEPENDENT = vk.PIPELINE_LAYOUT_CREATE_INDEPENDENT_SETS_BIT_EXT


def clash(with_a_library, among_libraries, subsets, first, second, **both):
    """`first` and `second` are changes to the two parts, or twins of such."""
    sides = {"first": first, "second": second}
    changes = {name: side for name, side in sides.items() if isinstance(side, twin)}
    given = {name: side for name, side in sides.items() if name not in changes} | {"subsets": subsets} | both
    yield row(with_a_library, **changes, given=given)
    yield row(among_libraries, **changes, given=given | {"own": False})


def join(gpu, subsets, first, second, own=True):
    first, second = (
        {key: value(gpu) if callable(value) else value for key, value in side.items()} for side in (first, second)
    )
    library = part(gpu, subsets[1], **second)
    if own:
        part(gpu, subsets[0], [library], **first)
    else:
        part(gpu, 0, [part(gpu, subsets[0], **first), library])


def two_subpasses(gpu):
    return gpu.render_pass(pSubpasses=[{"pColorAttachments": [{"layout": vk.IMAGE_LAYOUT_GENERAL}]}] * 2)


def per_view(attributes, x_only):
    chained = vk.MultiviewPerViewAttributesInfoNVX(perViewAttributes=attributes, perViewAttributesPositionXOnly=x_only)
    return {"formats": {}, "chain": [chained]}


def rate(width):
    return {"chain": [vk.PipelineFragmentShadingRateStateCreateInfoKHR(fragmentSize=(width, 1))]}


def resolves(custom):
    resolve = vk.CustomResolveCreateInfoEXT(customResolve=custom, pColorAttachmentFormats=[vk.FORMAT_R8G8B8A8_UNORM])
    return {"formats": {}, "chain": [resolve]}


SHADERS, FRAGMENTS, REVERSED = (EARLY, SHADING), (SHADING, OUTPUT), (OUTPUT, SHADING)
RENDERING, TWO = {"formats": {}}, {"renderPass": two_subpasses}
FOUR = RENDERING | {"pMultisampleState__rasterizationSamples": 4}
NO_SAMPLES = RENDERING | {"pMultisampleState": None}
SHADES = RENDERING | {"pMultisampleState__sampleShadingEnable": True}


@rows(
    *clash(
        "renderpass-06624",
        "pLibraries-06628",
        SHADERS,
        {},
        twin({}, {"renderPass": lambda gpu: render_pass(gpu, depth=1)}),
    ),
    *clash("renderpass-06624", "pLibraries-06628", FRAGMENTS, {}, twin({}, RENDERING)),
    *clash("renderpass-06625", "pLibraries-06628", SHADERS, RENDERING, twin(RENDERING, {})),
    *clash("flags-06684", "pLibraries-06623", SHADERS, TWO, twin(TWO, TWO | {"subpass": 1})),
    *clash("flags-06626", "pLibraries-06627", SHADERS, RENDERING, twin(RENDERING, {"formats": {"viewMask": 1}})),
    valid("the output has no views", subsets=FRAGMENTS, first={"formats": {"viewMask": 1}}, second=RENDERING),
    *clash("flags-06596", "pLibraries-06597", SHADERS, per_view(1, 0), twin(per_view(1, 0), RENDERING)),
    *clash("flags-06598", "pLibraries-06599", SHADERS, per_view(1, 0), twin(per_view(1, 0), per_view(1, 1))),
    *clash("flags-06638", "pLibraries-06639", SHADERS, rate(2), twin(rate(2), {})),
    *clash("flags-11856", "customResolve-11858", FRAGMENTS, resolves(1), twin(resolves(1), resolves(0))),
    *clash("flags-11857", "customResolve-11859", FRAGMENTS, RENDERING, twin(resolves(0), resolves(1))),
    *clash("flags-06633", "pLibraries-06635", FRAGMENTS, FOUR, twin(FOUR, RENDERING)),
    *clash("pLibraries-06634", "pLibraries-06635", REVERSED, FOUR, twin(FOUR, RENDERING)),
    *clash("pLibraries-09567", "pLibraries-06636", FRAGMENTS, NO_SAMPLES, twin(FOUR, SHADES)),
    *clash("flags-06637", "pLibraries-06636", REVERSED, twin(FOUR, SHADES), NO_SAMPLES),
    owners=GRAPHICS_INFO,
)
def test_parts_agree(gpu, owner, **sides):
    join(gpu, **sides)


def layout(*sets, flags=0, push=()):
    """Each set is the stages of its one binding, or None to leave it out."""

    def make(gpu):
        made = [gpu.set_layout(pBindings__0__stageFlags=stages) if stages else 0 for stages in sets]
        return gpu.pipeline_layout(*made, flags=flags, pPushConstantRanges=list(push))

    return {"layout": make}


def independent(*sets, push=()):
    return layout(*sets, flags=INDEPENDENT, push=push)


BOTH = VERTEX | FRAGMENT
SHORT, LONG = [(BOTH, 0, 4)], [(BOTH, 0, 8)]


@rows(
    *clash("flags-06612", "pLibraries-06613", SHADERS, layout(BOTH), twin(layout(BOTH), layout(FRAGMENT))),
    *clash("flags-06612", "pLibraries-06613", SHADERS, layout(BOTH), twin(layout(BOTH), layout(BOTH, BOTH))),
    *clash("flags-06614", "pLibraries-06615", SHADERS, independent(BOTH), twin(independent(BOTH), layout(BOTH))),
    *clash(
        "flags-06616", "pLibraries-06617", SHADERS, independent(BOTH), twin(independent(BOTH), independent(FRAGMENT))
    ),
    *clash(
        "flags-06620",
        "pLibraries-06621",
        SHADERS,
        independent(push=SHORT),
        twin(independent(push=SHORT), independent(push=LONG)),
    ),
    *clash(
        "flags-06679", "pLibraries-06681", SHADERS, twin(layout(BOTH), layout(None)), twin(layout(BOTH), layout(None))
    ),
    *clash(
        "flags-06756", "pLibraries-06758", SHADERS, independent(None), twin(independent(FRAGMENT), independent(BOTH))
    ),
    *clash("flags-06757", "pLibraries-06758", SHADERS, twin(independent(VERTEX), independent(BOTH)), independent(None)),
    owners=GRAPHICS_INFO,
)
def test_layouts_agree(gpu, owner, **sides):
    join(gpu, **sides)


def made(changes):
    return changes["layout"]


OPTIMIZED = {"flags": flag("LINK_TIME_OPTIMIZATION_BIT_EXT")}
HALVES = {"early": made(independent(VERTEX, None)), "late": made(independent(None, FRAGMENT))}
WHOLE = {"early": made(layout(BOTH)), "late": made(layout(BOTH))}


@rows(
    row("layout-07827", final=twin(made(layout(BOTH)), made(layout(VERTEX))), given=WHOLE),
    row("layout-07827", final=twin(made(layout(BOTH)), 0), given=WHOLE),
    row("flags-06730", final=twin(made(independent(VERTEX, FRAGMENT)), made(layout(VERTEX, FRAGMENT))), given=HALVES),
    row("flags-06729", final=twin(made(layout(VERTEX, FRAGMENT)), made(layout(VERTEX))), given=HALVES | OPTIMIZED),
    owners=GRAPHICS_INFO,
)
def test_final_layout(gpu, owner, early, late, final, flags=0):
    retain = flag("RETAIN_LINK_TIME_OPTIMIZATION_INFO_BIT_EXT")
    libraries = (
        part(gpu, INPUT | EARLY, layout=early, flags=retain),
        part(gpu, SHADING | OUTPUT, layout=late, flags=retain),
    )
    gpu.destroy(early)
    gpu.destroy(late)
    link(gpu, *libraries, layout=final, flags=flags)


@rows(
    row("flags-06682", subsets=EARLY | SHADING),
    row("flags-06683", pRasterizationState__rasterizerDiscardEnable=True),
    owners=GRAPHICS_INFO,
)
def test_set_left_out(gpu, owner, subsets=EARLY, **changes):
    part(gpu, subsets, layout=made(independent(VERTEX, None))(gpu), **changes)
