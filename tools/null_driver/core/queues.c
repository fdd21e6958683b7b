/* Submissions and what they signal. Work is done as soon as its timeline waits allow and no test holds it. */
#include "driver.h"

#define WATCHDOG (10 * 1000000000ull) /* in a test, a wait that nothing ends loses the device instead of hanging */

static Steps pending;
uint64_t submissions;

static void append(Steps *steps, Step step) {
    if (steps->count == steps->capacity) {
        steps->capacity = 2 * steps->capacity + 16;
        steps->items = realloc(steps->items, steps->capacity * sizeof step);
        if (!steps->items) abort();
    }
    steps->items[steps->count++] = step;
}

static bool perform(const Step *step) {
    if (controls.holding && step->submission > controls.released_submissions) return false;
    Object *target = find(step->target, VK_OBJECT_TYPE_UNKNOWN);
    if (step->action == AWAIT) return !target->handle || target->value >= step->value;
    target->value = step->action == SIGNAL ? MAX(target->value, step->value) : step->value;
    return true;
}

/* A queue's `value` counts its steps that still wait, and those block the ones behind them. */
void advance(void) {
    for (size_t before = 0; pending.count != before;) {
        before = pending.count;
        pending.count = 0;
        for (size_t i = 0; i < before; i++) find(pending.items[i].queue, VK_OBJECT_TYPE_QUEUE)->value = 0;
        for (size_t i = 0; i < before; i++) {
            Object *queue = find(pending.items[i].queue, VK_OBJECT_TYPE_QUEUE);
            if (!queue->handle || (!queue->value && perform(&pending.items[i]))) continue;
            queue->value++;
            pending.items[pending.count++] = pending.items[i];
        }
    }
    wake();
}

static VkResult set(void *handle, VkObjectType type, uint64_t value) {
    find(handle, type)->value = value;
    advance();
    return VK_SUCCESS;
}

void signal_now(void *fence) { set(fence, VK_OBJECT_TYPE_FENCE, 1); }

/* Submitting */

static void enqueue(VkQueue queue, Step step) {
    step.queue = queue;
    step.submission = submissions + 1;
    append(&pending, step);
}

static void enqueue_semaphore(VkQueue queue, int action, VkSemaphore semaphore, uint64_t value) {
    if (find(semaphore, VK_OBJECT_TYPE_SEMAPHORE)->timeline)
        enqueue(queue, (Step){action, semaphore, .value = value});
}

static void enqueue_semaphores(VkQueue queue, int action, const void *batch, uint32_t count, const VkSemaphore *all) {
    const VkTimelineSemaphoreSubmitInfo *timeline = CHAINED(batch, TIMELINE_SEMAPHORE_SUBMIT_INFO);
    if (!timeline || !all) return;
    const uint64_t *values = action == AWAIT ? timeline->pWaitSemaphoreValues : timeline->pSignalSemaphoreValues;
    count = MIN(count, action == AWAIT ? timeline->waitSemaphoreValueCount : timeline->signalSemaphoreValueCount);
    for (uint32_t i = 0; values && i < count; i++) enqueue_semaphore(queue, action, all[i], values[i]);
}

static Steps *recorded(VkCommandBuffer commands) { return &find(commands, VK_OBJECT_TYPE_COMMAND_BUFFER)->recorded; }

static void enqueue_commands(VkQueue queue, VkCommandBuffer commands) {
    Steps steps = *recorded(commands);
    for (size_t i = 0; i < steps.count; i++) enqueue(queue, steps.items[i]);
}

static VkResult end_submission(VkQueue queue, VkFence fence) {
    enqueue(queue, (Step){SET, find(fence, VK_OBJECT_TYPE_FENCE)->handle, .value = 1});
    submissions++;
    advance();
    return VK_SUCCESS;
}

VkResult null_vkQueueSubmit(VkQueue queue, uint32_t count, const VkSubmitInfo *batches, VkFence fence) {
    for (const VkSubmitInfo *batch = batches; batch && batch < batches + count; batch++) {
        enqueue_semaphores(queue, AWAIT, batch, batch->waitSemaphoreCount, batch->pWaitSemaphores);
        for (uint32_t i = 0; batch->pCommandBuffers && i < batch->commandBufferCount; i++)
            enqueue_commands(queue, batch->pCommandBuffers[i]);
        enqueue_semaphores(queue, SIGNAL, batch, batch->signalSemaphoreCount, batch->pSignalSemaphores);
    }
    return end_submission(queue, fence);
}

VkResult null_vkQueueSubmit2(VkQueue queue, uint32_t count, const VkSubmitInfo2 *batches, VkFence fence) {
    for (const VkSubmitInfo2 *batch = batches; batch && batch < batches + count; batch++) {
        const VkSemaphoreSubmitInfo *waits = batch->pWaitSemaphoreInfos, *signals = batch->pSignalSemaphoreInfos;
        for (uint32_t i = 0; waits && i < batch->waitSemaphoreInfoCount; i++)
            enqueue_semaphore(queue, AWAIT, waits[i].semaphore, waits[i].value);
        for (uint32_t i = 0; batch->pCommandBufferInfos && i < batch->commandBufferInfoCount; i++)
            enqueue_commands(queue, batch->pCommandBufferInfos[i].commandBuffer);
        for (uint32_t i = 0; signals && i < batch->signalSemaphoreInfoCount; i++)
            enqueue_semaphore(queue, SIGNAL, signals[i].semaphore, signals[i].value);
    }
    return end_submission(queue, fence);
}

VkResult null_vkQueueBindSparse(VkQueue queue, uint32_t count, const VkBindSparseInfo *batches, VkFence fence) {
    for (const VkBindSparseInfo *batch = batches; batch && batch < batches + count; batch++) {
        enqueue_semaphores(queue, AWAIT, batch, batch->waitSemaphoreCount, batch->pWaitSemaphores);
        enqueue_semaphores(queue, SIGNAL, batch, batch->signalSemaphoreCount, batch->pSignalSemaphores);
    }
    return end_submission(queue, fence);
}

void null_vkGetDeviceQueue2(VkDevice device, const VkDeviceQueueInfo2 *info, VkQueue *out) {
    uint64_t key = (uint64_t)info->flags << 48 ^ (uint64_t)info->queueFamilyIndex << 32 ^ info->queueIndex;
    *out = retrieve(device, VK_OBJECT_TYPE_QUEUE, key)->handle;
}

void null_vkGetDeviceQueue(VkDevice device, uint32_t family, uint32_t index, VkQueue *out) {
    null_vkGetDeviceQueue2(device, &(VkDeviceQueueInfo2){.queueFamilyIndex = family, .queueIndex = index}, out);
}

/* Waiting */

typedef struct {
    uint32_t count;
    void *const *handles;
    const uint64_t *values; /* NULL for fences */
    bool all;
} Goal;

static bool reached(const void *argument) {
    const Goal *goal = argument;
    uint32_t done = 0;
    for (uint32_t i = 0; goal->handles && i < goal->count; i++) {
        Object *object = find(goal->handles[i], VK_OBJECT_TYPE_UNKNOWN);
        done += !object->handle || object->value >= (goal->values ? goal->values[i] : 1);
    }
    return !goal->handles || done >= (goal->all ? goal->count : MIN(goal->count, 1));
}

static bool idle(const void *queue_or_device) {
    for (size_t i = 0; i < pending.count; i++) {
        Object *queue = find(pending.items[i].queue, VK_OBJECT_TYPE_QUEUE);
        if (queue->handle == queue_or_device || queue->parent == queue_or_device) return false;
    }
    return true;
}

static VkResult await(bool (*done)(const void *), const void *argument, uint64_t timeout) {
    bool watched = steered && timeout > WATCHDOG;
    uint64_t deadline = now() + MIN(timeout, watched ? WATCHDOG : UINT64_MAX / 2);
    while (!done(argument)) {
        if (controls.device_lost) return VK_ERROR_DEVICE_LOST;
        if (!wait_until(deadline)) return watched ? VK_ERROR_DEVICE_LOST : VK_TIMEOUT;
    }
    return VK_SUCCESS;
}

VkResult null_vkQueueWaitIdle(VkQueue queue) { return await(idle, queue, UINT64_MAX); }
VkResult null_vkDeviceWaitIdle(VkDevice device) { return await(idle, device, UINT64_MAX); }

VkResult null_vkWaitForFences(VkDevice device, uint32_t count, const VkFence *fences, VkBool32 all, uint64_t timeout) {
    return await(reached, &(Goal){count, (void *const *)fences, NULL, all}, timeout);
}

VkResult null_vkWaitSemaphores(VkDevice device, const VkSemaphoreWaitInfo *info, uint64_t timeout) {
    bool all = !(info->flags & VK_SEMAPHORE_WAIT_ANY_BIT);
    return await(reached, &(Goal){info->semaphoreCount, (void *const *)info->pSemaphores, info->pValues, all}, timeout);
}

/* Fences. A payload that is imported counts as signalled, as its exporter is out of sight. */

VkResult null_vkCreateFence(VkDevice device, const VkFenceCreateInfo *info, const VkAllocationCallbacks *allocator,
                            VkFence *out) {
    *out = create(device, VK_OBJECT_TYPE_FENCE)->handle;
    return set(*out, VK_OBJECT_TYPE_FENCE, info->flags & VK_FENCE_CREATE_SIGNALED_BIT);
}

VkResult null_vkResetFences(VkDevice device, uint32_t count, const VkFence *fences) {
    for (uint32_t i = 0; fences && i < count; i++) set(fences[i], VK_OBJECT_TYPE_FENCE, 0);
    return VK_SUCCESS;
}

VkResult null_vkGetFenceStatus(VkDevice device, VkFence fence) {
    return find(fence, VK_OBJECT_TYPE_FENCE)->value ? VK_SUCCESS : VK_NOT_READY;
}

VkResult null_vkImportFenceFdKHR(VkDevice device, const VkImportFenceFdInfoKHR *info) {
    import_fd(info->fd);
    return set(info->fence, VK_OBJECT_TYPE_FENCE, 1);
}

VkResult null_vkGetFenceFdKHR(VkDevice device, const VkFenceGetFdInfoKHR *info, int *fd) {
    if (info->handleType == VK_EXTERNAL_FENCE_HANDLE_TYPE_SYNC_FD_BIT) set(info->fence, VK_OBJECT_TYPE_FENCE, 0);
    return (*fd = export_fd()) < 0 ? VK_ERROR_TOO_MANY_OBJECTS : VK_SUCCESS;
}

/* Semaphores */

VkResult null_vkCreateSemaphore(VkDevice device, const VkSemaphoreCreateInfo *info,
                                const VkAllocationCallbacks *allocator, VkSemaphore *out) {
    const VkSemaphoreTypeCreateInfo *type = CHAINED(info, SEMAPHORE_TYPE_CREATE_INFO);
    Object *semaphore = create(device, VK_OBJECT_TYPE_SEMAPHORE);
    semaphore->timeline = type && type->semaphoreType == VK_SEMAPHORE_TYPE_TIMELINE;
    semaphore->value = semaphore->timeline ? type->initialValue : 0;
    *out = semaphore->handle;
    return VK_SUCCESS;
}

VkResult null_vkSignalSemaphore(VkDevice device, const VkSemaphoreSignalInfo *info) {
    return set(info->semaphore, VK_OBJECT_TYPE_SEMAPHORE, info->value);
}

VkResult null_vkGetSemaphoreCounterValue(VkDevice device, VkSemaphore semaphore, uint64_t *value) {
    *value = find(semaphore, VK_OBJECT_TYPE_SEMAPHORE)->value;
    return VK_SUCCESS;
}

VkResult null_vkImportSemaphoreFdKHR(VkDevice device, const VkImportSemaphoreFdInfoKHR *info) {
    import_fd(info->fd);
    return VK_SUCCESS;
}

/* Events, the only thing that a command buffer changes. */

VkResult null_vkSetEvent(VkDevice device, VkEvent event) { return set(event, VK_OBJECT_TYPE_EVENT, 1); }
VkResult null_vkResetEvent(VkDevice device, VkEvent event) { return set(event, VK_OBJECT_TYPE_EVENT, 0); }

VkResult null_vkGetEventStatus(VkDevice device, VkEvent event) {
    return find(event, VK_OBJECT_TYPE_EVENT)->value ? VK_EVENT_SET : VK_EVENT_RESET;
}

static void record(VkCommandBuffer commands, VkEvent event, uint64_t value) {
    if (find(commands, VK_OBJECT_TYPE_COMMAND_BUFFER)->handle)
        append(recorded(commands), (Step){SET, event, .value = value});
}

void null_vkCmdSetEvent(VkCommandBuffer commands, VkEvent event, VkPipelineStageFlags stages) {
    record(commands, event, 1);
}

void null_vkCmdSetEvent2(VkCommandBuffer commands, VkEvent event, const VkDependencyInfo *info) {
    record(commands, event, 1);
}

void null_vkCmdResetEvent(VkCommandBuffer commands, VkEvent event, VkPipelineStageFlags stages) {
    record(commands, event, 0);
}

void null_vkCmdResetEvent2(VkCommandBuffer commands, VkEvent event, VkPipelineStageFlags2 stages) {
    record(commands, event, 0);
}

VkResult null_vkBeginCommandBuffer(VkCommandBuffer commands, const VkCommandBufferBeginInfo *info) {
    recorded(commands)->count = 0;
    return VK_SUCCESS;
}

void null_vkCmdExecuteCommands(VkCommandBuffer commands, uint32_t count, const VkCommandBuffer *secondaries) {
    for (uint32_t i = 0; secondaries && i < count; i++) {
        Steps steps = secondaries[i] == commands ? (Steps){} : *recorded(secondaries[i]);
        for (size_t j = 0; j < steps.count; j++) record(commands, steps.items[j].target, steps.items[j].value);
    }
}

/* Every query is available, with the value 1. */
VkResult null_vkGetQueryPoolResults(VkDevice device, VkQueryPool pool, uint32_t first, uint32_t count, size_t size,
                                    void *out, VkDeviceSize stride, VkQueryResultFlags flags) {
    size_t width = flags & VK_QUERY_RESULT_64_BIT ? 8 : 4;
    for (size_t at = 0; out && size - at >= width; at += width) memcpy((char *)out + at, &(uint64_t){1}, width);
    return VK_SUCCESS;
}

/* Deferred operations. `value` is the result, VK_NOT_READY while pending. */

static Object *operation_of(VkDeferredOperationKHR handle) {
    return find(handle, VK_OBJECT_TYPE_DEFERRED_OPERATION_KHR);
}

VkResult defer(VkDeferredOperationKHR operation, VkResult result) {
    if (result == VK_OPERATION_DEFERRED_KHR) operation_of(operation)->value = VK_NOT_READY;
    else if (result == VK_SUCCESS) operation_of(operation)->value = VK_SUCCESS;
    return operation && result == VK_SUCCESS ? VK_OPERATION_NOT_DEFERRED_KHR : result;
}

VkResult null_vkDeferredOperationJoinKHR(VkDevice device, VkDeferredOperationKHR operation) {
    if (operation_of(operation)->value == VK_NOT_READY) operation_of(operation)->value = VK_SUCCESS;
    return VK_SUCCESS;
}

VkResult null_vkGetDeferredOperationResultKHR(VkDevice device, VkDeferredOperationKHR operation) {
    return operation_of(operation)->value;
}

uint32_t null_vkGetDeferredOperationMaxConcurrencyKHR(VkDevice device, VkDeferredOperationKHR operation) {
    return operation_of(operation)->value == VK_NOT_READY;
}
