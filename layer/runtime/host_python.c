/* The interpreter of an application that runs Python itself. The layer is its guest, and never starts or ends it. */
#include "interpreters.h"

#define OLDEST_MINOR 10

pv_interpreter pv_host;

static PyThreadState *(*current_state)(void);
static int minor;
static bool linked, ended;

static bool link_host(void) {
    const char *(*version)(void) = os_global_symbol("Py_GetVersion");
    if (!version || sscanf(version(), "3.%d", &minor) != 1 || minor < OLDEST_MINOR) return false;
    current_state = os_global_symbol(minor < 13 ? "_PyThreadState_UncheckedGet" : "PyThreadState_GetUnchecked");
    if (!current_state || !pv_link(&pv_host, os_global_symbol)) return false;
    __atomic_store_n(&linked, true, __ATOMIC_RELEASE);
    return true;
}

static bool is_alive(void) { return __atomic_load_n(&linked, __ATOMIC_ACQUIRE) && !ended && pv_host.Py_IsInitialized(); }

bool pv_host_is_running(void) { return (linked || link_host()) && is_alive(); }

static void note_end(void) { ended = true; }

bool pv_host_follow(void) { return pv_host.Py_AtExit(note_end) == 0; }

/* PyGILState_Check cannot tell: once there has been a sub-interpreter, it always says yes.
 * Before 3.12 the current state is that of whichever thread holds the lock. */
static bool holds_lock(void) {
    PyThreadState *current = current_state();
    return current && (minor >= 12 || current == pv_host.PyGILState_GetThisThreadState());
}

bool pv_host_knows_thread(void) {
    PyInterpreterState *main = pv_host.PyInterpreterState_Main();
    PyThreadState *mine = pv_host.PyGILState_GetThisThreadState(), *current = current_state();
    bool may_hold_for_another = current && current != mine && pv_host.PyInterpreterState_Head() != main;
    return mine && pv_host.PyThreadState_GetInterpreter(mine) == main && !may_hold_for_another;
}

void *pv_host_pause(void) { return is_alive() && holds_lock() ? pv_host.PyEval_SaveThread() : NULL; }

void pv_host_resume(void *paused) {
    if (paused) pv_host.PyEval_RestoreThread(paused);
}

/* What a signal handler of the application raised, KeyboardInterrupt above all. It is the application's to catch. */
static struct {
    PyObject *type, *value, *traceback;
} interruption;

static int raise_interruption(void *unused) {
    (void)unused;
    if (!interruption.type) return 0;
    pv_host.PyErr_Restore(interruption.type, interruption.value, interruption.traceback);
    interruption.type = NULL;
    return -1;
}

static void keep_interruption(void) {
    if (!interruption.type) pv_host.PyErr_Fetch(&interruption.type, &interruption.value, &interruption.traceback);
    pv_host.PyErr_Clear();
}

typedef struct {
    void (*function)(void *);
    void *argument;
} closure;

static void run_after_signals(void *argument) {
    const closure *work = argument;
    if (pv_host.Py_MakePendingCalls() < 0) keep_interruption();
    work->function(work->argument);
    keep_interruption();
}

void pv_host_run(void (*function)(void *), void *argument) {
    PyObject *type, *value, *traceback; /* the application may be calling Vulkan while an exception unwinds */
    PyGILState_STATE state = pv_host.PyGILState_Ensure();
    pv_host.PyErr_Fetch(&type, &value, &traceback);
    os_run_without_signals(run_after_signals, &(closure){function, argument});
    if (interruption.type) pv_host.Py_AddPendingCall(raise_interruption, NULL);
    pv_host.PyErr_Restore(type, value, traceback);
    pv_host.PyGILState_Release(state);
}
