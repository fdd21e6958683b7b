"""The commands that run the bound shaders, in the groups that statements stand under."""

from .. import vk

DirectIndexedDraw = vk.vkCmdDrawIndexed | vk.vkCmdDrawMultiIndexedEXT
ByteCountDraw = vk.vkCmdDrawIndirectByteCountEXT | vk.vkCmdDrawIndirectByteCount2EXT
DirectDraw = vk.vkCmdDraw | vk.vkCmdDrawMultiEXT | DirectIndexedDraw
InstancedDraw = DirectDraw | ByteCountDraw  # their instances are known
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
MayBeProtected = DirectDraw | vk.vkCmdDispatch | vk.vkCmdDispatchBase | vk.vkCmdDispatchTileQCOM

GraphDispatch = vk.vkCmdDispatchGraphAMDX | vk.vkCmdDispatchGraphIndirectAMDX | vk.vkCmdDispatchGraphIndirectCountAMDX

# Draws whose records lie in a VkBuffer. Their count is a parameter, or is stored in a buffer too.
FixedCountDraw = (
    vk.vkCmdDrawIndirect
    | vk.vkCmdDrawIndexedIndirect
    | vk.vkCmdDrawMeshTasksIndirectEXT
    | vk.vkCmdDrawMeshTasksIndirectNV
)
StoredCountDraw = (
    vk.vkCmdDrawIndirectCount
    | vk.vkCmdDrawIndexedIndirectCount
    | vk.vkCmdDrawMeshTasksIndirectCountEXT
    | vk.vkCmdDrawMeshTasksIndirectCountNV
)

DRAW_SIZE, INDEXED_SIZE, DISPATCH_SIZE, COUNT_SIZE = 16, 20, 12, 4
RECORD_SIZES = {
    **dict.fromkeys((vk.vkCmdDrawIndirect, vk.vkCmdDrawIndirectCount), DRAW_SIZE),
    **dict.fromkeys((vk.vkCmdDrawIndexedIndirect, vk.vkCmdDrawIndexedIndirectCount), INDEXED_SIZE),
    **dict.fromkeys((vk.vkCmdDrawMeshTasksIndirectEXT, vk.vkCmdDrawMeshTasksIndirectCountEXT), 12),
    **dict.fromkeys((vk.vkCmdDrawMeshTasksIndirectNV, vk.vkCmdDrawMeshTasksIndirectCountNV), 8),
}
