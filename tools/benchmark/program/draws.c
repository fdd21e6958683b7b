/* Draws, and whole frames. */
#include "measure.h"
#include "studio.h"

#define WARM_FRAMES 1000

static void prepare(VkCommandBuffer commands) {
    begin_pass(commands);
    bind_all(commands, studio.pipelines[0]);
}

static void prepare_gallery(VkCommandBuffer commands) {
    begin_pass(commands);
    bind_all(commands, studio.for_gallery);
}

static void draw(VkCommandBuffer commands) { scene.vkCmdDraw(commands, 3, 1, 0, 0); }

static void draw_another_mesh(VkCommandBuffer commands) {
    static unsigned mesh;
    if (++mesh % 8 == 0) scene.vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, studio.pipelines[mesh / 8 % 2]);
    scene.vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, studio.layout, 0, 1,
                                  &studio.materials[mesh % MATERIALS], 0, NULL);
    scene.vkCmdBindVertexBuffers(commands, 0, 1, &scene.buffers[mesh % 2], &(VkDeviceSize){0});
    scene.vkCmdPushConstants(commands, studio.layout, VK_SHADER_STAGE_VERTEX_BIT | VK_SHADER_STAGE_FRAGMENT_BIT, 0, 16, (float[4]){0});
    scene.vkCmdDrawIndexed(commands, 3, 1, 0, 0, 0);
}

static void draw_from_gallery(VkCommandBuffer commands) {
    scene.vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, studio.gallery_layout, 0, 1, &studio.gallery, 0, NULL);
    draw(commands);
}

static void measure_draws(int gallery_draws) {
    build_studio();
    print("a draw with nothing changed", measure_within(prepare, draw, vkCmdEndRenderPass, CALLS));
    print("another set, vertex buffer and constants, and an indexed draw", measure_within(prepare, draw_another_mesh, vkCmdEndRenderPass, CALLS));
    print("binding a set of 4,096 images, and a draw", measure_within(prepare_gallery, draw_from_gallery, vkCmdEndRenderPass, gallery_draws));
}

void draws(long unused) {
    (void)unused;
    measure_draws(CALLS);
}

static void barrier(VkCommandBuffer commands, VkPipelineStageFlags2 before, VkPipelineStageFlags2 after) {
    VkBufferMemoryBarrier2 barrier = {VK_STRUCTURE_TYPE_BUFFER_MEMORY_BARRIER_2, NULL, before, VK_ACCESS_2_MEMORY_WRITE_BIT, after,
                                      VK_ACCESS_2_MEMORY_READ_BIT | VK_ACCESS_2_MEMORY_WRITE_BIT, VK_QUEUE_FAMILY_IGNORED,
                                      VK_QUEUE_FAMILY_IGNORED, scene.buffers[1], 0, VK_WHOLE_SIZE};
    scene.vkCmdPipelineBarrier2(commands, INFO(VkDependencyInfo, DEPENDENCY_INFO, .bufferMemoryBarrierCount = 1,
                                               .pBufferMemoryBarriers = &barrier));
}

static void copy(VkCommandBuffer commands) {
    scene.vkCmdCopyBuffer(commands, scene.buffers[0], scene.buffers[1], 1, &(VkBufferCopy){.size = 256});
}

static void copy_and_barrier(VkCommandBuffer commands) {
    copy(commands);
    barrier(commands, VK_PIPELINE_STAGE_2_COPY_BIT, VK_PIPELINE_STAGE_2_COPY_BIT);
}

/* Uploads vertices, and draws sixteen meshes. */
static void frame(VkCommandBuffer commands) {
    barrier(commands, VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_2_COPY_BIT);
    copy(commands);
    barrier(commands, VK_PIPELINE_STAGE_2_COPY_BIT, VK_PIPELINE_STAGE_2_VERTEX_INPUT_BIT);
    prepare(commands);
    for (int i = 0; i < 16; i++) draw_another_mesh(commands);
    vkCmdEndRenderPass(commands);
}

void hazards(long unused) {
    (void)unused;
    measure_draws(10); /* few, as a layer may look at each image for hazards */
    print("a copy and a barrier", measure(copy_and_barrier));
    print("submit a frame of 16 draws", measure_submission(frame, 10));
}

void frames(long count) {
    build_studio();
    Recorder recorder = new_recorder();
    double before = 0;
    for (long number = -WARM_FRAMES; number < count; number++) {
        if (number == 0) before = resident_bytes();
        begin(recorder);
        frame(recorder.commands);
        end(recorder);
        submit(recorder);
        vkQueueWaitIdle(scene.queue);
    }
    print("growth", resident_bytes() - before);
}

void descriptors(long count) {
    build_studio();
    VkDescriptorSetLayout layout = new_set_layout((uint32_t)count);
    double before = resident_bytes();
    new_set(layout, 0, (uint32_t)count);
    print("bytes a descriptor", (resident_bytes() - before) / (double)count);
}
