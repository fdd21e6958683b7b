/* The course of one call: guard, Python if need be, the application's callbacks, and trackers. */
#include "jobs.h"

#include <errno.h>

static __thread pv_thread this_thread;

static void before_fork(void) {
    pv_own_before_fork();
    pv_objects_lock();
}

static void after_fork_in_parent(void) {
    pv_objects_unlock();
    pv_own_after_fork(false);
}

static void after_fork_in_child(void) {
    this_thread.tally = NULL;
    pv_arena_start();
    pv_trust_start();
    pv_chains_start();
    pv_objects_unlock();
    pv_python_after_fork();
    pv_own_after_fork(true);
}

static void thread_ended(void *tally) {
    pv_scratch_abandon(&this_thread);
    pv_own_thread_ended();
    if (tally == this_thread.tally) pv_journal_release_tally(tally);
    this_thread.tally = NULL;
}

__attribute__((constructor)) static void start(void) {
    int saved = errno;
    pv_arena_start();
    pv_objects_start();
    os_start(before_fork, after_fork_in_parent, after_fork_in_child, thread_ended);
    errno = saved;
}

__attribute__((noinline)) static void adopt(pv_thread *thread) {
    int saved = errno;
    os_thread_stack(&thread->stack_low, &thread->stack_high);
    thread->tally = pv_journal_claim_tally();
    os_thread_notify_end(thread->tally);
    errno = saved;
}

inline void pv_begin(pv_call *call, uint32_t entry, void *arguments, void *return_address) {
    pv_thread *thread = call->thread = &this_thread;
    if (!thread->tally) adopt(thread);
    call->outer = thread->call;
    thread->call = call;
    thread->tally[PV_TALLY_IN_PROGRESS] = entry + 1;
    thread->tally[PV_TALLY_CALLS + entry] += !pv_halted;

    /* On a fiber's stack, nothing is known to be mapped. */
    uintptr_t frame = (uintptr_t)__builtin_frame_address(0);
    call->stack_low = frame;
    call->stack_size = frame >= thread->stack_low && frame < thread->stack_high ? thread->stack_high - frame : 0;

    call->entry = entry;
    call->arguments = arguments;
    call->return_address = (uintptr_t)return_address;
    call->chain = NULL;
    call->subject = call->contested = NULL;
    call->vacant = 0;
    call->scratch = NULL;
    call->created = NULL;
    call->suspicion = NULL;
    call->tracking = false;
    call->stopped = call->in_doubt = call->is_below = call->locked = call->abandoned = call->uses_floats = false;
    call->depth = call->claim_count = call->range_count = 0;
}

inline void pv_end(pv_call *call) {
    if (call->scratch) pv_scratch_release(call, NULL);
    for (int i = 0; i < call->claim_count; i++) /* a destroyed object's slot may have a new user */
        if (call->claims[i]->user == (uintptr_t)call->thread) __atomic_store_n(&call->claims[i]->user, 0, __ATOMIC_RELEASE);
    call->thread->tally[PV_TALLY_IN_PROGRESS] = call->outer ? call->outer->entry + 1 : 0;
    call->thread->call = call->outer;
}

pv_call *pv_current_call(void) { return this_thread.call; }

/* A signal handler may call Vulkan in the middle of a call. */
static bool held_further_out(const pv_call *call) {
    for (const pv_call *outer = call->outer; outer; outer = outer->outer)
        if (outer->locked && outer->chain == call->chain) return true;
    return false;
}

__attribute__((noinline)) static void wait_for_lock(pv_call *call) {
    if (held_further_out(call)) return;
    int saved = errno;
    call->locked = pv_wait_for(&call->chain->lock);
    errno = saved;
}

inline void pv_lock(pv_call *call) {
    if (!call->chain || !(pv_entry_points[call->entry].locks || call->in_doubt)) return;
    if (!(call->locked = os_lock_try(&call->chain->lock))) wait_for_lock(call);
}

inline void pv_unlock(pv_call *call) {
    if (call->locked) os_unlock(&call->chain->lock);
    call->locked = false;
}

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
    if (!(call->chain->instance->watched[number % PV_WATCH_BITS / 8] >> number % 8 & 1)) return;
    if (handover->sighting_count++ >= PV_MAX_SIGHTINGS) return;
    handover->sightings[handover->sighting_count - 1].number = number;
    handover->sightings[handover->sighting_count - 1].structure = structure;
}

const pv_handover *pv_handover_of(const pv_call *call) { return &call->handover; }

/* Returns whether the application wants the call blocked. */
__attribute__((noinline)) static bool check_in_python(pv_call *call, pv_phase phase) {
    uint64_t sightings = call->handover.sighting_count;
    bool needs_all = call->unsure || call->mode & PV_VERIFIED || sightings > PV_MAX_SIGHTINGS;
    bool has_teams_rules = call->mode & PV_TEAMS_RULES << phase || sightings;
    /* A team's rules run before the stack is walked and the lock is taken, as most calls pass them. */
    if (!call->trail && !needs_all && !(has_teams_rules && pv_python(PV_JOB_TRY, call, phase))) return false;

    bool blocked = false, may_repeat = !needs_all && !has_teams_rules;
    pv_find_callers(call);
    if (may_repeat && pv_count_repeat(call, &blocked)) return blocked;

    /* Without the lock, the guard may have read a table of the device's while another thread rearranged it. */
    call->in_doubt = true;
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

void pv_use_floats(pv_call *call) {
    if (!call->uses_floats) call->float_state = os_float_enter();
    call->uses_floats = true;
}

static inline void run(pv_step step, pv_call *call) {
    step(call);
    if (call->uses_floats) os_float_leave(call->float_state);
    call->uses_floats = false;
}

static inline bool check(pv_call *call, pv_phase phase) {
    pv_step guard = pv_steps[call->entry][phase];
    call->trail = call->structures = 0;
    call->handover.objector_count = call->handover.sighting_count = 0;
    call->unsure = call->mode & PV_INTERPRETED;
    if (guard && !call->unsure) run(guard, call);
    if (__builtin_expect(!call->trail && !call->unsure && !call->mode, true)) return false;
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
    else if (trackers) run(trackers, call);
    if (has_teams_rules && phase != PV_TRACK_BEFORE) pv_track_in_python(call, phase, PV_TEAMS_TRACKERS);
}

static inline void track(pv_call *call, pv_phase phase) {
    pv_step trackers = pv_steps[call->entry][phase];
    if (call->mode) track_with_python(call, phase);
    else if (trackers) run(trackers, call);
}

inline bool pv_admit(pv_call *call) {
    bool blocked = false;
    call->mode = call->chain ? call->chain->modes[call->entry] : PV_INTERPRETED;
    call->facts = call->chain ? call->chain->facts : NULL;
    if (!pv_halted) {
        pv_lock(call);
        blocked = check(call, PV_CHECK);
        if (!blocked && call->next) track(call, PV_TRACK_BEFORE);
        pv_unlock(call);
    }
    if ((call->is_below = !blocked && call->next)) return true;
    pv_end(call);
    return false;
}

bool pv_enter(pv_call *call, uint32_t entry, void *arguments, void *return_address) {
    uintptr_t handle = *(const uintptr_t *)arguments;
    pv_begin(call, entry, arguments, return_address);
    if (!pv_halted) call->subject = pv_find(call, (uint64_t)pv_entry_points[entry].kind, handle);
    if (call->subject) call->chain = call->subject->chain;
    else if (pv_accessible(call, handle, sizeof(void *), false)) call->chain = pv_chain_by_key(*(void **)handle);
    call->next = call->chain ? call->chain->next[entry] : NULL;
    if (call->chain && !call->next) call->next = pv_next_function(call->chain, entry);
    return pv_admit(call);
}

void pv_leave(pv_call *call, bool succeeded) {
    const pv_step *steps = pv_steps[call->entry];
    pv_phase phase = succeeded ? PV_TRACK : PV_TRACK_FAILURE;
    call->is_below = false;
    if (__builtin_expect(pv_messages != NULL, false)) pv_deliver_messages(call);
    if ((steps[phase] || steps[PV_CHECK_RESULT] || call->mode) && !pv_halted) {
        call->range_count = 0; /* the driver may have unmapped some */
        pv_lock(call);
        bool has_checks = steps[PV_CHECK_RESULT] || call->mode & (PV_INTERPRETED | PV_TEAMS_RULES << PV_CHECK_RESULT);
        if (succeeded && has_checks) check(call, PV_CHECK_RESULT);
        track(call, phase);
        pv_unlock(call);
    }
    pv_end(call);
}
