/* The vocabulary of guard.h for the checks of frequent commands, which hope that the call is plainly valid.
 *
 * At anything else they give up, and the ordinary guard starts from the beginning. As no such path comes back, the
 * compiler drops all bookkeeping, and one rule can use what an earlier one has loaded. See tools/guards/fusion.py. */
#pragma once
#include "guard.h"
#include "shortcuts.h"

/* hopeful.c and access.c. While a call is checked, their answers depend on their arguments alone. What they write are caches and
 * counts that nothing here reads. So they are declared constant, and all rules share one answer. */
#define CONSTANT __attribute__((const, nothrow))
CONSTANT pv_object *pv_plain_object(pv_call *call, uint64_t kind, uint64_t handle);
CONSTANT pv_object *pv_find(const pv_call *call, uint64_t kind, uint64_t handle);
CONSTANT bool pv_may_read(pv_call *call, const void *data, uint64_t size);
CONSTANT bool pv_may_write(pv_call *call, const void *data, uint64_t size);
CONSTANT bool pv_may_walk(pv_call *call, const void *data, uint64_t count, uint64_t stride, uint64_t size);
CONSTANT const void *pv_chained_or_head(pv_call *call, const void *head, VkStructureType type, uint64_t size);
__attribute__((noreturn, cold, nothrow)) void pv_give_up(pv_call *call);
void pv_forget_attempt(pv_call *call);

__attribute__((pure)) void *pv_map_find(const pv_block *map, const pv_shape *element, uint64_t key);
__attribute__((pure)) pv_range *pv_range_at(const pv_block *map, const pv_shape *element, uint64_t point);
__attribute__((pure)) pv_range *pv_range_after(const pv_block *map, const pv_shape *element, uint64_t point);

/* The body of a step. `hopeful` must not be inlined into it, as a function that can be jumped into is hardly optimised. */
#define PV_HOPE(call, hopeful, ordinary) \
    os_landing landing; \
    if (LIKELY(!(call->mode & PV_WATCHING)) && pv_has_plain_subject(call)) { \
        call->landing = &landing; \
        if (!os_prepare_landing(landing)) { \
            hopeful(call, call->arguments, 0); \
            if (LIKELY(!(call->trail | call->needs_python))) return; \
        } \
        pv_forget_attempt(call); \
    } \
    ordinary(call)

#define HOPE(condition) ({ if (UNLIKELY(!(condition))) pv_give_up(call); })

PV_INLINE void *pv_hopeful_tracked(pv_call *call, uint64_t kind, uint64_t handle) {
    pv_object *object = pv_plain_object(call, kind, handle);
    HOPE(object);
    return object;
}

PV_INLINE uint64_t pv_hopeful_contention(pv_call *call, pv_object *object, bool exclusive) {
    uintptr_t user = object->user; /* GCC would forget all that it has loaded at an atomic load */
    if (UNLIKELY(user)) HOPE(user == (uintptr_t)call->thread);
    else if (exclusive && LIKELY(object->key && call->claim_count < PV_MAX_CLAIMS)) pv_claim(call, object);
    return PV_USABLE;
}

PV_INLINE uint64_t pv_hopeful_misuse(pv_call *call, uint64_t kind, uint64_t handle, bool exclusive) {
    bool is_own = kind == KIND_VkCommandBuffer && LIKELY(call->commands && call->commands->handle == handle);
    pv_object *object = is_own ? call->commands : pv_plain_object(call, kind, handle);
    if (LIKELY(object)) return pv_hopeful_contention(call, object, exclusive);
    HOPE(!handle); /* which a rule may allow */
    return PV_DEAD;
}

PV_INLINE bool pv_hopeful_readable(pv_call *call, pv_wide address, pv_wide size, bool write) {
    const void *data = (const void *)(uintptr_t)address;
    if ((address | size) >> 64) return false;
    return write ? pv_may_write(call, data, (uint64_t)size) : pv_is_on_stack(call, data, (uint64_t)size) || pv_may_read(call, data, (uint64_t)size);
}

PV_INLINE const void *pv_hopeful_view(pv_call *call, const void *pointer, uint64_t size) {
    return pv_hopeful_readable(call, (uintptr_t)pointer, size, false) ? pointer : NULL;
}

PV_INLINE pv_array pv_hopeful_array_of(pv_call *call, const void *data, uint64_t count, uint64_t stride, uint64_t size) {
    HOPE(!count || pv_is_short_on_stack(call, data, count, stride, size) || pv_may_walk(call, data, count, stride, size));
    return (pv_array){data, count, stride};
}

PV_INLINE const void *pv_hopeful_find_chained(pv_call *call, const void *head, VkStructureType type, uint64_t size) {
    const void *found = pv_chained_or_head(call, head, type, size);
    HOPE(found != head);
    return found;
}

#undef SKIP
#undef HAND_OVER
#undef TRY
#define SKIP pv_give_up(call)
#define HAND_OVER pv_give_up(call)
#define TRY(value) ({ __auto_type value_ = (value); HOPE(!call->stopped); value_; })

#define pv_would_report(call, place) pv_give_up(call)
#define pv_own_commands(call, handle) pv_known_commands(call)
#define pv_current_commands(call) ((void *)(call)->commands)
#define pv_tracked pv_hopeful_tracked
#define pv_contention pv_hopeful_contention
#define pv_misuse pv_hopeful_misuse
#define pv_readable pv_hopeful_readable
#define pv_view pv_hopeful_view
#define pv_array_of pv_hopeful_array_of
#define pv_find_chained pv_hopeful_find_chained
#define pv_use_floats pv_use_floats_inline
#define pv_scratch_release pv_scratch_release_inline

#undef PV_RARE
#define PV_RARE __attribute__((cold))
#ifndef __clang__ /* which may drop the stores of a constant function whose body it sees */
#undef PV_ONCE
#define PV_ONCE CONSTANT __attribute__((noipa, unused))
/* Or the compiler would write back the bits as they were before the constant functions that this one has called. */
#define pv_keep_memo(call, ...) ({ __asm__ volatile("" : "+m"((call)->kept_memos)); pv_keep_memo(call, __VA_ARGS__); })
#endif
