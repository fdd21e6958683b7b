"""The built-ins that not every device has. SPIRV-Tools judges their types and stages, but knows no device."""

from .... import Findings, limits
from ....generated.spirv import BuiltIn, ExecutionMode, ExecutionModel
from ....knowledge.comparisons import needs
from ....models.spirv.questions import at_built_in, uses_output
from ....state.shaders import Shader
from .common import where


def optional_built_ins(shader: Shader) -> Findings:
    if shader.model == ExecutionModel.MeshEXT and uses_output(shader, BuiltIn.PrimitiveShadingRateKHR):
        yield from needs(
            "VUID-PrimitiveShadingRateKHR-PrimitiveShadingRateKHR-12275",
            True,
            "primitiveFragmentShadingRateMeshShader",
            f"the shading rate that the mesh shader's {at_built_in(shader, BuiltIn.PrimitiveShadingRateKHR)} gives",
        )
    has_both = ExecutionMode.PostDepthCoverage in shader.modes and BuiltIn.FullyCoveredEXT in shader.built_in_inputs
    if has_both and not limits.conservativeRasterizationPostDepthCoverage:
        yield (
            "VUID-FullyCoveredEXT-conservativeRasterizationPostDepthCoverage-04235",
            f"{where(shader)} has FullyCoveredEXT and the mode PostDepthCoverage, but the device lacks "
            "conservativeRasterizationPostDepthCoverage",
        )
