/* Builds a bottom level, compacts it, builds and updates a top level, and traces two rays: one hits and one misses.
   It prints what they found. With an argument, the update has one instance too few. */
#include "../cases/common.h"
#include "rchit.h"
#include "rgen.h"
#include "rmiss.h"

#define CALL(name, ...) ((PFN_##name)vkGetDeviceProcAddr(device, #name))(__VA_ARGS__)
#define USE(name) VK_BUFFER_USAGE_##name
#define INPUT USE(ACCELERATION_STRUCTURE_BUILD_INPUT_READ_ONLY_BIT_KHR)
#define BUILDING VK_PIPELINE_STAGE_ACCELERATION_STRUCTURE_BUILD_BIT_KHR
#define TRACING VK_PIPELINE_STAGE_RAY_TRACING_SHADER_BIT_KHR
#define RAY_TRACING VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR

typedef VkAccelerationStructureKHR Structure;
typedef VkAccelerationStructureBuildGeometryInfoKHR Build;

static VkPhysicalDeviceRayTracingPipelinePropertiesKHR limits = {
    S(PHYSICAL_DEVICE_RAY_TRACING_PIPELINE_PROPERTIES_KHR)};

static void start_with_rays(void) {
    const char *wanted[] = {
        "VK_KHR_ray_tracing_pipeline", "VK_KHR_acceleration_structure", "VK_KHR_deferred_host_operations"};
    open_instance(VK_API_VERSION_1_3, 0, NULL);
    require(wanted[0]);
    vkGetPhysicalDeviceProperties2(gpu, &(VkPhysicalDeviceProperties2){S(PHYSICAL_DEVICE_PROPERTIES_2), &limits});

    VkPhysicalDeviceRayTracingPipelineFeaturesKHR rays = {
        S(PHYSICAL_DEVICE_RAY_TRACING_PIPELINE_FEATURES_KHR), .rayTracingPipeline = 1,
        .rayTracingPipelineTraceRaysIndirect = 1};
    VkPhysicalDeviceAccelerationStructureFeaturesKHR structures = {
        S(PHYSICAL_DEVICE_ACCELERATION_STRUCTURE_FEATURES_KHR), &rays, .accelerationStructure = 1};
    VkPhysicalDeviceVulkan12Features core = {
        S(PHYSICAL_DEVICE_VULKAN_1_2_FEATURES), &structures, .timelineSemaphore = 1, .bufferDeviceAddress = 1};
    open_device(&core, NULL, 3, wanted);
}

/* Mapped. `address` and `bytes` are moved up to a multiple of 256, unless a descriptor is to name the content. */
static Block block(VkDeviceSize size, VkBufferUsageFlags usage, const void *content) {
    Block made = mapped(size + 256, usage);
    if (usage != USE(STORAGE_BUFFER_BIT) || !content) made.bytes += -made.address % 256, made.address += -made.address % 256;
    if (content) memcpy(made.bytes, content, size);
    return made;
}

static Structure structure(VkAccelerationStructureTypeKHR type, VkDeviceSize size) {
    Structure made;
    VkAccelerationStructureCreateInfoKHR info = {
        S(ACCELERATION_STRUCTURE_CREATE_INFO_KHR), .size = size, .type = type,
        .buffer = block(size, USE(ACCELERATION_STRUCTURE_STORAGE_BIT_KHR), NULL).buffer};
    OK(CALL(vkCreateAccelerationStructureKHR, device, &info, NULL, &made));
    return made;
}

static void barrier(VkCommandBuffer commands, VkPipelineStageFlags from, VkPipelineStageFlags to) {
    VkMemoryBarrier all = {
        S(MEMORY_BARRIER), NULL, VK_ACCESS_MEMORY_WRITE_BIT, VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT};
    vkCmdPipelineBarrier(commands, from, to, 0, 1, &all, 0, NULL, 0, NULL);
}

/* Gives the build a target and scratch memory, and returns the target's size. */
static VkDeviceSize prepare(Build *build, const uint32_t *counts) {
    VkAccelerationStructureBuildSizesInfoKHR sizes = {S(ACCELERATION_STRUCTURE_BUILD_SIZES_INFO_KHR)};
    CALL(vkGetAccelerationStructureBuildSizesKHR, device, VK_ACCELERATION_STRUCTURE_BUILD_TYPE_DEVICE_KHR, build, counts, &sizes);
    build->dstAccelerationStructure = structure(build->type, sizes.accelerationStructureSize);
    build->scratchData.deviceAddress =
        block(sizes.buildScratchSize + sizes.updateScratchSize, USE(STORAGE_BUFFER_BIT), NULL).address;
    return sizes.accelerationStructureSize;
}

static void record(VkCommandBuffer commands, const Build *build, const VkAccelerationStructureBuildRangeInfoKHR *ranges) {
    CALL(vkCmdBuildAccelerationStructuresKHR, commands, 1, build, &ranges);
    barrier(commands, BUILDING, BUILDING | TRACING);
}

static Structure bottom_level(void) {
    const float corners[] = {0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0};
    const uint16_t indices[] = {0, 1, 2, 2, 1, 3};
    VkAccelerationStructureGeometryKHR halves[2] = {{S(ACCELERATION_STRUCTURE_GEOMETRY_KHR)}};
    halves[0].geometry.triangles = (VkAccelerationStructureGeometryTrianglesDataKHR){
        S(ACCELERATION_STRUCTURE_GEOMETRY_TRIANGLES_DATA_KHR), .vertexFormat = VK_FORMAT_R32G32B32_SFLOAT,
        .vertexData = {block(sizeof corners, INPUT, corners).address}, .vertexStride = 12, .maxVertex = 3,
        .indexType = VK_INDEX_TYPE_UINT16, .indexData = {block(sizeof indices, INPUT, indices).address}};
    halves[1] = halves[0];
    Build build = {
        S(ACCELERATION_STRUCTURE_BUILD_GEOMETRY_INFO_KHR), .type = VK_ACCELERATION_STRUCTURE_TYPE_BOTTOM_LEVEL_KHR,
        .flags = VK_BUILD_ACCELERATION_STRUCTURE_ALLOW_COMPACTION_BIT_KHR, .geometryCount = 2, .pGeometries = halves};
    VkDeviceSize size = prepare(&build, (uint32_t[]){1, 1});
    VkCopyAccelerationStructureInfoKHR copy = {
        S(COPY_ACCELERATION_STRUCTURE_INFO_KHR), .src = build.dstAccelerationStructure,
        .dst = structure(build.type, size), .mode = VK_COPY_ACCELERATION_STRUCTURE_MODE_COMPACT_KHR};
    VkCommandBuffer commands = begin();
    record(commands, &build, (VkAccelerationStructureBuildRangeInfoKHR[]){{1}, {1, 3 * sizeof *indices}});
    CALL(vkCmdCopyAccelerationStructureKHR, commands, &copy);
    barrier(commands, BUILDING, BUILDING | TRACING);
    run(commands);
    CALL(vkDestroyAccelerationStructureKHR, device, copy.src, NULL);
    return copy.dst;
}

static Structure top_level(Structure bottom, uint32_t updated) {
    VkAccelerationStructureDeviceAddressInfoKHR which = {S(ACCELERATION_STRUCTURE_DEVICE_ADDRESS_INFO_KHR), NULL, bottom};
    VkAccelerationStructureInstanceKHR square = {
        {{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}}, .mask = 0xff,
        .accelerationStructureReference = CALL(vkGetAccelerationStructureDeviceAddressKHR, device, &which)};
    VkAccelerationStructureGeometryKHR geometry = {
        S(ACCELERATION_STRUCTURE_GEOMETRY_KHR), .geometryType = VK_GEOMETRY_TYPE_INSTANCES_KHR,
        .geometry.instances = {
            S(ACCELERATION_STRUCTURE_GEOMETRY_INSTANCES_DATA_KHR), .data = {block(sizeof square, INPUT, &square).address}}};
    Build build = {
        S(ACCELERATION_STRUCTURE_BUILD_GEOMETRY_INFO_KHR), .type = VK_ACCELERATION_STRUCTURE_TYPE_TOP_LEVEL_KHR,
        .flags = VK_BUILD_ACCELERATION_STRUCTURE_ALLOW_UPDATE_BIT_KHR, .geometryCount = 1, .pGeometries = &geometry};
    prepare(&build, &(uint32_t){1});
    VkCommandBuffer building = begin(), updating = begin();
    record(building, &build, &(VkAccelerationStructureBuildRangeInfoKHR){1});
    build.mode = VK_BUILD_ACCELERATION_STRUCTURE_MODE_UPDATE_KHR;
    build.srcAccelerationStructure = build.dstAccelerationStructure;
    record(updating, &build, &(VkAccelerationStructureBuildRangeInfoKHR){updated});
    run(building);
    run(updating);
    return build.dstAccelerationStructure;
}

static VkPipelineShaderStageCreateInfo stage(VkShaderStageFlagBits bit, const uint32_t *code, size_t size) {
    VkPipelineShaderStageCreateInfo made = {S(PIPELINE_SHADER_STAGE_CREATE_INFO), .stage = bit, .pName = "main"};
    VkShaderModuleCreateInfo info = {S(SHADER_MODULE_CREATE_INFO), .codeSize = size, .pCode = code};
    OK(vkCreateShaderModule(device, &info, NULL, &made.module));
    return made;
}

static VkPipeline pipeline(VkPipelineLayout layout) {
    VkPipelineShaderStageCreateInfo stages[] = {
        stage(VK_SHADER_STAGE_RAYGEN_BIT_KHR, rgen, sizeof rgen), stage(VK_SHADER_STAGE_MISS_BIT_KHR, rmiss, sizeof rmiss),
        stage(VK_SHADER_STAGE_CLOSEST_HIT_BIT_KHR, rchit, sizeof rchit)};
    const uint32_t none = VK_SHADER_UNUSED_KHR;
    VkRayTracingShaderGroupCreateInfoKHR groups[] = {
        {S(RAY_TRACING_SHADER_GROUP_CREATE_INFO_KHR), .generalShader = 0, none, none, none},
        {S(RAY_TRACING_SHADER_GROUP_CREATE_INFO_KHR), .generalShader = 1, none, none, none},
        {S(RAY_TRACING_SHADER_GROUP_CREATE_INFO_KHR), .type = VK_RAY_TRACING_SHADER_GROUP_TYPE_TRIANGLES_HIT_GROUP_KHR, none,
         2, none, none}};
    VkRayTracingPipelineCreateInfoKHR info = {
        S(RAY_TRACING_PIPELINE_CREATE_INFO_KHR), .stageCount = 3, stages, 3, groups, 1, .layout = layout};
    VkPipeline made;
    OK(CALL(vkCreateRayTracingPipelinesKHR, device, NULL, NULL, 1, &info, NULL, &made));
    return made;
}

static VkDescriptorSet descriptors(Structure scene, VkBuffer hits, VkPipelineLayout *layout) {
    const VkDescriptorType types[] = {VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER};
    VkDescriptorSetLayoutBinding bindings[] = {
        {0, types[0], 1, VK_SHADER_STAGE_RAYGEN_BIT_KHR}, {1, types[1], 1, VK_SHADER_STAGE_RAYGEN_BIT_KHR}};
    VkDescriptorPoolSize sizes[] = {{types[0], 1}, {types[1], 1}};
    VkDescriptorSetLayout set_layout;
    VkDescriptorSetAllocateInfo allocation = {S(DESCRIPTOR_SET_ALLOCATE_INFO), .descriptorSetCount = 1, &set_layout};
    VkDescriptorSet set;
    OK(vkCreateDescriptorSetLayout(
        device, &(VkDescriptorSetLayoutCreateInfo){S(DESCRIPTOR_SET_LAYOUT_CREATE_INFO), .bindingCount = 2, bindings}, NULL,
        &set_layout));
    OK(vkCreatePipelineLayout(
        device, &(VkPipelineLayoutCreateInfo){S(PIPELINE_LAYOUT_CREATE_INFO), .setLayoutCount = 1, &set_layout}, NULL, layout));
    OK(vkCreateDescriptorPool(
        device, &(VkDescriptorPoolCreateInfo){S(DESCRIPTOR_POOL_CREATE_INFO), .maxSets = 1, 2, sizes}, NULL,
        &allocation.descriptorPool));
    OK(vkAllocateDescriptorSets(device, &allocation, &set));
    VkWriteDescriptorSetAccelerationStructureKHR held = {S(WRITE_DESCRIPTOR_SET_ACCELERATION_STRUCTURE_KHR), NULL, 1, &scene};
    VkWriteDescriptorSet writes[] = {
        {S(WRITE_DESCRIPTOR_SET), &held, set, 0, 0, 1, types[0]},
        {S(WRITE_DESCRIPTOR_SET), NULL, set, 1, 0, 1, types[1], .pBufferInfo = &(VkDescriptorBufferInfo){hits, 0, 8}}};
    vkUpdateDescriptorSets(device, 2, writes, 0, NULL);
    return set;
}

int main(int argc, char **argv) {
    start_with_rays();
    Block hits = block(8, USE(STORAGE_BUFFER_BIT), (uint32_t[2]){0});
    VkPipelineLayout layout;
    VkDescriptorSet set = descriptors(top_level(bottom_level(), argc == 1), hits.buffer, &layout);
    VkPipeline rays = pipeline(layout);
    VkStridedDeviceAddressRegionKHR tables[4] = {{0}};
    for (uint32_t group = 0; group < 3; group++) {
        Block record = block(256, USE(SHADER_BINDING_TABLE_BIT_KHR), NULL);
        OK(CALL(vkGetRayTracingShaderGroupHandlesKHR, device, rays, group, 1, limits.shaderGroupHandleSize, record.bytes));
        tables[group] = (VkStridedDeviceAddressRegionKHR){record.address, 64, 64};
    }
    Block launch = block(12, USE(INDIRECT_BUFFER_BIT), (uint32_t[]){2, 1, 1});
    VkCommandBuffer commands = begin();
    vkCmdBindPipeline(commands, RAY_TRACING, rays);
    vkCmdBindDescriptorSets(commands, RAY_TRACING, layout, 0, 1, &set, 0, NULL);
    CALL(vkCmdTraceRaysKHR, commands, &tables[0], &tables[1], &tables[2], &tables[3], 1, 1, 1);
    barrier(commands, TRACING, TRACING);
    CALL(vkCmdTraceRaysIndirectKHR, commands, &tables[0], &tables[1], &tables[2], &tables[3], launch.address);
    barrier(commands, TRACING, VK_PIPELINE_STAGE_HOST_BIT);
    run(commands);
    printf("%u %u\n", ((uint32_t *)hits.bytes)[0], ((uint32_t *)hits.bytes)[1]);
    return finish();
}
