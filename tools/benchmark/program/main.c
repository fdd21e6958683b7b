/* main calls | start | live COUNT | churn COUNT | repeats: prints lines of "<figure>\t<value>". */
#define _GNU_SOURCE
#include "scene.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

#define CALLS 1000 /* in a batch, which is timed as a whole */
#define BATCHES 101
#define SUBMISSIONS 50

typedef void (*Call)(VkCommandBuffer commands);

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec * 1e9 + (double)time.tv_nsec;
}

static double resident_bytes(void) {
    long pages = 0;
    FILE *file = fopen("/proc/self/statm", "r");
    if (!file || fscanf(file, "%*d %ld", &pages) != 1) exit(1);
    fclose(file);
    return (double)(pages * sysconf(_SC_PAGESIZE));
}

static void print(const char *figure, double value) { printf("%s\t%f\n", figure, value); }

static int by_size(const void *a, const void *b) { return (*(double *)a > *(double *)b) - (*(double *)a < *(double *)b); }

static double median(double *times) {
    qsort(times, BATCHES, sizeof *times, by_size);
    return times[BATCHES / 2];
}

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

/* Nanoseconds a call. With `together`, each batch starts when the other thread's does. */
static double measure(Call call, pthread_barrier_t *together) {
    double times[BATCHES];
    Recorder recorder = new_recorder();
    for (int batch = 0; batch < BATCHES; batch++) {
        begin(recorder, call == draw);
        if (together) pthread_barrier_wait(together);
        double start = now();
        for (int i = 0; i < CALLS; i++) call(recorder.commands);
        times[batch] = (now() - start) / CALLS;
        end(recorder, call == draw);
    }
    vkDestroyCommandPool(scene.device, recorder.pool, NULL);
    return median(times);
}

static double measure_submit(void) {
    double times[BATCHES];
    Recorder recorder = new_recorder();
    begin(recorder, 0);
    copy_buffer(recorder.commands);
    bind_descriptor_sets(recorder.commands);
    end(recorder, 0);
    VkSubmitInfo info = {.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &recorder.commands};
    for (int batch = 0; batch < BATCHES; batch++) {
        double start = now();
        for (int i = 0; i < SUBMISSIONS; i++) scene.vkQueueSubmit(scene.queue, 1, &info, NULL);
        vkQueueWaitIdle(scene.queue);
        times[batch] = (now() - start) / SUBMISSIONS;
    }
    return median(times);
}

/* A batch is long enough for both threads to be running at once, and they share their buffers. */
static void record_a_mix(VkCommandBuffer commands) {
    set_viewport(commands);
    bind_vertex_buffers(commands);
    bind_descriptor_sets(commands);
    copy_buffer(commands);
}

static pthread_barrier_t in_step;

static void *record(void *time) {
    *(double *)time = measure(record_a_mix, &in_step) / 4;
    return NULL;
}

static double measure_threads(unsigned count) {
    pthread_t threads[2];
    double times[2], total = 0;
    pthread_barrier_init(&in_step, NULL, count);
    for (unsigned i = 0; i < count; i++) pthread_create(&threads[i], NULL, record, &times[i]);
    for (unsigned i = 0; i < count; i++) pthread_join(threads[i], NULL), total += times[i];
    pthread_barrier_destroy(&in_step);
    return total / count;
}

static void calls(void) {
    mapped_viewport = mmap(NULL, sizeof(VkViewport), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    *mapped_viewport = (VkViewport){0, 0, 640, 480, 0, 1};
    print("set viewport", measure(set_viewport, NULL));
    print("set viewport, from mapped memory", measure(set_mapped_viewport, NULL));
    print("bind two vertex buffers", measure(bind_vertex_buffers, NULL));
    print("bind a descriptor set", measure(bind_descriptor_sets, NULL));
    print("copy buffer", measure(copy_buffer, NULL));
    print("barrier, four buffers", measure(barrier, NULL));
    print("draw", measure(draw, NULL));
    print("update a descriptor set", measure(update_descriptor_sets, NULL));
    print("create and destroy a buffer", measure(create_and_destroy, NULL));
    print("map and unmap", measure(map_and_unmap, NULL));
    print("submit", measure_submit());
    print("recording, one thread", measure_threads(1));
    print("recording, two threads", measure_threads(2));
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

static void live(long count) {
    crowd = calloc((size_t)(crowd_size = count), sizeof *crowd);
    double before = resident_bytes();
    for (long i = 0; i < count; i++) scene.vkCreateBuffer(scene.device, &buffer_info, NULL, &crowd[i]);
    print("bytes an object", (resident_bytes() - before) / (double)count);
    print("recording", measure(record_a_mix, NULL) / 4);
    print("replacing", measure(replace_the_oldest, NULL));
}

static void growth(Call call, long count) {
    Recorder recorder = new_recorder();
    double before = 0;
    for (long batch = 0; batch < count / CALLS; batch++) {
        if (batch == BATCHES) before = resident_bytes();
        begin(recorder, 0);
        for (int i = 0; i < CALLS; i++) call(recorder.commands);
        end(recorder, 0);
    }
    print("growth", resident_bytes() - before);
}

int main(int count, char **arguments) {
    const char *mode = count > 1 ? arguments[1] : "";
    long number = count > 2 ? atol(arguments[2]) : 0;
    double start = now();
    open_device();
    print("start-up time", now() - start);
    print("start-up memory", resident_bytes());
    print_layers();
    if (!strcmp(mode, "start")) return 0;
    furnish();
    update_descriptor_sets(NULL);
    if (!strcmp(mode, "calls")) calls();
    else if (!strcmp(mode, "live")) live(number);
    else if (!strcmp(mode, "churn")) growth(create_and_destroy, number);
    else if (!strcmp(mode, "repeats")) growth(repeat_a_mistake, number), print("repeat", measure(repeat_a_mistake, NULL));
    else return 2;
    return 0;
}
