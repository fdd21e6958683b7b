from tests.support import row, rows, twin, vk
from tests.support.builders import COLOR_FORMAT
from tests.support.shaders import spirv

from .scenes import DENSITY_DRAWS, DEPTH_FORMAT, DEVICE, DRAWS, FRAGMENT, Scene, device, draw, writing
from .settings import SET

BGRA, OTHER_DEPTH, UNDEFINED = vk.FORMAT_B8G8R8A8_UNORM, vk.FORMAT_D32_SFLOAT_S8_UINT, vk.FORMAT_UNDEFINED
CUSTOM = vk.RESOLVE_MODE_CUSTOM_BIT_EXT
COLOR = {"image": {"samples": 4}, "resolve": {}, "resolveMode": CUSTOM}
DEPTH = {"image": {"format": DEPTH_FORMAT, "samples": 4}, "resolve": {"format": DEPTH_FORMAT}, "resolveMode": CUSTOM}
EXACT = {"device": device("dynamicRenderingUnusedAttachments")}
WITH_DEPTH, WITH_STENCIL = {"depth": DEPTH}, {"stencil": DEPTH}
UNRESOLVED = {"image": DEPTH["image"]}
ONLY = {"colors": [], "resolved": []}


@rows(
    row("customResolve-11524", resolves=False),
    row("customResolve-11525", begun=False),
    row("dynamicRenderingUnusedAttachments-11864", resolved=[BGRA]),
    row("dynamicRenderingUnusedAttachments-11867", resolved_depth=twin(UNDEFINED, OTHER_DEPTH), given=WITH_DEPTH),
    row("dynamicRenderingUnusedAttachments-11870", resolved_stencil=twin(UNDEFINED, OTHER_DEPTH), given=WITH_STENCIL),
    row("pColorAttachments-11539", resolved=[UNDEFINED], given={"code": writing(0)}),
    row("pDepthAttachment-11540", DEPTH_TEST_ENABLE=twin(0, 1), given=WITH_DEPTH),
    row("pStencilAttachment-11860", STENCIL_TEST_ENABLE=twin(0, 1), given=WITH_STENCIL),
    row("colorAttachmentCount-11871", samples=4),
    row("pDepthAttachment-11872", samples=4, given=ONLY | WITH_DEPTH),
    row("pStencilAttachment-11873", samples=4, given=ONLY | WITH_STENCIL),
    row("None-11522", chain=[], given=EXACT | {"begun": False, "resolves": False, "samples": 4}),
    row("None-11523", instance={}, given=EXACT | ONLY | {"begun": False, "resolves": False}),
    row("None-11862", resolved=[BGRA], given=EXACT),
    row(
        "None-11863",
        resolved=twin([COLOR_FORMAT, UNDEFINED], [COLOR_FORMAT] * 2),
        given=EXACT | {"colors": [COLOR, {"image": {"samples": 4}}]},
    ),
    row("None-11865", resolved_depth=DEPTH_FORMAT, given=EXACT | {"depth": UNRESOLVED}),
    row("None-11866", resolved_depth=twin(DEPTH_FORMAT, OTHER_DEPTH), given=EXACT | WITH_DEPTH),
    row("None-11868", resolved_stencil=DEPTH_FORMAT, given=EXACT | {"stencil": UNRESOLVED}),
    row("None-11869", resolved_stencil=twin(DEPTH_FORMAT, OTHER_DEPTH), given=EXACT | WITH_STENCIL),
    owners=DRAWS,
    device=DEVICE,
)
def test_custom_resolve(
    gpu, owner, begun=True, resolves=True, resolved=(COLOR_FORMAT,), resolved_depth=UNDEFINED,
    resolved_stencil=UNDEFINED, samples=1, **changes,
):  # fmt: skip
    formats = {"depthAttachmentFormat": resolved_depth, "stencilAttachmentFormat": resolved_stencil}
    info = vk.CustomResolveCreateInfoEXT(customResolve=resolves, pColorAttachmentFormats=list(resolved), **formats)
    usual = {"colors": [COLOR], "instance": {"flags": vk.RENDERING_CUSTOM_RESOLVE_BIT_EXT}, "chain": [info]}
    then = [("vkCmdBeginCustomResolveEXT",)] * begun
    draw(gpu, owner, then, pMultisampleState__rasterizationSamples=samples, **usual | changes)


NO_DENSITY = {"owners": "vkCmdExecuteGeneratedCommandsEXT", "also": "indirectCommandsLayout-11056"}


@rows(
    row("customResolve-11529", resolves=False),
    row("customResolve-11530", begun=False),
    row("customResolve-11529", density=twin(None, {}), given={"resolves": False}, **NO_DENSITY),
    row("customResolve-11530", density=twin(None, {}), given={"begun": False}, **NO_DENSITY),
    owners=DENSITY_DRAWS,
    device=device(enable=("fragmentDensityMap",)),
)
def test_custom_resolve_by_a_shader_object(gpu, owner, begun=True, resolves=True, density=()):
    fragment = {"pNext": [vk.CustomResolveCreateInfoEXT(customResolve=resolves)]}
    fragment["flags"] = vk.SHADER_CREATE_FRAGMENT_DENSITY_MAP_ATTACHMENT_BIT_EXT
    instance = {"flags": vk.RENDERING_CUSTOM_RESOLVE_BIT_EXT} | ({} if density is None else {"density": {}})
    scene = Scene(gpu, owner, objects={FRAGMENT: fragment}, colors=[COLOR], instance=instance)
    scene.record(*[("vkCmdBeginCustomResolveEXT",)] * begun)
    scene.run()


EXTERNAL = {
    "image": None,
    "resolve": {"external": 7},
    "resolveMode": vk.RESOLVE_MODE_EXTERNAL_FORMAT_DOWNSAMPLE_BIT_ANDROID,
}
REPLACING = {FRAGMENT: spirv(FRAGMENT, modes=["OriginUpperLeft", "DepthReplacing"])}


@rows(
    row("colorAttachmentCount-09362", number=8),
    row("None-09364", COLOR_BLEND_ENABLE_EXT=twin((0, [0]), (0, [1]))),
    row("None-09365", RASTERIZATION_SAMPLES_EXT=twin(1, 4)),
    row("None-09368", FRAGMENT_SHADING_RATE_KHR=twin(SET, ({"width": 2, "height": 1}, [0, 0]))),
    row("None-09369", FRAGMENT_SHADING_RATE_KHR=twin(SET, ({"width": 1, "height": 2}, [0, 0]))),
    row("colorAttachmentCount-09372", code=REPLACING, given={"objects": True}),
    owners=DRAWS,
    device=device(nullColorAttachmentWithExternalFormatResolve=1),
)
def test_external_format(gpu, owner, number=7, **changes):
    draw(gpu, owner, colors=[EXTERNAL], chain=[vk.ExternalFormatANDROID(externalFormat=number)], **changes)
