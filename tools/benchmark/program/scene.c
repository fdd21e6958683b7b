#include "scene.h"

#include <dlfcn.h>

#define BUFFER_SIZE 4096

Scene scene;
const VkBufferCreateInfo buffer_info = {
    .sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
    .size = BUFFER_SIZE,
    .usage = VK_BUFFER_USAGE_VERTEX_BUFFER_BIT | VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT | VK_BUFFER_USAGE_TRANSFER_SRC_BIT |
             VK_BUFFER_USAGE_TRANSFER_DST_BIT | VK_BUFFER_USAGE_INDEX_BUFFER_BIT};

static VkPhysicalDevice gpu;

/* The null driver's own are those of a small GPU, so that tests can exceed them. */
static void raise_limits(const char *driver) {
    static const char *const names[] = {"maxPerStageDescriptorSamplers", "maxPerStageDescriptorSampledImages", "maxPerStageResources",
                                        "maxDescriptorSetSamplers", "maxDescriptorSetSampledImages", "maxPerSetDescriptors"};
    uint32_t *(*field)(const char *, int, const char **) = dlsym(dlopen(driver, RTLD_NOW), "null_driver_field"), *limit;
    const char *layout;
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        for (int nth = 0; (limit = field(names[i], nth, &layout)); nth++) *limit = 1 << 20;
}

void open_device(void) {
    if (getenv("NULL_DRIVER")) raise_limits(getenv("NULL_DRIVER"));
    VkInstance instance;
    uint32_t count = 1;
    const VkApplicationInfo *application = INFO(VkApplicationInfo, APPLICATION_INFO, .apiVersion = 1 << 22 | 3 << 12);
    MUST(vkCreateInstance(INFO(VkInstanceCreateInfo, INSTANCE_CREATE_INFO, .pApplicationInfo = application), NULL, &instance));
    MUST(vkEnumeratePhysicalDevices(instance, &count, &gpu));
    vkGetPhysicalDeviceQueueFamilyProperties(gpu, &count, &(VkQueueFamilyProperties){0});
    VkPhysicalDeviceFeatures core;
    vkGetPhysicalDeviceFeatures(gpu, &core);
    core = (VkPhysicalDeviceFeatures){.shaderSampledImageArrayDynamicIndexing = core.shaderSampledImageArrayDynamicIndexing};
    const void *features = INFO(VkPhysicalDeviceVulkan13Features, PHYSICAL_DEVICE_VULKAN_1_3_FEATURES, .synchronization2 = 1,
                                .dynamicRendering = 1);
    const VkDeviceQueueCreateInfo *queues =
        INFO(VkDeviceQueueCreateInfo, DEVICE_QUEUE_CREATE_INFO, .queueCount = 1, .pQueuePriorities = &(float){1});
    MUST(vkCreateDevice(gpu, INFO(VkDeviceCreateInfo, DEVICE_CREATE_INFO, .pNext = features, .queueCreateInfoCount = 1,
                                  .pQueueCreateInfos = queues, .pEnabledFeatures = &core), NULL, &scene.device));
    vkGetDeviceQueue(scene.device, 0, 0, &scene.queue);
#define FETCH(name) scene.name = (PFN_##name)vkGetDeviceProcAddr(scene.device, #name);
    MEASURED_COMMANDS(FETCH)
}

/* Proves that the layer which is meant to be measured is there. */
void print_layers(void) {
    VkLayerProperties layers[8];
    uint32_t count = 8;
    MUST(vkEnumerateDeviceLayerProperties(gpu, &count, layers));
    for (uint32_t i = 0; i < count; i++) printf("%s\t1\n", layers[i].layerName);
}

static void make_buffers(void) {
    MUST(vkAllocateMemory(scene.device, INFO(VkMemoryAllocateInfo, MEMORY_ALLOCATE_INFO, .allocationSize = BARRIERS * BUFFER_SIZE),
                          NULL, &scene.memory));
    for (int i = 0; i < BARRIERS; i++) {
        MUST(vkCreateBuffer(scene.device, &buffer_info, NULL, &scene.buffers[i]));
        vkGetBufferMemoryRequirements(scene.device, scene.buffers[i], &(VkMemoryRequirements){0});
        MUST(vkBindBufferMemory(scene.device, scene.buffers[i], scene.memory, (VkDeviceSize)i * BUFFER_SIZE));
    }
}

static void make_descriptor_set(void) {
    VkDescriptorSetLayout set_layout;
    VkDescriptorPool pool;
    VkDescriptorSetLayoutBinding binding = {0, VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, 1, VK_SHADER_STAGE_VERTEX_BIT, NULL};
    VkDescriptorPoolSize size = {VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, 1};
    MUST(vkCreateDescriptorSetLayout(scene.device, INFO(VkDescriptorSetLayoutCreateInfo, DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
                                                        .bindingCount = 1, .pBindings = &binding), NULL, &set_layout));
    MUST(vkCreateDescriptorPool(scene.device, INFO(VkDescriptorPoolCreateInfo, DESCRIPTOR_POOL_CREATE_INFO, .maxSets = 1,
                                                   .poolSizeCount = 1, .pPoolSizes = &size), NULL, &pool));
    MUST(vkAllocateDescriptorSets(scene.device, INFO(VkDescriptorSetAllocateInfo, DESCRIPTOR_SET_ALLOCATE_INFO, .descriptorPool = pool,
                                                     .descriptorSetCount = 1, .pSetLayouts = &set_layout), &scene.set));
    MUST(vkCreatePipelineLayout(scene.device, INFO(VkPipelineLayoutCreateInfo, PIPELINE_LAYOUT_CREATE_INFO, .setLayoutCount = 1,
                                                   .pSetLayouts = &set_layout), NULL, &scene.layout));
}

static void make_render_pass(void) {
    MUST(vkCreateRenderPass(scene.device, INFO(VkRenderPassCreateInfo, RENDER_PASS_CREATE_INFO, .subpassCount = 1,
                                               .pSubpasses = &(VkSubpassDescription){0}), NULL, &scene.render_pass));
    MUST(vkCreateFramebuffer(scene.device, INFO(VkFramebufferCreateInfo, FRAMEBUFFER_CREATE_INFO, .renderPass = scene.render_pass,
                                                .width = 1, .height = 1, .layers = 1), NULL, &scene.framebuffer));
}

/* Its shader does nothing, which is the cheapest case for a layer that checks shaders at each draw. */
static void make_pipeline(void) {
#define OP(code, operands) ((operands + 1) << 16 | (code))
    static const uint32_t code[] = {
        0x07230203, 0x10000, 0, 5, 0,
        OP(17, 1), 1,                       /* Capability Shader */
        OP(14, 2), 0, 1,                    /* MemoryModel Logical GLSL450 */
        OP(15, 4), 0, 1, 0x6e69616d, 0,     /* EntryPoint Vertex %1 "main" */
        OP(19, 1), 2, OP(33, 2), 3, 2,      /* %2 = TypeVoid; %3 = TypeFunction %2 */
        OP(54, 4), 2, 1, 0, 3,              /* %1 = Function */
        OP(248, 1), 4, OP(253, 0), OP(56, 0) /* Label; Return; FunctionEnd */
    };
    VkShaderModule module;
    MUST(vkCreateShaderModule(scene.device, INFO(VkShaderModuleCreateInfo, SHADER_MODULE_CREATE_INFO, .codeSize = sizeof code,
                                                 .pCode = code), NULL, &module));
    VkGraphicsPipelineCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
        .stageCount = 1,
        .pStages = INFO(VkPipelineShaderStageCreateInfo, PIPELINE_SHADER_STAGE_CREATE_INFO, .stage = VK_SHADER_STAGE_VERTEX_BIT,
                        .module = module, .pName = "main"),
        .pVertexInputState = INFO(VkPipelineVertexInputStateCreateInfo, PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO),
        .pInputAssemblyState = INFO(VkPipelineInputAssemblyStateCreateInfo, PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
                                    .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST),
        .pRasterizationState = INFO(VkPipelineRasterizationStateCreateInfo, PIPELINE_RASTERIZATION_STATE_CREATE_INFO,
                                    .rasterizerDiscardEnable = 1, .lineWidth = 1),
        .layout = scene.layout,
        .renderPass = scene.render_pass};
    MUST(vkCreateGraphicsPipelines(scene.device, NULL, 1, &info, NULL, &scene.pipeline));
}

void furnish(void) {
    make_buffers();
    make_descriptor_set();
    make_render_pass();
    make_pipeline();
}

Recorder new_recorder(void) {
    Recorder made;
    MUST(vkCreateCommandPool(scene.device, INFO(VkCommandPoolCreateInfo, COMMAND_POOL_CREATE_INFO), NULL, &made.pool));
    MUST(vkAllocateCommandBuffers(scene.device, INFO(VkCommandBufferAllocateInfo, COMMAND_BUFFER_ALLOCATE_INFO,
                                                     .commandPool = made.pool, .commandBufferCount = 1), &made.commands));
    return made;
}

void begin(Recorder recorder) {
    MUST(vkResetCommandPool(scene.device, recorder.pool, 0));
    MUST(vkBeginCommandBuffer(recorder.commands, INFO(VkCommandBufferBeginInfo, COMMAND_BUFFER_BEGIN_INFO,
                                                      .flags = VK_COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT)));
}

void end(Recorder recorder) { MUST(vkEndCommandBuffer(recorder.commands)); }

void submit(Recorder recorder) {
    scene.vkQueueSubmit(scene.queue, 1, INFO(VkSubmitInfo, SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &recorder.commands), NULL);
}

void begin_empty_pass(VkCommandBuffer commands) {
    vkCmdBeginRenderPass(commands, INFO(VkRenderPassBeginInfo, RENDER_PASS_BEGIN_INFO, .renderPass = scene.render_pass,
                                        .framebuffer = scene.framebuffer, .renderArea.extent = {1, 1}),
                         VK_SUBPASS_CONTENTS_INLINE);
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, scene.pipeline);
}
