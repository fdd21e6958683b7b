/* The layer's own interpreter. It runs on a twin of libpython, so the application can still start and end its own. */
#include "interpreters.h"

pv_interpreter pv_own;

static void *twin; /* NULL where the system allows none */
static bool started;
static os_lock admission; /* no job begins while a fork holds it */
static int jobs_running;
static PyGILState_STATE state_at_fork;
static __thread int nesting;
static __thread bool keeps_state, forking;

static void *twin_symbol(const char *name) { return os_twin_symbol(twin, name); }

static bool load(const pv_environment *environment) {
    char library[PV_PATH_SIZE];
    if (!pv_find_libpython(environment, library)) return false;
    if ((twin = os_load_twin(library))) return pv_link(&pv_own, twin_symbol);
    /* The library itself serves every program that has no use for Python. */
    return !os_global_symbol("Py_GetVersion") && os_load_globally(library) && pv_link(&pv_own, os_global_symbol);
}

/* Isolated: it leaves the host's locale and signals alone, and ignores PYTHONHOME and PYTHONPATH. Most of that is said
 * as a command line, since the members of PyConfig move between versions. */
static const char *initialize(const char *executable) {
    const char *const command_line[] = {executable, "-I", "-S"};
    PyPreConfig early;
    PyConfig config;
    pv_own.PyPreConfig_InitIsolatedConfig(&early);
    early.utf8_mode = 1;
    PyStatus status = pv_own.Py_PreInitialize(&early);
    if (status.err_msg) return status.err_msg;
    pv_own.PyConfig_InitPythonConfig(&config);
    if (config.isolated || config.use_environment != 1 || config.dev_mode != -1 || config.install_signal_handlers != 1)
        return "this version is too new";
    config.isolated = 1;
    config.install_signal_handlers = 0;
    status = pv_own.PyConfig_SetBytesArgv(&config, sizeof command_line / sizeof *command_line, command_line);
    if (!status.err_msg) status = pv_own.Py_InitializeFromConfig(&config);
    pv_own.PyConfig_Clear(&config);
    if (!status.err_msg) pv_own.PyEval_SaveThread();
    return status.err_msg;
}

static void start(const pv_environment *environment) {
    static char cause[2 * PV_PATH_SIZE];
    const char *failure, *name = environment->name;
    if (!environment->executable[0]) {
        snprintf(cause, sizeof cause, "the Python that pyvalidation was installed with is gone. Install pyvalidation again.");
    } else if (!load(environment)) {
        snprintf(cause, sizeof cause,
                 "lib%s.so.1.0 cannot be loaded. Install it (on Debian: lib%s), or install pyvalidation with a Python "
                 "that was built with --enable-shared, as uv's are.", name, name);
    } else if ((failure = initialize(environment->executable))) {
        snprintf(cause, sizeof cause, "%s did not start (%s). Install pyvalidation again in a working environment.",
                 environment->executable, failure);
    } else {
        started = true;
    }
    if (!started) pv_halt(cause);
}

static void run_with_lock(void (*function)(void *), void *argument) {
    PyGILState_STATE state = pv_own.PyGILState_Ensure();
    /* Making a thread's state costs more than a small rule, so a thread that calls Vulkan keeps it. */
    if (!keeps_state && pv_current_call()) pv_own.PyGILState_Ensure();
    keeps_state |= pv_current_call() != NULL;
    function(argument);
    pv_own.PyErr_Clear();
    pv_own.PyGILState_Release(state);
}

static void admit(void) {
    if (nesting++) return;
    os_lock_wait(&admission);
    __atomic_fetch_add(&jobs_running, 1, __ATOMIC_SEQ_CST);
    os_unlock(&admission);
}

static void dismiss(void) {
    if (!--nesting) __atomic_fetch_sub(&jobs_running, 1, __ATOMIC_SEQ_CST);
}

void pv_own_run(const pv_environment *environment, void (*function)(void *), void *argument) {
    admit();
    if (!started) start(environment);
    if (started) run_with_lock(function, argument);
    dismiss();
}

static void drop_state(void *unused) {
    (void)unused;
    admit();
    pv_own.PyEval_RestoreThread(pv_own.PyGILState_GetThisThreadState());
    pv_own.PyGILState_Release(PyGILState_UNLOCKED);
    dismiss();
}

void pv_own_thread_ended(void) {
    if (keeps_state && pv_own.PyGILState_GetThisThreadState()) os_run_unnoticed(drop_state, NULL);
    keeps_state = false;
}

static PyObject *copy_module(PyObject *self, PyObject *path) {
    (void)self;
    char copy[PV_PATH_SIZE];
    const char *original = pv_own.PyBytes_AsString(path);
    return original ? pv_own.PyBytes_FromString(os_copy_for_twin(original, copy) ? copy : "") : NULL;
}

PyObject *pv_own_module_copier(void) {
    static PyMethodDef definition = {"copy_module", copy_module, METH_O, NULL};
    return twin ? pv_own.PyCMethod_New(&definition, NULL, NULL, NULL) : NULL;
}

/* The running jobs finish first, as the child would inherit the locks that they hold inside Python. */
void pv_own_before_fork(void) {
    os_lock_wait(&admission);
    uint32_t begun = os_clock_tick();
    while (__atomic_load_n(&jobs_running, __ATOMIC_SEQ_CST) > !!nesting && os_clock_tick() - begun < PV_PATIENCE_MS)
        os_lock_within(&admission, 1); /* a pause, since we hold it */
    if (!(forking = started)) return;
    PyGILState_STATE state = pv_own.PyGILState_Ensure();
    pv_own.PyOS_BeforeFork();
    state_at_fork = state;
}

void pv_own_after_fork(bool in_child) {
    if (in_child) {
        jobs_running = !!nesting;
        os_lock_init(&admission, true);
    }
    os_unlock(&admission);
    if (!forking) return;
    (in_child ? pv_own.PyOS_AfterFork_Child : pv_own.PyOS_AfterFork_Parent)();
    pv_own.PyGILState_Release(state_at_fork);
}
