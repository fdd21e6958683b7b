/* The vocabulary of compiled rules. Each such function has `call` in scope and ends in the label `stopped`. */
#pragma once
#include "arguments.h"

#include <math.h>
#include <string.h>

typedef __int128 pv_wide; /* holds any sum or difference of 64-bit values */

typedef struct {
    const char *data;
    uint64_t count, stride;
} pv_array;

typedef struct {
    const char *data;
    uint64_t length;
} pv_text;

/* What a variable that is a number or None holds for None. */
#define PV_NONE ((pv_wide)((unsigned __int128)1 << 127))

/* Ends the rule without a verdict, as Skip does in Python. */
#define SKIP ({ call->stopped = true; goto stopped; })
/* Ends the rule and leaves the call to Python. */
#define HAND_OVER ({ call->needs_python = call->stopped = true; goto stopped; })

#define OR_SKIP(value) ({ __auto_type value_ = (value); if (__builtin_expect(!value_, 0)) SKIP; value_; })
#define OR_HAND_OVER(value) ({ __auto_type value_ = (value); if (__builtin_expect(!value_, 0)) HAND_OVER; value_; })
/* Passes on the end of the rule from a function that it called. */
#define TRY(value) ({ __auto_type value_ = (value); if (__builtin_expect(call->stopped, 0)) goto stopped; value_; })
#define CHECKED(operation, a, b) \
    ({ pv_wide result_; if (__builtin_##operation##_overflow((pv_wide)(a), (pv_wide)(b), &result_)) HAND_OVER; result_; })

/* Has Python run the check that is running, and those through which its structure was reached. */
__attribute__((noinline, unused)) static void pv_note_objectors(pv_call *call) {
    pv_handover *handover = &call->handover;
    for (int depth = 1; depth <= call->depth && handover->objector_count <= PV_MAX_OBJECTORS; depth++) {
        uint64_t position = 0;
        while (position < handover->objector_count && handover->objectors[position] != call->running[depth]) position++;
        if (position < PV_MAX_OBJECTORS) handover->objectors[position] = call->running[depth];
        handover->objector_count += position == handover->objector_count;
    }
}

/* Marks a place where the Python rule yields a finding. */
__attribute__((cold, noinline, unused)) static void pv_would_report(pv_call *call, uint64_t place) {
    call->trail = ((call->trail ^ call->trail >> 31) + place) * 0x9e3779b97f4a7c15u | 1;
    pv_note_objectors(call);
}

/* Enters a structure, unless the call is Python's already or has no end in sight. */
static inline bool pv_descend(pv_call *call) {
    if (UNLIKELY(call->needs_python || call->depth >= PV_MAX_NESTING || ++call->structures > PV_MAX_GUARDED_STRUCTURES))
        return !(call->needs_python = true);
    call->depth++;
    return true;
}

/* Python must run the running check too, or it would keep what is ignored. Without room, the guard only objects more. */
static inline void pv_ignore(pv_call *call, const void *structure, uint64_t members) {
    pv_note_objectors(call);
    if (call->ignoring_count == PV_MAX_IGNORINGS) return;
    call->ignorings[call->ignoring_count].structure = structure;
    call->ignorings[call->ignoring_count++].members = members;
}

/* Returns what was ignored outside the structure. */
static inline uint64_t pv_begin_ignoring(pv_call *call, const void *structure) {
    uint64_t outside = call->ignored;
    for (uint32_t i = call->ignoring_count; i--;) {
        if (call->ignorings[i].structure != structure) continue;
        call->ignored |= call->ignorings[i].members;
        call->ignorings[i] = call->ignorings[--call->ignoring_count];
    }
    return outside;
}

void pv_sight(pv_call *call, uint32_t number, const void *structure);
void pv_inspect_link(pv_call *call, const void *link, int64_t stype, uint64_t role);

static inline bool pv_readable(pv_call *call, pv_wide address, pv_wide size, bool write) {
    return !((address | size) >> 64) && pv_accessible(call, (uintptr_t)address, (uint64_t)size, write);
}

static inline const void *pv_view(pv_call *call, const void *pointer, uint64_t size) {
    return pv_accessible(call, (uintptr_t)pointer, size, false) ? pointer : NULL;
}

static inline pv_array pv_array_of(pv_call *call, const void *data, uint64_t count, uint64_t stride, uint64_t size) {
    uint64_t span;
    if (count > PV_MAX_GUARDED_STRUCTURES) call->needs_python = call->stopped = true; /* Python knows when to give up */
    else if (count && (__builtin_mul_overflow(count - 1, stride, &span) || __builtin_add_overflow(span, size, &span) ||
                       !pv_accessible(call, (uintptr_t)data, span, false)))
        call->stopped = true;
    return (pv_array){data, count, stride};
}

static inline void *pv_subject(const pv_call *call) { return call->subject && call->subject->self ? call->subject : NULL; }

static inline void *pv_of_kind(const void *object, uint64_t kind) {
    return object && ((const pv_object *)object)->kind == kind ? (void *)object : NULL;
}

static inline uint64_t pv_handle_of(const pv_object *object) { return object ? object->handle : 0; }

/* A position as Python counts it, or one that is out of range. */
static inline uint64_t pv_position(pv_wide index, uint64_t count) {
    if (index < 0) index += count;
    return index >> 64 ? count : (uint64_t)index;
}

static inline uint64_t pv_bound(pv_wide index, uint64_t count) {
    if (index < 0) index += count;
    return index < 0 ? 0 : index > count ? count : (uint64_t)index;
}

static inline pv_array pv_part(pv_array array, pv_wide from, pv_wide to) {
    uint64_t first = pv_bound(from, array.count), last = pv_bound(to, array.count);
    return (pv_array){array.data + first * array.stride, last > first ? last - first : 0, array.stride};
}

/* texts.c. Whatever takes a call may stop its rule. */
pv_text pv_text_at(pv_call *call, const char *pointer, bool nullable);
uint64_t pv_text_position(pv_text text, const char *const *sorted, uint64_t count); /* `count` if it is missing */

static inline pv_text pv_text_within(const char *data, size_t size) { return (pv_text){data, size ? strnlen(data, size) : 0}; }

static inline pv_text pv_stored_text(const pv_block *block) {
    return block ? pv_text_within((const char *)block->words, block->count * sizeof(uint64_t)) : (pv_text){"", 0};
}

static inline void pv_store_text(pv_block **field, pv_text text) { pv_set_text(field, text.data, text.length); }

static inline bool pv_text_starts(pv_text text, pv_text prefix) {
    return text.length >= prefix.length && !memcmp(text.data, prefix.data, prefix.length);
}

static inline bool pv_texts_equal(pv_text a, pv_text b) { return a.length == b.length && pv_text_starts(a, b); }

/* The address of a field that a tracker reads. Only Python asks for checks, as a guard may object without cause. */
#define NOTED(field, size, token) ({ \
    __auto_type field_ = (field); \
    if (__builtin_expect(pv_wary, 0)) pv_doubted(call, field_, size, token); \
    field_; })

static inline void pv_end_tracker(pv_call *call, const uint64_t *writes) {
    if (UNLIKELY(call->stopped | call->misled)) pv_end_tracker_early(call, writes);
}

static inline void pv_reset_row(void *row, const pv_shape *shape) {
    pv_reset(row, shape);
    if (__builtin_expect(pv_wary, 0)) pv_trust(row, shape->words * sizeof(uint64_t));
}

/* The newest are kept, since rules come to the structures of a batch one by one. */
static inline void pv_note(pv_call *call, const void *structure, uint64_t number) {
    uint64_t place = call->note_count < PV_MAX_NOTES ? call->note_count : 0;
    call->notes[place].structure = structure;
    call->notes[place].number = number;
    call->note_count = place + 1;
}

/* A tracker must read for itself what may be in doubt. */
static inline uint64_t pv_noted(const pv_call *call, const void *structure) {
    for (uint64_t place = pv_wary ? 0 : call->note_count; place--;)
        if (call->notes[place].structure == structure) return call->notes[place].number;
    return 0;
}

#define PV_ONCE __attribute__((noinline, unused))
#define PV_RARE

static inline bool pv_has_memo(const pv_call *call, unsigned slot, uint64_t key) {
    return LIKELY(call->kept_memos >> slot & 1) && LIKELY(call->memos[slot].key == key);
}

static inline void pv_keep_memo(pv_call *call, unsigned slot, uint64_t key, uint64_t answer) {
    call->kept_memos |= 1u << slot;
    call->memos[slot].key = key;
    call->memos[slot].answer = answer;
}

/* questions.c */
#define PV_MAX_ASKED_WORDS 10
PFN_vkVoidFunction pv_callee(const pv_call *call, bool of_instance, uint64_t entry, uint64_t slot);
uint64_t pv_ask(pv_call *call, PFN_vkVoidFunction function, const uint64_t given[PV_MAX_ASKED_WORDS]);
pv_array pv_blanks(pv_call *call, uint64_t count, uint64_t size, int64_t stype);
/* Once a check has objected, the question may hold values that must not reach the driver. Python knows which. */
#define ASK(function, ...) ({ \
    if (call->suspicion) SKIP; \
    if (!call->tracking && (call->trail || call->needs_python)) HAND_OVER; \
    pv_ask(call, function, (const uint64_t[PV_MAX_ASKED_WORDS]){__VA_ARGS__}); })

/* A loop over a range map: the part that it has come to, and where it ends. */
typedef struct {
    uint64_t start, end, limit;
    pv_range *range;
} pv_walk;

static inline pv_walk pv_walk_over(uint64_t start, uint64_t limit) { return (pv_walk){start, start, limit, NULL}; }

static inline bool pv_walk_parts(pv_walk *walk, pv_block **field, const pv_shape *element) {
    pv_range *range = walk->range = walk->end < walk->limit ? pv_range_after(*field, element, walk->end) : NULL;
    if (!range || range->start >= walk->limit) return false;
    walk->start = range->start > walk->end ? range->start : walk->end;
    walk->end = range->end < walk->limit ? range->end : walk->limit;
    return walk->start < walk->end;
}

static inline bool pv_walk_gaps(pv_walk *walk, pv_block **field, const pv_shape *element) {
    for (walk->start = walk->end; walk->start < walk->limit;) {
        const pv_range *range = pv_range_after(*field, element, walk->start);
        walk->end = range && range->start < walk->limit ? range->start : walk->limit;
        if (walk->start < walk->end || !range || range->end <= walk->start) return walk->start < walk->end;
        walk->start = range->end;
    }
    return false;
}

/* Leaves `range` NULL when memory has run out. */
static inline bool pv_walk_edit(pv_walk *walk, pv_block **field, const pv_shape *element) {
    if (walk->range) pv_range_merge(*field, element, walk->start);
    if (walk->range && walk->end >= walk->limit) pv_range_merge(*field, element, walk->limit);
    if ((walk->start = walk->end) >= walk->limit) return false;
    walk->range = pv_range_carve(field, element, walk->start, walk->limit);
    walk->end = walk->range && walk->range->end > walk->start ? walk->range->end : walk->limit;
    return true;
}

static inline double pv_float_fact(const pv_call *call, uint64_t slot) { return ((const double *)call->facts)[slot]; }

static inline pv_wide pv_floor_divide(pv_wide a, pv_wide b) { return a / b - (a % b != 0 && (a < 0) != (b < 0)); }
static inline pv_wide pv_modulo(pv_wide a, pv_wide b) { return a - pv_floor_divide(a, b) * b; }
static inline uint64_t pv_bit_length(uint64_t value) { return value ? 64 - (uint64_t)__builtin_clzll(value) : 0; }
