"""Asks the device which cooperative matrices it multiplies."""

from .... import current, features, limits, vk
from ....api.containers import List, scratch
from ....api.driver import ask_all, blank
from ....api.records import Row
from ....generated.spirv import Scope
from ....state.shaders import UNKNOWN, Shader
from .common import WORD, product

_SUBGROUP_SIZES = (0, 1, 2, 4, 8, 16, 32, 64, 128)  # 0 for one that varies


class MatrixShape(Row):
    """One multiplication that the device offers."""

    m: int
    n: int
    k: int
    a: int
    b: int
    c: int
    result: int
    scope: int
    saturates: bool
    is_flexible: bool  # any multiple of m, n and k will do


def shapes_of_nv() -> List[MatrixShape]:
    shapes, gpu = scratch(List[MatrixShape]), current.device.physical_device
    for each in ask_all(
        vk.vkGetPhysicalDeviceCooperativeMatrixPropertiesNV, gpu, element=vk.VkCooperativeMatrixPropertiesNV
    ):
        shape = shapes.add()
        shape.m, shape.n, shape.k, shape.scope = each.MSize, each.NSize, each.KSize, each.raw.scope
        shape.a, shape.b, shape.c, shape.result = each.raw.AType, each.raw.BType, each.raw.CType, each.raw.DType
    return shapes


def _add(
    shapes: List[MatrixShape],
    each: vk.VkCooperativeMatrixPropertiesKHR | vk.VkCooperativeMatrixFlexibleDimensionsPropertiesNV,
) -> MatrixShape:
    shape = shapes.add()
    shape.a, shape.b, shape.c, shape.result = each.raw.AType, each.raw.BType, each.raw.CType, each.raw.ResultType
    shape.scope, shape.saturates = each.raw.scope, each.saturatingAccumulation != 0
    return shape


def fixed_shapes() -> List[MatrixShape]:
    shapes, gpu = scratch(List[MatrixShape]), current.device.physical_device
    for each in ask_all(
        vk.vkGetPhysicalDeviceCooperativeMatrixPropertiesKHR, gpu, element=vk.VkCooperativeMatrixPropertiesKHR
    ):
        shape = _add(shapes, each)
        shape.m, shape.n, shape.k = each.MSize, each.NSize, each.KSize
    return shapes


def flexible_shapes(shader: Shader) -> List[MatrixShape]:
    shapes, invocations = fixed_shapes(), product(shader.size_x, shader.size_y, shader.size_z)
    for each in ask_all(
        vk.vkGetPhysicalDeviceCooperativeMatrixFlexibleDimensionsPropertiesNV,
        current.device.physical_device,
        element=vk.VkCooperativeMatrixFlexibleDimensionsPropertiesNV,
    ):
        if each.raw.scope != Scope.Workgroup or invocations in (each.workgroupInvocations, UNKNOWN):
            shape = _add(shapes, each)
            shape.m, shape.n, shape.k, shape.is_flexible = each.MGranularity, each.NGranularity, each.KGranularity, True
    return shapes


def _add_queried(shapes: List[MatrixShape], scope: int, invocations: int, subgroup_size: int) -> None:
    for flags in (0, vk.VK_COOPERATIVE_MATRIX_SATURATING_ACCUMULATION_BIT_EXT):
        question = blank(
            vk.VkPhysicalDeviceCooperativeMatrixInfo2EXT,
            scope=scope,
            invocations=invocations,
            subgroupSize=subgroup_size,
            flags=flags,
        )
        for each in ask_all(
            vk.vkGetPhysicalDeviceCooperativeMatrixProperties2EXT,
            current.device.physical_device,
            question,
            element=vk.VkCooperativeMatrixProperties2EXT,
        ):
            shape = shapes.add()
            shape.m, shape.n, shape.k = each.MGranularity, each.NGranularity, each.KGranularity
            shape.a, shape.b, shape.c, shape.result = (
                each.raw.AType,
                each.raw.BType,
                each.raw.CType,
                each.raw.ResultType,
            )
            shape.scope, shape.saturates = scope, flags != 0
            shape.is_flexible = features.cooperativeMatrixFlexibleDimensions != 0


def queried_shapes(shader: Shader) -> List[MatrixShape]:
    """The verdict holds for every stage that is made from the shader, so any subgroup size will do."""
    invocations = product(shader.size_x, shader.size_y, shader.size_z)
    shapes = flexible_shapes(shader) if features.cooperativeMatrixFlexibleDimensions else fixed_shapes()
    has_workgroups = (
        features.cooperativeMatrixWorkgroupScope
        and invocations.bit_count() == 1
        and invocations <= limits.cooperativeMatrixWorkgroupScopeMaxWorkgroupSize
    )
    for size in _SUBGROUP_SIZES:
        if not size or limits.minSubgroupSize <= size <= limits.maxSubgroupSize:
            _add_queried(shapes, Scope.Subgroup, 0, size)
            if has_workgroups and size <= invocations:
                _add_queried(shapes, Scope.Workgroup, invocations & WORD, size)
    return shapes
