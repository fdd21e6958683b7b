from tests.support import row, rows, twin, valid, vk
from tests.support.shaders import glsl, spirv

from .common import COMPUTE, VERTEX, specialization

SIZED = "layout(constant_id = 0) const int N = 4; shared float s[N - 1]; void main() { s[0] = 1; }"


def _stage(gpu, way, code, **members):
    if way == "object":
        gpu.shader_object(COMPUTE, code, **members)
    elif way == "inline":
        inline = vk.ShaderModuleCreateInfo(pCode=code)
        gpu.compute_pipeline(stage={"stage": COMPUTE, "pName": "main", "pNext": [inline]} | members)
    else:
        gpu.compute_pipeline(stage=gpu.shader_stage(COMPUTE, code, **members))


def _rows(way, entry_point, specialized):
    sized = {"way": way, "code": lambda gpu: glsl(COMPUTE, SIZED)}
    return (
        row(entry_point, pName="mian", given={"way": way}, says='has "main" (GLCompute)'),
        row(entry_point, code=spirv(VERTEX), given={"way": way}, says='has "main" (Vertex)'),
        row(
            specialized, pSpecializationInfo=twin(specialization(2), specialization(1)), given=sized, says="OpTypeArray"
        ),
        row(
            "VUID-VkSpecializationMapEntry-constantID-00776",
            pSpecializationInfo=twin(specialization(2), specialization(2, size=8)),
            given=sized,
            says='"N" (4)',
        ),
        valid(f"{way}: an entry for no constant", way=way, pSpecializationInfo=specialization(2, size=2)),
    )


PIPELINE = (
    "VUID-VkPipelineShaderStageCreateInfo-pName-00707",
    "VUID-VkPipelineShaderStageCreateInfo-pSpecializationInfo-06849",
)
OBJECT = "VUID-VkShaderCreateInfoEXT-pName-08440", "VUID-VkShaderCreateInfoEXT-pCode-08460"
NOTHING = spirv()


@rows(*_rows("module", *PIPELINE), *_rows("inline", *PIPELINE), *_rows("object", *OBJECT))
def test_stage(gpu, way, code=NOTHING, **members):
    _stage(gpu, way, code, **members)


def test_invalid_code_is_reported_once_and_never_read(gpu):
    with gpu.expect("VUID-VkShaderModuleCreateInfo-pCode-08737", forward=True):
        stage = gpu.shader_stage(COMPUTE, spirv(name="other", body="%sum = OpFAdd %float %one %one"))
    gpu.compute_pipeline(stage=stage)
