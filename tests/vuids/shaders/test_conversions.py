from tests.support import row, rows, twin, valid, vk
from tests.vuids.descriptors.scenes import ycbcr_sampler
from tests.vuids.pipelines.scenes import COMPUTE_INFO
from tests.vuids.shaders.test_resources import ALL, COMBINED, OBJECT, make

VIDEO = "layout(binding = 0) uniform sampler2D video[2];"
OTHERS = "layout(binding = 1) uniform texture2D plain; layout(binding = 2) uniform sampler filtering;"
SAMPLE = "textureLod(video[1], vec2(0), 0)"
DECLARED_APART = {
    "OpTypeSampler-12203": ("sampler", "textureLod(sampler2D(plain, video[1]), vec2(0), 0)"),
    "OpTypeImage-12204": ("texture2D", "textureLod(sampler2D(video[1], filtering), vec2(0), 0)"),
}


@rows(
    *(
        row(identifier, converts=twin(False, True), given={"kind": kind, "use": use})
        for identifier, (kind, use) in DECLARED_APART.items()
    ),
    row("None-12205", use="textureLod(video[gl_WorkGroupID.x], vec2(0), 0)"),
    row("OpTypeSampledImage-12206", use="textureGather(video[1], vec2(0))"),
    row("OpTypeImage-12207", use="texelFetch(video[1], ivec2(0), 0)"),
    row("ConstOffset-10718", use="textureLodOffset(video[1], vec2(0), 0, ivec2(1))"),
    valid("its size", use="textureSize(video[1], 0)"),
    owners=dict.fromkeys((COMPUTE_INFO, OBJECT), "RuntimeSpirv"),
)
def test_use(gpu, owner, kind="sampler2D", use=SAMPLE, converts=True):
    sampler = ycbcr_sampler(gpu) if converts else gpu.sampler()
    types = (COMBINED, vk.DESCRIPTOR_TYPE_SAMPLED_IMAGE, vk.DESCRIPTOR_TYPE_SAMPLER)
    bindings = [
        {"binding": number, "descriptorType": each, "descriptorCount": 2, "stageFlags": ALL}
        for number, each in enumerate(types)
    ]
    bindings[0]["pImmutableSamplers"] = [sampler] * 2
    source = f"{VIDEO.replace('sampler2D', kind)} {OTHERS} void main() {{ float result = {use}.x; }}"
    make(gpu, owner, source, sets=[gpu.vkCreateDescriptorSetLayout({"pBindings": bindings})])
