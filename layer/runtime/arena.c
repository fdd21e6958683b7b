/* Zeroed memory that is never freed. It is kept out of malloc, where a leak checker would blame the application. */
#include "runtime.h"

#define CHUNK_SIZE ((size_t)1 << 20)
#define ALIGNMENT ((size_t)1 << PV_RECORD_ALIGNMENT_BITS)

static os_lock lock;
static char *cursor;
static size_t left;

void pv_arena_start(void) {
    os_lock_init(&lock, false);
    left = 0; /* after a fork, another thread may have been halfway through */
}

void pv_arena_lock(void) { os_lock_wait(&lock); }
void pv_arena_unlock(void) { os_unlock(&lock); }

static void *take_from_chunk(size_t size) {
    if (size > left) {
        cursor = os_reserve(CHUNK_SIZE);
        left = cursor ? CHUNK_SIZE : 0;
        if (!cursor) return NULL;
    }
    left -= size;
    cursor += size;
    return cursor - size;
}

void *pv_arena_take(size_t size) {
    size = (size + ALIGNMENT - 1) & ~(ALIGNMENT - 1);
    pv_arena_lock();
    void *memory = size > CHUNK_SIZE / 8 ? os_reserve(size) : take_from_chunk(size);
    pv_arena_unlock();
    if (!memory) pv_halt("there is no memory left for tracking objects");
    return memory;
}
