/* Shader code: digests of it, SPIRV-Tools' verdict on it, and the cache of those verdicts. */
#pragma once
#include "runtime.h"

typedef struct {
    uint64_t low, high;
} pv_digest;

/* shaders.c. vuids/api/shader_code.py describes what rules see of these. */
pv_digest pv_digest_of(const void *data, size_t size, uint64_t seed);
uint64_t pv_digest_at(pv_call *call, uintptr_t address, uint64_t size);
bool pv_copy_memory(pv_call *call, pv_block **field, uintptr_t address, uint64_t size);
void pv_lock_device(pv_call *call);
uint64_t pv_add_to(void *counter, int64_t step);

/* validator.c. The verdicts are those of vuids/state/shaders.py, the options of vuids/models/spirv/validity.py. */
enum { PV_VALID = 1, PV_INVALID, PV_NO_VALIDATOR };
uint64_t pv_validate(pv_call *call, pv_block *const *field, uint64_t count, uint64_t options, char *complaint, size_t room);

/* verdicts.c. Only what is valid is kept. */
void pv_keep_verdicts_on_disk(bool wanted);
bool pv_is_known_valid(pv_digest key);
void pv_remember_valid(pv_digest key);
