/* life_cycle SCENARIO: uses Vulkan at awkward moments of a process's life. */
#define _GNU_SOURCE
#include "setup.h"

#include <pthread.h>
#include <string.h>
#include <sys/wait.h>
#include <ucontext.h>
#include <unistd.h>

#define THREADS 8
#define TINY_STACK (24 << 10)

static void in_threads(int count, void *(*work)(void *), size_t stack_size, int wait) {
    pthread_t threads[THREADS];
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    if (stack_size) REQUIRE(!pthread_attr_setstacksize(&attributes, stack_size));
    for (int i = 0; i < count; i++) REQUIRE(!pthread_create(&threads[i], &attributes, work, NULL));
    for (int i = 0; i < count && wait; i++) pthread_join(threads[i], NULL);
}

static void *whole_life(void *unused) {
    VkInstance own_instance = new_instance();
    VkDevice own_device = new_device(own_instance);
    misuse(own_device);
    vkDestroyDevice(own_device, NULL);
    vkDestroyInstance(own_instance, NULL);
    return unused;
}

static void *ten_lives(void *unused) {
    for (int i = 0; i < 10; i++) whole_life(NULL);
    return unused;
}

static void in_turn(void) {
    for (int i = 1; i <= 1000; i++)
        if (i % 10) vkDestroyInstance(new_instance(), NULL);
        else whole_life(NULL);
}

static void at_once(void) { in_threads(THREADS, ten_lives, 0, 1); }

/* The loader itself needs a large stack to enumerate GPUs. */
static void *on_a_small_stack(void *unused) {
    vkDestroyInstance(new_instance(), NULL);
    return unused;
}

static void *on_a_tiny_stack(void *unused) {
    misuse(device);
    return unused;
}

static void small_stacks(void) {
    in_threads(1, on_a_small_stack, 128 << 10, 1);
    start();
    in_threads(2, on_a_tiny_stack, TINY_STACK, 1);
    stop();
}

static void on_a_fiber(void) { misuse(device); }

static void fiber(void) {
    ucontext_t here, there;
    start();
    getcontext(&there);
    there.uc_stack = (stack_t){.ss_sp = malloc(TINY_STACK), .ss_size = TINY_STACK};
    there.uc_link = &here;
    makecontext(&there, on_a_fiber, 0);
    swapcontext(&here, &there);
    stop();
}

/* Wine calls through such a frame: an unwinder that tries to leave it reads address 0. */
static void misleading_frame(void) {
    __asm__ volatile(".cfi_remember_state\n.cfi_escape 0x0f, 2, 0x30, 0x06" ::: "memory");
    fiber();
    __asm__ volatile(".cfi_restore_state" ::: "memory");
}

static int rounds;

/* Valid, so that the counts stay exact. The setting guards=off keeps it in Python. */
static void *busy_for_ever(void *unused) {
    VkCommandPool pool;
    VkCommandBuffer commands = new_command_buffer(&pool);
    for (;; __atomic_fetch_add(&rounds, 1, __ATOMIC_RELAXED)) vkCmdSetLineWidth(commands, 1);
    return unused;
}

static void keep_threads_busy(void) {
    start();
    in_threads(3, busy_for_ever, 0, 0);
    while (__atomic_load_n(&rounds, __ATOMIC_RELAXED) < 100) usleep(1000);
}

static void exit_while_busy(void) {
    keep_threads_busy();
    misuse(device);
    exit(0);
}

static void forks(void) {
    keep_threads_busy();
    for (int i = 0, status; i < 10; i++) {
        if (!fork()) misuse(device), _exit(0);
        REQUIRE(wait(&status) > 0 && status == 0);
    }
    misuse(device);
    _exit(0);
}

static void last_words(void) {
    misuse(device);
    stop();
    whole_life(NULL);
}

static void at_exit(void) {
    atexit(last_words); /* first, so that it runs after whatever the layer registers */
    start();
}

/* 2,000 rounds, of which each twentieth makes both mistakes. */
static void *create_record_destroy(void *unused) {
    for (int round = 0; round < 2000; round++) {
        VkCommandPool pool;
        VkCommandBuffer commands = new_command_buffer(&pool);
        VkBuffer buffer;
        VkDeviceMemory memory;
        VkMemoryAllocateInfo allocation = {.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, .allocationSize = 4096};
        vkCreateBuffer(device, &valid_buffer, NULL, &buffer);
        vkAllocateMemory(device, &allocation, NULL, &memory);
        vkBindBufferMemory(device, buffer, memory, 0);
        vkCmdBindIndexBuffer(commands, buffer, 0, VK_INDEX_TYPE_UINT16);
        vkCmdSetStencilReference(commands, round % 20 ? VK_STENCIL_FACE_FRONT_BIT : 0x40, 1);
        if (round % 20 == 0) misuse(device);
        vkEndCommandBuffer(commands);
        vkDestroyCommandPool(device, pool, NULL);
        vkDestroyBuffer(device, buffer, NULL);
        vkFreeMemory(device, memory, NULL);
    }
    return unused;
}

static void crowd(void) {
    start();
    in_threads(THREADS, create_record_destroy, 0, 1);
    stop();
}

static void flood(void) {
    start();
    VkCommandPool pool;
    VkCommandBuffer commands = new_command_buffer(&pool);
    for (uint32_t i = 1; i <= 1000000; i++) vkCmdSetStencilReference(commands, i << 2, 1);
    vkDestroyCommandPool(device, pool, NULL);
    stop();
}

int main(int count, char **arguments) {
#define SCENARIO(name) if (count == 2 && !strcmp(arguments[1], #name)) return name(), 0;
    SCENARIO(in_turn) SCENARIO(at_once) SCENARIO(small_stacks) SCENARIO(fiber) SCENARIO(exit_while_busy)
    SCENARIO(forks) SCENARIO(at_exit) SCENARIO(crowd) SCENARIO(flood) SCENARIO(misleading_frame)
    return 98;
}
