/* Rows, containers and plain memory that a rule uses while it runs. A thread keeps them, storage and all, for its next. */
#include "runtime.h"

struct pv_scratch {
    struct pv_scratch *next;
    const pv_shape *shape;
    uint64_t words[];
};

static pv_scratch *orphans[PV_SCRATCH_BUCKETS]; /* of threads that have ended */

static size_t bucket_of(const pv_shape *shape) { return (uintptr_t)shape / sizeof *shape % PV_SCRATCH_BUCKETS; }

static void push(pv_scratch **list, pv_scratch *scratch) {
    scratch->next = *list;
    *list = scratch;
}

static pv_scratch *pop(pv_scratch **list) {
    pv_scratch *first = *list;
    if (first) *list = first->next;
    return first;
}

static pv_scratch *take(pv_scratch **list, const pv_shape *shape) {
    while (*list && (*list)->shape != shape) list = &(*list)->next;
    return pop(list);
}

static pv_scratch *obtain(const pv_shape *shape) {
    pv_arena_lock();
    pv_scratch *scratch = take(&orphans[bucket_of(shape)], shape);
    pv_arena_unlock();
    if (!scratch) scratch = pv_arena_take(sizeof *scratch + (shape->form == PV_ROW ? shape->words : 1) * sizeof(uint64_t));
    if (scratch) scratch->shape = shape;
    return scratch;
}

void *pv_scratch_take(pv_call *call, const pv_shape *shape) {
    pv_scratch *scratch = take(&call->thread->spare_scratch[bucket_of(shape)], shape);
    if (!scratch && !(scratch = obtain(shape))) return NULL;
    if (shape->form == PV_ROW) pv_reset(scratch->words, shape);
    else pv_clear((pv_block *)scratch->words[0]);
    push(&call->scratch, scratch);
    return scratch->words;
}

void *pv_scratch_memory(pv_call *call, uint64_t size) {
    pv_block **list = pv_scratch_take(call, &shape_list_word);
    return list && pv_list_resize(list, &shape_list_word, size / sizeof(uint64_t) + 1) ? (*list)->words : NULL;
}

void pv_scratch_release(pv_call *call, const pv_scratch *kept) {
    while (call->scratch != kept) {
        pv_scratch *scratch = pop(&call->scratch);
        push(&call->thread->spare_scratch[bucket_of(scratch->shape)], scratch);
    }
}

void pv_scratch_detach(pv_call *call) { pop(&call->scratch); }

void pv_scratch_attach(pv_call *call, void *taken) {
    push(&call->scratch, (pv_scratch *)((char *)taken - offsetof(pv_scratch, words)));
}

void pv_scratch_abandon(pv_thread *thread) {
    pv_arena_lock();
    for (int i = 0; i < PV_SCRATCH_BUCKETS; i++)
        while (thread->spare_scratch[i]) push(&orphans[i], pop(&thread->spare_scratch[i]));
    pv_arena_unlock();
}

void *pv_process_row(const pv_shape *shape) {
    static pv_scratch *rows;
    for (pv_scratch *added = NULL;;) {
        pv_scratch *first = __atomic_load_n(&rows, __ATOMIC_ACQUIRE);
        for (pv_scratch *row = first; row; row = row->next)
            if (row->shape == shape) return row->words;
        if (!added && !(added = obtain(shape))) return NULL;
        added->next = first;
        __atomic_compare_exchange_n(&rows, &first, added, false, __ATOMIC_RELEASE, __ATOMIC_RELAXED);
    }
}
