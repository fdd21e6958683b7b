/* How the runtime hands work to Python. Guards need none of it. */
#pragma once
#include "runtime.h"

/* python.c. The jobs are those of layer/engine.py. */
typedef enum { PV_JOB_OPEN, PV_JOB_TRY, PV_JOB_CHECK, PV_JOB_CONCLUDE, PV_JOB_TRACK, PV_JOB_HEAR } pv_job;
enum { PV_TEAMS_TRACKERS = 0xfffe, PV_ALL_TRACKERS }; /* in place of a position */
uint64_t pv_python(pv_job job, pv_call *call, uint64_t argument);
/* Whether a job would wait for the application's interpreter lock. */
bool pv_python_is_shared(void);
/* Takes a lock whose holder may be waiting for Python. False if the layer has halted meanwhile. */
bool pv_wait_for(os_lock *lock);
void pv_python_after_fork(void);

/* own_python.c */
void pv_own_before_fork(void);
void pv_own_after_fork(bool in_child);
void pv_own_thread_ended(void);

/* services.c: what Python may call, up to a row of NULL. */
typedef struct {
    const char *name, *signature;
    void *function;
} pv_service;
extern const pv_service pv_services[];

/* calls.c */
const pv_handover *pv_handover_of(const pv_call *call);

/* domains.c */
pv_domain *pv_newest_instance(void);
void pv_watch(pv_domain *instance, uint32_t structure);

/* opening.c: what an instance was created with, kept until Python asks. layer/opening.py reads it. */
/* Returns whether there are settings that Python must read before the first call. */
bool pv_note_opening(pv_call *call, const VkInstanceCreateInfo *info);
void pv_add_to_opening(pv_domain *instance, const char *record);
const char *pv_opening_of(const pv_domain *instance);

/* below.c */
PV_HIDDEN extern struct pv_message *pv_messages; /* those of the Khronos layer that have yet to reach Python */
void pv_deliver_messages(pv_call *call);

/* environment.c */
typedef struct {
    char package[PV_PATH_SIZE]; /* the folder that holds layer/ and vuids/ */
    char executable[PV_PATH_SIZE]; /* empty if there is none */
    char name[32];                 /* of its version, such as "python3.12" */
} pv_environment;
bool pv_find_environment(pv_environment *environment);
bool pv_find_libpython(const pv_environment *environment, char path[PV_PATH_SIZE]);
