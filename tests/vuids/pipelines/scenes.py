"""Valid pipelines of every kind, libraries of them, and links."""

from tests.support import changed, row, twin, vk
from tests.support.builders import COLOR_FORMAT

VERTEX, FRAGMENT = vk.SHADER_STAGE_VERTEX_BIT, vk.SHADER_STAGE_FRAGMENT_BIT
CONTROL, EVALUATION = vk.SHADER_STAGE_TESSELLATION_CONTROL_BIT, vk.SHADER_STAGE_TESSELLATION_EVALUATION_BIT
GEOMETRY, COMPUTE = vk.SHADER_STAGE_GEOMETRY_BIT, vk.SHADER_STAGE_COMPUTE_BIT
TASK, MESH = vk.SHADER_STAGE_TASK_BIT_EXT, vk.SHADER_STAGE_MESH_BIT_EXT
RAYGEN, MISS = vk.SHADER_STAGE_RAYGEN_BIT_KHR, vk.SHADER_STAGE_MISS_BIT_KHR
CLOSEST_HIT, ANY_HIT = vk.SHADER_STAGE_CLOSEST_HIT_BIT_KHR, vk.SHADER_STAGE_ANY_HIT_BIT_KHR
INTERSECTION = vk.SHADER_STAGE_INTERSECTION_BIT_KHR

INPUT, EARLY, SHADING, OUTPUT = 1, 2, 4, 8  # the subsets of a graphics pipeline

GRAPHICS_INFO, COMPUTE_INFO = "VkGraphicsPipelineCreateInfo", "VkComputePipelineCreateInfo"
RAYS_KHR, RAYS_NV = "VkRayTracingPipelineCreateInfoKHR", "VkRayTracingPipelineCreateInfoNV"
GRAPH_INFO = "VkExecutionGraphPipelineCreateInfoAMDX"
COMMANDS = {
    GRAPHICS_INFO: "vkCreateGraphicsPipelines",
    COMPUTE_INFO: "vkCreateComputePipelines",
    RAYS_KHR: "vkCreateRayTracingPipelinesKHR",
    RAYS_NV: "vkCreateRayTracingPipelinesNV",
    GRAPH_INFO: "vkCreateExecutionGraphPipelinesAMDX",
}
WIDE = [GRAPHICS_INFO, COMPUTE_INFO, RAYS_KHR, RAYS_NV]  # those that can have a VkPipelineCreateFlags2CreateInfo

DEPTH_FORMAT = vk.FORMAT_D24_UNORM_S8_UINT
UNUSED = vk.SHADER_UNUSED_KHR
EXTERNAL = vk.ExternalFormatANDROID(externalFormat=1)
INTERFACE = {"maxPipelineRayPayloadSize": 16, "maxPipelineRayHitAttributeSize": 8}
TESSELLATED = {
    "stages": [VERTEX, CONTROL, EVALUATION, FRAGMENT],
    "pInputAssemblyState__topology": vk.PRIMITIVE_TOPOLOGY_PATCH_LIST,
    "pTessellationState": {"patchControlPoints": 3},
}


def flag(*names):
    return sum(getattr(vk, f"PIPELINE_CREATE_2_{name}") for name in names)


LIBRARY = flag("LIBRARY_BIT_KHR")
MUST_NOT_COMPILE = flag("FAIL_ON_PIPELINE_COMPILE_REQUIRED_BIT")
HEAPS = flag("DESCRIPTOR_HEAP_BIT_EXT")


def flagged(flags, chain=()):
    """The members that give flags, in the old place if they fit there."""
    if flags >> 31:
        return {"pNext": [vk.PipelineCreateFlags2CreateInfo(flags=flags), *chain]}
    return {"flags": flags, "pNext": list(chain)}


def identified(stage):
    """A stage without code, whose capabilities would need features of their own. It needs `MUST_NOT_COMPILE`."""
    identifier = vk.PipelineShaderStageModuleIdentifierCreateInfoEXT(pIdentifier=[1] * 32)
    return {"stage": stage, "pName": "main", "pNext": [identifier]}


def graphics(gpu, stages=None, formats=None, chain=(), flags=0, **changes):
    """With `formats`, which change those of one colour attachment, it is for dynamic rendering."""
    if stages is not None:
        changes.setdefault("pStages", [gpu.shader_stage(stage) for stage in stages])
    if formats is not None:
        chain = [vk.PipelineRenderingCreateInfo(**{"pColorAttachmentFormats": [COLOR_FORMAT]} | formats), *chain]
        changes.setdefault("renderPass", 0)
    if flags & HEAPS:
        changes.setdefault("layout", 0)
    return gpu.graphics_pipeline(**flagged(flags, chain) | changes)


def part(gpu, subsets, libraries=(), chain=(), flags=0, is_library=True, **changes):
    """A graphics pipeline with these subsets of its own."""
    chain = [*chain, vk.GraphicsPipelineLibraryCreateInfoEXT(flags=subsets)] if subsets else list(chain)
    if libraries:
        chain.append(vk.PipelineLibraryCreateInfoKHR(pLibraries=list(libraries)))
    changes.setdefault("stages", [VERTEX] * bool(subsets & EARLY) + [FRAGMENT] * bool(subsets & SHADING))
    changes.setdefault("pDepthStencilState", {})
    return graphics(gpu, chain=chain, flags=flags | LIBRARY * is_library, **changes)


def link(gpu, *libraries, own=0, **changes):
    return part(gpu, own, libraries, is_library=False, **changes)


def group(kind=vk.RAY_TRACING_SHADER_GROUP_TYPE_GENERAL_KHR, **shaders):
    unused = dict.fromkeys(("generalShader", "closestHitShader", "anyHitShader", "intersectionShader"), UNUSED)
    return {"type": kind} | unused | shaders


def info_of(gpu, kind, flags=0, chain=(), stages=None, **changes):
    """A create info of any kind. `stages` is for ray tracing and execution graphs."""
    if kind == GRAPHICS_INFO:
        info = dict(gpu.graphics_pipeline().info)
    elif kind == COMPUTE_INFO:
        info = {"stage": gpu.shader_stage(COMPUTE)}
    elif kind == GRAPH_INFO:
        info = {"pStages": [gpu.shader_stage(stage) for stage in stages or [COMPUTE]]}
    else:
        stages = [RAYGEN] if stages is None else stages
        info = {"pStages": [gpu.shader_stage(stage) for stage in stages], "pGroups": [group(generalShader=0)]}
        if kind == RAYS_KHR and flags & LIBRARY:
            info["pLibraryInterface"] = INTERFACE
    info["layout"] = 0 if flags & HEAPS else gpu.pipeline_layout()
    return changed(info | flagged(flags, chain), changes)


def create_all(gpu, kind, infos, **arguments):
    return gpu.call(COMMANDS[kind], pCreateInfos=infos, **arguments)


def create(gpu, kind, **changes):
    return create_all(gpu, kind, [info_of(gpu, kind, **changes)])[0]


def multiview_pass(gpu, mask):
    return gpu.render_pass(pNext=[vk.RenderPassMultiviewCreateInfo(pViewMasks=[mask])] if mask else [])


def render_pass(gpu, color=1, depth=0, source=0, color_format=COLOR_FORMAT, **subpass):
    """With the attachments whose sample counts are not 0; `source` is that of an input attachment."""
    attachments, general = [], vk.IMAGE_LAYOUT_GENERAL
    for member, samples, attachment_format in (
        ("pColorAttachments", color, color_format),
        ("pDepthStencilAttachment", depth, DEPTH_FORMAT),
        ("pInputAttachments", source, COLOR_FORMAT),
    ):
        if samples:
            aspects = vk.IMAGE_ASPECT_COLOR_BIT * (member == "pInputAttachments")
            subpass[member] = {"attachment": len(attachments), "layout": general, "aspectMask": aspects}
            attachments.append(
                {"format": attachment_format, "samples": samples, "initialLayout": general, "finalLayout": general}
            )
    return gpu.vkCreateRenderPass2({"pAttachments": attachments, "pSubpasses": [subpass]})


def resolving_pass(gpu):
    general = vk.IMAGE_LAYOUT_GENERAL
    color = {"format": COLOR_FORMAT, "samples": 1, "initialLayout": general, "finalLayout": general}
    references = [{"attachment": index, "layout": general, "aspectMask": 1} for index in (0, 1)]
    subpass = {"pColorAttachments": references[:1], "pResolveAttachments": references[1:]}
    attachments = [color, color | {"format": 0, "pNext": [EXTERNAL]}]
    return gpu.vkCreateRenderPass2({"pAttachments": attachments, "pSubpasses": [subpass]})


def indirect_buffer(gpu, usage=vk.BUFFER_USAGE_INDIRECT_BUFFER_BIT, **members):
    usage |= vk.BUFFER_USAGE_TRANSFER_DST_BIT | vk.BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT
    address = gpu.address(gpu.bound_buffer(usage=usage, size=4096))
    return vk.ComputePipelineIndirectBufferInfoNV(deviceAddress=address, size=4096, **members)


def binaries(gpu):
    source = create(gpu, COMPUTE_INFO, flags=flag("CAPTURE_DATA_BIT_KHR"))
    made = gpu.vkCreatePipelineBinariesKHR({"pipeline": source}, pBinaries={"pPipelineBinaries": [0]})
    return vk.PipelineBinaryInfoKHR(pPipelineBinaries=list(made.pPipelineBinaries))


def destroyed(gpu, handle):
    gpu.destroy(handle)
    return handle


def demanded(identifier, flags, theirs=None):
    """A row in which a library lacks the flags that those of the pipeline ask of it."""
    return row(identifier, theirs=twin(theirs or flags, 0), given={"flags": flags})


def inherited(identifier, flags):
    """A row in which a pipeline lacks the flags of its library."""
    return row(identifier, flags=twin(flags, 0), given={"theirs": flags})
