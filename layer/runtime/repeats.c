/* Counts findings that are past the duplicate limit without entering Python.
 *
 * Two calls repeat each other when their guards left the same trail and they came from the same place. */
#include "runtime.h"

#include <string.h>

#define SLOTS 1024

static struct {
    uint64_t key;
    uint32_t counters[PV_MAX_REPEATED];
    uint8_t count;
    bool blocked;
} repeats[SLOTS];

static uint64_t mix(uint64_t hash, uint64_t value) { return (hash ^ value ^ hash >> 29) * 0x9e3779b97f4a7c15u; }

/* The return address names the place unless it lies in the loader or in another layer. */
static uint64_t key_of(const pv_call *call, bool by_backtrace) {
    uint64_t key = mix(mix(mix(call->trail, call->entry), (uintptr_t)call->chain), call->return_address);
    return (by_backtrace ? mix(key, call->site) : key) | 1;
}

bool pv_count_repeat(const pv_call *call, bool by_backtrace, bool *blocked) {
    uint64_t key = key_of(call, by_backtrace);
    __auto_type slot = &repeats[(key >> 32) % SLOTS];
    if (__atomic_load_n(&slot->key, __ATOMIC_ACQUIRE) != key) return false;
    __auto_type repeat = *slot;
    __atomic_thread_fence(__ATOMIC_ACQUIRE);
    if (__atomic_load_n(&slot->key, __ATOMIC_RELAXED) != key) return false;
    for (int i = 0; i < repeat.count; i++) pv_journal_count(repeat.counters[i]);
    *blocked = repeat.blocked;
    return true;
}

/* Python serialises the writers. */
void pv_remember_repeat(const pv_call *call, bool by_backtrace, const uint32_t *counters, uint32_t count, bool blocked) {
    if (count > PV_MAX_REPEATED || call->abandoned) return;
    uint64_t key = key_of(call, by_backtrace);
    __auto_type slot = &repeats[(key >> 32) % SLOTS];
    __atomic_store_n(&slot->key, 0, __ATOMIC_SEQ_CST);
    memcpy(slot->counters, counters, count * sizeof *counters);
    slot->count = (uint8_t)count;
    slot->blocked = blocked;
    __atomic_store_n(&slot->key, key, __ATOMIC_RELEASE);
}

void pv_forget_repeats(void) {
    for (int i = 0; i < SLOTS; i++) __atomic_store_n(&repeats[i].key, 0, __ATOMIC_RELAXED);
}
