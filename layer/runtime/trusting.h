/* The vocabulary of guard.h for the copies of frequent commands' trackers, which run only while nothing is in doubt.
 * Its shortcuts are inlined, which elsewhere would slow the build. */
#pragma once
#include "guard.h"
#include "shortcuts.h"

/* Under this condition, `commands` is the subject if that is a command buffer. It lasts until a tracker ends early. */
PV_INLINE bool pv_may_trust(const pv_call *call) { return !pv_wary && pv_has_plain_subject(call); }

PV_INLINE bool pv_has_finished(pv_call *call, const uint64_t *writes) {
    if (LIKELY(!(call->stopped | call->misled))) return true;
    pv_end_tracker_early(call, writes);
    return false;
}

PV_INLINE const void *pv_view_inline(pv_call *call, const void *pointer, uint64_t size) {
    return pv_is_on_stack(call, pointer, size) ? pointer : pv_view(call, pointer, size);
}

PV_INLINE pv_array pv_array_inline(pv_call *call, const void *data, uint64_t count, uint64_t stride, uint64_t size) {
    if (count && !pv_is_short_on_stack(call, data, count, stride, size)) pv_array_of(call, data, count, stride, size);
    return (pv_array){data, count, stride};
}

#define pv_view pv_view_inline
#define pv_array_of pv_array_inline
#define pv_find pv_find_inline
#define pv_tracked pv_tracked_inline
#define pv_own_commands(call, handle) pv_known_commands(call)
#define pv_current_commands(call) ((void *)(call)->commands)
#define pv_use_floats pv_use_floats_inline
#define pv_scratch_release pv_scratch_release_inline

#undef NOTED
#define NOTED(field, size, token) (field)
#undef PV_RARE
#define PV_RARE __attribute__((cold))
