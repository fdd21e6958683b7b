/* What the hand-written runtime and the generated C share. */
#pragma once
#define VK_NO_PROTOTYPES
#include "numbers.h"
#include "platform.h"
#include "records.h"
#include "vulkan.h"

#define PV_MAX_CLAIMS 8
#define PV_REMEMBERED_RANGES 8
#define PV_RECENT_PAGES 64
#define PV_RECENT_OBJECT_BITS 10
#define PV_SCRATCH_BUCKETS 16
#define PV_MAX_OBJECTORS 32
#define PV_MAX_SIGHTINGS 64
#define PV_MAX_IGNORINGS 4
#define PV_MAX_MEMOS 16
#define PV_MAX_NOTES 8
#define PV_WATCH_BITS 4096

typedef struct pv_scratch pv_scratch;
typedef struct pv_suspicion pv_suspicion;

/* What a command needs besides its guard and its compiled trackers. */
typedef enum {
    PV_INTERPRETED = 1,
    PV_VERIFIED = 2,
    PV_WATCHING = 4,  /* its arguments may hold a structure that a team's rule is attached to */
    PV_TEAMS_RULES = 8 /* shifted left by the phase that has some */
} pv_mode;

/* One instance or device: the way down to the next layer, and what is enabled. Python reads the first words. */
struct pv_domain {
    pv_domain *instance; /* itself, for an instance */
    pv_ref owner;       /* the VkInstance or VkDevice */
    uint64_t *facts;    /* features, limits and extensions: see vuids/api/facts.py */
    uint8_t *modes;     /* pv_mode bits for each entry point */
    uint64_t serial;    /* tells an instance from the earlier ones that had this domain */
    void *handle;
    void *dispatch_key; /* the loader's first word of every dispatchable object in this domain */
    PFN_vkVoidFunction (*get_proc_addr)(void *handle, const char *name);
    PFN_vkVoidFunction (*get_physical_device_proc_addr)(void *handle, const char *name);
    pv_block *doubts; /* the fields that cannot be trusted in any of its objects */
    pv_domain *next_domain;
    bool in_use;
    VkDebugUtilsMessengerEXT messenger; /* ours, on the layers below */
    struct {
        char *texts;
        size_t size, capacity;
    } opening;                          /* of an instance: see opening.c */
    uint8_t watched[PV_WATCH_BITS / 8]; /* of an instance: a bit for each structure's number, which others may share */
    PFN_vkVoidFunction next[PV_ENTRY_COUNT];
    _Alignas(64) os_lock lock;
};

typedef struct {
    uintptr_t page;
    uint32_t tick, probes;
} pv_recent_page;

typedef struct {
    uintptr_t stack_low, stack_high;
    uint64_t *tally; /* this thread's slot in the journal's counts; NULL before its first call */
    struct pv_call *call;
    pv_recent_page recent_pages[PV_RECENT_PAGES];
    pv_object *recent_objects[1 << PV_RECENT_OBJECT_BITS]; /* never NULL */
    pv_scratch *spare_scratch[PV_SCRATCH_BUCKETS];
} pv_thread;

/* A callback of the application that is due. Python fills these in, and the calling thread makes them. */
typedef struct {
    void *function;
    uint64_t is_report; /* VK_EXT_debug_report, not VK_EXT_debug_utils */
    uint64_t arguments[8];
    uint64_t verdict;
} pv_notice;

/* What a guard leaves for Python: see layer/handover.py. A count is past its array where there was no room. */
typedef struct {
    uint64_t objector_count, sighting_count;
    uint64_t objectors[PV_MAX_OBJECTORS]; /* the numbers of the checks that Python must run */
    struct {
        uint64_t number;
        const void *structure;
    } sightings[PV_MAX_SIGHTINGS];
} pv_handover;

/* One call in progress. Python reads the words up to `facts`: see vuids/api/context.py. */
typedef struct pv_call {
    uint64_t entry;
    pv_domain *domain;
    pv_object *subject; /* the dispatchable object that it was made on */
    void *arguments;
    uint64_t trail;  /* a hash of the places where the guard would have reported; 0 if there was none */
    uint64_t needs_python; /* the guard met something that only Python can decide */
    uintptr_t return_address;
    const uintptr_t *callers; /* after pv_find_callers */
    pv_notice *notices;
    const uint64_t *facts;

    /* From here to `known`, all starts as zero. */
    bool stopped;  /* the running rule has ended early */
    bool must_lock; /* it has gone to Python, so it takes the lock whatever its command */
    bool is_below; /* the next layer has it */
    bool locked, abandoned, uses_floats;
    bool tracking; /* the running rule is a tracker */
    bool misled;   /* and has read state that is in doubt */
    uint8_t mode, depth, claim_count, range_count;
    uint32_t structures;
    uint16_t note_count, ignoring_count;
    uint32_t kept_memos; /* a bit for each that holds an answer */
    pv_scratch *scratch;           /* what its rules hold, newest first */
    pv_block **loans;              /* references to what it has borrowed */
    pv_object *commands;           /* the subject, if that is a command buffer whose state can be used without more ado */
    uint64_t ignored;              /* members of the structure that is being checked: see tools/guards/ignoring.py */
    pv_object *created;            /* the newest of those that it made */
    const pv_suspicion *suspicion; /* while its guard runs only to find the objects that it names */
    pv_object *contested;
    uintptr_t vacant;      /* the start of a range in which this call has seen a hole */
    os_span known;         /* the pages that it has last found readable */
    os_span stack;         /* the callers' frames */
    const pv_domain *scope; /* whose recent objects it may use without more ado; NULL under suspicion */
    bool applies;          /* the last gate has let its checks run */
    uint64_t progress;
    os_float_state float_state; /* the application's, while a guard `uses_floats` */
    struct pv_call *outer;      /* the call from whose callback this one was made */
    pv_thread *thread;
    PFN_vkVoidFunction next;
    os_landing *landing; /* for hopeful checks that give up */
    pv_object *twin; /* the object at whose shared handle the running tracker has stopped */
    pv_object *claims[PV_MAX_CLAIMS];
    os_span readable[PV_REMEMBERED_RANGES]; /* probed during this call */
    uintptr_t caller_storage[PV_MAX_CALLERS + 1];
    uint32_t running[PV_MAX_NESTING + 1]; /* by depth: the number of the check that is running; 0 for the implicit one */
    struct {
        const void *structure;
        uint64_t number;
    } notes[PV_MAX_NOTES]; /* see `note` in vuids/api/caching.py */
    struct {
        const void *structure;
        uint64_t members;
    } ignorings[PV_MAX_IGNORINGS]; /* that take effect when their structure is checked */
    struct {
        uint64_t key, answer;
    } memos[PV_MAX_MEMOS]; /* see tools/guards/memos.py */
    pv_handover handover;
} pv_call;

typedef enum { PV_CHECK, PV_TRACK_BEFORE, PV_CHECK_RESULT, PV_TRACK, PV_TRACK_FAILURE, PV_PHASE_COUNT } pv_phase;

/* Generated: each name that a command can be called by. */
typedef struct {
    const char *name;
    PFN_vkVoidFunction function;
    int kind;   /* of the handle that it is dispatched on; negative for a global command */
    bool locks; /* its rules may touch state that other threads use */
} pv_entry_point;
PV_HIDDEN extern const pv_entry_point pv_entry_points[PV_ENTRY_COUNT];
extern const uint16_t pv_entries_by_name[PV_ENTRY_COUNT];

/* Generated: the compiled rules of each entry point, or NULL where a phase has none. */
typedef void (*pv_step)(pv_call *call);
PV_HIDDEN extern const pv_step pv_steps[PV_ENTRY_COUNT][PV_PHASE_COUNT];
extern const char pv_build_id[];

/* calls.c */
void pv_begin(pv_call *call, uint32_t entry, void *arguments, void *return_address);
void pv_end(pv_call *call);
pv_call *pv_current_call(void);
bool pv_admit(pv_call *call);
/* Runs what precedes the call down. False means that the call is over and must not be forwarded. */
bool pv_enter(pv_call *call, uint32_t entry, void *arguments, void *return_address);
void pv_leave(pv_call *call, bool succeeded);
void pv_use_floats(pv_call *call);
void pv_lock(pv_call *call);
void pv_unlock(pv_call *call);
void pv_track_in_python(pv_call *call, pv_phase phase, uint32_t position);

/* access.c */
bool pv_probe(pv_call *call, uintptr_t address, uint64_t size, bool write);
int64_t pv_text_length(pv_call *call, uintptr_t address); /* negative if it does not end in readable memory */
bool pv_is_mapped(pv_call *call, uintptr_t address, uint64_t size);
bool pv_is_text(pv_call *call, uintptr_t address);
bool pv_read(pv_call *call, uintptr_t address, uint64_t size, char *copy);
const void *pv_find_chained(pv_call *call, const void *head, VkStructureType type, uint64_t size);
pv_object *pv_find(const pv_call *call, uint64_t kind, uint64_t handle); /* as pv_lookup */
/* The object behind a handle, if its state can be trusted. */
void *pv_tracked(pv_call *call, uint64_t kind, uint64_t handle);
void *pv_own_commands(pv_call *call, uint64_t handle); /* the same, for a command's first argument */
void *pv_current_commands(const pv_call *call);
enum { PV_USABLE, PV_DEAD, PV_FOREIGN, PV_IN_USE, PV_TAKEN };
uint64_t pv_contention(pv_call *call, pv_object *object, bool exclusive);
uint64_t pv_misuse(pv_call *call, uint64_t kind, uint64_t handle, bool exclusive);

/* scratch.c. What is taken is zeroed or empty; NULL means that memory has run out. */
void *pv_scratch_take(pv_call *call, const pv_shape *shape); /* a row, or the field of a container */
void *pv_scratch_memory(pv_call *call, uint64_t size);
void pv_scratch_release(pv_call *call, const pv_scratch *kept);
/* The newest, which then outlasts every release until it is attached again. */
void pv_scratch_detach(pv_call *call);
void pv_scratch_attach(pv_call *call, void *taken);
void pv_scratch_abandon(pv_thread *thread);

/* trust.c */
PV_HIDDEN extern bool pv_wary; /* something has been in doubt */
void pv_trust_start(void);
/* Whether the running check must be skipped for reading a field. */
bool pv_doubted(pv_call *call, const void *field, uint64_t size, uint64_t token);
void pv_distrust(pv_call *call, const uint64_t *tokens); /* of the fields that the tracker writes, up to a 0 */
void pv_end_tracker_early(pv_call *call, const uint64_t *tokens);
void pv_suspect(const pv_suspicion *suspicion, const pv_object *object);
void pv_doubt_object(const pv_object *object);
void pv_trust(const void *row, uint64_t size);
void pv_forget_doubts(pv_object *object);
void pv_begin_python_tracker(pv_call *call);
bool pv_end_python_tracker(pv_call *call); /* whether it was misled */

static inline void pv_begin_trackers(pv_call *call) {
    call->tracking = true;
    call->needs_python = call->misled = false;
}

/* loans.c. An object that is found or created, and lives at least until the call ends. */
pv_object *pv_borrow(pv_call *call, uint64_t kind, uint64_t handle, pv_object *parent);
void pv_return_loans(pv_call *call);

/* domains.c */
void pv_domains_start(void);
pv_domain *pv_domain_open(pv_domain *instance);
void pv_domain_close(pv_domain *domain);
pv_domain *pv_domain_by_key(const void *dispatch_key);
PFN_vkVoidFunction pv_next_function(pv_domain *domain, uint64_t entry);

/* repeats.c */
#define PV_MAX_REPEATED 6
void pv_find_callers(pv_call *call);
bool pv_count_repeat(const pv_call *call, bool *blocked);
void pv_remember_repeat(const pv_call *call, const uint32_t *counters, uint32_t count, bool blocked);

/* journal.c */
PV_HIDDEN extern bool pv_halted;
void pv_journal_start(void);
bool pv_journal_is_open(void);
bool pv_journal_write(const char *line, size_t size);
uint64_t *pv_journal_claim_tally(void);
void pv_journal_release_tally(uint64_t *tally);
int64_t pv_journal_new_counter(void); /* negative when all are taken */
void pv_journal_count(uint64_t counter);
void pv_journal_count_skip(uint64_t entry);
void pv_fault(const char *message);
/* A fault after which the tracked state cannot be trusted: from here on, calls are only forwarded. */
void pv_halt(const char *cause);
enum { PV_TALLY_OWNER, PV_TALLY_IN_PROGRESS, PV_TALLY_CALLS };

/* Each rule of a call looks its handles up again, so the thread remembers where it found them. */
PV_INLINE pv_object **pv_recent(pv_thread *thread, uint64_t handle) {
    return &thread->recent_objects[handle * 0x9e3779b97f4a7c15u >> (64 - PV_RECENT_OBJECT_BITS)];
}

/* Whether a recent object is the one that is meant, and is alive, without a twin, and of the call's own domain. */
PV_INLINE bool pv_is_plainly(const pv_call *call, const pv_object *object, uint64_t kind, uint64_t handle) {
    return LIKELY(object->handle == handle) && LIKELY(object->key == pv_key(call->scope, kind));
}

static inline bool pv_accessible(pv_call *call, uintptr_t address, uint64_t size, bool write) {
    if (LIKELY(os_span_holds(call->stack, address, size))) return true;
    return (!write && os_span_holds(call->known, address, size)) || pv_probe(call, address, size, write);
}
