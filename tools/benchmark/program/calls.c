/* Single calls, and many objects. */
#include "measure.h"

#include <stdlib.h>
#include <sys/mman.h>

#define SUBMISSIONS 50

static VkViewport *mapped_viewport;

static void set_viewport(VkCommandBuffer commands) {
    scene.vkCmdSetViewport(commands, 0, 1, &(VkViewport){0, 0, 640, 480, 0, 1});
}

static void set_mapped_viewport(VkCommandBuffer commands) { scene.vkCmdSetViewport(commands, 0, 1, mapped_viewport); }

static void bind_vertex_buffers(VkCommandBuffer commands) {
    scene.vkCmdBindVertexBuffers(commands, 0, 2, scene.buffers, (VkDeviceSize[]){0, 256});
}

static void bind_descriptor_sets(VkCommandBuffer commands) {
    scene.vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, scene.layout, 0, 1, &scene.set, 0, NULL);
}

static void copy_buffer(VkCommandBuffer commands) {
    scene.vkCmdCopyBuffer(commands, scene.buffers[0], scene.buffers[1], 1, &(VkBufferCopy){.size = 256});
}

static void barrier(VkCommandBuffer commands) {
    VkBufferMemoryBarrier2 barriers[BARRIERS];
    for (int i = 0; i < BARRIERS; i++)
        barriers[i] = (VkBufferMemoryBarrier2){
            VK_STRUCTURE_TYPE_BUFFER_MEMORY_BARRIER_2, NULL, VK_PIPELINE_STAGE_2_COPY_BIT, VK_ACCESS_2_TRANSFER_WRITE_BIT,
            VK_PIPELINE_STAGE_2_VERTEX_INPUT_BIT, VK_ACCESS_2_VERTEX_ATTRIBUTE_READ_BIT, VK_QUEUE_FAMILY_IGNORED,
            VK_QUEUE_FAMILY_IGNORED, scene.buffers[i], 0, VK_WHOLE_SIZE};
    scene.vkCmdPipelineBarrier2(commands, &(VkDependencyInfo){.sType = VK_STRUCTURE_TYPE_DEPENDENCY_INFO,
                                                              .bufferMemoryBarrierCount = BARRIERS,
                                                              .pBufferMemoryBarriers = barriers});
}

static void draw(VkCommandBuffer commands) { scene.vkCmdDraw(commands, 3, 1, 0, 0); }

static void update_descriptor_sets(VkCommandBuffer unused) {
    (void)unused;
    VkWriteDescriptorSet write = {.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, .dstSet = scene.set,
                                  .descriptorCount = 1, .descriptorType = VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER,
                                  .pBufferInfo = &(VkDescriptorBufferInfo){scene.buffers[0], 0, 256}};
    scene.vkUpdateDescriptorSets(scene.device, 1, &write, 0, NULL);
}

static void create_and_destroy(VkCommandBuffer unused) {
    (void)unused;
    VkBufferCreateInfo info = buffer_info;
    VkBuffer buffer;
    scene.vkCreateBuffer(scene.device, &info, NULL, &buffer);
    scene.vkDestroyBuffer(scene.device, buffer, NULL);
}

static void map_and_unmap(VkCommandBuffer unused) {
    (void)unused;
    void *data;
    scene.vkMapMemory(scene.device, scene.memory, 0, 256, 0, &data);
    scene.vkUnmapMemory(scene.device, scene.memory);
}

static void repeat_a_mistake(VkCommandBuffer commands) { scene.vkCmdSetStencilReference(commands, 0x40, 1); }

static void small_job(VkCommandBuffer commands) {
    copy_buffer(commands);
    bind_descriptor_sets(commands);
}

/* A batch is long enough for both threads to be running at once, and they share their buffers. */
static void record_a_mix(VkCommandBuffer commands) {
    set_viewport(commands);
    bind_vertex_buffers(commands);
    bind_descriptor_sets(commands);
    copy_buffer(commands);
}

void calls(long unused) {
    (void)unused;
    furnish();
    update_descriptor_sets(NULL);
    mapped_viewport = mmap(NULL, sizeof(VkViewport), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    *mapped_viewport = (VkViewport){0, 0, 640, 480, 0, 1};
    print("set viewport", measure(set_viewport));
    print("set viewport, from mapped memory", measure(set_mapped_viewport));
    print("bind two vertex buffers", measure(bind_vertex_buffers));
    print("bind a descriptor set", measure(bind_descriptor_sets));
    print("copy buffer", measure(copy_buffer));
    print("barrier, four buffers", measure(barrier));
    print("draw", measure_within(begin_empty_pass, draw, vkCmdEndRenderPass, CALLS));
    print("update a descriptor set", measure(update_descriptor_sets));
    print("create and destroy a buffer", measure(create_and_destroy));
    print("map and unmap", measure(map_and_unmap));
    print("submit", measure_submission(small_job, SUBMISSIONS));
    print("recording, one thread", measure_threads(record_a_mix, 1, CALLS) / 4);
    print("recording, two threads", measure_threads(record_a_mix, 2, CALLS) / 4);
}

static VkBuffer *crowd;
static long crowd_size, position;

/* Goes through all live buffers in turn, so that their records are not in the cache. */
static void replace_the_oldest(VkCommandBuffer unused) {
    (void)unused;
    VkBuffer *oldest = &crowd[position++ % crowd_size];
    scene.vkDestroyBuffer(scene.device, *oldest, NULL);
    VkBuffer fresh;
    scene.vkCreateBuffer(scene.device, &buffer_info, NULL, &fresh);
    *oldest = fresh;
}

void live(long count) {
    furnish();
    update_descriptor_sets(NULL);
    crowd = calloc((size_t)(crowd_size = count), sizeof *crowd);
    double before = resident_bytes();
    for (long i = 0; i < count; i++) scene.vkCreateBuffer(scene.device, &buffer_info, NULL, &crowd[i]);
    print("bytes an object", (resident_bytes() - before) / (double)count);
    print("recording", measure(record_a_mix) / 4);
    print("replacing", measure(replace_the_oldest));
}

void churn(long count) { print("growth", growth(create_and_destroy, count)); }

void repeats(long count) {
    print("growth", growth(repeat_a_mistake, count));
    print("repeat", measure(repeat_a_mistake));
}

void copies(long unused) {
    (void)unused;
    furnish();
    print("copy buffer", measure(copy_buffer));
}
