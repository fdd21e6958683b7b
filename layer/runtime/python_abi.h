/* The part of Python's C interface that the runtime uses, and that is the same from 3.10 on.
 *
 * <Python.h> would tie the library to one version, and the build to that version's headers. */
#pragma once
#include <stddef.h>

typedef struct PyObject PyObject;
typedef struct PyThreadState PyThreadState;
typedef struct PyInterpreterState PyInterpreterState;
typedef ptrdiff_t Py_ssize_t;
typedef enum { PyGILState_LOCKED, PyGILState_UNLOCKED } PyGILState_STATE;
enum { METH_O = 0x8, METH_FASTCALL = 0x80, Py_file_input = 257 };

typedef struct {
    const char *ml_name;
    void *ml_meth;
    int ml_flags;
    const char *ml_doc;
} PyMethodDef;

typedef struct {
    int kind;
    const char *func, *err_msg;
    int exitcode;
} PyStatus;

/* These two grow with each version. Only their first members keep their places. */
typedef struct {
    int origin, parse_argv, isolated, use_environment, configure_locale, coerce_c_locale, coerce_c_locale_warn, utf8_mode;
    int others[56];
} PyPreConfig;

typedef struct {
    int origin, isolated, use_environment, dev_mode, install_signal_handlers;
    void *others[500];
} PyConfig;

/* Result, name, parameters. */
#define PV_PYTHON_FUNCTIONS(X)                                                          \
    X(int, Py_IsInitialized, void)                                                      \
    X(int, Py_AtExit, void (*)(void))                                                   \
    X(int, Py_MakePendingCalls, void)                                                   \
    X(int, Py_AddPendingCall, int (*)(void *), void *)                                  \
    X(PyGILState_STATE, PyGILState_Ensure, void)                                        \
    X(void, PyGILState_Release, PyGILState_STATE)                                       \
    X(PyThreadState *, PyGILState_GetThisThreadState, void)                             \
    X(PyThreadState *, PyEval_SaveThread, void)                                         \
    X(void, PyEval_RestoreThread, PyThreadState *)                                      \
    X(PyInterpreterState *, PyThreadState_GetInterpreter, PyThreadState *)              \
    X(PyInterpreterState *, PyInterpreterState_Main, void)                              \
    X(PyInterpreterState *, PyInterpreterState_Head, void)                              \
    X(void, Py_DecRef, PyObject *)                                                      \
    X(PyObject *, Py_BuildValue, const char *, ...)                                     \
    X(PyObject *, PyObject_CallFunction, PyObject *, const char *, ...)                 \
    X(PyObject *, PyRun_StringFlags, const char *, int, PyObject *, PyObject *, void *) \
    X(PyObject *, PyCMethod_New, PyMethodDef *, PyObject *, PyObject *, void *)         \
    X(PyObject *, PyDict_New, void)                                                     \
    X(PyObject *, PyDict_GetItemString, PyObject *, const char *)                       \
    X(PyObject *, PyBool_FromLong, long)                                                \
    X(unsigned long long, PyLong_AsUnsignedLongLong, PyObject *)                        \
    X(const char *, PyUnicode_AsUTF8, PyObject *)                                       \
    X(char *, PyBytes_AsString, PyObject *)                                             \
    X(PyObject *, PyBytes_FromString, const char *)                                     \
    X(PyObject *, PyBytes_FromStringAndSize, const char *, Py_ssize_t)                  \
    X(PyObject *, PyErr_Occurred, void)                                                 \
    X(void, PyErr_Clear, void)                                                          \
    X(void, PyErr_Fetch, PyObject **, PyObject **, PyObject **)                         \
    X(void, PyErr_Restore, PyObject *, PyObject *, PyObject *)                          \
    X(void, PyOS_BeforeFork, void)                                                      \
    X(void, PyOS_AfterFork_Parent, void)                                                \
    X(void, PyOS_AfterFork_Child, void)                                                 \
    X(void, PyPreConfig_InitIsolatedConfig, PyPreConfig *)                              \
    X(PyStatus, Py_PreInitialize, const PyPreConfig *)                                  \
    X(void, PyConfig_InitPythonConfig, PyConfig *)                                      \
    X(PyStatus, PyConfig_SetBytesArgv, PyConfig *, Py_ssize_t, const char *const *)     \
    X(void, PyConfig_Clear, PyConfig *)                                                 \
    X(PyStatus, Py_InitializeFromConfig, const PyConfig *)
