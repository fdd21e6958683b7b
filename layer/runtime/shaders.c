/* Shader code as a block of the application's memory. */
#include "shaders.h"

#include <string.h>

static uint64_t rotate(uint64_t value, unsigned bits) { return value << bits | value >> (64 - bits); }

static uint64_t avalanche(uint64_t value) {
    value = (value ^ value >> 33) * 0xff51afd7ed558ccdu;
    value = (value ^ value >> 33) * 0xc4ceb9fe1a85ec53u;
    return value ^ value >> 33;
}

static inline pv_digest absorb(pv_digest state, pv_digest block) {
    const uint64_t first = 0x87c37b91114253d5u, second = 0x4cf5ad432745937fu;
    state.low = (rotate(state.low ^ rotate(block.low * first, 31) * second, 27) + state.high) * 5 + 0x52dce729;
    state.high = (rotate(state.high ^ rotate(block.high * second, 33) * first, 31) + state.low) * 5 + 0x38495ab5;
    return state;
}

/* The rounds of MurmurHash3, over data that is padded with zeros. It guards against chance, not against an adversary. */
pv_digest pv_digest_of(const void *data, size_t size, uint64_t seed) {
    pv_digest state = {seed, seed}, block;
    size_t done = 0;
    for (; size - done >= sizeof block; done += sizeof block) {
        memcpy(&block, (const char *)data + done, sizeof block);
        state = absorb(state, block);
    }
    block = (pv_digest){0};
    if (done < size) memcpy(&block, (const char *)data + done, size - done);
    state = absorb(absorb(state, block), (pv_digest){size, size});
    uint64_t low = avalanche(state.low + state.high), high = avalanche(state.low + 2 * state.high);
    return (pv_digest){(low + high) | 1, low + 2 * high};
}

uint64_t pv_digest_at(pv_call *call, uintptr_t address, uint64_t size) {
    return !size || pv_accessible(call, address, size, false) ? pv_digest_of((const void *)address, size, 0).low : 0;
}

bool pv_copy_memory(pv_call *call, pv_block **field, uintptr_t address, uint64_t size) {
    if (size && !pv_accessible(call, address, size, false)) return false;
    pv_set_text(field, (const char *)address, size);
    return pv_count(*field) * sizeof(uint64_t) >= size;
}

void pv_lock_device(pv_call *call) {
    call->must_lock = true;
    if (!call->locked) pv_lock(call);
}

uint64_t pv_add_to(void *counter, int64_t step) {
    return __atomic_add_fetch((uint64_t *)counter, (uint64_t)step, __ATOMIC_SEQ_CST);
}
