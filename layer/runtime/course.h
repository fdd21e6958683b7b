/* The course of a call that needs only its compiled rules. At anything else, calls.c takes over.
 * The entry points of frequent commands inline it, so that what depends on the command is constant. */
#pragma once
#include "jobs.h"

/* calls.c */
PV_HIDDEN extern __thread pv_thread pv_this_thread;
void pv_adopt(pv_thread *thread);
bool pv_find_and_admit(pv_call *call);
bool pv_admit_despite_guard(pv_call *call);
void pv_tidy(pv_call *call);
void pv_leave_fully(pv_call *call, bool succeeded);

/* On a fiber's stack, nothing is known to be mapped. */
PV_INLINE void pv_note_stack(pv_call *call, const pv_thread *thread) {
    uintptr_t frame = (uintptr_t)__builtin_frame_address(0);
    call->stack = (os_span){frame, thread->stack_high - frame};
    if (UNLIKELY(frame < thread->stack_low) || UNLIKELY(frame >= thread->stack_high)) call->stack.size = 0;
}

/* For a hundred bytes, GCC would choose `rep stos`, which takes as long to start as a small command to check. */
PV_INLINE void pv_zero(void *memory, size_t size) {
    __builtin_memset(memory, 0, size / 32 * 16);
    __asm__("" ::: "memory");
    __builtin_memset((char *)memory + size / 32 * 16, 0, size - size / 32 * 16);
}

PV_INLINE void pv_begin_inline(pv_call *call, uint32_t entry, void *arguments, void *return_address) {
    pv_thread *thread = &pv_this_thread;
    __asm__("" : "+r"(thread)); /* or the compiler asks the dynamic linker for the address at each use */
    if (UNLIKELY(!thread->tally)) pv_adopt(thread);
    uint64_t *tally = thread->tally;
    tally[PV_TALLY_IN_PROGRESS] = entry + 1;
    tally[PV_TALLY_CALLS + entry] += !pv_halted;

    pv_zero(&call->stopped, offsetof(pv_call, stack) - offsetof(pv_call, stopped));
    call->trail = call->needs_python = call->handover.objector_count = call->handover.sighting_count = 0;
    call->entry = entry;
    call->arguments = arguments;
    call->return_address = (uintptr_t)return_address;
    call->thread = thread;
    call->outer = thread->call;
    pv_note_stack(call, thread);
    thread->call = call;
}

PV_INLINE void pv_end_inline(pv_call *call) {
    if (UNLIKELY((uintptr_t)call->scratch | (uintptr_t)call->loans)) pv_tidy(call);
    pv_thread *thread = call->thread;
    for (size_t left = call->claim_count; left--;) {
        pv_object *claimed = call->claims[left]; /* a destroyed object's slot may have a new user */
        if (LIKELY(claimed->user == (uintptr_t)thread)) __atomic_store_n(&claimed->user, 0, __ATOMIC_RELEASE);
    }
    pv_call *outer = thread->call = call->outer;
    thread->tally[PV_TALLY_IN_PROGRESS] = UNLIKELY(outer) ? outer->entry + 1 : 0;
}

PV_INLINE void pv_run(pv_step step, pv_call *call) {
    step(call);
    if (!call->uses_floats) return;
    os_float_leave(call->float_state);
    call->uses_floats = false;
}

PV_INLINE void pv_take_lock(pv_call *call) {
    if (UNLIKELY(!(call->locked = os_lock_try(&call->domain->lock)))) pv_lock(call);
}

PV_INLINE void pv_drop_lock(pv_call *call) {
    if (!call->locked) return;
    os_unlock(&call->domain->lock);
    call->locked = false;
}

/* The driver may have unmapped some. */
PV_INLINE void pv_forget_probes(pv_call *call) { call->known.size = call->range_count = 0; }

PV_INLINE bool pv_enter_inline(pv_call *call, uint32_t entry, int kind, bool locks, void *arguments, void *return_address) {
    pv_begin_inline(call, entry, arguments, return_address);
    uintptr_t handle = *(const uintptr_t *)arguments;
    pv_object *subject = *pv_recent(call->thread, handle);
    pv_domain *domain = subject->domain;
    if (UNLIKELY(subject->handle != handle || subject->key != pv_key(domain, (uint64_t)kind) || pv_halted ||
                 domain->modes[entry] || !(call->next = domain->next[entry])))
        return pv_find_and_admit(call);
    call->subject = subject;
    if (kind == KIND_VkCommandBuffer) call->commands = subject;
    call->scope = call->domain = domain;
    call->facts = domain->facts;
    if (locks) pv_take_lock(call);
    pv_run(pv_steps[entry][PV_CHECK], call);
    if (UNLIKELY(call->trail | call->needs_python)) return pv_admit_despite_guard(call);
    if (pv_steps[entry][PV_TRACK_BEFORE]) pv_run(pv_steps[entry][PV_TRACK_BEFORE], call);
    pv_drop_lock(call);
    return call->is_below = true;
}

PV_INLINE void pv_leave_inline(pv_call *call, uint32_t entry, bool locks, bool succeeded) {
    if (UNLIKELY(call->mode || call->must_lock || pv_halted || pv_messages || !succeeded || pv_steps[entry][PV_CHECK_RESULT]))
        return pv_leave_fully(call, succeeded);
    call->is_below = false;
    if (pv_steps[entry][PV_TRACK]) {
        pv_forget_probes(call);
        if (locks) pv_take_lock(call);
        pv_run(pv_steps[entry][PV_TRACK], call);
        pv_drop_lock(call);
    }
    pv_end_inline(call);
}
