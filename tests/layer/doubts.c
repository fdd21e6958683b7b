/* trust.c and its containers alone, for test_doubts.py, which fills in `holdings`. */
#define pv_holdings declared_holdings
#define pv_steps declared_steps
#include "runtime.h"
#undef pv_holdings
#undef pv_steps

#include <stdlib.h>

#define OBJECT_SIZE 512

static _Alignas(64) char records[1000][OBJECT_SIZE];
static pv_domain domain;
static const int *named;

size_t arena_taken, writes;
pv_holding pv_holdings[HOLDINGS + 1];
const size_t pv_holding_count = HOLDINGS;
const pv_shape *const pv_shapes[] = {NULL}, *const pv_object_shapes[] = {NULL};
const pv_shape shape_list_word, shape_ranges_word = {"", 4, PV_RANGES, 0, NULL, (pv_block *[PV_CAPACITY_BITS + 1]){0}};

void *pv_arena_take(size_t size) { return calloc(1, (arena_taken += size, size)); }
void pv_arena_lock(void) {}
void pv_arena_unlock(void) {}
void pv_journal_count_skip(uint64_t entry) {}
void os_discard(void *memory, size_t size) {}
void os_lock_wake(os_lock *lock) {}
bool os_lock_within(os_lock *lock, unsigned milliseconds) { abort(); }

static void guard(pv_call *call) {
    for (const int *each = named; *each >= 0; each++) {
        pv_object *object = (pv_object *)records[*each];
        *object = (pv_object){.self = 1, .kind = KIND_VkPipeline};
        pv_suspect(call->suspicion, object);
    }
}

static const pv_step pv_steps[1][PV_PHASE_COUNT] = {{guard}};

#include "containers.c"
#include "ranges.c"
#define pv_map_add(...) (writes++, pv_map_add(__VA_ARGS__))
#define pv_range_carve(...) (writes++, pv_range_carve(__VA_ARGS__))
#include "trust.c"

void hold(int position, uint64_t token, uint32_t offset, uint32_t size) {
    pv_holdings[position] = (pv_holding){token, KIND_VkPipeline, offset, size};
}

/* A tracker is misled in a call that names these objects, up to a negative one. */
void mislead(const uint64_t *tokens, const int *objects) {
    named = objects;
    pv_distrust(&(pv_call){.domain = &domain, .misled = true}, tokens);
}

void trust(int object, int offset, int size) { pv_trust(&records[object][offset], size); }

int is_doubted(int object, int offset, int size, uint64_t token) {
    return pv_doubted(&(pv_call){.domain = &domain}, &records[object][offset], size, token);
}
