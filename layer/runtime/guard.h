/* The vocabulary of compiled rules. Each such function has `call` in scope and ends in the label `stopped`. */
#pragma once
#include "arguments.h"

#include <math.h>

typedef __int128 pv_wide; /* holds any sum or difference of 64-bit values */

typedef struct {
    const char *data;
    uint64_t count, stride;
} pv_array;

/* Ends the rule without a verdict, as Skip does in Python. */
#define SKIP ({ call->stopped = true; goto stopped; })
/* Ends the rule and leaves the call to Python. */
#define HAND_OVER ({ call->unsure = call->stopped = true; goto stopped; })

#define OR_SKIP(value) ({ __auto_type value_ = (value); if (__builtin_expect(!value_, 0)) SKIP; value_; })
#define OR_HAND_OVER(value) ({ __auto_type value_ = (value); if (__builtin_expect(!value_, 0)) HAND_OVER; value_; })
/* Passes on the end of the rule from a function that it called. */
#define TRY(value) ({ __auto_type value_ = (value); if (__builtin_expect(call->stopped, 0)) goto stopped; value_; })
#define CHECKED(operation, a, b) \
    ({ pv_wide result_; if (__builtin_##operation##_overflow((pv_wide)(a), (pv_wide)(b), &result_)) HAND_OVER; result_; })

/* Marks a place where the Python rule yields a finding. */
__attribute__((cold, noinline, unused)) static void pv_would_report(pv_call *call, uint64_t place) {
    call->trail = ((call->trail ^ call->trail >> 31) + place) * 0x9e3779b97f4a7c15u | 1;
}

/* Enters a structure, unless the call is Python's already or has no end in sight. */
static inline bool pv_descend(pv_call *call) {
    call->unsure |= call->depth >= PV_MAX_NESTING || ++call->structures > PV_MAX_GUARDED_STRUCTURES;
    call->depth += !call->unsure;
    return !call->unsure;
}

void pv_inspect_link(pv_call *call, const void *link, int64_t stype, uint64_t role);

static inline bool pv_readable(pv_call *call, pv_wide address, pv_wide size, bool write) {
    return !((address | size) >> 64) && pv_accessible(call, (uintptr_t)address, (uint64_t)size, write);
}

static inline const void *pv_view(pv_call *call, const void *pointer, uint64_t size) {
    return pv_accessible(call, (uintptr_t)pointer, size, false) ? pointer : NULL;
}

static inline pv_array pv_array_of(pv_call *call, const void *data, uint64_t count, uint64_t stride, uint64_t size) {
    uint64_t span;
    if (count > PV_MAX_GUARDED_STRUCTURES) call->unsure = call->stopped = true; /* Python knows when to give up */
    else if (count && (__builtin_mul_overflow(count - 1, stride, &span) || __builtin_add_overflow(span, size, &span) ||
                       !pv_accessible(call, (uintptr_t)data, span, false)))
        call->stopped = true;
    return (pv_array){data, count, stride};
}

static inline void *pv_subject(const pv_call *call) { return call->subject && call->subject->self ? call->subject : NULL; }

static inline void *pv_of_kind(const void *object, uint64_t kind) {
    return object && ((const pv_object *)object)->kind == kind ? (void *)object : NULL;
}

static inline bool pv_store_text(pv_call *call, pv_block **field, const char *text) {
    int64_t length = text ? pv_text_length(call, (uintptr_t)text) : 0;
    if (length >= 0) pv_set_text(field, text, (size_t)length);
    return length >= 0;
}

static inline double pv_float_fact(const pv_call *call, uint64_t slot) { return ((const double *)call->facts)[slot]; }

static inline pv_wide pv_floor_divide(pv_wide a, pv_wide b) { return a / b - (a % b != 0 && (a < 0) != (b < 0)); }
static inline pv_wide pv_modulo(pv_wide a, pv_wide b) { return a - pv_floor_divide(a, b) * b; }
static inline uint64_t pv_bit_length(uint64_t value) { return value ? 64 - (uint64_t)__builtin_clzll(value) : 0; }

/* A rule's local `set[int]`. One that outgrows this is left to Python. */
#define PV_LOCAL_SET_CAPACITY 64
typedef struct {
    uint64_t count, values[PV_LOCAL_SET_CAPACITY];
} pv_local_set;

static inline bool pv_local_has(const pv_local_set *set, uint64_t value) {
    for (uint64_t i = 0; i < set->count; i++)
        if (set->values[i] == value) return true;
    return false;
}

static inline bool pv_local_add(pv_local_set *set, uint64_t value) {
    if (pv_local_has(set, value)) return true;
    if (set->count == PV_LOCAL_SET_CAPACITY) return false;
    set->values[set->count++] = value;
    return true;
}
