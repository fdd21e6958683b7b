/* Starts Python, or joins the host's, and runs jobs in it.
 *
 * libpython is not linked: a Python host already has an interpreter, which may live in its executable. */
#include <Python.h>

#include "python_build.h"
#include "runtime.h"
#include "shaders.h"

#define STACK_NEEDED (512u << 10)
#define PATIENCE_MS 5000

/* What every supported version has. */
#define STABLE_FUNCTIONS(X)                                                                                      \
    X(Py_GetVersion) X(Py_IsInitialized) X(Py_DecRef) X(PyGILState_Ensure) X(PyGILState_Release)                 \
    X(PyGILState_Check) X(PyGILState_GetThisThreadState) X(PyEval_SaveThread) X(PyEval_RestoreThread)            \
    X(PyDict_New) X(PyDict_GetItemString) X(PyRun_StringFlags) X(PyLong_AsUnsignedLongLong) X(PyErr_Clear)       \
    X(PyErr_Fetch) X(PyErr_Restore) X(PyOS_BeforeFork) X(PyOS_AfterFork_Parent) X(PyOS_AfterFork_Child)          \
    X(PyPreConfig_InitIsolatedConfig) X(Py_PreInitialize) X(PyConfig_InitIsolatedConfig)                         \
    X(PyConfig_SetBytesString) X(PyConfig_Clear) X(PyUnicode_AsUTF8) X(Py_InitializeFromConfig)                \
    X(Py_MakePendingCalls) X(Py_AddPendingCall)

static struct {
#define DECLARE(name) __typeof__(name) *name;
    STABLE_FUNCTIONS(DECLARE)
    PyObject *(*call)(PyObject *, const char *, ...);
} py;

/* What Python may call. Pointers cross as integers. */
#define WORD "uint64_t"
#define SERVICE(name, result, parameters) {#name, result "(*)(" parameters ")", (void *)name}
static const struct {
    const char *name, *signature;
    void *function;
} services[] = {
    SERVICE(pv_read, "_Bool", WORD "," WORD "," WORD ",char*"),
    SERVICE(pv_probe, "_Bool", WORD "," WORD "," WORD ",_Bool"),
    SERVICE(pv_text_length, "int64_t", WORD "," WORD),
    SERVICE(pv_is_text, "_Bool", WORD "," WORD),
    SERVICE(pv_is_mapped, "_Bool", WORD "," WORD "," WORD),
    SERVICE(os_file_identity, "int64_t", "int"),
    SERVICE(pv_contention, WORD, WORD "," WORD ",_Bool"),
    SERVICE(pv_misuse, WORD, WORD "," WORD "," WORD ",_Bool"),
    SERVICE(pv_lookup, WORD, WORD "," WORD "," WORD),
    SERVICE(pv_create, WORD, WORD "," WORD "," WORD "," WORD ",_Bool"),
    SERVICE(pv_destroy, "void", WORD),
    SERVICE(pv_destroy_children, "void", WORD),
    SERVICE(pv_next_child, WORD, WORD "," WORD),
    SERVICE(pv_shape_named, WORD, "char*"),
    SERVICE(pv_reset, "void", WORD "," WORD ",uint32_t"),
    SERVICE(pv_copy_row, "void", WORD "," WORD "," WORD),
    SERVICE(pv_copy, "void", WORD "," WORD "," WORD),
    SERVICE(pv_list_add, WORD, WORD "," WORD),
    SERVICE(pv_list_remove, "void", WORD "," WORD "," WORD "," WORD),
    SERVICE(pv_map_find, WORD, WORD "," WORD "," WORD),
    SERVICE(pv_map_add, WORD, WORD "," WORD "," WORD),
    SERVICE(pv_map_discard, "void", WORD "," WORD "," WORD),
    SERVICE(pv_map_has_lost, "_Bool", WORD "," WORD),
    SERVICE(pv_set_text, "void", WORD ",char*,size_t"),
    SERVICE(pv_digest_at, WORD, WORD "," WORD "," WORD),
    SERVICE(pv_copy_memory, "_Bool", WORD "," WORD "," WORD "," WORD),
    SERVICE(pv_lock_device, "void", WORD),
    SERVICE(pv_validate, WORD, WORD "," WORD "," WORD "," WORD "," WORD ",size_t"),
    SERVICE(pv_keep_verdicts_on_disk, "void", "_Bool"),
    SERVICE(pv_next_function, WORD, WORD "," WORD),
    SERVICE(pv_lock, "void", WORD),
    SERVICE(pv_unlock, "void", WORD),
    SERVICE(pv_remember_repeat, "void", WORD ",uint32_t*,uint32_t,_Bool"),
    SERVICE(pv_forget_repeats, "void", "void"),
    SERVICE(pv_journal_is_open, "_Bool", "void"),
    SERVICE(pv_journal_write, "_Bool", "char*,size_t"),
    SERVICE(pv_journal_new_counter, "int64_t", "void"),
    SERVICE(pv_journal_count, "void", WORD),
    SERVICE(pv_fault, "void", "char*"),
    SERVICE(os_frame_holding, "_Bool", WORD "," WORD "*"),
    SERVICE(os_module_of, "char*", WORD "," WORD "*"),
    SERVICE(os_environment, "char**", "void"),
#include "state_services.h"
    {NULL, NULL, NULL},
};

/* Runs layer/boot.py, which cannot be imported before it has made the package importable. */
static const char loader_source[] =
    "def boot(package, *arguments):\n"
    "    import os\n"
    "    from _frozen_importlib_external import SourceFileLoader\n"
    "    path = os.path.join(os.fsdecode(package), 'layer', 'boot.py')\n"
    "    module = {'__name__': 'pyvalidation.layer.boot', '__file__': path}\n"
    "    exec(SourceFileLoader('boot', path).get_code('boot'), module)\n"
    "    return module['start'](*arguments)\n";

static os_lock starting, admission; /* no job begins while a fork holds `admission` */
static int jobs_running;
static pv_environment environment;
static bool linked, owned; /* owned: the interpreter is the layer's, not the host's */
static PyObject *engine;
static PyGILState_STATE state_at_fork;
static __thread bool forking, running;

__attribute__((constructor)) static void init(void) {
    os_lock_init(&starting, false);
    os_lock_init(&admission, false);
}

static bool link_functions(void) {
    bool complete = true;
#define LINK(name) complete &= (py.name = os_global_symbol(#name)) != NULL;
    STABLE_FUNCTIONS(LINK)
    return linked = complete && (py.call = os_global_symbol("PyObject_CallFunction"));
}

/* Isolated: it leaves the host's locale and signals alone, and ignores PYTHONHOME and PYTHONPATH. */
static const char *initialize(void) {
    PyPreConfig early;
    PyConfig config;
    py.PyPreConfig_InitIsolatedConfig(&early);
    early.utf8_mode = 1;
    PyStatus status = py.Py_PreInitialize(&early);
    if (status.err_msg) return status.err_msg;
    py.PyConfig_InitIsolatedConfig(&config);
    config.site_import = 0;
    status = py.PyConfig_SetBytesString(&config, &config.executable, environment.executable);
    if (!status.err_msg) status = py.Py_InitializeFromConfig(&config);
    py.PyConfig_Clear(&config);
    if (status.err_msg) return status.err_msg;
    py.PyEval_SaveThread();
    owned = true;
    return NULL;
}

static void start_interpreter(void) {
    static char cause[2 * PV_PATH_SIZE];
    const char *failure;
    if (!pv_find_environment(&environment)) {
        pv_halt("the layer's own files are gone. Install pyvalidation again.");
    } else if (!linked && !(pv_load_libpython(&environment) && link_functions())) {
        pv_halt(PV_LIBPYTHON " cannot be loaded. Install it (on Debian: lib" PV_PYTHON_NAME "), or install pyvalidation "
                "with a Python that was built with --enable-shared.");
    } else if (py.Py_IsInitialized()) {
        return;
    } else if (strncmp(py.Py_GetVersion(), PV_PYTHON_VERSION ".", strlen(PV_PYTHON_VERSION "."))) {
        pv_halt("the program has loaded a libpython of another version than " PV_PYTHON_VERSION
                ". Install pyvalidation with the program's version of Python.");
    } else if (!environment.executable[0]) {
        pv_halt("the " PV_PYTHON_NAME " that pyvalidation was installed with is gone. Install pyvalidation again.");
    } else if ((failure = initialize())) {
        snprintf(cause, sizeof cause, "%s did not start (%s). Install pyvalidation again in a working environment.",
                 environment.executable, failure);
        pv_halt(cause);
    }
}

static void start_engine(void) {
    PyObject *globals = py.PyDict_New();
    PyObject *done = globals ? py.PyRun_StringFlags(loader_source, Py_file_input, globals, globals, NULL) : NULL;
    PyObject *started = done ? py.call(py.PyDict_GetItemString(globals, "boot"), "yyyKsi", environment.package,
                                       environment.package, environment.executable,
                                       (unsigned long long)(uintptr_t)services, pv_build_id, (int)owned)
                             : NULL;
    const char *failure = started ? py.PyUnicode_AsUTF8(started) : "the layer's Python code is missing or broken. "
                                                                   "Install pyvalidation again.";
    py.PyErr_Clear();
    if (failure) pv_halt(failure);
    else __atomic_store_n(&engine, started, __ATOMIC_RELEASE);
    py.Py_DecRef(done);
    py.Py_DecRef(globals);
}

typedef struct {
    pv_job kind;
    pv_call *call;
    uint64_t argument, answer;
    bool interrupted;
} job;

/* What a Python host's signal handler raised, KeyboardInterrupt above all. It is the host's to catch. */
static struct {
    PyObject *type, *value, *traceback;
} interruption;

static int raise_interruption(void *unused) {
    (void)unused;
    if (!interruption.type) return 0;
    py.PyErr_Restore(interruption.type, interruption.value, interruption.traceback);
    interruption.type = NULL;
    return -1;
}

static bool keep_interruption(void) {
    if (owned || interruption.type) return false;
    py.PyErr_Fetch(&interruption.type, &interruption.value, &interruption.traceback);
    return true;
}

static void call_engine(void *argument) {
    job *work = argument;
    if (!owned && py.Py_MakePendingCalls() < 0) work->interrupted = keep_interruption();
    py.PyErr_Clear();
    if (!engine) start_engine();
    if (pv_halted) return;
    PyObject *answer = py.call(engine, "iKK", (int)work->kind, (unsigned long long)(uintptr_t)work->call,
                               (unsigned long long)work->argument);
    if (answer) {
        work->answer = py.PyLong_AsUnsignedLongLong(answer);
        py.Py_DecRef(answer);
    } else {
        work->interrupted |= keep_interruption();
        pv_halt("Python was interrupted, or ran out of memory, inside the layer.");
    }
}

static void run_job(void *argument) {
    if (!environment.package[0]) start_interpreter();
    if (pv_halted) return;
    PyObject *type, *value, *traceback; /* the host may be calling Vulkan while an exception unwinds */
    os_lock_wait(&admission);
    __atomic_fetch_add(&jobs_running, 1, __ATOMIC_SEQ_CST);
    os_unlock(&admission);
    PyGILState_STATE state = py.PyGILState_Ensure();
    py.PyErr_Fetch(&type, &value, &traceback);
    running = true;
    if (owned) call_engine(argument);
    else os_run_without_signals(call_engine, argument);
    running = false;
    py.PyErr_Clear();
    if (((job *)argument)->interrupted) py.Py_AddPendingCall(raise_interruption, NULL);
    py.PyErr_Restore(type, value, traceback);
    py.PyGILState_Release(state);
    __atomic_fetch_sub(&jobs_running, 1, __ATOMIC_SEQ_CST);
}

/* A job on a thread of its own. It works on a copy of the call, since the caller may give up waiting. */
typedef struct {
    job work;
    pv_call call;
    os_lock finished;
    int holders;
} errand;

static void drop(errand *shared) {
    if (__atomic_sub_fetch(&shared->holders, 1, __ATOMIC_ACQ_REL) == 0) free(shared);
}

static void *run_errand(void *argument) {
    errand *shared = argument;
    os_run_unnoticed(run_job, &shared->work);
    os_unlock(&shared->finished);
    drop(shared);
    return NULL;
}

static bool wait_for(errand *shared) {
    for (uint64_t progress = 0; !os_lock_within(&shared->finished, PATIENCE_MS); progress = shared->call.progress) {
        if (owned || !linked || __atomic_load_n(&shared->call.progress, __ATOMIC_RELAXED) != progress) continue;
        shared->call.abandoned = true;
        pv_halt("the program holds Python's interpreter lock while another thread calls Vulkan. "
                "Release it while you wait for that thread.");
        return false;
    }
    return true;
}

static void run_elsewhere(void *argument) {
    job *work = argument;
    errand *shared = malloc(sizeof *shared);
    if (!shared) return pv_halt("there is no memory left for running Python");
    *shared = (errand){.work = *work, .call = *work->call, .holders = 2};
    shared->work.call = &shared->call;
    shared->call.progress = 0;
    os_lock_init(&shared->finished, true);
    void *paused = pv_python_pause();
    if (!os_thread_spawn(run_errand, shared)) {
        pv_halt("no thread can be started for running Python");
        drop(shared);
    } else if (wait_for(shared)) {
        *work->call = shared->call;
        work->answer = shared->work.answer;
    }
    pv_python_resume(paused);
    drop(shared);
}

/* Python needs a deep stack. And a native thread of a Python host must be able to give up on the interpreter
 * lock, which the host may hold while it waits for that very thread. */
static bool may_run_here(const pv_call *call) {
    bool deep_stack = call->stack_size && call->stack_low - call->thread->stack_low >= STACK_NEEDED;
    bool in_python_host = linked && !owned && py.Py_IsInitialized();
    return deep_stack && (!in_python_host || py.PyGILState_GetThisThreadState());
}

uint64_t pv_python(pv_job kind, pv_call *call, uint64_t argument) {
    job work = {.kind = kind, .call = call, .argument = argument};
    bool first = !__atomic_load_n(&engine, __ATOMIC_ACQUIRE);
    if (first) {
        void *paused = pv_python_pause();
        os_lock_wait(&starting);
        pv_python_resume(paused);
    } else if (!py.Py_IsInitialized() && kind != PV_JOB_CLOSE) {
        pv_halt("the program has shut Python down. Destroy Vulkan objects before the interpreter exits.");
    }
    if (!pv_halted && (first || py.Py_IsInitialized()))
        os_run_unnoticed(may_run_here(call) ? run_job : run_elsewhere, &work);
    if (first) os_unlock(&starting);
    return work.answer;
}

void pv_python_prepare(void) {
    pv_objects_lock();
    if (!linked) link_functions();
    pv_objects_unlock();
}

bool pv_python_is_running(void) { return running; }

void *pv_python_pause(void) {
    bool holds_lock = linked && !owned && py.Py_IsInitialized() && py.PyGILState_GetThisThreadState() && py.PyGILState_Check();
    return holds_lock ? py.PyEval_SaveThread() : NULL;
}

void pv_python_resume(void *paused) {
    if (paused) py.PyEval_RestoreThread(paused);
}

/* A Python host prepares its own interpreter for a fork. Ours first lets the running jobs finish, as the child
 * would inherit the locks that they hold inside Python. */
void pv_python_before_fork(void) {
    if (!(forking = owned && engine)) return;
    os_lock_wait(&admission);
    uint32_t start = os_clock_tick();
    while (__atomic_load_n(&jobs_running, __ATOMIC_SEQ_CST) > running && os_clock_tick() - start < PATIENCE_MS)
        os_lock_within(&admission, 1); /* a pause, since we hold it */
    PyGILState_STATE state = py.PyGILState_Ensure();
    py.PyOS_BeforeFork();
    state_at_fork = state;
}

void pv_python_after_fork(bool in_child) {
    if (in_child) {
        jobs_running = running;
        os_lock_init(&admission, forking);
    }
    if (!forking) return;
    os_unlock(&admission);
    (in_child ? py.PyOS_AfterFork_Child : py.PyOS_AfterFork_Parent)();
    py.PyGILState_Release(state_at_fork);
}
