/* An engine with Python for its scripts. Each argument is a step. */
#include <Python.h>

#include "setup.h"

/* With `site` and the environment, with extension modules of its own, and with nothing of the layer's. */
static const char is_the_programs[] =
    "import math, os, struct, sys, zlib\n"
    "assert not sys.flags.isolated and not sys.flags.no_site and os.environ['PYTHONPATH'] in sys.path\n"
    "assert zlib.crc32(struct.pack('d', math.pi)) and 'pyvalidation' not in sys.modules\n";

int main(int count, char **steps) {
    for (int i = 1; i < count; i++) {
        if (!strcmp(steps[i], "mistake")) {
            misuse(device);
        } else if (!strcmp(steps[i], "start")) {
            REQUIRE(!Py_IsInitialized());
            Py_Initialize();
            REQUIRE(!PyRun_SimpleString(is_the_programs));
        } else if (!strcmp(steps[i], "end")) {
            REQUIRE(!Py_FinalizeEx());
        } else if (!strcmp(steps[i], "mistake-in-a-sub-interpreter")) {
            PyThreadState *main = PyThreadState_Get(), *sub = Py_NewInterpreter();
            Py_BEGIN_ALLOW_THREADS misuse(device);
            Py_END_ALLOW_THREADS Py_EndInterpreter(sub);
            PyThreadState_Swap(main);
        } else if (!strcmp(steps[i], "mistake-without-the-lock")) {
            Py_BEGIN_ALLOW_THREADS misuse(device);
            Py_END_ALLOW_THREADS
        } else if (!strcmp(steps[i], "open")) {
            start();
        } else if (!strcmp(steps[i], "close")) {
            stop();
        } else {
            return 98;
        }
    }
    stop();
    return 0;
}
