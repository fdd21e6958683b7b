/* Counts findings that are past the duplicate limit without entering Python.
 *
 * Two calls repeat each other when their guards left the same trail and they have the same callers. */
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

void pv_find_callers(pv_call *call) {
    os_call_stack(call->return_address, call->thread->stack_low, call->thread->stack_high, call->caller_storage);
    call->callers = call->caller_storage;
}

/* Any of the callers may be the site: which are only wrappers is known once their addresses have become lines. */
static uint64_t key_of(const pv_call *call) {
    uint64_t key = mix(mix(call->trail, call->entry), call->domain ? call->domain->instance->serial : 0);
    for (const uintptr_t *caller = call->callers; *caller; caller++) key = mix(key, *caller);
    return key | 1;
}

bool pv_count_repeat(const pv_call *call, bool *blocked) {
    uint64_t key = key_of(call);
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
void pv_remember_repeat(const pv_call *call, const uint32_t *counters, uint32_t count, bool blocked) {
    if (count > PV_MAX_REPEATED || call->abandoned) return;
    uint64_t key = key_of(call);
    __auto_type slot = &repeats[(key >> 32) % SLOTS];
    __atomic_store_n(&slot->key, 0, __ATOMIC_SEQ_CST);
    memcpy(slot->counters, counters, count * sizeof *counters);
    slot->count = (uint8_t)count;
    slot->blocked = blocked;
    __atomic_store_n(&slot->key, key, __ATOMIC_RELEASE);
}
