/* The course of one call: guard, Python if need be, the application's callbacks, and trackers. */
#include "course.h"
#include "shortcuts.h"

#include <errno.h>

__thread pv_thread pv_this_thread;

static void before_fork(void) {
    pv_own_before_fork();
    pv_objects_lock();
}

static void after_fork_in_parent(void) {
    pv_objects_unlock();
    pv_own_after_fork(false);
}

static void after_fork_in_child(void) {
    pv_this_thread.tally = NULL;
    pv_arena_start();
    pv_trust_start();
    pv_domains_start();
    pv_objects_unlock();
    pv_python_after_fork();
    pv_own_after_fork(true);
}

static void thread_ended(void *tally) {
    pv_scratch_abandon(&pv_this_thread);
    pv_own_thread_ended();
    if (tally == pv_this_thread.tally) pv_journal_release_tally(tally);
    pv_this_thread.tally = NULL;
}

__attribute__((constructor)) static void start(void) {
    int saved = errno;
    pv_arena_start();
    pv_objects_start();
    os_start(before_fork, after_fork_in_parent, after_fork_in_child, thread_ended);
    errno = saved;
}

__attribute__((noinline)) void pv_adopt(pv_thread *thread) {
    static pv_object nothing;
    int saved = errno;
    for (size_t i = 0; i < 1 << PV_RECENT_OBJECT_BITS; i++) thread->recent_objects[i] = &nothing;
    os_thread_stack(&thread->stack_low, &thread->stack_high);
    thread->tally = pv_journal_claim_tally();
    os_thread_notify_end(thread->tally);
    errno = saved;
}

static void detach(pv_call *call) {
    call->scope = call->domain = NULL;
    call->subject = NULL;
}

void pv_begin(pv_call *call, uint32_t entry, void *arguments, void *return_address) {
    pv_begin_inline(call, entry, arguments, return_address);
    detach(call);
}

void pv_tidy(pv_call *call) {
    if (call->loans) pv_return_loans(call);
    pv_scratch_release(call, NULL);
}

void pv_end(pv_call *call) { pv_end_inline(call); }

pv_call *pv_current_call(void) { return pv_this_thread.call; }

/* A signal handler may call Vulkan in the middle of a call. */
static bool held_further_out(const pv_call *call) {
    for (const pv_call *outer = call->outer; outer; outer = outer->outer)
        if (outer->locked && outer->domain == call->domain) return true;
    return false;
}

__attribute__((noinline)) static void wait_for_lock(pv_call *call) {
    if (held_further_out(call)) return;
    int saved = errno;
    call->locked = pv_wait_for(&call->domain->lock);
    errno = saved;
}

void pv_lock(pv_call *call) {
    if (!call->domain || !(pv_entry_points[call->entry].locks || call->must_lock)) return;
    if (!(call->locked = os_lock_try(&call->domain->lock))) wait_for_lock(call);
}

void pv_unlock(pv_call *call) { pv_drop_lock(call); }

static VkBool32 notify(const pv_notice *notice) {
    const uint64_t *word = notice->arguments;
    if (notice->is_report)
        return ((PFN_vkDebugReportCallbackEXT)notice->function)(
            (VkFlags)word[0], (int32_t)word[1], word[2], word[3], (int32_t)word[4], (const char *)word[5],
            (const char *)word[6], (void *)word[7]);
    return ((PFN_vkDebugUtilsMessengerCallbackEXT)notice->function)((VkFlags)word[0], (VkFlags)word[1],
                                                                    (const void *)word[2], (void *)word[3]);
}

void pv_sight(pv_call *call, uint32_t number, const void *structure) {
    pv_handover *handover = &call->handover;
    if (!(call->domain->instance->watched[number % PV_WATCH_BITS / 8] >> number % 8 & 1)) return;
    if (handover->sighting_count++ >= PV_MAX_SIGHTINGS) return;
    handover->sightings[handover->sighting_count - 1].number = number;
    handover->sightings[handover->sighting_count - 1].structure = structure;
}

const pv_handover *pv_handover_of(const pv_call *call) { return &call->handover; }

/* Returns whether the application wants the call blocked. */
__attribute__((noinline)) static bool check_in_python(pv_call *call, pv_phase phase) {
    uint64_t sightings = call->handover.sighting_count;
    bool needs_all = call->needs_python || call->mode & PV_VERIFIED || sightings > PV_MAX_SIGHTINGS;
    bool has_teams_rules = call->mode & PV_TEAMS_RULES << phase || sightings;
    /* A team's rules run before the stack is walked and the lock is taken, as most calls pass them. */
    if (!call->trail && !needs_all && !(has_teams_rules && pv_python(PV_JOB_TRY, call, phase))) return false;

    bool blocked = false, may_repeat = !needs_all && !has_teams_rules;
    pv_find_callers(call);
    if (may_repeat && pv_count_repeat(call, &blocked)) return blocked;

    /* Without the lock, the guard may have read a table of the device's while another thread rearranged it. */
    call->must_lock = true;
    if (!call->locked) pv_lock(call);
    call->notices = NULL;
    uint64_t answer = pv_python(PV_JOB_CHECK, call, phase);
    if (!call->notices) return answer;
    int saved = errno;
    pv_unlock(call);
    for (pv_notice *notice = call->notices; notice->function; notice++) notice->verdict = notify(notice);
    pv_lock(call);
    errno = saved;
    return pv_python(PV_JOB_CONCLUDE, call, 0);
}

void pv_use_floats(pv_call *call) { pv_use_floats_inline(call); }

static inline bool check(pv_call *call, pv_phase phase) {
    pv_step guard = pv_steps[call->entry][phase];
    call->trail = call->structures = 0;
    call->handover.objector_count = call->handover.sighting_count = 0;
    call->needs_python = call->mode & PV_INTERPRETED;
    if (guard && !call->needs_python) pv_run(guard, call);
    if (__builtin_expect(!call->trail && !call->needs_python && !call->mode, true)) return false;
    return check_in_python(call, phase);
}

void pv_track_in_python(pv_call *call, pv_phase phase, uint32_t position) {
    pv_python(PV_JOB_TRACK, call, (uint64_t)position << 8 | phase);
}

/* A team's trackers see an object after it is made and before it is forgotten. */
__attribute__((noinline)) static void track_with_python(pv_call *call, pv_phase phase) {
    pv_step trackers = pv_steps[call->entry][phase];
    bool has_teams_rules = call->mode & PV_TEAMS_RULES << phase;
    if (has_teams_rules && phase == PV_TRACK_BEFORE) pv_track_in_python(call, phase, PV_TEAMS_TRACKERS);
    if (call->mode & PV_INTERPRETED) pv_track_in_python(call, phase, PV_ALL_TRACKERS);
    else if (trackers) pv_run(trackers, call);
    if (has_teams_rules && phase != PV_TRACK_BEFORE) pv_track_in_python(call, phase, PV_TEAMS_TRACKERS);
}

static inline void track(pv_call *call, pv_phase phase) {
    pv_step trackers = pv_steps[call->entry][phase];
    if (call->mode) track_with_python(call, phase);
    else if (trackers) pv_run(trackers, call);
}

static bool forward_unless(pv_call *call, bool blocked) {
    if (!blocked && call->next) track(call, PV_TRACK_BEFORE);
    pv_unlock(call);
    if ((call->is_below = !blocked && call->next)) return true;
    pv_end(call);
    return false;
}

bool pv_admit_despite_guard(pv_call *call) {
    pv_note_stack(call, call->thread);
    return forward_unless(call, check_in_python(call, PV_CHECK));
}

bool pv_admit(pv_call *call) {
    call->mode = call->domain ? call->domain->modes[call->entry] : PV_INTERPRETED;
    call->facts = call->domain ? call->domain->facts : NULL;
    call->scope = call->domain;
    if (call->subject && call->subject->key == pv_key(call->domain, KIND_VkCommandBuffer)) call->commands = call->subject;
    if (!pv_halted) return pv_lock(call), forward_unless(call, check(call, PV_CHECK));
    if (!(call->is_below = call->next)) pv_end(call);
    return call->is_below;
}

bool pv_find_and_admit(pv_call *call) {
    uintptr_t handle = *(const uintptr_t *)call->arguments;
    detach(call);
    pv_note_stack(call, call->thread); /* Python reads the arguments, which lie below the entry point's frame address */
    if (!pv_halted) call->subject = pv_find_afresh(call, (uint64_t)pv_entry_points[call->entry].kind, handle);
    if (call->subject) call->domain = call->subject->domain;
    else if (pv_accessible(call, handle, sizeof(void *), false)) call->domain = pv_domain_by_key(*(void **)handle);
    call->next = call->domain ? pv_next_function(call->domain, call->entry) : NULL;
    return pv_admit(call);
}

bool pv_enter(pv_call *call, uint32_t entry, void *arguments, void *return_address) {
    return pv_enter_inline(call, entry, pv_entry_points[entry].kind, pv_entry_points[entry].locks, arguments, return_address);
}

void pv_leave_fully(pv_call *call, bool succeeded) {
    const pv_step *steps = pv_steps[call->entry];
    pv_phase phase = succeeded ? PV_TRACK : PV_TRACK_FAILURE;
    call->is_below = false;
    if (__builtin_expect(pv_messages != NULL, false)) pv_deliver_messages(call);
    if ((steps[phase] || steps[PV_CHECK_RESULT] || call->mode) && !pv_halted) {
        pv_forget_probes(call);
        pv_lock(call);
        bool has_checks = steps[PV_CHECK_RESULT] || call->mode & (PV_INTERPRETED | PV_TEAMS_RULES << PV_CHECK_RESULT);
        if (succeeded && has_checks) check(call, PV_CHECK_RESULT);
        track(call, phase);
        pv_unlock(call);
    }
    pv_end(call);
}

void pv_leave(pv_call *call, bool succeeded) {
    pv_leave_inline(call, (uint32_t)call->entry, pv_entry_points[call->entry].locks, succeeded);
}
