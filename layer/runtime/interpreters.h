/* The two interpreters that can run the layer's jobs: the application's, and one of the layer's own.
 *
 * libpython is not linked. The application's may be of any version, and may live in its executable. */
#pragma once
#include "jobs.h"
#include "python_abi.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct {
#define DECLARE(result, name, ...) result (*name)(__VA_ARGS__);
    PV_PYTHON_FUNCTIONS(DECLARE)
#undef DECLARE
    PyObject *engine; /* what runs a job; NULL until it has started */
} pv_interpreter;

/* Returns whether all were found. */
static inline bool pv_link(pv_interpreter *py, void *(*find)(const char *name)) {
    bool complete = true;
#define LINK(result, name, ...) complete &= (py->name = find(#name)) != NULL;
    PV_PYTHON_FUNCTIONS(LINK)
#undef LINK
    return complete;
}

#define PV_PATIENCE_MS 5000

/* host_python.c */
extern pv_interpreter pv_host;
/* Whether the application runs a Python that we can use, and has not ended one that we used. */
bool pv_host_is_running(void);
/* With the interpreter lock: arranges to hear of the interpreter's end. */
bool pv_host_follow(void);
/* Whether this thread can take the lock of the main interpreter, and wait for it as long as it takes. */
bool pv_host_knows_thread(void);
void *pv_host_pause(void); /* lets go of the interpreter lock, if this thread holds it */
void pv_host_resume(void *paused);
/* Runs a function in the interpreter, so that the application's exceptions and signals stay its own. */
void pv_host_run(void (*function)(void *), void *argument);

/* own_python.c */
extern pv_interpreter pv_own;
/* Runs a function in the interpreter, which is started if need be. A failure to start it halts the layer. */
void pv_own_run(const pv_environment *environment, void (*function)(void *), void *argument);
/* For layer/boot.py: the function that makes an extension module fit, or NULL where they fit as they are. */
PyObject *pv_own_module_copier(void);
