"""Which pipeline statistics a device can count."""

from .. import Findings, extensions, vk

CORE_STATISTICS = vk.VK_QUERY_PIPELINE_STATISTIC_COMPUTE_SHADER_INVOCATIONS_BIT * 2 - 1
MESH_STATISTICS = (
    vk.VK_QUERY_PIPELINE_STATISTIC_TASK_SHADER_INVOCATIONS_BIT_EXT
    | vk.VK_QUERY_PIPELINE_STATISTIC_MESH_SHADER_INVOCATIONS_BIT_EXT
)
CLUSTER_STATISTICS = vk.VK_QUERY_PIPELINE_STATISTIC_CLUSTER_CULLING_SHADER_INVOCATIONS_BIT_HUAWEI


def unknown_statistics(identifier: str, statistics: int, shown: object) -> Findings:
    mesh = MESH_STATISTICS if extensions.VK_EXT_mesh_shader else 0
    cluster = CLUSTER_STATISTICS if extensions.VK_HUAWEI_cluster_culling_shader else 0
    if unknown := statistics & ~(CORE_STATISTICS | mesh | cluster):
        yield identifier, f"{shown} has bits ({unknown:#x}) that neither Vulkan nor an enabled extension defines"
