"""The commands that run the bound shaders, in the groups that statements stand under."""

from .. import vk

DirectIndexedDraw = vk.vkCmdDrawIndexed | vk.vkCmdDrawMultiIndexedEXT
ByteCountDraw = vk.vkCmdDrawIndirectByteCountEXT | vk.vkCmdDrawIndirectByteCount2EXT
InstancedDraw = vk.vkCmdDraw | vk.vkCmdDrawMultiEXT | DirectIndexedDraw | ByteCountDraw  # their instances are known
IndexedDraw = (
    DirectIndexedDraw
    | vk.vkCmdDrawIndexedIndirect
    | vk.vkCmdDrawIndexedIndirect2KHR
    | vk.vkCmdDrawIndexedIndirectCount
    | vk.vkCmdDrawIndexedIndirectCount2KHR
)
VertexDraw = (
    InstancedDraw
    | IndexedDraw
    | vk.vkCmdDrawIndirect
    | vk.vkCmdDrawIndirect2KHR
    | vk.vkCmdDrawIndirectCount
    | vk.vkCmdDrawIndirectCount2KHR
)
ClusterDraw = vk.vkCmdDrawClusterHUAWEI | vk.vkCmdDrawClusterIndirectHUAWEI
MeshDraw = (
    ClusterDraw
    | vk.vkCmdDrawMeshTasksEXT
    | vk.vkCmdDrawMeshTasksIndirectEXT
    | vk.vkCmdDrawMeshTasksIndirect2EXT
    | vk.vkCmdDrawMeshTasksIndirectCountEXT
    | vk.vkCmdDrawMeshTasksIndirectCount2EXT
    | vk.vkCmdDrawMeshTasksNV
    | vk.vkCmdDrawMeshTasksIndirectNV
    | vk.vkCmdDrawMeshTasksIndirectCountNV
)
Draw = VertexDraw | MeshDraw

TileableDispatch = vk.vkCmdDispatch | vk.vkCmdDispatchBase | vk.vkCmdDispatchIndirect | vk.vkCmdDispatchTileQCOM
Dispatch = TileableDispatch | vk.vkCmdDispatchIndirect2KHR
Work = Draw | Dispatch | vk.vkCmdSubpassShadingHUAWEI

GraphDispatch = vk.vkCmdDispatchGraphAMDX | vk.vkCmdDispatchGraphIndirectAMDX | vk.vkCmdDispatchGraphIndirectCountAMDX
