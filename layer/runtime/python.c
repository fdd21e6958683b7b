/* Runs jobs in Python: in the application's interpreter while it has one that will do, and else in the layer's own. */
#include "interpreters.h"

#define STACK_NEEDED (512u << 10)
#define LOCK_PATIENCE_MS 100

/* Runs layer/boot.py, which cannot be imported before it has made the package importable. */
static const char loader_source[] =
    "def boot(package, *arguments):\n"
    "    import os\n"
    "    from _frozen_importlib_external import SourceFileLoader\n"
    "    path = os.path.join(os.fsdecode(package), 'layer', 'boot.py')\n"
    "    module = {'__name__': 'pyvalidation.layer.boot', '__file__': path}\n"
    "    exec(SourceFileLoader('boot', path).get_code('boot'), module)\n"
    "    return module['start'](*arguments)\n";

static os_lock starting;
static pv_environment environment;
static pv_interpreter *chosen; /* the host's may give way to our own, which is never left */

typedef struct job {
    void (*function)(struct job *);
    pv_interpreter *py;
    pv_job kind;
    pv_call *call;
    uint64_t argument, answer;
} job;

/* Every rule reads memory many times, and a call through cffi costs ten times as much as one of these. */

static bool to_words(PyObject *const *arguments, Py_ssize_t count, uint64_t words[4]) {
    for (Py_ssize_t i = 0; i < count && i < 4; i++) words[i] = chosen->PyLong_AsUnsignedLongLong(arguments[i]);
    return !chosen->PyErr_Occurred();
}

static PyObject *read_memory(PyObject *self, PyObject *const *arguments, Py_ssize_t count) {
    uint64_t word[4] = {0};
    (void)self;
    if (!to_words(arguments, count, word)) return NULL;
    if (!pv_read((pv_call *)word[0], word[1], word[2], NULL)) return chosen->Py_BuildValue("");
    return chosen->PyBytes_FromStringAndSize((const char *)word[1], (Py_ssize_t)word[2]);
}

static PyObject *probe_memory(PyObject *self, PyObject *const *arguments, Py_ssize_t count) {
    uint64_t word[4] = {0};
    (void)self;
    return to_words(arguments, count, word) ? chosen->PyBool_FromLong(pv_accessible((pv_call *)word[0], word[1], word[2], word[3])) : NULL;
}

static PyObject *builtins_for(pv_interpreter *py) {
    static PyMethodDef read = {"read", read_memory, METH_FASTCALL, NULL};
    static PyMethodDef probe = {"probe", probe_memory, METH_FASTCALL, NULL};
    return py->Py_BuildValue("{sNsN}", "read", py->PyCMethod_New(&read, NULL, NULL, NULL), "pv_probe",
                             py->PyCMethod_New(&probe, NULL, NULL, NULL));
}

/* A host that cannot run the engine is no fault, since our own interpreter is tried next. */
static void start_engine(job *work) {
    pv_interpreter *py = work->py;
    bool is_own = py == &pv_own;
    if (work->call->abandoned || (!is_own && !pv_host_follow())) return;
    PyObject *globals = py->PyDict_New(), *copier = is_own ? pv_own_module_copier() : NULL;
    PyObject *done = globals ? py->PyRun_StringFlags(loader_source, Py_file_input, globals, globals, NULL) : NULL;
    PyObject *started = NULL;
    if (done)
        started = py->PyObject_CallFunction(py->PyDict_GetItemString(globals, "boot"), copier ? "yyyKNsiN" : "yyyKNsi",
                                            environment.package, environment.package, environment.executable,
                                            (unsigned long long)(uintptr_t)pv_services, builtins_for(py), pv_build_id,
                                            (int)is_own, copier);
    const char *failure = started ? py->PyUnicode_AsUTF8(started) : "the layer's Python code is missing or broken. "
                                                                    "Install pyvalidation again.";
    py->PyErr_Clear();
    if (!failure) py->engine = started;
    else if (is_own) pv_halt(failure);
    work->answer = !failure;
    py->Py_DecRef(done);
    py->Py_DecRef(globals);
}

static void call_engine(job *work) {
    pv_interpreter *py = work->py;
    if (pv_halted) return;
    PyObject *answer = py->PyObject_CallFunction(py->engine, "iKK", (int)work->kind,
                                                 (unsigned long long)(uintptr_t)work->call, (unsigned long long)work->argument);
    if (!answer) return pv_halt("Python was interrupted, or ran out of memory, inside the layer.");
    work->answer = py->PyLong_AsUnsignedLongLong(answer);
    py->Py_DecRef(answer);
}

static void perform(void *argument) { ((job *)argument)->function(argument); }

static void run_here(void *argument) {
    if (((job *)argument)->py == &pv_own) pv_own_run(&environment, perform, argument);
    else pv_host_run(perform, argument);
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

static void note_progress_and_perform(void *argument) {
    errand *shared = argument;
    shared->call.progress++;
    perform(&shared->work);
}

static void run_for_caller(void *argument) {
    errand *shared = argument;
    if (shared->work.py == &pv_own) run_here(&shared->work);
    else pv_host_run(note_progress_and_perform, shared);
}

static void *run_errand(void *argument) {
    errand *shared = argument;
    os_run_unnoticed(run_for_caller, shared);
    os_unlock(&shared->finished);
    drop(shared);
    return NULL;
}

static bool wait_for(errand *shared) {
    for (uint64_t progress = 0; !os_lock_within(&shared->finished, PV_PATIENCE_MS); progress = shared->call.progress) {
        if (shared->work.py == &pv_own || __atomic_load_n(&shared->call.progress, __ATOMIC_RELAXED) != progress) continue;
        shared->call.abandoned = true;
        if (shared->work.function != start_engine)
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
    void *paused = work->py == &pv_host ? pv_host_pause() : NULL;
    if (!os_thread_spawn(run_errand, shared)) {
        pv_halt("no thread can be started for running Python");
        drop(shared);
    } else if (wait_for(shared)) {
        *work->call = shared->call;
        work->answer = shared->work.answer;
    }
    pv_host_resume(paused);
    drop(shared);
}

/* Python needs a deep stack. And a native thread of a Python host must be able to give up on the interpreter
 * lock, which the host may hold while it waits for that very thread. */
static uint64_t run(job work) {
    const pv_call *call = work.call;
    bool deep_stack = call->stack.size && call->stack.low - call->thread->stack_low >= STACK_NEEDED;
    os_run_unnoticed(deep_stack && (work.py == &pv_own || pv_host_knows_thread()) ? run_here : run_elsewhere, &work);
    return work.answer;
}

static pv_interpreter *working_interpreter(void) {
    pv_interpreter *py = __atomic_load_n(&chosen, __ATOMIC_ACQUIRE);
    return py == &pv_host && !pv_host_is_running() ? NULL : py;
}

static void choose_interpreter(void *call) {
    job start = {.function = start_engine, .py = &pv_host, .call = call};
    if (!pv_find_environment(&environment)) return pv_halt("the layer's own files are gone. Install pyvalidation again.");
    bool has_joined = !chosen && pv_host_is_running() && run(start);
    if (!has_joined) start.py = &pv_own;
    if (has_joined || run(start)) __atomic_store_n(&chosen, start.py, __ATOMIC_RELEASE);
}

uint64_t pv_python(pv_job kind, pv_call *call, uint64_t argument) {
    pv_interpreter *py = working_interpreter();
    while (!py && pv_wait_for(&starting)) {
        if (!pv_halted && !working_interpreter()) os_run_unnoticed(choose_interpreter, call);
        os_unlock(&starting);
        py = working_interpreter();
    }
    return pv_halted ? 0 : run((job){call_engine, py, kind, call, argument, 0});
}

bool pv_python_is_shared(void) { return chosen != &pv_own && pv_host_is_running(); }

/* Each round looks again, since the holder may only now have found the application's interpreter. */
bool pv_wait_for(os_lock *lock) {
    bool taken = false;
    while (!pv_halted && !taken) {
        void *paused = chosen == &pv_own ? NULL : pv_host_pause();
        taken = os_lock_within(lock, LOCK_PATIENCE_MS);
        pv_host_resume(paused);
    }
    return taken;
}

void pv_python_after_fork(void) { os_lock_init(&starting, false); }
