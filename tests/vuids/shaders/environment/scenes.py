"""Gives one shader to the device, in whatever needs the least around it."""

from tests.support import Device, rows, vk
from tests.support.shaders import glsl, spirv
from tests.vuids.pipelines import scenes
from tests.vuids.pipelines.scenes import COMPUTE, INTERSECTION, RAYGEN

from ..common import specialization

BUFFER, IMAGE = vk.DESCRIPTOR_TYPE_STORAGE_BUFFER, vk.DESCRIPTOR_TYPE_STORAGE_IMAGE
UNIFORM, TEXTURE = vk.DESCRIPTOR_TYPE_UNIFORM_BUFFER, vk.DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER
ATTACHMENT = vk.DESCRIPTOR_TYPE_INPUT_ATTACHMENT
STANDALONE = "VUID-StandaloneSpirv-"
BOUND = "OpDecorate %var DescriptorSet 0  OpDecorate %var Binding 0"
BLOCK = "OpDecorate %block Block  OpMemberDecorate %block 0 Offset 0"


def limited(**limits):
    return Device(limits=limits)


def using(*extensions):
    return "#version 460\n" + "".join(f"#extension GL_{each} : require\n" for each in extensions) + "#line 1\n"


def compiled(stage, source, *flags):
    return glsl(stage, source, "--target-env", "vulkan1.2", *flags)


def create(
    gpu, stage=COMPUTE, *, source=None, options=(), bindings=(), count=1, pushes=False, values=(), as_object=False,
    flags=0, stage_flags=0, **assembly,
):  # fmt: skip
    """From GLSL `source`, or else from assembly. `bindings` are the types in set 0, with `count` elements each."""
    code = compiled(stage, source, *options) if source else spirv(stage, **{"version": (1, 5)} | assembly)
    described = [
        {"binding": number, "descriptorType": kind, "descriptorCount": count, "stageFlags": stage}
        for number, kind in enumerate(bindings)
    ]
    sets = [gpu.vkCreateDescriptorSetLayout({"pBindings": described})] if bindings else []
    ranges = [{"stageFlags": stage, "size": 128}] if pushes else []
    members = {"flags": stage_flags} | ({"pSpecializationInfo": specialization(*values)} if values else {})
    if as_object or stage not in (COMPUTE, RAYGEN, INTERSECTION):
        gpu.shader_object(stage, code, pSetLayouts=sets, pPushConstantRanges=ranges, **members)
        return
    layout = 0 if flags & scenes.HEAPS else gpu.pipeline_layout(*sets, pPushConstantRanges=ranges)
    info, own = scenes.flagged(flags) | {"layout": layout}, gpu.shader_stage(stage, code, **members)
    if stage == COMPUTE:
        scenes.create_all(gpu, scenes.COMPUTE_INFO, [info | {"stage": own}])
        return
    stages, groups = [own], [scenes.group(generalShader=0)]
    if stage == INTERSECTION:
        stages.insert(0, gpu.shader_stage(RAYGEN))
        groups.append(scenes.group(vk.RAY_TRACING_SHADER_GROUP_TYPE_PROCEDURAL_HIT_GROUP_KHR, intersectionShader=1))
    scenes.create_all(gpu, scenes.RAYS_KHR, [info | {"pStages": stages, "pGroups": groups}])


def shader_rows(*table, shape=dict, **given):
    """A test of rows whose changes `shape` turns into the arguments of `create`."""

    @rows(*table, owners="RuntimeSpirv", **given)
    def test(gpu, owner, **changes):
        create(gpu, **shape(**changes))

    return test
