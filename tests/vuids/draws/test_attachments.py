from tests.support import row, rows, twin, valid, vk
from tests.support.builders import COLOR_FORMAT
from tests.support.shaders import spirv
from tests.vuids.render_passes import scenes as passes

from .scenes import DENSITY_DRAWS, DEPTH, DEPTH_FORMAT, DEVICE, DRAWS, FRAGMENT, VERTEX, Scene, device, draw, writing

BGRA, OTHER_DEPTH, UNDEFINED = vk.FORMAT_B8G8R8A8_UNORM, vk.FORMAT_D32_SFLOAT_S8_UINT, vk.FORMAT_UNDEFINED
DENSITIES = device(enable=("fragmentDensityMap",))
DITHERED = vk.PIPELINE_CREATE_2_ENABLE_LEGACY_DITHERING_BIT_EXT
DITHERING = {"flags": vk.RENDERING_ENABLE_LEGACY_DITHERING_BIT_EXT}
SECONDARIES = vk.RENDERING_CONTENTS_SECONDARY_COMMAND_BUFFERS_BIT
REGIONS = {"instance": {"flags": vk.RENDERING_FRAGMENT_REGION_BIT_EXT}, "pMultisampleState__sampleShadingEnable": 1}


def colors(*formats):
    return {"pColorAttachmentFormats": list(formats)}


def depth(vk_format):
    return {"depthAttachmentFormat": vk_format}


def stencil(vk_format):
    return {"stencilAttachmentFormat": vk_format}


def layered(count):
    return [vk.PipelineFragmentDensityMapLayeredCreateInfoVALVE(maxFragmentDensityMapLayers=count)]


@rows(
    row("colorAttachmentCount-06179", formats=colors(COLOR_FORMAT, COLOR_FORMAT)),
    row("dynamicRenderingUnusedAttachments-08910", formats=colors(BGRA), says="VK_FORMAT_B8G8R8A8_UNORM"),
    row("dynamicRenderingUnusedAttachments-08912", formats=colors(COLOR_FORMAT), given={"colors": [{"image": None}]}),
    row("dynamicRenderingUnusedAttachments-08913", formats=depth(DEPTH_FORMAT), given={"depth": {"image": None}}),
    row("dynamicRenderingUnusedAttachments-08914", formats=depth(UNDEFINED), given={"depth": DEPTH}),
    row("dynamicRenderingUnusedAttachments-08916", formats=stencil(DEPTH_FORMAT), given={"stencil": {"image": None}}),
    row("dynamicRenderingUnusedAttachments-08917", formats=stencil(OTHER_DEPTH), given={"stencil": DEPTH}),
    valid("no slot for depth", formats=depth(DEPTH_FORMAT), owners="vkCmdDraw"),
    valid(
        "it discards",
        stages=[VERTEX],
        formats=colors(),
        pRasterizationState__rasterizerDiscardEnable=1,
        owners="vkCmdDraw",
    ),
    owners=DRAWS,
    device=device("dynamicRenderingUnusedAttachments"),
)
def test_exact_formats(gpu, owner, **changes):
    draw(gpu, owner, **changes)


@rows(
    row("viewMask-06178", formats={"viewMask": 1}),
    row("dynamicRenderingUnusedAttachments-08911", formats=twin(colors(UNDEFINED, BGRA), colors(BGRA))),
    row(
        "dynamicRenderingUnusedAttachments-08915",
        formats=twin(depth(UNDEFINED), depth(OTHER_DEPTH)),
        given={"depth": DEPTH},
    ),
    row(
        "dynamicRenderingUnusedAttachments-08918",
        formats=twin(stencil(UNDEFINED), stencil(OTHER_DEPTH)),
        given={"stencil": DEPTH},
    ),
    row(
        "pColorAttachments-08963",
        COLOR_WRITE_MASK_EXT=twin((0, [0]), (0, [15])),
        given={"formats": colors(UNDEFINED), "code": writing(0)},
    ),
    row("pDepthAttachment-08964", DEPTH_TEST_ENABLE=twin(0, 1), given={"formats": depth(UNDEFINED), "depth": DEPTH}),
    row(
        "pStencilAttachment-08965",
        STENCIL_TEST_ENABLE=twin(0, 1),
        given={"formats": stencil(UNDEFINED), "stencil": DEPTH},
    ),
    row("renderPass-06198", renderPass=lambda gpu: gpu.render_pass()),
    row("None-09642", flags=twin(DITHERED, 0), given={"instance": DITHERING}),
    row("None-09643", instance=twin(DITHERING, {}), given={"flags": DITHERED}),
    row(
        "flags-10582",
        instance=twin({"flags": SECONDARIES | vk.RENDERING_CONTENTS_INLINE_BIT_KHR}, {"flags": SECONDARIES}),
    ),
    row("flags-11521", pMultisampleState__minSampleShading=0.5, given=REGIONS),
    row(
        "imageView-06183",
        flags=twin(vk.PIPELINE_CREATE_RENDERING_FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR, 0),
        given={"instance": {"rates": {}}},
    ),
    row(
        "imageView-06184",
        flags=twin(vk.PIPELINE_CREATE_RENDERING_FRAGMENT_DENSITY_MAP_ATTACHMENT_BIT_EXT, 0),
        given={"instance": {"density": {}}, "device": DENSITIES},
        owners=DENSITY_DRAWS,
    ),
    row(
        "imageView-06184",
        instance={"density": {}},
        given={"device": DENSITIES},
        also="indirectCommandsLayout-11056",
        owners="vkCmdExecuteGeneratedCommandsEXT",
    ),
    row(
        "layers-10831",
        chain=twin(layered(2), layered(1)),
        given={
            "colors": [],
            "flags": vk.PIPELINE_CREATE_2_PER_LAYER_FRAGMENT_DENSITY_BIT_VALVE,
            "instance": {"flags": vk.RENDERING_PER_LAYER_FRAGMENT_DENSITY_BIT_VALVE, "layerCount": 2},
            "device": DENSITIES,
        },
    ),
    owners=DRAWS,
    device=DEVICE,
)
def test_dynamic_rendering(gpu, owner, **changes):
    draw(gpu, owner, **changes)


def two_subpasses(gpu, vk_format=COLOR_FORMAT):
    subpasses = [passes.subpass([0]), passes.subpass([1])]
    return passes.render_pass(gpu, attachments=[passes.attachment(vk_format)] * 2, subpasses=subpasses)


@rows(
    row("renderPass-02684", renderPass=twin(two_subpasses, lambda gpu: two_subpasses(gpu, BGRA)), says="format"),
    row("subpass-02685", subpass=1),
    row("renderPass-02684", renderPass=0, pColorBlendState={}, says="dynamic rendering", owners="vkCmdDraw"),
    owners=DRAWS,
    device=DEVICE,
)
def test_render_pass(gpu, owner, **changes):
    draw(gpu, owner, render_pass=two_subpasses(gpu), **changes)


@rows(row("subpass-02685", rebinds=twin(True, False)), owners="vkCmdDraw", device=DEVICE)
def test_next_subpass(gpu, owner, rebinds):
    scene = Scene(gpu, owner, render_pass=two_subpasses(gpu))
    scene.run()
    gpu.vkCmdNextSubpass(scene.commands)
    scene.record(*[("vkCmdBindPipeline", scene.bind_point, scene.make_pipeline(subpass=1))] * rebinds)
    scene.run()


@rows(row("dynamicRenderingUnusedAttachments-08911", inherited=BGRA), owners="vkCmdDraw", device=DEVICE)
def test_secondary(gpu, owner, inherited=COLOR_FORMAT):
    chain = [vk.CommandBufferInheritanceRenderingInfo(rasterizationSamples=1, **colors(inherited))]
    flags = vk.COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT
    draw(gpu, owner, commands=gpu.recording(secondary=True, flags=flags, pInheritanceInfo={"pNext": chain}))


def reading(index):
    """A fragment shader that reads an input attachment."""
    decorations = "OpDecorate %input DescriptorSet 0  OpDecorate %input Binding 0"
    return spirv(
        FRAGMENT,
        capabilities="InputAttachment",
        decorations=decorations + f"  OpDecorate %input InputAttachmentIndex {index}" * (index is not None),
        declarations="""%image = OpTypeImage %float SubpassData 0 0 0 2 Unknown  %pair = OpTypeVector %int 2
            %pointer = OpTypePointer UniformConstant %image  %input = OpVariable %pointer UniformConstant
            %here = OpConstantNull %pair""",
        body="%loaded = OpLoad %image %input  %texel = OpImageRead %vec4 %loaded %here",
    )


def inputs(color=0, depth=None, stencil=None):
    indices = {"pDepthInputAttachmentIndex": depth, "pStencilInputAttachmentIndex": stencil}
    given = {member: [index] for member, index in indices.items() if index is not None}
    return vk.RenderingInputAttachmentIndexInfo(pColorAttachmentInputIndices=[color], **given)


def remapped(identifier, index, **mapping):
    step = "vkCmdSetRenderingInputAttachmentIndices", inputs(**mapping)
    return row(identifier, then=twin([step], []), given={"index": index, "chain": [inputs(**mapping)]})


MOVED = vk.RenderingAttachmentLocationInfo(pColorAttachmentLocations=[1])


@rows(
    row("None-09548", then=twin([("vkCmdSetRenderingAttachmentLocations", MOVED)], []), given={"chain": [MOVED]}),
    remapped("None-09549", 1, color=1),
    remapped("None-10927", 1, depth=1),
    remapped("None-10928", 1, stencil=1),
    row("InputAttachmentIndex-09597", index=1, given={"objects": True}),
    row(
        "pDepthInputAttachmentIndex-09596",
        then=[("vkCmdSetRenderingInputAttachmentIndices", inputs(depth=1, stencil=2))],
        given={"index": None, "objects": True},
    ),
    valid("an index that is not read", chain=[inputs(depth=1)], owners="vkCmdDraw"),
    owners=DRAWS,
    device=DEVICE,
)
def test_mappings(gpu, owner, index=0, then=(), **changes):
    """The descriptor is left to be written after the draw, so that only the mapping is judged."""
    flags = vk.DescriptorSetLayoutBindingFlagsCreateInfo(pBindingFlags=[vk.DESCRIPTOR_BINDING_PARTIALLY_BOUND_BIT])
    set_layout = gpu.set_layout(vk.DESCRIPTOR_TYPE_INPUT_ATTACHMENT, pNext=[flags])
    layout = gpu.pipeline_layout(set_layout)
    changes |= {"layout": layout, "set_layouts": [set_layout], "code": {FRAGMENT: reading(index)}}
    scene = Scene(gpu, owner, depth=DEPTH, stencil={}, **changes)
    scene.record(("vkCmdBindDescriptorSets", scene.bind_point, layout, 0, [gpu.descriptor_set(set_layout)]), *then)
    scene.run()
